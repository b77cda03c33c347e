package datasets

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// layout returns the layout asked for, or the only one that fits the sample.
func (s *sheet) layout() (Layout, error) {
	o := &s.opts
	switch {
	case o.Layout == TD:
		return "", fmt.Errorf("--layout td is for plain text, and this is %s; use --layout basket", s.Format)
	case o.Layout != "" && (o.Layout != Long || !isNOW(s.header) || len(o.Item) > 0):
		return o.Layout, nil
	case s.Format == "ARFF" && len(o.Item)+len(o.Rank) == 0:
		return Table, nil
	case isNOW(s.header) && len(o.Item) == 0:
		return NOW, nil
	case len(o.Item) > 0 && (len(o.ID) > 0 || o.Split == "" && !slices.Contains(s.Lists, true)):
		return Long, nil
	case len(o.Item) > 0 || slices.Contains(s.Lists, true):
		return Basket, nil
	case s.header == nil:
		return s.guessWithoutHeader()
	}
	return s.guessWithHeader()
}

func (s *sheet) guessWithoutHeader() (Layout, error) {
	rows := filledRows(s.body)
	if len(s.opts.ID) > 0 && s.width == 2 {
		return Long, nil
	}
	full := s.width >= 2 && len(rows) >= 3 && !slices.ContainsFunc(rows, func(r sampled) bool { return r.filled != s.width })
	// Baskets are padded at their end, so gaps before a full last column show columns.
	gapped := !full && s.width > 3 && len(rows) >= 20 && s.column(s.width-1).filled == len(rows)
	if !full && !gapped {
		return Basket, nil
	}
	flags, typed, shared := 0, 0, false
	for c := range s.width {
		p := s.column(c)
		if p.flags == p.filled {
			flags++
		}
		if p.typed() && (c > 0 || !p.unique()) {
			typed++
		}
	}
	first := s.column(0)
	for value := range s.column(1).values {
		shared = shared || first.values[value] > 0
	}
	basket := reading{"--layout basket", "each row is a transaction, and each cell an item"}
	long := reading{"--layout long --id 1 --item 2", "each row is a transaction's id and one item"}
	table := reading{"--layout table", "the first row names attributes"}
	switch ids := !first.unique() && (first.typed() || isCoded(first)); {
	case gapped && (typed == 0 || typed == s.width):
		return Basket, nil
	case flags == s.width:
		return OneHot, nil
	case s.width == 2 && ids && !s.column(1).typed() && !isCoded(s.column(1)):
		return Long, nil
	case s.width == 2 && (ids && (!shared || s.inRuns(0)) || !shared && !first.unique() && len(rows) >= 10):
		return "", ambiguous("there are two columns and no header", long, basket)
	case typed > 0 && typed < s.width && s.column(0).filled > 3, s.width == 3 && ids && s.inRuns(0) && len(rows) >= 20:
		table.flags, table.meaning = "--layout table --header no", "each column is an attribute"
		return "", ambiguous("the columns hold different kinds of value, and no row names them", long, table, basket)
	case s.opts.Header == "" && !s.recurs(len(s.sample)-len(s.body)) && repeatsWithinColumns(rows[1:], s.width):
		return "", ambiguous("the first row may be a header or a transaction", table, reading{"--layout basket --header no", basket.meaning})
	case len(rows) >= 20 && s.width > 2 && repeatsWithinRows(rows):
		table.flags, table.meaning = "--layout table --header no", "each column is an attribute"
		return "", ambiguous("most rows hold one value in several columns, and no row names them", table, basket)
	}
	return Basket, nil
}

// isCoded reports whether the values are one prefix and a number: T100, T101.
func isCoded(p *profile) bool {
	prefixes := map[string]bool{}
	for value := range p.values {
		prefix, _, ok := numbered(value)
		if prefixes[prefix] = true; !ok {
			return false
		}
	}
	return len(prefixes) == 1
}

// inRuns reports whether equal values of a column come together, and some do.
func (s *sheet) inRuns(column int) bool {
	runs, last := 0, ""
	for _, r := range filledRows(s.body) {
		if r.at(column) != last {
			runs, last = runs+1, r.at(column)
		}
	}
	return runs > 2 && runs == len(s.column(column).values) && !s.column(column).unique()
}

func repeatsWithinColumns(rows []sampled, width int) bool {
	repeating := 0
	for c := range width {
		if !profileOf(rows, c).unique() {
			repeating++
		}
	}
	return 2*repeating > width
}

func repeatsWithinRows(rows []sampled) bool {
	repeating := 0
	for _, r := range rows {
		cells := slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return isPlaceholder(cell) })
		for len(cells) > 0 && cells[len(cells)-1] == "0" {
			cells = cells[:len(cells)-1]
		}
		if len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells) {
			repeating++
		}
	}
	return 10*repeating > 9*len(rows)
}

func (s *sheet) guessWithHeader() (Layout, error) {
	unused, err := s.unused()
	if err != nil {
		return "", err
	}
	var data []int
	for c := range s.width {
		if !unused[c] && !s.isLabel(c) && (s.header[c] != "" || s.column(c).filled > 0) {
			data = append(data, c)
		}
	}
	flags, numeric, absent, negative := 0, 0, 0, false
	for _, c := range data {
		p := s.column(c)
		if p.flags == p.filled {
			flags++
		} else if p.numbers == p.filled {
			numeric++
		}
		absent += len(s.body) - p.filled + p.absents
		negative = negative || p.negative
	}
	ids, items := s.withRole(basketID, ownerID), s.withRole(itemName)
	repeats := len(s.opts.ID) > 0 || slices.ContainsFunc(ids, func(c int) bool { return !s.column(c).unique() })
	matrix, cells := flags+numeric == len(data), len(data)*len(s.body)
	switch {
	case flags == len(data) && flags > 0 && (len(items) == 0 || flags > 2):
		return OneHot, nil
	case s.overBaskets && (!matrix || absent == 0 || s.isPadded()):
		return Basket, nil
	case len(items) > 0 && (repeats || len(ids) > 0 && (s.width <= 3 || s.opts.Split != "" || s.listSeparator(items[0]) != "")):
		return Long, nil
	case s.opts.Split != "" && len(data) == 1:
		return Basket, nil
	case s.width == 2 && len(data) == 2 && (repeats || !matrix && (s.inRuns(0) || s.column(0).typed() && !s.column(0).unique())):
		return Long, nil
	case len(data) == 1 && s.listSeparator(data[0]) != "":
		return "", s.askSplit(data[0])
	case len(s.opts.ID) > 0 && len(data) == 1, repeats && len(s.opts.ID) == 0 && len(s.opts.Columns) == 0:
		return Long, nil
	case matrix && !negative && 4*absent >= cells && s.opts.Bins == 0:
		return OneHot, nil
	case matrix && s.opts.Bins == 0 && (20*absent >= cells || len(s.body) < 10):
		return "", ambiguous("every column holds numbers",
			reading{"--layout onehot", "each column is an item, present where its number is above 0"},
			reading{"--layout table", "each column is a measurement, to be cut into ranges"})
	}
	// A matrix of 0 and 1 with a few stray cells or columns must not become a
	// table unasked, where every 0 would be an item.
	binary, drops := 0, ""
	for _, c := range data {
		p := s.column(c)
		if bits := p.values["0"] + p.values["1"] + p.values["True"] + p.values["False"] + p.values["TRUE"] + p.values["FALSE"]; 10*bits >= 9*p.filled && bits > 0 {
			binary++
		} else if p.numbers < p.filled {
			drops += " --drop " + words.Shell(s.name(c))
		}
	}
	if binary >= 2 && 3*binary >= 2*len(data) && s.opts.Bins == 0 {
		if binary == len(data) {
			return OneHot, nil
		}
		return "", ambiguous("most columns hold only 0 and 1, but not all",
			reading{"--layout onehot" + drops, "each column is an item, and 0 is its absence"},
			reading{"--layout table", "each cell is the item column=value, 0 too"})
	}
	for _, c := range data {
		// An id under a name that we do not know still shows by its short runs.
		if p := s.column(c); c < 2 && len(s.opts.Columns) == 0 && s.inRuns(c) && 20*len(p.values) > p.filled && (len(data) <= 4 || len(items) > 0) || len(items) > 0 && len(data) <= 3 {
			return "", s.askLong("no column is plainly the transaction", []int{c}, items)
		}
	}
	return Table, nil
}

// isPadded reports whether every row has its empty cells at the end.
func (s *sheet) isPadded() bool {
	return !slices.ContainsFunc(s.body, func(r sampled) bool { return slices.Contains(r.cells[:r.filled], "") || slices.Contains(r.cells, "0") })
}

// isLabel reports whether column c labels the rows, rather than describing them.
func (s *sheet) isLabel(c int) bool {
	if c >= len(s.header) {
		return false
	}
	name := strings.ToLower(s.header[c])
	if c == 0 && (name == "" || name == "unnamed: 0") || name == "__index_level_0__" {
		return true
	}
	p := s.column(c)
	if !p.unique() || p.filled < len(filledRows(s.body)) || p.flags == p.filled {
		return false
	}
	if roleOf(name).isID() || name == "index" || name == "row" {
		return true
	}
	if c > 0 || p.filled < 2 || roleOf(name) == itemName && s.width <= 3 {
		return false
	}
	var cells []string
	for _, r := range filledRows(s.body) {
		cells = append(cells, r.at(0))
	}
	return p.numbers == 0 && s.width > 2 || p.filled >= 5 && isSequence(cells)
}

func (s *sheet) withRole(roles ...role) []int {
	unused, _ := s.unused()
	var columns []int
	for c, name := range s.header {
		if slices.Contains(roles, roleOf(name)) && (unused == nil || !unused[c]) && (s.column(c).flags < s.column(c).filled || s.width <= 3) {
			columns = append(columns, c)
		}
	}
	return columns
}

// listSeparator returns the character that seems to make a list of the cells of
// a column, if any.
func (s *sheet) listSeparator(c int) string {
	p := s.column(c)
	for _, separator := range []string{",", ";", "|"} {
		lists, parts := 0, map[string]int{}
		for value, n := range p.values {
			if strings.Contains(value, separator) {
				lists += n
			}
			for part := range strings.SplitSeq(value, separator) {
				parts[strings.Trim(part, ` '"[]{}`)]++
			}
		}
		shared := 0
		for _, n := range parts {
			shared += min(n-1, 1)
		}
		if p.numbers == 0 && 3*lists > p.filled && 2*shared >= len(parts) {
			return separator
		}
	}
	return ""
}

func (s *sheet) askSplit(c int) error {
	item := "--item " + words.Shell(s.name(c))
	return ambiguous(fmt.Sprintf("the cells of column %s look like lists", words.Quote(s.name(c))),
		reading{item + " --split " + words.Shell(s.listSeparator(c)), "each cell lists several items"},
		reading{item, "each cell is one item"})
}

// askLong offers each pairing of an id with an item column.
func (s *sheet) askLong(why string, ids, items []int) error {
	var keys [][]int
	for _, c := range ids {
		keys = append(keys, []int{c})
		if day := s.splittingDate(c); day >= 0 {
			keys = append(keys, []int{c, day})
		}
	}
	var readings []reading
	candidates := items
	for c := range s.width {
		if len(items) == 0 && (!s.column(c).typed() || s.width <= 3) {
			candidates = append(candidates, c)
		}
	}
	for _, key := range keys {
		for _, item := range candidates {
			if slices.Contains(key, item) || len(readings) == 8 {
				continue
			}
			flags := ""
			for _, c := range key {
				flags += "--id " + words.Shell(s.name(c)) + " "
			}
			readings = append(readings, reading{flags + "--item " + words.Shell(s.name(item)), "the " + s.nameAll([]int{item}) + " values of each " + s.nameAll(key)})
		}
	}
	if len(readings) == 0 {
		readings = append(readings, reading{"--id COLUMN --item COLUMN", "each row is a transaction's id and one item"})
	}
	if len(items) == 0 || len(readings) < 2 {
		readings = append(readings, reading{"--layout table", "each row is a transaction, and each cell the item column=value"})
	}
	return ambiguous(why, readings...)
}

// splittingDate returns a column of dates that may divide the rows of one id,
// or -1. A sample cannot show that it never does, unless it is the whole file.
func (s *sheet) splittingDate(id int) int {
	if id >= len(s.header) || roleOf(s.header[id]) == basketID {
		return -1
	}
	for c, name := range s.header {
		if p := s.column(c); c == id || roleOf(name) != timeStamp && (p.moments == 0 || !p.typed()) {
			continue
		}
		dates := map[string]string{}
		for _, r := range s.body {
			if date, seen := dates[r.at(id)]; seen && date != r.at(c) || !s.ended {
				return c
			}
			dates[r.at(id)] = r.at(c)
		}
	}
	return -1
}

// longColumns returns the id and item columns: those given, or the plain choice.
func (s *sheet) longColumns() (ids, items []int, err error) {
	if ids, err = s.idColumns(); err != nil {
		return nil, nil, err
	}
	if items, err = s.find("--item", s.opts.Item...); err != nil {
		return nil, nil, err
	}
	idGiven, itemGiven := len(ids) > 0, len(items) > 0
	named := func(role role) []int {
		var columns []int
		for c, name := range s.header {
			if roleOf(name) == role && !slices.Contains(ids, c) && !slices.Contains(items, c) && !slices.Contains(s.at.groups, c) {
				columns = append(columns, c)
			}
		}
		return columns
	}
	if !idGiven {
		if ids = named(basketID); len(ids) == 0 {
			ids = named(ownerID)
		}
		if repeating := slices.DeleteFunc(slices.Clone(ids), func(c int) bool { return s.column(c).unique() }); len(repeating) > 0 {
			ids = repeating
		}
	}
	if !itemGiven {
		items = named(itemName)
	}
	if s.width == 2 && len(ids) == 0 {
		if ids = []int{0}; len(items) > 0 {
			ids[0] = 1 - items[0]
		}
	}
	if s.width == 2 && len(items) == 0 {
		items = []int{1 - ids[0]}
	}
	switch {
	case len(ids) == 0:
		return nil, nil, s.askLong("no column is plainly the transaction", []int{0}, items)
	case !idGiven && (len(ids) > 1 || s.splittingDate(ids[0]) >= 0):
		return nil, nil, s.askLong("the transactions can be told apart in more than one way", ids, items)
	case !itemGiven && len(items) != 1 && idGiven && len(ids) > 1:
		return nil, nil, fmt.Errorf("no column is plainly the item; give --item with one of %s", words.List(s.header, 20))
	case !itemGiven && len(items) != 1:
		return nil, nil, s.askLong("no single column is plainly the item", ids, items)
	case !itemGiven && s.splitter(items[0]) == nil && s.column(ids[0]).unique() && s.listSeparator(items[0]) != "":
		return nil, nil, s.askSplit(items[0])
	}
	return ids, items, nil
}
