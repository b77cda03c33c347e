package datasets

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// A columnKind says how the cells of a table's column become items.
type columnKind int

const (
	byValues     columnKind = iota // column=value; ranges if all are numbers; nothing if all differ
	nominal                        // column=value, whatever the values
	flag                           // the column's name, where the cell means yes
	presence                       // the column's name, where there is a value
	flagOrNumber                   // flag if the values are 0 and 1, else byValues
)

// tableCells numbers the distinct cells of a table. What they mean as items is
// known only at the end, when every value of a column has been seen.
type tableCells struct {
	columns []*tableColumn
	byName  map[string]int
	byRaw   map[string]Item
	values  []tableValue
	rows    int
	total   int    // the sum of the rows' weights
	items   []Item // by value, once they are resolved
}

type tableColumn struct {
	name     string
	kind     columnKind
	chosen   bool // by --columns
	values   map[string]Item
	notation values.Notation
}

type tableValue struct {
	text   string
	count  int
	number float64
}

// readTable reads a transaction per row, and an item per cell.
func (s *sheet) readTable() error {
	kinds := make([]columnKind, s.Width)
	if s.Format == "ARFF" {
		kinds = s.declaredKinds()
	}
	t := &s.table
	if t.byName == nil {
		t.byName, t.byRaw = map[string]int{}, map[string]Item{}
	}
	number, used := make([]int, s.Width), map[string]bool{}
	for c := range number {
		name := s.Name(c)
		if used[name] {
			name += "#" + strconv.Itoa(c+1)
		}
		if _, ok := t.byName[name]; !ok {
			t.byName[name] = len(t.columns)
			t.columns = append(t.columns, &tableColumn{name, kinds[c], len(s.opts.Columns) > 0, map[string]Item{}, s.notation(c)})
		}
		number[c], used[name] = t.byName[name], true
	}
	visit := s.visitor(s.Item, func(c int) bool { return s.presentByDefault(c) || kinds[c] != flag && s.Columns[c].Default != "" })
	var key []byte
	cache := new(recent)
	valueOf := func(c int, cell []byte) (value Item, err error) {
		key = append(binary.AppendUvarint(key[:0], uint64(number[c])), cell...)
		value, ok := t.byRaw[string(key)]
		if !ok {
			value, err = s.tableValue(t.columns[number[c]], cell, c)
			t.byRaw[string(key)] = value
		}
		return value, err
	}
	var taken []Item
	return s.each(shape{}, func(r record) error {
		taken = taken[:0]
		for _, c := range visit(r) {
			var value Item
			var err error
			if place, known := cache.find(c, r.cells[c]); known {
				value = *place
			} else if value, err = valueOf(c, r.cells[c]); err != nil {
				return err
			} else if place != nil {
				*place = value
			}
			if value != noItem {
				taken = append(taken, value)
				if t.values[value].count > 0 && slices.Contains(s.Once, c) {
					return fmt.Errorf("%s %s comes a second time, so a transaction may have several rows; if so give --id %s and --item, and if not --layout table",
						s.Name(c), words.Quote(t.values[value].text), words.Shell(s.Name(c)))
				}
				s.rows.add(value)
			}
		}
		err := s.endRow(r)
		for _, value := range taken {
			t.values[value].count += s.extras.last
		}
		t.rows, t.total = t.rows+1, t.total+s.extras.last
		return err
	})
}

func (s *sheet) tableValue(column *tableColumn, cell []byte, c int) (Item, error) {
	text := s.names.clean(string(cell))
	if text == "" || s.names.missing[text] || column.kind != nominal && s.names.isBlank(text) {
		if text != "" {
			s.note(fmt.Sprintf("%q stands for no value", text))
		}
		return noItem, nil
	}
	if column.kind == flag {
		if present, err := s.flag(cell, c); !present {
			return noItem, err
		}
	}
	value, ok := column.values[text]
	if t := &s.table; !ok {
		value = Item(len(t.values))
		column.values[text], t.values = value, append(t.values, tableValue{text: text})
	}
	return value, nil
}
