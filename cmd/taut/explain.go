package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/verdict"
	"github.com/taut/taut/internal/words"
)

func explainCommand() command {
	return command{
		name: "explain", args: "FILE...", usage: "say why a rule holds, or does not", files: [2]int{1, -1},
		about: "Gives a rule's counts and measures, and either the rules of the complete basis from which it follows,\n" +
			"or the threshold that it misses. It also says whether the rule is a finding, and if not, what explains it.\n" +
			"In formats other than table, each row is a rule with its role:\n" +
			"holds, misses_support or misses_confidence for the rule asked about, then implication and basis.",
		example: "taut explain sample:shop --if pasta --if parmesan --then 'tomato sauce'",
		flags: slices.Concat(dataFlags(output.Formats, many("if", "an `ITEM` of the antecedent"), many("then", "an `ITEM` of the consequent"),
			settings.Support, settings.Confidence, settings.Measures),
			group("Findings", append([]flag{settings.FindingsAlpha, settings.Seed}, settings.StrataFlags...)...)),
		parse: explain,
	}
}

func explain(p *settings.Parser) task {
	format, x, y := p.Format(output.Formats), p.All("if"), p.All("then")
	confidence, measures, chance := p.Confidence(), p.Measures(format), p.Chance()
	if !p.Has("then") {
		p.Check(errors.New("explain needs a rule; give --then ITEM, and --if ITEM for each item of the antecedent"))
	}
	testFlags := p.Args(append([]flag{settings.FindingsAlpha}, settings.StrataFlags...)...)
	return writing(format, func(r *run, to output.Target) error {
		l, err := r.lattice()
		if err != nil {
			return err
		}
		antecedent, consequent, err := sides(l.Dictionary(), x, y)
		if err != nil {
			return err
		}
		v, err := verdict.Judge(r.ctx, l, r.Data, antecedent, consequent, antecedents.Options{Confidence: confidence, Threads: r.threads})
		if err != nil {
			return err
		}
		if chance.Threads = r.threads; r.Data != nil {
			err = v.Test(r.ctx, r.Data, chance)
		} else if len(testFlags) > 0 {
			err = r.needData(testFlags[0])
		}
		if err != nil {
			return err
		}
		if to.Format == "table" {
			_, err := io.WriteString(to, v.Prose(measures, to.Width))
			return err
		}
		r.say(strings.TrimSpace(v.Why + " " + v.Chance))
		return v.Write(r.ctx, to, r.facts(), measures)
	})
}

// named returns the items that a flag names, or an error with the nearest names.
func named(dict datasets.Dictionary, flag string, names []string) ([]datasets.Item, error) {
	items, unknown := glob.Exact(dict, names)
	if len(unknown) > 0 {
		return nil, settings.Usage(fmt.Errorf("%s: %w", flag, words.Unknown("item", unknown[0], dict)))
	}
	return items, nil
}

// sides returns the items of the rule that --if and --then name.
func sides(dict datasets.Dictionary, ifs, thens []string) (x, y []datasets.Item, err error) {
	if x, err = named(dict, "--if", ifs); err != nil {
		return nil, nil, err
	}
	if y, err = named(dict, "--then", thens); err != nil {
		return nil, nil, err
	}
	if y = sets.AppendDiff(nil, y, x); len(y) == 0 {
		err = settings.Usage(errors.New("every --then item is an --if item too, so the rule says nothing; give another"))
	}
	return x, y, err
}
