package reports

import (
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestRenderingKeepsToItsJobs(t *testing.T) {
	for _, jobs := range []int{1, 3} {
		synctest.Test(t, func(t *testing.T) {
			var started atomic.Int64
			release := make(chan struct{})
			blocked := certain("x", func() []byte { started.Add(1); <-release; return nil })
			go render(slices.Repeat([]output{blocked}, 8), jobs)
			synctest.Wait()
			if got := started.Load(); got != int64(jobs) {
				t.Errorf("%d outputs at once with %d jobs", got, jobs)
			}
			close(release)
		})
	}
}
