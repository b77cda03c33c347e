package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
)

// A Layout is the way in which a file arranges its transactions.
type Layout string

// The layouts. The empty one asks for a guess.
const (
	TD     Layout = "td"     // a transaction a line, items split by white space
	Basket Layout = "basket" // a transaction a row, an item a cell
	Long   Layout = "long"   // a row per transaction and item
	OneHot Layout = "onehot" // a transaction a row, an item a column
	Table  Layout = "table"  // a transaction a row, each cell the item column=value
	NOW    Layout = "now"    // an export of the NOW fossil mammal database
)

// A Container reads a binary file format. Packages xlsx and parquet each provide
// one, so that a program links only those it wants.
type Container = grid.Container

// Options say how to read. The zero value guesses everything, and fails rather
// than pick between two likely readings. Up to Verbatim, each field does what the
// taut flag of the same name does. Columns are given by name, in any letter case,
// or by number from 1.
type Options struct {
	Layout    Layout
	Header    string   // "yes" or "no": whether a row names the columns
	ID        []string // the columns that identify a transaction
	Item      []string // the columns that name an item
	Split     string   // what separates the items within one cell
	Rank      []string // of taxa: "order", "family", "genus" (the default) or "species"
	Columns   []string // use only these columns
	Drop      []string // leave out these columns
	Bins      int      // ranges per numeric column of a table; 0 means 4
	Where     []string // keep the rows that pass all of these: "Quantity>0"
	Missing   []string // further values that stand for nothing
	Include   []string // keep only the items that match one of these names or globs
	Exclude   []string // leave out the items that match one of these
	FoldCase  bool     // merge names that differ only in letter case
	Delimiter string   // any text, or "tab" or "space"
	Encoding  string
	Sheet     string // by name, or by number from 1

	With       []string // columns whose value becomes an item: "Date:weekend"
	Categories string   // a two-column file, or a column, that gives each item's category
	KeepItems  bool     // keep the items beside their categories
	Weight     string   // the column that says how many times a transaction occurred
	Value      string   // the column that says what a line is worth, or "Quantity*UnitPrice"
	Absent     []string // items whose absence becomes the item "not ITEM"
	Decimal    string   // "point" or "comma", where the file cannot tell
	DateOrder  string   // "dmy" or "mdy", where the file cannot tell
	Transpose  bool     // rows are items, and columns transactions
	// Verbatim is for data that a program wrote. Every name is taken exactly as it
	// is, and no row for a title or a total. An empty cell is no item, and a list
	// or an id that has no item is an empty transaction.
	Verbatim bool

	Keep       []string    // columns to hold, which Dataset.Column gives under these very names; a NOW export then holds MAX_AGE and MIN_AGE too
	KeepIDs    bool        // fill Source.IDs
	Containers []Container // the binary formats to accept
	Stdin      io.Reader   // what the path "-" reads; nil means os.Stdin
	Threads    int         // 0 means one per core
}

// ErrOption is matched by errors that lie in the Options, whatever the file.
var ErrOption = errors.New("bad option")

type optionError struct{ error }

func (optionError) Is(target error) bool { return target == ErrOption }

func (o *Options) check() error {
	layouts := []string{string(TD), string(Basket), string(Long), string(OneHot), string(Table), string(NOW)}
	switch {
	case o.Layout != "" && !slices.Contains(layouts, string(o.Layout)):
		return words.Unknown("layout", string(o.Layout), layouts)
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return words.Unknown("--header value", o.Header, []string{"yes", "no"})
	case o.Bins < 0 || o.Bins == 1:
		return fmt.Errorf("--bins is %d; give 2 or more", o.Bins)
	}
	for _, rank := range o.Rank {
		if !slices.Contains(detect.Ranks, strings.ToLower(rank)) {
			return words.Unknown("rank", rank, detect.Ranks)
		}
	}
	if o.Encoding != "" {
		if _, err := unpack.Encoding(o.Encoding); err != nil {
			return err
		}
	}
	_, err := o.delimiter()
	return cmp.Or(err, o.notation().Check(), o.checkDerived())
}

func (o *Options) notation() values.Notation {
	return values.Notation{Decimal: o.Decimal, DateOrder: o.DateOrder}
}

// delimiter returns "" if none is given.
func (o *Options) delimiter() (string, error) {
	for delimiter, name := range detect.DelimiterNames {
		if strings.EqualFold(o.Delimiter, name) {
			return delimiter, nil
		}
	}
	if strings.ContainsAny(o.Delimiter, "\"\r\n\x00") {
		return "", fmt.Errorf("--delimiter %q is not a separator; give any text without quotes or line ends, or tab or space", o.Delimiter)
	}
	return strings.ReplaceAll(o.Delimiter, `\t`, "\t"), nil
}

// columnFlags lists the flags in use that make sense only where there are columns.
func (l *loader) columnFlags() []string {
	var used []string
	o := &l.opts
	for flag, given := range map[string][]string{"--id": o.ID, "--item": o.Item, "--rank": o.Rank, "--columns": o.Columns, "--drop": o.Drop, "--where": o.Where} {
		if len(given) > 0 {
			used = append(used, flag)
		}
	}
	for _, c := range l.besides() {
		used = append(used, c.flag)
	}
	if o.Transpose {
		used = append(used, "--transpose")
	}
	slices.Sort(used)
	return used
}
