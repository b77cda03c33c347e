package datasets

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// A pattern is planted in a sample: in that percentage of the transactions, the
// first item occurs, and then each other with its own chance.
type pattern struct {
	percent int
	items   []chance
}

type chance struct {
	item    string
	percent int
}

// The samples are synthetic. Their names are real, and their patterns made up.
var samples = map[string]struct {
	size     int
	patterns []pattern
}{
	"shop": {400, []pattern{
		{24, []chance{{"pasta", 100}, {"tomato sauce", 90}, {"parmesan", 50}}},
		{30, []chance{{"bread", 100}, {"butter", 75}, {"jam", 35}}},
		{14, []chance{{"tortilla chips", 100}, {"salsa", 92}}},
		{9, []chance{{"gin", 100}, {"tonic", 100}, {"limes", 65}}},
		{18, []chance{{"cereal", 100}, {"milk", 94}}},
		{20, []chance{{"milk", 100}}}, {10, []chance{{"bread", 100}}}, {12, []chance{{"coffee", 100}}},
		{5, []chance{{"tomato sauce", 100}}}, {4, []chance{{"limes", 100}}}, {3, []chance{{"tonic", 100}}},
	}},
	"fossils": {300, []pattern{
		{30, []chance{{"Hipparion", 100}, {"Gazella", 88}, {"Tragoportax", 60}, {"Adcrocuta", 40}}},
		{24, []chance{{"Anchitherium", 100}, {"Gomphotherium", 85}, {"Dicrocerus", 55}}},
		{20, []chance{{"Mammuthus", 100}, {"Equus", 100}, {"Bison", 70}}},
		{14, []chance{{"Deinotherium", 100}, {"Gomphotherium", 60}}},
		{9, []chance{{"Equus", 100}}}, {7, []chance{{"Gazella", 100}}}, {10, []chance{{"Castor", 100}}},
	}},
}

// sample returns a built-in sample as comma-separated baskets.
func sample(name string) (string, error) {
	s, ok := samples[name]
	if !ok {
		return "", words.Unknown("sample", name, []string{"fossils", "shop"})
	}
	r := rand.NewPCG(1, 1)
	happens := func(percent int) bool { return r.Uint64()%100 < uint64(percent) }
	var text strings.Builder
	for n := 0; n < s.size; {
		var basket []string
		for _, p := range s.patterns {
			if !happens(p.percent) {
				continue
			}
			for _, c := range p.items {
				if happens(c.percent) && !slices.Contains(basket, c.item) {
					basket = append(basket, c.item)
				}
			}
		}
		if len(basket) > 0 {
			text.WriteString(strings.Join(basket, ",") + "\n")
			n++
		}
	}
	return text.String(), nil
}
