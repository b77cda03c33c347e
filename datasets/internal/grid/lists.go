package grid

import (
	"cmp"
	"strings"

	"github.com/taut/taut/datasets/internal/values"
)

// OfLists returns the grid of text that has a list in brackets on each line, but for a title.
func OfLists(lines *Lines, title bool) *Grid {
	var cells [][]byte
	next := func() (Row, error) {
		for {
			line, err := lines.Next()
			if err != nil {
				return Row{}, err
			}
			if err := cmp.Or(lines.Budget.Cells(line, ","), lines.Budget.Cells(line, " ")); err != nil {
				return Row{}, &LineError{lines.Number, err}
			}
			text := strings.TrimSuffix(values.Clean(string(line)), ",")
			if text == "" || IsComment(line) {
				continue
			} else if title {
				title = false
				continue
			}
			items, ok := values.List(text)
			if cells = cells[:0]; !ok {
				return Row{}, Errorf(lines.Number, "this is no list in brackets, as the lines above are; mend or remove it")
			}
			for _, item := range items {
				if cells = append(cells, []byte(item)); len(item) > MaxField {
					return Row{}, &LineError{lines.Number, ErrLongField}
				}
			}
			return Row{Cells: cells, Line: lines.Number}, nil
		}
	}
	return &Grid{Next: next, Format: "lists in brackets", Records: true, Listed: true}
}
