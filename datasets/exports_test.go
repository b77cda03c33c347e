package datasets_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
)

// An exporter draws transactions, and writes them as some program or person might.
type exporter struct {
	*rand.Rand
	names   []string
	baskets [][]string
	want    [][]string // what the file holds, if that is not baskets
	how     []string
}

func (e *exporter) one(choices ...string) string { return choices[e.IntN(len(choices))] }

// does decides whether the file has some feature, at odds of one in n.
func (e *exporter) does(feature string, n int) bool {
	if e.IntN(n) > 0 {
		return false
	}
	e.how = append(e.how, feature)
	return true
}

func drawExporter(seed uint64, spaces bool) *exporter {
	e := &exporter{Rand: rand.New(rand.NewPCG(seed, 13))}
	words := strings.Fields("tea jam bun fig oat rye nut pea leek kale yam plum milk eggs rice salt soap ham cod ale corn lime mint sage tofu dates beans honey")
	e.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	style := e.IntN(6)
	for i, word := range words[:4+e.IntN(len(words)-3)] {
		switch {
		case style == 0 && spaces:
			word = e.one("green ", "Whole ", "crème de ", "salted, dry ", "") + word
		case style == 1:
			word = fmt.Sprint(101 + 37*i)
		case style == 2:
			word = fmt.Sprintf("SKU-%03d", 7+3*i)
		}
		e.names = append(e.names, word)
	}
	for range []int{10, 14, 25, 60, 200, 1200}[e.IntN(6)] {
		size, basket := 1+e.IntN(min(len(e.names)-1, 6)), []string{}
		for len(basket) < size {
			if name := e.names[min(e.IntN(len(e.names)), e.IntN(len(e.names)))]; !slices.Contains(basket, name) {
				basket = append(basket, name)
			}
		}
		e.baskets = append(e.baskets, basket)
	}
	return e
}

// A column has a name, and a cell for each transaction or line.
type column struct {
	name string
	cell func(i int) string
}

func (e *exporter) id(names ...string) column {
	format, first, step := e.one("%d", "%d", "T%d", "#%d", "A-%05d"), []int{1, 5001}[e.IntN(2)], 1
	if first > 1 {
		step += e.IntN(4)
	}
	return column{e.one(names...), func(i int) string { return fmt.Sprintf(format, first+i*step) }}
}

func (e *exporter) date() column {
	format := e.one("2024-03-%02d", "%02d.03.2024", "3/%d/2024", "2024-03-%02d 10:15:00", "%d Mar 2024")
	return column{e.one("Date", "date", "Created at", "when"), func(i int) string { return fmt.Sprintf(format, 1+i*28/len(e.baskets)) }}
}

func (e *exporter) price(names ...string) column {
	format := e.one("%d.%02d", "$%d.%02d", "%d,%02d")
	return column{e.one(names...), func(int) string { return fmt.Sprintf(format, 1+e.IntN(90), 1+e.IntN(99)) }}
}

// describers are some of the columns that exports have for each transaction.
func (e *exporter) describers() (columns []column) {
	for _, c := range []column{
		e.date(), {e.one("Country", "Store", "habitat"), func(i int) string { return []string{"North", "South", "East"}[i*i%7%3] }},
		{e.one("LAT", "MAX_AGE", "elevation"), func(i int) string { return fmt.Sprintf("%d.%d", 11+i*7%40, 1+i%9) }},
	} {
		if e.does(c.name, 3) {
			columns = append(columns, c)
		}
	}
	return columns
}

func cells(columns []column, i int) (row []string) {
	for _, c := range columns {
		if i < 0 {
			row = append(row, c.name)
		} else {
			row = append(row, c.cell(i))
		}
	}
	return row
}

// delimited writes rows, with a frame's index or R's row names, a title and padding.
func (e *exporter) delimited(header []string, rows [][]string) string {
	delimiter, quoteAll := e.one(",", ",", ";", "\t", "|"), e.does("quotes", 5)
	if header != nil && e.does("index", 3) {
		first := e.IntN(2)
		for i := range rows {
			rows[i] = slices.Insert(rows[i], 0, fmt.Sprint(first+i))
		}
		header = slices.Insert(header, 0, e.one("", "", "Unnamed: 0", "index"))
	}
	if header != nil {
		rows = slices.Insert(rows, 0, header)
	}
	var text strings.Builder
	if e.does("title", 5) {
		text.WriteString(e.one("Sales of March\n\n", "# exported by the till, version 2\n"))
	}
	end := e.one("\n", "\r\n")
	for _, row := range rows {
		for c, cell := range row {
			if quoteAll || strings.Contains(cell, delimiter) {
				row[c] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
		}
		text.WriteString(strings.Join(row, delimiter) + end)
	}
	return text.String()
}

func (e *exporter) td() string {
	var lead []column
	if e.does("id", 3) {
		lead = append(lead, e.id(""))
	}
	var text strings.Builder
	if e.does("comment", 3) {
		text.WriteString("# baskets, one a line\n")
	}
	for i, basket := range e.baskets {
		text.WriteString(strings.Join(append(cells(lead, i), basket...), " ") + e.one("\n", " \n"))
	}
	return text.String()
}

func (e *exporter) basket() string {
	var lead []column
	if e.does("id", 3) {
		lead = append(lead, e.id("id", "Order", "TID"))
	}
	if e.does("date", 4) {
		lead = append(lead, e.date())
	}
	var header []string
	width := len(slices.MaxFunc(e.baskets, func(a, b []string) int { return len(a) - len(b) }))
	if e.does("header", 2) {
		if e.does("total", 4) {
			lead = append(lead, e.price("Total"))
		}
		header = cells(lead, -1)
		for c, prefix := 1, e.one("Item", "item_", "Product ", "Drug"); c <= width; c++ {
			header = append(header, fmt.Sprint(prefix, c))
		}
	}
	padded, pad := e.does("padding", 2) || header != nil, e.one("", "", "NaN", "NA")
	var rows [][]string
	for i, basket := range e.baskets {
		if rows = append(rows, append(cells(lead, i), basket...)); padded {
			rows[i] = append(rows[i], slices.Repeat([]string{pad}, width-len(basket))...)
		}
	}
	return e.delimited(header, rows)
}

func (e *exporter) long() string {
	item := ""
	columns := []column{e.id("order_id", "Transaction", "InvoiceNo", "Receipt", "Kvitto"), {e.one("item", "Product Name", "SKU", "species", "Vara"), func(int) string { return item }}}
	columns = append(columns, e.describers()...)
	if e.does("price", 2) {
		columns = append(columns, e.price("Price", "UnitPrice"))
	}
	if e.does("quantity", 2) {
		columns = append(columns, column{"Qty", func(int) string { return fmt.Sprint(1 + e.IntN(4)) }})
	}
	header := cells(columns, -1)
	if e.does("no header", 12) {
		header = nil
	} else if e.does("any order", 3) {
		e.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
		header = cells(columns, -1)
	}
	var rows [][]string
	for i, basket := range e.baskets {
		for _, item = range basket {
			rows = append(rows, cells(columns, i))
		}
	}
	if e.does("scattered", 6) {
		e.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	return e.delimited(header, rows)
}

func (e *exporter) melted() string {
	site, rows := e.id("site", "plot", "Sample"), [][]string{}
	for i, basket := range e.baskets {
		for _, name := range e.names {
			if rows = append(rows, []string{site.cell(i), name, "0"}); slices.Contains(basket, name) {
				rows[len(rows)-1][2] = fmt.Sprint(1 + e.IntN(9))
			}
		}
	}
	return e.delimited([]string{site.name, e.one("species", "variable"), e.one("abundance", "count", "value")}, rows)
}

func (e *exporter) oneHot() string {
	var columns []column
	marks := [][]string{{"0", "1"}, {"0", "1"}, {"False", "True"}, {"", "x"}, {"0.0", "1.0"}, {"0", "1", "2", "7", "12"}, {".", "+", "r", "1", "2a", "3"}}[e.IntN(7)]
	for _, name := range e.names {
		columns = append(columns, column{name, func(i int) string {
			if slices.Contains(e.baskets[i], name) {
				return e.one(marks[1:]...)
			}
			return marks[0]
		}})
	}
	if e.how = append(e.how, marks...); e.does("sites last", 2) {
		columns = append(columns, e.describers()...)
	} else {
		columns = append(e.describers(), columns...)
	}
	if e.does("id", 2) {
		columns = slices.Insert(columns, 0, e.id("id", "site", "Transaction", "Flaeche"))
	}
	var rows [][]string
	for i := range e.baskets {
		rows = append(rows, cells(columns, i))
	}
	return e.delimited(cells(columns, -1), rows)
}

func (e *exporter) lists() string {
	style := e.IntN(3)
	columns := append(e.describers(), column{e.one("items", "Products", "bought"), func(i int) string {
		quote := []string{`'`, `"`, `"`}[style]
		return []string{"[", "[", "c("}[style] + quote + strings.Join(e.baskets[i], quote+", "+quote) + quote + []string{"]", "]", ")"}[style]
	}})
	if e.does("id", 2) {
		columns = slices.Insert(columns, 0, e.id("id", "order"))
	}
	var rows [][]string
	var lines []string
	for i := range e.baskets {
		rows = append(rows, cells(columns, i))
		lines = append(lines, rows[i][0])
	}
	if len(columns) == 1 {
		return strings.Join(lines, "\n")
	}
	return e.delimited(cells(columns, -1), rows)
}

func (e *exporter) table() string {
	var columns []column
	e.want = make([][]string, len(e.baskets))
	for _, name := range strings.Fields("colour size outlook class risk")[:3+e.IntN(3)] {
		levels := [][]string{{"red", "blue", "grey"}, {"yes", "no"}, {"low", "high", "mid"}, {"S", "M", "L", "XL"}}[e.IntN(3+min(len(columns), 1))]
		if len(columns) == 0 {
			levels = []string{"red", "blue", "grey"}
		}
		columns = append(columns, column{name, func(i int) string {
			value := e.one(levels...)
			e.want[i] = append(e.want[i], name+"="+value)
			return value
		}})
	}
	if e.does("date", 3) {
		columns = append(columns, e.date())
	}
	if e.does("id", 2) {
		columns = slices.Insert(columns, 0, e.id("id", "PassengerId", "patient"))
	}
	var rows [][]string
	for i := range e.baskets {
		rows = append(rows, cells(columns, i))
	}
	return e.delimited(cells(columns, -1), rows)
}

func TestDrawnExportsAreNeverMisread(t *testing.T) {
	const draws = 120
	refused, all := 0, 0
	for _, layout := range []struct {
		name  string
		write func(*exporter) string
	}{
		{"td", (*exporter).td}, {"basket", (*exporter).basket}, {"long", (*exporter).long}, {"melted", (*exporter).melted},
		{"onehot", (*exporter).oneHot}, {"lists", (*exporter).lists}, {"table", (*exporter).table},
	} {
		for seed := range uint64(draws) {
			e := drawExporter(seed, layout.name != "td")
			text := layout.write(e)
			if all++; e.want == nil {
				e.want = e.baskets
			}
			want := sortedRows(datasets.New(e.want))
			right := func(flags []string) bool {
				d, err := read(t, text, withFlags(t, options{}, flags))
				return err == nil && slices.Equal(sortedRows(d), want)
			}
			d, err := read(t, text, options{})
			if err == nil && !slices.Equal(sortedRows(d), want) {
				t.Errorf("%s %d, with %q, is misread: %v\n%.200s", layout.name, seed, e.how, d.Source(), text)
			} else if err != nil {
				if refused++; !slices.ContainsFunc(offered(err), right) {
					t.Errorf("%s %d, with %q, is refused with no flags that read it: %v\n%.200s", layout.name, seed, e.how, err, text)
				}
			}
		}
	}
	if t.Logf("%d of %d are refused", refused, all); 20*refused > all {
		t.Error("that is over 5%")
	}
}
