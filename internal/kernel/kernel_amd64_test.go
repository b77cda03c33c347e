//go:build !noasm

package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorKernelsMatchPlainOnes(t *testing.T) {
	has2, has512 := useAVX2, useAVX512
	defer func() { useAVX2, useAVX512 = has2, has512 }()
	for name, has := range map[string]bool{"AVX2": has2, "AVX-512": has512} {
		t.Run(name, func(t *testing.T) {
			if !has {
				t.Skip("this processor lacks it")
			}
			useAVX512 = name == "AVX-512"
			r := rand.New(rand.NewPCG(1, 2))
			for round := range 4000 {
				compare(t, r, round%70)
			}
		})
	}
}

func compare(t *testing.T, r *rand.Rand, size int) {
	// Ones lie beyond the input, so that reading past its end shows.
	rows := slices.Repeat([]uint64{^uint64(0)}, size+Slack)[:size]
	weights := slices.Repeat([]uint32{7}, size+Slack)[:size]
	for i := range rows {
		rows[i], weights[i] = r.Uint64()|r.Uint64(), r.Uint32N(1<<r.IntN(27))
	}
	a, b := make([]uint64, size+Slack), make([]uint64, size+Slack)
	aw, bw := make([]uint32, size+Slack), make([]uint32, size+Slack)
	af, bf := make([]uint32, size+Slack), make([]uint32, size+Slack)

	bit := uint64(1) << r.IntN(64)
	n, all := Select(rows, weights, bit, a, aw)
	m, want := selectGo(rows, weights, bit, b, bw)
	if all != want || !slices.Equal(a[:n], b[:m]) || !slices.Equal(aw[:n], bw[:m]) {
		t.Fatalf("Select differs on %x, bit %x", rows, bit)
	}

	var ac, bc [16]uint32
	offset := r.IntN(7)
	countGo(rows, weights, offset, 1, &bc)
	least := max(1, bc[r.IntN(16)])
	if Count(rows, weights, offset, least, &ac) != countGo(rows, weights, offset, least, &bc) || ac != bc {
		t.Fatalf("Count differs on %x: %v, want %v", rows, ac, bc)
	}

	counts, bar := make([]uint8, 3*size+SiftBlock), uint8(1+r.IntN(64))
	var places []uint32
	for i := range 3 * size {
		if counts[i] = uint8(r.IntN(65)); counts[i] >= bar {
			places = append(places, uint32(i))
		}
	}
	for _, f := range []func([]uint8, int, uint8, []uint32) int{Sift, siftGo} {
		spent, out := slices.Clone(counts), make([]uint32, 3*size+Slack)
		if n := f(spent, 3*size, bar, out); !slices.Equal(out[:n], places) || slices.Max(spent) != 0 {
			t.Fatalf("Sift at %d gives %v of %v, and leaves %v", bar, out[:n], counts, spent)
		}
	}

	var ladders [2]Ladder
	var rungs [3]uint
	x, y := r.Uint32N(9)<<29, r.Uint32N(9)<<29
	for i := range 128 {
		ladders[i/64][i%64] = r.Uint32N(8) << 29
	}
	slices.Sort(ladders[0][:])
	slices.Sort(ladders[1][:])
	for i := range 64 {
		for j, holds := range []bool{ladders[0][i] <= x, ladders[0][i] <= y, ladders[1][i] <= x} {
			if holds {
				rungs[j]++
			}
		}
	}
	for _, f := range []func(a, b *Ladder, x, y uint32) (uint, uint, uint){Rungs, rungsGo} {
		if ax, ay, bx := f(&ladders[0], &ladders[1], x, y); [3]uint{ax, ay, bx} != rungs {
			t.Fatalf("Rungs gives %d, %d and %d, want %v", ax, ay, bx, rungs)
		}
	}

	mask, few := r.Uint64()&r.Uint64()&r.Uint64()|bit, 1+r.IntN(8)
	if got, want := Holder(rows, mask), holderGo(rows, mask); got != want {
		t.Fatalf("Holder gives %d, want %d, on %x, mask %x", got, want, rows, mask)
	}
	n, nf := Narrow(rows, weights, mask, few, a, aw, af)
	m, mf := narrowGo(rows, weights, mask, few, b, bw, bf)
	if !slices.Equal(a[:n], b[:m]) || !slices.Equal(aw[:n], bw[:m]) || !slices.Equal(af[:nf], bf[:mf]) {
		t.Fatalf("Narrow differs on %x, mask %x", rows, mask)
	}
}
