package export

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/words"
)

const (
	// reportFindings is the most findings that a report keeps.
	reportFindings = 20_000
	// plainFindings is how many of them a reader sees without JavaScript.
	plainFindings = 50
)

// findingsPage returns a report of the first findings.
func findingsPage(ctx context.Context, t *table.Table, from Origin, top int) (*report.Findings, error) {
	t.Cut(top, "a report holds no more; CSV gives all")
	rows, err := t.Rows(ctx)
	if err != nil {
		return nil, err
	}
	d := newDigest(newSheet(t, HTML, from), rows)
	page := &report.Findings{Origin: report.Origin(from), Table: t, Rows: rows}
	said := slices.DeleteFunc(t.Summary(), func(line string) bool { // The page tells of themes and of the cut in its own way.
		return strings.HasPrefix(line, "Theme ") || strings.HasPrefix(line, "These are the top ")
	})
	q, lead := t.Query(), 1
	if q.Pairs {
		lead = 2
	}
	about := "The search was for items that meet more often, or less often, than chance explains, in " + words.Count(d.result.Transactions, "transaction") + ". A finding does not say why."
	headline, note := strings.Join(said[:lead], " "), d.result.Note
	for _, line := range []string{strings.TrimSuffix(headline, note), note, about + " " + strings.Join(said[lead:], " ")} {
		if line != "" {
			page.Summary = append(page.Summary, d.nouns.Replace(strings.TrimSpace(line)))
		}
	}
	if counts := t.Counts(); counts.Given < counts.Passed {
		order := map[string]string{"log10_p": "with the strongest evidence", table.Unsorted: "that come first"}[q.Sort]
		if order == "" {
			order = "that rank first by " + q.Sort
		}
		page.Cut = fmt.Sprintf("This page holds the %s %s, and leaves out %s. A CSV file, made with no --top, holds all.", words.Number(counts.Given), order, words.Number(counts.Passed-counts.Given))
	}
	for _, r := range rows[:min(len(rows), plainFindings)] {
		if f := t.Finding(r); f.Passes {
			page.Sentences = append(page.Sentences, d.sentence(f)+" Chance would give "+words.Rough(f.Expected)+".")
		}
	}
	return page, nil
}
