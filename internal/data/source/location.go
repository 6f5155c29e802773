package source

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// location is what a path names: something on disk, or in a zip archive that is.
type location struct {
	onDisk   string
	member   string // the rest of the path inside the archive, with slashes
	isFolder bool
}

func locate(written string) (location, error) {
	l := location{onDisk: filepath.Clean(written)}
	info, missing := os.Stat(l.onDisk)
	if missing == nil {
		l.isFolder = info.IsDir()
		return l, nil
	}
	for err := missing; err != nil && l.onDisk != filepath.Dir(l.onDisk); info, err = os.Stat(l.onDisk) {
		l.onDisk, l.member = filepath.Dir(l.onDisk), path.Join(filepath.Base(l.onDisk), l.member)
	}
	if info == nil || !info.Mode().IsRegular() {
		return l, missing
	}
	members, err := membersOnDisk(l.onDisk)
	if err != nil || slices.Contains(members, l.member) {
		return l, err
	}
	l.isFolder = slices.ContainsFunc(members, func(member string) bool {
		return strings.HasPrefix(member, l.member+"/")
	})
	if !l.isFolder {
		return l, &frame.DataError{
			Message: fmt.Sprintf("the archive has no file %q", l.member),
			Hint:    "it has: " + decode.SomeOf(members),
		}
	}
	return l, nil
}

// Exists reports whether there is something to open at path.
func Exists(path string) bool {
	_, err := locate(path)
	return err == nil
}

// Entries lists the names in a folder, in order. The folder may be a zip archive, or lie inside one.
// There are none if it cannot be read.
func Entries(folder string) (names []string) {
	l, err := locate(folder)
	if err != nil {
		return nil
	} else if l.isFolder && l.member == "" {
		entries, _ := os.ReadDir(l.onDisk)
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		return names
	}
	members, _ := membersOnDisk(l.onDisk)
	for _, member := range members {
		if rest, inside := strings.CutPrefix(member, l.member+"/"); inside || l.member == "" {
			name, _, _ := strings.Cut(rest, "/")
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

var (
	namedByYear  = regexp.MustCompile(`(^|\D)(19|20)\d\d(\D|$)`)
	namedAsAPart = regexp.MustCompile(`^part|\d{5}|[0-9a-f]{8}`)
)

// DataFiles lists the separate tables in a zip archive or a folder. There are none if path is one
// table: another kind of file, or a folder of Parquet parts, unless they are named by year as waves are.
func DataFiles(path string) []string {
	if l, err := locate(path); err != nil || !l.isFolder {
		members, _ := membersOnDisk(path)
		if isWorkbook(members) {
			return nil
		}
		return dataAmong(members)
	}
	entries := Entries(path)
	data := slices.DeleteFunc(slices.Clone(entries), func(name string) bool { return !isNamedLikeData(name) })
	isPart := func(name string) bool {
		return strings.Contains(name, "=") ||
			strings.HasSuffix(name, ".parquet") && (namedAsAPart.MatchString(name) || !namedByYear.MatchString(name))
	}
	if slices.ContainsFunc(entries, isPart) {
		return nil
	}
	return data
}

// Parts lists the files on disk whose bytes make up the source at path: the file itself,
// the zip archive that holds it, or the parts of a folder in the order they are read.
func Parts(path string) ([]string, error) {
	l, err := locate(path)
	if err != nil {
		return nil, err
	} else if l.member != "" {
		return []string{l.onDisk}, nil
	} else if !l.isFolder {
		return []string{path}, nil
	}
	found, err := l.parts()
	if err != nil {
		return nil, err
	}
	for i, part := range found.parts {
		found.parts[i] = filepath.Join(path, filepath.FromSlash(part))
	}
	return found.parts, nil
}

// open gives the bytes of the data file, through an archive and gzip, and says which member it chose, if any.
func (l location) open() (file decode.Input, detected []string, err error) {
	onDisk, err := decode.InputOnDisk(l.onDisk)
	if err != nil {
		return file, nil, err
	}
	defer func() {
		if err != nil {
			onDisk.Close()
		}
	}()
	head, err := onDisk.FirstBytes()
	file = onDisk
	if err == nil && (l.member != "" || isZip(head)) {
		file, detected, err = l.openInArchive(onDisk)
	}
	if err != nil {
		return file, nil, err
	}
	packed := file
	file, err = withoutGzip(file)
	if file != packed {
		detected = append(detected, "compression: gzip")
	}
	return file, detected, err
}
