package chance

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
)

// A Test asks whether X and Y meet more often than chance, or, if Apart, less. It is made
// Among the transactions that have the Rest, which only the first kind may have. Of
// those it has the ones WithX and WithY, and the Count of those with both.
type Test struct {
	X, Y                datasets.Item
	Apart               bool
	Among, WithX, WithY Profile
	Count               int
	Rest                []datasets.Item

	rivalry []float64 // by stratum; set by Surprise if one item makes room for the other
}

// A Tester makes tests within strata, for one goroutine at a time.
type Tester struct {
	*Strata
	index *count.Index

	key    []byte
	items  []datasets.Item
	rows   []uint32
	sums   []uint32 // by stratum; zero between calls
	tables []Table
	tail   Tail
}

// NewTester returns a tester. The index is that of the strata's data.
func NewTester(s *Strata, index *count.Index) *Tester {
	return &Tester{Strata: s, index: index, sums: make([]uint32, s.Len())}
}

// Test returns the test of x and y among the transactions that have the rest.
func (t *Tester) Test(rest []datasets.Item, x, y datasets.Item) Test {
	return Test{X: x, Y: y, Rest: rest, Among: t.Profile(rest), WithX: t.Profile(rest, x), WithY: t.Profile(rest, y), Count: t.Profile(rest, x, y).Total()}
}

// Profile counts the transactions that have all the items, and more. The caller must not change it.
func (t *Tester) Profile(items []datasets.Item, more ...datasets.Item) Profile {
	if len(items)+len(more) == 0 {
		return t.All
	}
	c, ok := t.recall(items, more)
	if ok {
		return c.profile
	}
	var base counted
	if len(items) > 1 && len(more) > 0 {
		base, _ = t.recall(items, nil)
		t.recall(items, more)
	}
	switch {
	case base.rows != nil:
		t.rows = append(t.rows[:0], base.rows...)
		for _, item := range more {
			t.rows = t.index.Having(t.rows, item)
		}
	case len(t.All) == 1 && int(t.All[0].Count) == t.Data.Total():
		if n := t.index.Count(t.items); n > 0 {
			c.profile = Profile{{t.All[0].Stratum, uint32(n)}}
		}
		t.memo.add(string(t.key), c)
		return c.profile
	default:
		// Looking up so few rows is faster than another pass over columns of bits.
		if t.rows = t.index.AppendRows(t.rows[:0], t.items); len(more) == 0 && len(t.rows) < t.Data.Len()/128 {
			c.rows = slices.Clone(t.rows)
		}
	}
	c.profile = t.profileOfRows()
	t.memo.add(string(t.key), c)
	return c.profile
}

// recall looks up a set, which it leaves in t.items and t.key.
func (t *Tester) recall(items, more []datasets.Item) (counted, bool) {
	t.items, t.key = append(append(t.items[:0], items...), more...), t.key[:0]
	slices.Sort(t.items)
	for _, item := range t.items {
		t.key = binary.LittleEndian.AppendUint32(t.key, item)
	}
	t.memo.RLock()
	defer t.memo.RUnlock()
	c, ok := t.memo.known[string(t.key)]
	return c, ok
}

// A memo keeps what any tester of some strata has counted.
type memo struct {
	sync.RWMutex
	known map[string]counted
	room  int // in cells, before it is emptied
}

type counted struct {
	profile Profile
	rows    []uint32 // nil unless they are few
}

func (m *memo) add(key string, c counted) {
	const cellsKept, perEntry = 24 << 20, 14
	m.Lock()
	defer m.Unlock()
	if m.room <= 0 {
		m.known, m.room = map[string]counted{}, cellsKept
	}
	m.known[key], m.room = c, m.room-len(c.profile)-len(c.rows)/2-perEntry
}

// profileOfRows spends t.rows.
func (t *Tester) profileOfRows() Profile {
	strata := t.rows[:0]
	for _, row := range t.rows {
		stratum := t.Of[row]
		if t.sums[stratum] == 0 && t.Weights[row] > 0 {
			strata = append(strata, stratum)
		}
		t.sums[stratum] += t.Weights[row]
	}
	slices.Sort(strata)
	p := make(Profile, len(strata))
	for i, stratum := range strata {
		p[i], t.sums[stratum] = Cell{stratum, t.sums[stratum]}, 0
	}
	return p
}

// Tables calls f with the table of each stratum in which both items occur.
func (s *Strata) Tables(test *Test, f func(stratum uint32, t Table)) {
	overlaps(test, func(stratum uint32, t Table) {
		t.Odds = s.odds(stratum, test)
		f(stratum, t)
	})
}

// overlaps is Tables at odds 1.
func overlaps(test *Test, f func(stratum uint32, t Table)) {
	among, withY := test.Among, test.WithY
	for _, x := range test.WithX {
		for len(withY) > 0 && withY[0].Stratum < x.Stratum {
			withY = withY[1:]
		}
		if len(withY) == 0 || withY[0].Stratum > x.Stratum {
			continue
		}
		for among[0].Stratum < x.Stratum {
			among = among[1:]
		}
		f(x.Stratum, Table{int(among[0].Count), int(x.Count), int(withY[0].Count), 1})
	}
}

// MayPass reports, fast, whether the test could be that surprising. It errs only by saying yes.
func (t *Tester) MayPass(test *Test, surprise float64) bool {
	var mean, variance, ofLeast float64
	rarer := 0
	overlaps(test, func(_ uint32, s Table) {
		n, a, b := float64(s.N), float64(s.A), float64(s.B)
		own := a * b / n
		mean, variance, rarer = mean+own, variance+own*(n-a)*(n-b)/(n*max(n-1, 1)), rarer+s.most()
	})
	// Odds other than 1 always lean towards what is tested for, so they surprise less.
	if !test.Apart {
		return MayExceed(mean, variance, test.Count, surprise)
	}
	if !MayExceed(float64(rarer)-mean, variance, rarer-test.Count, surprise) {
		return false
	}
	overlaps(test, func(_ uint32, s Table) { ofLeast += LogChoose(s.N, s.B) - s.logWays(s.least()) })
	return ofLeast >= surprise-0.01
}

// Surprise returns the outcome of a test, and the count that chance would give.
func (t *Tester) Surprise(test *Test) (surprise, expected float64) {
	if t.tables = t.tables[:0]; !test.Apart && t.makesRoom(test.X, test.Y) {
		test.rivalry = t.rivalryAmong(test)
	}
	t.Tables(test, func(_ uint32, s Table) { t.tables = append(t.tables, s) })
	if test.Apart {
		return t.tail.Lower(t.tables, test.Count)
	}
	return t.tail.Upper(t.tables, test.Count)
}

// rivalryAmong weighs rivalry again, since the rest of a test leaves fewer places.
// A category there leaves an unknown number, so then the test can show nothing.
func (t *Tester) rivalryAmong(test *Test) []float64 {
	if len(test.Rest) == 0 {
		return t.rivalry
	}
	odds := make([]float64, t.Len())
	if !slices.ContainsFunc(test.Rest, func(item datasets.Item) bool { return t.roles[item] == summary }) {
		t.rows = slices.DeleteFunc(t.index.AppendRows(t.rows[:0], test.Rest), func(row uint32) bool { return t.Weights[row] == 0 })
		slices.SortFunc(t.rows, func(a, b uint32) int { return int(t.Of[a]) - int(t.Of[b]) })
		t.weighRivalry(odds, test.Among, t.rows)
	}
	return odds
}

// Mean returns the overlap that chance gives a table, on average.
func (t *Tester) Mean(s Table) float64 {
	_, mean := t.tail.Upper([]Table{s}, 0)
	return mean
}
