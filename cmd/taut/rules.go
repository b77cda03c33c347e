package main

import (
	"fmt"
	"slices"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/itemsets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/words"
)

func rulesCommand() command {
	return command{
		name: "rules", args: "FILE...", usage: "make the rule table", files: [2]int{1, -1},
		about: "Finds the smallest set of rules from which every rule that meets the thresholds follows.\n" +
			"That is what is true of this file; taut findings says what will hold in the next. For just A → B, give --max-length 2.\n" +
			"Columns: antecedent, consequent, antecedent_count, count, and the measures.\n" +
			"Memory: a few hundred bytes per closed set, and about 64 per rule unless --top or --sort none is given.",
		example: "taut rules sample:shop -s 2% -c 0.8 -o rules.xlsx",
		flags:   slices.Concat(valuedFlags(settings.RuleFormats, settings.Support, settings.Confidence), settings.RuleFlags, settings.HoldoutFlags),
		parse:   rules,
	}
}

func rules(p *settings.Parser) task {
	format := p.Format(settings.RuleFormats)
	q, holdout := p.Query(format), p.Holdout()
	return writing(format, func(r *run, to output.Target) (err error) {
		if q.HeldOut, err = r.readAndSetAside(holdout); err != nil {
			return err
		}
		if q.HeldOut != nil {
			q.Known = q.HeldOut.Dictionary()
		}
		t, err := r.rules(q)
		if err != nil {
			return err
		}
		if err = r.export(to, t); err == nil && t.Hides() {
			r.say("To list every rule that passes: " + r.line.Whole().With("--basis", "all").For(r.files...))
		}
		return err
	})
}

// rules returns the table of the input that has been read.
func (r *run) rules(q table.Query) (*table.Table, error) {
	if q.Threads = r.threads; r.Saved != nil {
		l, err := r.lattice()
		if err != nil {
			return nil, err
		}
		return table.New(r.ctx, l, q)
	}
	plain := q
	if plain.Measures, plain.Sort, plain.Min, plain.Max = nil, "", nil, nil; plain.Longest() != q.Longest() {
		r.warn("width and boost compare closed sets of every length, so the whole lattice is built; leave them out for a faster run")
	}
	n, err := r.minCountFor(itemsets.BehindTable(q))
	if err != nil {
		return nil, err
	}
	if r.Data != nil && (!r.Mined(n) || r.reading.Value != "") {
		return table.Mine(r.ctx, r.Data, n, q)
	}
	l, err := r.Lattice(r.ctx, n, r.threads)
	if err != nil {
		return nil, err
	}
	return table.New(r.ctx, l, q)
}

// readAndSetAside reads the input, and takes out of it and returns the part, if any, that is held out.
func (r *run) readAndSetAside(h settings.Holdout) (held *datasets.Dataset, err error) {
	if err := r.read(); err != nil || h.Share == 0 {
		return nil, err
	}
	if err := r.needData("--holdout"); err != nil {
		return nil, err
	}
	if r.Data, held, err = r.Data.Holdout(h.Share, h.Seed); err != nil {
		return nil, err
	}
	r.say(fmt.Sprintf("Set aside %s, and mined %s.", words.Count(held.Total(), "transaction"), words.Number(r.Data.Total())))
	return held, nil
}

// needData returns an error unless the transactions are at hand.
func (r *run) needData(what string) error {
	if r.Data == nil {
		return settings.Usage(fmt.Errorf("%s needs the transactions, which a saved lattice does not hold; give the file that it was made from", what))
	}
	return nil
}

// export writes a table, and its summary.
func (r *run) export(to output.Target, t *table.Table) error {
	err := export.Write(r.ctx, to.Writer, t, export.Options{Format: export.Format(to.Format), Origin: r.origin(), Width: to.Width, Terminal: to.Terminal, Data: r.Data})
	if err != nil {
		return err
	}
	return r.conclude(to, t.Counts().Given, t.Summary()...)
}
