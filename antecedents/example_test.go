package antecedents_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/lattice"
)

// From a file to rules in three calls.
func Example() {
	ctx := context.Background()
	d, err := datasets.Load(ctx, datasets.Options{}, "sample:shop")
	if err != nil {
		log.Fatal(err)
	}
	l, err := lattice.Build(ctx, d, 55, lattice.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var rules []antecedents.Rule
	for r, err := range antecedents.Rules(ctx, l, antecedents.Options{Confidence: antecedents.Confidence{Num: 9, Den: 10}}) {
		if err != nil {
			log.Fatal(err)
		}
		rules = append(rules, r)
	}
	slices.SortFunc(rules, antecedents.Compare)
	for _, r := range rules {
		fmt.Println(r)
	}
	// Output:
	// butter → bread (99 of 99)
	// salsa → tortilla chips (56 of 56)
	// cereal → milk (84 of 91)
	// tortilla chips → salsa (56 of 62)
}

func ExampleRecommender() {
	d := datasets.New([][]string{{"tea", "jam"}, {"tea", "jam"}, {"tea", "bun"}, {"jam"}})
	l, err := lattice.Build(context.Background(), d, 1, lattice.Options{})
	if err != nil {
		log.Fatal(err)
	}
	recommender, err := antecedents.NewRecommender(l, antecedents.Confidence{Num: 1, Den: 4})
	if err != nil {
		log.Fatal(err)
	}
	tea, _ := d.Dictionary().Item("tea")
	fmt.Println(recommender.Recommend([]datasets.Item{tea}, 0))
	// Output: [tea → jam (2 of 3) tea → bun (1 of 3)]
}
