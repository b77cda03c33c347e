package datasets

import (
	"fmt"
	"slices"

	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/words"
)

// match marks the items that Include names, or all if it names none, and those
// that Exclude names.
func (d *Dataset) match(o *Options) (included, excluded []bool, err error) {
	included, unknown := glob.Select(d.dict, o.Include)
	if len(unknown) > 0 {
		return nil, nil, fmt.Errorf("--include: %w", words.Unknown("item", unknown[0], d.dict))
	}
	if len(o.Include) == 0 {
		included = slices.Repeat([]bool{true}, len(d.dict))
	}
	excluded, unknown = glob.Select(d.dict, o.Exclude)
	for _, pattern := range unknown {
		d.warn("--exclude: " + words.Unknown("item", pattern, d.dict).Error())
	}
	return included, excluded, nil
}

func (d *Dataset) noteLeftOut(items int) {
	d.note("left out " + words.Count(items, "item") + " as asked")
}

// filter applies Include and Exclude where no items are made.
func (d *Dataset) filter(o *Options) error {
	if len(o.Include)+len(o.Exclude) == 0 {
		return nil
	}
	included, excluded, err := d.match(o)
	if err != nil {
		return err
	}
	d.keepItems(func(item int) bool { return included[item] && !excluded[item] })
	d.noteLeftOut(len(included) - len(d.dict))
	return nil
}

// wanted marks the items that pass Include and Exclude. Either may name a category,
// which then stands for its items too. The items of With and Absent were asked for
// already, so Include need not name them.
func (v *deriver) wanted() ([]bool, error) {
	included, excluded, err := v.to.match(v.opts)
	if err != nil {
		return nil, err
	}
	wanted, out := make([]bool, len(excluded)), 0
	for item := range wanted {
		wanted[item] = !excluded[item]
	}
	v.leftOut = make([]bool, len(v.self))
	for item, self := range v.self {
		category := v.category[item]
		in := included[self] || category != noItem && included[category]
		v.leftOut[item] = !in || excluded[self] || category != noItem && excluded[category]
		if v.leftOut[item] && !excluded[self] {
			out++
		}
	}
	for _, ok := range wanted {
		if !ok {
			out++
		}
	}
	if len(v.opts.Include)+len(v.opts.Exclude) > 0 {
		v.to.noteLeftOut(out)
	}
	return wanted, nil
}
