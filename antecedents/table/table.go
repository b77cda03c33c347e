// Package table turns rules into a table that people can use: it filters, tests
// and ranks them as a Query asks, and says what the result stands for. Package
// export writes such a table.
package table

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// A Table is a Query put to some data. Its rows are found when Rows, Visit or
// Spans is called. It is for one goroutine at a time.
type Table struct {
	query  Query // as it was given, but that findings keep their Alpha in alpha
	source Source
	opts   antecedents.Options // with the defaults filled in

	columns  []Column // all that it has
	always   []string // those that are shown whatever the query
	shown    []Column
	sort     *Column // nil for any order
	bounds   []bound
	lhs, rhs []bool // by item; nil for no filter
	top      int
	remedy   string // for the rows beyond top

	held func([]datasets.Item) float64 // counts in Query.HeldOut

	found        map[antecedents.Rule]*findings.Finding // for a table of findings
	findingRules []antecedents.Rule                     // its keys, in order
	alpha        float64                                // their level

	implications *[]antecedents.Rule // shared with the tables at other confidences
	workers      []*worker
	rows         []Row // nil until they are collected
	counts       Counts
	exact        int                    // of the rows that passed, those with no exception
	best         antecedents.Confidence // if none was found, that of the nearest miss
}

// A Source is what the rows of a table are drawn from.
type Source struct {
	Dictionary   datasets.Dictionary
	Transactions int
	MinCount     int
	Lattice      *lattice.Lattice  // nil if the rows were counted without one
	Data         *datasets.Dataset // nil for a table from New
	Findings     *findings.Result  // nil for a table of rules
}

// A Row is a rule of the table.
type Row struct {
	antecedents.Rule
	key float64 // by which it is ranked, highest first
}

// Counts tell how many rows were left at each step.
type Counts struct {
	Found  int // by the search
	Passed int // after the filters and the test
	Given  int // after Top
}

// New returns the table of a lattice's rules.
func New(ctx context.Context, l *lattice.Lattice, q Query) (*Table, error) {
	return newTable(ctx, Source{Dictionary: l.Dictionary(), Transactions: l.Transactions(), MinCount: l.MinCount(), Lattice: l}, q)
}

// Mine returns the table of a dataset's rules at that least count. It builds a
// lattice only if the query needs one. If the data has values, so have the rows.
func Mine(ctx context.Context, d *datasets.Dataset, minCount int, q Query) (*Table, error) {
	t, err := newTable(ctx, Source{Dictionary: d.Dictionary(), Transactions: d.Total(), MinCount: minCount, Data: d}, q)
	if err != nil {
		return nil, err
	}
	// Counting holds every frequent set, which only a bound, or rows that are all held too, keep in proportion.
	if holdsAll := t.sort != nil && q.Top == 0; q.options().NeedsLattice() || q.wantsLattice() || q.Longest() == 0 && !holdsAll {
		if t.source.Lattice, err = lattice.Build(ctx, d, minCount, lattice.Options{Threads: q.Threads}); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func newTable(ctx context.Context, source Source, q Query) (*Table, error) {
	t := &Table{query: q, source: source, opts: q.options(), top: q.Top, remedy: "--top 0 gives all", columns: measureColumns}
	if err := q.Check(); err != nil {
		return nil, err
	}
	if err := t.addCounted(ctx); err != nil {
		return nil, err
	}
	return t, t.settle([]string{"support", "confidence", "lift"}, "lift")
}

// settle looks up what the query names, given the usual columns and order.
func (t *Table) settle(usual []string, order string) error {
	if err := cmp.Or(t.findItems(), t.chooseColumns(usual, order)); err != nil {
		return queryError{err}
	}
	return nil
}

// findItems looks up the items that the query names.
func (t *Table) findItems() (err error) {
	if t.opts.Targets, err = t.named("--target", t.query.Targets); err != nil {
		return err
	}
	side := func(flag string, patterns []string) []bool {
		if len(patterns) == 0 {
			return nil
		}
		marked, unknown := glob.Select(t.source.Dictionary, patterns)
		if _, unknown = glob.Select(t.query.Known, unknown); len(unknown) > 0 {
			err = t.unknown(flag, unknown[0])
		}
		return marked
	}
	t.lhs, t.rhs = side("--lhs", t.query.LHS), side("--rhs", t.query.RHS)
	return err
}

// named returns those of the items that the data has.
func (t *Table) named(flag string, names []string) ([]datasets.Item, error) {
	items, unknown := glob.Exact(t.source.Dictionary, names)
	if _, unknown = glob.Exact(t.query.Known, unknown); len(unknown) > 0 {
		return nil, t.unknown(flag, unknown[0])
	}
	return items, nil
}

func (t *Table) unknown(flag, name string) error {
	known := slices.Compact(slices.Sorted(slices.Values(slices.Concat(t.source.Dictionary, t.query.Known))))
	return fmt.Errorf("%s: %w", flag, words.Unknown("item", name, known))
}

// At returns the table of the same query at another confidence. The two then
// find the implications, which are the same at every confidence, only once.
func (t *Table) At(confidence antecedents.Confidence) (*Table, error) {
	q := t.query
	q.Confidence = confidence
	if err := q.Check(); err != nil {
		return nil, err
	}
	if t.implications == nil {
		t.implications = new([]antecedents.Rule)
	}
	other := *t
	other.query, other.opts.Confidence = q, q.options().Confidence
	other.workers, other.rows, other.counts, other.exact = nil, nil, Counts{}, 0
	return &other, nil
}

// Cut keeps the table to that many rows, for a writer that holds no more. If that
// leaves any out, the summary gives the remedy. Call it before the rows are found.
func (t *Table) Cut(rows int, remedy string) {
	if t.top == 0 || t.top > rows {
		t.top, t.remedy = rows, remedy
	}
}

// Query returns the query, with its defaults filled in.
func (t *Table) Query() Query {
	q := t.query
	if q.Confidence, q.Sort = t.opts.Confidence, Unsorted; t.sort != nil {
		q.Sort = t.sort.Name
	}
	if t.found != nil {
		q.Confidence, q.Alpha = antecedents.Confidence{}, t.alpha
	} else if len(q.Targets) == 0 {
		q.Basis = t.opts.Basis
	}
	return q
}

// Source returns what the rows are drawn from.
func (t *Table) Source() Source { return t.source }

// Filtered reports whether the query may leave out some rules of its basis.
func (t *Table) Filtered() bool { return t.query.sifts() || t.query.limitsLength() }

// Counts returns the numbers of rows, once they have been found.
func (t *Table) Counts() Counts { return t.counts }
