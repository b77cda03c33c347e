package values

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// A Notation says how to read a column that does not itself show how it is written.
type Notation struct {
	Decimal    string // "point", "comma", or "" to ask
	DateOrder  string // "dmy", "mdy", or "" to ask
	Semicolons bool   // the file's delimiter is a semicolon, as is usual beside decimal commas
}

// Check reports a Decimal or DateOrder that is none.
func (n Notation) Check() error {
	return cmp.Or(decimalMark.check(n.Decimal), dateOrder.check(n.DateOrder))
}

// ErrLate is matched when a column showed its notation only after cells had been
// read in the other one. Reading it again, with what is now known, would succeed.
var ErrLate = errors.New("the evidence came late")

type lateError struct{ error }

func (lateError) Is(target error) bool { return target == ErrLate }

// A way is one of the two answers to a question.
type way int

const (
	point, comma         way = 0, 1
	dayFirst, monthFirst way = 0, 1
)

// A question is something that a single cell may leave open.
type question struct {
	flag    string
	answers [2]string // by way
	open    string    // what is not known about such a cell
}

var (
	decimalMark = &question{"--decimal", [2]string{"point", "comma"}, "may have a decimal mark or a thousands separator"}
	dateOrder   = &question{"--date-order", [2]string{"dmy", "mdy"}, "may have the day or the month first"}
)

func (q *question) check(answer string) error {
	if answer == "" || slices.Contains(q.answers[:], answer) {
		return nil
	}
	return words.Unknown(q.flag+" value", answer, q.answers[:])
}

// A twofold is what a cell says in each way of reading it.
type twofold[T comparable] struct {
	as    [2]T
	valid [2]bool
}

func (t *twofold[T]) ok() bool { return t.valid[0] || t.valid[1] }

// settle lets a cell that only one way can read mean that, whichever way is chosen.
func (t *twofold[T]) settle() {
	if !t.valid[0] {
		t.as[0] = t.as[1]
	} else if !t.valid[1] {
		t.as[1] = t.as[0]
	}
}

// A choice answers a question for one column, while its cells stream past. It
// never waits for evidence: it assumes, and says at the end whether that was safe.
type choice struct {
	*question
	column string
	given  string    // by the user
	proof  [2]string // a cell that only this way can read
	used   [2]string // a cell that was read this way, and could have been read the other
	unsure string    // such a cell, where custom does not make one way the likely one
}

// keep records the first cell of some kind, without holding on to a reader's buffer.
func keep(first *string, cell string) {
	if *first == "" {
		*first = strings.Clone(cell)
	}
}

func (c *choice) see(cell string, valid [2]bool) {
	for w := range valid {
		if valid[w] && !valid[1-w] {
			keep(&c.proof[w], cell)
		}
	}
}

// known returns the way that the column shows, or else the one that was given.
func (c *choice) known() (way, bool) {
	if (c.proof[0] == "") != (c.proof[1] == "") {
		return way(1 - slices.Index(c.proof[:], "")), true
	}
	w := slices.Index(c.answers[:], c.given)
	return way(w), w >= 0
}

// pick returns the way to read an ambiguous cell.
func (c *choice) pick(cell string, likely way, customary bool) way {
	w, known := c.known()
	if !known {
		w = likely
	}
	if keep(&c.used[w], cell); !customary {
		keep(&c.unsure, cell)
	}
	return w
}

// err judges the picks so far by all the evidence, and forgets them.
func (c *choice) err() error {
	used, unsure, column := c.used, c.unsure, words.Quote(c.column)
	c.used, c.unsure = [2]string{}, ""
	either := fmt.Sprintf("%s %s or %[1]s %[3]s", c.flag, c.answers[0], c.answers[1])
	switch w, known := c.known(); {
	case known && used[1-w] == "", used == [2]string{}:
	case c.proof[0] != "" && c.proof[1] != "":
		return fmt.Errorf("column %s has both %s and %s, so %s %s; write them all alike, or give %s",
			column, words.Quote(c.proof[0]), words.Quote(c.proof[1]), words.Quote(cmp.Or(used[0], used[1])), c.open, either)
	case known:
		return lateError{fmt.Errorf("%s in column %s was misread, as only %s further down shows; give %s %s",
			words.Quote(used[1-w]), column, words.Quote(c.proof[w]), c.flag, c.answers[w])}
	case unsure != "":
		return fmt.Errorf("%s %s, and nothing in column %s tells which; give %s", words.Quote(unsure), c.open, column, either)
	}
	return nil
}
