package datasets

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/taut/taut/internal/words"
)

// readOneHot reads a transaction per row, and an item per column.
func (s *sheet) readOneHot() error {
	if err := s.use(OneHot); err != nil {
		return err
	}
	unused, err := s.unused()
	if err != nil {
		return err
	}
	if s.header == nil {
		s.note("no header, so items are named by column number")
	}
	items := make([]Item, s.width)
	for c := range items {
		items[c] = noItem
		switch {
		case unused[c]:
		case s.isLabel(c) && len(s.opts.Columns) == 0:
			s.note(fmt.Sprintf("left out %s, which labels the rows", s.nameAll([]int{c})))
		case s.header == nil || s.header[c] == "":
			items[c] = s.names.add(strconv.Itoa(c + 1))
		default:
			items[c] = s.names.item([]byte(s.header[c]))
		}
	}
	// Where absence is written out, a row of empty cells is only a blank row.
	blanksMeanAbsent := true
	for c, item := range items {
		blanksMeanAbsent = blanksMeanAbsent && (item == noItem || s.column(c).absents == 0)
	}
	return s.each(shape{keepEmpty: blanksMeanAbsent}, func(r record) error {
		for c, item := range items {
			cell := r.cells[c]
			if item == noItem || len(cell) == 0 || len(cell) == 1 && cell[0] == '0' {
				continue
			}
			if present, err := s.flag(cell, c); err != nil {
				return err
			} else if present {
				s.rows.add(item)
			}
		}
		return s.endRow(r)
	})
}

func (s *sheet) flag(cell []byte, column int) (bool, error) {
	text := string(bytes.TrimSpace(cell))
	if s.names.missing[text] {
		return false, nil
	}
	present, ok := parseFlag(text)
	if !ok {
		return false, fmt.Errorf("%s in column %s is no yes, no or quantity; mend it, or use --missing, --drop or --layout table", words.Quote(text), words.Quote(s.name(column)))
	}
	return present, nil
}
