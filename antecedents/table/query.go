package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
)

// A Query describes a table before there is any data. The zero value asks for
// the whole Complete basis at confidence 4/5, ranked by lift. Each field does
// what the taut flag of the same name does, and errors speak of those flags.
type Query struct {
	// These choose the rules, as in antecedents.Options, but Targets go by name.
	Basis                                   antecedents.Basis
	Confidence                              antecedents.Confidence
	Targets                                 []string
	MaxAntecedent, MaxConsequent, MaxLength int

	// LHS and RHS keep the rows with an item on that side that matches one of
	// these names or globs.
	LHS, RHS []string
	// Min and Max keep the rows within these inclusive bounds. An undefined value fails both.
	Min, Max []Bound
	// Alpha, unless 0, keeps the rules that pass Fisher's exact test at that level.
	Alpha      float64
	Correction Correction

	// Sort names the column to rank by, or is Unsorted. The highest come first,
	// but the lowest of a p-value.
	Sort string
	// Top, unless 0, keeps only that many rows.
	Top int
	// Short shows each antecedent as the fewest items that pick out the same transactions.
	Short bool
	// Measures names the measures to show. With none, they are support,
	// confidence, lift, and those that the query filters by.
	Measures []string

	// HeldOut, unless nil, holds other transactions than those mined, such as the
	// part that Dataset.Holdout sets aside, or next month's. Each row is counted
	// again there, in the columns holdout_count and holdout_confidence.
	HeldOut *datasets.Dataset
	// Lattice makes Mine build one even if the rows need none. The HTML report draws it.
	Lattice bool

	// Only Findings looks at these, which are as in findings.Options, but About goes by
	// name. There, Alpha is the level of the whole search, and 0 means 0.05.
	About, Within     []string
	OncePer           string
	Seed              uint64
	IgnoreSize, Pairs bool

	// Known lists more items that the query may name. A name that is neither here
	// nor in the data is an error; one that is only here matches nothing. It suits
	// a query that is put to many groups, some of which lack an item.
	Known datasets.Dictionary

	Algorithm tight.Algorithm
	LogScale  bool
	Threads   int // 0 means one per core
}

// Unsorted, as Query.Sort, lets rows be written as they are found.
const Unsorted = "none"

// A Bound is a limit on a measure, or on another column.
type Bound struct {
	Column string
	Value  float64
}

// A Correction allows for many rules being tested at once.
type Correction string

// The corrections. The empty one means Holm.
const (
	Holm              Correction = "holm"
	Bonferroni        Correction = "bonferroni"
	BenjaminiHochberg Correction = "bh"
	Uncorrected       Correction = "none"
)

// ErrQuery is matched by errors that lie in the Query, such as an unknown name.
var ErrQuery = errors.New("bad query")

type queryError struct{ error }

func (queryError) Is(target error) bool { return target == ErrQuery }

// Check returns the first fault of the query that needs no data to be seen.
func (q Query) Check() error {
	if err := q.check(columnNames()); err != nil {
		return queryError{err}
	}
	return nil
}

func (q *Query) check(columns []string) error {
	switch {
	case q.Basis != "" && len(q.Targets) > 0:
		return errors.New("--target is a search of its own, and takes no --basis; drop one, or filter the basis with --rhs")
	case q.Confidence.Num > q.Confidence.Den || q.Confidence.Num == 0 && q.Confidence.Den != 0:
		return fmt.Errorf("the confidence is %d/%d; give one above 0 and at most 1", q.Confidence.Num, q.Confidence.Den)
	case q.Alpha < 0 || q.Alpha > 1 || math.IsNaN(q.Alpha):
		return fmt.Errorf("--alpha is %v; give a level above 0 and at most 1, such as 0.01", q.Alpha)
	case q.Correction != "" && correctionNames[q.Correction] == "":
		return words.Unknown("correction", string(q.Correction), []string{"holm", "bonferroni", "bh", "none"})
	case q.Correction != "" && q.Alpha == 0:
		return errors.New("--correction needs a level; add --alpha 0.01")
	case min(q.Top, q.MaxAntecedent, q.MaxConsequent, q.MaxLength) < 0:
		return errors.New("--top and the limits on length cannot be negative; give 0 for no limit")
	case q.MaxLength == 1 && cmp.Or(q.Basis, antecedents.All) == antecedents.All:
		return errors.New("--max-length counts the items on both sides, so a rule has at least 2; give 2 for pairs")
	}
	if _, err := antecedents.ParseBasis(string(cmp.Or(q.Basis, antecedents.Complete))); err != nil {
		return err
	}
	for _, b := range slices.Concat(q.Min, q.Max) {
		counted := slices.Contains(columns, "count")
		if b.Column == "count" && !counted || b.Value > 1 && (b.Column == "support" || b.Column == "confidence") {
			flag := "-s"
			if counted {
				flag = "--min count=N"
			}
			return fmt.Errorf("the bound is %s=%v; --min and --max take support and confidence as shares, such as 0.1 or 10%%, and %s takes a least count", b.Column, b.Value, flag)
		}
	}
	for _, name := range q.named() {
		if !slices.Contains(columns, name) {
			return words.Unknown("measure", name, columns)
		}
	}
	return nil
}

// sortColumn returns the name of the column that Sort stands for, if any.
func (q *Query) sortColumn() string {
	switch q.Sort {
	case Unsorted:
		return ""
	case "count":
		return "support"
	}
	return q.Sort
}

// decisive returns the names of the columns that rows are ranked or filtered by.
func (q *Query) decisive() (names []string) {
	if name := q.sortColumn(); name != "" {
		names = append(names, name)
	}
	for _, b := range slices.Concat(q.Min, q.Max) {
		names = append(names, b.Column)
	}
	return names
}

// named returns the names of all the columns that the query speaks of.
func (q *Query) named() []string { return slices.Concat(q.Measures, q.decisive()) }

// sifts reports whether the table may drop rows that the search gives.
func (q *Query) sifts() bool { return len(q.Min)+len(q.Max)+len(q.LHS)+len(q.RHS) > 0 || q.Alpha > 0 }

func (q *Query) limitsLength() bool { return max(q.MaxAntecedent, q.MaxConsequent, q.MaxLength) > 0 }

// options returns the search with its defaults filled in. Its Targets are only
// as many as there are names, until the table has looked them up.
func (q *Query) options() antecedents.Options {
	basis := antecedents.Complete
	if q.MaxLength > 0 {
		basis = antecedents.All
	}
	return antecedents.Options{
		Basis: cmp.Or(q.Basis, basis), Confidence: cmp.Or(q.Confidence, antecedents.Confidence{Num: 4, Den: 5}), Targets: make([]datasets.Item, len(q.Targets)),
		MaxAntecedent: q.MaxAntecedent, MaxConsequent: q.MaxConsequent, MaxLength: q.MaxLength, Algorithm: q.Algorithm, LogScale: q.LogScale, Threads: q.Threads,
	}
}

// Longest returns the most items that the search must look at together, or 0 if
// it needs the whole lattice: for a basis, or for the measures width and boost.
func (q Query) Longest() int {
	if opts := q.options(); !opts.NeedsLattice() && !q.wantsLattice() {
		return opts.Longest()
	}
	return 0
}

func (q *Query) wantsLattice() bool {
	return q.Lattice || slices.ContainsFunc(q.named(), func(name string) bool {
		m, err := antecedents.ParseMeasure(name)
		return err == nil && m.NeedsLattice()
	})
}
