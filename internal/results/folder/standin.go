package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// mostLinks keeps a stand-in from being made for a folder that holds far more than results.
const mostLinks = 20_000

func (f *Folder) standInPath() string {
	return filepath.Join(filepath.Dir(f.dir), "."+filepath.Base(f.dir)+workshop)
}

// putUpStandIn builds the folder as it will be, out of hard links, and exchanges the two in one step.
// The real folder is then changed out of sight and brought back, so that programs that have it open lose nothing.
// Where the system cannot do this, the change must be made in plain view.
func (f *Folder) putUpStandIn(change journal) (done bool) {
	aside := f.standInPath()
	if !canExchange || exists(filepath.Join(f.dir, ".git")) || exists(aside) {
		return false
	}
	if f.buildStandIn(aside, change) != nil || exchange(f.dir, aside) != nil {
		os.RemoveAll(aside)
		return false
	}
	return true
}

func (f *Folder) buildStandIn(aside string, change journal) error {
	skipped := map[string]bool{}
	links := 0
	for _, name := range slices.Concat(change.Write, change.Remove) {
		skipped[filepath.FromSlash(name)] = true
	}
	err := filepath.WalkDir(f.dir, func(path string, entry fs.DirEntry, err error) error {
		name, _ := filepath.Rel(f.dir, path)
		switch links++; {
		case err != nil:
			return err
		case links > mostLinks:
			return errors.New("too many files")
		case entry.IsDir():
			info, err := entry.Info()
			if err != nil {
				return err
			}
			return os.Mkdir(filepath.Join(aside, name), info.Mode().Perm()|0o700)
		case skipped[name] || filepath.Dir(name) == workshop && entry.Name() != lockName:
			return nil
		}
		return os.Link(path, filepath.Join(aside, name))
	})
	for i, name := range change.Write {
		checkpoint()
		if err == nil {
			err = os.Link(f.inWorkshop(strconv.Itoa(i)), filepath.Join(aside, filepath.FromSlash(name)))
		}
	}
	return err
}

// takeDownStandIn removes whichever of the two folders is left aside. Its files are links to the folder's own, unless
// someone wrote into it while it had the name: such a file moves over, or, if its name is taken, stays where it is.
func (f *Folder) takeDownStandIn() {
	aside := f.standInPath()
	if info, err := os.Lstat(aside); err != nil || !info.IsDir() || finish(aside) != nil {
		return
	}
	os.RemoveAll(filepath.Join(aside, workshop))
	var folders []string
	filepath.WalkDir(aside, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			folders = append(folders, path)
			return nil
		}
		name, _ := filepath.Rel(aside, path)
		twin := filepath.Join(f.dir, name)
		own, _ := entry.Info()
		if other, err := os.Lstat(twin); err == nil && os.SameFile(own, other) {
			os.Remove(path)
		} else if errors.Is(err, fs.ErrNotExist) && os.MkdirAll(filepath.Dir(twin), 0o777) == nil {
			os.Rename(path, twin)
		}
		checkpoint()
		return nil
	})
	for _, folder := range slices.Backward(folders) {
		os.Remove(folder)
	}
	// What could be neither removed nor moved is kept in sight, and out of the way of the next stand-in.
	for n := 1; exists(aside) && n < 1000; n++ {
		if kept := f.dir + ".recovered-" + strconv.Itoa(n); !exists(kept) {
			os.Rename(aside, kept)
		}
	}
}
