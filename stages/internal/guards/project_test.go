package guards_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"povpipe/engine"
	"povpipe/internal/base/digest"
	"povpipe/internal/base/note"
	"povpipe/schema"
	"povpipe/stages"
)

// files are a project's data, by name.
type files map[string]string

// tablesOf runs a spec, whose version is added here.
func tablesOf(t *testing.T, specText string, data files) *schema.Tables {
	t.Helper()
	folder := t.TempDir()
	for name, content := range data {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	spec, err := schema.Parse("spec.yaml", []byte("version: 1\n"+specText))
	if err != nil {
		t.Fatal(err)
	}
	run := func(ctx context.Context, targets []*engine.Stage) ([]any, error) {
		return engine.Run(ctx, targets, engine.Options{Jobs: 1, Files: new(digest.Set)})
	}
	plan, err := stages.Compile(t.Context(), spec, folder, run)
	if err != nil {
		t.Fatal(err)
	}
	outputs, err := run(t.Context(), plan.Targets)
	if err != nil {
		t.Fatal(err)
	}
	return stages.Collect(outputs)
}

var guardCodes = []note.Code{
	note.LabelsMoved, note.GroupRespelled, note.WelfareUnitsChange, note.WelfareScaleDiffers, note.WeightUnitsChange,
	note.WeightScaleDiffers, note.WaveCopiesAnother, note.WaveNamedLikeCopy, note.WaveNamedLikeVersion,
	note.FileNearlyMatches, note.EveryonePoor, note.NobodyPoor, note.LineFromOtherPeople, note.WeightNotDeclared,
	note.ClusterListAsStages, note.FullWeightAmongReplicates, note.TakeAllStrata,
}

// wantWarnings checks the codes that the guards raise, and gives their words.
func wantWarnings(t *testing.T, specText string, data files, want ...note.Code) (said string) {
	t.Helper()
	var got []note.Code
	for _, row := range tablesOf(t, specText, data).Warnings {
		if code := note.Code(row.Code); slices.Contains(guardCodes, code) {
			got = append(got, code)
			said += row.Note + "\n"
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v, for\n%s\n%s", got, want, specText, said)
	}
	return said
}

func wantWords(t *testing.T, said, part string) {
	t.Helper()
	if !strings.Contains(said, part) {
		t.Errorf("%q is not in %q", part, said)
	}
}

// sample is a synthetic survey, whose median income is about 1000 times Prices.
type sample struct {
	Seed            uint64
	Rows            int
	Prices, Weights float64
}

// csv has the columns y, w, line, size, kids, psu and hh.
func (s sample) csv() string {
	random := rand.New(rand.NewPCG(s.Seed, 1))
	prices := cmp.Or(s.Prices, 1)
	text := "y,w,line,size,kids,psu,hh\n"
	for row := range cmp.Or(s.Rows, 240) {
		income := prices * math.Round(1000*math.Exp(0.6*random.NormFloat64()))
		weight := cmp.Or(s.Weights, 1) * float64(50+random.IntN(100))
		kids := random.IntN(3)
		text += fmt.Sprintf("%v,%v,%v,%d,%d,%d,%d\n", income, weight, 600*prices, kids+2, kids, row/8, row%8)
	}
	return text
}

// labelledFile is a synthetic Stata file of format 114. Its column region takes some codes in turn.
func labelledFile(seed uint64, labels map[int32]string, codes ...float64) string {
	const rows = 30
	var file bytes.Buffer
	put := func(values ...any) {
		for _, value := range values {
			_ = binary.Write(&file, binary.LittleEndian, value) // a buffer cannot fail
		}
	}
	padded := func(text string, width int) []byte { return append([]byte(text), make([]byte, width-len(text))...) }
	put([]byte{114, 2, 1, 0}, int16(3), int32(rows), padded("", 81+18), []byte{255, 255, 255})
	put(padded("id", 33), padded("y", 33), padded("region", 33), padded("", 2*4+3*49+2*33))
	put(padded("names", 33), padded("", 3*81+5))
	random := rand.New(rand.NewPCG(seed, 1))
	for row := range rows {
		put(float64(row), 100+100*random.Float64(), codes[row%len(codes)])
	}
	values := slices.Sorted(maps.Keys(labels))
	var offsets []int32
	var texts []byte
	for _, value := range values {
		offsets = append(offsets, int32(len(texts)))
		texts = append(texts, labels[value]+"\x00"...)
	}
	put(int32(8+8*len(values)+len(texts)), padded("names", 36), int32(len(values)), int32(len(texts)))
	put(offsets, values, texts)
	return file.String()
}
