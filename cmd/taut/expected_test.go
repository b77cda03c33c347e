package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/testenv"
)

// The library's tests check every row. This checks the command's own share: each
// kind of result, ranked or streamed, from the data or from a saved lattice.
func TestAnswers(t *testing.T) {
	t.Parallel()
	for _, want := range testenv.Expected(t, "answers.tsv") {
		if !strings.Contains(want["file"], "NOW1") {
			continue
		}
		file, saved := data(t, want["file"]), filepath.Join(t.TempDir(), "saved.lattice")
		args := []string{"rules", "--basis", want["kind"], "-c", want["confidence"]}
		switch want["kind"] {
		case "closed", "maximal", "generators":
			args = []string{"closed", "--kind", want["kind"]}
		case "edges":
			args = []string{"lattice"}
		}
		args = append(args, "-s", want["support"], "--format", "jsonl")
		taut(t, "lattice", file, "-s", "1", "-o", saved)
		outputs := []string{taut(t, append(args, file)...)}
		if taut(t, append(args, saved)...) != outputs[0] {
			t.Errorf("%v: the saved lattice gives other output", want)
		}
		if args[0] != "lattice" {
			outputs = append(outputs, taut(t, append(args, file, "--sort", "none")...))
		}
		for _, text := range outputs {
			if got := digest(decode[row](t, text)); got != want["rows"]+" "+want["digest"] {
				t.Errorf("%v: got %s", want, got)
			}
		}
	}
}

func TestExports(t *testing.T) {
	t.Parallel()
	for _, want := range testenv.Expected(t, "exports.tsv") {
		input := append(strings.Fields(want["flags"]), data(t, want["file"]), "--format", "jsonl")
		info := decode[map[string]any](t, taut(t, append([]string{"info"}, input...)...))[0]
		for kind, args := range map[string][]string{"closed": {"closed"}, "bstar": {"rules", "--basis", "bstar", "-c", want["confidence"]}, "gd": {"rules", "--basis", "gd"}} {
			info[kind] = strings.Count(taut(t, slices.Concat(args, input, []string{"-s", want["support"]})...), "\n")
		}
		for _, key := range strings.Fields("transactions items occurrences closed bstar gd") {
			if got := fmt.Sprint(info[key]); got != want[key] {
				t.Errorf("%s %s: %s is %s, want %s", want["file"], want["flags"], key, got, want[key])
			}
		}
	}
}

func TestAwkwardFiles(t *testing.T) {
	t.Parallel()
	type awkward struct {
		File         string
		Flags        []string
		Transactions [][]string
		Warning      string `json:"warning_names"`
		Error        string `json:"error_names"`
	}
	for _, c := range decode[awkward](t, string(must(os.ReadFile(testenv.Shared(t, "inputs", "cases.jsonl"))))) {
		o := try(t, append([]string{"closed", testenv.Shared(t, "inputs", c.File), "-s", "1", "--format", "jsonl"}, c.Flags...)...)
		if c.Error != "" {
			if o.status != 1 || o.stdout != "" || !strings.Contains(o.stderr, c.Error) {
				t.Errorf("%s: got %+v", c.File, o)
			}
			continue
		}
		// The closed sets and their counts determine the transactions.
		d, found := datasets.New(c.Transactions), decode[row](t, o.stdout)
		right := o.status == 0 && strings.Contains(o.stderr, c.Warning) && found[0].Count == d.Len()
		for _, want := range c.Transactions {
			right = right && slices.ContainsFunc(found, func(r row) bool { return slices.Equal(r.Items, slices.Sorted(slices.Values(want))) })
		}
		for _, r := range found {
			lacks := func(t []string) bool {
				return slices.ContainsFunc(r.Items, func(x string) bool { return !slices.Contains(t, x) })
			}
			right = right && r.Count == len(slices.DeleteFunc(slices.Clone(c.Transactions), lacks))
		}
		if !right {
			t.Errorf("%s: got %+v, want %q", c.File, o, c.Transactions)
		}
	}
}

func TestGroceries(t *testing.T) {
	t.Parallel()
	const single = "--basis all --max-consequent 1"
	for flags, want := range map[string]int{
		"--basis all": 5829, single: 5668, single + " --min improvement=1e-12": 5096, "--target whole_milk": 2335,
		single + " --alpha 0.01 --correction bonferroni": 1815, single + " --alpha 0.01 --correction bh --sort none": 5594,
	} {
		args := []string{"rules", data(t, "exports/groceries.csv"), "-s", "10", "-c", "1/2"}
		for word := range strings.FieldsSeq(flags) {
			args = append(args, strings.ReplaceAll(word, "_", " "))
		}
		if got := len(rows(t, args...)); got != want {
			t.Errorf("%s: %d rules, want %d", flags, got, want)
		}
	}
}

func TestGraphsEqualTheAuthors(t *testing.T) {
	t.Parallel()
	edges := func(text string) map[string]float64 {
		costs := map[string]float64{}
		for line := range strings.Lines(text) {
			f := strings.Fields(line)
			key := fmt.Sprint(slices.Sorted(strings.SplitSeq(f[0], "_")), slices.Sorted(strings.SplitSeq(f[1], "_")))
			costs[key] = must(strconv.ParseFloat(strings.TrimSuffix(f[3], "}"), 64))
		}
		return costs
	}
	for _, name := range []string{"NOW1", "markbask"} {
		got := edges(taut(t, "lattice", data(t, "transactions/"+name+".td"), "-s", "1", "--format", "elist"))
		want := edges(string(must(os.ReadFile(data(t, "graphs/"+name+"_logsupp.elist")))))
		for edge, cost := range want {
			if math.Abs(got[edge]-cost) > 1e-12 || len(got) != len(want) {
				t.Fatalf("%s: %s costs %v, want %v; %d edges, want %d", name, edge, got[edge], cost, len(got), len(want))
			}
		}
	}
}
