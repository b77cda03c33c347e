package words

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	valid := []string{"UHT-milk", "butter milk", "condensed milk", "mild cheese", "milkshake powder", "oil", "rolls/buns", "soda", "soda water", "whole milk", "yogurt"}
	for name, want := range map[string]string{
		"milk":          "UHT-milk|whole milk|butter milk|condensed milk|milkshake powder",
		"Whole Milk":    "whole milk",
		"milk, whole":   "whole milk",
		"mlik":          "UHT-milk|whole milk|butter milk|condensed milk",
		"roll":          "rolls/buns",
		"sod":           "soda|soda water",
		"yoghurt":       "yogurt",
		"greek yogurt":  "yogurt",
		"whole milk 1l": "whole milk",
	} {
		if near, alike := Nearest(name, valid); !alike || strings.Join(near, "|") != want {
			t.Errorf("%q: got %q, %v; want %s", name, near, alike, want)
		}
	}
	if near, alike := Nearest("screwdriver", valid); alike || len(near) == 0 {
		t.Errorf("got %q, %v for a stranger", near, alike)
	}
}
