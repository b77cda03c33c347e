package antecedents

import (
	"math"
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
)

// A Measure is a number that says how interesting a rule is. Where its formula
// divides by zero it is infinite, or NaN if the dividend is zero too.
type Measure struct {
	Name    string
	Meaning string // one sentence for an analyst

	simple func(n, a, c float64) float64 // needs no look-up
	table  func(t table) float64
	rivals func(*Scorer) float64
	closed bool // its rivals are closed sets
}

// NeedsLattice reports whether the measure is NaN for a rule that has no lattice.
func (m Measure) NeedsLattice() bool { return m.closed }

// A table is a rule's counts: of all transactions, and of those with the
// antecedent, the consequent and both.
type table struct {
	n, a, b, c float64
	excess     float64 // c·n − a·b, worked out in integers
}

func newTable(n, a, b, c int) table {
	return table{float64(n), float64(a), float64(b), float64(c), float64(int64(c)*int64(n) - int64(a)*int64(b))}
}

func (t table) agree() float64    { return t.c * (t.n - t.a - t.b + t.c) }
func (t table) disagree() float64 { return (t.a - t.c) * (t.b - t.c) }
func (t table) margins() float64  { return t.a * (t.n - t.a) * t.b * (t.n - t.b) }

// Most formulas end in their only division, so that equal fractions give equal floats.
var measures = []Measure{
	{Name: "support", Meaning: "The share of all transactions that have both sides.",
		simple: func(n, _, c float64) float64 { return c / n }},
	{Name: "confidence", Meaning: "The share of the transactions with the antecedent that have the consequent too.",
		simple: func(_, a, c float64) float64 { return c / a }},
	{Name: "coverage", Meaning: "The share of all transactions that have the antecedent.",
		simple: func(n, a, _ float64) float64 { return a / n }},
	{Name: "lift", Meaning: "How many times more often the sides meet than they would by chance; 1 is chance.",
		table: func(t table) float64 { return t.c * t.n / (t.a * t.b) }},
	{Name: "leverage", Meaning: "The support, less what chance would give; 0 is chance.",
		table: func(t table) float64 { return t.excess / (t.n * t.n) }},
	{Name: "conviction", Meaning: "How many times more exceptions chance would give; 1 is chance.",
		table: func(t table) float64 { return t.a * (t.n - t.b) / (t.n * (t.a - t.c)) }},
	{Name: "added_value", Meaning: "The confidence, less the consequent's share of all transactions; 0 is chance.",
		table: func(t table) float64 { return t.excess / (t.a * t.n) }},
	{Name: "certainty", Meaning: "How much of the way from the consequent's usual share to 100% the rule goes.",
		table: func(t table) float64 { return t.excess / (t.a * (t.n - t.b)) }},
	{Name: "cosine", Meaning: "The geometric mean of the confidence in both directions.",
		table: func(t table) float64 { return math.Sqrt(t.c * t.c / (t.a * t.b)) }},
	{Name: "jaccard", Meaning: "The share of the transactions with either side that have both.",
		table: func(t table) float64 { return t.c / (t.a + t.b - t.c) }},
	{Name: "kulczynski", Meaning: "The mean of the confidence in both directions.",
		table: func(t table) float64 { return t.c * (t.a + t.b) / (2 * t.a * t.b) }},
	{Name: "imbalance", Meaning: "How unequal the two sides' counts are; 0 is equal.",
		table: func(t table) float64 { return math.Abs(t.a-t.b) / (t.a + t.b - t.c) }},
	{Name: "odds_ratio", Meaning: "The odds of the consequent with the antecedent, over its odds without; 1 is chance.",
		table: func(t table) float64 { return t.agree() / t.disagree() }},
	{Name: "relative_risk", Meaning: "The consequent's share with the antecedent, over its share without; 1 is chance.",
		table: func(t table) float64 { return t.c * (t.n - t.a) / (t.a * (t.b - t.c)) }},
	{Name: "phi", Meaning: "The correlation of the two sides, from −1 to 1.",
		table: func(t table) float64 { return t.excess / math.Sqrt(t.margins()) }},
	{Name: "kappa", Meaning: "How far the two sides agree beyond chance, from −1 to 1.",
		table: func(t table) float64 { return 2 * t.excess / (t.a*(t.n-t.b) + t.b*(t.n-t.a)) }},
	{Name: "yule_q", Meaning: "The odds ratio on a scale from −1 to 1.",
		table: func(t table) float64 { return t.excess / (t.agree() + t.disagree()) }},
	{Name: "chi_squared", Meaning: "Pearson's statistic for independence; above 3.84 is significant at 5%.",
		table: func(t table) float64 { return t.n * t.excess * t.excess / t.margins() }},
	{Name: "fisher_p", Meaning: "The probability that chance makes the sides meet this often or more.",
		table: fisher},
	{Name: "zhang", Meaning: "Association against dissociation, from −1 to 1; 0 is chance.",
		table: func(t table) float64 { return t.excess / max(t.c*(t.n-t.a), t.a*(t.b-t.c)) }},
	{Name: "width", Meaning: "By what factor the confidence beats every rule that would make this one redundant.",
		rivals: (*Scorer).width, closed: true},
	{Name: "boost", Meaning: "By what factor the confidence beats every rule with less on the left or more on the right.",
		rivals: (*Scorer).boost, closed: true},
	{Name: "improvement", Meaning: "How much confidence is lost at least, if items are taken from the antecedent.",
		rivals: (*Scorer).improvement},
}

// Measures returns all the measures.
func Measures() []Measure { return slices.Clone(measures) }

// ParseMeasure returns the measure of that name.
func ParseMeasure(name string) (Measure, error) {
	var names []string
	for _, m := range measures {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Measure{}, words.Unknown("measure", name, names)
}

// Of returns the measure of one rule. For many, a Scorer is faster.
func (m Measure) Of(r Rule) float64 {
	s := Scorer{cache: make([]cached, 1)}
	return s.Score(r, &m)
}

// A Scorer measures rules, remembering the counts of consequents.
// The zero value is ready to use, by one goroutine at a time.
type Scorer struct {
	rule    Rule
	y       []datasets.Item // of rule; empty until needed
	count   int             // of y; 0 until needed
	cache   []cached
	rivals  rivalry
	subsets subsetSearch
	scratch []datasets.Item
}

// cached is the count of a consequent whose items fit in the key.
type cached struct {
	key   uint64
	count int
}

// Score returns a measure of r.
func (s *Scorer) Score(r Rule, m *Measure) float64 {
	switch {
	case m.simple != nil:
		return m.simple(float64(r.transactions()), float64(r.AntecedentCount()), float64(r.Count()))
	case m.table != nil:
		return m.table(newTable(r.transactions(), r.AntecedentCount(), s.ConsequentCount(r), r.Count()))
	case m.closed && r.l == nil:
		return math.NaN()
	}
	s.use(r)
	return m.rivals(s)
}

func (s *Scorer) use(r Rule) {
	if r != s.rule {
		if r.l != s.rule.l {
			clear(s.cache)
		}
		s.rule, s.y, s.count = r, s.y[:0], 0
	}
}

func (s *Scorer) consequent() []datasets.Item {
	if len(s.y) == 0 {
		s.y = s.rule.AppendConsequent(s.y)
	}
	return s.y
}

// ConsequentCount returns r.ConsequentCount().
func (s *Scorer) ConsequentCount(r Rule) int {
	if r.l == nil {
		return r.ConsequentCount()
	}
	if s.use(r); s.count != 0 {
		return s.count
	}
	y, width := s.consequent(), bits.Len(uint(len(r.l.Dictionary())))
	if len(y) == 1 {
		s.count = r.l.ItemCount(y[0])
		return s.count
	}
	slot := &cached{}
	key := uint64(0)
	if len(y)*width <= 64 {
		for _, item := range y {
			key = key<<width | uint64(item+1)
		}
		if s.cache == nil {
			s.cache = make([]cached, 1<<bits.Len(uint(min(r.l.Len(), 1<<15))))
		}
		slot = &s.cache[int(key*0x9e3779b97f4a7c15>>40)&(len(s.cache)-1)]
	}
	if slot.key != key || key == 0 {
		v, _ := r.l.Closure(y)
		*slot = cached{key, r.l.Count(v)}
	}
	s.count = slot.count
	return s.count
}

// fisher is the one-sided exact test: the upper tail of the hypergeometric
// distribution. It sums away from the mode, where the terms shrink.
func fisher(t table) float64 {
	logChoose := func(n, k float64) float64 {
		x, _ := math.Lgamma(n + 1)
		y, _ := math.Lgamma(k + 1)
		z, _ := math.Lgamma(n - k + 1)
		return x - y - z
	}
	probability := func(k float64) float64 {
		return math.Exp(logChoose(t.b, k) + logChoose(t.n-t.b, t.a-k) - logChoose(t.n, t.a))
	}
	rest, sum := t.n-t.a-t.b, 0.0
	if t.excess > 0 {
		for k, p := t.c, probability(t.c); p > sum*1e-17; k++ {
			sum += p
			p *= (t.a - k) * (t.b - k) / ((k + 1) * (rest + k + 1))
		}
		return min(sum, 1)
	}
	if t.c <= max(0, -rest) {
		return 1
	}
	for k, p := t.c-1, probability(t.c-1); p > sum*1e-17; k-- {
		sum += p
		p *= k * (rest + k) / ((t.a - k + 1) * (t.b - k + 1))
	}
	return max(1-sum, 0)
}
