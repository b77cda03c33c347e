package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
)

// finish makes the dataset of all that was read.
func (l *loader) finish(name string) (*Dataset, error) {
	d, err := l.build()
	if err != nil && !errors.Is(err, job.ErrLimit) && l.ctx.Err() == nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return d, err
}

func (l *loader) build() (*Dataset, error) {
	if err := cmp.Or(l.closeLong(), l.flush(), l.where.Err(), l.extras.err(), l.table.resolve(l)); err != nil {
		return nil, err
	}
	l.reportRows()
	if l.count() == 0 {
		return nil, l.nothingRead()
	}
	d := &Dataset{source: l.source}
	number := l.number(d)
	if l.feeding {
		return d, l.endFeed(d, number)
	}
	if err := l.extras.finish(l, d); err != nil {
		return nil, err
	}
	l.long = longRows{}
	if err := l.pack(d, number); err != nil {
		return nil, err
	}
	d.dropUnused()
	d, err := l.extras.weigh(d)
	if err != nil {
		return nil, err
	}
	l.reportShape(d)
	if d, err = derive(l.ctx, d, &l.opts, l.categories); err == nil {
		l.reportNames(d)
	}
	return d, err
}

func (l *loader) nothingRead() error {
	why := "check that this is the right file"
	if len(l.counts) > 0 {
		why = strings.Join(slices.Concat(l.source.Notes, l.source.Warnings, l.where.Samples()), "; ")
	}
	return errors.New("no transactions; " + why)
}

func (l *loader) reportRows() {
	for _, t := range l.counts {
		if text := fmt.Sprintf(t.what, words.Count(t.rows, "row")); t.warning {
			l.warn(text)
		} else {
			l.note(text)
		}
	}
	for _, w := range l.where.Warnings() {
		l.warn(w)
	}
	if l.names.sawMissing {
		l.note("left out " + words.List(l.opts.Missing, 5) + " as missing")
	}
}

// number gives d its dictionary and origins, and returns the final number of each item read.
func (l *loader) number(d *Dataset) []Item {
	names := l.names.list
	if l.opts.FoldCase {
		// The spelling kept is the last in byte order, whatever the order of the rows.
		kept := map[string]string{}
		for _, name := range names {
			kept[words.Fold(name)] = max(kept[words.Fold(name)], name)
		}
		for i, name := range names {
			names[i] = kept[words.Fold(name)]
		}
	}
	d.dict = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool { return name == "" })
	d.counts = make([]int, len(d.dict))
	number := make([]Item, len(names))
	for i, name := range names {
		if number[i], _ = d.dict.Item(name); name == "" { // Its name came late, and is missing.
			number[i] = noItem
		}
	}
	for pair := range l.ties {
		d.tie(number[pair[0]], number[pair[1]])
	}
	for item := range d.origins {
		slices.Sort(d.origins[item].tied)
	}
	if l.table.byName != nil {
		return l.table.number(d, number)
	}
	return number
}

// pack renumbers the blocks where they lie, drops repeats, and counts the items.
func (l *loader) pack(d *Dataset, number []Item) error {
	blocks := l.rows.done
	l.rows.done = nil
	renumbered, rows := map[*[]Item][]Item{nil: number}, 0
	for i := range blocks {
		b := &blocks[i]
		b.first, rows = rows, rows+len(b.ends)
		if _, ok := renumbered[b.names]; !ok {
			for j, item := range *b.names {
				if item != noItem {
					(*b.names)[j] = number[item]
				}
			}
			renumbered[b.names] = *b.names
		}
	}
	seen := make([][]sighting, par.Threads(l.opts.Threads))
	err := par.Blocks(l.ctx, l.opts.Threads, len(blocks), 1, func(w, i, _ int) error {
		if seen[w] == nil {
			seen[w] = make([]sighting, len(d.dict))
		}
		blocks[i].settle(renumbered[blocks[i].names], seen[w])
		return nil
	})
	for _, sightings := range seen {
		for item, s := range sightings {
			d.counts[item] += s.count
		}
	}
	d.setBlocks(blocks...)
	return err
}

// reportShape warns of a result that a person would not believe.
func (l *loader) reportShape(d *Dataset) {
	const remedy = "; if that is wrong, see taut info and give --layout, --delimiter or --split"
	once := 0
	for _, n := range d.counts {
		if n == 1 {
			once++
		}
	}
	switch guessed := l.opts.Layout == "" && !l.opts.Verbatim; {
	case d.Len() > 2 && len(d.dict) > 1 && d.Occurrences() == d.Len() && len(d.Transaction(0)) == 1:
		d.warn("every transaction has one item" + remedy)
	case guessed && d.Total() == 1 && len(d.dict) > 20:
		d.warn("the whole file is one transaction" + remedy)
	case guessed && d.Len() >= 10 && 2*once > d.Occurrences():
		d.warn("most of what the transactions hold occurs only once, as ids, times and free text do" + remedy)
	case guessed && (l.source.Layout == TD || l.source.Layout == Basket):
		d.reportStrangers(once)
		d.reportAmounts()
	}
}

// reportStrangers warns of a first or last row that shares no item with the others,
// where hardly any other item occurs only once, as that many do.
func (d *Dataset) reportStrangers(once int) {
	const leastRows, rowsPerRarity = 20, 50
	if d.Len() < leastRows {
		return
	}
	var found []string
	for i, row := range []int{0, d.Len() - 1} {
		items := d.Transaction(row)
		names := slices.Sorted(slices.Values(d.dict.Names(items)))
		if !slices.ContainsFunc(items, func(item Item) bool { return d.counts[item] > 1 }) && strings.Contains(strings.Join(names, " "), " ") {
			once -= len(items)
			found = append(found, fmt.Sprintf("the %s row (%s) has nothing that the others have; remove it if it is a %s", []string{"first", "last"}[i], words.List(names, 3), []string{"title", "footer"}[i]))
		}
	}
	if rowsPerRarity*once <= d.Len() {
		d.source.Warnings = append(d.source.Warnings, found...)
	}
}

// reportAmounts warns if all names end with a colon and a number, as in tea:2, and some differ in nothing else.
func (d *Dataset) reportAmounts() {
	twins, last := "", ""
	for i, name := range d.dict {
		stem, amount, _ := strings.Cut(name, ":")
		if !values.IsNumber(amount) {
			return
		}
		if stem == last && twins == "" && i > 0 {
			twins = words.List(d.dict[i-1:i+1], 2)
		}
		last = stem
	}
	if twins != "" {
		d.warn("every name ends with a colon and a number, so " + twins + " are two items; if the numbers are quantities, take them out of the file")
	}
}

// reportNames warns of the names that are probably not what was meant.
func (l *loader) reportNames(d *Dataset) {
	switch n := &l.names; {
	case n.legacy != "" && n.wide != "":
		d.warn(fmt.Sprintf("the text mixes UTF-8 (%s) with what was read as Windows-1252 (%s); give --encoding if either looks wrong", words.Quote(n.wide), words.Quote(n.legacy)))
	case n.doubtful != "":
		d.warn(fmt.Sprintf("the text is not UTF-8, and read as Windows-1252 it gives %s; name its encoding with --encoding", words.Quote(n.doubtful)))
	case n.legacy != "":
		d.note(fmt.Sprintf("not UTF-8, so read as Windows-1252 (%s)", words.Quote(n.legacy)))
	}
	if l.opts.Verbatim {
		return
	}
	var twins, alike, garbled, broken []string
	folded := map[string]string{}
	for item, name := range d.dict {
		if detect.IsPlaceholder(name) {
			where := ""
			if d.counts[item] > 0 { // Transactions that were handed over are not counted here.
				where = ", in " + words.Count(d.counts[item], "transaction") + ","
			}
			d.warn(fmt.Sprintf("the item %q%s looks like a placeholder; --missing %s leaves it out", name, where, words.Shell(name)))
		}
		if strings.ContainsRune(name, '\ufffd') {
			garbled = append(garbled, name)
		}
		if strings.Contains(name, "\n") {
			broken = append(broken, name)
		}
		if key := outline(name); key != name {
			other, seen := folded[key]
			if _, plain := d.dict.Item(key); plain {
				other, seen = key, true
			}
			if folded[key] = name; seen && words.Fold(other) == words.Fold(name) {
				twins = append(twins, other, name)
			} else if seen {
				alike = append(alike, other, name)
			}
		}
	}
	if len(twins) > 0 {
		d.warn("names differ only in letter case: " + words.List(twins, 4) + "; --fold-case merges them")
	}
	if len(alike) > 0 {
		d.warn("names look alike, and are kept apart: " + words.List(alike, 4) + "; if they are one item, correct the file")
	}
	if len(garbled) > 0 {
		d.warn("names hold characters that could not be decoded: " + words.List(garbled, 2) + "; check --encoding")
	}
	if len(broken) > 0 {
		d.warn("names hold line breaks: " + words.List(broken, 2) + "; check the file for a stray quote")
	}
}
