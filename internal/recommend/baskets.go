// Package recommend reads new baskets, applies rules to them, and writes the
// items that they should get as a table.
package recommend

import (
	"maps"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
)

// A vocabulary is the items that rules speak of, and how they were made from those in a file.
type vocabulary struct {
	dict   datasets.Dictionary
	recipe datasets.Recipe
	added  []bool            // by item: it describes a basket; nil if none does
	folded map[string]string // the names in the rules' file, if letter case is ignored
}

func newVocabulary(dict datasets.Dictionary, recipe datasets.Recipe, foldCase bool) *vocabulary {
	v := &vocabulary{dict: dict, recipe: recipe, folded: map[string]string{}}
	if len(recipe.With)+len(recipe.Absent) > 0 || recipe.KeepItems {
		for _, name := range dict {
			v.added = append(v.added, recipe.Adds(name))
		}
	}
	if foldCase {
		for _, name := range slices.Concat(dict, slices.Sorted(maps.Keys(recipe.Categories))) {
			v.folded[words.Fold(name)] = name
		}
	}
	return v
}

// spell returns a name as the rules' file had it, and whether it is known.
func (v *vocabulary) spell(name string) (string, bool) {
	if _, ok := v.dict.Item(name); ok || v.recipe.Categories[name] != "" || slices.Contains(v.recipe.Absent, name) {
		return name, true
	}
	if own, ok := v.folded[words.Fold(name)]; ok {
		return own, true
	}
	return name, false
}

// Baskets are new transactions, with their items matched to those that rules speak of.
type Baskets struct {
	*datasets.Dataset
	// Unknown has the names that match none.
	Unknown []string

	*vocabulary
	names datasets.Dictionary // by item of the baskets, as the rules' file spelt it
	share float64             // of the occurrences, those that are known
}

// Read reads new baskets by calling load. A few baskets say little about their
// layout, but their names must be known ones, so it takes the reading under which
// most are: own, which is that of the rules' file, or a plain one.
func Read(dict datasets.Dictionary, recipe datasets.Recipe, own datasets.Options, load func(datasets.Options) (*datasets.Dataset, error)) (best *Baskets, err error) {
	own.Include, own.Exclude, own.Weight, own.Value, own.KeepIDs = nil, nil, "", "", true
	own.With, own.Categories, own.KeepItems, own.Absent = recipe.With, "", false, nil
	readings := []datasets.Options{own}
	if own.With = nil; len(recipe.With) > 0 {
		readings = append(readings, own)
	}
	for _, layout := range []datasets.Layout{"", datasets.Basket, datasets.TD} {
		readings = append(readings, datasets.Options{Layout: layout, Missing: own.Missing, Encoding: own.Encoding, Containers: own.Containers, KeepIDs: true})
	}
	v := newVocabulary(dict, recipe, own.FoldCase)
	for _, opts := range readings {
		d, failed := load(opts)
		if failed != nil {
			if err == nil {
				err = failed
			}
			continue
		}
		// After a failure, only a reading that is mostly known names will do.
		if b := v.match(d); (best == nil || b.share > best.share+0.05) && (err == nil || b.share > 0.5) {
			best = b
		}
		if best != nil && best.share > 0.95 || own.Verbatim {
			break
		}
	}
	if best == nil {
		return nil, err
	}
	return best, nil
}

func (v *vocabulary) match(d *datasets.Dataset) *Baskets {
	b, hits := &Baskets{Dataset: d, vocabulary: v}, 0
	for item, name := range d.Dictionary() {
		own, ok := v.spell(name)
		if b.names = append(b.names, own); ok {
			hits += d.Count(datasets.Item(item))
		} else {
			b.Unknown = append(b.Unknown, name)
		}
	}
	b.share = float64(hits) / float64(max(d.Occurrences(), 1))
	return b
}

// matched returns the items of the rules that basket i has.
func (b *Baskets) matched(i int) (basket []datasets.Item) {
	for _, name := range b.recipe.Items(b.names.Names(b.Transaction(i))) {
		if item, ok := b.dict.Item(name); ok {
			basket = append(basket, item)
		}
	}
	return basket
}
