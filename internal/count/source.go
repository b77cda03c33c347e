package count

import "github.com/taut/taut/datasets"

// A Source is the data behind rules that rest on counts rather than on a lattice.
type Source struct {
	Dictionary datasets.Dictionary
	Total      int
	// Count, unless nil, returns the count of any proper subset of a rule's
	// items, which are given rising. It must be safe for concurrent use.
	Count func(items []datasets.Item) int
	// Table, unless nil, numbers the sides of the rules.
	Table *Table
}
