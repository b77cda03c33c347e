// Command tautbench times taut beside other closed-itemset miners. It runs whole
// processes in turn, checks that their counts agree, and prints Markdown tables.
// docs/performance.md gives the method and the current figures.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A workload is a file with its thresholds.
type workload struct {
	path       string
	support    int
	confidence string
	closed     int // how many closed sets are expected; 0 if unknown
}

func (w workload) name() string {
	return strings.TrimSuffix(filepath.Base(w.path), filepath.Ext(w.path))
}

func main() {
	if err := run(os.Args[1:]); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "tautbench:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	flags := flag.NewFlagSet("tautbench", flag.ContinueOnError)
	taut := flags.String("taut", "taut", "the taut `binary`")
	lcm := flags.String("lcm", "", "the LCM 5.3 `binary`")
	fpgrowth := flags.String("fpgrowth", "", "Borgelt's fpgrowth `binary`")
	eclat := flags.String("eclat", "", "Borgelt's eclat `binary`")
	table := flags.String("workloads", "../shared/expected/bench.tsv", "the `table` of workloads, unless they are given as arguments")
	data := flags.String("data", "../shared/data", "the `folder` that the table's paths start from")
	only := flags.String("only", "", "run only the workloads in this comma-separated `list`")
	runs := flags.Int("runs", 5, "how many `times` to run each program")
	closedOnly := flags.Bool("closed-only", false, "leave out the rule bases and the start-up")
	flags.Usage = func() {
		_, _ = fmt.Fprintln(flags.Output(), "Usage: tautbench [flags] [FILE:SUPPORT[:CONFIDENCE]]...")
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *runs < 1 {
		return errors.New("-runs must be 1 or more")
	}
	workloads, err := parseWorkloads(flags.Args())
	if flags.NArg() == 0 {
		workloads, err = readWorkloads(*table, *data)
	}
	if err != nil {
		return err
	}
	workloads = slices.DeleteFunc(workloads, func(w workload) bool { return *only != "" && !slices.Contains(strings.Split(*only, ","), w.name()) })
	if len(workloads) == 0 {
		return errors.New("no workloads; check -only")
	}
	programs := append(peers(*lcm, *fpgrowth, *eclat), ours(*taut, !*closedOnly)...)
	for _, p := range programs {
		if _, err := exec.LookPath(p.binary); err != nil {
			return fmt.Errorf("%w; give its path by flag", err)
		}
	}
	var results []result
	for _, w := range workloads {
		fmt.Fprintln(os.Stderr, "running", w.name())
		r, err := measure(w, programs, *runs)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name(), err)
		}
		results = append(results, r)
	}
	if _, err = fmt.Print(tables(programs, results)); err != nil || *closedOnly {
		return err
	}
	short, err := startUp(*taut, *runs)
	if err != nil {
		return err
	}
	_, err = fmt.Print("\n", short)
	return err
}

func parseWorkloads(args []string) ([]workload, error) {
	var workloads []workload
	for _, arg := range args {
		volume := filepath.VolumeName(arg)
		parts := append(strings.Split(arg[len(volume):], ":"), "0.8", "")
		support, err := strconv.Atoi(parts[1])
		if err != nil {
			return nil, fmt.Errorf("%q is no workload; write FILE:COUNT, or FILE:COUNT:CONFIDENCE", arg)
		}
		workloads = append(workloads, workload{volume + parts[0], support, parts[2], 0})
	}
	return workloads, nil
}

// readWorkloads takes the rows of kind "closed" from a table with the columns
// file, support, confidence, kind and rows.
func readWorkloads(table, data string) ([]workload, error) {
	text, err := os.ReadFile(table)
	if err != nil {
		return nil, fmt.Errorf("%w; give -workloads, or workloads as arguments", err)
	}
	var workloads []workload
	for line := range strings.Lines(string(text)) {
		if cells := strings.Split(strings.TrimSpace(line), "\t"); len(cells) >= 5 && cells[3] == "closed" {
			support, err1 := strconv.Atoi(cells[1])
			closed, err2 := strconv.Atoi(cells[4])
			if err := errors.Join(err1, err2); err != nil {
				return nil, fmt.Errorf("%s: %w", table, err)
			}
			workloads = append(workloads, workload{filepath.Join(data, cells[0]), support, cells[2], closed})
		}
	}
	return workloads, nil
}
