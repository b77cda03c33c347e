package antecedents_test

import (
	"os"
	"strconv"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/testenv"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func digestRules(t *testing.T, l *lattice.Lattice, opts antecedents.Options) string {
	var g oracle.Digest
	names := l.Dictionary().Names
	err := antecedents.Visit(t.Context(), l, opts, func(_ int, r antecedents.Rule) error {
		g.Rule(names(r.Antecedent()), names(r.Consequent()), r.AntecedentCount(), r.Count())
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return g.String()
}

func digest(t *testing.T, d *datasets.Dataset, l *lattice.Lattice, row map[string]string) string {
	var g oracle.Digest
	var err error
	names := d.Dictionary().Names
	switch row["kind"] {
	case "closed":
		err = miner.Visit(t.Context(), d, l.MinCount(), miner.Options{}, func(_ int, s miner.Itemset) error {
			g.Itemset(names(s.Items), s.Count)
			return nil
		})
	case "generators":
		err = l.Generators(t.Context(), lattice.Options{}, func(_ int, v lattice.Vertex, items []datasets.Item) error {
			g.Itemset(names(items), l.Count(v))
			return nil
		})
	case "maximal", "edges":
		for u := range lattice.Vertex(l.Len()) {
			if row["kind"] == "maximal" && len(l.Successors(u)) == 0 {
				g.Itemset(names(l.Items(u)), l.Count(u))
			}
			for _, v := range l.Successors(u) {
				if row["kind"] == "edges" {
					g.Rule(names(l.Items(u)), names(sets.AppendDiff(nil, l.Items(v), l.Items(u))), l.Count(u), l.Count(v))
				}
			}
		}
	default:
		return digestRules(t, l, antecedents.Options{Basis: antecedents.Basis(row["kind"]), Confidence: must(antecedents.ParseConfidence(row["confidence"]))})
	}
	if err != nil {
		t.Fatal(err)
	}
	return g.String()
}

func checkAnswers(t *testing.T, table string, check func(row map[string]string, d *datasets.Dataset, l *lattice.Lattice)) {
	var d *datasets.Dataset
	var l *lattice.Lattice
	loaded := ""
	for _, row := range testenv.Expected(t, table) {
		if key := row["file"] + row["support"]; key != loaded {
			d = must(datasets.Load(t.Context(), datasets.Options{}, testenv.Shared(t, "data", row["file"])))
			l, loaded = must(lattice.Build(t.Context(), d, must(strconv.Atoi(row["support"])), lattice.Options{})), key
		}
		if got := digest(t, d, l, row); got != row["rows"]+" "+row["digest"] {
			t.Errorf("%v: got %s", row, got)
		}
		check(row, d, l)
	}
}

func TestAnswers(t *testing.T) {
	checkAnswers(t, "answers.tsv", func(row map[string]string, _ *datasets.Dataset, l *lattice.Lattice) {
		if row["kind"] != "bstar" || l.Len() > 3000 {
			return
		}
		for algorithm := tight.Auto; algorithm <= tight.Weights; algorithm++ {
			for _, log := range []bool{false, true} {
				opts := antecedents.Options{Basis: antecedents.BStar, Confidence: must(antecedents.ParseConfidence(row["confidence"])), Algorithm: algorithm, LogScale: log}
				if got := digestRules(t, l, opts); got != row["rows"]+" "+row["digest"] {
					t.Errorf("%v, %v, log scale %v: got %s", row, algorithm, log, got)
				}
			}
		}
	})
}

func TestBenchmarkAnswers(t *testing.T) {
	if os.Getenv("TAUT_LONG") == "" {
		t.Skip("set TAUT_LONG=1 to check the benchmark workloads")
	}
	checkAnswers(t, "bench.tsv", func(map[string]string, *datasets.Dataset, *lattice.Lattice) {})
}

func TestBenchmarkAnswersInParts(t *testing.T) {
	if os.Getenv("TAUT_LONG") == "" {
		t.Skip("set TAUT_LONG=1 to check the benchmark workloads")
	}
	var l *lattice.Lattice
	var d *datasets.Dataset
	for _, row := range testenv.Expected(t, "bench.tsv") {
		var g oracle.Digest
		got := ""
		if row["kind"] == "closed" { // It comes first.
			d = must(datasets.Load(t.Context(), datasets.Options{}, testenv.Shared(t, "data", row["file"])))
			plan := must(miner.Split(t.Context(), d, must(strconv.Atoi(row["support"])), 7, miner.Options{}))
			var results []*miner.Result
			for part := range plan.Len() {
				results = append(results, must(plan.Mine(t.Context(), part, miner.Options{})))
			}
			l = must(lattice.Join(t.Context(), plan, results, lattice.Options{}))
			for v := range lattice.Vertex(l.Len()) {
				g.Itemset(d.Dictionary().Names(l.Items(v)), l.Count(v))
			}
			got = g.String()
		} else {
			got = digest(t, d, l, row)
		}
		if got != row["rows"]+" "+row["digest"] {
			t.Errorf("%v: got %s", row, got)
		}
	}
}
