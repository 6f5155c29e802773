package source

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/parquet"
)

// files lists all that lies under a folder, following links.
func (l location) files() ([]string, error) {
	if l.member != "" {
		members, err := membersOnDisk(l.onDisk)
		var inside []string
		for _, member := range members {
			if rest, ok := strings.CutPrefix(member, l.member+"/"); ok {
				inside = append(inside, rest)
			}
		}
		return inside, err
	}
	var files []string
	for folders := []string{""}; len(folders) > 0; folders = folders[1:] {
		if len(files)+len(folders) > decode.MaxFolderEntries || strings.Count(folders[0], "/") >= decode.MaxFolderDepth {
			return nil, &frame.DataError{
				Message: fmt.Sprintf(
					"the folder has over %d entries or %d levels, which is the limit",
					decode.MaxFolderEntries,
					decode.MaxFolderDepth,
				),
				Hint: "name a data file, or a folder of Parquet parts",
			}
		}
		entries, err := os.ReadDir(filepath.Join(l.onDisk, folders[0]))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := path.Join(folders[0], entry.Name())
			if info, err := os.Stat(
				filepath.Join(l.onDisk, name),
			); err == nil && info.IsDir() &&
				!isBookkeeping(entry.Name()) {
				folders = append(folders, name)
			} else {
				files = append(files, name)
			}
		}
	}
	return files, nil
}

// isBookkeeping is true of what Spark and the like leave beside the parts, such as _SUCCESS.
func isBookkeeping(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
}

// contents sorts the files under a folder.
type contents struct {
	parts   []string
	strays  []string // named like parts, but copies or unfinished
	ignored []string // named like something else
}

// parts goes by name, not content, so that a damaged part is an error and is not passed over.
func (l location) parts() (found contents, err error) {
	files, err := l.files()
	if err != nil {
		return found, err
	}
	slices.SortFunc(files, words.CompareLabels)
	for _, file := range files {
		steps := strings.Split(file, "/")
		name := strings.ToLower(path.Base(file))
		switch {
		case slices.Contains(steps, "_delta_log") || slices.Contains(steps, ".hoodie") ||
			strings.HasSuffix(name, ".metadata.json"):
			return found, &frame.DataError{
				Message: "the folder is a Delta, Hudi or Iceberg table, whose parts include rows that were deleted or replaced",
				Hint:    "export its current rows to plain Parquet",
			}
		case slices.ContainsFunc(steps, isBookkeeping):
		case strings.Contains(name, ".parq") ||
			slices.Contains([]string{"", ".pq", ".pqt"}, path.Ext(name)) && !aboutTheData.MatchString(name):
			found.parts = append(found.parts, file)
		default:
			found.ignored = append(found.ignored, file)
		}
	}
	if len(found.parts) == 0 {
		return found, &frame.DataError{
			Message: "it is a folder with no Parquet parts",
			Hint: "name a file, or several with {wave}; the folder has: " +
				cmp.Or(decode.SomeOf(found.ignored), "nothing"),
		}
	}
	found.parts, found.strays = withoutStrays(found.parts)
	return found, nil
}

// openFolder opens the Parquet parts of a folder as one table.
func (l location) openFolder(options decode.Options) (decode.Table, error) {
	if options.Format != "" && options.Format != "parquet" {
		return nil, &frame.DataError{
			Message: "it is a folder, which can only be read as Parquet parts",
			Hint:    "name a file, or several with {wave}",
		}
	}
	found, err := l.parts()
	if err != nil {
		return nil, err
	}
	ignored := slices.Concat(found.strays, found.ignored)
	return parquet.OpenFolder(parquet.Parts{Names: found.parts, Ignored: ignored, Open: l.openPart}, options)
}

func (l location) openPart(name string) (decode.Input, error) {
	part := location{onDisk: l.onDisk, member: path.Join(l.member, name)}
	if l.member == "" {
		part = location{onDisk: filepath.Join(l.onDisk, name)}
	}
	file, _, err := part.open()
	return file, err
}
