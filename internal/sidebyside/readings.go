package sidebyside

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
)

// A Reading is how a file was taken. It is empty for a saved lattice.
type Reading struct {
	Layout string   `json:"layout"`
	ID     []string `json:"id"`
	Item   []string `json:"item"`
}

// ReadingOf returns the reading of a source, which is empty for a saved lattice.
func ReadingOf(s datasets.Source) Reading {
	return Reading{string(s.Layout), s.IDColumns, s.ItemColumns}
}

// String leaves out the item columns of the layouts in which they are the data:
// a store that does not sell every product is read no differently for that.
func (r Reading) String() string {
	s := "the " + r.Layout + " layout"
	if len(r.ID) > 0 {
		s += ", ids in " + words.List(r.ID, len(r.ID))
	}
	if len(r.Item) > 0 && !slices.Contains([]datasets.Layout{datasets.OneHot, datasets.Basket}, datasets.Layout(r.Layout)) {
		s += ", items in " + words.List(r.Item, len(r.Item))
	}
	return s
}

// Unlike returns, for each reading, a warning if it is not the commonest, or "".
func Unlike(all []Reading) []string {
	keys, uses := make([]string, len(all)), map[string]int{}
	for i, r := range all {
		r.Item = slices.Sorted(slices.Values(r.Item))
		keys[i] = words.Fold(r.String())
		uses[keys[i]]++
	}
	warnings := make([]string, len(all))
	if len(uses) < 2 {
		return warnings
	}
	commonest := func(but string) (at int) {
		at = slices.IndexFunc(keys, func(key string) bool { return key != but })
		for i, key := range keys {
			if key != but && uses[key] > uses[keys[at]] {
				at = i
			}
		}
		return at
	}
	first := commonest("")
	second := commonest(keys[first])
	for i, r := range all {
		rival := first
		if keys[i] == keys[first] {
			rival = second
		}
		if n := uses[keys[rival]]; n >= uses[keys[i]] {
			warnings[i] = fmt.Sprintf("read unlike the others: with %s, but %s with %s; check it, or give --layout, --id and --item", r, words.Count(n, "other file"), all[rival])
		}
	}
	return warnings
}

// Labels returns a name for people for each group, given its values.
func Labels(groups [][]string) []string {
	blank := "(blank)"
	for slices.ContainsFunc(groups, func(values []string) bool { return slices.Contains(values, blank) }) {
		blank = "(" + blank + ")"
	}
	labels := make([]string, len(groups))
	for i, values := range groups {
		values = slices.Clone(values)
		for j, value := range values {
			if value == "" {
				values[j] = blank
			} else if len(values) > 1 && (strings.Contains(" "+value+" ", " / ") || value[0] == '"') {
				values[j] = fmt.Sprintf("%q", value)
			}
		}
		labels[i] = strings.Join(values, " / ")
	}
	return labels
}
