// Package parallel spreads a loop over the cores that the run may use.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

type limitKey struct{}

// WithLimit caps the goroutines of each loop under ctx.
func WithLimit(ctx context.Context, workers int) context.Context {
	return context.WithValue(ctx, limitKey{}, max(workers, 1))
}

// Limit is the most goroutines that a loop under ctx uses.
func Limit(ctx context.Context) int {
	if workers, ok := ctx.Value(limitKey{}).(int); ok {
		return min(workers, runtime.GOMAXPROCS(0))
	}
	return runtime.GOMAXPROCS(0)
}

// For calls body(0) to body(n-1) in no fixed order, and stops early if ctx ends.
func For(ctx context.Context, n int, body func(i int)) error {
	return ForWorkers(ctx, n, func() func(int) { return body })
}

// ForWorkers is For with scratch space: each goroutine calls newBody once.
// A panic in a body is raised again in the caller, where it can be recovered.
func ForWorkers(ctx context.Context, n int, newBody func() func(i int)) error {
	var next atomic.Int64
	work := func() {
		body := newBody()
		for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			body(i)
		}
	}
	workers := min(Limit(ctx), n)
	if workers <= 1 {
		work()
		return ctx.Err()
	}
	var group errgroup.Group
	for range workers {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					next.Store(int64(n))
					err = fmt.Errorf("%v\n%s", cause, debug.Stack())
				}
			}()
			work()
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		panic(err)
	}
	return ctx.Err()
}
