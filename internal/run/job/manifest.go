package job

import (
	"context"
	"encoding/json"
	"slices"

	"povpipe/schema"
	"povpipe/stages"
)

// manifest describes what the job is made from. It fails if a data file has changed since the job first saw it.
func (j *Job) manifest(ctx context.Context) (*schema.Manifest, error) {
	inputs, err := j.inputSums(ctx)
	if err != nil {
		return nil, err
	}
	for _, input := range j.Plan.Inputs {
		if err := j.digests.Confirm(ctx, input.Path); err != nil {
			return nil, err
		}
	}
	spec := resolved(*j.Spec)
	content, err := json.Marshal(spec)
	return &schema.Manifest{
		Format:  schema.ManifestFormat,
		Povpipe: Version,
		Seed:    spec.Seed.Value,
		Spec:    content,
		Inputs:  inputs,
	}, err
}

func (j *Job) inputSums(ctx context.Context) ([]schema.FileSum, error) {
	sums := make([]schema.FileSum, len(j.Plan.Inputs))
	for i, input := range j.Plan.Inputs {
		sum, err := j.digests.Sum(ctx, input.Path)
		if err != nil {
			return nil, err
		}
		sums[i] = schema.FileSum{Name: input.Name, SHA256: sum}
	}
	return sums, nil
}

// resolved spells out the settings that apply to the whole spec, and takes this machine out of its paths.
func resolved(spec schema.Spec) schema.Spec {
	at := spec.Version.Pos
	spec.Seed = schema.Count{Value: spec.Seed.Or(1), Pos: at}
	spec.Level = schema.Number{Value: spec.Level.Or(0.95), Pos: at}
	spec.Density = schema.Density{
		Kernel:    schema.Text{Value: spec.Density.Kernel.Or("gaussian"), Pos: at},
		Bandwidth: schema.Text{Value: spec.Density.Bandwidth.Or("silverman"), Pos: at},
	}
	spec.Sources = slices.Clone(spec.Sources)
	for i := range spec.Sources {
		source := &spec.Sources[i].Value
		makePortable(&source.Data)
		source.Waves = slices.Clone(source.Waves)
		for w := range source.Waves {
			makePortable(&source.Waves[w].Value)
		}
	}
	return spec
}

func makePortable(data *schema.Data) {
	data.Path.Value = stages.PortablePath(data.Path.Value)
	data.Join = slices.Clone(data.Join)
	for i := range data.Join {
		data.Join[i].Path.Value = stages.PortablePath(data.Join[i].Path.Value)
	}
}
