package main

import (
	"github.com/taut/taut/cmd/taut/internal/ruletable"
	"github.com/taut/taut/internal/output"
)

func rulesCommand() command {
	return command{
		name: "rules", args: "FILE...", usage: "make the rule table", files: [2]int{1, -1},
		about: "Finds the smallest set of rules from which every rule that meets the thresholds follows.\n" +
			"Columns: antecedent, consequent, antecedent_count, count, and the measures.\n" +
			"Memory: a few hundred bytes per closed set, and about 64 per rule unless --top or --sort none is given.",
		example: "taut rules sample:shop -s 2% -c 0.8 -o rules.xlsx",
		flags:   append(dataFlags(ruletable.Formats, supportFlag(), confidenceFlag()), group("Rules", ruleFlags()...)...),
		run:     rules,
	}
}

func rules(r *run) error {
	spec := ruletable.Parse(&r.Parser, r.format(ruletable.Formats), r.threads)
	return r.write(spec.Format, func(to output.Target) error {
		l, err := r.lattice()
		if err != nil {
			return err
		}
		t, err := ruletable.New(spec, l, nil)
		if err != nil {
			return err
		}
		if err := t.Write(r.ctx, to, r.origin(), false); err != nil {
			return err
		}
		return r.conclude(to, t.Written, t.Summary()...)
	})
}
