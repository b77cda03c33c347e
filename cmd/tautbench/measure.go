package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A program is one column of the comparison.
type program struct {
	name, binary string
	peer, rules  bool
	args         func(w workload, output string) []string
}

// Names of taut's columns.
const (
	closedSets = "taut closed"
	oneThread  = "taut closed, 1 thread"
	bstar      = "taut bstar"
	complete   = "taut complete"
)

// peers all write their closed sets, with counts.
func peers(lcm, fpgrowth, eclat string) []program {
	borgelt := func(w workload, output string) []string {
		return []string{"-tc", "-s-" + strconv.Itoa(w.support), "-v (%a)", w.path, output}
	}
	return slices.DeleteFunc([]program{
		{name: "LCM", binary: lcm, peer: true, args: func(w workload, output string) []string {
			return []string{"Cf_", w.path, strconv.Itoa(w.support), output}
		}},
		{name: "fpgrowth", binary: fpgrowth, peer: true, args: borgelt},
		{name: "eclat", binary: eclat, peer: true, args: borgelt},
	}, func(p program) bool { return p.binary == "" })
}

func ours(taut string, rules bool) []program {
	with := func(name, words string, rules bool) program {
		return program{name: name, binary: taut, rules: rules, args: func(w workload, output string) []string {
			args := append(strings.Fields(words), w.path, "-s", strconv.Itoa(w.support), "-o", output)
			if rules {
				args = append(args, "-c", w.confidence)
			}
			return args
		}}
	}
	const list = "closed --sort none --format fimi"
	programs := []program{with(closedSets, list, false), with(oneThread, list+" --threads 1", false)}
	if rules {
		programs = append(programs, with(bstar, "rules --basis bstar --top 100", true), with(complete, "rules --top 100", true))
	}
	return programs
}

// A sample is the cost of a run, or the medians of several.
type sample struct{ wall, cpu, megabytes float64 }

// A result has the medians on one workload, by program name.
type result struct {
	workload
	samples map[string]sample
}

func measure(w workload, programs []program, runs int) (result, error) {
	if err := checkCounts(&w, programs); err != nil {
		return result{}, err
	}
	all := map[string][]sample{}
	for range runs {
		for _, p := range programs { // In turn, so that a drift in the machine's speed falls on all.
			s, err := p.run(w, os.DevNull)
			if err != nil {
				return result{}, err
			}
			all[p.name] = append(all[p.name], s)
		}
	}
	r := result{w, map[string]sample{}}
	for name, samples := range all {
		median := func(of func(sample) float64) float64 {
			var values []float64
			for _, s := range samples {
				values = append(values, of(s))
			}
			slices.Sort(values)
			return (values[(runs-1)/2] + values[runs/2]) / 2
		}
		r.samples[name] = sample{
			median(func(s sample) float64 { return s.wall }), median(func(s sample) float64 { return s.cpu }), median(func(s sample) float64 { return s.megabytes }),
		}
	}
	return r, nil
}

func (p program) run(w workload, output string) (sample, error) {
	cmd := exec.Command(p.binary, p.args(w, output)...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return sample{}, fmt.Errorf("%s: %w: %s", p.name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	state := cmd.ProcessState
	return sample{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakBytes(state) / 1e6}, nil
}

// checkCounts runs each miner once, untimed, and compares the number of closed
// sets and the sum of their counts. The empty set is left out, as some peers do.
func checkCounts(w *workload, programs []program) error {
	dir, err := os.MkdirTemp("", "tautbench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // The system clears its temporary folder too.
	var agreed *tally
	for _, p := range programs {
		if p.rules {
			continue
		}
		output := filepath.Join(dir, "sets")
		if _, err := p.run(*w, output); err != nil {
			return err
		}
		t, empty, err := countSets(output)
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", p.name, err)
		case agreed != nil && t != *agreed:
			return fmt.Errorf("%s finds %d sets whose counts add up to %d, and those before it %d and %d", p.name, t.sets, t.sum, agreed.sets, agreed.sum)
		case !p.peer && w.closed != 0 && t.sets+empty != w.closed:
			return fmt.Errorf("%s finds %d closed sets, and %d are expected", p.name, t.sets+empty, w.closed)
		case !p.peer:
			w.closed = t.sets + empty
		}
		agreed = &t
	}
	return nil
}

type tally struct{ sets, sum int }

// countSets reads lines of the form "a b c (12)".
func countSets(path string) (t tally, empty int, err error) {
	f, err := os.Open(path)
	if err != nil {
		return t, 0, err
	}
	defer f.Close() //nolint:errcheck // It is only read.
	lines := bufio.NewScanner(f)
	for lines.Buffer(nil, 1<<30); lines.Scan(); {
		line := strings.TrimSpace(lines.Text())
		open := strings.LastIndexByte(line, '(')
		count, err := strconv.Atoi(strings.TrimSuffix(line[open+1:], ")"))
		switch {
		case err != nil || open < 0:
			return t, 0, fmt.Errorf("the line %q does not end in a count", line)
		case open == 0:
			empty++
		default:
			t.sets, t.sum = t.sets+1, t.sum+count
		}
	}
	return t, empty, lines.Err()
}
