// Package povpipe runs a spec from another Go program, as the command povpipe run does.
package povpipe

import (
	"context"
	"errors"
	"fmt"

	"povpipe/internal/run/job"
	"povpipe/schema"
)

// Options tune a run. None changes a result, and the zero value is ready.
type Options struct {
	Out   string // the result folder; default results/<the spec's name> beside the spec
	Jobs  int    // how many cores to use; default all
	Cache string // a cache folder; default none
}

// ErrExpectation is wrapped by the error about results that miss what their spec expects.
var ErrExpectation = errors.New("the results miss an expectation")

// Run computes a spec, replaces the results in its folder, and returns the tables. In them, NaN
// stands for an undefined number, and Warnings holds every warning, allowed or not.
//
// A warning that stops the run, being grave or listed under the spec's warnings.error, is an input error.
// If the error wraps [ErrExpectation], the results were still written and are returned. After any other
// error the folder is as it was.
func Run(ctx context.Context, specPath string, options Options) (*schema.Tables, error) {
	execution := job.Execution{Jobs: max(options.Jobs, 0)}
	if options.Cache != "" {
		var err error
		execution.Cache, err = job.OpenCache(options.Cache, job.DefaultCacheSize)
		if err != nil {
			return nil, err
		}
	}
	outcome, err := job.Run(ctx, specPath, options.Out, execution)
	if err != nil {
		return nil, err
	}
	for _, expectation := range outcome.Expectations {
		if len(expectation.Misses) > 0 {
			err = errors.Join(err, fmt.Errorf("%w: %v", ErrExpectation, expectation.Misses))
		}
	}
	return outcome.Results, err
}

// IsInputError reports whether an error of Run is a mistake in the spec or the
// data, which running again would not mend.
func IsInputError(err error) bool { return job.IsInputError(err) }
