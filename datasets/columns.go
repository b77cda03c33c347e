package datasets

import (
	"fmt"
	"slices"
)

// A Column holds something that each transaction has beside its items: its
// store, its customer, or the month of its date.
type Column struct {
	Name   string
	Values []string // distinct, in byte order; "" stands for a blank; a part of a dataset keeps them all
	Of     []uint32 // by transaction: the place of its value in Values
}

// Column returns a column under the very name by which it was asked for. The
// caller must not change it.
func (d *Dataset) Column(name string) (Column, bool) {
	if i := slices.IndexFunc(d.columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return d.columns[i], true
	}
	return Column{}, false
}

// WithColumn returns the dataset with one more column, given a value for each transaction.
func (d *Dataset) WithColumn(name string, values []string) (*Dataset, error) {
	if len(values) != d.Len() {
		return nil, fmt.Errorf("the column %q has %d values, for %d transactions; give one for each", name, len(values), d.Len())
	}
	c := Column{Name: name, Values: slices.Clone(slices.Compact(slices.Sorted(slices.Values(values)))), Of: make([]uint32, len(values))}
	for i, value := range values {
		at, _ := slices.BinarySearch(c.Values, value)
		c.Of[i] = uint32(at)
	}
	with := *d
	with.columns = append([]Column{c}, d.columns...)
	return &with, nil
}
