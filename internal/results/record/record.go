// Package record reads result folders, and says how two sets of results differ.
package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"povpipe/internal/base/digest"
	"povpipe/schema"
)

// ManifestName is the file that describes a result folder.
const ManifestName = "manifest.json"

const restoreHint = "restore it from version control, or run the spec again"

// Record is a set of results.
type Record struct {
	Place    string // where it is, for messages
	Manifest *schema.Manifest
	Read     func(name string) ([]byte, error)
}

// Open reads the manifest of a result folder. Its error is a schema.Problem.
func Open(dir string) (*Record, error) {
	r := &Record{Place: dir, Manifest: new(schema.Manifest), Read: func(name string) ([]byte, error) {
		return fs.ReadFile(os.DirFS(dir), name)
	}}
	path := filepath.Join(dir, ManifestName)
	content, err := r.Read(ManifestName)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, schema.Problem{
			Message: "there are no results in " + dir + ": it has no " + ManifestName,
			Hint:    "name the folder that povpipe run wrote, or run the spec first",
		}
	} else if err == nil {
		err = json.Unmarshal(content, r.Manifest)
	}
	switch {
	case r.Manifest.Format > schema.ManifestFormat:
		return nil, schema.Problem{
			Message: fmt.Sprintf(
				"%s has format %d, and this povpipe reads formats up to %d",
				path,
				r.Manifest.Format,
				schema.ManifestFormat,
			),
			Hint: "upgrade povpipe",
		}
	case err == nil && (r.Manifest.Format < 1 || r.Manifest.Povpipe == "" || len(r.Manifest.Outputs) == 0):
		err = errors.New("it is not one of povpipe's")
		fallthrough
	case err != nil:
		return nil, schema.Problem{Message: fmt.Sprintf("cannot read %s: %v", path, err), Hint: restoreHint}
	}
	return r, nil
}

// Encode writes a manifest for people and line-by-line diffs as much as for programs.
func Encode(manifest *schema.Manifest) ([]byte, error) {
	content, err := json.MarshalIndent(manifest, "", "  ")
	legible := strings.NewReplacer(`\\`, `\\`, `\u003c`, "<", `\u003e`, ">", `\u0026`, "&")
	return []byte(legible.Replace(string(content)) + "\n"), err
}

// Matches reports whether content has a checksum, but for the line endings that git may have given it.
func Matches(content []byte, sum string) bool {
	return digest.Of(content) == sum || digest.Of(bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n"))) == sum
}

// Damage lists the outputs that are no longer as the manifest records them.
func (r *Record) Damage() (faults []string) {
	for _, output := range r.Manifest.Outputs {
		if content, err := r.Read(output.Name); err != nil {
			faults = append(faults, output.Name+" is missing")
		} else if !Matches(content, output.SHA256) {
			faults = append(faults, output.Name+" was changed after povpipe wrote it")
		}
	}
	return faults
}

func sumsByName(files []schema.FileSum) map[string]string {
	sums := make(map[string]string, len(files))
	for _, file := range files {
		sums[file.Name] = file.SHA256
	}
	return sums
}

// InputSum is the recorded checksum of a data file.
func (r *Record) InputSum(name string) string { return sumsByName(r.Manifest.Inputs)[name] }
