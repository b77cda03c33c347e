package datasets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// extras gathers what transactions have beside their items.
type extras struct {
	held    []heldColumn
	weight  *values.Numbers
	factors []*values.Numbers // of a line's value
	// weights is by transaction, from the first that was not handed over. It ends
	// early where the rest are 1.
	weights []uint32
	handed  int
	last    int // the weight of the row described last

	worth      []float64
	categoryOf []string // by item: the cell that gave its category last
}

type heldColumn struct {
	name string // as it was asked for
	*values.Held
	unasked bool // it is dropped if it varies within a transaction
}

// unweighed is the weight of a transaction whose cells have all been blank.
const unweighed = math.MaxUint32

// A beside is a column that a flag names, and that gives no items.
type beside struct{ flag, name string }

// besides lists such columns, the held ones first.
func (l *loader) besides() []beside {
	var all []beside
	for _, name := range distinct(slices.Concat(l.opts.heldColumns(), l.by)) {
		switch {
		case name == "":
		case slices.Contains(l.by, name):
			all = append(all, beside{"--by", name})
		case slices.Contains(l.opts.With, name):
			all = append(all, beside{"--with", name})
		default:
			all = append(all, beside{keptFlag, name})
		}
	}
	for _, c := range []beside{{"--weight", l.opts.Weight}, {"--value", l.opts.Value}, {"--categories", l.categories.column()}} {
		if c.name != "" {
			all = append(all, c)
		}
	}
	return all
}

// keptFlag stands for whatever asked for Options.Keep.
const keptFlag = "--within or --once-per"

// places says where in a sheet those columns are; -1 is nowhere.
type places struct {
	all, held, factors, groups []int
	weighsLast                 bool // the weight is the cell that ends a basket
	weight, category           int
}

// notation returns how the numbers and dates of a column are written.
func (s *sheet) notation(column int) values.Notation {
	n := s.opts.notation()
	if n.Semicolons = s.Delimiter == ";"; column < len(s.Columns) && s.Columns[column].Kind == grid.Number {
		n.Decimal = "point"
	}
	return n
}

func (s *sheet) has(name string) bool {
	_, err := s.Find("", name)
	return err == nil
}

// place finds the columns that flags name, and lets the sample show how they are written.
func (s *sheet) place() error {
	s.at = places{weight: -1, category: -1}
	for _, c := range s.besides() {
		if err := s.placeOne(c); err != nil {
			return err
		}
	}
	err := s.where.Place(s.has, func(name string) (int, error) { return s.findOne("--where", name) }, s.notation)
	for i := 0; err == nil && len(s.opts.Where) > 0 && i < len(s.Body); i++ {
		s.where.See(s.Body[i].At)
	}
	return err
}

// holdAges adds a NOW export's ages to the columns of Options.Keep, if there are any,
// so that their values can be put in the order of time.
func (s *sheet) holdAges() error {
	ages := []string{"MAX_AGE", "MIN_AGE"}
	if s.Layout != detect.NOW || len(s.opts.Keep) == 0 || !s.has(ages[0]) || !s.has(ages[1]) {
		return nil
	}
	for _, name := range ages {
		if slices.Contains(s.opts.heldColumns(), name) || slices.Contains(s.by, name) {
			continue
		}
		if err := s.placeOne(beside{keptFlag, name}); err != nil {
			return err
		}
		s.extras.held[len(s.at.held)-1].unasked = true
	}
	return nil
}

func (s *sheet) findOne(flag, name string) (int, error) {
	columns, err := s.Find(flag, name)
	if err != nil {
		return -1, err
	}
	return columns[0], nil
}

func (s *sheet) placeOne(c beside) (err error) {
	var at int
	x := &s.extras
	switch c.flag {
	case "--weight":
		if s.MeansLast(c.name) && s.Width > 0 {
			s.at.weighsLast, x.weight = true, cmp.Or(x.weight, values.NewNumbers(c.name, s.notation(s.Width-1)))
			return nil
		}
		if at, err = s.findOne(c.flag, c.name); err == nil {
			s.at.weight, x.weight = at, s.numbers(x.weight, at)
		}
	case "--categories":
		if at, err = s.findOne(c.flag, c.name); err != nil {
			return fmt.Errorf("%w; nor is there a file of that name", err)
		}
		s.at.category = at
	case "--value":
		return s.placeFactors(c)
	default:
		column, err := values.ParseColumn(c.name, s.has)
		if err != nil {
			return fmt.Errorf("%s %w", c.flag, err)
		}
		if at, err = s.findOne(c.flag, column.Name); err != nil {
			return err
		}
		if s.IsList(at) {
			return fmt.Errorf("%s: column %s holds lists; choose one with one value for each transaction", c.flag, words.Quote(column.Name))
		}
		if s.at.held = append(s.at.held, at); len(x.held) < len(s.at.held) {
			h := values.NewHeld(column, s.notation(at), func(cell string) bool { return s.names.missing[cell] })
			h.Verbatim, x.held = s.opts.Verbatim, append(x.held, heldColumn{name: c.name, Held: h})
		}
		if c.flag == "--by" && column.Part == "" { // Ids may start again in each group.
			s.at.groups = append(s.at.groups, at)
		}
	}
	s.at.all = append(s.at.all, at)
	return err
}

func (s *sheet) placeFactors(c beside) error {
	x, names := &s.extras, []string{c.name}
	if !s.has(c.name) {
		names = strings.Split(c.name, "*")
	}
	columns, err := s.Find(c.flag, names...)
	for i, at := range columns {
		if i == len(x.factors) {
			x.factors = append(x.factors, nil)
		}
		x.factors[i] = s.numbers(x.factors[i], at)
	}
	s.at.factors, s.at.all = columns, append(s.at.all, columns...)
	return err
}

// numbers returns the reader of a column, which is n if earlier files had it too.
func (s *sheet) numbers(n *values.Numbers, column int) *values.Numbers {
	if n == nil {
		n = values.NewNumbers(s.Name(column), s.notation(column))
	}
	for _, r := range s.Body {
		n.See(r.At(column))
	}
	return n
}

// describe takes what a row tells of transaction n, which is fresh if the row is its first.
func (s *sheet) describe(n int, r record, fresh bool) error {
	x := &s.extras
	for i, at := range s.at.held {
		x.held[i].Add(n, r.cells[at])
	}
	if x.last = 1; s.at.weight < 0 && !s.at.weighsLast && r.weight == 0 {
		return nil
	}
	weight := uint64(max(r.weight, 1))
	if s.at.weight >= 0 {
		r.last = r.cells[s.at.weight]
	}
	if s.at.weight >= 0 || s.at.weighsLast {
		cell := s.tested(r.last)
		if values.IsBlank(cell) && s.long.ids.len() > 0 { // Exports often fill only an order's first row.
			if fresh {
				x.padWeights(n + 1)
				x.weights[n] = unweighed
			}
			return nil
		}
		w, err := x.weight.Weight(cell)
		if err != nil {
			return err
		}
		weight *= uint64(w)
	}
	if weight > math.MaxInt32 {
		return errTooHeavy
	}
	x.padWeights(n + 1)
	old := &x.weights[n-x.handed]
	if !fresh && *old != unweighed && *old != uint32(weight) {
		return fmt.Errorf("the weight varies within a transaction: %s has both %d and %d; --weight is how often the whole transaction occurred, and --value what a line is worth",
			words.Quote(s.long.name(n, &s.names)), *old, weight)
	}
	*old, x.last = uint32(weight), int(weight)
	return nil
}

// padWeights makes room for the weights of that many transactions.
func (x *extras) padWeights(transactions int) {
	for x.handed+len(x.weights) < transactions {
		x.weights = append(x.weights, 1)
	}
}

// describeLine is describe for a line of the items. It returns their values, if any are asked for.
func (s *sheet) describeLine(n int, r record, items []Item, fresh bool) ([]float64, error) {
	if len(s.at.all) == 0 && !s.at.weighsLast && r.weight == 0 {
		return nil, nil
	}
	if err := s.describe(n, r, fresh); err != nil {
		return nil, err
	}
	return s.describeItems(r, items)
}

// describeItems takes the categories of a row's items, and returns their values.
func (s *sheet) describeItems(r record, items []Item) ([]float64, error) {
	x := &s.extras
	for i := 0; s.at.category >= 0 && i < len(items); i++ {
		cell, item := s.cellOfItem(r, s.at.category, i), items[i]
		if more := int(item) + 1 - len(x.categoryOf); more > 0 {
			x.categoryOf = append(x.categoryOf, make([]string, more)...)
		}
		if x.categoryOf[item] != string(cell) {
			x.categoryOf[item] = string(cell)
			if err := s.categories.add(s.names.list[item], s.names.clean(x.categoryOf[item])); err != nil {
				return nil, fmt.Errorf("--categories: %w", err)
			}
		}
	}
	if len(s.at.factors) == 0 {
		return nil, nil
	}
	if len(items) > 1 && !slices.ContainsFunc(s.at.factors, s.IsList) {
		return nil, errors.New("--value says what a line is worth, and this one has several items; give each item a row of its own, or leave the flag out")
	}
	x.worth = x.worth[:0]
	for i := range items {
		worth := 1.0
		for f, at := range s.at.factors {
			cell := s.tested(s.cellOfItem(r, at, i))
			factor, ok := x.factors[f].Read(cell)
			if !ok && !values.IsBlank(cell) {
				return nil, fmt.Errorf("%s in column %s is no number, so --value cannot use it; mend the cell, or add it to --missing", words.Quote(cell), words.Quote(s.Name(at)))
			}
			if worth *= factor; !ok {
				s.tally("--value is blank in %s, taken to be worth nothing", true)
				break
			}
		}
		x.worth = append(x.worth, worth)
	}
	return x.worth, nil
}

// cellOfItem returns a row's cell or, of a list, the element beside its i-th item.
func (s *sheet) cellOfItem(r record, column, i int) []byte {
	cell := r.cells[column]
	if !s.IsList(column) {
		return cell
	}
	for range s.slots[i] {
		_, cell, _ = bytes.Cut(cell, []byte(grid.ListSeparator))
	}
	cell, _, _ = bytes.Cut(cell, []byte(grid.ListSeparator))
	return cell
}

// finish gives d its columns.
func (x *extras) finish(l *loader, d *Dataset) error {
	var id func(int) string
	if l.long.ids.len() > 0 {
		id = func(n int) string { return l.long.name(n, &l.names) }
	}
	for _, h := range x.held {
		distinct, of, err := h.Finish(l.count(), id)
		if err != nil && h.unasked {
			continue
		} else if err != nil {
			return err
		}
		d.columns = append(d.columns, Column{h.name, distinct, of})
	}
	if n := slices.Index(x.weights, unweighed); n >= 0 {
		return fmt.Errorf("the transaction %s has no weight; --weight needs a whole number for each", words.Quote(id(n)))
	}
	return nil
}

// err reports a number that was read in a notation that its column did not bear out.
func (x *extras) err() (err error) {
	for _, n := range append(x.factors, x.weight) {
		if n != nil {
			err = cmp.Or(err, n.Err())
		}
	}
	return err
}

// weigh returns d with its weights.
func (x *extras) weigh(d *Dataset) (*Dataset, error) {
	if len(x.weights) == 0 {
		return d, nil
	}
	weights := slices.Repeat([]int{1}, d.Len())
	for i, w := range x.weights {
		weights[i] = int(w)
	}
	weighed, err := d.WithWeights(weights)
	switch {
	case err != nil:
		return nil, err
	case weighed.Len() == 0:
		return nil, errors.New("no transactions; every weight is 0, so check the column that --weight names")
	case weighed.Len() < d.Len():
		weighed.note("dropped " + words.Count(d.Len()-weighed.Len(), "transaction") + " of weight 0")
	}
	weighed.note("weights on " + words.Count(weighed.Len(), "row"))
	return weighed, nil
}
