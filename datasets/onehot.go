package datasets

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// readOneHot reads a transaction per row, and an item per column.
func (s *sheet) readOneHot() error {
	items := make([]Item, s.Width)
	for _, c := range s.Item {
		items[c] = s.names.item([]byte(s.Name(c)))
	}
	columns := slices.DeleteFunc(slices.Clone(s.Item), func(c int) bool { return items[c] == noItem })
	visit := s.visitor(columns, s.presentByDefault)
	rows, units := 0, ""
	// Where absence is written out, a row of empty cells is only a blank row.
	return s.each(shape{keepEmpty: !slices.ContainsFunc(columns, s.Absents)}, func(r record) error {
		if rows++; rows <= 2 {
			units = s.suspectUnits(r, visit(r), rows == 1, units)
		}
		for _, c := range visit(r) {
			cell := r.cells[c]
			if len(cell) == 0 || len(cell) == 1 && cell[0] == '0' {
				continue
			}
			if present, err := s.flag(cell, c); err != nil {
				return err
			} else if present {
				s.rows.add(items[c])
			}
		}
		return s.endRow(r)
	})
}

// suspectUnits warns of a first row of words, such as the unit n, over a row of numbers.
// It returns one of those words, for the call on the second row.
func (s *sheet) suspectUnits(r record, columns []int, first bool, units string) string {
	numbers, word := 0, ""
	for _, c := range columns {
		if cell := string(bytes.TrimSpace(r.cells[c])); values.IsNumber(cell) {
			numbers++
		} else if !values.IsBlank(cell) {
			word = cell
		}
	}
	switch {
	case first && numbers == 0:
		return word
	case !first && units != "" && word == "" && numbers > 0:
		s.warn(fmt.Sprintf("the first row holds words (%s) where the next holds numbers, and was read as a transaction; remove it if it gives units", words.Quote(units)))
	}
	return ""
}

// presentByDefault reports whether a sparse row that leaves a column out has its item.
func (s *sheet) presentByDefault(column int) bool {
	present, _ := detect.Presence(s.Columns[column].Default)
	return present
}

func (s *sheet) flag(cell []byte, column int) (bool, error) {
	if len(s.names.missing) == 0 && len(cell) == 1 && cell[0] == '1' {
		return true, nil
	}
	text := string(bytes.TrimSpace(cell))
	if text == "" || s.names.missing[text] {
		return false, nil
	}
	if present, ok := detect.Presence(text); ok {
		return present, nil
	}
	if text = values.Clean(text); values.IsBlank(text) {
		if text != "" && text != s.unknown {
			s.unknown = text
			s.warn(fmt.Sprintf("cells that hold %s say that it is not known whether an item is there, and were counted as absent", words.Quote(text)))
		}
		return false, nil
	}
	present, ok := detect.Presence(text)
	if !ok {
		return false, fmt.Errorf("%s in column %s is no yes, no or quantity; mend it, or use --missing, --drop or --layout table", words.Quote(text), words.Quote(s.Name(column)))
	}
	return present, nil
}
