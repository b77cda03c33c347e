package findings_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
)

// shop is synthetic: sand and ice sell at the beach, gin brings tonic, and one customer always buys kelp and tofu.
func shop() *datasets.Dataset {
	r := rand.New(rand.NewPCG(9, 9))
	rows := baskets(r, 6000, 60, 25)
	var stores, customers []string
	for i := range rows {
		add := func(when bool, items ...string) {
			if when {
				rows[i] = append(rows[i], items...)
			}
		}
		beach, gin := i%4 == 0, r.IntN(8) == 0
		add(beach && r.IntN(2) == 0, "sand")
		add(beach && r.IntN(2) == 0, "ice")
		add(gin, "gin")
		add(gin && r.IntN(4) > 0 || r.IntN(30) == 0, "tonic")
		add(i%1000 < 2, "saffron")
		add(i == 0 || i == 500 || i == 1000, "caviar")
		add(i%200 == 0, "kelp", "tofu")
		stores, customers = append(stores, fmt.Sprint(beach)), append(customers, fmt.Sprint(i*min(i%200, 1)))
	}
	return must(must(datasets.New(rows).WithColumn("store", stores)).WithColumn("customer", customers))
}

func TestExplainNamesTheCause(t *testing.T) {
	d, within := shop(), []string{"store"}
	for _, c := range []struct {
		rule string
		opts findings.Options
		want findings.Cause
	}{
		{"gin tonic", findings.Options{}, findings.Found},
		{"1 2", findings.Options{}, findings.Size},
		{"1 2", findings.Options{Within: within}, findings.Size},
		{"1 2", findings.Options{IgnoreSize: true}, findings.Found},
		{"sand ice", findings.Options{}, findings.Found},
		{"sand ice", findings.Options{Within: within}, findings.Stratum},
		{"gin 3 tonic", findings.Options{}, findings.Shorter},
		{"saffron caviar", findings.Options{Alpha: 0.001}, findings.TooLittle},
		{"kelp tofu", findings.Options{}, findings.Found},
		{"kelp tofu", findings.Options{OncePer: "customer"}, findings.TooLittle},
	} {
		var items []datasets.Item
		for name := range strings.FieldsSeq(c.rule) {
			item, _ := d.Dictionary().Item(name)
			items = append(items, item)
		}
		e := must(findings.Explain(t.Context(), d, items[:len(items)-1], items[len(items)-1], c.opts))
		listed := slices.ContainsFunc(must(findings.Find(t.Context(), d, c.opts)).Findings, func(f findings.Finding) bool { return name(d, f) == name(d, e.Finding) })
		if e.Cause != c.want || listed != e.Passes {
			t.Errorf("%s with %+v: %s, listed: %v. %s", c.rule, c.opts, e.Cause, listed, e.Text)
		}
	}
}

func TestNothingFoundSaysWhatCouldNotShow(t *testing.T) {
	for want, rows := range map[string][][]string{
		"not even two items that never part": {{"a", "b"}, {"a", "b"}, {"c"}, {}},
		"With 0 transactions":                nil,
		"would have to meet in at least":     baskets(rand.New(rand.NewPCG(1, 1)), 500, 30, 6),
	} {
		if r := must(findings.Find(t.Context(), datasets.New(rows), findings.Options{})); len(r.Findings) > 0 || !strings.Contains(r.Note, want) {
			t.Errorf("%d findings, and the note %q, which should say %q", len(r.Findings), r.Note, want)
		}
	}
}
