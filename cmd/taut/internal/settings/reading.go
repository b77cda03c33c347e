package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/parquet"
	"github.com/taut/taut/datasets/xlsx"
)

// ReadingFlags are those that Parser.Reading looks at.
var ReadingFlags = slices.Concat(Group("Reading (guessed unless given)",
	One("layout", "`LAYOUT`: td, basket, long, onehot, table or now"),
	One("header", "whether a row names the columns; the `ANSWER` is yes or no"),
	Many("id", "a `COLUMN`, by name or number, that identifies the transaction"),
	Many("item", "a `COLUMN` that names the item"),
	One("split", "`TEXT` that separates the items within one cell"),
	Many("rank", "exports of taxa: the `RANK` of the items: order, family, genus (default) or species"),
	Many("columns", "use only this `COLUMN`; commas separate several"),
	Many("drop", "leave out this `COLUMN`; commas separate several"),
	One("bins", "tables: cut numeric columns into `N` ranges (default: 4)"),
	Many("where", "keep the rows that pass this `TEST`, such as 'Quantity>0', 'COUNTRY in Greece,Turkey' or 'UNIT ~ MN1*'"),
	Many("missing", "a `VALUE` that stands for nothing"),
	Many("include", "keep only the items that match this name or `GLOB`"),
	Many("exclude", "leave out the items that match this name or `GLOB`"),
	Switch("fold-case", "merge names that differ only in letter case"),
	One("delimiter", "the `TEXT` between cells, or tab or space"),
	One("encoding", "the text's `ENCODING`, such as windows-1251"),
	One("sheet", "the workbook's `SHEET`, by name or number"),
	Switch("transpose", "rows are items, and columns transactions"),
	One("decimal", "the decimal `MARK`, where the file cannot tell: point or comma"),
	One("date-order", "the `ORDER` of day and month, where the file cannot tell: dmy or mdy"),
	Switch("verbatim", "take every name exactly as it is, as in a file that a program wrote"),
), Group("Columns of a transaction (a COLUMN may be NAME:weekday, weekend, hour, day, month or year, or NAME:2 for bins)",
	Many("with", "add the item COLUMN=value to each transaction, from this `COLUMN`"),
	One("categories", "replace each item by its category, from a two-column `FILE` or a column"),
	Switch("keep-items", "with --categories, keep the items too"),
	One("weight", "the `COLUMN` that says how many times a transaction occurred"),
	One("value", "the `COLUMN` that says what a line is worth, or a product such as 'Quantity*UnitPrice'"),
	Many("absent", "add the item \"not ITEM\" to each transaction that lacks this `ITEM`")))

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
		Transpose: p.On("transpose"), Decimal: strings.ToLower(p.Text("decimal")), DateOrder: strings.ToLower(p.Text("date-order")), Verbatim: p.On("verbatim"),
		With: v["with"], Categories: p.Text("categories"), KeepItems: p.On("keep-items"), Weight: p.Text("weight"), Value: p.Text("value"), Absent: v["absent"],
		Keep:       slices.Concat(v["within"], v["once-per"]),
		Containers: []datasets.Container{xlsx.Container, parquet.Container},
	}}
}

// RefuseForSaved returns an error if there are any args: reading flags that come
// too late for a saved lattice.
func RefuseForSaved(args []string) error {
	if len(args) > 0 && args[0] == "--value" {
		return Usage(errors.New("--value needs the transactions, which a saved lattice does not hold; give the file that it was made from"))
	} else if len(args) > 0 {
		return Usage(fmt.Errorf("%s cannot apply to a saved lattice; give it when mining the data", args[0]))
	}
	return nil
}
