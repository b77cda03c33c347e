package report

import (
	"slices"
	"strings"
	"testing"
)

func TestValuesComeInTheOrderThatAReaderExpects(t *testing.T) {
	for _, order := range []string{"MN2|MN7-8|MN10|", "-4|-2|0.5|3|10", "Mon|Tue|Fri|Sun|", "March|May|December", "Leeds|march|May"} {
		want := strings.Split(order, "|")
		got := slices.Clone(want)
		slices.Reverse(got)
		if sortNaturally(got); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
