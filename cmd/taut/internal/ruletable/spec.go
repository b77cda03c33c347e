// Package ruletable makes the rule table that the flags describe: it picks,
// tests, ranks and writes the rules, and says what they stand for.
package ruletable

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/output"
)

// Formats are those that a rule table can take.
var Formats = append(slices.Clone(output.Formats), "pmml", "html")

// A Spec is a rule table as the flags describe it, before there is any data.
type Spec struct {
	antecedents.Options
	Format string

	Measures   []antecedents.Measure // the columns
	sort       *antecedents.Measure  // nil for any order
	top        int
	limits     []limit
	alpha      float64 // 0 for no test
	correction string
	short      bool
	values     settings.Values
}

// A limit is one --min or --max.
type limit struct {
	measure antecedents.Measure
	value   float64
	most    bool
}

// Top returns how many rows to give in a format: 0 for all.
func Top(p *settings.Parser, format string) int {
	if format == "table" {
		return p.Count("top", 40)
	}
	return p.Count("top", 0)
}

// Algorithm returns the choice of algorithm and scale.
func Algorithm(p *settings.Parser) (a tight.Algorithm, logScale bool) {
	if p.Has("algorithm") {
		var err error
		a, err = tight.ParseAlgorithm(p.Text("algorithm"))
		p.Check(err)
	}
	return a, p.Choice("scale", "ratio", "log") == "log"
}

// Parse reads the flags of a rule table.
func Parse(p *settings.Parser, format string, threads int) *Spec {
	s := &Spec{Format: format, top: Top(p, format), short: p.On("short"), values: p.Values}
	s.Options = antecedents.Options{
		Basis: antecedents.Complete, Confidence: p.Confidence(), Threads: threads,
		MaxAntecedent: p.Int("max-antecedent", 0, 1, math.MaxInt32), MaxConsequent: p.Int("max-consequent", 0, 1, math.MaxInt32),
	}
	s.Algorithm, s.LogScale = Algorithm(p)
	if p.Has("basis") {
		var err error
		s.Basis, err = antecedents.ParseBasis(strings.ToLower(p.Text("basis")))
		if p.Check(err); p.Has("target") {
			p.Check(errors.New("--target is a search of its own, and takes no --basis; drop one, or filter the basis with --rhs"))
		}
	}
	measure := func(name string) antecedents.Measure {
		m, err := antecedents.ParseMeasure(strings.ToLower(strings.TrimSpace(name)))
		p.Check(err)
		return m
	}
	show := func(names ...string) {
		for _, name := range names {
			if m := measure(name); !slices.ContainsFunc(s.Measures, func(n antecedents.Measure) bool { return n.Name == m.Name }) {
				s.Measures = append(s.Measures, m)
			}
		}
	}
	if !p.Has("measures") || strings.HasPrefix(format, "json") || format == "html" || format == "pmml" {
		show("support", "confidence", "lift")
	}
	for _, name := range p.List("measures") {
		if name != "all" {
			show(name)
			continue
		}
		for _, m := range antecedents.Measures() {
			show(m.Name)
		}
	}
	switch by := p.Text("sort"); by {
	case "none":
	case "":
		s.sort = new(measure("lift"))
	case "count":
		s.sort = new(measure("support"))
	default:
		s.sort = new(measure(by))
		show(by)
	}
	for _, flag := range []string{"min", "max"} {
		for _, text := range p.Values[flag] {
			name, number, _ := strings.Cut(text, "=")
			value, ok := exact.Parse(number)
			if !ok {
				p.Check(fmt.Errorf("--%s is %q; give a measure and a number, as in --%s lift=1.5", flag, text, flag))
				continue
			}
			x, _ := value.Float64()
			if name == "count" || x > 1 && (name == "support" || name == "confidence") {
				p.Check(fmt.Errorf("--%s is %q; it takes support and confidence as shares, such as 0.1 or 10%%, and -s takes a least count", flag, text))
			}
			if s.limits = append(s.limits, limit{measure(name), x, flag == "max"}); !p.Has("measures") {
				show(name)
			}
		}
	}
	if s.correction = p.Choice("correction", "holm", "bonferroni", "bh", "none"); p.Has("alpha") {
		if level, ok := exact.Parse(p.Text("alpha")); ok {
			s.alpha, _ = level.Float64()
		}
	}
	switch {
	case p.Has("alpha") && (s.alpha <= 0 || s.alpha > 1):
		p.Check(fmt.Errorf("--alpha is %q; give a level above 0 and at most 1, such as 0.01 or 1%%", p.Text("alpha")))
	case p.Has("correction") && !p.Has("alpha"):
		p.Check(errors.New("--correction needs a level; add --alpha 0.01"))
	case p.Has("alpha") && !p.Has("measures"):
		show("fisher_p")
	}
	return s
}

// filtered reports whether some rules of the basis may be left out.
func (s *Spec) filtered() bool {
	return len(s.limits) > 0 || s.alpha > 0 || s.MaxAntecedent > 0 || s.MaxConsequent > 0 || s.values.Has("lhs") || s.values.Has("rhs")
}

// uses reports whether a measure is sorted or filtered by.
func (s *Spec) uses(name string) bool {
	return s.sort != nil && s.sort.Name == name || slices.ContainsFunc(s.limits, func(l limit) bool { return l.measure.Name == name })
}
