// Package detect decides how a file is to be read, from its first rows. Each
// possible reading collects named evidence for it and against it. One is taken
// when it fits and no rival does; otherwise the file is refused, with the flags for
// each likely reading. No layout is a fallback.
package detect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// The layouts, as package datasets names them.
const (
	TD     = "td"
	Basket = "basket"
	Long   = "long"
	OneHot = "onehot"
	Table  = "table"
	NOW    = "now"
)

// Flags are options that choose a reading.
type Flags struct {
	Layout, Header, Delimiter, Split, Weight string
	ID, Item, Drop, Missing                  []string
	Transpose                                bool
}

// String writes the flags as they are typed in a shell.
func (f Flags) String() string {
	var typed []string
	add := func(flag string, values ...string) {
		for _, value := range values {
			if value != "" {
				typed = append(typed, flag, words.Shell(value))
			}
		}
	}
	if f.Transpose {
		typed = append(typed, "--transpose")
	}
	add("--layout", f.Layout)
	add("--delimiter", f.Delimiter)
	add("--header", f.Header)
	add("--id", f.ID...)
	add("--item", f.Item...)
	add("--split", f.Split)
	add("--weight", f.Weight)
	add("--drop", f.Drop...)
	add("--missing", f.Missing...)
	return strings.Join(typed, " ")
}

// Given is what the user has said, which no guess overrules.
type Given struct {
	Flags
	Columns, Rank []string
	Named         []string // what other flags may name as a column
	HasColumns    bool     // some flag needs columns
	Bins          int
	Verbatim      bool
}

// A Reading says what each column of a sheet is.
type Reading struct {
	Layout string
	// ID identifies a transaction in the long layouts. There, Item makes one name
	// together; in the others, each of its columns gives items.
	ID, Item []int
	Taxa     []Taxon // if set, these give the items, the narrowest first
	Presence []int   // a row is no occurrence if one of these says so
	Quantity []int   // 0 or less in these is worth a warning
	Once     []int   // these were taken to name one row each

	Bracketed bool   // the cells of Item are lists, as in ['a', 'b']
	RunsOn    bool   // cells beyond the last column are items too
	CutLast   bool   // the last cell of each row is no item
	Padding   string // fills up the rows

	Notes, Warnings, Evidence []string
}

func (r *Reading) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// A candidate is a reading that is being weighed.
type candidate struct {
	Reading
	Choice
	pro, con []string
	declared bool // its layout was given, so only an open question can stop it
}

func (s *Sheet) propose(layout, meaning string) *candidate {
	c := &candidate{Reading: Reading{Layout: layout}, Choice: Choice{Meaning: meaning}, declared: s.given.Layout == layout}
	if !c.declared {
		c.Flags.Layout = layout
	}
	return c
}

func (c *candidate) favour(format string, args ...any) {
	c.pro = append(c.pro, fmt.Sprintf(format, args...))
}

func (c *candidate) object(format string, args ...any) {
	if !c.declared {
		c.ask(format, args...)
	}
}

// ask raises a doubt that --layout alone does not settle.
func (c *candidate) ask(format string, args ...any) {
	c.con = append(c.con, fmt.Sprintf(format, args...))
}

func (c *candidate) fits() bool { return len(c.pro) > 0 && len(c.con) == 0 }

// offer returns a reading that only the user can choose.
func offer(flags Flags, meaning, why string) *candidate {
	return &candidate{Choice: Choice{Flags: flags, Meaning: meaning}, pro: []string{why}, con: []string{why}}
}

// A Choice is one way to understand a file, with the flags that choose it.
type Choice struct {
	Flags   Flags
	Meaning string
	First   string // its first transaction, once that has been tried
}

// A Refusal is the error for a file that fits no reading, or several.
type Refusal struct {
	Why     string
	Choices []Choice
}

func refuse(why string, choices ...Choice) *Refusal { return &Refusal{why, choices} }

func (r *Refusal) Error() string {
	width := 0
	for _, c := range r.Choices {
		width = max(width, min(len(c.Flags.String()), 60))
	}
	s := r.Why + "; add the flags for the reading you mean:"
	for _, c := range r.Choices {
		if s += fmt.Sprintf("\n  %-*s  # %s", width, words.Printable(c.Flags.String()), words.Printable(c.Meaning)); c.First != "" {
			s += "; first: " + c.First
		}
	}
	return s
}

// Roles are the columns that other flags have taken.
type Roles struct {
	Beside []int // give no items
	Groups []int // split the data, and so are no id
	Tested []int // by --where
}

// Read returns the one reading that fits, or else a *Refusal.
func (s *Sheet) Read(roles Roles) (Reading, error) {
	if err := s.resolve(roles); err != nil {
		return Reading{}, err
	}
	all, err := s.candidates()
	if err != nil {
		return Reading{}, err
	}
	fitting := slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool { return !c.fits() })
	if len(fitting) != 1 {
		r := refusal(all, len(fitting))
		if taken := only(roles.Beside, func(c int) bool { return s.roles[c] == itemName }); len(taken) > 0 && len(s.items)+len(s.withRole(itemName)) == 0 {
			r.Why = s.say(taken[0]) + " seems to name the items, of which a transaction has several, but a flag takes it for a column beside them, such as a date or a price"
		}
		return Reading{}, r
	}
	r := fitting[0].Reading
	r.Evidence = []string{"for " + r.Layout + ": " + strings.Join(fitting[0].pro, "; ")}
	told := []string{r.Layout, ""}
	for _, c := range all {
		if !slices.Contains(told, c.Layout) && len(c.con) > 0 {
			told, r.Evidence = append(told, c.Layout), append(r.Evidence, "against "+c.Layout+": "+c.con[0])
		}
	}
	return r, nil
}

// candidates returns the readings of the layout that flags or the file declare,
// or else of all layouts.
func (s *Sheet) candidates() ([]*candidate, error) {
	layout, why, err := s.declared()
	if err != nil {
		return nil, err
	}
	if s.given.Layout = layout; s.export != nil && (layout == Long || layout == NOW) {
		return s.exportReadings(why)
	}
	if len(s.given.Rank) > 0 {
		return nil, errNoRanks
	}
	var all []*candidate
	for _, l := range []struct {
		name     string
		readings func() []*candidate
	}{{Long, s.longs}, {OneHot, s.matrices}, {Basket, s.baskets}, {Table, s.tables}} {
		if layout == "" || layout == l.name {
			all = append(all, l.readings()...)
		}
	}
	for _, c := range all {
		if c.declared {
			c.pro = slices.Insert(c.pro, 0, why)
		}
	}
	return all, nil
}

// declared returns the layout that needs no guess, if there is one, and why.
func (s *Sheet) declared() (layout, why string, err error) {
	g := &s.given
	switch lists := len(s.items) == 1 && s.holdsLists(s.items[0]); {
	case g.Layout == TD:
		return "", "", fmt.Errorf("--layout td is for plain text, and this is %s; use --layout basket", s.grid.Format)
	case g.Layout == NOW && s.export == nil:
		s.export = &exports[0]
		fallthrough
	case g.Layout != "":
		return g.Layout, "--layout says so", nil
	case s.grid.Listed:
		return Basket, "each row is written as a list", nil
	case s.grid.Format == "ARFF" && len(g.Item)+len(g.Rank) == 0:
		return Table, "ARFF declares its attributes", nil
	case s.export != nil:
		return Long, "the columns are those of " + s.export.name, nil
	case len(s.items) > 0 && len(s.ids) == 0 && (g.Split != "" || lists && !slices.ContainsFunc(s.withRole(basketID), s.repeats)):
		return Basket, "--item names a column of lists", nil
	case len(s.items) > 0:
		return Long, "--item names the column of items", nil
	}
	return "", "", nil
}

// mostChoices is how many readings a refusal offers.
const mostChoices = 10

func refusal(all []*candidate, fitting int) *Refusal {
	likely := slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool { return len(c.pro) == 0 })
	if len(likely) == 0 {
		likely = all
	}
	// Those that fit come first, and then those that answer a doubt.
	rank := func(c *candidate) int { return min(len(c.con), 1) * (1 + min(len(c.Layout), 1)) }
	slices.SortStableFunc(likely, func(a, b *candidate) int { return cmp.Compare(rank(a), rank(b)) })
	r := &Refusal{Why: "nothing shows how the rows make transactions"}
	if fitting > 1 {
		r.Why = "the rows can be read in more than one way"
	} else if i := slices.IndexFunc(likely, func(c *candidate) bool { return len(c.con) > 0 }); i >= 0 {
		r.Why = likely[i].con[0]
	}
	for _, c := range likely {
		if flags := c.Flags.String(); flags != "" && !slices.ContainsFunc(r.Choices, func(old Choice) bool { return old.Flags.String() == flags }) {
			r.Choices = append(r.Choices, c.Choice)
		}
	}
	if n := len(r.Choices); n > mostChoices { // The last is of another layout.
		r.Choices = append(r.Choices[:mostChoices-1], r.Choices[n-1])
	} else if n == 0 {
		r.Choices = []Choice{{Flags: Flags{ID: []string{"COLUMN"}, Item: []string{"COLUMN"}}, Meaning: "each row is a transaction's id and one item"}}
	}
	return r
}
