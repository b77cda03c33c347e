package datasets

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// transposed reads a whole grid, and returns the one that has its columns as rows.
// Of a matrix, it keeps the cells and the column that names the items.
func (l *loader) transposed(g *grid.Grid) (*grid.Grid, error) {
	sample, err := detect.Peek(g, detect.Given{Flags: detect.Flags{Header: l.opts.Header}, Verbatim: l.opts.Verbatim})
	if err != nil || sample == nil {
		return nil, err
	}
	s := &sheet{loader: l, Grid: g, Sheet: sample}
	label, order := s.Matrix()
	matrix := order != nil
	if label >= 0 {
		order = slices.Insert(order, 0, label)
	}
	if left := s.Width - len(order); matrix && left > 0 {
		l.note("left out " + words.Count(left, "column") + " beside the matrix")
	}
	columns := make([][]byte, s.Width) // the cells of each, with their lengths before them
	rows := 0
	add := func(cells [][]byte) {
		for len(columns) < len(cells) {
			columns = append(columns, make([]byte, rows))
		}
		for c := range columns {
			var cell []byte
			if c < len(cells) {
				cell = cells[c]
			}
			columns[c] = append(binary.AppendUvarint(columns[c], uint64(len(cell))), cell...)
		}
		rows++
	}
	if s.Names != nil {
		names := make([][]byte, s.Width)
		for c := range names {
			if c != label {
				names[c] = []byte(s.Names[c])
			}
		}
		add(names)
	}
	for n := 0; ; n++ {
		row, err := s.nextRow(n)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		switch cells := row.Cells; {
		case !slices.ContainsFunc(cells, hasText) || s.IsComment(cells) || s.repeatsHeader(cells):
		case matrix && (len(cells) < s.Width && !g.Padded || slices.ContainsFunc(cells[min(s.Width, len(cells)):], hasText)):
			return nil, grid.Errorf(row.Line, "the row has %s, but there are %d columns; mend or remove it", words.Count(len(cells), "cell"), s.Width)
		default:
			add(cells)
		}
	}
	if err := job.Reserve(l.ctx, grid.CellCost*int64(rows)); err != nil || rows == 0 {
		return nil, err
	}
	for c := 0; !matrix && c < len(columns); c++ {
		order = append(order, c)
	}
	cells := make([][]byte, rows)
	next := func() (grid.Row, error) {
		if len(order) == 0 {
			return grid.Row{}, io.EOF
		}
		text := columns[order[0]]
		for i := range cells {
			size, n := binary.Uvarint(text)
			cells[i], text = text[n:n+int(size)], text[n+int(size):]
		}
		line := order[0] + 1
		order = order[1:]
		return grid.Row{Cells: cells, Line: line}, nil
	}
	return &grid.Grid{Next: next, Format: g.Format + ", transposed", Delimiter: g.Delimiter, Header: label >= 0, Records: label >= 0, Padded: true}, nil
}
