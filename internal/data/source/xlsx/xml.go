package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
	"regexp"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// maxXMLToken is far above the 32,767 characters that a cell can hold.
const maxXMLToken = 1 << 20

var errBadXML = errors.New("the workbook is truncated or damaged")

// xmlScanner walks the tags of a worksheet without allocating, which encoding/xml does for every tag.
// Its fields are valid until the next call of next.
type xmlScanner struct {
	source *bufio.Reader
	before []byte // the text between the previous tag and this one
	tag    []byte

	name           []byte // without a namespace prefix
	attributes     []byte
	closing, empty bool // </a> and <a/>
}

func newXMLScanner(r io.Reader) *xmlScanner {
	return &xmlScanner{source: bufio.NewReaderSize(r, 64<<10)}
}

// appendUntil appends what comes before the next end byte, and steps over that.
func (s *xmlScanner) appendUntil(text []byte, end byte) ([]byte, error) {
	for len(text) < maxXMLToken {
		part, err := s.source.ReadSlice(end)
		if err == nil {
			return append(text, part[:len(part)-1]...), nil
		} else if err != bufio.ErrBufferFull {
			return text, err
		}
		text = append(text, part...)
	}
	return text, errBadXML
}

// next moves to the next tag. At the end of the document it returns io.EOF.
func (s *xmlScanner) next() (err error) {
	for s.before = s.before[:0]; ; {
		start := len(s.before)
		s.before, err = s.appendUntil(s.before, '<')
		if err != nil {
			return err
		}
		if bytes.IndexByte(s.before[start:], '&') >= 0 {
			s.before = append(s.before[:start], html.UnescapeString(string(s.before[start:]))...)
		}
		for s.tag, err = s.appendUntil(s.tag[:0], '>'); err == nil && !isWholeTag(s.tag); {
			s.tag, err = s.appendUntil(append(s.tag, '>'), '>')
		}
		if err != nil {
			return err
		}
		if text, ok := bytes.CutPrefix(s.tag, []byte("![CDATA[")); ok {
			s.before = append(s.before, bytes.TrimSuffix(text, []byte("]]"))...)
		} else if s.tag[0] != '!' && s.tag[0] != '?' {
			s.split()
			return nil
		}
	}
}

func isWholeTag(tag []byte) bool {
	switch {
	case len(tag) == 0:
		return false
	case tag[0] != '!':
		return true // cells and rows have no attribute that can hold a >
	case bytes.HasPrefix(tag, []byte("![CDATA[")):
		return bytes.HasSuffix(tag, []byte("]]"))
	}
	return !bytes.HasPrefix(tag, []byte("!--")) || bytes.HasSuffix(tag, []byte("--"))
}

func (s *xmlScanner) split() {
	tag := s.tag
	s.closing = tag[0] == '/'
	s.empty = tag[len(tag)-1] == '/'
	if s.closing {
		tag = tag[1:]
	} else if s.empty {
		tag = tag[:len(tag)-1]
	}
	start, end := 0, 0
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' {
			start = end + 1
		}
	}
	s.name = tag[start:end]
	s.attributes = tag[end:]
}

func (s *xmlScanner) opens(name string) bool { return !s.closing && string(s.name) == name }

func (s *xmlScanner) closes(name string) bool {
	return (s.closing || s.empty) && string(s.name) == name
}

// attribute takes the tag's next attribute. The name is nil after the last.
func (s *xmlScanner) attribute() (name, value []byte) {
	name, rest, _ := bytes.Cut(s.attributes, []byte("="))
	rest = bytes.TrimSpace(rest)
	if len(rest) == 0 {
		return nil, nil
	}
	value, s.attributes, _ = bytes.Cut(rest[1:], rest[:1])
	return bytes.TrimSpace(name), value
}

// appendText appends the runs of text up to the end of the current element, but not their phonetic guides.
func (s *xmlScanner) appendText(text []byte, element string) ([]byte, error) {
	start := len(text)
	for phonetic := false; !s.closes(element); {
		if err := s.next(); err != nil {
			return text, err
		} else if len(text)-start > maxXMLToken {
			return text, errBadXML
		}
		if string(s.name) == "rPh" {
			phonetic = !s.closes("rPh")
		} else if s.closing && string(s.name) == "t" && !phonetic {
			text = append(text, s.before...)
		}
	}
	if bytes.Contains(text[start:], []byte("_x")) {
		text = append(text[:start], escapedCharacter.ReplaceAllFunc(text[start:], unescapeCharacter)...)
	}
	return text, nil
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescapeCharacter(escaped []byte) []byte {
	code, _ := strconv.ParseUint(string(escaped[2:6]), 16, 16)
	if utf16.IsSurrogate(rune(code)) {
		return escaped
	}
	return utf8.AppendRune(nil, rune(code))
}
