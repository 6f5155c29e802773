// Package folder replaces the results in a folder, all at once, without harming anything else in it.
//
// New files are first written in full to a hidden workshop inside the folder. A journal then commits
// them, and whoever next holds the lock finishes a journal that a killed run left. While the files
// are moved into place a stand-in takes the folder's name, so that no reader ever sees a mix.
package folder

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

const (
	workshop = ".povpipe"
	lockName = "lock"
)

// Folder is a result folder that this process has locked.
type Folder struct {
	dir     string // absolute, with no symbolic link
	lock    *flock.Flock
	created []string // the folders made for it, innermost first
}

// Lock takes a folder, making it if need be. If another run has it, Lock calls waiting once and waits.
func Lock(ctx context.Context, dir string, waiting func()) (*Folder, error) {
	f := &Folder{}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	for path := dir; !exists(path) && path != filepath.Dir(path); path = filepath.Dir(path) {
		f.created = append(f.created, path)
	}
	for slips := 0; ; {
		held, err := f.tryLock(dir)
		// A holder that leaves removes the workshop, which can pull it from under the attempt.
		if slips < 10 && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrExist)) {
			slips++
			continue
		} else if err != nil {
			f.removeCreated()
			return nil, err
		} else if held {
			break
		}
		if waiting != nil {
			waiting()
			waiting = nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(50 * time.Millisecond):
		}
	}
	if err := f.recover(); err != nil {
		f.Unlock()
		return nil, err
	}
	return f, nil
}

func (f *Folder) tryLock(dir string) (held bool, err error) {
	if err := os.MkdirAll(filepath.Join(dir, workshop), 0o777); err != nil {
		return false, err
	}
	f.dir, err = filepath.EvalSymlinks(dir)
	if err != nil {
		return false, err
	}
	f.lock = flock.New(f.inWorkshop(lockName), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	held, err = f.lock.TryLock()
	if !held {
		return false, err
	}
	locked, err := f.lock.Stat()
	current, gone := os.Stat(f.lock.Path())
	if err != nil || gone != nil || !os.SameFile(locked, current) {
		return false, f.lock.Unlock()
	}
	return true, nil
}

// Unlock lets the folder go, and removes it if Lock made it and nothing was published.
func (f *Folder) Unlock() {
	// Unix must remove the file while it is held, and Windows cannot.
	removed := os.Remove(f.lock.Path()) == nil
	f.lock.Unlock()
	if !removed {
		os.Remove(f.lock.Path())
	}
	os.Remove(f.inWorkshop(""))
	f.removeCreated()
}

func (f *Folder) removeCreated() {
	for _, dir := range f.created {
		os.Remove(dir)
	}
}

func (f *Folder) inWorkshop(name string) string { return filepath.Join(f.dir, workshop, name) }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
