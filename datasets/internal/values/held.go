package values

import (
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/taut/taut/internal/words"
)

// A Held gathers a column's value for each transaction. Each spelling is read
// once, at the end, when the whole column has had its say.
type Held struct {
	// Verbatim takes the cells exactly as they are.
	Verbatim bool

	reader  *reader
	missing func(cell string) bool
	cells   []string          // clean, by spelling; the first is blank
	byRaw   map[string]uint32 // a place in cells
	first   []uint32          // by transaction: its first cell that is not empty
	pairs   []pair            // two cells that met in one transaction, and must give one value
	paired  map[[2]uint32]bool
}

type pair struct {
	cells       [2]uint32
	transaction int
}

// NewHeld returns an empty column. missing, if not nil, tells further cells that are blank.
func NewHeld(c Column, n Notation, missing func(cell string) bool) *Held {
	return &Held{reader: newReader(c, n), missing: missing, cells: []string{""}, byRaw: map[string]uint32{}, paired: map[[2]uint32]bool{}}
}

// Add takes the cell, as it is in the file, of one of a transaction's rows.
func (h *Held) Add(transaction int, raw []byte) {
	at, ok := h.byRaw[string(raw)]
	if !ok {
		spelling := string(raw)
		cell := spelling
		if !h.Verbatim || h.reader.Part != "" || !utf8.ValidString(cell) {
			cell = Clean(cell)
		}
		if cell != "" && (h.missing == nil || !h.missing(cell)) {
			at, h.cells = uint32(len(h.cells)), append(h.cells, cell)
		}
		h.byRaw[spelling] = at
	}
	h.grow(transaction + 1)
	first := &h.first[transaction]
	if both := [2]uint32{*first, at}; *first == 0 || IsBlank(h.cells[*first]) && at != 0 {
		*first = at
	} else if at != *first && !IsBlank(h.cells[at]) && !h.paired[both] {
		h.paired[both], h.pairs = true, append(h.pairs, pair{both, transaction})
	}
}

func (h *Held) grow(transactions int) {
	if more := transactions - len(h.first); more > 0 {
		h.first = append(h.first, make([]uint32, more)...)
	}
}

// Finish returns the distinct values in byte order, "" for a blank, and the place
// there of each transaction's value. id, if not nil, names a transaction in an error.
func (h *Held) Finish(transactions int, id func(transaction int) string) (values []string, of []uint32, err error) {
	derived, err := h.derive()
	if err != nil {
		return nil, nil, err
	}
	for _, p := range h.pairs {
		if a, b := derived[p.cells[0]], derived[p.cells[1]]; a != b {
			name := "number " + strconv.Itoa(p.transaction+1)
			if id != nil {
				name = words.Quote(id(p.transaction))
			}
			return nil, nil, fmt.Errorf("column %s varies within a transaction: %s has both %s and %s; choose a column with one value for each, or add this one to --id",
				words.Quote(h.reader.String()), name, words.Quote(a), words.Quote(b))
		}
	}
	h.grow(transactions)
	of = h.first[:transactions]
	used := make([]bool, len(derived))
	for _, at := range of {
		if !used[at] {
			used[at], values = true, append(values, derived[at])
		}
	}
	slices.Sort(values)
	values = slices.Clone(slices.Compact(values))
	place := make([]uint32, len(derived))
	for at, value := range derived {
		i, _ := slices.BinarySearch(values, value)
		place[at] = uint32(i)
	}
	for i, at := range of {
		of[i] = place[at]
	}
	return values, of, nil
}

// derive returns the value of each spelling.
func (h *Held) derive() ([]string, error) {
	if h.reader.Part == "" {
		return h.cells, nil
	}
	for _, cell := range h.cells {
		h.reader.see(cell)
	}
	derived := make([]string, len(h.cells))
	for i, cell := range h.cells {
		var err error
		if derived[i], err = h.reader.derive(cell); err != nil {
			return nil, err
		}
	}
	return derived, h.reader.err()
}
