// Package gridtest helps to test the containers.
package gridtest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
)

// Rows returns the cells of a grid that was just opened. It checks on the way
// what every grid promises: the limit on a name, and one width under a header.
func Rows(g *grid.Grid, err error) ([][]string, error) {
	var rows [][]string
	for err == nil {
		var row grid.Row
		if row, err = g.Next(); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err == nil {
			rows = append(rows, cellsOf(g, row))
		}
	}
	return nil, err
}

func cellsOf(g *grid.Grid, row grid.Row) []string {
	if g.Header && len(row.Cells) != len(g.Columns) {
		panic(fmt.Sprintf("line %d has %d cells for %d columns", row.Line, len(row.Cells), len(g.Columns)))
	}
	var cells []string
	for _, cell := range row.Cells {
		for name := range bytes.SplitSeq(cell, []byte(grid.ListSeparator)) {
			if len(name) > grid.MaxField {
				panic(fmt.Sprintf("line %d has a name of %d bytes", row.Line, len(name)))
			}
		}
		cells = append(cells, string(cell))
	}
	if row.Weight > 0 {
		cells = append(cells, fmt.Sprintf("×%d", row.Weight))
	}
	return cells
}

// Spell returns the Rows on one line, as in "id,items|1,tea+jam|2,tea,×3" for a
// header, a list and a row of weight 3; or else the text of the error.
func Spell(g *grid.Grid, err error) string {
	rows, err := Rows(g, err)
	if err != nil {
		return "error: " + err.Error()
	}
	var lines []string
	for _, row := range rows {
		lines = append(lines, strings.Join(row, ","))
	}
	return strings.ReplaceAll(strings.Join(lines, "|"), grid.ListSeparator, "+")
}
