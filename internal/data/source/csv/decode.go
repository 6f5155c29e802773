package csv

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"povpipe/internal/data/source/decode"
)

// csvText is a file's text from its start, unpacked and without a byte-order mark.
// If encoding is empty, the bytes are UTF-8 or Windows-1252, which cleanCell tells apart.
type csvText struct {
	io.Reader
	encoding string
	gzipped  bool
	size     int64 // a guess at the text's length
}

var byteOrderMarks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xef\xbb\xbf", "", nil},
	{"\xff\xfe\x00\x00", "utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

func openCSVText(file decode.Input, encodingName string) (csvText, error) {
	const usualCompression = 4
	raw := bufio.NewReader(io.NewSectionReader(file, 0, file.Size()))
	text := csvText{size: file.Size()}
	if head, _ := raw.Peek(2); string(head) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(raw)
		if err != nil {
			return text, explainGzip(err)
		}
		raw = bufio.NewReader(decode.LimitExpansion(wholeGzip{unpacked}, file.Size()))
		text.gzipped = true
		text.size = usualCompression * file.Size()
	}
	head, err := raw.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return text, err
	}
	var chosen encoding.Encoding
	if encodingName != "" {
		page, err := decode.ChooseCodePage(strings.TrimSuffix(encodingName, "-sig"), "")
		if err != nil {
			return text, err
		}
		chosen = cmp.Or(page.Legacy, unicode.UTF8)
		text.encoding = page.Name
	}
	// A byte-order mark is better evidence than a name, and "utf-16" does not say which order.
	wide := unmarkedUTF16(head)
	for _, known := range byteOrderMarks {
		if marked := bytes.HasPrefix(head, []byte(known.mark)); marked || wide != "" && wide == known.name {
			if marked {
				raw.Discard(len(known.mark))
			}
			chosen = known.encoding
			text.encoding = known.name
			break
		}
	}
	switch chosen {
	case nil:
		text.Reader = raw
	case unicode.UTF8:
		text.Reader = transform.NewReader(raw, encoding.UTF8Validator)
	default:
		text.Reader = transform.NewReader(raw, chosen.NewDecoder())
	}
	return text, nil
}

// unmarkedUTF16 knows UTF-16 by the zero halves of its digits, delimiters and line ends.
func unmarkedUTF16(head []byte) string {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case 8*zeros[1] > len(head) && zeros[1] > 16*zeros[0]:
		return "utf-16le"
	case 8*zeros[0] > len(head) && zeros[0] > 16*zeros[1]:
		return "utf-16be"
	}
	return ""
}

// wholeGzip keeps a stream that was cut short from passing for the end of the text.
type wholeGzip struct{ io.Reader }

func (r wholeGzip) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = explainGzip(err)
	}
	return n, err
}

func explainGzip(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the gzip data is truncated")
	}
	return fmt.Errorf("the gzip data is damaged (%v)", err)
}

// looksWestern is false for text in other scripts, where most letters lie outside ASCII,
// and for UTF-8 with a stray byte, whose accented letters would read as Ã©.
func looksWestern(text []byte) bool {
	const longestRun = 3
	run := 0
	for i, c := range text {
		if i > 0 && text[i-1] == 0xc3 && 0xa0 < c && c <= 0xbf {
			return false
		} else if run++; c < utf8.RuneSelf || c == 0xa0 {
			run = 0
		} else if run > longestRun {
			return false
		}
	}
	return true
}
