package findings

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
)

// A Theme is a group of items that findings of one kind tie together, such as flour,
// sugar and baking powder. Themes are an aid to reading, and claim nothing more.
type Theme struct {
	Kind     Kind
	Items    []datasets.Item // the most tied first
	Findings int             // how many belong to it
}

// A web gives the strength of the ties between numbered things, both ways.
type web []map[int]float64

func (w web) tie(a, b int, strength float64) {
	if w[a] == nil {
		w[a] = map[int]float64{}
	}
	w[a][b] += strength
}

// themes groups the items, and sets each finding's Theme: that of its rarest item.
func themes(findings []Finding, counts []int) (all []Theme) {
	groups, strengths := map[Kind][]int{}, map[Kind][]float64{}
	for _, kind := range []Kind{Together, Apart} {
		ties := make(web, len(counts))
		for _, f := range findings {
			// Whole numbers add up the same in any order.
			strength := math.Ceil(60 * math.Log1p(-f.Log10P) / float64(len(f.Antecedent)))
			for i := 0; f.Kind == kind && i < len(f.Antecedent); i++ {
				ties.tie(int(f.Antecedent[i]), int(f.Consequent), strength)
				ties.tie(int(f.Consequent), int(f.Antecedent[i]), strength)
			}
		}
		groups[kind], strengths[kind] = ties.communities(), ties.strengths()
	}
	type key struct {
		kind  Kind
		group int
	}
	numbers := map[key]int{}
	for i := range findings {
		f := &findings[i]
		rarest := slices.MinFunc(append([]datasets.Item{f.Consequent}, f.Antecedent...), func(a, b datasets.Item) int { return counts[a] - counts[b] })
		k := key{f.Kind, groups[f.Kind][rarest]}
		if numbers[k] == 0 {
			all, numbers[k] = append(all, Theme{Kind: f.Kind}), len(all)+1
		}
		f.Theme = numbers[k]
		all[f.Theme-1].Findings++
	}
	for kind, of := range groups {
		for item, group := range of {
			if number := numbers[key{kind, group}]; number > 0 {
				all[number-1].Items = append(all[number-1].Items, datasets.Item(item))
			}
		}
	}
	for _, t := range all {
		slices.SortStableFunc(t.Items, func(a, b datasets.Item) int { return cmp.Compare(strengths[t.Kind][b], strengths[t.Kind][a]) })
	}
	return all
}

func (w web) strengths() []float64 {
	sums := make([]float64, len(w))
	for a, ties := range w {
		for _, strength := range ties {
			sums[a] += strength
		}
	}
	return sums
}

// communities returns a group for each thing, by the Louvain method (Blondel et al.,
// 2008): move each to the neighbouring group that gains most modularity, merge, repeat.
func (w web) communities() []int {
	own, total := w.strengths(), 0.0
	of, sums := make([]int, len(w)), slices.Clone(own)
	for a := range of {
		of[a], total = a, total+own[a]
	}
	merges := false
	for moved := true; moved; {
		moved = false
		for a, ties := range w {
			towards := map[int]float64{}
			for b, strength := range ties {
				if b != a {
					towards[of[b]] += strength
				}
			}
			sums[of[a]] -= own[a]
			gain := func(group int) float64 { return towards[group] - own[a]*sums[group]/total }
			for _, group := range slices.Sorted(maps.Keys(towards)) {
				if gain(group) > gain(of[a])+1e-6 {
					of[a], moved, merges = group, true, true
				}
			}
			sums[of[a]] += own[a]
		}
	}
	if !merges {
		return of
	}
	merged := make(web, len(w))
	for a, ties := range w {
		for b, strength := range ties {
			merged.tie(of[a], of[b], strength)
		}
	}
	above := merged.communities()
	for a := range of {
		of[a] = above[of[a]]
	}
	return of
}
