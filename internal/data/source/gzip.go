package source

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/gzip"

	"povpipe/internal/data/source/decode"
)

// withoutGzip unwraps a gzip file, unless it holds text, which the CSV reader unwraps in a single pass.
func withoutGzip(file decode.Input) (decode.Input, error) {
	head, err := file.FirstBytes()
	if err != nil || !bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		return file, err
	}
	restart := func() (io.Reader, error) { return gzip.NewReader(io.NewSectionReader(file, 0, file.Size())) }
	stream, err := restart()
	if err != nil {
		return file, decode.ErrUnpacking(err)
	}
	head, _ = io.ReadAll(io.LimitReader(stream, 512))
	if err := refusalOf(head); err != nil || detect(head).name == "csv" {
		return file, err
	}
	rest, err := io.Copy(io.Discard, decode.LimitExpansion(stream, file.Size()))
	if err != nil {
		return file, decode.ErrUnpacking(err)
	}
	return decode.InputUnpacked(int64(len(head))+rest, restart, file), nil
}
