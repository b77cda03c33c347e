// Package noise shuffles transactions, so that tests and benchmarks can see what a
// method finds where there is nothing to find.
package noise

import (
	"math/rand/v2"

	"github.com/taut/taut/datasets"
)

// trades is how many times each transaction takes part in one.
const trades = 30

// Like returns transactions with the sizes and the item counts of d, and no other
// trace of it. Two transactions at a time deal out anew the items that only one of
// them has: the curveball algorithm (Strona et al., 2014). Weights are ignored.
func Like(d *datasets.Dataset, seed uint64) [][]string {
	r, rows := rand.New(rand.NewPCG(seed, 0x6e6f697365)), make([][]datasets.Item, d.Len())
	for i := range rows {
		rows[i] = append(rows[i], d.Transaction(i)...)
	}
	holders := make([]uint8, len(d.Dictionary()))
	var places []*datasets.Item
	for range trades {
		order := r.Perm(len(rows))
		for i := 0; i+1 < len(order); i += 2 {
			pair := [2][]datasets.Item{rows[order[i]], rows[order[i+1]]}
			for _, row := range pair {
				for _, item := range row {
					holders[item]++
				}
			}
			places = places[:0]
			for _, row := range pair {
				for j, item := range row {
					if holders[item] == 1 {
						places = append(places, &row[j])
					}
					holders[item] = 0
				}
			}
			r.Shuffle(len(places), func(a, b int) { *places[a], *places[b] = *places[b], *places[a] })
		}
	}
	named := make([][]string, len(rows))
	for i, row := range rows {
		named[i] = d.Dictionary().Names(row)
	}
	return named
}
