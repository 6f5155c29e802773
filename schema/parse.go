package schema

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"gopkg.in/yaml.v3"
)

// MaxSpecBytes is the size of the largest spec that Parse accepts.
const MaxSpecBytes = 16 << 20

// Parse reads a spec; name is how messages refer to it. The error is a
// Problems. Where the YAML itself is sound, the spec comes back beside the error
// with whatever could be read, so that later checks can add their findings.
func Parse(name string, content []byte) (*Spec, error) {
	start := Pos{document: &document{name: name}}
	if len(content) > MaxSpecBytes {
		return nil, Problems{
			start.Errorf("the file is too large for a spec (over %d MB)", MaxSpecBytes>>20).
				WithHint("give the YAML spec, not a data file"),
		}
	}
	text, err := decodeText(content)
	if err != nil {
		return nil, Problems{start.Errorf("%v", err).WithHint("give a YAML spec saved as UTF-8")}
	}
	start.document.lines = strings.Split(text, "\n")

	var root, second yaml.Node
	stream := yaml.NewDecoder(strings.NewReader(text))
	if err := stream.Decode(&root); errors.Is(err, io.EOF) {
		return nil, Problems{
			start.Errorf("the spec is empty").WithHint("a spec starts with `version: 2`; povpipe init writes one"),
		}
	} else if err != nil {
		return nil, Problems{syntaxProblem(start, err)}
	}
	d := decoder{document: start.document, bangs: bareBangs(start.document.lines)}
	if err := stream.Decode(&second); err == nil && second.Content[0].Tag != "!!null" {
		d.problems.Add(
			d.at(&second, "").
				Errorf("a second YAML document starts here").
				WithHint("keep one spec in a file, and remove the ---"),
		)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, Problems{syntaxProblem(start, err)}
	}
	spec := new(Spec)
	d.decode(root.Content[0], reflect.ValueOf(spec).Elem(), "")
	if d.visited > maxNodes {
		return nil, Problems{
			start.Errorf("the spec has more than %d values once its aliases expand, which is the limit", maxNodes).
				WithHint("remove aliases that refer to each other"),
		}
	}
	if version := spec.Version; version.IsSet() && (version.Value < Version || version.Value > LatestVersion) {
		problem := version.Pos.Errorf("this povpipe reads versions up to %d, not %d", LatestVersion, version.Value)
		return nil, Problems{problem.WithHint("write `version: %d`, or upgrade povpipe", LatestVersion)}
	}
	return spec, d.problems.Err()
}

// decodeText undoes what editors do to a file: byte-order marks, UTF-16 and line endings.
func decodeText(content []byte) (string, error) {
	decoding := transform.Transformer(transform.Nop)
	switch {
	case len(content) >= 2 && content[0] != 0 && content[1] == 0:
		decoding = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(content) >= 2 && content[0] == 0 && content[1] != 0:
		decoding = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	content, _, err := transform.Bytes(unicode.BOMOverride(decoding), content)
	if err != nil || bytes.IndexByte(content, 0) >= 0 {
		return "", errors.New("the file is not text")
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content))
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return "", errors.New("line " + strconv.Itoa(i+1) + " is not UTF-8")
		}
	}
	return text, nil
}
