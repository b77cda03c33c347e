package findings

import (
	"fmt"
	"slices"
	"sort"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/words"
)

// reach says how strong an association could have escaped the search.
func (p *plan) reach() string {
	n, needed, tester := p.strata.All.Total(), p.needed(1), chance.NewTester(p.strata, p.index)
	var counts []int // of the items that some partner could make a finding of
	for item, count := range p.counts {
		if capacity(p.strata.All, tester.Profile(nil, datasets.Item(item))) >= needed {
			counts = append(counts, count)
		}
	}
	s := fmt.Sprintf("With %s and %s, ", words.Count(n, "transaction"), words.Count(p.sizes.items, "item"))
	if slices.Sort(counts); len(counts) < 2 {
		s += "not even two items that never part could be told from chance."
	} else {
		typical := counts[len(counts)/2]
		s += fmt.Sprintf("weak associations cannot show: two items that are each in %s would have to meet in at least %s, and more if their transactions are alike anyway.",
			words.Count(typical, "transaction"), words.Number(leastOverlap(n, typical, needed)))
		if rare := p.sizes.items - len(counts); rare > 0 {
			s += fmt.Sprintf(" For %s, there are too few transactions to show anything.", words.Count(rare, "item"))
		}
	}
	const fewToCompare = 10
	if groups := len(p.strata.All); groups > 1 && n < fewToCompare*groups && chance.Fewest(n, needed) <= n/2 {
		s += fmt.Sprintf(" The transactions fall into %s of like ones, which leaves few to compare.", words.Count(groups, "group"))
		if !p.IgnoreSize {
			s += " --ignore-size makes larger groups, but size alone can then make a finding."
		}
	}
	return s
}

// leastOverlap returns how often two items with that count, of n, must meet to be that surprising.
func leastOverlap(n, count int, needed float64) int {
	var tail chance.Tail
	tables, mean := []chance.Table{{N: n, A: count, B: count, Odds: 1}}, count*count/n
	return mean + sort.Search(count-mean, func(more int) bool {
		surprise, _ := tail.Upper(tables, mean+more)
		return surprise >= needed
	})
}
