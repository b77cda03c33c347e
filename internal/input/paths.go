package input

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

// WithoutFolders returns what cuts those paths down to their last element in any
// text, so that a page or workbook can be sent on without telling of its machine.
func WithoutFolders(paths ...string) *strings.Replacer {
	var spellings []string
	for _, path := range paths {
		if filepath.Base(path) != path && path != "" {
			spellings = append(spellings, path, filepath.Clean(path))
		}
	}
	slices.SortFunc(spellings, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	inQuotes := strings.NewReplacer("'", `'\''`).Replace
	var pairs []string
	for _, path := range spellings {
		name := filepath.Base(path)
		if strings.HasSuffix(path, string(filepath.Separator)) {
			name += string(filepath.Separator)
		}
		pairs = append(pairs, path, name, inQuotes(path), inQuotes(name))
	}
	return strings.NewReplacer(pairs...)
}
