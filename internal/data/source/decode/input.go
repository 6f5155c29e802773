package decode

import (
	"bytes"
	"errors"
	"io"
	"os"
)

// Input is the bytes of one file, on disk or in an archive. A table that has opened it closes it.
// Inside an archive, going back costs as much as reading from the start.
type Input struct {
	*io.SectionReader
	io.Closer
}

func InputOnDisk(path string) (Input, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Input{}, err
	} else if !info.Mode().IsRegular() {
		return Input{}, errors.New("it is not a regular file")
	}
	file, err := os.Open(path)
	return Input{io.NewSectionReader(file, 0, info.Size()), file}, err
}

func InputInMemory(content []byte) Input {
	return Input{io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), io.NopCloser(nil)}
}

// FirstBytes is enough of the start to tell the format by.
func (file Input) FirstBytes() ([]byte, error) {
	head := make([]byte, min(512, file.Size()))
	if len(head) == 0 {
		return nil, errors.New("the file is empty")
	}
	_, err := file.ReadAt(head, 0)
	return head, err
}
