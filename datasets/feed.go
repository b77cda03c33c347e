package datasets

import "github.com/taut/taut/internal/feed"

// wanted reports whether the transactions are to be handed over, and not kept.
func (l *loader) wanted() bool {
	l.feeding = l.feeding || l.taker != nil && l.taker.Wants(l.rows.bytes+l.long.bytes())
	return l.feeding
}

// handOver gives the taker all the transactions that are held.
func (l *loader) handOver() error {
	blocks := l.rows.done
	if l.rows.done, l.rows.bytes = nil, 0; l.long.ids.len() > 0 {
		return l.long.handOver(l.taker, blocks)
	}
	x := &l.extras
	for _, b := range blocks {
		if b.names != nil {
			b.renumber(*b.names)
		}
		var weights []uint32
		if len(x.weights) > 0 {
			x.padWeights(x.handed + len(b.ends))
			weights, x.weights = x.weights[:len(b.ends)], x.weights[len(b.ends):]
		}
		x.handed += len(b.ends)
		if err := l.taker.Rows(b.items, b.ends, weights); err != nil {
			return err
		}
	}
	return nil
}

// handOver gives the taker the lines so far, and forgets them and their ids.
func (t *longRows) handOver(taker feed.Taker, blocks []block) error {
	n := uint32(0)
	for _, b := range blocks {
		for i := range b.ends {
			from, to := b.span(i)
			if err := taker.Line(t.ids.at(n), b.items[from:to]); err != nil {
				return err
			}
			n++
		}
	}
	item := make([]Item, 1)
	for _, strays := range t.strays {
		for _, p := range strays {
			item[0] = p.item
			if err := taker.Line(t.ids.at(p.transaction), item); err != nil {
				return err
			}
		}
	}
	*t = longRows{key: t.key}
	return nil
}

// endFeed tells the taker what the items are. d has a dictionary, and no transactions.
func (l *loader) endFeed(d *Dataset, number []Item) error {
	all := d.dict
	if err := d.filter(&l.opts); err != nil {
		return err
	}
	for i, item := range number {
		if item == noItem {
			continue
		}
		if number[i] = feed.None; len(d.dict) == len(all) {
			number[i] = item
		} else if kept, ok := d.dict.Item(all[item]); ok {
			number[i] = kept
		}
	}
	l.reportNames(d)
	names := d.dict
	*d = Dataset{source: d.source}
	return l.taker.End(names, number)
}
