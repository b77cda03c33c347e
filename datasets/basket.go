package datasets

import (
	"bytes"
	"slices"

	"github.com/taut/taut/datasets/internal/detect"
)

// readBaskets reads a transaction per row, and an item per cell.
func (s *sheet) readBaskets() error {
	used := make([]bool, s.Width)
	for _, c := range s.Item {
		used[c] = true
	}
	// An empty list is a transaction, where an empty row is nothing.
	lists := s.Listed || s.Bracketed || slices.ContainsFunc(s.Item, s.IsList)
	plain := s.opts.Split == "" && !s.Bracketed && !slices.Contains(s.Lists, true) // Each cell is one item.
	var items []Item
	return s.each(shape{ragged: s.RunsOn || s.Names == nil, short: true}, func(r record) error {
		cells := r.cells
		for n := len(cells); s.Padding != "" && n > 0 && s.isPadding(cells[n-1]); n-- {
			cells = cells[:n-1]
		}
		if n := len(cells); s.CutLast {
			for n > 1 && !hasText(cells[n-1]) {
				n--
			}
			cells, r.last = cells[:max(n-1, 0)], slices.Concat(cells[max(n-1, 0):n]...)
		}
		items, s.slots = items[:0], s.slots[:0]
		for c, cell := range cells {
			if len(cell) == 0 || c < len(used) && !used[c] || c >= len(used) && !s.RunsOn {
				continue
			}
			if plain {
				if item := s.names.item(cell); item != noItem {
					items = append(items, item)
				}
				continue
			}
			var err error
			if items, err = s.appendItems(items, cell, c); err != nil {
				return err
			}
		}
		if len(items) == 0 && !lists && !s.opts.Verbatim {
			s.tally("dropped %s with no item", false)
			return nil
		}
		worth, err := s.describeItems(r, items)
		if err != nil {
			return err
		}
		b := &s.rows.open
		b.items, b.values = append(b.items, items...), append(b.values, worth...)
		return s.endRow(r)
	})
}

func (s *sheet) isPadding(cell []byte) bool {
	cell = bytes.TrimSpace(cell)
	return len(cell) == 0 || string(cell) == s.Padding
}

// hasLines reports whether each item of the sheet has cells of its own beside it:
// in its row, or in lists that line up with that of the items.
func (s *sheet) hasLines() bool {
	if s.Layout == detect.Long || s.Layout == detect.NOW {
		return true
	}
	beside := slices.DeleteFunc(append(slices.Clone(s.at.factors), s.at.category), func(c int) bool { return c < 0 })
	return s.Layout == detect.Basket && len(s.Item) == 1 && !slices.ContainsFunc(append(beside, s.Item[0]), func(c int) bool { return !s.IsList(c) })
}
