package main

import (
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"povpipe/engine"
	"povpipe/reports"
)

// progress shows a bar on a terminal, once a run has lasted long enough to need one.
type progress struct {
	out    io.Writer // nil if there is to be no bar
	latest atomic.Pointer[engine.Event]
	stop   func()
}

func newProgress(out io.Writer, wanted bool) *progress {
	p := &progress{stop: func() {}}
	if wanted && isTerminal(out) {
		p.out = out
	}
	p.start()
	return p
}

// around takes the bar down while something else is printed.
func (p *progress) around(print func()) {
	p.stop()
	print()
	p.start()
}

func (p *progress) start() {
	if p.out == nil {
		return
	}
	stopping := make(chan struct{})
	stopped := make(chan struct{})
	p.stop = sync.OnceFunc(func() {
		close(stopping)
		<-stopped
	})
	go func() {
		defer close(stopped)
		select {
		case <-stopping:
		case <-time.After(500 * time.Millisecond):
			p.show(p.out, stopping)
		}
	}()
}

func (p *progress) update(event engine.Event) {
	p.latest.Store(&event)
}

func (p *progress) show(out io.Writer, stopping <-chan struct{}) {
	bars := mpb.New(mpb.WithOutput(out), mpb.WithWidth(30))
	bar := bars.AddBar(
		0,
		mpb.PrependDecorators(decor.CountersNoUnit("%d of %d stages")),
		mpb.AppendDecorators(decor.Any(func(decor.Statistics) string {
			if event := p.latest.Load(); event != nil {
				return reports.Printable(event.Stage.Name)
			}
			return ""
		})),
	)
	ticks := time.NewTicker(100 * time.Millisecond)
	defer ticks.Stop()
	for {
		if event := p.latest.Load(); event != nil {
			bar.SetTotal(int64(event.Total), false)
			bar.SetCurrent(int64(event.Done))
		}
		select {
		case <-ticks.C:
		case <-stopping:
			bar.Abort(true)
			bars.Wait()
			return
		}
	}
}
