package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
)

func infoCommand() command {
	return command{
		name: "info", args: "FILE...", usage: "show what was read", files: [2]int{1, -1},
		about: "Shows how the file was understood: its size, its commonest items and its first transactions.\n" +
			"Columns: transactions, items, occurrences, layout.",
		example: "taut info sample:fossils",
		flags:   valuedFlags(output.Formats, one("top", "show `N` items and transactions; 0 shows all (default: 10 items, 5 transactions)")),
		parse:   info,
	}
}

func info(p *settings.Parser) task {
	format := p.Format(output.Formats)
	items, rows := p.Count("top", 10), p.Count("top", 5)
	return writing(format, func(r *run, to output.Target) error {
		if err := r.read(); err != nil {
			return err
		}
		var dict datasets.Dictionary
		var count func(datasets.Item) int
		var transactions, occurrences int
		if r.Data != nil {
			dict, count, transactions = r.Data.Dictionary(), r.Data.Count, r.Data.Total()
		} else {
			dict, count, transactions = r.Saved.Dictionary(), r.Saved.ItemCount, r.Saved.Transactions()
		}
		commonest := make([]datasets.Item, len(dict))
		for i := range commonest {
			commonest[i] = datasets.Item(i)
			occurrences += count(commonest[i])
		}
		if format != "table" {
			table := output.Table{Title: "info", About: r.facts(), Columns: []output.Column{
				{Name: "transactions", Kind: output.Int}, {Name: "items", Kind: output.Int}, {Name: "occurrences", Kind: output.Int}, {Name: "layout"},
			}}
			return output.Write(r.ctx, to, table, 1, 1, func(_, _ int, cells []output.Cell) {
				cells[0].Int, cells[1].Int, cells[2].Int, cells[3].Text = transactions, len(dict), occurrences, r.From.Layout
			})
		}
		var s strings.Builder
		line := func(name, value string) { fmt.Fprintf(&s, "%-14s%s\n", name, words.Printable(value)) }
		line("layout", r.From.Layout)
		line("transactions", words.Number(transactions))
		line("items", words.Number(len(dict)))
		line("occurrences", words.Number(occurrences))
		if r.Data != nil {
			line("lengths", lengths(r.Data))
			heading := "evidence"
			for _, evidence := range r.Data.Source().Evidence {
				for _, text := range output.Wrap(strings.Split(words.Printable(evidence), " "), max(to.Width-14, 20)) {
					line(heading, text)
					heading = ""
				}
			}
		} else {
			line("support", words.Share(r.Saved.MinCount(), transactions))
			line("closed sets", words.Number(r.Saved.Len()))
			line("edges", words.Number(r.Saved.Edges()))
			line("mined from", strings.Join(slices.Concat(r.From.Inputs, r.From.Flags), " "))
			line("saved by", r.From.Program)
		}
		slices.SortStableFunc(commonest, func(a, b datasets.Item) int { return count(b) - count(a) })
		table := output.Table{Columns: []output.Column{{Name: "commonest items"}, {Name: "count", Kind: output.Int}, {Name: "support", Kind: output.Share}}}
		if _, err := io.WriteString(to, s.String()+"\n"); err != nil {
			return err
		}
		err := output.Write(r.ctx, to, table, 1, first(items, len(dict)), func(_, i int, cells []output.Cell) {
			cells[0].Text, cells[1].Int, cells[2].Float = dict[commonest[i]], count(commonest[i]), float64(count(commonest[i]))/float64(transactions)
		})
		if err != nil || r.Data == nil {
			return err
		}
		if _, err := io.WriteString(to, "\n"); err != nil {
			return err
		}
		table = output.Table{Names: dict, Columns: []output.Column{{Name: "#", Kind: output.Int}, {Name: "first transactions", Kind: output.Items, Empty: "(no items)"}}}
		return output.Write(r.ctx, to, table, 1, first(rows, r.Data.Len()), func(_, i int, cells []output.Cell) {
			cells[0].Int, cells[1].Items = i+1, sets.Union(r.Data.Transaction(i), nil)
		})
	})
}

// lengths sums up how many items the transactions have.
func lengths(d *datasets.Dataset) string {
	counts, sum := make([]int, len(d.Dictionary())+1), 0
	for i := range d.Len() {
		counts[len(d.Transaction(i))] += d.Weight(i)
		sum += len(d.Transaction(i)) * d.Weight(i)
	}
	at := func(rank int) (length int) {
		for ; rank >= counts[length]; length++ {
			rank -= counts[length]
		}
		return length
	}
	return fmt.Sprintf("least %d, median %d, mean %.1f, most %d", at(0), at(d.Total()/2), float64(sum)/float64(d.Total()), at(d.Total()-1))
}
