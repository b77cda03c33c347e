package recommend

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
)

func TestNewBasketsFollowTheRecipe(t *testing.T) {
	recipe := datasets.Recipe{Categories: map[string]string{"green tea": "drinks", "bun": "cakes", "jam": "spreads"}, KeepItems: true, Absent: []string{"jam"}}
	old := datasets.New([][]string{recipe.Items([]string{"green tea", "bun"}), recipe.Items([]string{"green tea", "bun"}), recipe.Items([]string{"jam"})})
	b, err := Read(old.Dictionary(), recipe, datasets.Options{FoldCase: true, Layout: datasets.Basket}, func(opts datasets.Options) (*datasets.Dataset, error) {
		return datasets.Read(t.Context(), opts, strings.NewReader("GREEN TEA,eel\njam\n"), "new")
	})
	if err != nil {
		t.Fatal(err)
	}
	if got := old.Dictionary().Names(b.matched(0)); !slices.Equal(got, []string{"drinks", "green tea", "not jam"}) || !slices.Equal(b.Unknown, []string{"eel"}) {
		t.Errorf("got the items %q, and the unknown ones %q", got, b.Unknown)
	}
	r, err := antecedents.NewShortRecommender(t.Context(), antecedents.RulesOfData(t.Context(), old, 1, antecedents.Options{MaxLength: 2}))
	if err != nil {
		t.Fatal(err)
	}
	table, err := b.Apply(t.Context(), r, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(table.rows[0].rule); table.Len() != 1 || table.Served != 1 || got != "drinks → bun (2 of 2)" {
		t.Errorf("got %d rows, the first by %s; a kept category is nothing to recommend", table.Len(), got)
	}
}
