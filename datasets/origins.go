package datasets

import "slices"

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
