package resultdir

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/taut/taut/internal/lazy"
)

var (
	unsafe   = lazy.Regexp(`[^A-Za-z0-9_-]+|^-`)
	reserved = lazy.Regexp(`^(?i)(con|prn|aux|nul|com\d|lpt\d)$`)
	// resultShape matches what RulesName and FindingsName return, and captures the dataset.
	resultShape = lazy.Regexp(`^([\w~-]+(?:\.[\w~-]+)*?)\.(?:s(?:auto|[\d.][\d._eof-]*(?:pct)?)\.c[\d.of]+|findings)\.(?:csv|tsv|jsonl?|txt|md|xlsx|parquet|pmml|html)$`)

	thresholdSigns = strings.NewReplacer("%", "pct", "/", "of", " ", "", "+", "", "E", "e")
)

// Threshold returns a support or confidence as it stands in a name.
func Threshold(text string) string { return thresholdSigns.Replace(cmp.Or(text, "auto")) }

// RulesName returns a name such as "march.north.s1pct.c0.8.csv".
func RulesName(dataset, support, confidence, format string) string {
	return fmt.Sprintf("%s.s%s.c%s.%s", dataset, Threshold(support), Threshold(confidence), extension(format))
}

// FindingsName returns a name such as "march.north.findings.csv".
func FindingsName(dataset, format string) string { return dataset + ".findings." + extension(format) }

func extension(format string) string {
	return cmp.Or(map[string]string{"table": "txt", "markdown": "md"}[format], format)
}

// datasetOf returns the part of a result's name that stands for its file and
// group, or "" if the name is no result's.
func datasetOf(name string) string {
	if m := resultShape().FindStringSubmatch(name); m != nil {
		return m[1]
	}
	return ""
}

// plain returns a text as it can stand in a file's name, and whether that is the text itself.
func plain(text string) (name string, same bool) {
	name = unsafe().ReplaceAllString(text, "_")
	name = name[:min(len(name), 60)]
	return name, name == text && text != "" && !reserved().MatchString(text)
}

// hashed returns the name for a text that cannot be used as it is.
func hashed(text, identity string) string {
	name, _ := plain(text)
	sum := sha256.Sum256([]byte(identity))
	return fmt.Sprintf("%s~%x", name, sum[:6])
}

// stem returns a file's name without its folder and extensions.
func stem(path string) string {
	name := filepath.Base(strings.TrimPrefix(path, "sample:"))
	for _, packed := range []string{".gz", ".zst", ".bz2", ".zip"} {
		name = strings.TrimSuffix(name, packed)
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}
