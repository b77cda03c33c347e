package datasets

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A sale is a transaction in plain terms.
type sale struct {
	worth  map[string]float64 // by item
	store  string
	weight int
}

func drawSales(r *rand.Rand) []sale {
	sales := make([]sale, 2+r.IntN(30))
	for i := range sales {
		sales[i] = sale{map[string]float64{}, []string{"", "east", "west"}[r.IntN(3)], 1 + r.IntN(3)}
		for _, name := range strings.Fields("a b c d e f") {
			if i == 0 || r.IntN(3) == 0 {
				sales[i].worth[name] = float64(r.IntN(9))
			}
		}
	}
	return sales
}

func datasetOf(t *testing.T, sales []sale) *Dataset {
	t.Helper()
	var rows [][]string
	var stores []string
	var weights []int
	for _, s := range sales {
		rows, stores, weights = append(rows, slices.Collect(maps.Keys(s.worth))), append(stores, s.store), append(weights, s.weight)
	}
	d := New(rows)
	b := &d.blocks[0]
	b.values = []float64{}
	for i, s := range sales {
		for _, item := range d.Transaction(i) {
			b.values = append(b.values, s.worth[d.dict[item]])
		}
	}
	d, err := d.WithColumn("store", stores)
	if err == nil {
		d, err = d.WithWeights(weights)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// salesOf undoes datasetOf, and checks the counts on the way.
func salesOf(t *testing.T, d *Dataset) (sales []sale) {
	t.Helper()
	counts, total := make([]int, len(d.dict)), 0
	stores, _ := d.Column("store")
	for i := range d.Len() {
		s := sale{map[string]float64{}, stores.Values[stores.Of[i]], d.Weight(i)}
		for j, item := range d.Transaction(i) {
			s.worth[d.dict[item]] = d.Values(i)[j]
			counts[item] += s.weight
		}
		if len(s.worth) != len(d.Transaction(i)) {
			t.Errorf("transaction %d repeats an item", i)
		}
		sales, total = append(sales, s), total+s.weight
	}
	if !slices.Equal(counts, d.counts) || total != d.Total() || !slices.IsSorted(d.dict) {
		t.Errorf("%v has the counts %v of %d, want %v of %d", d.dict, d.counts, d.Total(), counts, total)
	}
	return sales
}

func categoriesFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "kinds.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func derived(t *testing.T, d *Dataset, o Options) (*Dataset, error) {
	c, err := newCategories(&o)
	if err != nil {
		return nil, err
	}
	return derive(t.Context(), d, &o, c)
}

func TestDerivedItemsMatchTheirDefinition(t *testing.T) {
	kind := map[string]string{"a": "X", "b": "X", "c": "Y", "d": "Y"}
	file := categoriesFile(t, "item,kind\na,X\nb,X\nc,Y\nd,Y\ne,\n")
	r := rand.New(rand.NewPCG(1, 1))
	some := func(names ...string) []string {
		return slices.DeleteFunc(names, func(string) bool { return r.IntN(3) > 0 })
	}
	for range 500 {
		sales, o, of := drawSales(r), Options{With: some("store")}, map[string]string{}
		names := []string{"a", "c", "f"}
		if r.IntN(2) == 0 {
			o.Categories, o.KeepItems, of, names = file, r.IntN(2) == 0, kind, append(names, "X")
		}
		o.Absent, o.Include, o.Exclude = some(slices.Clone(names)...), some(slices.Clone(names)...), some(slices.Clone(names)...)
		var want []sale
		for _, s := range sales {
			worth, had := map[string]float64{}, map[string]bool{}
			for name, value := range s.worth {
				had[name], had[of[name]] = true, true
				named := func(list []string) bool { return slices.Contains(list, name) || slices.Contains(list, of[name]) }
				if named(o.Exclude) || len(o.Include) > 0 && !named(o.Include) {
					continue
				}
				if of[name] != "" {
					worth[of[name]] += value
				}
				if of[name] == "" || o.KeepItems {
					worth[name] = value
				}
			}
			if len(o.With) > 0 && s.store != "" {
				worth["store="+s.store] = 0
			}
			for _, name := range o.Absent {
				if !had[name] {
					worth["not "+name] = 0
				}
			}
			want = append(want, sale{worth, s.store, s.weight})
		}
		d, err := derived(t, datasetOf(t, sales), o)
		if err != nil {
			t.Fatal(err)
		}
		if got := salesOf(t, d); !reflect.DeepEqual(got, want) || slices.Contains(d.counts, 0) {
			t.Fatalf("%+v:\n got %v\nwant %v", o, got, want)
		}
		for item, name := range d.dict {
			if added := len(name) > 1 || o.KeepItems && name < "a"; d.Added(Item(item)) != added || d.Recipe().Adds(name) != added {
				t.Fatalf("%+v: %s should have Added and Adds %v", o, name, added)
			}
		}
		for i := 0; i < len(sales) && len(o.With)+len(o.Include)+len(o.Exclude) == 0; i++ {
			if got := d.Recipe().Items(slices.Collect(maps.Keys(sales[i].worth))); !slices.Equal(got, slices.Sorted(maps.Keys(want[i].worth))) {
				t.Fatalf("%+v: the recipe makes %v of %v", o, got, sales[i].worth)
			}
		}
	}
}

func TestWhatIsSoByConstructionIsRelated(t *testing.T) {
	d := New([][]string{{"tea", "bun"}, {"coffee"}, {"bun"}, {"tea"}})
	for name, values := range map[string]string{"Date:weekday": "Sunday Monday Friday Monday", "Date:weekend": "weekend weekday weekday weekday", "Date:hour": "09 09 10 10"} {
		d, _ = d.WithColumn(name, strings.Fields(values))
	}
	d, err := derived(t, d, Options{With: []string{"Date:weekend", "Date:weekday", "Date:hour"}, Absent: []string{"tea", "coffee"},
		Categories: categoriesFile(t, "tea;coffee\ncoffee;coffee\nbun;food\n"), KeepItems: true})
	if err != nil {
		t.Fatal(err)
	}
	for pair, want := range map[[2]string]bool{
		{"tea", "category=coffee"}: true, {"coffee", "category=coffee"}: true, {"tea", "not tea"}: true, {"not tea", "category=coffee"}: true,
		{"Date:hour=09", "Date:hour=10"}: true, {"Date:weekday=Monday", "Date:weekend=weekend"}: true,
		{"tea", "coffee"}: false, {"tea", "food"}: false, {"not tea", "coffee"}: false, {"not tea", "not coffee"}: false, {"Date:hour=09", "Date:weekend=weekend"}: false,
	} {
		a, foundA := d.dict.Item(pair[0])
		b, foundB := d.dict.Item(pair[1])
		if !foundA || !foundB || d.Related(a, b) != want || d.Related(b, a) != want {
			t.Errorf("Related%q should be %v, in %q", pair, want, d.dict)
		}
	}
}

func TestCategoryFiles(t *testing.T) {
	for _, c := range []struct {
		content string
		opts    Options
		want    string // the items and the warnings, or a part of the error
	}{
		{content: "\ufeffItem,Kind\r\nTea,drink\r\n\"bun, iced\",food,\r\n", want: `["drink" "food"] []`},
		{content: "Tea\tdrink\nbun, iced\tfood\n", want: `["drink" "food"] []`},
		{content: "drink;Tea\nfood;bun, iced\n", want: `["drink" "food"] []`},
		{content: "TEA;Drink\nbun, ICED;drink\n", opts: Options{FoldCase: true}, want: `["drink"] []`},
		{content: "Tea drink\n", want: `["bun, iced" "drink"] [--categories gives none for 1 item, kept by name: "bun, iced"]`},
		{content: "Tea,drink\nTea,leaf\n", want: `line 2: the item "Tea" has two categories`},
		{content: "1,Tea,drink\n", want: "line 1: the row has 3 cells"},
		{content: "Tea\n", want: "no row has two cells"},
		{content: "cake,food\n", want: "none of the items"},
		{content: "Tea,drink\n", opts: Options{Absent: []string{"drinks"}}, want: `"drink"`},
	} {
		c.opts.Categories = categoriesFile(t, c.content)
		d, err := derived(t, New([][]string{{"Tea", "bun, iced"}}), c.opts)
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && fmt.Sprintf("%q %v", d.dict, d.source.Warnings) != c.want {
			t.Errorf("%q: got %+v and %v, want %s", c.content, d, err, c.want)
		}
	}
}

func repeated(sales []sale) (rows []sale) {
	for _, s := range sales {
		rows = append(rows, slices.Repeat([]sale{{s.worth, s.store, 1}}, s.weight)...)
	}
	return rows
}

func TestHoldoutSplitsWeightsAsRepeatedRows(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for seed := range uint64(200) {
		sales := drawSales(r)
		d := datasetOf(t, sales)
		rest, held, err := d.Holdout(0.4, seed)
		if err != nil {
			t.Fatal(err)
		}
		plainRest, plainHeld, _ := datasetOf(t, repeated(sales)).Holdout(0.4, seed)
		if !reflect.DeepEqual(repeated(salesOf(t, rest)), salesOf(t, plainRest)) || !reflect.DeepEqual(repeated(salesOf(t, held)), salesOf(t, plainHeld)) {
			t.Fatalf("seed %d: weights and repeated rows split differently", seed)
		}
		if held.Total() != (4*d.Total()+5)/10 || rest.Total()+held.Total() != d.Total() {
			t.Fatalf("seed %d: %d over %v and %d over %v, of %d", seed, rest.Total(), rest.dict, held.Total(), held.dict, d.Total())
		}
		counts := map[string]int{}
		for _, part := range []*Dataset{rest, held} {
			for item, name := range part.dict {
				counts[name] += part.counts[item]
			}
		}
		for item, name := range d.dict {
			if counts[name] != d.counts[item] {
				t.Fatalf("seed %d: the counts of %s do not add up", seed, name)
			}
		}
	}
	for _, share := range []float64{0, 1, -1, 0.01, 0.99} {
		if _, _, err := New([][]string{{"a"}, {"b"}}).Holdout(share, 1); err == nil {
			t.Errorf("a share of %v of two transactions was accepted", share)
		}
	}
}

func TestSplitKeepsAllThatATransactionHas(t *testing.T) {
	sales := drawSales(rand.New(rand.NewPCG(3, 4)))
	want, tills := map[string][]sale{}, make([]string, len(sales))
	for i, s := range sales {
		tills[i] = fmt.Sprint(i % 2)
		want[s.store+" "+tills[i]] = append(want[s.store+" "+tills[i]], s)
	}
	d, _ := datasetOf(t, sales).WithColumn("till", tills)
	parts, err := d.Split("store", "till")
	if err != nil || len(parts) != len(want) {
		t.Fatalf("got %d parts and %v, want %d", len(parts), err, len(want))
	}
	for i, key := range slices.Sorted(maps.Keys(want)) {
		if got := salesOf(t, parts[i].Data); strings.Join(parts[i].Values, " ") != key || !reflect.DeepEqual(got, want[key]) {
			t.Errorf("part %q is %v, want %q with %v", parts[i].Values, got, key, want[key])
		}
	}
	if _, err := d.Split("day"); err == nil {
		t.Error("split by a column that is not held")
	}
}
