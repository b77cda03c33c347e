package batch

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/taut/taut/internal/lazy"
)

var (
	unsafe   = lazy.Regexp(`[^A-Za-z0-9_-]+|^-`)
	reserved = lazy.Regexp(`^(?i)(con|prn|aux|nul|com\d|lpt\d)$`)
)

// slugs returns a part of a file name for each text: the text itself if it is
// short, plain and unlike the others in more than letter case. Otherwise it is
// made plain, and gets "~" and a hash of its identity, which must be distinct.
func slugs(texts, identities []string) []string {
	uses := map[string]int{}
	for _, text := range texts {
		uses[strings.ToLower(text)]++
	}
	out := make([]string, len(texts))
	for i, text := range texts {
		plain := unsafe().ReplaceAllString(text, "_")
		if out[i] = plain[:min(len(plain), 60)]; out[i] != text || text == "" || uses[strings.ToLower(text)] > 1 || reserved().MatchString(text) {
			sum := sha256.Sum256([]byte(identities[i]))
			out[i] += fmt.Sprintf("~%x", sum[:6])
		}
	}
	return out
}

// stem returns a file's name without its folder and extensions.
func stem(path string) string {
	name := filepath.Base(strings.TrimPrefix(path, "sample:"))
	for _, packed := range []string{".gz", ".zst", ".bz2", ".zip"} {
		name = strings.TrimSuffix(name, packed)
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

var thresholdSigns = strings.NewReplacer("%", "pct", "/", "of", " ", "", "+", "", "E", "e")

// resultName returns a name such as "march.north.s1pct.c0.8.csv".
func resultName(dataset, support, confidence, format string) string {
	if support == "" {
		support = "auto"
	}
	extension := format
	if other, ok := map[string]string{"table": "txt", "markdown": "md"}[format]; ok {
		extension = other
	}
	return fmt.Sprintf("%s.s%s.c%s.%s", dataset, thresholdSigns.Replace(support), thresholdSigns.Replace(confidence), extension)
}
