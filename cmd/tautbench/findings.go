package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/noise"
	"github.com/taut/taut/internal/words"
)

const nowExport = "exports/data_NOW_filtered_EU_herb.csv"

// findingsSuite times taut findings, and sets it beside the peers that test rules.
func findingsSuite(b *bench) (string, error) {
	var paths []string
	for _, file := range []string{"exports/groceries.csv", "bench/retail.dat", "bench/now-taxa.dat", "bench/chess.dat", "bench/mushroom.dat"} {
		if path, ok := b.public(file); ok {
			paths = append(paths, path)
		}
	}
	for _, thousands := range []int{250, 500, 1000} {
		if name := fmt.Sprintf("synthetic-%dk", thousands); b.wants(name) {
			path, err := b.generate(name, fmt.Sprintf("--transactions %d000", thousands))
			if err != nil {
				return "", err
			}
			paths = append(paths, path)
		}
	}
	table := markdownHeader("Workload", "Findings", "Wall s / CPU s / peak MB")
	for _, path := range paths {
		n, cost, err := b.timeFindings(path)
		if err != nil {
			return "", err
		}
		table += markdownRow(stem(path), words.Number(n), costOf(cost))
	}
	if b.rscript == "" {
		return table, nil
	}
	beside, err := b.findingsBesidePeers()
	return table + "\n" + beside, err
}

// timeFindings returns how many findings a file has, and their cost. A long run is made only once.
func (b *bench) timeFindings(path string) (n int, cost sample, err error) {
	const long = 3 // seconds
	p, output := withArgs("taut", b.taut, "findings", path, "--format", "jsonl", "-o"), filepath.Join(b.dir, "findings")
	if cost, err = p.run(workload{}, output); err != nil {
		return 0, cost, err
	}
	rows, err := os.ReadFile(output)
	if err == nil && cost.wall < long {
		var r result
		r, err = timeInTurn(workload{}, []program{p}, b.runs)
		cost = r.samples[p.name]
	}
	return bytes.Count(rows, []byte("\n")), cost, err
}

// Each of these prints the seconds of its search alone, and how many results pass its own test.
var rPeers = map[string]string{
	"OPUS Miner, top 100": `suppressMessages(library(opusminer)); baskets <- strsplit(readLines(commandArgs(TRUE)[1]), " ")
		invisible(capture.output(time <- system.time(r <- opus(baskets, k = 100))))
		cat("\n", time[[3]], sum(r$self_sufficient))`,
	"cooccur": `suppressMessages(library(cooccur)); sites <- strsplit(readLines(commandArgs(TRUE)[1]), " ")
		m <- unclass(table(unlist(sites), rep(seq_along(sites), lengths(sites))))
		invisible(capture.output(time <- system.time(r <- cooccur(m))))
		cat("\n", time[[3]], r$co_occurrences)`,
}

func (b *bench) findingsBesidePeers() (string, error) {
	table := markdownHeader("Data and peer", "taut, s", "Peer, s", "taut's findings", "Peer's", "taut's on noise", "Peer's on noise")
	for _, c := range [][2]string{{"exports/groceries.csv", "OPUS Miner, top 100"}, {"bench/retail.dat", "OPUS Miner, top 100"}, {nowExport, "cooccur"}} {
		path, ok := b.public(c[0])
		if !ok {
			continue
		}
		real, err := datasets.Load(context.Background(), datasets.Options{}, path)
		if err != nil {
			return "", err
		}
		cells := []string{stem(path) + ", " + c[1]}
		for _, d := range []*datasets.Dataset{real, datasets.New(noise.Like(real, 1))} {
			path := filepath.Join(b.dir, "numbered.dat")
			if err := writeWith(path, func(w *bufio.Writer) { writeNumbered(w, d) }); err != nil {
				return "", err
			}
			ours, cost, err := b.timeFindings(path)
			if err != nil {
				return "", err
			}
			seconds, theirs, err := b.runR(rPeers[c[1]], path)
			if err != nil {
				return "", fmt.Errorf("%s: %w", c[1], err)
			}
			if d == real {
				cells = append(cells, fmt.Sprintf("%.2f", cost.wall), fmt.Sprintf("%.2f", seconds))
			}
			cells = append(cells, words.Number(ours), words.Number(theirs))
		}
		table += markdownRow(cells...)
	}
	return table, nil
}

func writeNumbered(w *bufio.Writer, d *datasets.Dataset) {
	for i := range d.Len() {
		_, _ = w.WriteString(strings.Trim(fmt.Sprint(d.Transaction(i)), "[]") + "\n")
	}
}

func (b *bench) runR(script, path string) (seconds float64, passed int, err error) {
	cmd := exec.Command(b.rscript, "-e", strings.ReplaceAll(script, "\n\t\t", "; "), path)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err == nil {
		_, err = fmt.Sscan(string(out[bytes.LastIndexByte(out, '\n')+1:]), &seconds, &passed)
	}
	return seconds, passed, err
}

// noiseSuite counts the runs that report anything on shuffled data, where nothing is true.
func noiseSuite(b *bench) (string, error) {
	const runs = 200
	var paths []string
	for _, file := range []string{"exports/groceries.csv", "exports/BreadBasket_DMS.csv", nowExport, "transactions/NOW1.td", "exports/vote.arff", "bench/chess.dat", "bench/supermarket.dat"} {
		if path, ok := b.public(file); ok {
			paths = append(paths, path)
		}
	}
	if b.wants("synthetic") {
		path, err := b.generate("synthetic", "--transactions 10000 --items 200 --length 5")
		if err != nil {
			return "", err
		}
		paths = append(paths, path)
	}
	table, ctx := markdownHeader("Shuffled", "Transactions", "Items", "Mean size", "Runs", "That report anything"), context.Background()
	for _, path := range paths {
		d, err := datasets.Load(ctx, datasets.Options{}, path)
		if err != nil {
			return "", err
		}
		alarms := 0
		for seed := range uint64(runs) {
			r, err := findings.Find(ctx, datasets.New(noise.Like(d, seed)), findings.Options{})
			if err != nil {
				return "", err
			}
			alarms += min(len(r.Findings), 1)
		}
		table += markdownRow(stem(path), words.Number(d.Len()), words.Number(len(d.Dictionary())), fmt.Sprintf("%.1f", float64(d.Occurrences())/float64(d.Len())), words.Number(runs), words.Number(alarms))
	}
	return table, nil
}
