package settings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/parquet"
	"github.com/taut/taut/datasets/xlsx"
)

// ReadingFlags are those that Parser.Reading looks at.
var ReadingFlags = Group("Reading (guessed unless given)",
	One("layout", "`LAYOUT`: td, basket, long, onehot, table or now"),
	One("header", "whether a row names the columns; the `ANSWER` is yes or no"),
	Many("id", "a `COLUMN`, by name or number, that identifies the transaction"),
	Many("item", "a `COLUMN` that names the item"),
	One("split", "`TEXT` that separates the items within one cell"),
	Many("rank", "NOW exports: the `RANK` of the items: order, family, genus (default) or species"),
	Many("columns", "use only this `COLUMN`; commas separate several"),
	Many("drop", "leave out this `COLUMN`; commas separate several"),
	One("bins", "tables: cut numeric columns into `N` ranges (default: 4)"),
	Many("where", "keep the rows that pass this `TEST`, such as 'Quantity>0'"),
	Many("missing", "a `VALUE` that stands for nothing"),
	Many("include", "keep only the items that match this name or `GLOB`"),
	Many("exclude", "leave out the items that match this name or `GLOB`"),
	Switch("fold-case", "merge names that differ only in letter case"),
	One("delimiter", "the `CHARACTER` between cells, or tab or space"),
	One("encoding", "the text's `ENCODING`, such as windows-1251"),
	One("sheet", "the workbook's `SHEET`, by name or number"))

// Reading is how to read data.
type Reading struct {
	datasets.Options
	Args    []string // the flags as they were given, which a saved lattice records
	Filters []string // those of them that leave out rows or items
}

// Reading returns the options for reading data.
func (p *Parser) Reading() Reading {
	v := p.values
	filters := slices.DeleteFunc(slices.Clone(ReadingFlags), func(f Flag) bool { return !slices.Contains([]string{"where", "include", "exclude"}, f.Name) })
	return Reading{Args: p.Args(ReadingFlags...), Filters: p.Args(filters...), Options: datasets.Options{
		Layout: datasets.Layout(strings.ToLower(p.Text("layout"))), Header: p.Text("header"),
		ID: v["id"], Item: v["item"], Split: p.Text("split"), Rank: p.List("rank"),
		Columns: v["columns"], Drop: v["drop"], Bins: p.Int("bins", 0, 2, 1_000_000),
		Where: v["where"], Missing: v["missing"], Include: v["include"], Exclude: v["exclude"], FoldCase: p.On("fold-case"),
		Delimiter: p.Text("delimiter"), Encoding: p.Text("encoding"), Sheet: p.Text("sheet"),
		Containers: []datasets.Container{xlsx.Container, parquet.Container},
	}}
}

// RefuseForSaved returns an error if there are any args: reading flags that come
// too late for a saved lattice.
func RefuseForSaved(args []string) error {
	if len(args) > 0 {
		return Usage(fmt.Errorf("%s cannot apply to a saved lattice; give it when mining the data", args[0]))
	}
	return nil
}
