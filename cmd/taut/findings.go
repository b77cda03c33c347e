package main

import (
	"slices"

	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/output"
)

func findingsCommand() command {
	return command{
		name: "findings", args: "FILE...", usage: "find the few associations that chance does not explain", files: [2]int{1, -1},
		about: "Says what will hold in the next file: which items go together, and which stay apart. It takes no support\n" +
			"and no confidence. The probability of even one false finding is at most --alpha, over the whole search.\n" +
			"Columns: kind, antecedent, consequent, antecedent_count, consequent_count, count, expected, confidence,\n" +
			"confidence_low, confidence_high, lift, log10_p, theme.",
		example: "taut findings sample:shop -o findings.html",
		flags:   slices.Concat(valuedFlags(settings.RuleFormats), settings.FindingsFlags, settings.HoldoutFlags),
		parse:   findingsTask,
	}
}

const pmmlLeavesOut = "PMML can say only that items go together, so any finding of the kind apart is left out; another format gives all"

func findingsTask(p *settings.Parser) task {
	format := p.Format(settings.RuleFormats)
	q, holdout := p.Findings(format), p.Holdout()
	return writing(format, func(r *run, to output.Target) (err error) {
		if q.HeldOut, err = r.readAndSetAside(holdout); err != nil {
			return err
		}
		if err := r.needData("taut findings"); err != nil {
			return err
		}
		if q.Threads = r.threads; q.HeldOut != nil {
			q.Known = q.HeldOut.Dictionary()
		}
		t, err := table.Findings(r.ctx, r.Data, q)
		if err != nil {
			return err
		}
		if format == "pmml" {
			r.warn(pmmlLeavesOut)
		}
		return r.export(to, t)
	})
}
