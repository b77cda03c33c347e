package datasets

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// isNOW reports whether a header is that of an export from the NOW database.
func isNOW(header []string) bool {
	return indexOf(header, "LIDNUM") >= 0 && slices.ContainsFunc(ranks, func(rank string) bool { return indexOf(header, rank) >= 0 })
}

// idColumns returns those of --id, or else, in a NOW export, that of the locality.
// There, ORDER is a rank and no purchase.
func (s *sheet) idColumns() ([]int, error) {
	if len(s.opts.ID) == 0 && (s.opts.Layout == NOW || isNOW(s.header)) {
		return s.find("--id", "LIDNUM")
	}
	return s.find("--id", s.opts.ID...)
}

// isTaxon reports whether a clean name identifies anything.
func isTaxon(name string) bool {
	switch strings.TrimSuffix(strings.ToLower(name), ".") {
	case "", `\n`, "na", "indet", "sp", "gen", "incertae sedis":
		return false
	}
	return true
}

// readNOW reads a transaction per locality, and an item per taxon and rank.
func (s *sheet) readNOW() error {
	if err := s.use(NOW); err != nil {
		return err
	}
	wanted := s.opts.Rank
	if len(wanted) == 0 {
		wanted = []string{"genus"}
	}
	ids, err := s.idColumns()
	if err != nil {
		return err
	}
	said := strings.Join(wanted, " and ")
	wanted = slices.Clone(wanted) // The narrowest first.
	slices.SortFunc(wanted, func(a, b string) int {
		return slices.Index(ranks, strings.ToLower(b)) - slices.Index(ranks, strings.ToLower(a))
	})
	var taxa [][]int // the columns that name a taxon of each rank
	for _, rank := range wanted {
		names := []string{rank}
		if strings.EqualFold(rank, "species") {
			names = []string{"genus", rank}
		}
		columns, err := s.find("--rank", names...)
		if err != nil {
			return err
		}
		taxa = append(taxa, columns)
	}
	s.note(fmt.Sprintf("localities by %s, rank %s", s.nameAll(ids), said))
	known := map[string]Item{}
	var key []byte
	return s.readPairs(ids, "dropped %s with no taxon at that rank", func(r record, found []Item) []Item {
		for _, columns := range taxa {
			key = key[:0]
			for _, c := range columns {
				key = append(append(key, r.cells[c]...), 0)
			}
			item, ok := known[string(key)]
			if !ok {
				item = s.taxon(bytes.Split(key[:len(key)-1], []byte{0}))
				known[string(key)] = item
			}
			if item != noItem {
				found = append(found, item)
			}
		}
		s.tie(found)
		return found
	})
}

func (s *sheet) taxon(parts [][]byte) Item {
	var names []string
	for _, part := range parts {
		name := s.names.clean(string(part))
		if !isTaxon(name) || s.names.missing[name] {
			return noItem
		}
		names = append(names, name)
	}
	return s.names.item([]byte(strings.Join(names, " ")))
}

// checkTaxa warns if the --item columns of a NOW export hold names that are no taxa.
func (s *sheet) checkTaxa(items []int) {
	if !isNOW(s.header) {
		return
	}
	for _, r := range s.body {
		for _, c := range items {
			if name := r.at(c); name != "" && !isTaxon(name) && !s.names.missing[name] {
				s.warn(fmt.Sprintf("--item, unlike --rank, keeps names such as %s; --missing %s leaves it out", words.Quote(name), words.Shell(name)))
				return
			}
		}
	}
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
