package values

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// A Filter holds the tests of --where, all of which a row must pass.
type Filter struct {
	tests []test
}

// A test is one --where. Its text may split in more than one way, as "Price in
// EUR>5" does, and the columns of the file tell which is meant.
type test struct {
	text   string
	splits []*condition
	*condition
	met []string // the first few values of the column
}

var (
	comparison = lazy.Regexp(`(?s)^(.+?)(!=|<>|<=|>=|==|=|<|>)(.*)$`)
	membership = lazy.Regexp(`(?i)\s+(not\s+)?in\s|!?~`)
)

// NewFilter reads tests such as Quantity>0, COUNTRY in Greece,Turkey and UNIT ~ MN1*.
func NewFilter(tests []string) (*Filter, error) {
	f := &Filter{}
	for _, text := range tests {
		t := test{text: text}
		var firstErr error
		for _, s := range splitTest(text) {
			c, err := newCondition(Clean(s[0]), s[1], Clean(s[2]))
			if firstErr = cmp.Or(firstErr, err); err == nil {
				t.splits = append(t.splits, c)
			}
		}
		if len(t.splits) == 0 && firstErr != nil {
			return nil, fmt.Errorf("--where %q: %w", text, firstErr)
		} else if len(t.splits) == 0 {
			return nil, fmt.Errorf("--where %q is no test; write a column, one of = != < <= > >= ~ in, and a value, as in 'Quantity>0' or 'Country in Greece,Turkey'", text)
		}
		f.tests = append(f.tests, t)
	}
	return f, nil
}

// splitTest returns each way to read text as a column, an operator and a value.
func splitTest(text string) (splits [][3]string) {
	if m := comparison().FindStringSubmatch(text); m != nil {
		splits = append(splits, [3]string{m[1], strings.Replace(m[2], "<>", "!=", 1), m[3]})
	}
	for from := 1; from < len(text); {
		at := membership().FindStringIndex(text[from:])
		if at == nil {
			break
		}
		start, end := from+at[0], from+at[1]
		op := strings.ToLower(strings.Join(strings.Fields(text[start:end]), " "))
		splits, from = append(splits, [3]string{text[:start], op, text[end:]}), max(end-1, start+len(op))
	}
	return splits
}

// Place finds the column of each test in the next file. has reports whether that
// has a column, and find returns its place, or says why there is none. notation tells
// how the column at a place is written.
func (f *Filter) Place(has func(name string) bool, find func(name string) (int, error), notation func(column int) Notation) error {
	for i := range f.tests {
		t := &f.tests[i]
		t.condition = t.splits[max(0, slices.IndexFunc(t.splits, func(c *condition) bool {
			column, err := ParseColumn(c.subject, has)
			return err != nil || has(column.Name)
		}))]
		column, err := ParseColumn(t.subject, has)
		if err != nil {
			return fmt.Errorf("--where %w", err)
		}
		if t.at, err = find(column.Name); err != nil {
			return err
		}
		if err := t.use(column, notation(t.at)); err != nil {
			return fmt.Errorf("--where %w", err)
		}
	}
	return nil
}

// Columns returns the places of the columns that are tested.
func (f *Filter) Columns() []int {
	places := make([]int, len(f.tests))
	for i, t := range f.tests {
		places[i] = t.at
	}
	return places
}

// See takes a row as evidence of how its numbers and dates are written.
func (f *Filter) See(cellAt func(column int) string) {
	for _, t := range f.tests {
		t.reader.see(cellAt(t.at))
	}
}

// Passes reports whether a row passes every test.
func (f *Filter) Passes(cellAt func(column int) string) (bool, error) {
	for i, t := range f.tests {
		cell := cellAt(t.at)
		if ok, err := t.holds(cell); !ok {
			if t.failed = true; len(t.met) < shownValues && err == nil {
				f.tests[i].meet(cell)
			}
			for _, later := range f.tests[i+1:] { // A row that is left out is evidence too.
				later.learn(cellAt)
			}
			return false, err
		}
	}
	return true, nil
}

// shownValues is how many of a column's values Samples gives.
const shownValues = 8

func (t *test) meet(cell string) {
	if value, _ := t.reader.derive(cell); !slices.Contains(t.met, value) {
		t.met = append(t.met, strings.Clone(value))
	}
}

// Samples tells, for each test that left rows out, some of the values that they have.
func (f *Filter) Samples() []string {
	var samples []string
	for _, t := range f.tests {
		if len(t.met) > 0 {
			samples = append(samples, fmt.Sprintf("%s has values such as %s", t.subject, words.List(slices.Sorted(slices.Values(t.met)), shownValues)))
		}
	}
	return samples
}

// Subjects returns what each test may name as its column.
func (f *Filter) Subjects() []string {
	var names []string
	for _, t := range f.tests {
		for _, c := range t.splits {
			names = append(names, c.subject)
		}
	}
	return names
}

// Err reports, after the last row, whether a test had to assume something that its
// column did not bear out.
func (f *Filter) Err() error {
	var first error
	for _, t := range f.tests {
		if t.condition != nil {
			first = cmp.Or(first, t.reader.err())
		}
	}
	if first != nil {
		return fmt.Errorf("--where: %w", first)
	}
	return nil
}

// Warnings tells of the tests that look misspelt, since they did nothing.
func (f *Filter) Warnings() []string {
	var warnings []string
	for _, t := range f.tests {
		if t.condition == nil {
			continue
		}
		var idle []string
		for _, v := range t.values {
			if !v.met {
				idle = append(idle, v.text)
			}
		}
		switch text := "--where " + words.Shell(t.text); {
		case t.op == "!=" && !t.failed:
			warnings = append(warnings, text+" left out no row; it takes one whole value, in its own letter case")
		case t.op == "!~" && !t.failed:
			warnings = append(warnings, text+" left out no row; the pattern must match a whole value, in its own letter case")
		case strings.HasSuffix(t.op, "in") && len(idle) > 0:
			warnings = append(warnings, text+" met no row with "+words.List(idle, 5)+"; it takes whole values, in their own letter case")
		}
	}
	return warnings
}
