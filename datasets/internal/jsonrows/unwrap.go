package jsonrows

import (
	"fmt"
	"slices"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// unwrap returns the rows of a file that is one object. That is one row, unless
// it has a list of rows, {"orders": [{…}, {…}]}, or a basket for each id,
// {"a": ["tea"], "b": ["tea", "jam"]}. An object of columns is refused, since
// it can look just like one of rows.
func unwrap(whole record, budget grid.Budget) ([]record, error) {
	var names []string // of the fields that hold rows
	var rows value
	var lists []record
	var lengths []int
	fields, objects, hasColumns := 0, 0, false
	for key, v := range whole.fields() {
		fields++
		switch {
		case v.isObject():
			objects++
		case !v.isArray():
		case v.first() != nil && v.first().isNested():
			names, rows = append(names, key.text()), v
		default:
			hasColumns = hasColumns || key.text() == "columns"
			lists = append(lists, record{fmt.Appendf(nil, `{"id":%s,"items":%s}`, key, v), whole.line})
			lengths = append(lengths, v.length())
		}
	}
	const asRows = `write an array with an element for each row, as pandas does with orient="records"`
	switch {
	case len(names) > 1:
		return nil, grid.Errorf(whole.line, "several fields hold rows (%s); keep the one that you mean", words.List(names, 5))
	case len(names) == 1 && (hasColumns || len(lists) == fields-1 && len(lists) > 0 && lengths[0] == rows.length()):
		return nil, grid.Errorf(whole.line, "the object holds a table in parts; %s", asRows)
	case len(names) == 1:
		n := rows.length()
		if err := budget.Take(recordSize * n); err != nil {
			return nil, err
		}
		records := make([]record, 0, n)
		for e := range rows.elements() {
			records = append(records, record{e, whole.line})
		}
		return records, nil
	case fields > 1 && len(lists) == fields && slices.Min(lengths) < slices.Max(lengths):
		return lists, nil
	case fields > 1 && len(lists) == fields, fields > 0 && objects == fields:
		return nil, grid.Errorf(whole.line, "the fields of the object may be columns or rows; %s", asRows)
	}
	return []record{whole}, nil
}

// length returns the number of elements in an array.
func (v value) length() (n int) {
	for range v.elements() {
		n++
	}
	return n
}
