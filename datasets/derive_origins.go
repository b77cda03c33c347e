package datasets

import (
	"slices"
	"strings"
)

// trace records the origins of the items.
func (v *deriver) trace() {
	to, columns := v.to, 0
	for item, o := range v.from.origins {
		self := v.self[item]
		to.origins[self], columns = origin{added: o.added, column: o.column}, max(columns, o.column)
		for _, broad := range o.tied {
			if to.tie(self, v.self[broad]); v.category[broad] != noItem {
				to.tie(self, v.category[broad])
			}
		}
	}
	for item, category := range v.category {
		if category != noItem {
			to.tie(v.self[item], category)
			to.origins[category].added = v.opts.KeepItems
		}
	}
	for i, c := range v.with {
		for _, item := range v.values[i] {
			if item != noItem {
				to.origins[item].added, to.origins[item].column = true, columns+1+i
			}
		}
		for j, other := range v.with {
			if i != j && strings.EqualFold(baseName(c.Name), baseName(other.Name)) && determines(c, other) {
				v.tieColumns(i, j)
			}
		}
	}
	// What holds of an item by construction holds, the other way round, of its absence.
	for _, a := range v.absences {
		o := origin{added: true, column: to.origins[a.of].column}
		for other := range Item(len(to.dict)) {
			if other == a.of || to.Related(a.of, other) {
				o.tied = append(o.tied, other)
			}
		}
		to.origins[a.item] = o
	}
}

// determines reports whether each value of a goes with just one value of b, as
// Date:weekday does with Date:weekend.
func determines(a, b Column) bool {
	partner := make([]uint32, len(a.Values)) // 1 + the place of a value of b
	for i, value := range a.Of {
		if partner[value] != 0 && partner[value] != b.Of[i]+1 {
			return false
		}
		partner[value] = b.Of[i] + 1
	}
	return true
}

// tieColumns ties each value of one column of with to each value of another.
func (v *deriver) tieColumns(narrow, broad int) {
	others := slices.DeleteFunc(slices.Clone(v.values[broad]), func(item Item) bool { return item == noItem })
	for _, item := range v.values[narrow] {
		if item != noItem {
			v.to.origins[item].tied = append(v.to.origins[item].tied, others...)
		}
	}
}
