package datasets

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/taut/taut/internal/job"
)

// Synthetic describes made-up baskets. A field left at zero takes the value in brackets.
type Synthetic struct {
	Transactions  int     // how many to write [100,000]
	Items         int     // how many to draw from [1,000]
	Length        float64 // mean items in a transaction [10]
	Patterns      int     // how many itemsets to plant [2,000]
	PatternLength float64 // mean items in a pattern [4]
	Seed          uint64
}

// Generate writes synthetic baskets in the td layout, in constant memory, after
// the Quest model (Agrawal and Srikant, 1994): each basket is filled with
// overlapping patterns of uneven popularity, each with some items lost. The
// same description gives the same baskets, and fewer transactions a prefix of them.
func Generate(ctx context.Context, w io.Writer, s Synthetic) error {
	s = Synthetic{cmp.Or(s.Transactions, 100_000), cmp.Or(s.Items, 1000), cmp.Or(s.Length, 10), cmp.Or(s.Patterns, 2000), cmp.Or(s.PatternLength, 4), s.Seed}
	within := func(x float64) bool { return x >= 1 && x <= float64(min(s.Items, 10_000)) }
	if s.Transactions < 0 || s.Items > maxNames || s.Patterns < 0 || s.Patterns > maxNames || !within(s.Length) || !within(s.PatternLength) {
		return optionError{errors.New("sizes must be positive, items and patterns at most 20 million, and lengths from 1 to the number of items and at most 10,000")}
	}
	r := rand.New(rand.NewPCG(s.Seed, 0x7175657374))
	patterns, loss, popularity := plant(r, s)
	stage := job.Begin(ctx, "generating", "transactions", int64(s.Transactions))
	out := bufio.NewWriterSize(w, 1<<16)
	var basket, held []int
	for n := range s.Transactions {
		if n%4096 == 4095 {
			if stage.Add(4096); ctx.Err() != nil {
				return job.Err(ctx)
			}
		}
		size := 1 + poisson(r, s.Length-1)
		for basket, held = append(basket[:0], held...), held[:0]; len(basket) < size; {
			i, _ := slices.BinarySearch(popularity, r.Float64()*popularity[len(popularity)-1])
			held = append(held[:0], patterns[i]...)
			for len(held) > 1 && r.Float64() < loss[i] {
				j := r.IntN(len(held))
				held = slices.Delete(held, j, j+1)
			}
			// A pattern that does not fit goes to the next basket half of the time.
			if len(basket) > 0 && len(basket)+len(held) > size && r.IntN(2) == 0 {
				break
			}
			basket, held = append(basket, held...), held[:0]
		}
		slices.Sort(basket)
		line := out.AvailableBuffer()
		for _, item := range slices.Compact(basket) {
			line = append(strconv.AppendInt(line, int64(item), 10), ' ')
		}
		line[len(line)-1] = '\n'
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// plant returns the patterns, the chance that each loses one more item, and
// their cumulative popularity.
func plant(r *rand.Rand, s Synthetic) (patterns [][]int, loss, popularity []float64) {
	var last []int
	total := 0.0
	for range s.Patterns {
		size := min(1+poisson(r, s.PatternLength-1), s.Items)
		var p []int
		shared := min(int(r.ExpFloat64()/2*float64(size)+0.5), size, len(last))
		for _, i := range r.Perm(len(last))[:shared] {
			p = append(p, last[i])
		}
		for len(p) < size {
			if item := r.IntN(s.Items); !slices.Contains(p, item) {
				p = append(p, item)
			}
		}
		total += r.ExpFloat64()
		patterns, popularity, last = append(patterns, p), append(popularity, total), p
		loss = append(loss, 0.5+math.Sqrt(0.1)*r.NormFloat64())
	}
	return patterns, loss, popularity
}

func poisson(r *rand.Rand, mean float64) int {
	n := 0
	for t := r.ExpFloat64(); t < mean; t += r.ExpFloat64() {
		n++
	}
	return n
}
