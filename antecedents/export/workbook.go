package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/words"
)

// A digest is the sheets that put findings in plain words, for a reader with no manual.
type digest struct {
	*sheet
	rows   []table.Row
	result *findings.Result
	nouns  *strings.Replacer // for our own words, and never for names
}

func newDigest(s *sheet, rows []table.Row) *digest {
	d := &digest{s, rows, s.table.Source().Findings, strings.NewReplacer()}
	if s.table.Source().Data.Source().Layout == datasets.NOW {
		d.nouns = strings.NewReplacer("transactions", "localities", "Transactions", "Localities", "transaction", "locality", "items", "taxa", "Items", "Taxa", "item", "taxon")
	}
	return d
}

// writeDigest writes a workbook of findings. The sheet that programs read comes last.
func (s *sheet) writeDigest(ctx context.Context, w io.Writer, rows []table.Row, from Origin) error {
	d := newDigest(s, rows)
	sheets := slices.DeleteFunc([]output.Sheet{d.found(from), d.themes(), d.groups()}, func(s output.Sheet) bool { return s.Fill == nil })
	for _, sheet := range sheets {
		for i := range sheet.Columns {
			c := &sheet.Columns[i]
			c.Name, c.Meaning = d.nouns.Replace(c.Name), d.nouns.Replace(c.Meaning)
		}
	}
	keys := output.Sheet{Table: s.head, Rows: len(rows), Fill: func(w, i int, cells []output.Cell) { s.fill(w, rows[i], cells) }}
	return output.WriteWorkbook(ctx, w, append(sheets, keys)...)
}

var (
	sideColumns = []output.Column{
		{Name: "Items", Kind: output.Items, Meaning: "One item, or several that a transaction has at once."},
		{Name: "Found", Meaning: "Whether they meet the other item more often than chance would have it (with), or less often (apart from)."},
		{Name: "Other item", Kind: output.Items, Meaning: "What was looked for in the transactions that have those items."},
	}
	// plainNames are for the columns that a table has only if it has the data for them.
	plainNames = map[string]string{"value": "Worth", "holdout_count": "Seen in data set aside", "holdout_confidence": "Share in data set aside"}
)

func fillSides(cells []output.Cell, f *findings.Finding) {
	cells[0].Items, cells[2].Items = f.Antecedent, append(cells[2].Items[:0], f.Consequent)
	switch {
	case !f.Passes:
		cells[1].Text = "could be chance"
	case f.Kind == findings.Apart:
		cells[1].Text = "apart from"
	default:
		cells[1].Text = "with"
	}
}

// found is the first sheet: a finding to a row.
func (d *digest) found(from Origin) output.Sheet {
	extra := slices.DeleteFunc(slices.Clone(d.table.Columns()), func(c table.Column) bool { return plainNames[c.Name] == "" })
	head := output.Table{Title: "what was found", Names: d.head.Names, Notes: d.notes(from), Columns: slices.Concat(sideColumns, []output.Column{
		{Name: "What was seen", Meaning: "The counts in this data."},
		{Name: "Chance would give", Kind: output.Float, Pattern: "[<0.095]0.000;[<9.95]0.0;#,##0", Meaning: "How many transactions would have both if the items had nothing to do with each other. " +
			"With several items, it is how many all but the weakest of them would explain."},
		{Name: "Times chance", Kind: output.Float, Pattern: `#,##0.00"×"`, Meaning: "The count seen, divided by that: 2 is twice as often as chance, and 0.5 half as often."},
		{Name: "Expect next time", Meaning: "The range in which the percentage under “What was seen” should lie in new data of the same kind. It is wide when there is little to go on."},
		{Name: "Theme", Kind: output.Float, Pattern: "0", Meaning: "Rows with the same number are about one group of items. The sheet “themes” lists the groups."},
	})}
	plain := len(head.Columns)
	for _, c := range numbers(extra) {
		c.Name = plainNames[c.Name]
		head.Columns = append(head.Columns, c)
	}
	return output.Sheet{Table: head, Rows: len(d.rows), Fill: func(w, i int, cells []output.Cell) {
		f := d.table.Finding(d.rows[i])
		fillSides(cells, f)
		cells[3].Text, cells[4].Float, cells[5].Float = d.sentence(f), f.Expected, float64(f.Count)/f.Expected
		cells[6].Text = fmt.Sprintf("%.0f%% to %.0f%%", math.Floor(100*f.ConfidenceLow), math.Ceil(100*f.ConfidenceHigh))
		if cells[7].Float = float64(f.Theme); f.Theme == 0 {
			cells[7].Float = math.NaN()
		}
		d.score(w, d.rows[i], extra, cells[plain:])
	}}
}

// notes go above the findings.
func (d *digest) notes(from Origin) []string {
	said := slices.DeleteFunc(d.table.Summary(), func(line string) bool { // Themes have a sheet, and this reader gives no flags.
		return strings.HasPrefix(line, "Theme ") || strings.HasPrefix(line, "These are the top ")
	})
	if counts := d.table.Counts(); counts.Given < counts.Passed {
		said = append(said, "This sheet has only the first "+words.Number(counts.Given)+".")
	}
	if d.table.Query().Sort == "log10_p" && len(d.rows) > 1 {
		said = append(said, "The strongest evidence comes first.")
	}
	notes := []string{
		"What was found in " + cmp.Or(from.Input, "the data"),
		d.nouns.Replace("Items that occur together more often, or less often, than chance explains, in " + words.Count(d.result.Transactions, "transaction") +
			". A finding does not say why, or that one item brings the other."),
		d.nouns.Replace(strings.Join(said, " ")),
	}
	if len(from.Warnings) > 0 {
		notes = append(notes, "The data gave "+words.Count(len(from.Warnings), "warning")+" when it was read: see the sheet “about”.")
	}
	return notes
}

// sentence gives a finding's counts.
func (d *digest) sentence(f *findings.Finding) string {
	seen, verb, share := words.Number(f.Count), "have", " ("+wholePercent(f.Confidence())+")"
	switch f.Count {
	case 0:
		seen, verb, share = "None", "has", ""
	case 1:
		verb = "has"
	}
	if f.Kind == findings.Apart && f.Passes && f.Count > 0 {
		seen = "Only " + seen
	}
	return fmt.Sprintf("%s of the %s with %s %s %s too%s.", seen, d.nouns.Replace(words.Count(f.AntecedentCount, "transaction")),
		strings.Join(d.table.Source().Dictionary.Names(f.Antecedent), " and "), verb, d.head.Names[f.Consequent], share)
}

// themes lists those that the rows belong to. With none, it has no Fill.
func (d *digest) themes() output.Sheet {
	const named = 60 // Many more would not fit in a cell.
	rows := make([]int, len(d.result.Themes)+1)
	for _, r := range d.rows {
		rows[d.table.Finding(r).Theme]++
	}
	var shown []int
	for n := 1; n < len(rows); n++ {
		if rows[n] > 0 {
			shown = append(shown, n)
		}
	}
	if len(shown) == 0 {
		return output.Sheet{}
	}
	return output.Sheet{Rows: len(shown), Table: output.Table{Title: "themes",
		Notes: []string{"Themes", d.nouns.Replace("Groups of items that the findings tie together. They are an aid to reading: not every two items of a theme make a finding.")},
		Columns: []output.Column{
			{Name: "Theme", Kind: output.Int, Meaning: "Its number in the first sheet."},
			{Name: "Kind", Meaning: "Items that go together, or items that keep apart."},
			{Name: "Items", Meaning: "The items of the theme, with the most closely tied first."},
			{Name: "Findings", Kind: output.Int, Meaning: "How many rows of the first sheet belong to it."},
		},
	}, Fill: func(_, i int, cells []output.Cell) {
		theme := d.result.Themes[shown[i]-1]
		cells[0].Int, cells[1].Text, cells[3].Int = shown[i], d.nouns.Replace("items that go together"), rows[shown[i]]
		if theme.Kind == findings.Apart {
			cells[1].Text = d.nouns.Replace("items that keep apart")
		}
		if cells[2].Text = output.List(d.head.Names, theme.Items[:min(len(theme.Items), named)], ""); len(theme.Items) > named {
			cells[2].Text += " and " + words.Number(len(theme.Items)-named) + " more"
		}
	}}
}

// groups divides the first findings by the columns of Query.Within. With none, it has no Fill.
func (d *digest) groups() output.Sheet {
	const enough = 20_000 // rows, after which no other finding is begun
	type part struct {
		of     *findings.Finding
		column string
		findings.Portion
	}
	var parts []part
	places := map[string]map[string]int{} // by column and value
	within, note := d.table.Query().Within, "A group is left out of a finding if it has no transaction with the items."
	for i, r := range d.rows {
		if len(parts) >= enough {
			note += " Only the first " + words.Count(i, "row") + " of the first sheet are here."
			break
		}
		for _, column := range within {
			f := d.table.Finding(r)
			portions := d.result.Portions(*f, column)
			if i == 0 { // Every finding has the same values.
				places[column], _ = report.Places(portions, d.table.Source().Data, column)
			}
			slices.SortFunc(portions, func(a, b findings.Portion) int { return places[column][a.Value] - places[column][b.Value] })
			for _, p := range portions {
				if p.AntecedentCount > 0 {
					parts = append(parts, part{f, column, p})
				}
			}
		}
	}
	if len(parts) == 0 {
		return output.Sheet{}
	}
	return output.Sheet{Rows: len(parts), Table: output.Table{Title: "by group", Names: d.head.Names,
		Notes: []string{"Each finding by " + strings.Join(within, " and "), d.nouns.Replace("Where a finding's counts come from. The groups were not tested one by one. " + note)},
		Columns: slices.Concat(sideColumns, []output.Column{
			{Name: "Group", Meaning: "The transactions that have this value."},
			{Name: "With the items", Kind: output.Int, Meaning: "How many transactions of the group have the items."},
			{Name: "With both", Kind: output.Int, Meaning: "How many of those have the other item too."},
			{Name: "Chance would give", Kind: output.Float, Pattern: "#,##0.0", Meaning: "How many would have both by chance."},
		}),
	}, Fill: func(_, i int, cells []output.Cell) {
		p := &parts[i]
		fillSides(cells, p.of)
		if cells[3].Text = p.Value; len(within) > 1 {
			cells[3].Text = p.column + "=" + p.Value
		}
		cells[4].Int, cells[5].Int, cells[6].Float = p.AntecedentCount, p.Count, p.Expected
	}}
}
