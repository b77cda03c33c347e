package sidebyside

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
)

// A habit is that those who have all of cause also take effect, with some probability.
type habit struct {
	cause  []string
	effect string
	chance float64
}

// store returns synthetic baskets. Stores differ in how many they have, in how
// large those are, and in how well each item sells.
func store(r *rand.Rand, habits []habit) *datasets.Dataset {
	baskets, appetite, shares := make([][]string, 400+r.IntN(800)), 0.7+0.6*r.Float64(), make([]float64, 30)
	for i := range shares {
		shares[i] = (0.8 + 0.4*r.Float64()) * []float64{0.2, 0.06}[min(i/8, 1)]
	}
	for i := range baskets {
		size := appetite * (0.4 + 1.2*r.Float64())
		for item, share := range shares {
			if r.Float64() < size*share {
				baskets[i] = append(baskets[i], fmt.Sprint("i", item))
			}
		}
		for _, h := range habits {
			if !slices.ContainsFunc(h.cause, func(x string) bool { return !slices.Contains(baskets[i], x) }) && r.Float64() < h.chance {
				baskets[i] = append(baskets[i], h.effect)
			}
		}
	}
	return datasets.New(baskets)
}

// differencesOf returns the rows of the sheet, as "items group direction".
func differencesOf(t *testing.T, q table.Query, stores []*datasets.Dataset) (rows []string, s *Sheet) {
	t.Helper()
	var all []Dataset
	for g, d := range stores {
		found, err := table.Findings(t.Context(), d, q)
		if err != nil {
			t.Fatal(err)
		}
		own, _ := TableOf(t.Context(), found)
		all = append(all, Dataset{Label: fmt.Sprint(g), Data: d, Tables: []Table{own}, Chance: findings.Options{Within: q.Within, OncePer: q.OncePer}})
	}
	s, err := Differences(t.Context(), all, 2)
	var text strings.Builder
	if err != nil || s.WriteCSV(t.Context(), &text, 1) != nil {
		t.Fatal(err)
	}
	cells, _ := csv.NewReader(strings.NewReader(text.String())).ReadAll()
	for _, c := range cells[1:] {
		items := strings.FieldsFunc(c[1]+","+c[2], func(r rune) bool { return r != 'i' && (r < '0' || r > '9') })
		rows = append(rows, fmt.Sprint(slices.Sorted(slices.Values(items)), " ", c[3], " ", c[4]))
	}
	return rows, s
}

// usual has strong habits, and weak ones that only a lucky store finds.
var usual = []habit{{[]string{"i0"}, "i1", 0.6}, {[]string{"i2"}, "i10", 0.5}, {[]string{"i3"}, "i11", 0.15}, {[]string{"i4"}, "i12", 0.1}, {[]string{"i5"}, "i13", 0.1}}

func chain(seed, n, odd int, habits []habit) (stores []*datasets.Dataset) {
	r := rand.New(rand.NewPCG(uint64(seed), 20))
	for g := range n {
		if g == odd {
			stores = append(stores, store(r, habits))
		} else {
			stores = append(stores, store(r, usual))
		}
	}
	return stores
}

func TestLikeStoresGiveNoDifference(t *testing.T) {
	t.Parallel()
	runs, wrong := 100, 0
	if testing.Short() {
		runs = 20
	}
	for seed := range runs {
		if rows, _ := differencesOf(t, table.Query{}, chain(seed, 20, -1, nil)); len(rows) > 0 {
			wrong++
		}
	}
	if t.Logf("%d of %d runs found a difference", wrong, runs); wrong*20 > runs {
		t.Fail()
	}
}

func TestPlantedDifferenceIsFound(t *testing.T) {
	t.Parallel()
	for want, habits := range map[string][]habit{
		"[i14 i6] %d more": append([]habit{{[]string{"i6"}, "i14", 0.6}}, usual...),
		"[i0 i1] %d less":  usual[1:],
	} {
		for seed := range 10 {
			if rows, _ := differencesOf(t, table.Query{}, chain(seed, 20, 2*seed, habits)); !slices.Equal(rows, []string{fmt.Sprintf(want, 2*seed)}) {
				t.Errorf("seed %d: got %q, want %s", seed, rows, fmt.Sprintf(want, 2*seed))
			}
		}
	}
}

// repeated returns a dataset of baskets such as "i1 i2|day", each so many times.
func repeated(counts map[string]int) *datasets.Dataset {
	var baskets [][]string
	var values []string
	for text, n := range counts {
		items, value, _ := strings.Cut(text, "|")
		for i := range n {
			baskets, values = append(baskets, strings.Fields(items)), append(values, strings.ReplaceAll(value, "#", fmt.Sprint(items, i)))
		}
	}
	d, _ := datasets.New(baskets).WithColumn("c", values)
	return d
}

func TestWhatIsAllowedFor(t *testing.T) {
	cross := func(counts map[string]int, value string, tied, loose int, also string) map[string]int {
		for items, n := range map[string]int{"i1 i2": tied, "i3 i4": tied, "i1 i3": loose, "i2 i4": loose} {
			counts[items+also+"|"+value] = n
		}
		return counts
	}
	none := func() map[string]int { return map[string]int{} }
	const pair = "[i1 i2] 0 more"
	for name, c := range map[string]struct {
		a, b map[string]int
		q    table.Query
	}{
		"a season":     {cross(cross(none(), "winter", 400, 40, ""), "summer", 20, 20, ""), cross(cross(none(), "winter", 40, 4, ""), "summer", 200, 200, ""), table.Query{Within: []string{"c"}}},
		"one customer": {cross(cross(none(), "#", 200, 100, ""), "regular", 900, 0, ""), cross(none(), "#", 200, 100, ""), table.Query{OncePer: "c"}},
	} {
		stores := []*datasets.Dataset{repeated(c.a), repeated(c.b)}
		if rows, _ := differencesOf(t, table.Query{}, stores); !slices.Contains(rows, pair) {
			t.Errorf("%s: unless it is allowed for, it should make a difference; got %q", name, rows)
		}
		if rows, s := differencesOf(t, c.q, stores); len(rows) > 0 || len(s.Warnings) > 0 {
			t.Errorf("%s: got %q, %q", name, rows, s.Warnings)
		}
	}
	apart := []*datasets.Dataset{repeated(cross(none(), "east", 400, 40, "")), repeated(cross(none(), "west", 40, 400, ""))}
	if rows, s := differencesOf(t, table.Query{Within: []string{"c"}}, apart); len(rows) > 0 || len(s.Warnings) != 1 {
		t.Errorf("with no stratum in common, got %q, %q", rows, s.Warnings)
	}
	// With i5, the pair is tied in one store and shunned in the other; with i6 it is the other way round.
	swapped := []*datasets.Dataset{repeated(cross(cross(none(), "", 400, 40, " i5"), "", 40, 400, " i6")), repeated(cross(cross(none(), "", 40, 400, " i5"), "", 400, 40, " i6"))}
	if rows, _ := differencesOf(t, table.Query{}, swapped); !slices.Contains(rows, "[i1 i2 i5] 0 more") || slices.Contains(rows, pair) {
		t.Errorf("for three items, got %q", rows)
	}
}
