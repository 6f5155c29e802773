package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"
)

const journalName = "journal"

// File is a file to be written. Its name is relative to the folder, with forward slashes.
type File struct {
	Name    string
	Content []byte
}

// journal is a change that has been committed. The content of Write[i] waits in the workshop under the name i.
type journal struct{ Write, Remove []string }

// checkpoint is called between the steps at which a run might be killed; tests replace it.
var checkpoint = func() {}

// Replace writes some files, in order, and removes others. If it fails before the
// journal is written, the folder is as it was.
func (f *Folder) Replace(write []File, remove []string) error {
	change := journal{Remove: remove}
	for _, file := range write {
		change.Write = append(change.Write, file.Name)
	}
	for _, name := range slices.Concat(change.Write, remove) {
		if err := f.checkPlace(name); err != nil {
			return err
		}
	}
	if err := f.stage(write, change); err != nil {
		f.clearWorkshop()
		return err
	}
	checkpoint()
	if !f.putUpStandIn(change) {
		return finish(f.dir)
	}
	checkpoint()
	if finish(f.standInPath()) == nil {
		checkpoint()
		exchange(f.dir, f.standInPath())
		checkpoint()
	}
	f.takeDownStandIn()
	return nil
}

// checkPlace finds beforehand what would stop a change halfway, or lead it out of the folder.
func (f *Folder) checkPlace(name string) error {
	if !isInside(name) {
		return fmt.Errorf("%q is not a name inside the folder", name)
	}
	for place, wantsFolder := filepath.FromSlash(name), false; place != "."; place, wantsFolder = filepath.Dir(place), true {
		if info, err := os.Lstat(filepath.Join(f.dir, place)); err == nil && info.IsDir() != wantsFolder {
			return fmt.Errorf(
				"%s is in the way of the results; move it, or choose another folder",
				filepath.Join(f.dir, place),
			)
		}
	}
	return nil
}

func isInside(name string) bool {
	return fs.ValidPath(name) && filepath.IsLocal(filepath.FromSlash(name)) && !strings.HasPrefix(name, ".")
}

func (f *Folder) stage(write []File, change journal) error {
	var writers errgroup.Group
	writers.SetLimit(16)
	for i, file := range write {
		// Only a file that takes another's place must be safe on the disk first.
		replaces := exists(filepath.Join(f.dir, filepath.FromSlash(file.Name)))
		writers.Go(func() error { return writeFile(f.inWorkshop(strconv.Itoa(i)), file.Content, replaces) })
	}
	if err := writers.Wait(); err != nil {
		return err
	}
	checkpoint()
	for _, name := range change.Write {
		err := os.MkdirAll(filepath.Dir(filepath.Join(f.dir, filepath.FromSlash(name))), 0o777)
		if err != nil {
			return err
		}
	}
	content, _ := json.Marshal(change)
	return writeFile(f.inWorkshop(journalName), content, false)
}

var writeFile = func(path string, content []byte, durable bool) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err == nil && durable {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// finish carries out a folder's journal, or what is left of it. One that was cut short commits nothing.
func finish(dir string) error {
	var change journal
	path := filepath.Join(dir, workshop, journalName)
	if content, err := os.ReadFile(path); err != nil || json.Unmarshal(content, &change) != nil {
		return nil
	}
	f := &Folder{dir: dir}
	for _, name := range change.Remove {
		if f.checkPlace(name) != nil {
			continue
		}
		err := os.Remove(filepath.Join(dir, filepath.FromSlash(name)))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		checkpoint()
	}
	for i, name := range change.Write {
		if staged := f.inWorkshop(strconv.Itoa(i)); exists(staged) && f.checkPlace(name) == nil {
			if err := os.Rename(staged, filepath.Join(dir, filepath.FromSlash(name))); err != nil {
				return fmt.Errorf("%w; close any program that has the file open, and run again to complete the results", err)
			}
		}
		checkpoint()
	}
	for _, name := range change.Remove {
		if parent := filepath.Dir(filepath.FromSlash(name)); parent != "." && f.checkPlace(name) == nil {
			os.Remove(filepath.Join(dir, parent))
		}
	}
	return os.Remove(path)
}

// recover completes, or clears away, what a killed run left.
func (f *Folder) recover() error {
	if err := finish(f.dir); err != nil {
		return err
	}
	f.clearWorkshop()
	f.takeDownStandIn()
	return nil
}

func (f *Folder) clearWorkshop() {
	os.Remove(f.inWorkshop(journalName))
	entries, _ := os.ReadDir(f.inWorkshop(""))
	for _, entry := range entries {
		if entry.Name() != lockName {
			os.Remove(f.inWorkshop(entry.Name()))
		}
	}
}
