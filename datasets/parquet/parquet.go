// Package parquet lets package datasets read Parquet files: flat columns, and
// list columns as Spark and Arrow write them. A page of each column is in memory
// at a time.
package parquet

import (
	"fmt"
	"io"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// Container goes in datasets.Options.Containers.
var Container datasets.Container = grid.NewContainer("Parquet", open)

// A reader turns columns into rows.
type reader struct {
	file    *io.SectionReader
	groups  []rowGroup // yet to be begun
	left    int64      // rows in the current group
	columns []*column
	dense   []*column // those that are read row by row
	flags   flags     // and the others
	row     grid.Row
	started bool
}

func open(r io.ReaderAt, size int64, _ string) (g *grid.Grid, err error) {
	defer grid.Recover("Parquet file", &err)
	p := &reader{file: io.NewSectionReader(r, 0, size)}
	f, err := readFooter(p.file)
	if err == nil {
		p.columns, err = f.columns()
	}
	if err != nil {
		return nil, err
	}
	p.groups, p.row.Cells = f.RowGroups, make([][]byte, len(p.columns))
	g = &grid.Grid{Next: p.next, Skip: p.skip, Format: "Parquet", Header: true, Records: true}
	var truths []*column
	for _, c := range p.columns {
		if c.Kind == grid.Boolean && !c.list {
			truths = append(truths, c)
		}
	}
	for _, c := range p.columns {
		if c.Kind == grid.Boolean && !c.list && len(truths) >= manyFlags {
			c.Default, p.flags.columns = string(falseCell), truths
		} else {
			p.dense = append(p.dense, c)
		}
		g.Columns, g.Lists = append(g.Columns, c.Column), append(g.Lists, c.list)
	}
	return g, nil
}

// damaged does not wrap its cause, lest an io.EOF inside it pass for a clean end.
func damaged(format string, args ...any) error {
	return fmt.Errorf("the Parquet file is cut short or damaged (%s); copy or export it again", fmt.Sprintf(format, args...))
}

func unsupported(what, remedy string) error {
	return fmt.Errorf("in a Parquet file, %s is not supported; %s", what, remedy)
}

func (p *reader) skip(columns []bool) {
	p.dense = slices.DeleteFunc(p.dense, func(c *column) bool {
		skipped := c.number < len(columns) && columns[c.number]
		if skipped {
			p.row.Cells[c.number], c.chunk = nil, chunk{}
		}
		return skipped
	})
}

// next returns the column names, then the rows, numbered from 1.
func (p *reader) next() (_ grid.Row, err error) {
	if !p.started {
		p.started = true
		return p.header(), nil
	}
	for p.left == 0 {
		if err := p.nextGroup(); err != nil {
			return grid.Row{}, err
		}
	}
	p.row.Line++
	for _, c := range p.dense {
		if p.row.Cells[c.number], err = c.cell(); err != nil {
			return grid.Row{}, c.blame(p.row.Line, err)
		}
	}
	if p.flags.columns != nil {
		err = p.flags.fill(&p.row, p.dense, p.left)
	}
	p.left--
	return p.row, err
}

func (p *reader) header() (row grid.Row) {
	for _, c := range p.columns {
		row.Cells, p.row.Cells[c.number] = append(row.Cells, []byte(c.name)), []byte(c.Default)
	}
	return row
}

// nextGroup checks that the current row group is used up, and begins the next.
func (p *reader) nextGroup() error {
	live := slices.Concat(p.dense, p.flags.columns)
	for _, c := range live {
		if c.unread > 0 || c.at < c.count {
			return c.blame(p.row.Line, damaged("there are more values than rows"))
		}
	}
	if len(p.groups) == 0 || len(p.columns) == 0 {
		return io.EOF
	}
	group := p.groups[0]
	if p.groups, p.left = p.groups[1:], group.NumRows; p.left == 0 {
		return nil
	}
	for _, c := range live {
		if err := c.begin(p.file, group.Columns[c.number]); err != nil {
			return c.blame(p.row.Line+1, err)
		}
	}
	return nil
}

func (c *column) blame(line int, err error) error {
	return grid.Errorf(line, "column %s: %w", words.Quote(c.name), err)
}
