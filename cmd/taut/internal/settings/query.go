package settings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/miner"
)

// RuleFormats are those that a rule table can take.
var RuleFormats = append(slices.Clone(output.Formats), "pmml", "html")

// TableFlags filter, rank and cut the rows of any table.
var TableFlags = []Flag{
	Top,
	Many("min", "keep rows with at least this `MEASURE=VALUE`"),
	Many("max", "keep rows with at most this `MEASURE=VALUE`"),
	Many("lhs", "keep rows with an antecedent item that matches this name or `GLOB`"),
	Many("rhs", "keep rows with a consequent item that matches this name or `GLOB`"),
}

// RuleFlags are those that Parser.Query looks at, beside the confidence.
var RuleFlags = Group("Rules", slices.Concat([]Flag{
	One("basis", "`BASIS`: complete (default), bstar, gd, representative, minmax or all"),
	MaxLength,
	Many("target", "in place of a basis, every rule that leads to this `ITEM` and beats its shorter forms"),
	Measures,
	One("sort", "rank by this `MEASURE` (default: lift), or stream in any order with none"),
	Switch("short", "show each antecedent as the fewest items that pick out the same transactions"),
}, TableFlags, []Flag{
	One("max-antecedent", "keep rules with at most `N` items on the left"),
	One("max-consequent", "keep rules with at most `N` items on the right"),
	One("alpha", "keep rules that pass Fisher's exact test at this `LEVEL`, which ignores the size of transactions"),
	One("correction", "`METHOD` for the many tests: holm (default), bonferroni, bh or none"),
	Algorithm, Scale,
})...)

// Query returns the rule table that the flags describe, for writing in that format.
func (p *Parser) Query(format string) table.Query {
	q := p.rowChoice(format)
	q.Basis, q.Confidence, q.Short = antecedents.Basis(strings.ToLower(p.Text("basis"))), p.Confidence(), p.On("short")
	q.MaxAntecedent, q.MaxConsequent, q.MaxLength = p.Length("max-antecedent"), p.Length("max-consequent"), p.Length("max-length")
	q.Alpha, q.Correction = p.alpha(), table.Correction(strings.ToLower(p.Text("correction")))
	q.Algorithm, q.LogScale = p.Algorithm()
	q.Lattice = format == "html" && q.Longest() == 0
	p.Check(q.Check())
	return q
}

// rowChoice returns the part of a query that rules and findings share.
func (p *Parser) rowChoice(format string) table.Query {
	return table.Query{
		Targets: p.All("target"), LHS: p.All("lhs"), RHS: p.All("rhs"), Min: p.bounds("min"), Max: p.bounds("max"),
		Sort: columnName(p.Text("sort")), Top: p.Top(format), Measures: p.measureNames(format),
	}
}

func (p *Parser) alpha() float64 {
	return p.Share("alpha", "a level above 0 and at most 1, such as 0.01 or 1%")
}

// A Holdout is the share of the transactions to set aside, if any, and the seed that chooses them.
type Holdout struct {
	Share float64
	Seed  uint64
}

// HoldoutFlags are those that Parser.Holdout looks at.
var HoldoutFlags = Group("Checking on other transactions",
	One("holdout", "set aside this `SHARE` of the transactions, mine the rest, and count each row in both"),
	Seed)

// Seed decides which transactions --holdout and --once-per choose.
var Seed = One("seed", "the `NUMBER` that decides random choices (default: 1)")

func (p *Parser) seed() uint64 { return uint64(p.Count("seed", 1)) }

// Holdout returns what to set aside.
func (p *Parser) Holdout() Holdout {
	const want = "a share above 0 and below 1, such as 0.5 or 30%"
	h := Holdout{p.Share("holdout", want), p.seed()}
	if h.Share == 1 {
		p.bad("holdout", want)
	}
	return h
}

func columnName(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

var usualMeasures = []string{"support", "confidence", "lift"}

// measureNames returns the measures that were asked for, if any. The formats
// that programs read always have the usual ones too.
func (p *Parser) measureNames(format string) (names []string) {
	if p.Has("measures") && (strings.HasPrefix(format, "json") || format == "arrays" || format == "html" || format == "pmml") {
		names = slices.Clone(usualMeasures)
	}
	return append(names, p.listedMeasures(true)...)
}

// listedMeasures returns the names that were given. "all" stands for the measures that can be had.
func (p *Parser) listedMeasures(hasLattice bool) (names []string) {
	for _, name := range p.List("measures") {
		if name != "all" {
			names = append(names, columnName(name))
			continue
		}
		for _, m := range antecedents.Measures() {
			if hasLattice || !m.NeedsLattice() {
				names = append(names, m.Name)
			}
		}
	}
	return names
}

// Measures returns the measures to show, for a command that has no Query.
func (p *Parser) Measures(format string) (measures []antecedents.Measure) {
	names := usualMeasures
	if p.Has("measures") {
		names = p.measureNames(format)
	}
	for i, name := range names {
		m, err := antecedents.ParseMeasure(name)
		if p.Check(err); slices.Index(names, name) == i {
			measures = append(measures, m)
		}
	}
	return measures
}

func (p *Parser) bounds(flag string) (bounds []table.Bound) {
	for _, text := range p.All(flag) {
		name, number, _ := strings.Cut(text, "=")
		if value, ok := exact.Parse(number); ok {
			x, _ := value.Float64()
			bounds = append(bounds, table.Bound{Column: columnName(name), Value: x})
		} else {
			p.Check(fmt.Errorf("--%s is %q; give a measure and a number, as in --%s lift=1.5", flag, text, flag))
		}
	}
	return bounds
}

// Length returns a number of items, or 0 for no limit.
func (p *Parser) Length(name string) int { return p.Int(name, 0, 1, math.MaxInt32) }

// Top returns how many rows to give in a format: 0 for all.
func (p *Parser) Top(format string) int {
	if format == "table" {
		return p.Count("top", 40)
	}
	return p.Count("top", 0)
}

// Algorithm returns the choice of algorithm and scale.
func (p *Parser) Algorithm() (a tight.Algorithm, logScale bool) {
	if p.Has("algorithm") {
		var err error
		a, err = tight.ParseAlgorithm(p.Text("algorithm"))
		p.Check(err)
	}
	return a, p.Choice("scale", "ratio", "log") == "log"
}

// Supports returns the supports as they were written, since a share needs the data.
func (p *Parser) Supports() []string {
	for _, support := range p.All("support") {
		_, err := miner.MinCount(support, 1)
		p.Check(err)
	}
	return p.All("support")
}

// Confidences returns the least confidences, of which there is at least one.
func (p *Parser) Confidences() (all []antecedents.Confidence) {
	if !p.Has("confidence") {
		return []antecedents.Confidence{{Num: 4, Den: 5}}
	}
	for _, text := range p.All("confidence") {
		c, err := antecedents.ParseConfidence(text)
		if p.Check(err); !slices.Contains(all, c) {
			all = append(all, c)
		}
	}
	return all
}

// Confidence returns the least confidence, for a command that takes one.
func (p *Parser) Confidence() antecedents.Confidence { return p.Confidences()[0] }
