// Package listing finds the data files in folders.
package listing

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

var leftoverEndings = []string{".part", ".partial", ".crdownload", ".download", ".filepart", ".tmp", ".swp", ".bak", "~"}

// isLeftover reports whether a name is that of a partial download, or of what an
// editor or a file manager leaves beside a file.
func isLeftover(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "~$") || name == "thumbs.db" || name == "desktop.ini" || name[0] == '#' && name[len(name)-1] == '#' ||
		slices.ContainsFunc(leftoverEndings, func(end string) bool { return strings.HasSuffix(name, end) })
}

// Files returns the paths with each folder replaced by the files under it, in name
// order. Names that start with "." or "_" are not data. Neither are partial
// downloads and editors' leftovers, but those are returned as skipped.
func Files(paths ...string) (files, skipped []string, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		before := len(files)
		err := fs.WalkDir(os.DirFS(path), ".", func(name string, e fs.DirEntry, err error) error {
			switch {
			case err != nil || name == ".":
				return err
			case strings.ContainsAny(e.Name()[:1], "._"):
				if e.IsDir() {
					return fs.SkipDir
				}
			case e.IsDir():
			case isLeftover(e.Name()):
				skipped = append(skipped, filepath.Join(path, name))
			default:
				files = append(files, filepath.Join(path, name))
			}
			return nil
		})
		switch {
		case err != nil:
			return nil, nil, fmt.Errorf("%s: %w", path, err)
		case len(files) == before && len(skipped) > 0:
			return nil, nil, fmt.Errorf("%s: no transactions; %s", path, Note(skipped))
		case len(files) == before:
			return nil, nil, fmt.Errorf("%s: the folder has no files, so no transactions; check the path", path)
		}
	}
	return files, skipped, nil
}

// Sift sets the leftovers apart from the other paths.
func Sift(paths []string) (files, skipped []string) {
	for _, path := range paths {
		if isLeftover(filepath.Base(path)) {
			skipped = append(skipped, path)
		} else {
			files = append(files, path)
		}
	}
	return files, skipped
}

// Note tells the user of the files that were skipped.
func Note(skipped []string) string {
	return "skipped what looks like a partial download or an editor's leftover: " + words.List(skipped, 5) + "; name such a file to read it"
}
