// Package count counts itemsets straight from a dataset, with no lattice. Walk
// meets the frequent ones up to a length, a Table stores them, and an Index
// counts any one that is asked for.
package count

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// Options choose the sets of a walk.
type Options struct {
	MinCount  int
	MaxLength int // 0 is no limit
	Threads   int
	// Keep, unless nil, chooses the items that take part.
	Keep func(datasets.Item) bool
	// Skip, unless nil, is asked about frequent sets with their counts. If it
	// returns true, the walk may leave out their proper supersets.
	Skip func(worker int, items []datasets.Item, count int) bool
	// Generators lets the walk leave out the sets that have the count of a
	// proper subset. It notices most of them; a Table leaves out all.
	Generators bool
	// Target, unless nil, is in no set, and MinCount applies to each set with it.
	Target *datasets.Item
}

// A Tally is two counts in one word, so that one addition serves both.
type Tally uint64

func newTally(count, withTarget int) Tally { return Tally(withTarget)<<32 | Tally(count) }

// Count returns the summed weight of the transactions that have the set.
func (t Tally) Count() int { return int(uint32(t)) }

// WithTarget is Count for those that have the target too, if there is one.
func (t Tally) WithTarget() int { return int(t >> 32) }

// A Family is frequent sets that differ in one item: Prefix with each of Items.
// Prefix is rising; Items are in no fixed order.
type Family struct {
	Prefix  []datasets.Item
	Count   int // of Prefix
	Items   []datasets.Item
	Tallies []Tally // beside Items
}

// Set returns the i-th set of the family, rising, in the space of dst.
func (f *Family) Set(dst []datasets.Item, i int) []datasets.Item {
	return with(slices.Grow(dst[:0], len(f.Prefix)+1), f.Prefix, f.Items[i])
}

// with writes the rising set plus x to dst, and needs no branch to do so.
func with(dst, set []datasets.Item, x datasets.Item) []datasets.Item {
	dst = dst[:len(set)+1]
	for i, y := range set {
		dst[i], x = min(x, y), max(x, y)
	}
	dst[len(set)] = x
	return dst
}

// Walk calls visit with families that hold each frequent set once, but for the
// empty one. It calls from every goroutine at once, each with its own worker
// number. A family is valid during the call only. The first error ends the walk.
func Walk(ctx context.Context, d *datasets.Dataset, opts Options, visit func(worker int, f *Family) error) error {
	root, err := NewRoot(ctx, d, opts)
	if err != nil {
		return err
	}
	return root.Walk(ctx, opts.MaxLength, visit)
}

// A Root is a dataset made ready for any number of walks.
type Root struct {
	Options
	level
	tally      Tally           // of the empty set
	least      Tally           // the lowest that is frequent
	universal  []datasets.Item // those in every transaction
	dictionary datasets.Dictionary
}

// A level is the items that can extend one prefix, commonest first, and the
// transactions of that prefix in one of two forms. Items go by their place in
// it, and the sets below an item add only those before it.
type level struct {
	items   []datasets.Item
	tallies []Tally
	lists   lists
	columns columns // used if it has words
}

// NewRoot prepares walks that go no deeper than opts.MaxLength.
func NewRoot(ctx context.Context, d *datasets.Dataset, opts Options) (*Root, error) {
	if opts.MinCount < 1 {
		return nil, fmt.Errorf("the least count is %d, and must be 1 or more", opts.MinCount)
	}
	if uint64(d.Occurrences())+(header+1)*uint64(d.Len()) >= math.MaxUint32 {
		return nil, fmt.Errorf("size %w: item occurrences plus three times the transactions must stay under 2^32; split the data", job.ErrLimit)
	}
	r := &Root{Options: opts, least: newTally(0, min(opts.MinCount, d.Total()+1)), dictionary: d.Dictionary()}
	r.chooseItems(d)
	if opts.MaxLength == 1 || len(r.items) < 2 {
		return r, job.Err(ctx)
	}
	return r, r.recode(ctx, d)
}

// weigh returns what transaction i adds to a tally.
func (r *Root) weigh(d *datasets.Dataset, i int) Tally {
	if r.Target != nil && !slices.Contains(d.Transaction(i), *r.Target) {
		return newTally(d.Weight(i), 0)
	}
	return newTally(d.Weight(i), d.Weight(i))
}

func (r *Root) chooseItems(d *datasets.Dataset) {
	tallies := make([]Tally, len(r.dictionary))
	if r.Target == nil {
		r.tally = newTally(d.Total(), d.Total())
		for item := range tallies {
			tallies[item] = newTally(d.Count(datasets.Item(item)), d.Count(datasets.Item(item)))
		}
	} else {
		for i := range d.Len() {
			weight := r.weigh(d, i)
			for _, item := range d.Transaction(i) {
				tallies[item] += weight
			}
		}
		r.tally, tallies[*r.Target] = newTally(d.Total(), d.Count(*r.Target)), 0
	}
	var keys []uint64
	for item := range datasets.Item(len(tallies)) {
		switch t := tallies[item]; {
		case t < r.least || r.Keep != nil && !r.Keep(item):
		case t != r.tally:
			keys = append(keys, uint64(d.Total()-t.Count())<<32|uint64(item))
		case !r.Generators:
			r.universal = append(r.universal, item)
		}
	}
	slices.Sort(keys)
	for _, key := range keys {
		r.items, r.tallies = append(r.items, datasets.Item(key)), append(r.tallies, tallies[datasets.Item(key)])
	}
}

// room returns how many items may follow a prefix of that length.
func room(maxLength, prefix int) int {
	if maxLength <= 0 {
		return math.MaxInt32
	}
	return maxLength - prefix
}

// Walk is the function Walk, to that length.
func (r *Root) Walk(ctx context.Context, maxLength int, visit func(worker int, f *Family) error) error {
	stage := job.Begin(ctx, "counting", "itemsets", 0)
	walkers := par.PerWorker[walker](r.Threads)
	for id, w := range walkers {
		*w = walker{Root: r, ctx: ctx, id: id, maxLength: maxLength, visit: visit, stage: stage, free: slices.Clone(r.universal)}
	}
	if err := walkers[0].report(r.tally, slices.Clone(r.items), slices.Clone(r.tallies)); err != nil || maxLength == 1 {
		return err
	}
	return par.Blocks(ctx, r.Threads, len(r.items), 1, func(w, e, _ int) error {
		if r.columns.words > 0 { // There the last items have the most below them.
			e = len(r.items) - 1 - e
		}
		return walkers[w].descend(&r.level, e)
	})
}

// A walker is one worker's state.
type walker struct {
	*Root
	ctx       context.Context
	id        int
	maxLength int
	visit     func(int, *Family) error
	stage     *job.Stage

	prefix []datasets.Item
	// free are the items that every transaction of the prefix has. They change
	// no count, so the sets below take them without counting.
	free   []datasets.Item
	family Family
	found  int // since progress was last reported

	sums     []Tally  // by place; all zero between uses
	places   []uint32 // by place: one more than its place in the next level; all zero between uses
	u32      mem.Stack[uint32]
	u64      mem.Stack[uint64]
	tallied  mem.Stack[Tally]
	segments mem.Stack[segment]
}

// descend adds item e of p to the prefix, and visits the sets below that.
func (w *walker) descend(p *level, e int) error {
	m32, m64, mTallied, mSegments, free := w.u32.Mark(), w.u64.Mark(), w.tallied.Mark(), w.segments.Mark(), len(w.free)
	prefix := w.prefix
	w.prefix = with(w.u32.Take(len(prefix)+1), prefix, p.items[e])
	err := w.extend(p, e)
	w.prefix, w.free = prefix, w.free[:free]
	w.u32.Release(m32)
	w.u64.Release(m64)
	w.tallied.Release(mTallied)
	w.segments.Release(mSegments)
	return err
}

func (w *walker) extend(p *level, e int) error {
	if w.sums == nil {
		w.sums, w.places = make([]Tally, len(w.items)), make([]uint32, len(w.items))
	}
	own, left := p.tallies[e], room(w.maxLength, len(w.prefix))
	if w.Skip != nil && w.Skip(w.id, w.prefix, own.Count()) {
		return nil
	}
	places, tallies := w.u32.Take(e + len(w.free))[:0], w.tallied.Take(e + len(w.free))[:0]
	cells := 0
	if p.columns.words > 0 {
		places, tallies = w.countColumns(&p.columns, e, places, tallies)
	} else if e > 0 {
		places, tallies, cells = w.countLists(&p.lists, e, places, tallies)
	}
	next := level{items: w.u32.Take(len(places) + len(w.free))[:0], tallies: tallies[:0]}
	for i, place := range places {
		switch t := tallies[i]; {
		case w.Generators && (t == own || t == p.tallies[place]):
		case t == own && left > 1:
			w.free = append(w.free, p.items[place])
		default:
			places[len(next.items)] = place
			next.items, next.tallies = append(next.items, p.items[place]), append(next.tallies, t)
		}
	}
	if err := w.report(own, next.items, next.tallies); err != nil || left == 1 {
		return err
	}
	if places = places[:len(next.items)]; len(places) > 1 {
		if p.columns.words > 0 {
			next.columns = w.narrow(&p.columns, e, places)
		} else {
			w.project(&p.lists, e, places, cells, own, &next)
		}
	}
	for i := range next.items {
		if err := w.descend(&next, i); err != nil {
			return err
		}
	}
	return nil
}

// report visits the prefix with each of the items, and with the free ones,
// which it appends to them.
func (w *walker) report(own Tally, items []datasets.Item, tallies []Tally) error {
	counted := len(items)
	for _, item := range w.free {
		items, tallies = append(items, item), append(tallies, own)
	}
	if err := w.emit(own, items, tallies); err != nil {
		return err
	}
	return w.combine(own, items[counted:], tallies[counted:])
}

// combine visits the prefix with two or more of the free items.
func (w *walker) combine(own Tally, free []datasets.Item, tallies []Tally) (err error) {
	if len(free) < 2 || room(w.maxLength, len(w.prefix)) < 2 {
		return nil
	}
	prefix, mark := w.prefix, w.u32.Mark()
	longer := w.u32.Take(len(prefix) + 1)
	for i := 1; i < len(free) && err == nil; i++ {
		w.prefix = with(longer, prefix, free[i])
		if err = w.emit(own, free[:i], tallies[:i]); err == nil {
			err = w.combine(own, free[:i], tallies[:i])
		}
	}
	w.prefix = prefix
	w.u32.Release(mark)
	return err
}

func (w *walker) emit(own Tally, items []datasets.Item, tallies []Tally) error {
	if len(items) == 0 {
		return nil
	}
	if w.found += len(items); w.found >= 1024 {
		w.stage.Add(w.found)
		w.found = 0
		if err := job.Err(w.ctx); err != nil {
			return err
		}
	}
	w.family = Family{w.prefix, own.Count(), items, tallies}
	return w.visit(w.id, &w.family)
}
