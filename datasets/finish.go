package datasets

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
)

// A block is consecutive transactions as they were read: items may repeat.
type block struct {
	items []Item
	ends  []uint32
	names *[]Item // what the numbers in items stand for, if they are not items yet
}

// rowBlocks collects transactions in blocks, so that growing never copies them.
type rowBlocks struct {
	done []*block
	open block
}

const blockItems = 1 << 18

func (r *rowBlocks) add(item Item) { r.open.items = append(r.open.items, item) }

// empty reports whether the current transaction has no item yet.
func (r *rowBlocks) empty() bool {
	b := &r.open
	return len(b.items) == 0 || len(b.ends) > 0 && int(b.ends[len(b.ends)-1]) == len(b.items)
}

// end closes the current transaction.
func (r *rowBlocks) end() {
	b := &r.open
	if b.ends = append(b.ends, uint32(len(b.items))); len(b.items)+len(b.ends) >= blockItems {
		r.flush()
	}
}

func (r *rowBlocks) flush() {
	if b := &r.open; len(b.ends) > 0 {
		r.done = append(r.done, &block{items: slices.Clone(b.items), ends: slices.Clone(b.ends)})
		b.items, b.ends = b.items[:0], b.ends[:0]
	}
}

// finish makes the dataset of all that was read.
func (l *loader) finish(name string) (*Dataset, error) {
	if err := l.long.emit(l); err != nil {
		return nil, err
	}
	l.rows.flush()
	l.table.resolve(l)
	l.reportRows()
	l.checkConditions()
	if len(l.rows.done) == 0 {
		why := "check that this is the right file"
		if len(l.counts) > 0 {
			why = strings.Join(append(l.source.Notes, l.source.Warnings...), "; ")
		}
		return nil, fmt.Errorf("%s: no transactions; %s", name, why)
	}
	dict, number, err := l.dictionary()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d, err := l.pack(dict, number)
	if err != nil {
		return nil, err
	}
	d.dropUnused()
	l.reportNames(d)
	d.source = l.source
	return d, nil
}

func (l *loader) reportRows() {
	for _, t := range l.counts {
		if text := fmt.Sprintf(t.what, words.Count(t.rows, "row")); t.warning {
			l.warn(text)
		} else {
			l.note(text)
		}
	}
	if l.names.sawMissing {
		l.note("left out " + words.List(l.opts.Missing, 5) + " as missing")
	}
}

// dictionary returns the final names, and the final number of each item read.
func (l *loader) dictionary() (Dictionary, []Item, error) {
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
	dict := Dictionary(slices.Compact(slices.Sorted(slices.Values(names))))
	if len(l.opts.Include)+len(l.opts.Exclude) > 0 {
		included, unknown := glob.Select(dict, l.opts.Include)
		if len(unknown) > 0 {
			return nil, nil, fmt.Errorf("--include: %w", words.Unknown("item", unknown[0], dict))
		}
		excluded, unknown := glob.Select(dict, l.opts.Exclude)
		for _, pattern := range unknown {
			l.warn("--exclude: " + words.Unknown("item", pattern, dict).Error())
		}
		var kept Dictionary
		for i, name := range dict {
			if (included[i] || len(l.opts.Include) == 0) && !excluded[i] {
				kept = append(kept, name)
			}
		}
		l.note("left out " + words.Count(len(dict)-len(kept), "item") + " as asked")
		dict = kept
	}
	number := make([]Item, len(names))
	for i, name := range names {
		if item, ok := dict.Item(name); ok {
			number[i] = item
		} else {
			number[i] = noItem
		}
	}
	return dict, number, nil
}

// pack renumbers the blocks, drops repeats, and lays the blocks end to end.
func (l *loader) pack(dict Dictionary, number []Item) (*Dataset, error) {
	blocks := l.rows.done
	l.rows.done = nil
	type entry struct{ count, seenIn int }
	entries := make([][]entry, par.Threads(l.opts.Threads))
	renumbered := map[*[]Item][]Item{nil: number}
	firstRow, firstItem := make([]int, len(blocks)+1), make([]int, len(blocks)+1)
	for i, b := range blocks {
		firstRow[i+1] = firstRow[i] + len(b.ends)
		if _, ok := renumbered[b.names]; !ok {
			for j, item := range *b.names {
				if item != noItem {
					(*b.names)[j] = number[item]
				}
			}
			renumbered[b.names] = *b.names
		}
	}
	err := par.Blocks(l.ctx, l.opts.Threads, len(blocks), 1, func(w, i, _ int) error {
		if entries[w] == nil {
			entries[w] = make([]entry, len(dict))
		}
		b, seen := blocks[i], entries[w]
		number, items, start, n := renumbered[b.names], b.items, uint32(0), uint32(0)
		for row, end := range b.ends {
			stamp := firstRow[i] + row + 1
			for _, item := range items[start:end] {
				if item = number[item]; item != noItem && seen[item].seenIn != stamp {
					seen[item] = entry{seen[item].count + 1, stamp}
					items[n] = item
					n++
				}
			}
			start, b.ends[row] = end, n
		}
		b.items = items[:n]
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i, b := range blocks {
		firstItem[i+1] = firstItem[i] + len(b.items)
	}
	d := &Dataset{dict: dict, counts: make([]int, len(dict))}
	for _, seen := range entries {
		for item, e := range seen {
			d.counts[item] += e.count
		}
	}
	if d.starts, err = mem.Make[int](l.ctx, firstRow[len(blocks)]+1); err != nil {
		return nil, err
	}
	if d.items, err = mem.Make[Item](l.ctx, firstItem[len(blocks)]); err != nil {
		return nil, err
	}
	return d, par.Blocks(l.ctx, l.opts.Threads, len(blocks), 1, func(_, i, _ int) error {
		copy(d.items[firstItem[i]:], blocks[i].items)
		for row, end := range blocks[i].ends {
			d.starts[firstRow[i]+row+1] = firstItem[i] + int(end)
		}
		return nil
	})
}

// reportNames warns of the names that are probably not what was meant.
func (l *loader) reportNames(d *Dataset) {
	switch n := &l.names; {
	case n.legacy != "" && n.wide != "":
		l.warn(fmt.Sprintf("the text mixes UTF-8 (%s) with what was read as Windows-1252 (%s); give --encoding if either looks wrong", words.Quote(n.wide), words.Quote(n.legacy)))
	case n.doubtful != "":
		l.warn(fmt.Sprintf("the text is not UTF-8, and read as Windows-1252 it gives %s; name its encoding with --encoding", words.Quote(n.doubtful)))
	case n.legacy != "":
		l.note(fmt.Sprintf("not UTF-8, so read as Windows-1252 (%s)", words.Quote(n.legacy)))
	}
	var twins, alike, garbled, broken []string
	folded := map[string]string{}
	for item, name := range d.dict {
		if isPlaceholder(name) {
			l.warn(fmt.Sprintf("the item %q, in %s, looks like a placeholder; --missing %s leaves it out", name, words.Count(d.counts[item], "transaction"), words.Shell(name)))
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
		l.warn("names differ only in letter case: " + words.List(twins, 4) + "; --fold-case merges them")
	}
	if len(alike) > 0 {
		l.warn("names look alike, and are kept apart: " + words.List(alike, 4) + "; if they are one item, correct the file")
	}
	if len(garbled) > 0 {
		l.warn("names hold characters that could not be decoded: " + words.List(garbled, 2) + "; check --encoding")
	}
	if len(broken) > 0 {
		l.warn("names hold line breaks: " + words.List(broken, 2) + "; check the file for a stray quote")
	}
	if d.Len() > 2 && len(d.dict) > 1 && d.Occurrences() == d.Len() && len(d.Transaction(0)) == 1 {
		l.warn("every transaction has one item; if that is wrong, see taut info and give --layout, --delimiter or --split")
	}
}

// grouping keeps the group of each transaction.
type grouping struct {
	values map[string]uint32
	of     []uint32
}

func (g *grouping) number(value string) uint32 {
	n, ok := g.values[value]
	if !ok {
		if g.values == nil {
			g.values = map[string]uint32{}
		}
		n = uint32(len(g.values))
		g.values[value] = n
	}
	return n
}

func (l *loader) split(d *Dataset) []Group {
	members := make([][]int, len(l.groups.values))
	for i, g := range l.groups.of {
		members[g] = append(members[g], i)
	}
	var groups []Group
	for _, value := range slices.Sorted(maps.Keys(l.groups.values)) {
		part := &Dataset{dict: d.dict, counts: make([]int, len(d.dict)), starts: []int{0}, source: d.source}
		for _, i := range members[l.groups.values[value]] {
			part.items = append(part.items, d.Transaction(i)...)
			part.starts = append(part.starts, len(part.items))
		}
		for _, item := range part.items {
			part.counts[item]++
		}
		if part.dropUnused(); part.Len() > 0 {
			groups = append(groups, Group{value, part})
		}
	}
	return groups
}
