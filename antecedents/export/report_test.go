package export

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/lattice"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func tableOf(l *lattice.Lattice, q table.Query, confidence string) *table.Table {
	q.Confidence, q.Threads = must(antecedents.ParseConfidence(confidence)), 2
	return must(table.New(context.Background(), l, q))
}

func rowsOf(t *testing.T, of *table.Table) (rules []string) {
	for _, row := range must(of.Rows(t.Context())) {
		rules = append(rules, row.String())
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
		for _, q := range []table.Query{
			{}, {Basis: antecedents.BStar}, {Short: true}, {MaxAntecedent: 2, MaxConsequent: 1}, {Short: true, Sort: "improvement"},
			{Short: true, LHS: []string{"i0", "i2", "i5"}}, {Short: true, LHS: []string{"i0", "i2", "i5"}, MaxAntecedent: 3},
		} {
			for _, limits := range [][2]int{{10, 3}, {10, 60}, {9999, 3}, {9999, 9999}} {
				own, plain := tableOf(l, q, "0.6"), q
				page := must(rulesPage(t.Context(), own, Origin{}, limits[0], limits[1]))
				plain.Top = limits[0]
				top := tableOf(l, plain, "0.6")
				want, shown := rowsOf(t, top), shownAt(page, own.Query().Confidence)
				if len(want) == 0 || !slices.Equal(rowsOf(t, own), want) || own.Counts() != top.Counts() {
					t.Fatalf("seed %d, %+v, limits %v: the page has %q %v, and the table %q %v", seed, q, limits, rowsOf(t, own), own.Counts(), want, top.Counts())
				}
				if i := slices.IndexFunc(want, func(r string) bool { return !slices.Contains(shown, r) }); i >= 0 {
					t.Fatalf("seed %d, %+v, limits %v: the page lacks %s", seed, q, limits, want[i])
				}
				for _, confidence := range []string{"0.6", "0.75", "0.9", "1"} {
					fresh := tableOf(l, q, confidence)
					c := fresh.Query().Confidence
					if cut := page.ExactAbove; cut != nil && c.Num*cut.Den <= cut.Num*c.Den {
						continue
					}
					if got, want := shownAt(page, c), rowsOf(t, fresh); !slices.Equal(got, want) {
						t.Fatalf("seed %d, %+v, limits %v, at %s:\n got %q\nwant %q", seed, q, limits, confidence, got, want)
					}
				}
			}
		}
	}
}

func TestALongSearchForFindingsIsLeftOut(t *testing.T) {
	d := must(datasets.Load(t.Context(), datasets.Options{}, "sample:shop"))
	for work, marked := range map[int64]bool{reportSearch: true, 1000: false} {
		page := must(rulesPage(t.Context(), must(table.Mine(t.Context(), d, 20, table.Query{})), Origin{}, 100, 0))
		if err := addFindings(t.Context(), page, d, 2, work); err != nil || len(page.Findings) > 0 != marked || (page.Unmarked == "") != marked {
			t.Errorf("with work %d: %d findings, unmarked because %q, error %v", work, len(page.Findings), page.Unmarked, err)
		}
	}
}
