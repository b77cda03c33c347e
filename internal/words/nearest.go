package words

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// mostOffered is how many names a suggestion holds at most.
const mostOffered = 5

// Unknown reports that name is no valid kind of thing. It suggests the nearest
// valid names, and lists them all when they are few.
func Unknown(kind, name string, valid []string) error {
	s := fmt.Sprintf("unknown %s %s", kind, Quote(name))
	near, alike := Nearest(name, valid)
	switch {
	case alike && len(valid) <= 30:
		return fmt.Errorf("%s; did you mean %s? Choose from %s", s, List(near, mostOffered), Printable(strings.Join(valid, ", ")))
	case alike:
		return fmt.Errorf("%s; did you mean %s?", s, List(near, mostOffered))
	case len(valid) <= 30:
		return fmt.Errorf("%s; choose from %s", s, Printable(strings.Join(valid, ", ")))
	}
	return fmt.Errorf("%s; the nearest are %s", s, List(near, mostOffered))
}

// Nearest returns a few valid names that are closest to name, the best first, and
// whether they are close enough to be what was meant. A name is close by its
// spelling, or by what it contains: "milk" and "mlik" both find "whole milk".
func Nearest(name string, valid []string) (near []string, alike bool) {
	name = Fold(name)
	letters := []rune(name)
	type relative struct {
		name string
		kinship
	}
	var relatives []relative
	best := 1 << 30
	for _, v := range valid {
		folded := Fold(v)
		d := distance(letters, []rune(folded))
		if d < best {
			best, near = d, nil
		}
		if d == best && len(near) < 3 {
			near = append(near, v)
		}
		if k := kinshipOf(name, folded); k != unrelated {
			relatives = append(relatives, relative{v, k})
		}
	}
	alike = best <= 2+len(name)/6
	if len(relatives) == 0 || best == 0 {
		return near, alike
	}
	slices.SortStableFunc(relatives, func(a, b relative) int {
		return cmp.Or(cmp.Compare(a.kinship, b.kinship), cmp.Compare(max(len(a.name)-len(name), len(name)-len(a.name)), max(len(b.name)-len(name), len(name)-len(b.name))))
	})
	closest := relatives[0].kinship
	if closest > holdsLetters && best <= max(1, len(letters)/3) {
		return near, true
	} else if best > 1 {
		near = nil
	}
	for _, r := range relatives {
		if len(near) < mostOffered && r.kinship <= max(closest, holdsLetters) && !slices.Contains(near, r.name) {
			near = append(near, r.name)
		}
	}
	return near, true
}

// A kinship is how a valid name is related to a given one, the closest first.
type kinship int

const (
	holdsWords    kinship = iota // "whole milk" for "milk", or for "milk, whole"
	holdsLetters                 // "buttermilk" for "milk"
	holdsMisspelt                // "whole milk" for "mlik"
	isHeld                       // "milk" for "whole milk"
	unrelated
)

func kinshipOf(name, valid string) kinship {
	given, own := wordsOf(name), wordsOf(valid)
	slip := func(a, b string) bool { return a == b || len(a) > 3 && distance([]rune(a), []rune(b)) == 1 }
	same := func(a, b string) bool { return a == b }
	switch {
	case allAmong(given, own, same):
		return holdsWords
	case len(name) > 2 && strings.Contains(valid, name):
		return holdsLetters
	case allAmong(given, own, slip):
		return holdsMisspelt
	case len(valid) > 2 && allAmong(own, given, same):
		return isHeld
	}
	return unrelated
}

func wordsOf(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// allAmong reports whether there are some words, and each matches one of the others.
func allAmong(some, others []string, match func(a, b string) bool) bool {
	return len(some) > 0 && !slices.ContainsFunc(some, func(a string) bool {
		return !slices.ContainsFunc(others, func(b string) bool { return match(a, b) })
	})
}

// distance is the edit distance between the first 100 letters of a and b, in
// which swapping two neighbours is one edit.
func distance(a, b []rune) int {
	a, b = a[:min(len(a), 100)], b[:min(len(b), 100)]
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	var above, twoAbove []int
	for i := range a {
		above, twoAbove = slices.Clone(row), above
		row[0] = i + 1
		for j := range b {
			cost := 1
			if a[i] == b[j] {
				cost = 0
			}
			row[j+1] = min(above[j]+cost, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], twoAbove[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
