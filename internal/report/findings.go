package report

import (
	"context"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
)

const (
	// themeItems is the most items by which a theme is named.
	themeItems = 8
	// mostPortions is how many counts by value a page holds before it begins no other finding.
	mostPortions = 25_000
)

// Findings is all that a report of findings shows.
type Findings struct {
	Origin
	Table *table.Table
	Rows  []table.Row
	// Summary leads the page, and Cut says which rows it lacks, if any.
	Summary []string
	Cut     string
	// Sentences are the first rows, for a reader that runs no script.
	Sentences []string
}

// findingsData is the page's JSON; page/findings/model.js describes it.
type findingsData struct {
	Taxa     bool         `json:"taxa"`
	Items    []string     `json:"items"`
	Themes   []theme      `json:"themes"`
	Findings [][]float64  `json:"findings"`
	Measures []measure    `json:"measures"`
	Values   [][]*float64 `json:"values"`
	Within   []division   `json:"within"`

	numbers map[datasets.Item]int
}

type theme struct {
	Items []int `json:"items"`
	More  int   `json:"more"`
}

// A division is the findings' counts for each value of a column.
type division struct {
	Column   string      `json:"column"`
	Values   []string    `json:"values"`
	Ages     []float64   `json:"ages"`
	Portions [][]float64 `json:"portions"`
}

// Taxa reports whether the transactions are localities, and the items taxa.
func (p *Findings) Taxa() bool { return p.Table.Source().Data.Source().Layout == datasets.NOW }

// Write writes the page.
func (p *Findings) Write(ctx context.Context, w io.Writer) error {
	d := p.data()
	if err := p.divide(ctx, d); err != nil {
		return err
	}
	return write(w, "findings", []string{"model", "detail", "list", "layout", "network", "matrix", "main"}, d, view{Origin: p.Origin, Findings: p})
}

func (p *Findings) data() *findingsData {
	source := p.Table.Source()
	d := &findingsData{
		Taxa: p.Taxa(), Items: []string{}, Themes: []theme{}, Findings: [][]float64{}, Measures: []measure{}, Values: [][]*float64{}, Within: []division{},
		numbers: map[datasets.Item]int{},
	}
	for _, t := range source.Findings.Themes {
		named := theme{More: max(len(t.Items)-themeItems, 0)}
		for _, item := range t.Items[:len(t.Items)-named.More] {
			named.Items = append(named.Items, d.number(source.Dictionary, item))
		}
		d.Themes = append(d.Themes, named)
	}
	for _, r := range p.Rows {
		f, apart := p.Table.Finding(r), 0.0
		if f.Kind == findings.Apart {
			apart = 1
		}
		row := []float64{
			apart, float64(f.Theme), float64(f.AntecedentCount), float64(f.Count), figures(f.Expected),
			math.Floor(1000 * f.ConfidenceLow), math.Ceil(1000 * f.ConfidenceHigh), figures(f.Log10P),
		}
		for _, item := range append(slices.Clone(f.Antecedent), f.Consequent) {
			row = append(row, float64(d.number(source.Dictionary, item)))
		}
		d.Findings = append(d.Findings, row)
	}
	var scorer table.Scorer
	for _, c := range p.Table.Columns() {
		if slices.Contains([]string{"expected", "confidence", "confidence_low", "confidence_high", "log10_p", "theme"}, c.Name) ||
			c.Name == "lift" && p.Table.Query().Sort != "lift" && !slices.Contains(p.Table.Query().Measures, "lift") {
			continue
		}
		values := make([]*float64, len(p.Rows))
		for i, r := range p.Rows {
			values[i] = jsonNumber(scorer.Score(r, &c))
		}
		d.Measures, d.Values = append(d.Measures, measure{c.Name, c.Meaning, true}), append(d.Values, values)
	}
	return d
}

// number gives an item its place among the names that the page needs.
func (d *findingsData) number(dict datasets.Dictionary, item datasets.Item) int {
	n, ok := d.numbers[item]
	if !ok {
		n = len(d.Items)
		d.numbers[item], d.Items = n, append(d.Items, dict[item])
	}
	return n
}

// divide adds the first rows' counts for each value of the columns of Query.Within.
func (p *Findings) divide(ctx context.Context, d *findingsData) error {
	source, within, held := p.Table.Source(), p.Table.Query().Within, 0
	var places []map[string]int
	for row := 0; row < len(p.Rows) && len(within) > 0 && held < mostPortions; row++ {
		if err := job.Err(ctx); err != nil {
			return err
		}
		for i, column := range within {
			portions := source.Findings.Portions(*p.Table.Finding(p.Rows[row]), column)
			if row == 0 { // Every finding has the same values.
				own, ages := Places(portions, source.Data, column)
				values := make([]string, len(own))
				for value, place := range own {
					values[place] = value
				}
				d.Within, places = append(d.Within, division{Column: column, Values: values, Ages: ages}), append(places, own)
			}
			cells := []float64{}
			for _, o := range portions {
				if o.AntecedentCount > 0 {
					held++
					cells = append(cells, float64(places[i][o.Value]), float64(o.AntecedentCount), float64(o.Count), figures(o.Expected),
						math.Floor(1000*o.ConfidenceLow), math.Ceil(1000*o.ConfidenceHigh))
				}
			}
			d.Within[i].Portions = append(d.Within[i].Portions, cells)
		}
	}
	return nil
}

// figures keeps more of a number than the page shows: three figures, and at least two decimals.
func figures(x float64) float64 {
	if math.Abs(x) >= 1 {
		return math.Round(100*x) / 100
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return short
}
