package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/miner"
)

// A workload is a file with its thresholds.
type workload struct {
	path       string
	support    int // 0 for the lowest that leaves at most closedSetsWanted
	confidence string
	closed     int    // how many closed sets are expected; 0 if unknown
	generate   string // if the file is yet to be made, the flags of taut generate
}

const closedSetsWanted = 1_000_000

// syntheticWorkloads need no public data. One is shaped like shop baskets, and one like fossil localities.
var syntheticWorkloads = []workload{
	{path: "synthetic-baskets", confidence: "0.8", generate: "--transactions 300000 --items 5000 --length 7 --patterns 6000 --pattern-length 3 --seed 20"},
	{path: "synthetic-localities", confidence: "0.8", generate: "--transactions 4000 --items 1500 --length 18 --patterns 150 --pattern-length 14 --seed 20"},
}

func (w workload) name() string { return stem(w.path) }

// closedSuite times closed sets and rule bases, and then the start of the process.
func closedSuite(b *bench) (string, error) {
	workloads, err := b.workloads()
	if err != nil {
		return "", err
	}
	programs := append(peers(b.lcm, b.fpgrowth, b.eclat), ours(b.taut, !b.closedOnly)...)
	var results []result
	for _, w := range workloads {
		if !b.wants(w.name()) {
			continue
		}
		var r result
		if err = b.prepare(&w); err == nil {
			r, err = measure(w, programs, b.runs)
		}
		if err != nil {
			return "", fmt.Errorf("%s: %w", w.name(), err)
		}
		results = append(results, r)
	}
	if len(results) == 0 {
		return "", errors.New("no workloads; check -only")
	} else if b.closedOnly {
		return tables(programs, results), nil
	}
	short, err := startUp(b.taut, b.runs)
	return tables(programs, results) + "\n" + short, err
}

func (b *bench) workloads() ([]workload, error) {
	if len(b.args) > 0 {
		return parseWorkloads(b.args)
	}
	public, err := readWorkloads(b.table, b.data)
	if errors.Is(err, fs.ErrNotExist) {
		fmt.Fprintln(os.Stderr, "there is no", b.table+", so only synthetic data is run; name a folder or files to run your own")
		err = nil
	}
	return append(public, syntheticWorkloads...), err
}

// prepare makes a workload's file and chooses its support, where it lacks them.
func (b *bench) prepare(w *workload) (err error) {
	if w.generate != "" {
		if w.path, err = b.generate(w.path, w.generate); err != nil {
			return err
		}
	}
	if w.support > 0 {
		return nil
	}
	d, err := datasets.Load(context.Background(), datasets.Options{}, w.path)
	if err == nil {
		w.support, err = miner.MinCountFor(context.Background(), d, closedSetsWanted, 1, miner.Options{})
	}
	return err
}

func parseWorkloads(args []string) ([]workload, error) {
	var workloads []workload
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil && info.IsDir() {
			files, err := datasets.Files(arg)
			if err != nil {
				return nil, err
			}
			for _, path := range files {
				workloads = append(workloads, workload{path: path, confidence: "0.8"})
			}
			continue
		}
		volume := filepath.VolumeName(arg)
		parts := append(strings.Split(arg[len(volume):], ":"), "0.8", "")
		support, err := strconv.Atoi(parts[1])
		if err != nil {
			return nil, fmt.Errorf("%q is no workload; write FOLDER, FILE:COUNT or FILE:COUNT:CONFIDENCE", arg)
		}
		workloads = append(workloads, workload{path: volume + parts[0], support: support, confidence: parts[2]})
	}
	return workloads, nil
}

// readWorkloads takes the rows of kind "closed" from a table with the columns
// file, support, confidence, kind and rows.
func readWorkloads(table, data string) ([]workload, error) {
	text, err := os.ReadFile(table)
	if err != nil {
		return nil, err
	}
	var workloads []workload
	for line := range strings.Lines(string(text)) {
		if cells := strings.Split(strings.TrimSpace(line), "\t"); len(cells) >= 5 && cells[3] == "closed" {
			support, err1 := strconv.Atoi(cells[1])
			closed, err2 := strconv.Atoi(cells[4])
			if err := errors.Join(err1, err2); err != nil {
				return nil, fmt.Errorf("%s: %w", table, err)
			}
			workloads = append(workloads, workload{path: filepath.Join(data, cells[0]), support: support, confidence: cells[2], closed: closed})
		}
	}
	return workloads, nil
}
