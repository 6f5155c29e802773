package job

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"povpipe/internal/base/digest"
	"povpipe/internal/results/folder"
	"povpipe/internal/results/record"
	"povpipe/reports"
	"povpipe/schema"
)

// render builds every file of a result folder, and completes the manifest, which comes last. It does not outlast ctx.
func (e Execution) render(
	ctx context.Context,
	results *schema.Tables,
	manifest *schema.Manifest,
) ([]folder.File, error) {
	var outputs []reports.File
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- fmt.Errorf("internal error in the report: %v\n%s", cause, debug.Stack())
			}
		}()
		var err error
		outputs, err = reports.FilesWithJobs(results, manifest, e.jobs())
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if err != nil {
			return nil, err
		}
	}
	var files []folder.File
	for _, output := range outputs {
		files = append(files, folder.File(output))
		manifest.Outputs = append(manifest.Outputs, schema.FileSum{Name: output.Name, SHA256: digest.Of(output.Content)})
	}
	content, err := record.Encode(manifest)
	return append(files, folder.File{Name: record.ManifestName, Content: content}), err
}

func sumOfManifest(files []folder.File) string { return digest.Of(files[len(files)-1].Content) }

// holds reports whether a folder has the manifest with some checksum, and all that it lists.
func holds(dir, manifestSum string) bool {
	recorded, err := record.Open(dir)
	if err != nil {
		return false
	}
	content, err := recorded.Read(record.ManifestName)
	return err == nil && record.Matches(content, manifestSum) && len(recorded.Damage()) == 0
}

// replace makes the outcome's folder hold files. It writes only those that differ, and removes only what povpipe wrote.
func (o *Outcome) replace(locked *folder.Folder, files []folder.File) error {
	earlier, onlyGuessed := earlierOutputs(o.Dir)
	var write []folder.File
	for _, file := range files {
		path := filepath.Join(o.Dir, filepath.FromSlash(file.Name))
		content, err := os.ReadFile(path)
		_, ours := earlier[file.Name]
		delete(earlier, file.Name)
		if err == nil && (bytes.Equal(content, file.Content) || record.Matches(content, digest.Of(file.Content))) {
			continue
		} else if _, absent := os.Lstat(path); absent == nil && !ours && !onlyGuessed {
			return schema.Problem{
				Message: path + " is in the way of the results, and povpipe did not write it",
				Hint:    "move it, or choose another folder with --out",
			}
		}
		write = append(write, file)
	}
	var stale []string
	for name, sum := range earlier {
		content, err := os.ReadFile(filepath.Join(o.Dir, filepath.FromSlash(name)))
		if err != nil || !filepath.IsLocal(name) {
			continue
		} else if sum == "" || record.Matches(content, sum) {
			stale = append(stale, name)
		} else {
			o.Cautions = append(
				o.Cautions,
				filepath.Join(o.Dir, name)+" is no longer part of the results, but someone has edited it, so it was left there",
			)
		}
	}
	slices.Sort(o.Cautions)
	o.Changed = len(write)+len(stale) > 0
	if !o.Changed {
		return nil
	}
	if err := locked.Replace(write, stale); err != nil {
		return cannotWrite(o.Dir, err)
	}
	return nil
}

// earlierOutputs gives the checksums of the files that povpipe wrote in a folder. If the manifest
// is lost it can only guess, from the mark in its Parquet files, and the checksums are empty.
func earlierOutputs(dir string) (sums map[string]string, onlyGuessed bool) {
	sums = map[string]string{}
	if recorded, err := record.Open(dir); err == nil {
		for _, output := range recorded.Manifest.Outputs {
			sums[output.Name] = output.SHA256
		}
		sums[record.ManifestName] = ""
		return sums, false
	}
	for _, table := range schema.TableNames() {
		content, _ := os.ReadFile(filepath.Join(dir, table+".parquet"))
		if strings.Contains(string(content[max(len(content)-200, 0):]), "povpipe") {
			sums[table+".parquet"], sums[table+".csv"] = "", ""
		}
	}
	return sums, len(sums) > 0
}
