package source

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// archive is a zip file's members by name, without folders or the forks that macOS adds.
type archive map[string]*zip.File

func readArchive(file decode.Input) (archive, error) {
	reader, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("it is not a whole zip archive: its list of contents is missing or damaged")
	}
	members := archive{}
	for _, member := range reader.File {
		name := strings.ReplaceAll(zipName(member.Name), `\`, "/")
		if !strings.HasSuffix(name, "/") && !strings.HasPrefix(name, "__MACOSX/") {
			members[strings.TrimPrefix(path.Clean("/"+name), "/")] = member
		}
	}
	return members, nil
}

// zipName decodes a name that Windows wrote in its Western DOS code page.
func zipName(stored string) string {
	if utf8.ValidString(stored) {
		return stored
	}
	name, _ := charmap.CodePage850.NewDecoder().String(stored)
	return name
}

func (a archive) names() []string { return slices.Sorted(maps.Keys(a)) }

func membersOnDisk(path string) ([]string, error) {
	file, err := decode.InputOnDisk(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	members, err := readArchive(file)
	return members.names(), err
}

func isWorkbook(members []string) bool {
	return slices.ContainsFunc(members, func(member string) bool {
		return strings.HasPrefix(strings.ToLower(member), "xl/workbook.")
	})
}

var dataExtensions = []string{
	".csv",
	".tsv",
	".tab",
	".txt",
	".dat",
	".dta",
	".sav",
	".zsav",
	".xpt",
	".xlsx",
	".parquet",
	".arrow",
	".arrows",
	".feather",
	".gz",
}

var aboutTheData = regexp.MustCompile(`(?i)^(\.|~\$|read.?me|licen[sc]e|leeme|leame|lisez|leia.?me)`)

func isNamedLikeData(name string) bool {
	return slices.Contains(dataExtensions, strings.ToLower(path.Ext(name))) && !aboutTheData.MatchString(path.Base(name))
}

func dataAmong(members []string) (data []string) {
	for _, member := range members {
		if len(members) == 1 || isNamedLikeData(member) {
			data = append(data, member)
		}
	}
	return data
}

// open streams a member. Closing it closes the archive's file.
func (a archive) open(name string, file decode.Input) (decode.Input, error) {
	const encrypted = 1
	member := a[name]
	switch {
	case member == nil:
		return file, fs.ErrNotExist
	case strings.EqualFold(path.Ext(name), ".zip"):
		return file, &frame.DataError{Message: "it is an archive inside an archive", Hint: "unpack the outer one"}
	case member.Flags&encrypted != 0:
		return file, decode.ErrEncrypted
	case member.Method != zip.Store && member.Method != zip.Deflate:
		return file, &frame.DataError{
			Message: "the archive uses a compression other than Deflate",
			Hint:    "unpack it, and name the file itself",
		}
	case member.CompressedSize64 > uint64(file.Size()):
		return file, decode.ErrCutShort
	case member.UncompressedSize64 > uint64(decode.ExpansionLimit(int64(member.CompressedSize64))):
		return file, decode.ErrExpansion
	}
	return decode.InputUnpacked(int64(member.UncompressedSize64), func() (io.Reader, error) {
		return member.Open()
	}, file), nil
}

var isZip = decode.HasPrefix("PK\x03\x04", "PK\x05\x06")

func (l location) openInArchive(file decode.Input) (_ decode.Input, detected []string, err error) {
	members, err := readArchive(file)
	if err != nil {
		return file, nil, err
	}
	if names := members.names(); l.member == "" {
		data := dataAmong(names)
		switch {
		case isWorkbook(names):
			return file, nil, nil
		case slices.Contains(names, "mimetype") || slices.Contains(names, "[Content_Types].xml"):
			return file, nil, &frame.DataError{
				Message: "it is an office document, but not an .xlsx workbook",
				Hint:    saveAsSpreadsheet,
			}
		case len(data) == 0:
			return file, nil, &frame.DataError{
				Message: "the archive holds no file that is named like data",
				Hint:    "name one, as in survey.zip/households.dta; it has: " + cmp.Or(decode.SomeOf(names), "nothing"),
			}
		case len(data) > 1:
			return file, nil, &frame.DataError{
				Message: fmt.Sprintf("the archive holds %d data files", len(data)),
				Hint: fmt.Sprintf(
					"name one, as in %s/%s; it has: %s",
					filepath.Base(l.onDisk),
					data[0],
					decode.SomeOf(data),
				),
			}
		}
		l.member = data[0]
		detected = []string{"file in the archive: " + data[0]}
	}
	file, err = members.open(l.member, file)
	return file, detected, err
}
