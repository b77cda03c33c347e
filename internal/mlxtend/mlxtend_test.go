package mlxtend

import (
	"fmt"
	"slices"
	"testing"
)

func TestSplits(t *testing.T) {
	table := []Itemset{{[]uint32{1, 2}, 0.1}, {[]uint32{1}, 0.5}, {[]uint32{2}, 0.4}, {[]uint32{1, 2}, 0.3}, {[]uint32{2, 7}, 0.2}}
	var got []string
	err := Splits(t.Context(), table, func(s Split) error {
		left, right := s.Sides(table, nil, nil)
		got = append(got, fmt.Sprint(left, right, s.Left, s.Right, s.Whole))
		return nil
	})
	if want := []string{"[1] [2] 1 2 3", "[2] [1] 2 1 3", "[2] [7] 2 -1 4", "[7] [2] -1 2 4"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestReachesForgivesOnlyRounding(t *testing.T) {
	for n := 1000.0; n < 3000; n++ {
		if !Reaches(metrics["confidence"](10/n, 1, 3/n), 0.3) || Reaches(metrics["confidence"](1000/n, 1, 299/n), 0.3) {
			t.Fatalf("wrong among %v transactions", n)
		}
	}
}
