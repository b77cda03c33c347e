package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// This file looks at all that was read, of which detection saw only the start.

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
		d.reportJoined()
		if l.source.Layout == TD {
			d.reportOddSpaces()
		}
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

// reportJoined warns if most names are other names with a separator between them, as
// happens when the start of a file has only single items.
func (d *Dataset) reportJoined() {
	joined, example := 0, ""
	for _, name := range d.dict {
		if at := strings.IndexAny(name, ",;|"); at > 0 {
			if _, ok := d.dict.Item(name[:at]); ok {
				joined, example = joined+1, cmp.Or(example, name)
			}
		}
	}
	if joined > 1 && 2*joined > len(d.dict) {
		d.warn("most names look like several items, as " + words.Quote(example) + " does; if they are, give --delimiter or --split")
	}
}

// reportOddSpaces warns of a word that is other items with a no-break space, or the like, between them.
func (d *Dataset) reportOddSpaces() {
	unknown := func(name string) bool { _, ok := d.dict.Item(name); return !ok }
	for _, name := range d.dict {
		if !strings.ContainsFunc(name, unicode.IsSpace) {
			continue
		}
		if parts := strings.Fields(name); len(parts) > 1 && !slices.ContainsFunc(parts, unknown) {
			d.warn(words.Quote(name) + " is read as one item, since only a plain space or a tab separates items; if it is several, correct the file")
			return
		}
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
