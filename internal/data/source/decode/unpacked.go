package decode

import (
	"errors"
	"fmt"
	"io"
	"sync"
)

// UnpackedStart is how much of a compressed file is kept, so that detection can go back over it for free.
const UnpackedStart = 4 << 20

// unpacked gives access by offset to a compressed stream, with no copy on disk: survey
// records are confidential, and a killed run cannot clean up. Going back starts the stream again.
type unpacked struct {
	io.Closer // of the file on disk
	restart   func() (io.Reader, error)
	size      int64

	mutex    sync.Mutex
	start    []byte
	stream   io.Reader
	position int64
	verified bool
}

func InputUnpacked(size int64, restart func() (io.Reader, error), onDisk io.Closer) Input {
	u := &unpacked{Closer: onDisk, restart: restart, size: size}
	return Input{io.NewSectionReader(u, 0, size), u}
}

// ReadAt is never asked for bytes beyond the size.
func (u *unpacked) ReadAt(p []byte, offset int64) (n int, err error) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.start == nil {
		start := make([]byte, min(UnpackedStart, u.size))
		if err := u.fill(start, 0); err != nil {
			return 0, err
		}
		u.start = start
	}
	if offset < int64(len(u.start)) {
		n = copy(p, u.start[offset:])
	}
	if n < len(p) {
		if err := u.fill(p[n:], offset+int64(n)); err != nil {
			return n, err
		}
	}
	return len(p), nil
}

func (u *unpacked) fill(p []byte, offset int64) (err error) {
	if u.stream == nil || offset < u.position {
		u.stream, err = u.restart()
		u.position = 0
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, u.stream, offset-u.position)
	}
	if err == nil {
		_, err = io.ReadFull(u.stream, p)
	}
	u.position = offset + int64(len(p))
	if err == nil && u.position == u.size {
		// The checksum is compared at the end of the stream.
		_, err = io.ReadFull(u.stream, []byte{0})
		if err == nil {
			err = errors.New("it is longer than it says")
		} else if u.verified = err == io.EOF; u.verified {
			err = nil
		}
	}
	if err != nil {
		u.stream = nil
		return ErrUnpacking(err)
	}
	return nil
}

// ErrUnpacking does not wrap, so that no reader takes it for the end of the file.
func ErrUnpacking(cause error) error {
	if errors.Is(cause, ErrExpansion) {
		return cause
	}
	return fmt.Errorf("its compressed data is damaged or was cut short (%v)", cause)
}

// Verify compares the checksum of a compressed file, even if its reader stopped before the end.
func (file Input) Verify() error {
	if u, ok := file.Closer.(*unpacked); ok && !u.verified {
		_, err := file.ReadAt([]byte{0}, u.size-1)
		return err
	}
	return nil
}

// WithRandomAccess holds a compressed file in memory.
func (file Input) WithRandomAccess() (Input, error) {
	u, ok := file.Closer.(*unpacked)
	if !ok {
		return file, nil
	}
	// A small file may claim a great size, so the room is allocated only once half of it has proved real.
	if _, err := file.ReadAt([]byte{0}, file.Size()/2); err != nil {
		return file, err
	}
	content := make([]byte, file.Size())
	if _, err := file.ReadAt(content, 0); err != nil {
		return file, err
	}
	return Input{InputInMemory(content).SectionReader, u.Closer}, nil
}
