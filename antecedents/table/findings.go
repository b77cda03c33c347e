package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/words"
)

// Findings returns the table of what chance does not explain in a dataset, ranked
// by p-value unless the query says otherwise. It takes no basis and no confidence.
// The dataset must hold the columns of Query.Within and OncePer.
func Findings(ctx context.Context, d *datasets.Dataset, q Query) (*Table, error) {
	if err := q.CheckFindings(); err != nil {
		return nil, err
	}
	search := q.search()
	q.Alpha, q.Short = 0, false
	t := &Table{query: q, source: Source{Dictionary: d.Dictionary(), MinCount: 1, Data: d}, opts: q.options(), top: q.Top, remedy: "--top 0 gives all", alpha: search.Alpha}
	t.columns = slices.Concat(measureColumns, t.findingColumns())
	if err := t.addCounted(ctx); err != nil {
		return nil, err
	}
	t.always = []string{"expected", "confidence", "confidence_low", "confidence_high", "lift", "log10_p", "theme"}
	err := t.settle(t.always, "log10_p")
	if err != nil {
		return nil, err
	}
	if search.About, err = t.named("--about", q.About); err != nil {
		return nil, queryError{err}
	}
	result := &findings.Result{Transactions: d.Total(), Note: "No transaction here has the items asked for."}
	if search.Targets = t.opts.Targets; !t.lacksTargets() && (len(q.About) == 0 || len(search.About) > 0) {
		if result, err = findings.Find(ctx, d, search); err != nil {
			return nil, err
		}
	}
	t.source.Findings, t.source.Transactions = result, result.Transactions
	return t, t.makeRules(ctx)
}

// CheckFindings is Check for a query that is put to Findings.
func (q Query) CheckFindings() error {
	err := cmp.Or(q.check(columnNames(new(Table).findingColumns()...)), q.search().Check())
	switch {
	case q.Basis != "" || q.Confidence.Den != 0 || q.Correction != "":
		err = errors.New("findings take no basis, confidence or correction; to keep the confident ones, give --min confidence=0.5")
	case q.Lattice || q.wantsLattice():
		err = errors.New("width and boost compare closed sets, which findings do not rest on; leave them out")
	case err == nil:
		return nil
	}
	return queryError{err}
}

func (q *Query) search() findings.Options {
	longest := q.MaxAntecedent
	if q.MaxLength > 1 {
		longest = min(cmp.Or(longest, q.MaxLength), q.MaxLength-1)
	}
	return findings.Options{
		Alpha: cmp.Or(q.Alpha, 0.05), MaxAntecedent: longest, Within: q.Within, IgnoreSize: q.IgnoreSize,
		OncePer: q.OncePer, Seed: q.Seed, Pairs: q.Pairs, Threads: q.Threads,
	}
}

// makeRules gives each finding the rule that stands for it in a row.
func (t *Table) makeRules(ctx context.Context) error {
	source, all := &count.Source{Dictionary: t.source.Dictionary, Total: t.source.Transactions}, t.source.Findings.Findings
	if slices.Contains(t.query.named(), "improvement") && t.query.OncePer == "" {
		index, err := count.NewIndex(ctx, t.source.Data)
		if err != nil {
			return err
		}
		source.Count = index.Count
	}
	t.found = make(map[antecedents.Rule]*findings.Finding, len(all))
	for i := range all {
		f := &all[i]
		rule := antecedents.Counted(source, f.Antecedent, []datasets.Item{f.Consequent}, f.AntecedentCount, f.ConsequentCount, f.Count)
		t.found[rule], t.findingRules = f, append(t.findingRules, rule)
	}
	return nil
}

func (t *Table) visitFindings(visit func(int, antecedents.Rule) error) error {
	for _, rule := range t.findingRules {
		if err := visit(0, rule); err != nil {
			return err
		}
	}
	return nil
}

// Finding returns what a row of this table stands for, or nil in a table of rules.
// The caller must not change it.
func (t *Table) Finding(r Row) *findings.Finding { return t.found[r.Rule] }

func (t *Table) findingColumns() []Column {
	column := func(name, meaning string, value func(*findings.Finding) float64) Column {
		return Column{Name: name, Meaning: meaning, Whole: name == "theme", lowFirst: name == "theme" || name == "log10_p",
			value: func(_ *Scorer, r Row) float64 { return value(t.Finding(r)) }}
	}
	tally := func(name string, count func(antecedents.Rule) int) Column {
		return Column{Name: name, Whole: true, inEveryRow: true, value: func(_ *Scorer, r Row) float64 { return float64(count(r.Rule)) }}
	}
	return []Column{
		tally("antecedent_count", antecedents.Rule.AntecedentCount), tally("consequent_count", antecedents.Rule.ConsequentCount), tally("count", antecedents.Rule.Count),
		column("expected", "How many transactions would have both sides by chance. For a longer antecedent, that is given all but its weakest item.",
			func(f *findings.Finding) float64 { return f.Expected }),
		column("confidence_low", "The low end of the range in which the confidence of the next file should lie.", func(f *findings.Finding) float64 { return f.ConfidenceLow }),
		column("confidence_high", "The high end of that range.", func(f *findings.Finding) float64 { return f.ConfidenceHigh }),
		column("log10_p", "The strength of the evidence: at -9, chance gives such a count once in a billion times.", func(f *findings.Finding) float64 { return f.Log10P }),
		column("theme", "Rows with the same number are about one group of items.", func(f *findings.Finding) float64 { return float64(f.Theme) }),
	}
}

// findingsMeaning is meaning for a table of findings.
func (t *Table) findingsMeaning() []string {
	q, result := &t.query, t.source.Findings
	passed, apart := 0, 0
	for _, f := range result.Findings {
		if f.Passes {
			if passed++; f.Kind == findings.Apart {
				apart++
			}
		}
	}
	var lines []string
	if q.Pairs {
		lines = append(lines, words.Count(len(result.Findings), "pair")+", whether they pass or not.")
	}
	if passed == 0 {
		lines = append(lines, "No findings: chance could explain all that there is. "+result.Note)
	} else {
		lines = append(lines, fmt.Sprintf("%s (%s together, %s apart). The chance that even one is a fluke is at most %s.",
			words.Count(passed, "finding"), words.Number(passed-apart), words.Number(apart), words.Percent(t.alpha)))
	}
	if q.sifts() && t.counts.Found > 0 {
		kept := fmt.Sprintf("The filters keep %s of them.", words.Number(t.counts.Passed))
		if q.Pairs { // "Them" would be the findings.
			kept = fmt.Sprintf("The filters keep %s of the pairs.", words.Number(t.counts.Passed))
		}
		lines = append(lines, kept)
	}
	return append(lines, t.onStrata(), t.onThemes())
}

func (t *Table) onStrata() (s string) {
	q := &t.query
	if q.OncePer != "" {
		s = fmt.Sprintf("Tested one transaction for each %s, %s in all. ", q.OncePer, words.Number(t.source.Transactions))
	}
	switch within := strings.Join(q.Within, " and "); {
	case q.IgnoreSize && within == "":
		return s + "Size is ignored, so items may go together only because big transactions hold more of everything."
	case q.IgnoreSize:
		return s + "Transactions were compared with those of the same " + within + ", whatever their size."
	case within != "":
		return s + "Transactions were compared with those of the same size and " + within + "."
	}
	return s + "Transactions were compared with those of the same size."
}

// onThemes names the themes of the first rows that tie more than a pair.
func (t *Table) onThemes() string {
	const themesNamed, itemsNamed = 5, 5
	var numbers []int
	for _, r := range t.rows[:min(len(t.rows), glance)] {
		if n := t.Finding(r).Theme; n > 0 && len(t.source.Findings.Themes[n-1].Items) > 2 && !slices.Contains(numbers, n) {
			numbers = append(numbers, n)
		}
	}
	var named []string
	for _, n := range numbers[:min(len(numbers), themesNamed)] {
		theme := t.source.Findings.Themes[n-1]
		text := strings.Join(t.source.Dictionary.Names(theme.Items[:min(len(theme.Items), itemsNamed)]), ", ")
		if more := len(theme.Items) - itemsNamed; more > 0 {
			text += fmt.Sprintf(" and %s more", words.Number(more))
		}
		named = append(named, fmt.Sprintf("Theme %d, %s: %s.", n, theme.Kind, text))
	}
	return strings.Join(named, " ")
}
