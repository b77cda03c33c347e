package tight

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/internal/testenv"
)

func parse(t testing.TB, text string) *Graph {
	g, err := ReadGraph(strings.NewReader(strings.ReplaceAll(text, "; ", "\n")), "test")
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func shared(t testing.TB, name string) *Graph {
	text, err := os.ReadFile(testenv.Shared(t, "data", "graphs", name+".elist"))
	if err != nil {
		t.Fatal(err)
	}
	return parse(t, string(text))
}

func pathsOf(t *testing.T, g *Graph, bound float64, opts Options) (found []string, err error) {
	for p, err := range g.Paths(t.Context(), bound, opts) {
		if err != nil {
			return found, err
		}
		var name strings.Builder
		for _, v := range p.Vertices {
			name.WriteString(g.Name(v))
		}
		found = append(found, name.String())
	}
	slices.Sort(found)
	return found, nil
}

// pairsOf returns the pairs, on which all the algorithms must agree.
func pairsOf(t *testing.T, g *Graph, bound float64, singletons bool) (names []string) {
	w, err := g.Weighted()
	if err != nil {
		t.Fatal(err)
	}
	want, _ := w.Pairs(t.Context(), Cost(bound), Options{Singletons: singletons})
	for a := Tightening; a <= Weights; a++ {
		if got, err := w.Pairs(t.Context(), Cost(bound), Options{Algorithm: a, Singletons: singletons, Threads: 3}); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v at %v: got %v, %v; want %v", a, bound, got, err, want)
		}
	}
	for _, p := range want {
		names = append(names, g.Name(p.From)+g.Name(p.To))
	}
	return names
}

func TestPaperPaths(t *testing.T) {
	const acyclic, cyclic = "A B 2; B C 1; C E 1; A D 1; D E 2", "A B 2; B C 1; C A 1; A D 1; D E 2; E A 1"
	for _, c := range []struct {
		graph string
		bound float64
		want  string
	}{
		{acyclic, 3, "ABC ADE BCE"},
		{cyclic, 4, "ABCA ADEA BCAB BCAD CABC CADE DEAD EABC EADE"},
		{cyclic, 5, "ABCAD ADEAD BCABC BCADE CABCA CADEA DEAB EABCA EADEA"},
		{"A B 0.1; B C 0.2; C D 0.1", 0.3, "ABC BCD"},
		{"A B 5; B C -4", 2, "ABC"}, // Its prefix is above the bound.
		{"A B 1000000001; B C 1000000000", 1e9, "BC"},
	} {
		if got, err := pathsOf(t, parse(t, c.graph), c.bound, Options{}); err != nil || strings.Join(got, " ") != c.want {
			t.Errorf("%s at %v: got %v, %v", c.graph, c.bound, got, err)
		}
	}
	g := parse(t, cyclic)
	if got, err := pathsOf(t, g, 4, Options{MaxPaths: 8}); !errors.Is(err, ErrLimit) || len(got) != 8 {
		t.Errorf("got %d paths and %v at a limit of 8", len(got), err)
	}
	if _, err := pathsOf(t, g, 4, Options{MaxPaths: 9}); err != nil {
		t.Error(err)
	}
}

func TestPaperPairs(t *testing.T) {
	g := parse(t, "o b 0.115; o a 0.379; b x 0.415; a x 0.151; b y 1; x z 1.17; y z 0.585")
	for bound, want := range map[float64]string{0.5: "ax bx oa ob", 0.9: "ox yz", 1: "by ox yz", 2: "oz"} {
		if got := strings.Join(pairsOf(t, g, bound, false), " "); got != want {
			t.Errorf("at %v: got %s, want %s", bound, got, want)
		}
	}
}

func TestExpected(t *testing.T) {
	for _, c := range []struct {
		graph string
		bound float64
		paths int
	}{{"e1", 3, 3}, {"e2", 8, 18}, {"e2", 12, 36}, {"e2", 20, 144}, {"NOW1_logsupp", 1.5, 1171}, {"NOW1_logsupp", 4.1, 11379}, {"NOW1_logsupp", 8.1, 117754}} {
		if got, err := pathsOf(t, shared(t, c.graph), c.bound, Options{}); err != nil || len(got) != c.paths {
			t.Errorf("%+v: got %d, %v", c, len(got), err)
		}
	}
	if got, _ := pathsOf(t, shared(t, "e3"), 4, Options{}); strings.Join(got, " ") != "BCABCA BCADE CABCAD CADEA DEAD EABCA EADE" {
		t.Errorf("e3: got %v", got)
	}
	if _, err := pathsOf(t, shared(t, "e4"), 1, Options{}); err == nil || !strings.Contains(err.Error(), "cycle A B C ") {
		t.Errorf("e4: got %v", err)
	}
	for bound, want := range map[float64]string{0.9: "___a_b_ _b_c__a_b_c_", 1: "___a_b_ _b__b_c_ _b_c__a_b_c_", 2: "___a_b_c_"} {
		if got := strings.Join(pairsOf(t, shared(t, "e13b_logsupp"), bound, false), " "); got != want {
			t.Errorf("e13b at %v: got %s", bound, got)
		}
	}
	for name, want := range map[string]int{"NOW1_logsupp": 253, "markbask_logsupp": 3749} {
		if got := len(pairsOf(t, shared(t, name), 1, false)); got != want {
			t.Errorf("%s: %d pairs, want %d", name, got, want)
		}
	}
}

func TestNonConvexRelation(t *testing.T) {
	r := []Link[int, int]{{1, 2}, {1, 4}, {2, 3}, {3, 4}}
	below := func(a, b int) bool { return a <= b }
	got := fmt.Sprint(Tighten(r, below, below), TightenRight(r, below), TightenLeft(r, below))
	if got != "[{1 4}] [{1 4} {2 3} {3 4}] [{1 2} {1 4} {2 3}]" {
		t.Error(got)
	}
}

// A matrix holds integer costs, or none. The graph gets tenths of them, so that ties are inexact.
type matrix [][]int

const none = math.MaxInt32

func (m matrix) graph(t *testing.T) *Graph {
	var edges []Edge
	for u := range m {
		for v, c := range m[u] {
			if c != none {
				edges = append(edges, Edge{string(rune('A' + u)), string(rune('A' + v)), float64(c) / 10})
			}
		}
	}
	g, err := NewGraph(edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// byDefinition tries every walk that could still end within the bound.
func (m matrix) byDefinition(bound int) (paths []string, badCycle bool) {
	least := make(matrix, len(m))
	for u := range m {
		least[u] = slices.Clone(m[u])
	}
	slack := 0
	for k := range m {
		for u := range m {
			for v := range m {
				if least[u][k] != none && least[k][v] != none {
					least[u][v] = min(least[u][v], least[u][k]+least[k][v])
				}
				slack, badCycle = max(slack, -least[u][v]), badCycle || least[u][u] <= 0
			}
		}
	}
	var grow func(path string, cost int)
	grow = func(path string, cost int) {
		first, last, tight, alone := int(path[0]-'A'), int(path[len(path)-1]-'A'), cost <= bound, true
		for v := range m {
			tight = tight && cost+m[v][first] > bound && cost+m[last][v] > bound
			alone = alone && m[v][first] == none && m[last][v] == none
			if cost+m[last][v] <= bound+slack {
				grow(path+string(rune('A'+v)), cost+m[last][v])
			}
		}
		if tight && (len(path) > 1 || !alone) {
			paths = append(paths, path)
		}
	}
	for u := 0; u < len(m) && !badCycle; u++ {
		grow(string(rune('A'+u)), 0)
	}
	slices.Sort(paths)
	return paths, badCycle
}

func randomMatrix(r *rand.Rand, n int, cost func(u, v int) int) matrix {
	m := make(matrix, n)
	for u := range m {
		for v := range n {
			if m[u] = append(m[u], none); r.IntN(3) == 0 {
				m[u][v] = cost(u, v)
			}
		}
	}
	return m
}

func TestPathsMatchDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	refused := 0
	for range 1500 {
		m, bound := randomMatrix(r, 2+r.IntN(4), func(_, _ int) int { return r.IntN(9) - 2 }), r.IntN(7)
		want, badCycle := m.byDefinition(bound)
		got, err := pathsOf(t, m.graph(t), float64(bound)/10, Options{Singletons: true})
		if (err != nil) != badCycle || !slices.Equal(got, want) {
			t.Fatalf("%v at %d: got %v, %v; want %v", m, bound, got, err, want)
		}
		if badCycle {
			refused++
		}
	}
	if refused < 100 || refused > 1000 {
		t.Errorf("%d graphs were refused, so one side is hardly tested", refused)
	}
}

func TestPairsAreTheEndsOfTightPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		weights, bound := r.Perm(3+r.IntN(8)), r.IntN(8)
		m := randomMatrix(r, len(weights), func(u, v int) int {
			if weights[u] >= weights[v] {
				return none
			}
			return weights[v]*3/4 - weights[u]*3/4
		})
		want, _ := m.byDefinition(bound)
		for i, p := range want {
			want[i] = p[:1] + p[len(p)-1:]
		}
		slices.Sort(want)
		if got := pairsOf(t, m.graph(t), float64(bound)/10, true); !slices.Equal(got, slices.Compact(want)) {
			t.Fatalf("%v at %d: got %v, want %v", m, bound, got, want)
		}
	}
}

func TestChainsAreSkippedRightly(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		n, bound, weights := 10+r.IntN(16), r.IntN(60), []int{0}
		m := make(matrix, n)
		for u := range m {
			m[u], weights = slices.Repeat([]int{none}, n), append(weights, weights[u]+[]int{1, 1, 2, 3, 20}[r.IntN(5)])
		}
		for u := range n - 1 {
			m[u][u+1] = weights[u+1] - weights[u]
			if v := u + 1 + r.IntN(n-u-1); r.IntN(8) == 0 {
				m[u][v] = weights[v] - weights[u]
			}
		}
		pairsOf(t, m.graph(t), float64(bound)/10, true)
		if r.IntN(2) == 0 {
			m[n-1][r.IntN(n)] = 5
		}
		want, _ := m.byDefinition(bound)
		if got, err := pathsOf(t, m.graph(t), float64(bound)/10, Options{Singletons: true}); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v at %d: got %v, %v; want %v", m, bound, got, err, want)
		}
	}
}

func TestLongChain(t *testing.T) {
	edges := make([]Edge, 1_000_000)
	if testing.Short() {
		edges = edges[:10_000]
	}
	for i := range edges {
		edges[i] = Edge{fmt.Sprint(i), fmt.Sprint(i + 1), 0.1}
	}
	g, _ := NewGraph(edges)
	w, err := g.Weighted()
	if err != nil {
		t.Fatal(err)
	}
	for bound, want := range map[float64]int{0.3: len(edges) - 2, 1e6: 1} {
		paths, _ := pathsOf(t, g, bound, Options{})
		if pairs, _ := w.Pairs(t.Context(), Cost(bound), Options{}); len(pairs) != want || len(paths) != want {
			t.Errorf("at %v: %d pairs and %d paths, want %d", bound, len(pairs), len(paths), want)
		}
	}
}

func TestReadGraph(t *testing.T) {
	for _, text := range []string{
		"a b {'cost': 1.5}; b c {'colour': 'red', 'cost': 2}", "# note; a b 1.5 # why; ; b\tc\t2; a b 1.5", "\ufeffcost,target,source\r\n1.5,b,a\r\n2,\"c\",b\r\n",
		"a;b;1,5\rb;c;2\r", "a,b,1.5; b,c,2", "a b {'weight': np.float64(1.5)}; b c {\"weight\": 2}",
	} {
		if g := parse(t, text); fmt.Sprint(g.names, g.heads, g.costs) != "[a b c] [1 2] [1.5 2]" {
			t.Errorf("%q: got %v %v %v", text, g.names, g.heads, g.costs)
		}
	}
	for text, want := range map[string]string{
		"a b 1\nb c": "line 2: the cost is missing", "a b 1\nb c nan": "line 2: the cost is NaN", "a b {'cost': inf}": "line 1: the cost is +Inf", "a b {}": "line 1: the edge has no cost",
		"a b 1\n\na b 2": "line 3: the edge from \"a\" to \"b\" costs 2 here, but 1 at line 1", "a b 1\nb c d e": "line 2: expected 3", "": "no edges", "a b 1\nb c one": "line 2: the cost \"one\"",
		"a b 1\nb a 1": "cycle a b;", "a b 1\nb c 1\na c 3": "two routes disagree at \"c\"", "a b -1": "negative cost",
	} {
		g, err := ReadGraph(strings.NewReader(text), "test")
		if err == nil {
			_, err = g.Weighted()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzReadGraph(f *testing.F) {
	for _, seed := range []string{"a b {'cost': 1}\nb c {'cost': -2}\n", "from,to,cost\n\"a\",b,1\n", "a b 1\nb a 0.5\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := ReadGraph(strings.NewReader(text), "fuzz")
		if err != nil {
			return
		}
		order, _ := g.postorder(nil)
		_, _, _ = g.reach(t.Context(), order)
		if w, err := g.Weighted(); err == nil {
			if _, err := w.Pairs(t.Context(), Cost(1), Options{Threads: 1}); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func ExampleGraph_Paths() {
	g, err := NewGraph([]Edge{{"A", "B", 2}, {"B", "C", 1}, {"C", "E", 1}, {"A", "D", 1}, {"D", "E", 2}})
	if err != nil {
		panic(err)
	}
	for p, err := range g.Paths(context.Background(), 3, Options{}) {
		if err != nil {
			panic(err)
		}
		for _, v := range p.Vertices {
			fmt.Print(g.Name(v), " ")
		}
		fmt.Println(p.Cost)
	}
	// Output:
	// A D E 3
	// A B C 3
	// B C E 2
}
