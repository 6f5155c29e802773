package engine

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"
)

// recipe is the hashes of all that a stage's output depends on. Its name and its files' paths are not among them.
type recipe struct {
	Key    string
	Build  string
	Params string
	Files  []string
}

// recipes notes the stages' files as they are now, and hashes them if there is a
// cache. The stages come each after its inputs.
func (o Options) recipes(ctx context.Context, stages []*Stage) (map[*Stage]recipe, error) {
	var paths []string
	for _, stage := range stages {
		if stage.clash != nil {
			return nil, stage.clash
		}
		paths = append(paths, stage.Files...)
	}
	for _, path := range paths {
		if _, err := o.Files.Size(path); err != nil {
			return nil, err
		}
	}
	if o.Cache == nil {
		return nil, nil
	}
	sums := make([]string, len(paths))
	hashing, ctx := errgroup.WithContext(ctx)
	hashing.SetLimit(max(o.Jobs, 1))
	for i, path := range paths {
		hashing.Go(func() (err error) {
			sums[i], err = o.Files.Sum(ctx, path)
			return err
		})
	}
	if err := hashing.Wait(); err != nil {
		return nil, err
	}
	recipes := make(map[*Stage]recipe, len(stages))
	for _, stage := range stages {
		params, err := json.Marshal(stage.Params)
		if err != nil {
			return nil, fmt.Errorf("internal error in %s: %w", stage.Name, err)
		}
		r := recipe{Build: o.Cache.build, Params: hashOf(fmt.Sprintf("%T", stage.Params), string(params))}
		r.Files, sums = sums[:len(stage.Files)], sums[len(stage.Files):]
		parts := slices.Concat([]string{r.Params}, r.Files, []string{"inputs"})
		for _, input := range stage.Inputs {
			parts = append(parts, recipes[input].Key)
		}
		r.Key = o.Cache.Key(parts...)
		recipes[stage] = r
	}
	return recipes, nil
}

func hashOf(parts ...string) string {
	sum := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(sum, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(sum.Sum(nil))
}
