package datasets

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// resolve names the item of each distinct cell.
func (t *tableCells) resolve(l *loader) error {
	t.items = slices.Repeat([]Item{noItem}, len(t.values))
	var ids, binned []string
	for _, column := range t.columns {
		reader, numbers, texts := t.readNumbers(column)
		all, bins := slices.Concat(numbers, texts), cmp.Or(l.opts.Bins, 4)
		name := func(v Item, label string) { t.items[v] = l.names.add(column.name + "=" + label) }
		binary := column.kind == flagOrNumber && len(texts) == 0 && !slices.ContainsFunc(numbers, func(v Item) bool { return t.values[v].number != 0 && t.values[v].number != 1 })
		open := column.kind == byValues || column.kind == flagOrNumber
		switch {
		case column.kind == flag || column.kind == presence || binary:
			for _, v := range all {
				if !binary || t.values[v].number == 1 {
					t.items[v] = l.names.add(column.name)
				}
			}
			continue
		case open && !column.chosen && t.isID(column, all, len(numbers)):
			ids = append(ids, column.name)
			continue
		case open && len(numbers) > bins && (len(texts) == 0 || len(numbers) > 2*bins && len(numbers) > 4*len(texts)):
			if err := reader.Err(); err != nil {
				return err
			}
			binned, all = append(binned, column.name), texts
			if t.cut(numbers, bins, name); len(texts) > 0 {
				l.warn(fmt.Sprintf("column %s holds numbers, and text such as %s, which is an item of its own; --missing leaves such values out", words.Quote(column.name), words.Quote(t.values[texts[0]].text)))
			}
		}
		for _, v := range all {
			name(v, t.values[v].text)
		}
	}
	if len(ids) > 0 {
		l.note("left out " + words.List(ids, 5) + ", where every row has its own value")
	}
	if len(binned) > 0 {
		l.note("cut " + words.List(binned, 5) + " into ranges")
	}
	return nil
}

// readNumbers sorts the values of a column into numbers, read by the evidence of them all, and text.
func (t *tableCells) readNumbers(column *tableColumn) (reader *values.Numbers, numbers, texts []Item) {
	reader = values.NewNumbers(column.name, column.notation)
	all := slices.Sorted(maps.Values(column.values))
	for _, v := range all {
		reader.See(t.values[v].text)
	}
	for _, v := range all {
		var ok bool
		switch t.values[v].number, ok = reader.Read(t.values[v].text); {
		case t.values[v].count == 0: // Its rows have the weight 0.
		case ok:
			numbers = append(numbers, v)
		default:
			texts = append(texts, v)
		}
	}
	return reader, numbers, texts
}

// number returns the final item of each distinct cell, given that of each name,
// and records in d which items are values of one column.
func (t *tableCells) number(d *Dataset, final []Item) []Item {
	for c, column := range t.columns {
		for _, v := range column.values {
			if t.items[v] != noItem {
				t.items[v] = final[t.items[v]]
				d.setColumn(t.items[v], c+1)
			}
		}
	}
	return t.items
}

// isID reports whether a column has a different value in each row, and is no
// measurement: it is text, is named as an id, or counts up without a gap.
func (t *tableCells) isID(column *tableColumn, cells []Item, numbers int) bool {
	if len(cells) != t.rows || t.rows < 3 || t.total > t.rows {
		return false
	}
	if detect.NamesID(column.name) {
		return true
	}
	if numbers < len(cells) {
		return numbers <= 4*(len(cells)-numbers) && (t.rows >= 5 || column == t.columns[0])
	}
	least, most := t.values[cells[0]].number, 0.0
	for _, v := range cells {
		if !detect.IsInteger(t.values[v].text) {
			return false
		}
		least, most = min(least, t.values[v].number), max(most, t.values[v].number)
	}
	return most-least+1 == float64(t.rows) && (column == t.columns[0] || t.rows > 100)
}

// cut divides numeric values into at most bins ranges with about as many rows
// each. Equal numbers stay together. A range is named by its least and greatest value.
func (t *tableCells) cut(cells []Item, bins int, name func(v Item, label string)) {
	slices.SortFunc(cells, func(a, b Item) int {
		return cmp.Or(cmp.Compare(t.values[a].number, t.values[b].number), strings.Compare(t.values[a].text, t.values[b].text))
	})
	left := 0
	for _, v := range cells {
		left += t.values[v].count
	}
	for ; len(cells) > 0; bins-- {
		n, rows := 0, 0
		for ; n < len(cells); n++ {
			next := t.values[cells[n]]
			if n > 0 && next.number != t.values[cells[n-1]].number && (2*rows+next.count)*bins > 2*left {
				break
			}
			rows += next.count
		}
		label := strconv.FormatFloat(t.values[cells[0]].number, 'f', -1, 64)
		if last := t.values[cells[n-1]].number; last != t.values[cells[0]].number {
			label += ".." + strconv.FormatFloat(last, 'f', -1, 64)
		}
		for _, v := range cells[:n] {
			name(v, label)
		}
		cells, left = cells[n:], left-rows
	}
}
