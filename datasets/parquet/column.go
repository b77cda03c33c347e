package parquet

import (
	"bytes"

	pq "github.com/parquet-go/parquet-go"

	"github.com/taut/taut/datasets/internal/grid"
)

// A column gives the cells of one leaf of the schema, in order.
type column struct {
	chunk
	spell    spelling
	defined  byte // the definition level of an entry that is not null
	repeated byte // the highest repetition level
	list     bool
	number   int
	text     []byte // the last value that was spelled
	joined   []byte // the last list
	name     string
	physical pq.Type
	grid.Column
}

// cell returns the cell of the next row.
func (c *column) cell() ([]byte, error) {
	if c.list {
		return c.join()
	}
	return c.entry()
}

// entry returns the next value, or nothing for a null or an empty list.
func (c *column) entry() (text []byte, err error) {
	if c.at == c.count {
		if err := c.turn(); err != nil {
			return nil, err
		}
	}
	if c.at++; c.definitions != nil && c.definitions[c.at-1] != c.defined {
		return nil, nil
	}
	i := c.taken
	switch c.taken++; {
	case c.indexes != nil:
		text = c.entries[c.indexes[i]]
	case c.spell == nil:
		text = c.values.at(i)
	default:
		if raw := c.values.at(i); i == 0 || !bytes.Equal(raw, c.values.at(i-1)) { // An id comes in runs.
			c.text = c.spell(c.text[:0], raw)
		}
		text = c.text
	}
	if len(text) > grid.MaxField {
		return nil, grid.ErrLongField
	}
	return text, nil
}

// join returns the elements of the next row's list, which may go on in the next page.
func (c *column) join() ([]byte, error) {
	c.joined = c.joined[:0]
	for first := true; ; first = false {
		if c.at == c.count && (first || c.unread > 0) {
			if err := c.turn(); err != nil {
				return nil, err
			}
		}
		if begins := c.at == c.count || c.repeats[c.at] == 0; begins && !first {
			return c.joined, nil
		} else if first && !begins {
			return nil, damaged("a list has no beginning")
		}
		text, err := c.entry()
		if err != nil {
			return nil, err
		}
		if len(text) > 0 && len(c.joined) > 0 {
			c.joined = append(c.joined, grid.ListSeparator...)
		}
		start := len(c.joined)
		if c.joined = grid.MendUTF8(append(c.joined, text...), start); len(c.joined)-start > grid.MaxField {
			return nil, grid.ErrLongField
		} else if len(c.joined) > grid.MaxRow {
			return nil, grid.ErrLongRow
		}
	}
}
