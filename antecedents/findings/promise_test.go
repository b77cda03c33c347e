package findings_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/noise"
	"github.com/taut/taut/internal/testenv"
)

func name(d *datasets.Dataset, f findings.Finding) string {
	return fmt.Sprint(f.Kind, " ", slices.Sorted(slices.Values(d.Dictionary().Names(append([]datasets.Item{f.Consequent}, f.Antecedent...)))))
}

func TestExpectedFindings(t *testing.T) {
	for _, c := range []struct {
		name, file string
		reading    datasets.Options
		opts       findings.Options
	}{
		{"groceries", "exports/groceries.csv", datasets.Options{}, findings.Options{}},
		{"groceries-ignore-size", "exports/groceries.csv", datasets.Options{}, findings.Options{IgnoreSize: true}},
		{"bakery", "exports/BreadBasket_DMS.csv", datasets.Options{Missing: []string{"NONE"}}, findings.Options{}},
		{"NOW1", "transactions/NOW1.td", datasets.Options{}, findings.Options{}},
		{"now-eu-within-ignore-size", "exports/data_NOW_filtered_EU_herb.csv", datasets.Options{Keep: []string{"TIME_UNIT"}}, findings.Options{Within: []string{"TIME_UNIT"}, IgnoreSize: true}},
	} {
		d := must(datasets.Load(t.Context(), c.reading, testenv.Shared(t, "data", c.file)))
		got := map[string]findings.Finding{}
		for _, f := range must(findings.Find(t.Context(), d, c.opts)).Findings {
			got[name(d, f)] = f
		}
		for line := range bytes.Lines(must(os.ReadFile(testenv.Shared(t, "expected", "findings", c.name+".jsonl")))) {
			var want struct {
				Kind                   string
				Antecedent, Consequent []string
				Count                  int
				Expected               float64
				Log10P                 float64 `json:"log10_p"`
			}
			if err := json.Unmarshal(line, &want); err != nil {
				t.Fatal(err)
			}
			f := got[fmt.Sprint(want.Kind, " ", slices.Sorted(slices.Values(append(want.Antecedent, want.Consequent...))))]
			if f.Count != want.Count || math.Abs(f.Log10P-want.Log10P) > 0.001 || math.Abs(f.Expected-want.Expected) > 0.01 {
				t.Errorf("%s: got %+v, want %s", c.name, f, line)
			}
		}
	}
}

// baskets are synthetic, with sizes from 1 to most and items of falling popularity.
func baskets(r *rand.Rand, n, items, most int) [][]string {
	rows := make([][]string, n)
	for i := range rows {
		for range 1 + int(float64(most)*r.Float64()*r.Float64()) {
			rows[i] = append(rows[i], fmt.Sprint(int(float64(items)*r.Float64()*r.Float64())))
		}
	}
	return rows
}

func TestNoiseGivesNothing(t *testing.T) {
	r, alarms, naive := rand.New(rand.NewPCG(6, 6)), 0, 0
	const runs = 60
	for run := range runs {
		shape := [][3]int{{3000, 100, 15}, {600, 25, 40}, {4000, 12, 4}}[run%3]
		d := datasets.New(noise.Like(datasets.New(baskets(r, shape[0], shape[1], shape[2])), uint64(run)))
		alarms += min(len(must(findings.Find(t.Context(), d, findings.Options{})).Findings), 1)
		naive += min(len(must(findings.Find(t.Context(), d, findings.Options{IgnoreSize: true, MaxAntecedent: 1})).Findings), 1)
	}
	if alarms > runs/20 || naive < runs/2 {
		t.Errorf("of %d runs on noise, %d report something, and %d if size is ignored", runs, alarms, naive)
	}
}

func TestNoiseOfRealFilesGivesNothing(t *testing.T) {
	alarms := 0
	for _, file := range []string{"exports/groceries.csv", "exports/BreadBasket_DMS.csv", "transactions/NOW1.td", "exports/data_NOW_filtered_EU_herb.csv", "exports/vote.arff"} {
		real := must(datasets.Load(t.Context(), datasets.Options{}, testenv.Shared(t, "data", file)))
		for seed := range uint64(4) {
			alarms += min(len(must(findings.Find(t.Context(), datasets.New(noise.Like(real, seed)), findings.Options{})).Findings), 1)
		}
	}
	if alarms > 1 {
		t.Errorf("%d of 20 runs on noise report something", alarms)
	}
}

// At a fixed size, the lack of one item leaves room for another, and a category crowds others out.
func TestMadeItemsGiveNothingOnNoise(t *testing.T) {
	var text, categories strings.Builder
	for _, row := range noise.Like(datasets.New(baskets(rand.New(rand.NewPCG(7, 7)), 40_000, 12, 5)), 1) {
		text.WriteString("i" + strings.Join(row, " i") + "\n")
	}
	for item := range 12 {
		fmt.Fprintf(&categories, "i%d,kind %d\n", item, item%3)
	}
	path := t.TempDir() + "/categories.csv"
	if err := os.WriteFile(path, []byte(categories.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	opts := datasets.Options{Layout: datasets.TD, Absent: []string{"i0", "i1", "kind 2"}, Categories: path, KeepItems: true}
	d := must(datasets.Read(t.Context(), opts, strings.NewReader(text.String()), "noise.td"))
	if len(d.Dictionary()) != 18 {
		t.Fatalf("the items are %q", d.Dictionary())
	}
	for _, f := range must(findings.Find(t.Context(), d, findings.Options{})).Findings {
		t.Errorf("found %v → %s: %+v", d.Dictionary().Names(f.Antecedent), d.Dictionary()[f.Consequent], f)
	}
}

func TestPlantedRulesAndExclusionsAreFound(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	rows := baskets(r, 20_000, 150, 12)
	for i := range rows {
		for _, rule := range [][]string{{"a1", "a2"}, {"b1", "b2", "b3"}, {"c1", "c2", "c3", "c4"}} {
			all := true
			for j, item := range rule {
				has := r.IntN(4) == 0 || j == len(rule)-1 && all && r.IntN(5) > 0
				if all = all && has; has {
					rows[i] = append(rows[i], item)
				}
			}
		}
		rows[i] = append(rows[i], [][]string{{"d1"}, {"d2"}, nil, nil, nil, nil, nil, nil}[r.IntN(8)]...)
	}
	d := datasets.New(rows)
	result := must(findings.Find(t.Context(), d, findings.Options{}))
	themes := map[string]int{}
	for _, f := range result.Findings {
		themes[name(d, f)] = f.Theme
	}
	for _, want := range []string{"together [a1 a2]", "together [b1 b2 b3]", "together [c1 c2 c3 c4]", "apart [d1 d2]"} {
		if themes[want] == 0 {
			t.Fatalf("%s is not among %v", want, themes)
		}
	}
	if got := d.Dictionary().Names(result.Themes[themes["together [b1 b2 b3]"]-1].Items); fmt.Sprint(slices.Sorted(slices.Values(got))) != "[b1 b2 b3]" {
		t.Errorf("the theme of b is %v", got)
	}
}

func TestFindingsOfOneHalfHoldInTheOther(t *testing.T) {
	var together, same, all, covered int
	for _, file := range []string{"exports/groceries.csv", "exports/BreadBasket_DMS.csv", "exports/store_data.csv", "exports/data_NOW_filtered_EU_herb.csv"} {
		whole := must(datasets.Load(t.Context(), datasets.Options{}, testenv.Shared(t, "data", file)))
		half, other, _ := whole.Holdout(0.5, 1)
		again := func(d *datasets.Dataset, f findings.Finding) findings.Explanation {
			var items []datasets.Item
			for _, name := range half.Dictionary().Names(append([]datasets.Item{f.Consequent}, f.Antecedent...)) {
				item, ok := d.Dictionary().Item(name)
				if !ok {
					return findings.Explanation{}
				}
				items = append(items, item)
			}
			return must(findings.Explain(t.Context(), d, items[1:], items[0], findings.Options{}))
		}
		for _, f := range must(findings.Find(t.Context(), half, findings.Options{})).Findings {
			if c := again(whole, f).Confidence(); f.ConfidenceLow <= c && c <= f.ConfidenceHigh {
				covered++
			}
			if all++; f.Kind == findings.Together {
				together++
				if e := again(other, f); float64(e.Count) > e.Expected {
					same++
				}
			}
		}
	}
	t.Logf("%d of %d point the same way; %d of %d intervals hold", same, together, covered, all)
	if together < 20 || 100*same < 95*together || 100*covered < 95*all {
		t.Fail()
	}
}
