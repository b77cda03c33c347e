package main

import (
	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/output"
)

func rulesCommand() command {
	return command{
		name: "rules", args: "FILE...", usage: "make the rule table", files: [2]int{1, -1},
		about: "Finds the smallest set of rules from which every rule that meets the thresholds follows.\n" +
			"Columns: antecedent, consequent, antecedent_count, count, and the measures.\n" +
			"Memory: a few hundred bytes per closed set, and about 64 per rule unless --top or --sort none is given.",
		example: "taut rules sample:shop -s 2% -c 0.8 -o rules.xlsx",
		flags:   append(dataFlags(settings.RuleFormats, settings.Support, settings.Confidence), settings.RuleFlags...),
		parse:   rules,
	}
}

func rules(p *settings.Parser) task {
	format := p.Format(settings.RuleFormats)
	q := p.Query(format)
	return writing(format, func(r *run, to output.Target) error {
		l, err := r.lattice()
		if err != nil {
			return err
		}
		q.Threads = r.threads
		t, err := table.New(l, q)
		if err != nil {
			return err
		}
		return r.export(to, t)
	})
}

// export writes a table, and its summary.
func (r *run) export(to output.Target, t *table.Table) error {
	err := export.Write(r.ctx, to.Writer, t, export.Options{Format: export.Format(to.Format), Origin: r.origin(), Width: to.Width, Terminal: to.Terminal})
	if err != nil {
		return err
	}
	return r.conclude(to, t.Counts().Given, t.Summary()...)
}
