package datasets_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/feed"
)

const till = `order,date,store,item,aisle,qty,price,times
1,30.03.2024 09:00,N,tea,drinks,2,"1,200.00",2
2,01.04.2024 10:00,S,jam,spreads,1,3,1
1,30.03.2024 09:01,,jam,spreads,1,3,
2,01.04.2024 10:00,S,jam,spreads,2,3,1
3,02.04.2024 10:00,S,ale,drinks,1,5,0
`

// spellAll is spell with weights and values: "2×a+b=3".
func spellAll(d *datasets.Dataset) string {
	var rows []string
	for i := range d.Len() {
		names := d.Dictionary().Names(d.Transaction(i))
		for j, value := range d.Values(i) {
			names[j] += fmt.Sprint("=", value)
		}
		slices.Sort(names)
		rows = append(rows, strings.TrimPrefix(fmt.Sprint(d.Weight(i), "×", strings.Join(names, "+")), "1×"))
	}
	return strings.Join(rows, "|")
}

func TestColumnsOfATransaction(t *testing.T) {
	for _, c := range []struct {
		text string
		opts options
		want string // the transactions, or a part of the error
	}{
		{till, options{With: []string{"date:weekend"}}, "date:weekend=weekend+jam+tea|date:weekend=weekday+jam|ale+date:weekend=weekday"},
		{till, options{With: []string{"Store"}, Exclude: []string{"jam"}}, "Store=N+tea|Store=S|Store=S+ale"},
		{till, options{With: []string{"date"}}, `varies within a transaction: "1" has both`},
		{till, options{Keep: []string{"shop"}}, `unknown column "shop"`},
		{till, options{Categories: "aisle"}, "drinks+spreads|spreads|drinks"},
		{till, options{Value: "qty*price"}, "jam=3+tea=2400|jam=9|ale=5"},
		{till, options{Value: "aisle"}, `line 2: "drinks" in column "aisle" is no number`},
		{till, options{Weight: "times"}, "2×jam+tea|jam"},
		{till, options{Weight: "qty"}, "line 4: the weight varies"},
		{till, options{Absent: []string{"tea"}, Where: []string{"date:month in 2024-03,2024-04", "item !~ a*"}}, "jam+tea|jam+not tea"},
		{till, options{Where: []string{"aisle=Drinks"}}, `aisle has values such as "drinks", "spreads"`},
		{"order,item,n\n1,tea,\"1,200\"\n1,jam,15", options{Where: []string{"n>100"}}, "--decimal"},
		{"order,item,n\n1,tea,\"1,200\"\n1,jam,15", options{Where: []string{"n>100"}, Decimal: "point"}, "tea"},
		{"order,item,d\n1,tea,01/02/2024\n1,jam,01/02/2024", options{With: []string{"d:month"}}, "--date-order"},
		{"order,item,d\n1,tea,01/02/2024\n1,jam,01/02/2024", options{With: []string{"d:month"}, DateOrder: "dmy"}, "d:month=2024-02+jam+tea"},
		{"tea,jam,n,age\n1,1,1000000,31\n1,0,1,47", options{Weight: "n", With: []string{"age:10"}}, "1000000×age:10=30..40+jam+tea|age:10=40..50+tea"},
		{"tea,jam,n\n1,1,3\n1,0,1", options{Value: "n"}, "--value needs a row for each item"},
		{"id,item\n1, tea\nNA,NA\n2,\n1,item", options{Verbatim: true, ID: []string{"id"}, Item: []string{"item"}}, " tea+item|NA|"},
	} {
		d, err := read(t, c.text, c.opts)
		if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %s", c.opts, err, c.want)
		} else if err == nil && spellAll(d) != c.want {
			t.Errorf("%+v: got %s, want %s", c.opts, spellAll(d), c.want)
		}
	}
}

func TestOriginsAreRecorded(t *testing.T) {
	for _, c := range []struct {
		text                string
		opts                options
		item, tied, another string
	}{
		{"size,colour\nS,red\nM,red", options{Layout: datasets.Table}, "size=S", "size=M", "colour=red"},
		{"LIDNUM,FAMILY,GENUS\n1,Muridae,Mus\n1,Felidae,Felis", options{Rank: []string{"family", "genus"}}, "Mus", "Muridae", "Felidae"},
	} {
		d, err := read(t, c.text, c.opts)
		if err != nil {
			t.Fatal(err)
		}
		item := func(name string) datasets.Item { return datasets.Item(slices.Index(d.Dictionary(), name)) }
		if !d.Related(item(c.item), item(c.tied)) || d.Related(item(c.item), item(c.another)) {
			t.Errorf("%s is not related to just %s", c.item, c.tied)
		}
	}
}

// A taker keeps what it is handed, once the load holds more than limit.
type taker struct {
	limit int64
	rows  [][]uint32
	byID  map[string]int
	got   [][]string
}

func (k *taker) Wants(held int64) bool { return held > k.limit }

func (k *taker) Rows(items, ends, weights []uint32) error {
	from := uint32(0)
	for i, end := range ends {
		for n := uint32(0); weights == nil && n < 1 || weights != nil && n < weights[i]; n++ {
			k.rows = append(k.rows, slices.Clone(items[from:end]))
		}
		from = end
	}
	return nil
}

func (k *taker) Line(id []byte, items []uint32) error {
	if _, ok := k.byID[string(id)]; !ok {
		k.byID[string(id)], k.rows = len(k.rows), append(k.rows, nil)
	}
	k.rows[k.byID[string(id)]] = append(k.rows[k.byID[string(id)]], items...)
	return nil
}

func (k *taker) End(names []string, number []uint32) error {
	k.got = make([][]string, len(k.rows))
	for i, row := range k.rows {
		for _, item := range row {
			if number[item] != feed.None {
				k.got[i] = append(k.got[i], names[number[item]])
			}
		}
	}
	return nil
}

// sortedRows spells each transaction as often as it occurred, in byte order.
func sortedRows(d *datasets.Dataset) (rows []string) {
	for i, row := range strings.Split(spell(d), "|") {
		rows = append(rows, slices.Repeat([]string{row}, d.Weight(i))...)
	}
	slices.Sort(rows)
	return rows
}

func longLines(td string) (lines []string) {
	for i, line := range strings.Split(td, "\n") {
		for item := range strings.FieldsSeq(line) {
			lines = append(lines, fmt.Sprintf("%d,%s\n", 100_000+i, item))
		}
	}
	return lines
}

func TestEveryReaderFeedsWhatItWouldKeep(t *testing.T) {
	td := synthetic(t, 20_000)
	lines := longLines(td)
	sorted := "order,item\n" + strings.Join(lines, "")
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	plain, _ := read(t, td, options{Exclude: []string{"1?"}})
	for name, c := range map[string]struct {
		text string
		opts options
	}{
		"td": {td, options{Threads: 3}}, "basket": {strings.ReplaceAll(td, " ", ","), options{}},
		"long": {sorted, options{}}, "scattered": {"order,item\n" + strings.Join(lines, ""), options{}},
		"table": {"a,b,n\n" + strings.Repeat("x,y,1\nx,z,2\nw,z,0\n", 20_000), options{Layout: datasets.Table, Weight: "n"}},
	} {
		c.opts.Exclude = []string{"1?"}
		want, err := read(t, c.text, c.opts)
		if err != nil || name != "table" && !slices.Equal(sortedRows(want), sortedRows(plain)) {
			t.Fatalf("%s: the transactions differ (%v)", name, err)
		}
		for _, limit := range []int64{0, 400_000} {
			k := &taker{limit: limit, byID: map[string]int{}}
			d, err := datasets.Read(feed.With(t.Context(), k), c.opts, strings.NewReader(c.text), name)
			if err != nil || d.Len() != 0 || !slices.Equal(sortedRows(datasets.New(k.got)), sortedRows(want)) {
				t.Errorf("%s, from %d bytes: what was handed over differs (%v)", name, limit, err)
			}
		}
	}
}

// All that a load allocates bounds its peak from above.
func TestReadingHoldsFewBytesAnOccurrence(t *testing.T) {
	td := synthetic(t, 300_000)
	for name, text := range map[string]string{"basket": strings.ReplaceAll(td, " ", ","), "long": "order,item\n" + strings.Join(longLines(td), "")} {
		allocated := func(text string) (bytes uint64, occurrences int) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			d, err := read(t, text[:strings.LastIndexByte(text, '\n')], options{Threads: 1})
			if runtime.ReadMemStats(&after); err != nil {
				t.Fatal(err)
			}
			return after.TotalAlloc - before.TotalAlloc, d.Occurrences()
		}
		fixed, few := allocated(text[:len(text)/10])
		if all, many := allocated(text); all-fixed > 6*uint64(many-few) {
			t.Errorf("%s: %d more bytes for %d more occurrences", name, all-fixed, many-few)
		}
	}
}

func TestOneHugeLine(t *testing.T) {
	d, err := read(t, strings.Repeat("tea jam seventeen ", 1<<20)+"bun\nale", options{})
	if err != nil || spell(d) != "bun+jam+seventeen+tea|ale" {
		t.Errorf("got %v", err)
	}
}
