package job

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"povpipe/internal/results/pack"
	"povpipe/internal/results/record"
)

// Stale is the error about recorded results that no longer belong to their spec and data.
type Stale struct {
	Dir     string
	Reasons []string
}

func (s *Stale) Error() string {
	return "the results in " + s.Dir + " are out of date: " + strings.Join(
		s.Reasons,
		"; ",
	) + "\n   run the spec, and then pack it"
}

// ArchiveName is <the spec's name>-replication.zip beside the spec.
func ArchiveName(specPath string) string {
	return filepath.Join(filepath.Dir(specPath), stem(specPath)+"-replication.zip")
}

// Pack writes a replication package of a spec and its results in ResultFolder(specPath, out).
func Pack(ctx context.Context, archive io.Writer, specPath, out string, withData bool) error {
	j, err := Load(ctx, specPath, Execution{})
	if err != nil {
		return err
	}
	recorded, err := record.Open(ResultFolder(specPath, out))
	if err != nil {
		return err
	}
	now, err := j.manifest(ctx)
	if err != nil {
		return err
	}
	causes := record.CausesBetween(recorded.Manifest, now)
	reasons := append(causes.Data, recorded.Damage()...)
	for _, change := range causes.Spec {
		reasons = append(reasons, "in the spec, "+change)
	}
	if len(reasons) > 0 {
		return &Stale{recorded.Place, reasons}
	}
	return pack.Write(
		ctx,
		archive,
		pack.Contents{
			SpecPath: specPath,
			Spec:     j.content,
			Title:    j.Spec.Title.Value,
			Results:  recorded,
			Inputs:   j.Plan.Inputs,
			WithData: withData,
		},
	)
}
