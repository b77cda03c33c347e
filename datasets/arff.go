package datasets

import (
	"slices"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
)

// declaredKinds says how each attribute of an ARFF file becomes items.
func (s *sheet) declaredKinds() []columnKind {
	// Beside other attributes, "no" is a value like any other, but a zero is not.
	allFlags := !slices.ContainsFunc(s.Columns, func(c grid.Column) bool { return !isFlag(c) })
	counts := s.holdsCounts()
	kinds := make([]columnKind, s.Width)
	for i, c := range s.Columns {
		switch {
		case len(c.Values) == 1:
			kinds[i] = presence
		case isFlag(c) && (allFlags || detect.IsInteger(c.Values[0])), c.Kind == grid.Number && counts:
			kinds[i] = flag
		case c.Kind == grid.Number:
			kinds[i] = flagOrNumber
		case c.Kind == grid.Nominal:
			kinds[i] = nominal
		}
	}
	return kinds
}

// isFlag reports whether an attribute says only that something is present.
func isFlag(c grid.Column) bool {
	if len(c.Values) != 2 {
		return len(c.Values) == 1
	}
	x, okX := detect.Presence(c.Values[0])
	y, okY := detect.Presence(c.Values[1])
	return okX && okY && x != y && (!detect.IsInteger(c.Values[0]) || slices.Contains(c.Values, "1"))
}

// holdsCounts reports whether the numbers say how much of an item there is, as
// those of words in documents do: the rows are sparse, and leave most of them out.
func (s *sheet) holdsCounts() bool {
	cells, given := 0, 0
	for _, c := range s.Columns {
		if c.Kind == grid.Number {
			cells += len(s.Body)
		}
	}
	for _, r := range s.Body {
		if r.Raw.Given == nil {
			return false
		}
		for _, c := range r.Raw.Given {
			if cell := r.At(c); s.Columns[c].Kind == grid.Number && cell != "" && cell != "0" {
				if given++; cell[0] == '-' {
					return false
				}
			}
		}
	}
	return 2*given <= cells
}
