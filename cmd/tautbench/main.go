// Command tautbench times taut beside its peers. It runs whole processes in turn,
// checks that their results agree, and prints Markdown tables.
// docs/performance.md gives the method and the current figures.
package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// A bench is what a suite has to work with. A peer that was not given is "".
type bench struct {
	taut, lcm, fpgrowth, eclat, apriori, rscript string

	data       string // the folder of public data
	table      string // of the closed-set workloads there
	args       []string
	only       string
	runs       int
	closedOnly bool
	dir        string // for generated files
}

// suites each return their tables.
var suites = map[string]func(*bench) (string, error){
	"closed": closedSuite, "short": shortSuite, "findings": findingsSuite, "noise": noiseSuite, "scale": scaleSuite,
}

func main() {
	if err := run(os.Args[1:]); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "tautbench:", err)
		os.Exit(1)
	}
}

func run(args []string) (err error) {
	b, flags, names := &bench{}, flag.NewFlagSet("tautbench", flag.ContinueOnError), slices.Sorted(maps.Keys(suites))
	name := flags.String("suite", "closed", "the `suite` to run: "+strings.Join(names, ", "))
	flags.StringVar(&b.taut, "taut", "taut", "the taut `binary`")
	flags.StringVar(&b.lcm, "lcm", "", "the LCM 5.3 `binary`")
	flags.StringVar(&b.fpgrowth, "fpgrowth", "", "Borgelt's fpgrowth `binary`")
	flags.StringVar(&b.eclat, "eclat", "", "Borgelt's eclat `binary`")
	flags.StringVar(&b.apriori, "apriori", "", "Borgelt's apriori `binary`")
	flags.StringVar(&b.rscript, "rscript", "", "an Rscript `binary` that has the packages opusminer and cooccur")
	flags.StringVar(&b.table, "workloads", "../shared/expected/bench.tsv", "the `table` of workloads, unless they are given as arguments")
	flags.StringVar(&b.data, "data", "../shared/data", "the `folder` of public data; without it, only synthetic data is run")
	flags.StringVar(&b.only, "only", "", "run only the workloads in this comma-separated `list`")
	flags.IntVar(&b.runs, "runs", 5, "how many `times` to run each program")
	flags.BoolVar(&b.closedOnly, "closed-only", false, "leave out the rule bases and the start-up")
	flags.Usage = func() {
		_, _ = fmt.Fprintln(flags.Output(), "Usage: tautbench [flags] [FILE:SUPPORT[:CONFIDENCE] | FOLDER]...")
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); err != nil {
		return err
	}
	switch b.args = flags.Args(); {
	case b.runs < 1:
		return errors.New("-runs must be 1 or more")
	case suites[*name] == nil:
		return words.Unknown("suite", *name, names)
	}
	flags.Visit(func(f *flag.Flag) {
		if _, missing := os.Stat(f.Value.String()); missing != nil && (f.Name == "data" || f.Name == "workloads") {
			err = fmt.Errorf("-%s: %w", f.Name, missing)
		}
	})
	for _, binary := range []string{b.taut, b.lcm, b.fpgrowth, b.eclat, b.apriori, b.rscript} {
		if _, missing := exec.LookPath(binary); missing != nil && binary != "" {
			err = fmt.Errorf("%w; give its path by flag, and for taut run go install ./cmd/taut", missing)
		}
	}
	if err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "tautbench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir) //nolint:errcheck // The system clears its temporary folder too.
	text, err := suites[*name](b)
	fmt.Print(text)
	return err
}

// wants reports whether a workload is to be run, and says so.
func (b *bench) wants(name string) bool {
	if b.only != "" && !slices.Contains(strings.Split(b.only, ","), name) {
		return false
	}
	fmt.Fprintln(os.Stderr, "running", name)
	return true
}

// public returns the path of a file of the public data, if it is there and is wanted.
func (b *bench) public(file string) (path string, ok bool) {
	path = filepath.Join(b.data, file)
	if _, err := os.Stat(path); err != nil {
		fmt.Fprintln(os.Stderr, "leaving out", file+", which is not in", b.data)
		return "", false
	}
	return path, b.wants(stem(path))
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// generate returns the path of the synthetic baskets that those flags of taut generate describe.
func (b *bench) generate(name, flags string) (string, error) {
	path := filepath.Join(b.dir, name+".dat")
	_, err := withArgs("taut generate", b.taut, slices.Concat([]string{"generate"}, strings.Fields(flags), []string{"-o"})...).run(workload{}, path)
	return path, err
}
