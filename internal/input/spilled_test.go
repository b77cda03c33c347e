package input

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// A file is synthetic text, and how to read it.
type file struct {
	name, text string
	opts       datasets.Options
}

// files returns n transactions in several layouts. They have repeated items, and
// a staple that most of them hold.
func files(r *rand.Rand, n int) []file {
	var td, weighted, table strings.Builder
	var lines []string
	zipf := rand.NewZipf(r, 1.2, 8, 299)
	for i := range n {
		items := []string{"all"}
		if r.IntN(10) > 0 {
			items = append(items, "staple")
		}
		for range r.IntN(7) {
			items = append(items, fmt.Sprint("p", zipf.Uint64()))
		}
		fmt.Fprintln(&td, strings.Join(items[1:], " "))
		fmt.Fprintf(&weighted, "%s,%d\n", strings.Join(items, ";"), r.IntN(4))
		fmt.Fprintf(&table, "c%d,s%d,%d,k%d\n", r.IntN(5), zipf.Uint64()%20, r.IntN(90), r.IntN(3))
		for _, item := range items {
			lines = append(lines, fmt.Sprintf("o%d,%s\n", i, item))
		}
	}
	long := datasets.Options{Layout: "long", ID: []string{"order"}, Item: []string{"product"}}
	ordered := "order,product\n" + strings.Join(lines, "")
	r.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	return []file{
		{"words.td", td.String(), datasets.Options{}},
		{"single.td", strings.Repeat("a\nb\nc\n", n), datasets.Options{}},
		{"filtered.td", td.String(), datasets.Options{Exclude: []string{"p1*"}}},
		{"weighted.csv", "items,times\n" + weighted.String(), datasets.Options{Item: []string{"items"}, Split: ";", Weight: "times"}},
		{"table.csv", "colour,shape,age,kind\n" + table.String(), datasets.Options{Layout: "table"}},
		{"ordered.csv", ordered, long},
		{"shuffled.csv", "order,product\n" + strings.Join(lines, ""), long},
	}
}

func (f file) read(t *testing.T, limits spill.Limits) *Input {
	t.Helper()
	in := &Input{}
	err := in.ReadOrSpill(t.Context(), limits, func(ctx context.Context) (*datasets.Dataset, error) {
		return datasets.Read(ctx, f.opts, strings.NewReader(f.text), f.name)
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(in.Close)
	return in
}

func saved(t *testing.T, in *Input, minCount, threads int) []byte {
	t.Helper()
	var b bytes.Buffer
	l, err := in.Lattice(t.Context(), minCount, threads)
	if err == nil {
		err = l.Save(t.Context(), &b, lattice.Provenance{}, lattice.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestSpillingChangesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(19, 2))
	for _, f := range files(r, 40_000) {
		t.Run(f.name, func(t *testing.T) {
			held := f.read(t, spill.Limits{})
			for threads, memory := range map[int]int64{1: 40e3, 2: 600e3} { // The first makes tasks and bins split again.
				dir := t.TempDir()
				in := f.read(t, spill.Limits{Dir: dir, Memory: memory, Threads: threads})
				if in.Spilled == nil || held.Spilled != nil {
					t.Fatalf("in %d bytes, it is spilled: %v; with no limit: %v", memory, in.Spilled != nil, held.Spilled != nil)
				}
				if in.Describe() != held.Describe() || fmt.Sprint(in.Warnings()) != fmt.Sprint(held.Warnings()) {
					t.Errorf("read %s %q, want %s %q", in.Describe(), in.Warnings(), held.Describe(), held.Warnings())
				}
				for _, minCount := range []int{40, in.Transactions(), in.Transactions() + 1} {
					if !bytes.Equal(saved(t, in, minCount, threads), saved(t, held, minCount, threads)) {
						t.Errorf("in %d bytes at support %d, the lattice differs", memory, minCount)
					}
				}
				if left, _ := os.ReadDir(dir); len(left) > 0 {
					t.Errorf("%s has a name, so it could outlive the process", left[0].Name())
				}
			}
		})
	}
}

// A sample only says where to look, so the choice must be that of the plain search.
func TestASampleDoesNotChangeTheSupport(t *testing.T) {
	f := files(rand.New(rand.NewPCG(20, 2)), 140_000)[0]
	held, spilled := f.read(t, spill.Limits{}), f.read(t, spill.Limits{Dir: t.TempDir(), Memory: 4e6})
	if spilled.Spilled == nil {
		t.Fatal("it was not spilled")
	}
	for _, s := range []miner.Selection{{}, {Kind: miner.FrequentSets, MinLength: 2, MaxLength: 3}} {
		want, err := s.MinCountFor(t.Context(), held.Data, 20_000, 5, miner.Options{})
		if err != nil || want <= 5 {
			t.Fatal(want, err)
		}
		for name, in := range map[string]*Input{"held": held, "spilled": spilled} {
			if got, err := in.MinCountFor(t.Context(), "", s, 0); got != want || err != nil {
				t.Errorf("%s, %+v: got %d, %v; want %d", name, s, got, err, want)
			}
		}
		if !bytes.Equal(saved(t, spilled, want, 0), saved(t, &Input{Data: held.Data}, want, 0)) {
			t.Errorf("%+v: the lattice that was left over differs", s)
		}
	}
}
