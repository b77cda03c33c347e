package datasets

import (
	"math/rand/v2"
	"testing"
)

func TestRecentAgreesWithAMap(t *testing.T) {
	type cell struct {
		column int
		text   string
	}
	r, cache, all, hits := rand.New(rand.NewPCG(1, 2)), new(recent), map[cell]Item{}, 0
	row := make([]byte, 12)
	for range 100_000 {
		for i := range row {
			row[i] = "\x00a\xff"[r.IntN(3)]
		}
		from := r.IntN(6)
		text, column := row[from:from+r.IntN(len(row)-from)], r.IntN(3)
		want, ok := all[cell{column, string(text)}]
		if !ok {
			want = Item(len(all))
			all[cell{column, string(text)}] = want
		}
		if item, known := cache.find(column, text); known {
			if hits++; *item != want {
				t.Fatalf("%q in column %d: got %d, want %d", text, column, *item, want)
			}
		} else if item != nil {
			*item = want
		}
	}
	if hits == 0 {
		t.Error("nothing was remembered")
	}
}
