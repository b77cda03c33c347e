package report

import (
	"io"
	"math"
	"strconv"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
)

// curveSteps is how finely the slider moves, and its curve is drawn.
const curveSteps = 1000

// A Curve holds how the number of rules changes from one step to the next.
type Curve [curveSteps + 2]int

// Add counts a rule at each step where it is shown.
func (c *Curve) Add(r table.Span) {
	c[r.Above.Num*curveSteps/r.Above.Den+1]++
	c[r.Count()*curveSteps/r.AntecedentCount()+1]--
}

// Merge adds the rules of d.
func (c *Curve) Merge(d *Curve) {
	for i := range c {
		c[i] += d[i]
	}
}

// A Page is all that a report of rules shows.
type Page struct {
	Origin
	Summary []string
	Caution string // if the top rules rest on few transactions
	// Findings are those of the kind together, each with its consequent last.
	// If there was no search for them, Unmarked says why.
	Findings [][]datasets.Item
	Unmarked string

	Source     table.Source
	Confidence antecedents.Confidence
	Basis      antecedents.Basis
	Columns    []table.Column
	Sort       string
	Filtered   bool

	Rules       []table.Span
	Total, Kept int // rules at Confidence: in all, and among Rules
	// Rebases says that Rules holds the basis at every confidence; above
	// ExactAbove only, if that is set. Curve then counts even those left out.
	Rebases    bool
	ExactAbove *antecedents.Confidence
	Curve      Curve
}

// data is the page's JSON; page/rules/model.js describes it.
type data struct {
	Transactions int               `json:"transactions"`
	Items        []string          `json:"items"`
	Start        [2]string         `json:"start"`
	Basis        string            `json:"basis"`
	Rebases      bool              `json:"rebases"`
	Filtered     bool              `json:"filtered"`
	ExactAbove   []uint64          `json:"exactAbove"`
	Total        int               `json:"total"`
	Kept         int               `json:"kept"`
	Curve        []int             `json:"curve"`
	Sort         string            `json:"sort"`
	Measures     []measure         `json:"measures"`
	Sets         [][]uint32        `json:"sets"`
	Vertices     []vertex          `json:"vertices"`
	Whole        bool              `json:"whole"`
	Lattice      bool              `json:"lattice"`
	Rules        [7][]int          `json:"rules"`
	Findings     [][]datasets.Item `json:"findings"`
	Values       [][]*float64      `json:"values"`
}

type measure struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning"`
	Column  bool   `json:"column"`
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	s := p.Source
	v := view{Origin: p.Origin, Rules: p, Support: words.Count(s.MinCount, "transaction") + " (" + words.Percent(float64(s.MinCount)/float64(s.Transactions)) + ")"}
	if s.Lattice != nil {
		v.Sets = words.Count(s.Lattice.Len(), "closed itemset")
	}
	return write(w, "rules", []string{"model", "marks", "slider", "table", "detail", "scatter", "network", "hasse", "main"}, p.data(), v)
}

// inScript are the measures that the page works out from a rule's counts.
var inScript = []string{"support", "confidence", "lift", "leverage", "conviction"}

func (p *Page) data() *data {
	l := p.Source.Lattice
	d := &data{
		Transactions: p.Source.Transactions, Items: append([]string{}, p.Source.Dictionary...), Basis: string(p.Basis), Rebases: p.Rebases, Filtered: p.Filtered,
		Start: [2]string{strconv.FormatUint(p.Confidence.Num, 10), strconv.FormatUint(p.Confidence.Den, 10)},
		Total: p.Total, Kept: p.Kept, Sort: p.Sort, Lattice: l != nil, Findings: p.Findings, Sets: [][]uint32{}, Vertices: []vertex{}, Values: [][]*float64{},
	}
	if p.ExactAbove != nil {
		d.ExactAbove = []uint64{p.ExactAbove.Num, p.ExactAbove.Den}
	}
	sent := p.describeMeasures(d)
	g := newGraph(l, d)
	var scorer antecedents.Scorer
	var values table.Scorer
	curve := p.Curve
	for _, rule := range p.Rules {
		r := rule.Rule
		antecedent, consequent, from, to := g.place(r)
		for i, n := range [...]int{antecedent, consequent, from, to, scorer.ConsequentCount(r), int(rule.Above.Num), int(rule.Above.Den)} {
			d.Rules[i] = append(d.Rules[i], n) // Columns compress better than rows.
		}
		for i := range sent {
			d.Values[i] = append(d.Values[i], jsonNumber(values.Score(rule.Row, &sent[i])))
		}
		if !p.Rebases {
			curve.Add(rule)
		}
	}
	g.link()
	for i := range curveSteps + 1 {
		curve[i+1] += curve[i]
	}
	d.Curve = curve[:curveSteps+1]
	return d
}

// describeMeasures lists the page's measures, and returns those whose values it must be sent.
func (p *Page) describeMeasures(d *data) (sent []table.Column) {
	at := map[string]int{}
	for i, name := range inScript {
		m, _ := antecedents.ParseMeasure(name)
		d.Measures, at[name] = append(d.Measures, measure{m.Name, m.Meaning, false}), i
	}
	for _, m := range p.Columns {
		if i, ok := at[m.Name]; ok {
			d.Measures[i].Column = true
		} else {
			d.Measures, d.Values, sent = append(d.Measures, measure{m.Name, m.Meaning, true}), append(d.Values, []*float64{}), append(sent, m)
		}
	}
	return sent
}

// jsonNumber gives null for NaN, and the largest number for infinity.
func jsonNumber(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return new(min(x, math.MaxFloat64))
}
