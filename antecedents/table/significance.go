package table

import "slices"

var correctionNames = map[Correction]string{
	Holm: "Holm's correction", Bonferroni: "Bonferroni's correction", BenjaminiHochberg: "the Benjamini-Hochberg correction", Uncorrected: "no correction",
}

// significant returns the greatest p-value that passes, in a family of m tests
// of which p holds those that are at most alpha.
func significant(p []float64, m int, alpha float64, correction Correction) float64 {
	slices.Sort(p)
	cutoff := -1.0
	for i, x := range p {
		level := alpha
		switch correction {
		case Bonferroni:
			level /= float64(m)
		case Holm:
			level /= float64(m - i)
		case BenjaminiHochberg:
			level *= float64(i+1) / float64(m)
		}
		if x <= level {
			cutoff = x
		} else if correction != BenjaminiHochberg { // Only that one steps up from the far end.
			break
		}
	}
	return cutoff
}
