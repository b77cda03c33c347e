package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
)

// categories gathers the category of each item, from a file or a column of the data.
type categories struct {
	name     string
	fromFile bool
	verbatim bool
	missing  []string
	rows     []categoryRow // of the file
	of       map[string]string
}

type categoryRow struct {
	cells [2]string
	line  int
}

// newCategories returns nil if the options ask for none. A name is that of a file
// if there is such a file, and otherwise that of a column.
func newCategories(o *Options) (*categories, error) {
	if o.Categories == "" {
		return nil, nil
	}
	c := &categories{name: o.Categories, verbatim: o.Verbatim, missing: o.Missing, of: map[string]string{}}
	if info, err := os.Stat(c.name); err != nil || info.IsDir() {
		if slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz"}, strings.ToLower(filepath.Ext(c.name))) {
			return nil, fmt.Errorf("--categories %s: no such file; check the path", c.name)
		}
		return c, nil
	}
	c.fromFile = true
	if err := c.readFile(o); err != nil {
		return nil, fmt.Errorf("--categories %s: %w", c.name, err)
	}
	return c, nil
}

// column returns the column of the data that has the categories, or "".
func (c *categories) column() string {
	if c == nil || c.fromFile {
		return ""
	}
	return c.name
}

// add takes an item's category. A blank is none.
func (c *categories) add(item, category string) error {
	if item == "" || category == "" || !c.verbatim && values.IsBlank(category) || slices.Contains(c.missing, category) {
		return nil
	}
	old, ok := c.of[item]
	if !ok {
		c.of[strings.Clone(item)] = strings.Clone(category)
	}
	if !ok || old == category {
		return nil
	}
	remedy := "keep one"
	if !c.fromFile {
		remedy = "correct one, or use each row's own with --item " + words.Shell(c.name)
	}
	return fmt.Errorf("the item %s has two categories, %s and %s; %s", words.Quote(item), words.Quote(old), words.Quote(category), remedy)
}

func (c *categories) readFile(o *Options) error {
	f, err := os.Open(c.name)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer f.Close() //nolint:errcheck // It is only read.
	s, err := unpack.Open(f)
	if err != nil {
		return err
	}
	defer s.Close()
	if s.Text != nil {
		return c.readText(s.Text)
	}
	open := grid.Find(o.Containers, s.Format)
	if open == nil {
		return fmt.Errorf("this is %s data; save it as CSV", s.Format)
	}
	g, err := open(s.Data, s.Data.Size(), "")
	if err != nil {
		return err
	}
	if g.Close != nil {
		defer g.Close()
	}
	_, err = c.readRows(g.Next)
	return err
}

// readText takes the delimiter under which most rows have two cells.
func (c *categories) readText(r io.Reader) error {
	text, err := unpack.Decode(r, "")
	if err != nil {
		return err
	}
	content, err := io.ReadAll(text)
	if err != nil {
		return err
	}
	read := func(delimiter string) (int, error) {
		return c.readRows(grid.Delimited(grid.LinesOf(content), delimiter))
	}
	best, most := ",", 0
	for _, delimiter := range strings.Split("\t;,| ", "") {
		if delimiter == " " && bytes.ContainsAny(content, "\t;,|") {
			break
		}
		if pairs, _ := read(delimiter); pairs > most {
			best, most = delimiter, pairs
		}
	}
	_, err = read(best)
	return err
}

// readRows keeps the rows with two cells, and counts them even if another is at fault.
func (c *categories) readRows(next func() (grid.Row, error)) (pairs int, fault error) {
	c.rows = nil
	for {
		row, err := next()
		switch {
		case errors.Is(err, io.EOF) && fault == nil && len(c.rows) == 0:
			return 0, errors.New("no row has two cells; write an item and its category on each line, as in: milk,dairy")
		case errors.Is(err, io.EOF):
			return len(c.rows), fault
		case err != nil:
			return len(c.rows), err
		}
		var cells []string
		for _, cell := range row.Cells {
			if cells = append(cells, string(cell)); !c.verbatim {
				cells[len(cells)-1] = values.Clean(string(cell))
			}
		}
		for len(cells) > 2 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) == 2 {
			c.rows = append(c.rows, categoryRow{[2]string(cells), row.Line})
		} else if len(cells) > 2 && fault == nil {
			fault = grid.Errorf(row.Line, "the row has %d cells; keep two columns, the item and its category", len(cells))
		}
	}
}

// addRows takes the rows of the file. The items are in the column where more of
// the data's are found; a header does no harm, as it names no item.
func (c *categories) addRows(d *Dataset, key func(string) string) error {
	known, found := map[string]bool{}, [2]map[string]bool{{}, {}}
	for _, name := range d.dict {
		known[key(name)] = true
	}
	for _, row := range c.rows {
		for side, cell := range row.cells {
			if known[key(cell)] {
				found[side][cell] = true
			}
		}
	}
	side := 0
	if len(found[0]) < len(found[1]) {
		side = 1
		d.note("items in the second column of " + filepath.Base(c.name))
	}
	for _, row := range c.rows {
		if err := c.add(row.cells[side], row.cells[1-side]); err != nil {
			return &grid.LineError{Line: row.line, Err: err}
		}
	}
	return nil
}

// resolve returns the name of each item's category, and reports to d the items that have none.
func (c *categories) resolve(d *Dataset, o *Options) (map[string]string, error) {
	key := func(name string) string { return name }
	if o.FoldCase {
		key = words.Fold
	}
	if err := c.addRows(d, key); err != nil {
		return nil, fmt.Errorf("--categories %s: %w", c.name, err)
	}
	byKey, spelling := map[string]string{}, map[string]string{}
	for _, item := range slices.Sorted(maps.Keys(c.of)) {
		category := c.of[item]
		byKey[key(item)], spelling[key(category)] = category, max(spelling[key(category)], category)
	}
	var bare []string
	used := map[string]bool{}
	for _, name := range d.dict {
		if category, ok := byKey[key(name)]; ok {
			c.of[name], used[key(category)] = category, true
		} else {
			bare = append(bare, name)
		}
	}
	if len(bare) == len(d.dict) && len(bare) > 0 {
		return nil, fmt.Errorf("--categories %s gives a category to none of the items, such as %s; check that it spells them as the data does", c.name, words.List(bare, 3))
	}
	for item, category := range c.of {
		c.of[item] = spelling[key(category)]
		// An item and a category of the same name must stay two items.
		if _, taken := d.dict.Item(c.of[item]); taken && o.KeepItems {
			c.of[item] = valueName("category", c.of[item])
		}
	}
	noun := "categories"
	if len(used) == 1 {
		noun = "category"
	}
	d.note(fmt.Sprintf("%s in %s %s by %s", words.Count(len(d.dict)-len(bare), "item"), words.Number(len(used)), noun, filepath.Base(c.name)))
	if len(bare) > 0 {
		d.warn(fmt.Sprintf("--categories gives none for %s, kept by name: %s", words.Count(len(bare), "item"), words.List(bare, 5)))
	}
	return c.of, nil
}
