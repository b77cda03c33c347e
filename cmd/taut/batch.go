package main

import (
	"errors"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/taut/taut/cmd/taut/internal/batch"
	"github.com/taut/taut/cmd/taut/internal/ruletable"
	"github.com/taut/taut/cmd/taut/internal/settings"
)

// perFileFlags are those that a job file may set, for all files or for one.
func perFileFlags() []cli.Flag {
	return slices.Concat(group("Main", many("support s", supportUsage), many("confidence c", confidenceUsage),
		one("by", "split each file into a dataset for each value of this `COLUMN`"),
		one("format f", "the `FORMAT` of the results: csv (default), or any other of taut rules")),
		group("Rules", ruleFlags()...), readingFlags())
}

func batchCommand() command {
	return command{
		name: "batch", args: "FILE...", usage: "make rule tables for many files and thresholds", files: [2]int{0, -1},
		about: "Makes a table for each file (or each file in a folder), support and confidence, and a summary.csv.\n" +
			"Each file is read and mined once. A job that fails does not stop the others, and the status is then 1.\n" +
			"Run again, it skips the jobs whose input, options and result are unchanged.",
		example: "taut batch sample:shop sample:fossils -s 2% -s 5% -c 0.6 -c 0.8 --out-dir results",
		flags: slices.Concat(group("Main", one("out-dir", "the `FOLDER` for the results"),
			one("jobs", "read the files and flags from this TOML or YAML `FILE`"),
			toggle("side-by-side", "write groups.csv, each rule's figures in every dataset, even without --by"),
			one("shard", "do only share `I/N` of the datasets (default: from a Slurm or Kubernetes array)"),
			one("job-timeout", "fail a job after this `TIME`, and go on with the others")), perFileFlags(), runFlags()),
		run: runBatch,
	}
}

func runBatch(r *run) (err error) {
	var keys []string
	for _, f := range perFileFlags() {
		keys = append(keys, f.Names()[0])
	}
	if len(r.files) == 1 && !r.Has("jobs") && batch.IsJobFile(r.files[0]) {
		r.Values, r.files = r.With("jobs", r.files[0]), nil
	}
	var sources []batch.Source
	if r.Has("jobs") {
		if r.Values, sources, err = batch.ReadJobFile(r.Text("jobs"), keys, r.Values); err != nil {
			return err
		}
	}
	for _, path := range r.files {
		sources = append(sources, batch.Source{Path: path, Values: r.Values})
	}
	b := &batch.Batch{
		Dir: r.Text("out-dir"), Threads: r.threads, Memory: r.limits.Memory, JobTime: r.Duration("job-timeout"), SideBySide: r.On("side-by-side"),
		Keys: keys, Formats: slices.Concat([]string{"csv"}, slices.DeleteFunc(slices.Clone(ruletable.Formats), func(f string) bool { return f == "csv" })),
		Version: "taut " + version(), Say: r.say, Warn: r.warn,
	}
	b.Shard, err = batch.ParseShard(r.Text("shard"), os.Getenv)
	r.Check(err)
	switch {
	case r.Err != nil:
		return r.Err
	case len(sources) == 0:
		return settings.Usage(errors.New("batch needs files, or --jobs FILE; see taut help batch"))
	case b.Dir == "":
		return settings.Usage(errors.New("batch needs a folder for its results; give --out-dir FOLDER"))
	}
	return b.Run(r.ctx, sources)
}
