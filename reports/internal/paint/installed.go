package paint

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/font/opentype/tables"
)

// installedFont reads no more of its file than is needed.
type installedFont struct {
	characters func() font.Cmap // nil if the file is not a font with outlines
	whole      func() *font.Font
}

// installedFonts are in a fixed order, with plain sans-serif ones first. go-text's own
// scanner would do this, but it costs time when the program starts, and writes a cache.
var installedFonts = sync.OnceValue(func() (fonts []installedFont) {
	var paths []string
	for _, folder := range fontFolders() {
		filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() &&
				slices.Contains([]string{".ttf", ".otf", ".ttc"}, strings.ToLower(filepath.Ext(path))) {
				paths = append(paths, path)
			}
			return nil
		})
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(fanciness(a), fanciness(b)) })
	for _, path := range paths {
		fonts = append(fonts, installedFont{sync.OnceValue(func() font.Cmap {
			return readFont(path, charactersOf)
		}), sync.OnceValue(func() *font.Font {
			return readFont(path, font.NewFont)
		})})
	}
	return fonts
})

func fontFolders() []string {
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	if windows := os.Getenv("WINDIR"); windows != "" {
		folders = append(folders, filepath.Join(windows, "Fonts"))
	}
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(
			folders,
			filepath.Join(home, ".local/share/fonts"),
			filepath.Join(home, ".fonts"),
			filepath.Join(home, "Library/Fonts"),
		)
	}
	return folders
}

func fanciness(path string) (score int) {
	name := strings.ToLower(filepath.Base(path))
	for _, style := range []string{"serif", "mono", "bold", "italic", "oblique", "light", "thin", "black", "condensed", "resort"} {
		if strings.Contains(name, style) {
			score += 2
		}
	}
	if !strings.Contains(name, "sans") {
		score++
	}
	return score
}

// readFont gives nothing for a file that cannot be read, so that the next is tried.
func readFont[T any](path string, read func(*opentype.Loader) (T, error)) (nothing T) {
	file, err := os.Open(path)
	if err != nil {
		return nothing
	}
	defer file.Close()
	loaders, err := opentype.NewLoaders(file)
	if err != nil || len(loaders) == 0 ||
		!loaders[0].HasTable(opentype.MustNewTag("glyf")) && !loaders[0].HasTable(opentype.MustNewTag("CFF ")) {
		return nothing
	}
	if value, err := read(loaders[0]); err == nil {
		return value
	}
	return nothing
}

func charactersOf(loader *opentype.Loader) (font.Cmap, error) {
	raw, err := loader.RawTable(opentype.MustNewTag("cmap"))
	if err != nil {
		return nil, err
	}
	table, _, err := tables.ParseCmap(raw)
	if err != nil {
		return nil, err
	}
	characters, _, err := font.ProcessCmap(table, tables.FPNone)
	return characters, err
}

func installedFontWith(r rune) *font.Font {
	for _, candidate := range installedFonts() {
		if characters := candidate.characters(); characters != nil {
			if _, has := characters.Lookup(r); has && candidate.whole() != nil {
				return candidate.whole()
			}
		}
	}
	return nil
}
