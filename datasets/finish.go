package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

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
