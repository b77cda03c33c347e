// Package antecedents turns a lattice into association rules: the smallest
// bases that imply all the others (Balcázar, LMCS 6(2), 2010), the classical
// ones, their measures, and answers to questions about them. Short rules need
// no lattice, and are counted straight from the data.
package antecedents

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// A Basis is a choice of rules among those that meet the thresholds.
type Basis string

// The bases.
const (
	// Complete is BStar and GD together. Every valid rule follows from it, and
	// none of its rules from the others.
	Complete Basis = "complete"
	// BStar has u → v∖u for each tight pair of closed sets u ≠ v, where u is a
	// basic antecedent of v. Its rules have confidence below 1.
	BStar Basis = "bstar"
	// GD is the Guigues-Duquenne basis of the rules with confidence 1.
	GD Basis = "gd"
	// Representative has the rules that no other valid rule covers, by saying
	// more from less (Kryszkiewicz).
	Representative Basis = "representative"
	// MinMax has each valid rule from a minimal generator to a closed set.
	MinMax Basis = "minmax"
	// All has every valid rule with two sides that are not empty.
	All Basis = "all"
)

// ParseBasis returns the basis of that name.
func ParseBasis(s string) (Basis, error) {
	switch b := Basis(s); b {
	case Complete, BStar, GD, Representative, MinMax, All:
		return b, nil
	}
	return "", words.Unknown("basis", s, []string{"complete", "bstar", "gd", "representative", "minmax", "all"})
}

// Options choose the rules. The least support is that of the lattice. The zero
// value asks for the Complete basis at confidence 4/5.
type Options struct {
	Basis      Basis
	Confidence Confidence

	// Targets, if any, replace the basis with every rule X → target, X not empty,
	// whose confidence is above that of each X′ → target with X′ ⊊ X.
	Targets []datasets.Item
	// MaxAntecedent and MaxConsequent, unless 0, leave out the rules with more
	// items on that side.
	MaxAntecedent, MaxConsequent int
	// MaxLength, unless 0, leaves out the rules with more items on both sides
	// together. With no Basis it asks for All, since a basis implies short rules
	// by long ones.
	MaxLength int

	// Algorithm and LogScale choose how tight pairs are found, not which.
	Algorithm tight.Algorithm
	LogScale  bool
	// Threads is the number of goroutines; 0 means one per core.
	Threads int
}

func (o Options) basis() Basis {
	if o.MaxLength > 0 {
		return cmp.Or(o.Basis, All)
	}
	return cmp.Or(o.Basis, Complete)
}

// checked returns the options with their defaults filled in.
func (o Options) checked() (_ Options, err error) {
	if o.Basis, err = ParseBasis(string(o.basis())); err != nil {
		return o, err
	}
	o.Confidence, err = o.Confidence.orDefault()
	return o, err
}

// Longest returns the most items that the limits let a rule have, or 0 if they
// do not bound that.
func (o Options) Longest() int {
	if len(o.Targets) > 0 {
		o.MaxConsequent = 1
	}
	longest := max(o.MaxLength, 0)
	if o.MaxAntecedent > 0 && o.MaxConsequent > 0 {
		if both := min(o.MaxAntecedent, math.MaxInt/2) + min(o.MaxConsequent, math.MaxInt/2); longest == 0 || both < longest {
			return both
		}
	}
	return longest
}

// Rules yields the rules, in no fixed order; Compare gives one. An error ends
// the sequence.
func Rules(ctx context.Context, l *lattice.Lattice, opts Options) iter.Seq2[Rule, error] {
	return par.Stream(ctx, opts.Threads, func(ctx context.Context, send func(int, Rule) error) error {
		return Visit(ctx, l, opts, send)
	})
}

// Visit is Rules for consumers that work in parallel too: it calls visit from
// every goroutine at once, each with its own worker number below the number of
// threads. The first error ends the search and is returned.
func Visit(ctx context.Context, l *lattice.Lattice, opts Options, visit func(worker int, r Rule) error) (err error) {
	if opts, err = opts.checked(); err != nil {
		return err
	}
	s := &search{ctx, l, opts, visit, par.PerWorker[maker](opts.Threads)}
	if s.limitsLength() {
		s.visit = func(w int, r Rule) error {
			if s.tooLong(r) {
				return nil
			}
			return visit(w, r)
		}
	}
	switch basis := opts.Basis; {
	case len(opts.Targets) > 0:
		return s.targets()
	case basis == BStar:
		return s.bstar()
	case basis == GD:
		return s.gd()
	case basis == All:
		return s.all()
	case basis == Representative || basis == MinMax:
		return s.fromGenerators(basis == Representative)
	}
	if err := s.bstar(); err != nil {
		return err
	}
	return s.gd()
}

// A search is one call of Visit.
type search struct {
	ctx context.Context
	l   *lattice.Lattice
	Options
	visit  func(int, Rule) error
	makers []*maker
}

func (s *search) limitsLength() bool {
	return s.MaxAntecedent > 0 || s.MaxConsequent > 0 || s.MaxLength > 0
}

func (s *search) tooLong(r Rule) bool {
	var buffer [64]datasets.Item
	return !s.fits(len(r.Antecedent()), len(r.AppendConsequent(buffer[:0])))
}

func (o *Options) fits(antecedent, consequent int) bool {
	return (o.MaxAntecedent <= 0 || antecedent <= o.MaxAntecedent) && (o.MaxConsequent <= 0 || consequent <= o.MaxConsequent) &&
		(o.MaxLength <= 0 || antecedent+consequent <= o.MaxLength)
}

func (s *search) latticeOptions() lattice.Options { return lattice.Options{Threads: s.Threads} }
