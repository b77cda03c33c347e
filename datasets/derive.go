package datasets

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/words"
)

// heldColumns lists the columns that a dataset must be read with.
func (o *Options) heldColumns() []string { return distinct(slices.Concat(o.Keep, o.With)) }

func distinct(names []string) []string {
	var first []string
	for _, name := range names {
		if !slices.Contains(first, name) {
			first = append(first, name)
		}
	}
	return first
}

func (o *Options) checkDerived() error {
	if o.KeepItems && o.Categories == "" {
		return errors.New("--keep-items keeps items beside their categories; add --categories, or leave it out")
	}
	return nil
}

// A deriver makes the items that the options ask for from those that were read.
type deriver struct {
	from, to *Dataset
	opts     *Options
	with     []Column
	// These give items of to, or noItem.
	self, category []Item   // by item of from
	values         [][]Item // by column of with, and value
	absences       []absence

	leftOut []bool // by item of from: it gives neither itself nor its category
}

// An absence is the item for the transactions that lack another.
type absence struct{ of, item Item }

// derive returns the dataset with the items of With, Categories and Absent, and
// without those that Include and Exclude leave out. It uses up d.
func derive(ctx context.Context, d *Dataset, o *Options, c *categories) (*Dataset, error) {
	if c == nil && len(o.With)+len(o.Absent) == 0 {
		return d, d.filter(o)
	}
	to := *d
	v := &deriver{from: d, to: &to, opts: o}
	if err := v.nameItems(c); err != nil {
		return nil, err
	}
	wanted, err := v.wanted()
	if err != nil {
		return nil, err
	}
	if err := v.fill(ctx, wanted); err != nil {
		return nil, err
	}
	v.trace()
	to.dropUnused()
	return &to, nil
}

func (d *Dataset) note(text string) { d.source.Notes = append(d.source.Notes, text) }
func (d *Dataset) warn(text string) { d.source.Warnings = append(d.source.Warnings, text) }

// nameItems makes the recipe, and a dictionary of all that was read or will be made.
func (v *deriver) nameItems(c *categories) (err error) {
	to, recipe := v.to, &v.to.recipe
	*recipe = Recipe{With: distinct(v.opts.With), KeepItems: v.opts.KeepItems}
	names := slices.Clone(v.from.dict)
	if c != nil {
		if recipe.Categories, err = c.resolve(to, v.opts); err != nil {
			return err
		}
		for _, name := range v.from.dict {
			if category, ok := recipe.Categories[name]; ok {
				names = append(names, category)
			}
		}
	}
	for _, name := range recipe.With {
		column, ok := to.Column(name)
		if !ok {
			return fmt.Errorf("--with %s: the %s layout has no such column; leave it out, or see taut info", words.Shell(name), to.source.Layout)
		}
		v.with = append(v.with, column)
		for _, value := range column.Values {
			if _, taken := v.from.dict.Item(valueName(name, value)); taken && value != "" {
				return fmt.Errorf("--with %s: there is an item %s already; rename it or the column, or leave it out with --missing", words.Shell(name), words.Quote(valueName(name, value)))
			}
			if value != "" {
				names = append(names, valueName(name, value))
			}
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	absent, unknown := glob.Select(names, v.opts.Absent)
	if len(unknown) > 0 {
		return fmt.Errorf("--absent: %w", words.Unknown("item", unknown[0], names))
	}
	made := slices.Clone(names)
	for item, name := range names {
		if !absent[item] {
			continue
		}
		if _, taken := names.Item(absenceName(name)); taken {
			return fmt.Errorf("--absent %s: there is an item %s already; rename it, or leave it out with --missing", words.Shell(name), words.Quote(absenceName(name)))
		}
		recipe.Absent, made = append(recipe.Absent, name), append(made, absenceName(name))
	}
	slices.Sort(made)
	to.dict, to.counts, to.origins = made, make([]int, len(made)), make([]origin, len(made))
	v.numberItems()
	return nil
}

func (v *deriver) numberItems() {
	item := func(name string, exists bool) Item {
		if at, _ := v.to.dict.Item(name); exists {
			return at
		}
		return noItem
	}
	for _, name := range v.from.dict {
		category, ok := v.to.recipe.Categories[name]
		v.self, v.category = append(v.self, item(name, true)), append(v.category, item(category, ok))
	}
	v.values = make([][]Item, len(v.with))
	for i, c := range v.with {
		for _, value := range c.Values {
			v.values[i] = append(v.values[i], item(valueName(c.Name, value), value != ""))
		}
	}
	for _, name := range v.to.recipe.Absent {
		v.absences = append(v.absences, absence{item(name, true), item(absenceName(name), true)})
	}
}

// fill writes the transactions, with the wanted items.
func (v *deriver) fill(ctx context.Context, wanted []bool) (err error) {
	from, to := v.from, v.to
	most := from.Occurrences() + from.Len()*(len(v.with)+len(v.absences))
	if v.opts.KeepItems {
		most += from.Occurrences()
	}
	b := block{ends: make([]uint32, 0, from.Len())}
	if b.items, err = mem.Make[Item](ctx, most); err != nil {
		return err
	}
	if from.hasValues() {
		if b.values, err = mem.Make[float64](ctx, most); err != nil {
			return err
		}
	}
	// hadIn is 1 + the last transaction that had an item, and place where it was last put.
	hadIn, place := make([]int, len(to.dict)), slices.Repeat([]int{-1}, len(to.dict))
	row, start, n := 0, 0, 0
	put := func(item Item, value float64) {
		if item == noItem {
			return
		}
		if hadIn[item] = row + 1; !wanted[item] {
			return
		}
		if place[item] < start {
			b.items[n], place[item] = item, n
			to.counts[item] += from.Weight(row)
			n++
		}
		if b.values != nil {
			b.values[place[item]] += value
		}
	}
	for ; row < from.Len(); row++ {
		worth := from.Values(row)
		for i, item := range from.Transaction(row) {
			value := 0.0
			if worth != nil {
				value = worth[i]
			}
			self, category := v.self[item], v.category[item]
			if hadIn[self] = row + 1; category != noItem {
				hadIn[category] = row + 1
			}
			if v.leftOut[item] {
				continue
			}
			if put(category, value); category == noItem || v.opts.KeepItems {
				put(self, value)
			}
		}
		for i, c := range v.with {
			put(v.values[i][c.Of[row]], 0)
		}
		for _, a := range v.absences {
			if hadIn[a.of] != row+1 {
				put(a.item, 0)
			}
		}
		b.ends, start = append(b.ends, uint32(n)), n
	}
	if b.items = b.items[:n]; b.values != nil {
		b.values = b.values[:n]
	}
	to.setBlocks(b)
	v.report()
	return nil
}

func (v *deriver) report() {
	for i, c := range v.with {
		blank, used := 0, 0
		for _, item := range v.values[i] {
			if item != noItem && v.to.counts[item] > 0 {
				used++
			}
		}
		for row, value := range c.Of {
			if c.Values[value] == "" {
				blank += v.to.Weight(row)
			}
		}
		note := fmt.Sprintf("added %s from %s", words.Count(used, "item"), c.Name)
		if blank > 0 {
			note += ", which is blank in " + words.Count(blank, "transaction")
		}
		v.to.note(note)
		if used > 20 && 2*used > v.to.Len() {
			v.to.warn(fmt.Sprintf("--with %s has %s in %s, so few can recur; for a date try %s, and for a number bins such as %s", words.Shell(c.Name),
				words.Count(used, "value"), words.Count(v.to.Len(), "transaction"), words.Shell(baseName(c.Name)+":weekday"), words.Shell(baseName(c.Name)+":10")))
		}
	}
	if absent := v.to.recipe.Absent; len(absent) > 0 {
		v.to.note("added the absence of " + words.List(absent, 3))
	}
}

// baseName returns the column that NAME:part is made from.
func baseName(column string) string {
	if colon := strings.LastIndexByte(column, ':'); colon > 0 {
		return column[:colon]
	}
	return column
}
