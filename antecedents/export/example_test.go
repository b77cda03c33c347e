package export_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// From a till's CSV export to a workbook of the top 20 rules for one item, Holm-corrected.
func Example() {
	ctx := context.Background()
	d, err := datasets.Load(ctx, datasets.Options{}, "../../docs/examples/till.csv")
	check(err)
	t, err := table.Mine(ctx, d, 5, table.Query{
		Targets:    []string{"Coffee"},
		Confidence: antecedents.Confidence{Num: 3, Den: 5},
		Alpha:      0.05, Correction: table.Holm,
		Top: 20,
	})
	check(err)
	f, err := os.CreateTemp("", "coffee-*.xlsx")
	check(err)
	defer os.Remove(f.Name())
	check(export.Write(ctx, f, t, export.Options{Format: export.XLSX}))
	check(f.Close())

	rows, err := t.Rows(ctx)
	check(err)
	fmt.Println(rows)
	// Output: [Croissant → Coffee (40 of 42)]
}
