// Package pack writes replication packages: zip archives whose bytes depend on their contents alone.
package pack

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path"
	"time"

	"povpipe/internal/base/digest"
	"povpipe/internal/results/record"
	"povpipe/schema"
	"povpipe/stages"
)

// Contents is what goes into a package.
type Contents struct {
	SpecPath string
	Spec     []byte
	Title    string
	Results  *record.Record
	Inputs   []stages.Input
	WithData bool
}

// Write writes a package, with everything in one folder.
func Write(ctx context.Context, out io.Writer, contents Contents) error {
	places, err := layOut(contents)
	if err != nil {
		return err
	}
	archive := &archive{Writer: zip.NewWriter(out), root: places.root, sums: map[string]string{}}
	archive.addBytes("README.md", readme(contents, places), "")
	archive.addBytes(places.spec, contents.Spec, "")
	for _, output := range append(contents.Results.Manifest.Outputs, schema.FileSum{Name: record.ManifestName}) {
		content, err := contents.Results.Read(output.Name)
		if err != nil {
			return err
		}
		if digest.Of(content) != output.SHA256 {
			// Undo the line endings of a checkout on Windows.
			content = bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n"))
		}
		archive.addBytes(path.Join(places.results, output.Name), content, output.SHA256)
	}
	for i, input := range contents.Inputs {
		if contents.WithData && archive.err == nil {
			archive.addFile(ctx, places.data[i], input.Path, contents.Results.InputSum(input.Name))
		}
	}
	archive.addBytes("SHA256SUMS", archive.listing, "")
	if archive.err != nil {
		return archive.err
	}
	return archive.Close()
}

// archive keeps its first error, and the checksums of what it holds.
type archive struct {
	*zip.Writer
	root    string
	sums    map[string]string
	listing []byte
	err     error
}

func (a *archive) addBytes(name string, content []byte, expected string) {
	a.add(name, bytes.NewReader(content), expected)
}

func (a *archive) addFile(ctx context.Context, name, path, expected string) {
	file, err := os.Open(path)
	a.err = err
	if err != nil {
		return
	}
	defer file.Close()
	defer context.AfterFunc(ctx, func() { file.Close() })()
	a.add(name, file, expected)
	if ctx.Err() != nil {
		a.err = ctx.Err()
	}
}

func (a *archive) add(name string, content io.Reader, expected string) {
	if earlier, taken := a.sums[name]; taken && earlier != expected && a.err == nil {
		a.err = schema.Problem{Message: "two files would both be " + name + " in the package", Hint: "rename the data file"}
	}
	if a.err != nil || a.sums[name] != "" {
		return
	}
	header := &zip.FileHeader{
		Name:     a.root + "/" + name,
		Method:   zip.Deflate,
		Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC),
	}
	header.SetMode(0o644)
	member, err := a.CreateHeader(header)
	sum := sha256.New()
	if err == nil {
		_, err = io.Copy(io.MultiWriter(member, sum), content)
	}
	a.sums[name] = hex.EncodeToString(sum.Sum(nil))
	a.err = err
	if err == nil && expected != "" && a.sums[name] != expected {
		a.err = fmt.Errorf("%s %w; pack again", name, digest.ErrChanged)
	}
	a.listing = fmt.Appendf(a.listing, "%s  %s\n", a.sums[name], name)
}
