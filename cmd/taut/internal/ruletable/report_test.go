package ruletable

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/lattice"
)

func tableOf(t *testing.T, l *lattice.Lattice, flags settings.Values, confidence string) *Table {
	p := &settings.Parser{Values: settings.Values{"confidence": {confidence}}}
	maps.Copy(p.Values, flags)
	table, err := New(Parse(p, "html", 2), l, nil)
	if err != nil || p.Err != nil {
		t.Fatal(err, p.Err)
	}
	return table
}

func rowsOf(table *Table) (rules []string) {
	for _, row := range table.Rows {
		rules = append(rules, table.Shown(row.Rule).String())
	}
	return slices.Sorted(slices.Values(rules))
}

// shownAt returns the rules that the slider shows at a confidence.
func shownAt(page *report.Page, c antecedents.Confidence) (rules []string) {
	for _, r := range page.Rules {
		if r.Above.Num*c.Den < c.Num*r.Above.Den && c.Num*uint64(r.AntecedentCount()) <= uint64(r.Count())*c.Den {
			rules = append(rules, r.String())
		}
	}
	return slices.Sorted(slices.Values(rules))
}

func TestReportKeepsItsOwnRowsAndIsExactWhereItSaysSo(t *testing.T) {
	for seed := range uint64(6) {
		l, err := lattice.Build(t.Context(), oracle.Random(rand.New(rand.NewPCG(seed, 1)), 40, 10, 4).Dataset, 2, lattice.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, flags := range []settings.Values{
			{}, {"basis": {"bstar"}}, {"short": {"true"}}, {"max-antecedent": {"2"}, "max-consequent": {"1"}},
			{"short": {"true"}, "sort": {"improvement"}}, {"short": {"true"}, "lhs": {"i0", "i2", "i5"}, "max-antecedent": {"3"}},
		} {
			for _, limits := range [][2]int{{10, 3}, {10, 60}, {9999, 3}, {9999, 9999}} {
				table := tableOf(t, l, flags, "0.6")
				page, err := table.page(t.Context(), Origin{}, limits[0], limits[1])
				if err != nil || len(table.Rows) == 0 {
					t.Fatal(err, len(table.Rows))
				}
				shown := shownAt(page, table.Confidence)
				if i := slices.IndexFunc(rowsOf(table), func(r string) bool { return !slices.Contains(shown, r) }); i >= 0 {
					t.Fatalf("seed %d, %v, limits %v: the page lacks %s", seed, flags, limits, rowsOf(table)[i])
				}
				for _, confidence := range []string{"0.6", "0.75", "0.9", "1"} {
					fresh := tableOf(t, l, flags, confidence)
					c := fresh.Confidence
					if cut := page.ExactAbove; cut != nil && c.Num*cut.Den <= cut.Num*c.Den {
						continue
					}
					if err := fresh.collect(t.Context(), 0); err != nil {
						t.Fatal(err)
					}
					if got, want := shownAt(page, c), rowsOf(fresh); !slices.Equal(got, want) {
						t.Fatalf("seed %d, %v, limits %v, at %s:\n got %q\nwant %q", seed, flags, limits, confidence, got, want)
					}
				}
			}
		}
	}
}
