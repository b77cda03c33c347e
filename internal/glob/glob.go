// Package glob picks item names by name or pattern.
package glob

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Select marks the names that some pattern matches, and returns the patterns
// that match none. A pattern that is itself one of the names matches only that.
// Otherwise * stands for any text, ? for any character, and all else for itself.
func Select(names, patterns []string) (marked []bool, unmatched []string) {
	marked = make([]bool, len(names))
	for _, pattern := range patterns {
		if !slices.Contains(names, pattern) {
			pattern = tidy(pattern)
		}
		if i := slices.Index(names, pattern); i >= 0 {
			marked[i] = true
			continue
		}
		re, err := Compile(pattern)
		found := false
		for i, name := range names {
			if err == nil && re.MatchString(name) {
				marked[i], found = true, true
			}
		}
		if !found {
			unmatched = append(unmatched, pattern)
		}
	}
	return marked, unmatched
}

// Compile returns what matches a whole name against a pattern with * and ?.
func Compile(pattern string) (*regexp.Regexp, error) {
	return regexp.Compile("(?s)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern)) + "$")
}

// Exact returns the places of the wanted names among the sorted names, rising,
// and the names that are not there.
func Exact(names, wanted []string) (places []uint32, unknown []string) {
	for _, name := range wanted {
		i, ok := slices.BinarySearch(names, name)
		if !ok {
			i, ok = slices.BinarySearch(names, tidy(name))
		}
		if ok {
			places = append(places, uint32(i))
		} else {
			unknown = append(unknown, name)
		}
	}
	slices.Sort(places)
	return slices.Compact(places), unknown
}

// tidy spells what the user typed as a reader would have.
func tidy(name string) string {
	return norm.NFC.String(strings.ToValidUTF8(strings.TrimSpace(name), "\ufffd"))
}
