package datasets

import "slices"

// A block is consecutive transactions. A dataset keeps the very blocks that it
// was read into, so that it never holds its items twice.
type block struct {
	items  []Item
	ends   []uint32
	values []float64 // nil, or beside items
	first  int       // the number of its first transaction
	names  *[]Item   // what the numbers in items stand for, if they are a parser's own
}

// end closes a transaction.
func (b *block) end() { b.ends = append(b.ends, uint32(len(b.items))) }

func (b *block) bytes() int64 { return 4 * int64(len(b.items)+len(b.ends)) }

// span returns where the block's i-th transaction lies.
func (b *block) span(i int) (from, to uint32) {
	if i > 0 {
		from = b.ends[i-1]
	}
	return from, b.ends[i]
}

// renumber replaces each item by its number, and takes out those that have none.
func (b *block) renumber(number []Item) {
	from, n := uint32(0), uint32(0)
	for i, end := range b.ends {
		for ; from < end; from++ {
			if b.items[n] = number[b.items[from]]; b.items[n] == noItem {
				continue
			}
			if b.values != nil {
				b.values[n] = b.values[from]
			}
			n++
		}
		b.ends[i] = n
	}
	b.items = b.items[:n]
}

// A sighting counts an item's transactions, and has 1 + the number of the last.
type sighting struct{ count, in int }

// settle is renumber that also counts the items, and merges those that repeat.
func (b *block) settle(number []Item, seen []sighting) {
	if b.names = nil; b.values != nil {
		b.addUp(number)
	}
	items, start, n := b.items, uint32(0), uint32(0)
	for row, end := range b.ends {
		stamp := b.first + row + 1
		for _, item := range items[start:end] {
			if item = number[item]; item != noItem && seen[item].in != stamp {
				seen[item] = sighting{seen[item].count + 1, stamp}
				items[n] = item
				n++
			}
		}
		start, b.ends[row] = end, n
	}
	b.items = items[:n]
}

// addUp leaves one value, their sum, for the lines of an item in a transaction.
func (b *block) addUp(number []Item) {
	n, places := 0, map[Item]int{}
	for row := range b.ends {
		start := n
		for at, end := b.span(row); at < end; at++ {
			item := number[b.items[at]]
			if place, ok := places[item]; ok && place >= start {
				b.values[place] += b.values[at]
			} else if item != noItem {
				b.values[n], places[item] = b.values[at], n
				n++
			}
		}
	}
}

// stride is how many transactions share an entry of Dataset.near.
const stride = 256

// setBlocks makes the blocks the dataset's transactions.
func (d *Dataset) setBlocks(blocks ...block) {
	d.blocks, d.near, d.size, d.occurrences = blocks, nil, 0, 0
	for i := range blocks {
		b := &blocks[i]
		b.first, d.size, d.occurrences = d.size, d.size+len(b.ends), d.occurrences+len(b.items)
		for len(d.near)*stride < d.size {
			d.near = append(d.near, uint32(i))
		}
	}
}

// locate returns where transaction i lies.
func (d *Dataset) locate(i int) (b *block, from, to uint32) {
	for at := d.near[uint(i)/stride]; ; at++ {
		if b = &d.blocks[at]; i-b.first < len(b.ends) {
			from, to = b.span(i - b.first)
			return b, from, to
		}
	}
}

func (d *Dataset) hasValues() bool { return len(d.blocks) > 0 && d.blocks[0].values != nil }

// rowBlocks collects transactions in blocks, so that growing never copies them.
type rowBlocks struct {
	done   []block
	open   block
	closed int   // transactions that are not in open
	bytes  int64 // that are held
}

const blockItems = 1 << 16

func (r *rowBlocks) add(item Item) { r.open.items = append(r.open.items, item) }

func (r *rowBlocks) append(b block) { r.done, r.closed = append(r.done, b), r.closed+len(b.ends) }

// empty reports whether the current transaction has no item yet.
func (r *rowBlocks) empty() bool {
	b := &r.open
	return len(b.items) == 0 || len(b.ends) > 0 && int(b.ends[len(b.ends)-1]) == len(b.items)
}

// count returns the number of transactions that have ended.
func (l *loader) count() int { return l.rows.closed + len(l.rows.open.ends) }

// end closes the current transaction.
func (l *loader) end() error {
	b := &l.rows.open
	if b.end(); len(b.items)+len(b.ends) < blockItems {
		return nil
	}
	return l.flush()
}

// flush closes the open block, and hands all blocks over if they are wanted.
func (l *loader) flush() error {
	b := &l.rows.open
	if len(b.ends) == 0 {
		return nil
	}
	done := block{items: slices.Clone(b.items), ends: slices.Clone(b.ends)}
	if l.opts.Value != "" {
		done.values = append([]float64{}, b.values...)
	}
	l.rows.append(done)
	l.rows.bytes += b.bytes()
	if b.items, b.ends, b.values = b.items[:0], b.ends[:0], b.values[:0]; l.wanted() {
		return l.handOver()
	}
	return nil
}
