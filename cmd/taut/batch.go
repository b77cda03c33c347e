package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/cmd/taut/internal/watch"
	"github.com/taut/taut/internal/batch"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/resultdir"
)

var (
	// searchFlags are those that only --findings takes.
	searchFlags = group("With --findings", append(slices.Clone(settings.SearchFlags), settings.Seed)...)
	// resultFlags shape each result, as they would that of taut rules or taut findings.
	resultFlags = slices.Concat(group("Main", one("format f", "the `FORMAT` of the results: csv (default), or any other of taut rules")),
		settings.RuleFlags, searchFlags, settings.ReadingFlags)
	// perFileFlags are those that a job file may set, for all files or for one.
	perFileFlags = slices.Concat(group("Main", many("support s", settings.Support.Usage), many("confidence c", settings.Confidence.Usage),
		many("by", "split each file into a dataset for each value of this `COLUMN`, such as Store or Date:month")), resultFlags)
	// wholeBatchFlags are those that it may set only for all.
	wholeBatchFlags = group("Main", one("out-dir", "the `FOLDER` for the results"),
		toggle("findings", "make findings in place of rules, and say which differ between the datasets by more than chance"),
		toggle("side-by-side", "write groups.csv, each rule's figures in every dataset, even without --by"),
		toggle("no-compare", "do not set the datasets side by side"),
		toggle("prune", "remove the stale results that taut wrote in the folder"),
		one("job-timeout", "fail a job after this `TIME`, and go on with the others"))
)

func batchCommand() command {
	return command{
		name: "batch", args: "FILE...", usage: "make rule tables for many files and thresholds", files: [2]int{0, -1},
		about: "Makes a table for each file (or each file in a folder), support and confidence, and a summary.csv.\n" +
			"Each file is read and mined once. A job that fails does not stop the others, and the status is then 1.\n" +
			"With --findings, it makes those of taut findings, and differences.csv names the groups that behave unlike the rest.\n" +
			"Run again, it skips the jobs whose input, options and result are unchanged, and names the results that are stale.",
		example: "taut batch sample:shop sample:fossils -s 2% -s 5% -c 0.6 -c 0.8 --out-dir results",
		flags: slices.Concat(wholeBatchFlags, group("Main", one("jobs", "read the files and flags from this TOML or YAML `FILE`"),
			one("shard", "do only share `I/N` of the datasets (default: from a Slurm or Kubernetes array)")), perFileFlags, settings.Resources),
		parse: parseBatch,
	}
}

func parseBatch(p *settings.Parser) task {
	jobFile, paths := p.Text("jobs"), p.Files
	if len(paths) == 1 && jobFile == "" && settings.IsJobFile(paths[0]) {
		jobFile, paths = paths[0], nil
	}
	var files []settings.File
	var warnings []string
	var err error
	if jobFile != "" {
		if files, err = p.ReadJobFile(jobFile, wholeBatchFlags, perFileFlags, func(w string) { warnings = append(warnings, w) }); err != nil {
			return func(*run) error { return err }
		}
	}
	for _, path := range paths {
		files = append(files, settings.File{Path: path, Flags: p})
	}
	var sources []batch.Source
	for _, f := range files {
		sources = append(sources, parseSource(f.Path, f.Flags))
		p.Check(f.Flags.Err)
	}
	b := &batch.Batch{
		Dir: p.Text("out-dir"), JobTime: p.Duration("job-timeout"), Version: "taut " + version(),
		Findings: p.On("findings"), SideBySide: p.On("side-by-side"), NoCompare: p.On("no-compare"), Prune: p.On("prune"),
	}
	b.Shard, err = resultdir.ParseShard(p.Text("shard"), os.Getenv)
	switch p.Check(err); {
	case len(sources) == 0:
		p.Check(errors.New("batch needs files, or --jobs FILE; see taut help batch"))
	case b.Dir == "":
		p.Check(errors.New("batch needs a folder for its results; give --out-dir FOLDER"))
	}
	if b.Findings && slices.ContainsFunc(sources, func(s batch.Source) bool { return s.Format == export.PMML }) {
		warnings = append(warnings, pmmlLeavesOut)
	}
	return func(r *run) error {
		for _, w := range warnings {
			r.warn(w)
		}
		b.Threads, b.Spill, b.Say, b.Warn = r.threads, r.spillLimits(), r.say, r.warn
		b.Watch = func(ctx context.Context, limit time.Duration) batch.Watch {
			limits := r.limits
			limits.Time = limit
			limited, w := watch.Start(ctx, limits)
			w.Work = r.work
			explain := func(err error, in *input.Input, minCount int) error {
				return w.Explain(ctx, err, watch.Mining{Data: in.Data, Spilled: in.Spilled != nil, MinCount: minCount})
			}
			return batch.Watch{Context: limited, Explain: explain, Stop: w.Stop}
		}
		err := b.Run(r.ctx, sources)
		if errors.Is(err, batch.ErrOwnFolder) {
			return settings.Usage(err)
		}
		return err
	}
}

func parseSource(path string, p *settings.Parser) batch.Source {
	if path == "-" {
		p.Check(errors.New("a batch cannot resume from standard input; save it to a file"))
	}
	format := p.Choice("format", slices.Concat([]string{"csv"}, slices.DeleteFunc(slices.Clone(settings.RuleFormats), func(f string) bool { return f == "csv" }))...)
	command, query := "rules", p.Query
	if p.On("findings") {
		command, query = "findings", p.Findings
		refuse(p, "%s is for rules, and --findings takes no such flag; leave one of them out", slices.DeleteFunc(
			slices.Concat([]flag{settings.Support, settings.Confidence}, settings.RuleFlags), func(f flag) bool {
				return slices.ContainsFunc(settings.FindingsFlags, func(g flag) bool { return g.Name == f.Name })
			}))
	} else {
		refuse(p, "%s is for findings; add --findings, or leave it out", searchFlags)
	}
	reading, line := p.Reading(), p.Line(command, resultFlags)
	return batch.Source{
		Path: path, Reading: reading.Options, By: p.All("by"), Supports: p.Supports(), Confidences: p.Confidences(), Query: query(format), Format: export.Format(format),
		Args: p.Args(perFileFlags...), ResultArgs: line.Flags, ReadingArgs: reading.Args, NotSaved: settings.RefuseForSaved(reading.Args),
		Command: func(path, support, confidence string, more []string) string {
			return settings.Line{Command: line.Command, Support: support, Confidence: confidence, Flags: slices.Concat(line.Flags, more)}.For(path)
		},
	}
}

// refuse faults the first of those flags that was given.
func refuse(p *settings.Parser, message string, flags []flag) {
	if args := p.Args(flags...); len(args) > 0 {
		p.Check(fmt.Errorf(message, args[0]))
	}
}
