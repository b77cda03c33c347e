package settings

import (
	"slices"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
)

// StrataFlags say which transactions may be compared.
var StrataFlags = []Flag{
	Many("within", "compare only transactions with the same value in this `COLUMN`, such as a store or a time unit"),
	Switch("ignore-size", "compare transactions of all sizes, as a plain test of independence does"),
	One("once-per", "test one transaction for each value of this `COLUMN`, so that one customer cannot make a finding"),
}

// SearchFlags are those that only findings have.
var SearchFlags = slices.Concat(StrataFlags, []Flag{
	Many("about", "only findings with this `ITEM`; the smaller search needs less evidence"),
	Switch("pairs", "give every pair, passing or not, with the key passes"),
})

// FindingsAlpha is the level of a search for findings.
var FindingsAlpha = One("alpha", "the greatest probability of even one false finding: a `LEVEL` (default: 0.05)")

// FindingsFlags are those that Parser.Findings looks at, beside the seed.
var FindingsFlags = slices.Concat(Group("Findings", slices.Concat(SearchFlags, []Flag{
	FindingsAlpha,
	Many("target", "only findings that lead to this `ITEM`"),
	One("max-antecedent", "search antecedents of up to `N` items (default: 3)"),
	One("max-length", "search findings of up to `N` items, on both sides together"),
})...), Group("Table", slices.Concat(TableFlags, []Flag{
	Many("measures", "more measures to show, as a comma-separated `LIST`, or all"),
	One("sort", "rank by this `COLUMN` or measure (default: log10_p)"),
})...))

// Findings returns the table of findings that the flags describe, for writing in that format.
func (p *Parser) Findings(format string) table.Query {
	q, chance := p.rowChoice(format), p.Chance()
	q.Measures = p.listedMeasures(false)
	q.Alpha, q.Within, q.IgnoreSize, q.OncePer, q.Seed = chance.Alpha, chance.Within, chance.IgnoreSize, chance.OncePer, chance.Seed
	q.About, q.Pairs, q.MaxAntecedent, q.MaxLength = p.All("about"), p.On("pairs"), p.Length("max-antecedent"), p.Length("max-length")
	p.Check(q.CheckFindings())
	return q
}

// Chance returns what StrataFlags, the level and the seed ask for.
func (p *Parser) Chance() findings.Options {
	return findings.Options{Alpha: p.alpha(), Within: p.All("within"), IgnoreSize: p.On("ignore-size"), OncePer: p.Text("once-per"), Seed: p.seed()}
}
