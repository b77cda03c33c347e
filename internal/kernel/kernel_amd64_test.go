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

	mask, few := r.Uint64()&r.Uint64()&r.Uint64()|bit, 1+r.IntN(8)
	n, nf := Narrow(rows, weights, mask, few, a, aw, af)
	m, mf := narrowGo(rows, weights, mask, few, b, bw, bf)
	if !slices.Equal(a[:n], b[:m]) || !slices.Equal(aw[:n], bw[:m]) || !slices.Equal(af[:nf], bf[:mf]) {
		t.Fatalf("Narrow differs on %x, mask %x", rows, mask)
	}
}
