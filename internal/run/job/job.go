// Package job takes a spec through the whole pipeline: parse, compile, compute, render, publish.
package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"povpipe/engine/slurm"
	"povpipe/internal/base/digest"
	"povpipe/schema"
	"povpipe/stages"
)

// Job is a spec that has been read, checked and compiled.
type Job struct {
	SpecPath  string
	Spec      *schema.Spec
	Plan      *stages.Plan
	content   []byte // of the spec
	execution Execution
	digests   digest.Set
}

// ExitBadInput is the exit code for a mistake in the call, the spec or the data.
const ExitBadInput = 2

// IsInputError reports whether the spec or the data is at fault, rather than the run.
func IsInputError(err error) bool {
	if failure := new(slurm.Failure); errors.As(err, &failure) {
		return failure.Status == ExitBadInput
	}
	return errors.As(err, new(schema.Problem)) || errors.As(err, new(schema.Problems)) ||
		errors.As(err, new(*Stop))
}

// Load reads a spec and checks it against its files' headers.
func Load(ctx context.Context, specPath string, execution Execution) (*Job, error) {
	content, err := readSpec(specPath)
	if err != nil {
		return nil, err
	}
	return compile(ctx, specPath, content, execution)
}

func compile(ctx context.Context, specPath string, content []byte, execution Execution) (j *Job, err error) {
	j = &Job{SpecPath: specPath, content: content, execution: execution}
	if execution.Cache != nil {
		j.digests.Memory = execution.Cache
	}
	var problems, more schema.Problems
	j.Spec, err = schema.Parse(specPath, content)
	if j.Spec == nil {
		return nil, err
	}
	errors.As(err, &problems)
	j.Plan, err = stages.Compile(ctx, j.Spec, filepath.Dir(specPath), j.runHere)
	if err != nil && !errors.As(err, &more) {
		return nil, err
	}
	more = append(more, checkWarningRules(j.Spec.Warnings)...)
	return j, withoutEchoes(problems, more).Err()
}

// withoutEchoes joins the mistakes of shape and of meaning, leaving out those of meaning that
// only follow from one of shape: complaints about a key's parent, or about the same line.
func withoutEchoes(shape, meaning schema.Problems) schema.Problems {
	all := shape
next:
	for _, p := range meaning {
		for _, cause := range shape {
			if p.Pos.Key == "" || strings.HasPrefix(cause.Pos.Key+".", p.Pos.Key+".") && (cause.Pos.Line == p.Pos.Line || strings.Count(p.Pos.Key, ".")%2 == 1) {
				continue next
			}
		}
		all = append(all, p)
	}
	return all
}

func readSpec(path string) ([]byte, error) {
	file, err := os.Open(path)
	var content []byte
	if err == nil {
		defer file.Close()
		content, err = io.ReadAll(io.LimitReader(file, schema.MaxSpecBytes+1))
	}
	if pathError := new(fs.PathError); errors.As(err, &pathError) {
		return nil, schema.Problem{
			Message: fmt.Sprintf("cannot read the spec %s: %v", path, pathError.Err),
			Hint:    "give the path of a YAML spec",
		}
	}
	return content, err
}

// DataFiles lists the files that a spec would read now, as far as it can be understood.
func DataFiles(specPath string) []string {
	// A pipe can be read only once, and that is for Load.
	if info, err := os.Stat(specPath); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	content, _ := readSpec(specPath)
	if spec, _ := schema.Parse(specPath, content); spec != nil {
		return stages.DataFiles(spec, filepath.Dir(specPath))
	}
	return nil
}
