package schema

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"regexp"
	"sort"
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

var yamlMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)

var bareMark = regexp.MustCompile(`(decimal|thousands|delimiter): *[,'|]\s*($|[,}#])`)

const quoteHint = `put an expression in quotes if it has ": ", starts with "!", or has a comma inside {...} or [...]`

// firstLineGiving finds a misaligned line, for which the YAML parser names only the start of the block around it.
func firstLineGiving(fault error, lines []string) int {
	return sort.Search(len(lines), func(count int) bool {
		err := yaml.Unmarshal([]byte(strings.Join(lines[:count], "\n")), new(yaml.Node))
		return err != nil && err.Error() == fault.Error()
	})
}

func syntaxProblem(at Pos, err error) Problem {
	message := err.Error()
	if parts := yamlMessage.FindStringSubmatch(message); parts != nil {
		at.Line, _ = strconv.Atoi(parts[1])
		message = parts[2]
	}
	switch {
	case message == "did not find expected key" || message == "did not find expected '-' indicator":
		at.Line = firstLineGiving(err, at.document.lines)
	case at.Line == 0 || strings.HasPrefix(message, "did not find expected ','") || message == "did not find expected node content":
		at.Line++ // the YAML parser counts these from 0
	}
	at.Column = len(at.text()) - len(strings.TrimLeft(at.text(), " ")) + 1
	problem := at.Errorf("not valid YAML: %s", message)
	switch {
	case strings.Contains(at.text(), "\t"):
		return problem.WithHint("indent with spaces, not tabs")
	case strings.Contains(at.text(), "\u00a0"):
		return problem.WithHint(
			"the line has a no-break space, as text copied from a web page may: type an ordinary space in its place",
		)
	case strings.HasPrefix(at.text(), "```"):
		return problem.WithHint("remove the ``` lines around the spec")
	case bareMark.MatchString(at.text()):
		return problem.WithHint(`put the character in quotes, as in decimal: ","`)
	case strings.Contains(at.text(), "{wave}") || strings.Contains(at.text(), "${"):
		return problem.WithHint("inside {...} or [...], put a path with {wave} or ${NAME} in quotes")
	}
	return problem.WithHint("check the indentation and brackets; %s", quoteHint)
}
