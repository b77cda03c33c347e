package datasets

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/words"
)

// longRows collects (transaction, item) pairs that come in any order, from any
// of the files.
type longRows struct {
	numbers map[string]uint32
	file    []int32 // the file in which each transaction was seen last
	pairs   [][]pair
	shared  int // transactions that span files

	key, lastKey []byte
	last         uint32
}

type pair struct {
	transaction uint32
	item        Item
}

// transaction returns the number of the row's transaction, or false if its id is blank.
func (s *sheet) transaction(r record, ids []int) (uint32, bool) {
	t := &s.long
	t.key = binary.AppendUvarint(t.key[:0], uint64(r.group))
	blank := true
	for _, c := range ids {
		id := bytes.TrimSpace(r.cells[c])
		blank = blank && (isBlank(string(id)) || len(s.names.missing) > 0 && s.names.missing[string(id)])
		t.key = append(append(t.key, id...), 0)
	}
	if blank {
		return 0, false
	}
	if bytes.Equal(t.key, t.lastKey) {
		return t.last, true
	}
	n, ok := t.numbers[string(t.key)]
	if !ok {
		n = uint32(len(t.file))
		t.numbers[string(t.key)], t.file = n, append(t.file, int32(s.files))
		if s.by != "" {
			s.groups.of = append(s.groups.of, r.group)
		} else if s.opts.KeepIDs {
			s.source.IDs = append(s.source.IDs, idOf(r, ids))
		}
	} else if t.file[n] != int32(s.files) {
		t.file[n] = int32(s.files)
		t.shared++
	}
	t.key, t.lastKey, t.last = t.lastKey, t.key, n
	return n, true
}

func idOf(r record, ids []int) string {
	var parts []string
	for _, c := range ids {
		parts = append(parts, clean(string(r.cells[c])))
	}
	return strings.Join(parts, " ")
}

// readPairs reads rows whose items are found by items, which appends them.
func (s *sheet) readPairs(ids []int, noItems string, items func(record, []Item) []Item) error {
	t := &s.long
	if t.lastKey = t.lastKey[:0]; t.numbers == nil {
		t.numbers, t.pairs = map[string]uint32{}, [][]pair{nil}
	}
	var found []Item
	return s.each(shape{short: true}, func(r record) error {
		if found = items(r, found[:0]); len(found) == 0 {
			s.tally(noItems, false)
			return nil
		}
		n, ok := s.transaction(r, ids)
		if !ok {
			s.tally("dropped %s with an item but no transaction id", true)
			return nil
		}
		open := &t.pairs[len(t.pairs)-1]
		for _, item := range found {
			*open = append(*open, pair{n, item})
		}
		if len(*open) >= blockItems-64 {
			t.pairs = append(t.pairs, make([]pair, 0, blockItems))
		}
		return nil
	})
}

// emit sorts the pairs into one block of transactions.
func (t *longRows) emit(l *loader) error {
	if len(t.file) == 0 {
		return nil
	}
	if t.shared > 0 {
		l.warn(fmt.Sprintf("%s in more than one file, and their rows were joined; if ids restart in each file, add a second --id such as the date", words.Count(t.shared, "transaction id")+" came"))
	}
	next, total := make([]uint32, len(t.file)), uint32(0)
	for _, pairs := range t.pairs {
		for _, p := range pairs {
			next[p.transaction]++
		}
	}
	for i := range next {
		next[i], total = total, total+next[i]
	}
	items, err := mem.Make[Item](l.ctx, int(total))
	if err != nil {
		return err
	}
	for _, pairs := range t.pairs {
		for _, p := range pairs {
			items[next[p.transaction]] = p.item
			next[p.transaction]++
		}
	}
	*t = longRows{}
	l.rows.done = append(l.rows.done, &block{items: items, ends: next})
	return nil
}

func (s *sheet) readLong() error {
	ids, columns, err := s.longColumns()
	if err != nil {
		return err
	}
	if err := s.use(Long); err != nil {
		return err
	}
	s.note(fmt.Sprintf("transactions by %s, items from %s", s.nameAll(ids), s.nameAll(columns)))
	separator := s.splitter(columns[0])
	var joined []byte
	err = s.readPairs(ids, "dropped %s with no item", func(r record, found []Item) []Item {
		cell := r.cells[columns[0]]
		if len(columns) > 1 { // A compound name is its parts, joined by spaces.
			joined = joined[:0]
			for _, c := range columns {
				if part := bytes.TrimSpace(r.cells[c]); len(part) > 0 && !s.names.missing[string(part)] {
					joined = append(append(joined, part...), ' ')
				}
			}
			cell = joined
		}
		eachPart(cell, separator, func(part []byte) {
			if item := s.names.item(part); item != noItem {
				found = append(found, item)
			}
		})
		return found
	})
	if err != nil {
		return err
	}
	s.checkQuantities(columns)
	s.checkTaxa(columns)
	return nil
}

// checkQuantities warns of returns and cancelled lines, which count as purchases.
// It follows the reading, which finds the columns of the --where tests.
func (s *sheet) checkQuantities(items []int) {
	leftOut := func(r sampled) bool {
		ok, _ := s.passes(r.at)
		return !ok
	}
	for c, name := range s.header {
		lower, tested := strings.ToLower(name), slices.ContainsFunc(s.where, func(test condition) bool { return test.at == c })
		if !strings.HasPrefix(lower, "quant") && lower != "qty" || tested || slices.Contains(items, c) {
			continue
		}
		if kept := slices.DeleteFunc(slices.Clone(filledRows(s.body)), leftOut); profileOf(kept, c).absents > 0 {
			s.warn(fmt.Sprintf("some rows have %s 0 or less, and count like the rest; --where %s leaves them out", words.Quote(name), words.Shell(name+">0")))
		}
	}
}
