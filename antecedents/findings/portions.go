package findings

import (
	"math"
	"slices"
	"sort"

	"github.com/taut/taut/internal/chance"
)

// A Portion is a finding's counts in the transactions that have one value in a column.
// Those of all the values add up to the finding's own.
type Portion struct {
	Value                                string
	Transactions, AntecedentCount, Count int
	Expected                             float64
	// A 95% range for the confidence there, with no allowance for the choice of the finding.
	ConfidenceLow, ConfidenceHigh float64
}

// Portions divides a finding by the values of a column, in byte order. It returns nil
// unless the column is one of Options.Within. It is for one goroutine at a time.
func (r *Result) Portions(f Finding, column string) []Portion {
	p := r.plan
	if p == nil || !slices.Contains(p.Within, column) {
		return nil
	}
	if r.tester == nil {
		r.tester = chance.NewTester(p.strata, p.index)
	}
	s := p.strata
	c, _ := s.Data.Column(column)
	portions := make([]Portion, len(c.Values))
	of := func(stratum uint32) *Portion {
		return &portions[c.Of[s.Rows[sort.Search(len(s.Rows), func(i int) bool { return s.Of[s.Rows[i]] >= stratum })]]]
	}
	_, test := p.judge(r.tester, f.Antecedent, f.Consequent)
	for _, cell := range s.All {
		of(cell.Stratum).Transactions += int(cell.Count)
	}
	for _, cell := range test.WithX {
		of(cell.Stratum).AntecedentCount += int(cell.Count)
	}
	for _, cell := range r.tester.Profile(f.Antecedent, f.Consequent) {
		of(cell.Stratum).Count += int(cell.Count)
	}
	s.Tables(&test, func(stratum uint32, t chance.Table) { of(stratum).Expected += r.tester.Mean(t) })
	z := chance.Quantile(-math.Log(0.025))
	for i := range portions {
		own := &portions[i]
		own.Value = c.Values[i]
		own.ConfidenceLow, own.ConfidenceHigh = chance.Interval(own.Count, own.AntecedentCount, z)
	}
	return slices.DeleteFunc(portions, func(own Portion) bool { return own.Transactions == 0 })
}
