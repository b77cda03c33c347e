package datasets

import (
	"maps"
	"slices"
	"strings"
)

// An origin tells how an item was made.
type origin struct {
	added  bool
	column int    // unless 0, items with the same number are values of one column
	tied   []Item // the items that it was made from, or that were made from it; one side lists the other
}

// Added reports whether an item describes its transaction, or other items, rather
// than being one of the things in it: a column's value, an absence, or a category
// kept beside its items. Such an item does not make a transaction larger.
func (d *Dataset) Added(item Item) bool { return d.origins != nil && d.origins[item].added }

// Related reports whether two items go together, or never meet, by construction:
// two values of one column, an item and its absence or category, a genus and its family.
func (d *Dataset) Related(a, b Item) bool {
	if d.origins == nil {
		return false
	}
	x, y := &d.origins[a], &d.origins[b]
	return x.column != 0 && x.column == y.column || slices.Contains(x.tied, b) || slices.Contains(y.tied, a)
}

// tie records that an item implies a broader one, as a genus does its family.
func (d *Dataset) tie(narrow, broad Item) {
	if o := d.origin(narrow); narrow != broad && !slices.Contains(o.tied, broad) {
		o.tied = append(o.tied, broad)
	}
}

// setColumn records that an item is a value of the column with that number, from 1.
func (d *Dataset) setColumn(item Item, column int) { d.origin(item).column = column }

func (d *Dataset) origin(item Item) *origin {
	if d.origins == nil {
		d.origins = make([]origin, len(d.dict))
	}
	return &d.origins[item]
}

// A Recipe tells how items were made from those in a file, so that the same can be
// made for new transactions. The zero value makes none.
type Recipe struct {
	With       []string          `json:"with,omitempty"`       // the columns whose values are items
	Categories map[string]string `json:"categories,omitempty"` // by item
	KeepItems  bool              `json:"keep_items,omitempty"` // items stand beside their categories
	Absent     []string          `json:"absent,omitempty"`     // the items whose absence is an item
}

// Recipe tells how the items were made. The caller must not change it.
func (d *Dataset) Recipe() Recipe { return d.recipe }

func valueName(column, value string) string { return column + "=" + value }
func absenceName(item string) string        { return "not " + item }

// Items returns, in byte order, the items of a transaction that was read with the
// given ones. Those of With are among the given, since they come from its columns.
func (r Recipe) Items(names []string) []string {
	var items []string
	had := slices.Clone(names)
	for _, name := range names {
		category, ok := r.Categories[name]
		if ok {
			items, had = append(items, category), append(had, category)
		}
		if !ok || r.KeepItems {
			items = append(items, name)
		}
	}
	for _, name := range r.Absent {
		if !slices.Contains(had, name) {
			items = append(items, absenceName(name))
		}
	}
	slices.Sort(items)
	return slices.Compact(items)
}

// Adds is Dataset.Added for an item's name. With KeepItems it takes time in
// proportion to the number of items that have a category.
func (r Recipe) Adds(name string) bool {
	return slices.ContainsFunc(r.With, func(column string) bool { return strings.HasPrefix(name, valueName(column, "")) }) ||
		slices.ContainsFunc(r.Absent, func(item string) bool { return name == absenceName(item) }) ||
		r.KeepItems && slices.Contains(slices.Collect(maps.Values(r.Categories)), name)
}
