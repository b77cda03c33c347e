// Package xlsx lets package datasets read Excel workbooks (ECMA-376). A sheet
// is streamed; only the workbook's table of shared strings is held in memory.
package xlsx

// The tests compare this reader with excelize, which cannot stand in for it. As
// it streams rows it tells neither a cell's type nor its format, and to list the
// merged ranges it loads the whole sheet, in over twenty times the memory.

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// Container goes in datasets.Options.Containers.
var Container datasets.Container = grid.NewContainer("xlsx", open)

func open(r io.ReaderAt, size int64, name string) (*grid.Grid, error) {
	b, err := readBook(r, size)
	if err != nil {
		return nil, err
	}
	s, err := b.pick(name)
	if err != nil {
		return nil, err
	}
	rows, err := b.rows(s)
	if err == nil {
		rows.merges, err = b.readMerges(s)
	}
	if err != nil {
		return nil, err
	}
	return &grid.Grid{Next: rows.next, Warnings: rows.warnings, Format: "xlsx sheet " + words.Quote(s.name), Padded: true}, nil
}

// damaged does not wrap err, lest an io.EOF inside it pass for a clean end.
func damaged(err error) error {
	return fmt.Errorf("the workbook cannot be read (%s); open it and save it again, or export it as CSV", err.Error())
}

// pick returns the sheet asked for, or else the only visible one with data.
func (b *book) pick(name string) (sheet, error) {
	if name != "" {
		return b.find(name)
	}
	var used []sheet
	for _, s := range b.sheets {
		if has, err := b.showsData(s); err != nil {
			return s, err
		} else if has {
			used = append(used, s)
		}
	}
	switch len(used) {
	case 0:
		return sheet{}, errors.New("no transactions: no visible sheet has data; name a hidden one with --sheet, or open the workbook, recalculate its formulas and save it")
	case 1:
		return used[0], nil
	}
	advice := "several sheets have data; add the flag for the one you mean:"
	for _, s := range used {
		advice += "\n  --sheet " + words.Shell(s.name)
	}
	return sheet{}, errors.New(advice)
}

// find returns the sheet with that name, or else that number.
func (b *book) find(name string) (sheet, error) {
	var names []string
	for _, s := range b.sheets {
		names = append(names, s.name)
	}
	i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
	if n, err := strconv.Atoi(name); i < 0 && err == nil && n > 0 && n <= len(names) {
		i = n - 1
	}
	if i < 0 {
		return sheet{}, words.Unknown("sheet", name, names)
	}
	return b.sheets[i], nil
}

func (b *book) showsData(s sheet) (bool, error) {
	if s.hidden {
		return false, nil
	}
	rows, err := b.rows(s)
	for err == nil {
		var row grid.Row
		if row, err = rows.next(); len(row.Cells) > 0 {
			return true, nil
		}
	}
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return false, fmt.Errorf("sheet %s: %w", words.Quote(s.name), err)
}
