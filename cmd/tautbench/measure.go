package main

import (
	"bufio"
	"bytes"
	"fmt"
	"maps"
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
	return timeInTurn(w, programs, runs)
}

// timeInTurn returns the medians of that many runs of each program.
func timeInTurn(w workload, programs []program, runs int) (result, error) {
	forgetPeak()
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

// checkCounts runs each miner once, untimed, and compares how many closed sets
// they find at each count. The bottom is left out, since some peers omit it.
func checkCounts(w *workload, programs []program) error {
	dir, err := os.MkdirTemp("", "tautbench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // The system clears its temporary folder too.
	var ours map[int]int
	bottom := 0
	for _, p := range slices.Backward(programs) { // taut first
		if p.rules {
			continue
		}
		output := filepath.Join(dir, "sets")
		if _, err := p.run(*w, output); err != nil {
			return err
		}
		byCount, total, err := countSets(output)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		if ours == nil {
			if w.closed != 0 && total != w.closed {
				return fmt.Errorf("taut finds %d closed sets, and %d are expected", total, w.closed)
			}
			ours, w.closed = byCount, total
			for count := range ours {
				bottom = max(bottom, count)
			}
		}
		if delete(byCount, bottom); !maps.Equal(byCount, ours) {
			return fmt.Errorf("%s finds %d closed sets and taut %d, and their counts disagree", p.name, total, w.closed)
		}
	}
	return nil
}

// countSets reads lines of the form "a b c (12)".
func countSets(path string) (byCount map[int]int, total int, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer f.Close() //nolint:errcheck // It is only read.
	byCount = map[int]int{}
	lines := bufio.NewScanner(f)
	for lines.Buffer(nil, 1<<30); lines.Scan(); total++ {
		line := strings.TrimSpace(lines.Text())
		open := strings.LastIndexByte(line, '(')
		count, err := strconv.Atoi(strings.TrimSuffix(line[open+1:], ")"))
		if err != nil || open < 0 {
			return nil, 0, fmt.Errorf("the line %q does not end in a count", line)
		}
		byCount[count]++
	}
	return byCount, total, lines.Err()
}
