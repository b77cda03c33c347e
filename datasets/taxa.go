package datasets

import (
	"slices"
	"strings"
	"unicode"

	"github.com/taut/taut/datasets/internal/detect"
)

// readTaxa reads a transaction per locality, and an item per taxon and rank.
func (s *sheet) readTaxa() error {
	known := map[string]Item{}
	var key []byte
	return s.readPairs("dropped %s with no taxon at that rank", func(r record, found []Item) ([]Item, error) {
		for i, t := range s.Taxa {
			key = append(key[:0], byte(i))
			for _, c := range t.Columns {
				key = append(append(key, r.cells[c]...), 0)
			}
			item, ok := known[string(key)]
			if !ok {
				item = s.taxon(t, r)
				known[string(key)] = item
			}
			if item != noItem {
				found = append(found, item)
			}
		}
		s.tie(found)
		return found, nil
	})
}

func (s *sheet) taxon(t detect.Taxon, r record) Item {
	var names []string
	for _, c := range t.Columns {
		names = append(names, s.names.clean(string(r.cells[c])))
	}
	if t.Whole {
		names = cutName(t.Rank, names[0], strings.ToLower(strings.Join(names[1:], "")))
	}
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return !detect.IsTaxon(name) || s.names.isBlank(name) }) {
		return noItem
	}
	return s.names.item([]byte(strings.Join(names, " ")))
}

// cutName returns the genus, or the genus and the epithet, of a name such as
// "Mus (Nannomys) minutoides Smith, 1834". level is its rank, if that is known.
func cutName(rank, name, level string) []string {
	parts := slices.DeleteFunc(strings.Fields(name), func(word string) bool {
		return word[0] == '(' || slices.Contains([]string{"cf.", "aff.", "?", "n.", "gen."}, word)
	})
	binomial := len(parts) > 1 && unicode.IsLower([]rune(parts[1])[0]) && parts[1] != "indet."
	switch {
	case len(parts) == 0 || !binomial && (rank == "species" || !strings.HasSuffix(level, "genus")):
		return nil
	case rank == "species":
		return parts[:2]
	}
	return parts[:1]
}

// tie records that each of a row's taxa lies within those that follow it.
func (l *loader) tie(taxa []Item) {
	for i, narrow := range taxa {
		for _, broad := range taxa[i+1:] {
			if l.ties == nil {
				l.ties = map[[2]Item]bool{}
			}
			l.ties[[2]Item{narrow, broad}] = true
		}
	}
}
