package source

import (
	"crypto/sha256"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/parquet"
)

// partEnding is what may follow ".parquet" in the name of a part: a codec, or a writer's counter.
var partEnding = regexp.MustCompile(
	`\.(parquet|parq|pq|pqt)([-_.](gz|gzip|snappy|sz|zst|zstd|lz4|br|brotli|c?\d[-_\d]*))*$`,
)

// withoutStrays sets aside the backups, second downloads and unfinished files among those that are named like parts.
func withoutStrays(candidates []string) (parts, strays []string) {
	present := map[string]bool{}
	for _, file := range candidates {
		for name := file; name != "."; name = path.Dir(name) {
			present[name] = true
		}
	}
	// An ending that all of them have is their writer's habit.
	endingsTell := slices.ContainsFunc(candidates, func(file string) bool { return !hasStrayEnding(file) })
	for _, file := range candidates {
		if endingsTell && hasStrayEnding(file) || liesBesideItsOriginal(file, present) {
			strays = append(strays, file)
		} else {
			parts = append(parts, file)
		}
	}
	if parts == nil {
		return candidates, nil
	}
	return parts, strays
}

func hasStrayEnding(file string) bool {
	name := strings.ToLower(path.Base(file))
	return strings.Contains(name, ".parq") && !partEnding.MatchString(name)
}

// liesBesideItsOriginal looks at the file's name, and at each folder on the way to it.
func liesBesideItsOriginal(file string, present map[string]bool) bool {
	shorter := strings.TrimSuffix(file, path.Ext(file))
	if shorter != file && path.Ext(shorter) != "" && present[shorter] {
		return true
	}
	for name := file; name != "."; name = path.Dir(name) {
		folder, base := path.Split(name)
		if name != file && copyFolder.MatchString(base) {
			return true
		}
		// A mark may stand before any of the extensions, as in "part-0 (1).snappy.parquet".
		for end := len(base); end > 0; end = strings.LastIndex(base[:end], ".") {
			original, isCopy := OriginalOf(base[:end])
			if isCopy && present[folder+original+base[end:]] {
				return true
			}
		}
	}
	return false
}

// Doubts is what a folder of Parquet parts holds that may not belong to its table.
type Doubts struct {
	Strays []string    // files that are named like parts, and are not read
	Twins  [][2]string // parts of one partition that seem to hold the same rows, and are both read
}

// DoubtsAbout has none if path is not a folder of parts.
func DoubtsAbout(path string) Doubts {
	l, err := locate(path)
	if err != nil || !l.isFolder {
		return Doubts{}
	}
	found, err := l.parts()
	if err != nil {
		return Doubts{}
	}
	return Doubts{Strays: found.strays, Twins: l.twins(found.parts)}
}

// twins goes by each part's size and end, where the footer gives the size and range of every column.
func (l location) twins(parts []string) (twins [][2]string) {
	// Inside an archive, the end of a part costs as much as all of it.
	if l.member != "" {
		return nil
	}
	type identity struct {
		partition string
		size      int64
		end       [sha256.Size]byte
	}
	first := map[identity]string{}
	for _, part := range parts {
		size, end, err := l.endOf(part)
		if err != nil {
			continue
		}
		keys := slices.DeleteFunc(strings.Split(path.Dir(part), "/"), func(step string) bool {
			return !strings.Contains(step, "=")
		})
		id := identity{strings.Join(keys, "/"), size, sha256.Sum256(end)}
		if earlier, seen := first[id]; !seen {
			first[id] = part
		} else if l.hasRows(part) {
			twins = append(twins, [2]string{earlier, part})
		}
	}
	return twins
}

func (l location) endOf(part string) (size int64, end []byte, err error) {
	const mostBytes = 16 << 10
	file, err := decode.InputOnDisk(filepath.Join(l.onDisk, part))
	if err != nil {
		return 0, nil, err
	}
	defer file.Close()
	end, err = io.ReadAll(io.NewSectionReader(file, max(file.Size()-mostBytes, 0), mostBytes))
	return file.Size(), end, err
}

// hasRows is false of the empty parts that Spark writes, which are all alike.
func (l location) hasRows(part string) bool {
	rows, err := parquet.Parts{Open: l.openPart}.Rows(part)
	return err == nil && rows > 0
}
