package job

import (
	"context"
	"io/fs"
	"slices"
	"strings"

	"povpipe/internal/results/expect"
	"povpipe/internal/results/folder"
	"povpipe/internal/results/record"
	"povpipe/schema"
)

// Verification is how freshly computed results compare with recorded ones.
type Verification struct {
	Dir string
	*record.Difference
	Damage       []string // recorded files that are not what their manifest says
	Expectations []expect.Outcome
}

// Verify computes a spec from nothing, and compares it with the results in
// ResultFolder(specPath, out). It writes nothing.
func Verify(ctx context.Context, specPath, out string, tolerance float64, execution Execution) (*Verification, error) {
	execution.Cache = nil
	j, err := Load(ctx, specPath, execution)
	if err != nil {
		return nil, err
	}
	v := &Verification{Dir: ResultFolder(specPath, out)}
	recorded, err := record.Open(v.Dir)
	if err != nil {
		return nil, err
	}
	results, manifest, err := j.compute(ctx)
	if err != nil {
		return nil, err
	}
	files, err := execution.render(ctx, results, manifest)
	if err != nil {
		return nil, err
	}
	fresh := &record.Record{Manifest: manifest, Read: func(name string) ([]byte, error) {
		at := slices.IndexFunc(files, func(file folder.File) bool { return file.Name == name })
		if at >= 0 {
			return files[at].Content, nil
		}
		return nil, fs.ErrNotExist
	}}
	v.Damage = recorded.Damage()
	v.Expectations = expect.Evaluate(j.Spec.Expect, results)
	v.Difference, err = record.Compare(recorded, fresh, tolerance)
	if err != nil {
		// A recorded table that cannot be read is one more way for the results to differ.
		v.Difference = &record.Difference{Causes: record.CausesBetween(recorded.Manifest, manifest)}
		v.Damage = append(v.Damage, err.(schema.Problem).Message)
	}
	if v.Causes.Version == "" {
		v.Damage = append(v.Damage, strayTwins(recorded.Manifest.Outputs, manifest.Outputs)...)
	}
	return v, nil
}

// strayTwins finds recorded Parquet tables that differ although their CSV twins, which were compared, do not.
func strayTwins(recorded, fresh []schema.FileSum) (faults []string) {
	for _, output := range fresh {
		table, isCSV := strings.CutSuffix(output.Name, ".csv")
		twin := slices.IndexFunc(fresh, func(other schema.FileSum) bool { return other.Name == table+".parquet" })
		if isCSV && twin >= 0 && slices.Contains(recorded, output) && !slices.Contains(recorded, fresh[twin]) {
			faults = append(faults, table+".parquet does not hold what "+output.Name+" does")
		}
	}
	return faults
}
