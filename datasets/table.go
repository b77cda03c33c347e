package datasets

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
}

type tableColumn struct {
	name   string
	kind   columnKind
	chosen bool // by --columns
	values map[string]Item
}

type tableValue struct {
	text   string
	count  int
	number float64
}

// readTable reads a transaction per row, and an item per cell. only, if set,
// returns the columns that can hold an item in the current row, or nil for all.
func (s *sheet) readTable(kinds []columnKind, only func() []int) error {
	if err := s.use(Table); err != nil {
		return err
	}
	unused, err := s.unused()
	if err != nil {
		return err
	}
	t := &s.table
	if t.byName == nil {
		t.byName, t.byRaw = map[string]int{}, map[string]Item{}
	}
	all, number, taken := make([]int, s.width), make([]int, s.width), map[string]bool{}
	for c := range all {
		name := s.name(c)
		if taken[name] {
			name += "#" + strconv.Itoa(c+1)
		}
		if _, ok := t.byName[name]; !ok {
			t.byName[name] = len(t.columns)
			t.columns = append(t.columns, &tableColumn{name, kinds[c], len(s.opts.Columns) > 0, map[string]Item{}})
		}
		all[c], number[c], taken[name] = c, t.byName[name], true
		if c == 0 && s.header != nil && s.header[0] == "" && s.column(0).unique() && len(s.opts.Columns) == 0 {
			unused[0] = true
			s.note("left out column 1, which labels the rows")
		}
	}
	var key []byte
	return s.each(shape{}, func(r record) error {
		columns := all
		if only != nil && only() != nil {
			columns = only()
		}
		for _, c := range columns {
			if unused[c] {
				continue
			}
			key = append(binary.AppendUvarint(key[:0], uint64(number[c])), r.cells[c]...)
			value, ok := t.byRaw[string(key)]
			if !ok {
				var err error
				if value, err = s.tableValue(t.columns[number[c]], r.cells[c], c); err != nil {
					return err
				}
				t.byRaw[string(key)] = value
			}
			if value != noItem {
				t.values[value].count++
				s.rows.add(value)
			}
		}
		t.rows++
		s.endRow(r)
		return nil
	})
}

func (s *sheet) tableValue(column *tableColumn, cell []byte, c int) (Item, error) {
	text := s.names.clean(string(cell))
	if isBlank(text) || s.names.missing[text] {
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

// resolve names the item of each distinct cell.
func (t *tableCells) resolve(l *loader) {
	if t.byName == nil {
		return
	}
	items := slices.Repeat([]Item{noItem}, len(t.values))
	var ids, binned []string
	for _, column := range t.columns {
		var values []Item
		numbers, binary := 0, column.kind == flagOrNumber
		for text, v := range column.values {
			x, ok := parseNumber(text)
			if t.values[v].number, values = x, append(values, v); ok {
				numbers++
			}
			binary = binary && ok && (x == 0 || x == 1)
		}
		bins := cmp.Or(l.opts.Bins, 4)
		open := column.kind == byValues || column.kind == flagOrNumber
		switch {
		case column.kind == flag || column.kind == presence || binary:
			for _, v := range values {
				if !binary || t.values[v].number == 1 {
					items[v] = l.names.add(column.name)
				}
			}
		case open && !column.chosen && t.isID(column, values, numbers):
			ids = append(ids, column.name)
		case open && numbers == len(values) && len(values) > bins:
			binned = append(binned, column.name)
			t.cut(values, bins, func(v Item, label string) { items[v] = l.names.add(column.name + "=" + label) })
		default:
			if open && numbers > 2*bins && 10*numbers > 8*len(values) {
				i := slices.IndexFunc(values, func(v Item) bool { return !isNumber(t.values[v].text) })
				l.warn(fmt.Sprintf("column %s is not cut into ranges, because it holds text such as %s; --missing leaves such values out", words.Quote(column.name), words.Quote(t.values[values[max(i, 0)]].text)))
			}
			for _, v := range values {
				items[v] = l.names.add(column.name + "=" + t.values[v].text)
			}
		}
	}
	if len(ids) > 0 {
		l.note("left out " + words.List(ids, 5) + ", where every row has its own value")
	}
	if len(binned) > 0 {
		l.note("cut " + words.List(binned, 5) + " into ranges")
	}
	for _, b := range l.rows.done {
		b.names = &items
	}
}

// isID reports whether a column has a different value in each row, and is no
// measurement: it is text, is named as an id, or counts up without a gap.
func (t *tableCells) isID(column *tableColumn, values []Item, numbers int) bool {
	if len(values) != t.rows || t.rows < 3 {
		return false
	}
	name := strings.ToLower(column.name)
	if roleOf(name).isID() || strings.HasSuffix(name, "_id") || strings.HasSuffix(name, " id") || strings.HasSuffix(column.name, "Id") || strings.HasSuffix(column.name, "ID") {
		return true
	}
	if numbers < len(values) {
		return t.rows >= 5 || column == t.columns[0]
	}
	least, most := t.values[values[0]].number, 0.0
	for _, v := range values {
		if !isInteger(t.values[v].text) {
			return false
		}
		least, most = min(least, t.values[v].number), max(most, t.values[v].number)
	}
	return most-least+1 == float64(t.rows) && (column == t.columns[0] || t.rows > 100)
}

// cut divides numeric values into at most bins ranges with about as many rows
// each. Equal numbers stay together. A range is named by its least and greatest value.
func (t *tableCells) cut(values []Item, bins int, name func(v Item, label string)) {
	slices.SortFunc(values, func(a, b Item) int {
		return cmp.Or(cmp.Compare(t.values[a].number, t.values[b].number), strings.Compare(t.values[a].text, t.values[b].text))
	})
	left := 0
	for _, v := range values {
		left += t.values[v].count
	}
	for ; len(values) > 0; bins-- {
		n, rows := 0, 0
		for ; n < len(values); n++ {
			next := t.values[values[n]]
			if n > 0 && next.number != t.values[values[n-1]].number && (2*rows+next.count)*bins > 2*left {
				break
			}
			rows += next.count
		}
		label := strconv.FormatFloat(t.values[values[0]].number, 'f', -1, 64)
		if last := t.values[values[n-1]].number; last != t.values[values[0]].number {
			label += ".." + strconv.FormatFloat(last, 'f', -1, 64)
		}
		for _, v := range values[:n] {
			name(v, label)
		}
		values, left = values[n:], left-rows
	}
}
