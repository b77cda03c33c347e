package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/lattice"
)

// A driver does what Spark would.
type driver struct {
	t      *testing.T
	limits spill.Limits
}

// try runs a step on some frames, and returns its output by key.
func (d driver) try(step func(*Step, context.Context) error, frames ...[]byte) (map[int][][]byte, error) {
	var in, out bytes.Buffer
	for _, f := range frames {
		in.Write(append(le.AppendUint32(make([]byte, 4), uint32(len(f))), f...))
	}
	err := step(New(&in, &out, d.limits), d.t.Context())
	byKey := map[int][][]byte{}
	for out.Len() > 0 {
		key := int(le.Uint32(out.Next(4)))
		byKey[key] = append(byKey[key], slices.Clip(out.Next(int(le.Uint32(out.Next(4))))))
	}
	return byKey, err
}

func (d driver) run(step func(*Step, context.Context) error, frames ...[][]byte) map[int][][]byte {
	d.t.Helper()
	out, err := d.try(step, slices.Concat(frames...)...)
	if err != nil {
		d.t.Fatal(err)
	}
	return out
}

// batchOf names every item anew, repeats one in each basket, and adds a missing one.
func batchOf(data *datasets.Dataset, lo, hi int) []byte {
	starts, bounds := []uint32{0}, []uint32{0}
	var items, weights []uint32
	var text []byte
	for i := lo; i < hi; i++ {
		row := data.Transaction(i)
		for _, name := range data.Dictionary().Names(slices.Concat(row, row[:min(1, len(row))])) {
			text = append(text, name...)
			items, bounds = append(items, uint32(len(bounds)-1)), append(bounds, uint32(len(text)))
		}
		items = append(items, parts.None)
		starts, weights = append(starts, uint32(len(items))), append(weights, uint32(data.Weight(i)))
	}
	b := []byte{kindBatch, 0, 0, 0}
	for _, x := range slices.Concat([]uint32{uint32(hi - lo), uint32(len(items)), uint32(len(bounds) - 1), uint32(len(weights))}, starts, items, weights, bounds) {
		b = le.AppendUint32(b, x)
	}
	return append(b, text...)
}

// shuffle returns a settled plan, and the frames of each part.
func (d driver) shuffle(data *datasets.Dataset, minCount, n int) (plan [][]byte, byPart map[int][][]byte) {
	const tasks = 3
	var chunks [tasks][][]byte
	var sums [][]byte
	for i := range chunks {
		out := d.run((*Step).Pack, [][]byte{batchOf(data, i*data.Len()/tasks, (i+1)*data.Len()/tasks)})
		chunks[i], sums = out[keyData], append(sums, out[keySummary]...)
	}
	for {
		out := d.run(func(s *Step, ctx context.Context) error { return s.Plan(ctx, strconv.Itoa(minCount), n, 0) },
			plan, sums[:1], d.run((*Step).Sum, plan, sums[1:])[keyData])
		var status Status
		if err := json.Unmarshal(out[keySummary][0], &status); err != nil {
			d.t.Fatal(err)
		}
		if plan, sums = out[keyData], nil; !status.Again {
			break
		}
		for _, own := range chunks {
			sums = append(sums, d.run((*Step).Count, plan, own)[keyData]...)
		}
	}
	byPart = map[int][][]byte{}
	for _, own := range chunks {
		for part, frames := range d.run((*Step).Route, plan, own) {
			byPart[part] = append(byPart[part], frames...)
		}
	}
	return plan, byPart
}

func (d driver) mine(plan [][]byte, byPart map[int][][]byte) (results [][]byte) {
	var tasks [2][][]byte
	for part, frames := range byPart {
		tasks[part%2] = append(tasks[part%2], frames...)
	}
	for _, frames := range tasks {
		for _, own := range d.run((*Step).Mine, plan, frames) {
			results = append(results, own...)
		}
	}
	slices.Reverse(results)
	return results
}

func saved(ctx context.Context, l *lattice.Lattice, err error) ([]byte, error) {
	var b bytes.Buffer
	if err == nil {
		err = l.Save(ctx, &b, lattice.Provenance{}, lattice.Options{})
	}
	return b.Bytes(), err
}

func TestStepsGiveTheSameLattice(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for round := range 24 {
		data := oracle.Random(r, []int{1, 40, 900}[round%3], []int{1, 8, 25, 100}[round/3%4], 5)
		if round >= 12 {
			data = data.Weighted(r, 50)
		}
		d := driver{t, spill.Limits{Dir: t.TempDir(), Memory: []int64{0, 40_000}[round%2], Threads: 1 + round%3}}
		for _, minCount := range []int{2, 1 + data.Total()/20, data.Total() + 1} {
			l, err := lattice.Build(t.Context(), data.Dataset, minCount, lattice.Options{})
			want, _ := saved(t.Context(), l, err)
			for _, n := range []int{1, 7, 100} {
				plan, byPart := d.shuffle(data.Dataset, minCount, n)
				d.run(func(s *Step, ctx context.Context) error {
					l, err := s.Join(ctx)
					got, err := saved(ctx, l, err)
					if !bytes.Equal(got, want) {
						t.Errorf("round %d, support %d: %d parts give another lattice", round, minCount, n)
					}
					return err
				}, plan, d.mine(plan, byPart))
			}
		}
	}
}

func TestAnItemInMostBasketsLoadsNoPart(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	rows := make([][]string, 20_000)
	for i := range rows {
		for range 6 {
			rows[i] = append(rows[i], strconv.Itoa(r.IntN(300)))
		}
		for _, staple := range []string{"bag", "milk"} {
			if r.IntN(20) > 0 {
				rows[i] = append(rows[i], staple)
			}
		}
	}
	_, byPart := driver{t: t}.shuffle(datasets.New(rows), 5, 10)
	total, largest := 0, 0
	for _, frames := range byPart {
		size := len(slices.Concat(frames...))
		total, largest = total+size, max(largest, size)
	}
	if largest > total/5 {
		t.Errorf("of %d bytes in %d parts, one has %d", total, len(byPart), largest)
	}
}

func TestLostOrForeignFramesAreRefused(t *testing.T) {
	d, data := driver{t: t}, oracle.Random(rand.New(rand.NewPCG(9, 9)), 300, 40, 5).Dataset
	plan, byPart := d.shuffle(data, 2, 3)
	otherPlan, _ := d.shuffle(data, 3, 3)
	results := d.mine(plan, byPart)
	join := func(s *Step, ctx context.Context) error { _, err := s.Join(ctx); return err }
	for _, c := range []struct {
		step   func(*Step, context.Context) error
		frames [][]byte
		want   string
	}{
		{(*Step).Mine, slices.Concat(plan, byPart[0][1:]), "do not add up"},
		{(*Step).Mine, slices.Concat(plan, byPart[0], byPart[0][:1]), "do not add up"},
		{(*Step).Mine, slices.Concat(otherPlan, byPart[0]), "another plan"},
		{(*Step).Mine, byPart[0], "is due"},
		{(*Step).Count, plan, "settled"},
		{join, slices.Concat(plan, results[1:]), "missing"},
		{join, slices.Concat(plan, results[:len(results)-1]), "missing"},
		{join, slices.Concat(plan, results, results[:1]), "twice"},
	} {
		if _, err := d.try(c.step, c.frames...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func FuzzPack(f *testing.F) {
	f.Add(batchOf(datasets.New([][]string{{"a", "b"}, {}, {"b"}}), 0, 3))
	f.Fuzz(func(t *testing.T, b []byte) {
		d := driver{t: t}
		if out, err := d.try((*Step).Pack, b); err == nil {
			d.run((*Step).Sum, out[keySummary])
		}
	})
}
