package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// doubts are the cells that may not have been read as their author meant.
type doubts struct {
	errors  tally
	kinds   []string // of error
	unsaved tally    // formulas with no result
	zeros   tally    // formulas whose 0 may stand for none
	named   tally    // dates read as the name of a weekday or month
}

// A tally counts cells, and keeps the line of the first.
type tally struct{ cells, line int }

func (t *tally) add(line int) { t.cells, t.line = t.cells+1, cmp.Or(t.line, line) }

func (d *doubts) addError(line int, kind []byte) {
	const most, longest = 8, 20
	if d.errors.add(line); len(d.kinds) < most && len(kind) <= longest && !slices.Contains(d.kinds, words.Printable(string(kind))) {
		d.kinds = append(d.kinds, words.Printable(string(kind)))
	}
}

func (d *doubts) warnings() (warnings []string) {
	const recalculate = "open the workbook, recalculate it and save it"
	say := func(t tally, what, remedy string) {
		if t.cells > 0 {
			warnings = append(warnings, fmt.Sprintf("%s, the first on line %d (%s in all); %s", what, t.line, words.Count(t.cells, "cell"), remedy))
		}
	}
	say(d.errors, "error cells ("+strings.Join(d.kinds, ", ")+") were read as empty", "mend their formulas if they should have values")
	say(d.unsaved, "formulas with no saved result were read as empty", recalculate)
	say(d.zeros, "formulas that may never have been calculated were read as their saved result, 0", recalculate)
	say(d.named, "dates that show only a weekday or a month were read as that name", "format them as dates if they must be told apart")
	return warnings
}

// calculated reports whether some formula of the sheet has a result other than 0,
// which is what XlsxWriter saves for all those that it cannot work out.
func (r *rowReader) calculated() bool {
	if r.hasResults == nil {
		ahead, err := r.rows(r.sheet)
		for err == nil && !ahead.sawResult {
			ahead.hasResults = new(true)
			_, err = ahead.next() // A fault will be met again.
		}
		r.hasResults = new(ahead != nil && ahead.sawResult)
	}
	return *r.hasResults
}
