package datasets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/words"
)

// longRows gathers the lines of transactions, which come in any order and from any
// of the files. A transaction's first run of lines goes straight to the loader's
// blocks, so only those that come later need a record of whose they are.
type longRows struct {
	ids    idTable
	strays [][]pair
	worth  [][]float64 // beside strays, if there are values
	open   bool        // the last transaction has not ended
	astray bool        // the current line is not of its transaction's first run

	earlier int             // transactions that began in the files before this one
	shared  map[uint32]bool // those of them that came again
	groups  int             // the values of so many --by columns end each id

	key, lastKey []byte
	last         uint32
}

type pair struct {
	transaction uint32
	item        Item
}

func (t *longRows) bytes() int64 {
	return t.ids.size + 4*int64(len(t.ids.slots)) + 8*blockItems*int64(len(t.strays))
}

// idSeparator joins the parts of an id. No UTF-8 text has this byte.
const idSeparator = 0xff

// name returns a transaction's id, a compound one joined by spaces.
func (t *longRows) name(n int, names *names) string {
	parts := bytes.Split(t.ids.at(uint32(n)), []byte{idSeparator})
	parts = parts[:len(parts)-t.groups]
	return names.clean(string(bytes.Join(parts, []byte{' '})))
}

// setKey puts the row's id in the key, and reports whether it has one.
func (s *sheet) setKey(r record, ids []int) bool {
	t, blank := &s.long, true
	t.key = t.key[:0]
	for i, c := range ids {
		id := r.cells[c]
		if !s.opts.Verbatim {
			id = bytes.TrimSpace(id)
		}
		if i > 0 {
			t.key = append(t.key, idSeparator)
		}
		blank, t.key = blank && s.names.isBlank(string(id)), append(t.key, id...)
	}
	t.groups = len(s.at.groups)
	for _, c := range s.at.groups {
		t.key = append(append(t.key, idSeparator), values.Clean(string(r.cells[c]))...)
	}
	return !blank
}

// addLine adds items to the transaction whose id is the key.
func (s *sheet) addLine(r record, items []Item) error {
	t, fresh := &s.long, false
	if !s.feeding && !bytes.Equal(t.key, t.lastKey) {
		if err := s.closeRun(); err != nil {
			return err
		}
		if !s.feeding {
			t.last, fresh = t.ids.number(t.key)
			if t.open, t.astray, t.lastKey = fresh, !fresh, append(t.lastKey[:0], t.key...); int(t.last) < t.earlier {
				t.shared[t.last] = true
			}
		}
	}
	if s.feeding && r.weight > 1 {
		return errors.New("the row has a weight, and lines that do not fit in memory can have none; name this file first")
	} else if s.feeding {
		return s.taker.Line(t.key, items)
	}
	worth, err := s.describeLine(int(t.last), r, items, fresh)
	if err != nil {
		return err
	}
	if !t.astray {
		b := &s.rows.open
		b.items, b.values = append(b.items, items...), append(b.values, worth...)
		return nil
	}
	last := len(t.strays) - 1
	if last < 0 || len(t.strays[last]) >= blockItems-64 {
		t.strays, t.worth, last = append(t.strays, make([]pair, 0, min(last+1, 1)*blockItems)), append(t.worth, nil), last+1
	}
	for _, item := range items {
		t.strays[last] = append(t.strays[last], pair{t.last, item})
	}
	if t.worth[last] = append(t.worth[last], worth...); len(t.strays[last]) >= blockItems-64 && s.wanted() {
		return cmp.Or(s.flush(), s.handOver())
	}
	return nil
}

// closeRun ends the first run of a transaction's lines, if one is going on.
func (l *loader) closeRun() error {
	if !l.long.open {
		return nil
	}
	l.long.open = false
	return l.end()
}

// readPairs reads rows whose items are found by items, which appends them.
func (s *sheet) readPairs(noItems string, items func(record, []Item) ([]Item, error)) error {
	t := &s.long
	if t.lastKey, t.earlier = t.lastKey[:0], t.ids.len(); t.shared == nil {
		t.shared = map[uint32]bool{}
	}
	if s.opts.Weight != "" || s.Format == "ARFF" && !s.feeding {
		s.taker = nil // It takes no weights with lines.
	}
	var found []Item
	idle := make([]bool, len(s.Quantity))
	err := s.each(shape{short: true, lines: true}, func(r record) (err error) {
		if found, err = items(r, found[:0]); err != nil {
			return err
		}
		listed := len(found) == 0 && (s.opts.Verbatim || s.IsList(s.Item[0]) || s.Bracketed && hasText(r.cells[s.Item[0]]))
		switch hasID := s.setKey(r, s.ID); {
		case len(found) == 0 && (!listed || !hasID):
			s.tally(noItems, false)
			return nil
		case !hasID:
			s.tally("dropped %s with an item but no transaction id", true)
			return nil
		}
		for _, c := range s.Presence {
			if len(found) > 0 && saysAbsent(r.cells[c]) {
				found = found[:0] // The place was surveyed, so it stays a transaction.
				s.tally("took %s as no occurrence, by "+strings.ReplaceAll(s.Name(c), "%", "%%"), false)
			}
		}
		for i, c := range s.Quantity {
			idle[i] = idle[i] || len(found) > 0 && isNotPositive(r.cells[c])
		}
		return s.addLine(r, found)
	})
	for i, c := range s.Quantity {
		if name := s.Name(c); idle[i] { // Returns and cancelled lines count as purchases.
			s.warn(fmt.Sprintf("some rows have %s 0 or less, and count like the rest; --where %s leaves them out", words.Quote(name), words.Shell(name+">0")))
		}
	}
	return err
}

// isPlainlyPositive spares most cells the work of being read as numbers.
func isPlainlyPositive(cell []byte) bool { return len(cell) > 0 && '1' <= cell[0] && cell[0] <= '9' }

func isNotPositive(cell []byte) bool {
	if isPlainlyPositive(cell) {
		return false
	}
	present, ok := detect.Presence(values.Clean(string(cell)))
	return ok && !present
}

// saysAbsent reports whether a cell holds 0, or a word such as "absent".
func saysAbsent(cell []byte) bool {
	if !isNotPositive(cell) {
		return false
	}
	sign, _ := values.Sign(values.Clean(string(cell)))
	return sign == 0
}

// closeLong brings the lines that strayed to their transactions.
func (l *loader) closeLong() error {
	t := &l.long
	if err := cmp.Or(l.closeRun(), l.flush()); err != nil {
		return err
	}
	if len(t.shared) > 0 {
		l.warn(fmt.Sprintf("%s came in more than one file, and their rows were joined; if ids restart in each file, add a second --id such as the date", words.Count(len(t.shared), "transaction id")))
	}
	for n := 0; l.opts.KeepIDs && n < t.ids.len(); n++ {
		l.source.IDs = append(l.source.IDs, t.name(n, &l.names))
	}
	if len(t.strays) == 0 {
		return nil
	}
	t.ids.slots = nil
	next, total := make([]uint32, t.ids.len()), uint32(0)
	t.eachLine(l.rows.done, func(p pair, _ float64) { next[p.transaction]++ })
	for i := range next {
		next[i], total = total, total+next[i]
	}
	whole := block{ends: next}
	var err error
	if whole.items, err = mem.Make[Item](l.ctx, int(total)); err == nil && l.opts.Value != "" {
		whole.values, err = mem.Make[float64](l.ctx, int(total))
	}
	if err != nil {
		return err
	}
	t.eachLine(l.rows.done, func(p pair, worth float64) {
		if whole.items[next[p.transaction]] = p.item; whole.values != nil {
			whole.values[next[p.transaction]] = worth
		}
		next[p.transaction]++
	})
	l.rows.done, t.strays, t.worth = []block{whole}, nil, nil
	return nil
}

func (t *longRows) eachLine(blocks []block, f func(p pair, worth float64)) {
	at := func(values []float64, i int) float64 {
		if values == nil {
			return 0
		}
		return values[i]
	}
	n := uint32(0)
	for _, b := range blocks {
		for row := range b.ends {
			for i, end := b.span(row); i < end; i++ {
				f(pair{n, b.items[i]}, at(b.values, int(i)))
			}
			n++
		}
	}
	for j, strays := range t.strays {
		for i, p := range strays {
			f(p, at(t.worth[j], i))
		}
	}
}

// readLong reads a row per transaction and item.
func (s *sheet) readLong() error {
	var joined []byte
	return s.readPairs("dropped %s with no item", func(r record, found []Item) ([]Item, error) {
		cell := r.cells[s.Item[0]]
		if len(s.Item) > 1 { // A compound name is its parts, joined by spaces.
			joined = joined[:0]
			for _, c := range s.Item {
				if part := bytes.TrimSpace(r.cells[c]); len(part) > 0 && !s.names.missing[string(part)] {
					joined = append(append(joined, part...), ' ')
				}
			}
			cell = bytes.TrimSuffix(joined, []byte(" "))
		}
		s.slots = s.slots[:0]
		return s.appendItems(found, cell, s.Item[0])
	})
}
