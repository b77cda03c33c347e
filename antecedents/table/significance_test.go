package table

import "testing"

func TestCorrections(t *testing.T) {
	// Of five tests, one is above the level. Holm's steps are 0.01, 0.0125, 0.0167
	// and 0.025, and Benjamini and Hochberg's 0.01, 0.02, 0.03 and 0.04.
	for correction, want := range map[Correction]float64{"bonferroni": 0.004, "holm": 0.012, "bh": 0.039, "none": 0.039} {
		if got := significant([]float64{0.039, 0.004, 0.031, 0.012}, 5, 0.05, correction); got != want {
			t.Errorf("%s passes up to %v, want %v", correction, got, want)
		}
	}
	if got := significant([]float64{0.04}, 5, 0.05, "bh"); got >= 0 {
		t.Errorf("nothing should pass, but %v does", got)
	}
}
