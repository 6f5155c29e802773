// Package digest hashes files once each, and notices if one changes afterwards.
package digest

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"
)

// ErrChanged is wrapped by the error about a file that is no longer what a Set first saw.
var ErrChanged = errors.New("changed during the run")

// Set remembers files as it first saw them. The zero value is ready, and safe for concurrent use.
type Set struct {
	Memory Memory // may be nil
	files  sync.Map
}

type file struct {
	path  string
	first func() (sighting, error)
	turn  chan struct{} // held while hashing; unlike a mutex, the wait for it can be cancelled
	sum   string
	known bool // whether the sum came from the Set's Memory
}

// sighting is what the file system said of a file at one moment.
type sighting struct {
	fs.FileInfo
	at time.Time
}

func (s *Set) file(path string) *file {
	known, _ := s.files.LoadOrStore(path, &file{path: path, turn: make(chan struct{}, 1),
		first: sync.OnceValues(func() (sighting, error) { return look(path) })})
	return known.(*file)
}

// look opens the file, because a network disk answers a mere stat from memory.
func look(path string) (sighting, error) {
	now := time.Now()
	opened, err := os.Open(path)
	if err != nil {
		return sighting{}, err
	}
	defer opened.Close()
	info, err := opened.Stat()
	return sighting{info, now}, err
}

// Size is a file's length when first seen. From this call on, Confirm notices a change.
func (s *Set) Size(path string) (int64, error) {
	first, err := s.file(path).first()
	if err != nil {
		return 0, err
	}
	return first.Size(), nil
}

// Sum is the SHA-256 of a file's content, in hexadecimal.
func (s *Set) Sum(ctx context.Context, path string) (string, error) {
	f := s.file(path)
	if _, err := f.first(); err != nil {
		return "", err
	}
	select {
	case f.turn <- struct{}{}:
		defer func() { <-f.turn }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if f.sum == "" {
		sum, err := s.recallOrHash(ctx, f)
		if changed := f.untouched(); changed != nil {
			return "", changed
		} else if err != nil {
			return "", err
		}
		f.sum = sum
		s.memorise(f)
	}
	return f.sum, nil
}

// Confirm fails with ErrChanged unless whatever has read the file since it was
// first seen got the content that Sum describes.
func (s *Set) Confirm(ctx context.Context, path string) error {
	f := s.file(path)
	if err := f.untouched(); err != nil {
		return err
	}
	if first, _ := f.first(); first.isSettled() {
		return nil
	}
	before, err := s.Sum(ctx, path)
	if err != nil {
		return err
	}
	after, err := hash(ctx, path)
	if err == nil && after != before {
		return f.changed()
	}
	return err
}

func (f *file) changed() error {
	return fmt.Errorf("%s %w; run again once it is complete", f.path, ErrChanged)
}

func (f *file) untouched() error {
	first, err := f.first()
	if err != nil {
		return err
	}
	now, err := look(f.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err != nil || !os.SameFile(first.FileInfo, now.FileInfo) || first.Size() != now.Size() ||
		!first.ModTime().Equal(now.ModTime()) || !changeTime(first).Equal(changeTime(now)) {
		return f.changed()
	}
	return nil
}

// isSettled reports whether any later write must show in the file's change time, which no program can set back.
// That fails where there is no such time, and while the file system's clock is still in the tick of the last write.
func (s sighting) isSettled() bool {
	changed := changeTime(s)
	tick := 50 * time.Millisecond
	if changed.Nanosecond() == 0 {
		tick = 3 * time.Second
	}
	return !changed.IsZero() && s.at.Sub(changed) > tick
}

func hash(ctx context.Context, path string) (string, error) {
	opened, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer opened.Close()
	sum := sha256.New()
	buffer := make([]byte, 128<<10)
	for ctx.Err() == nil {
		n, err := opened.Read(buffer)
		sum.Write(buffer[:n])
		if err == io.EOF {
			return hex.EncodeToString(sum.Sum(nil)), nil
		} else if err != nil {
			return "", err
		}
	}
	return "", ctx.Err()
}

// Of is the SHA-256 of some bytes, in hexadecimal.
func Of(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// Stamp changes when a file is written to or replaced, and costs no reading.
func Stamp(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return "absent"
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano(), changeTime(info).UnixNano())
}
