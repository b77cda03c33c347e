package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A pairing is runs of taut rules on one file that must write the same bytes.
// Each is set against the first.
type pairing struct {
	name, path string
	flags      []string
}

// scaleSuite times spilling, and the choice of a support, on synthetic baskets.
func scaleSuite(b *bench) (string, error) {
	var pairings []pairing
	if spills, chooses := b.wants("spill"), b.wants("support"); spills || chooses {
		const name = "20 million baskets"
		path, err := b.generate("baskets", "--transactions 20000000 --length 8")
		if err != nil {
			return "", err
		}
		if spills {
			pairings = append(pairings, pairing{name, path, []string{"-s 0.05%", "-s 0.05% --max-memory 500MB"}})
		}
		if chooses {
			support, err := chosenSupport(b.taut, path)
			if err != nil {
				return "", err
			}
			pairings = append(pairings, pairing{name, path, []string{"-s " + support, "", "--max-memory 500MB"}})
		}
	}
	if b.wants("unordered") {
		path, err := b.unordered(1_000_000)
		if err != nil {
			return "", err
		}
		pairings = append(pairings, pairing{"1 million baskets, a row an item, scattered", path, []string{"-s 0.05%", "-s 0.05% --max-memory 100MB"}})
	}
	table := markdownHeader("Synthetic data", "`taut rules` with", "Wall s / CPU s / peak MB", "Times the first run on it")
	for _, p := range pairings {
		rows, err := p.measure(b)
		if err != nil {
			return "", err
		}
		table += rows
	}
	return table, nil
}

func (p pairing) measure(b *bench) (rows string, err error) {
	output := func(i int) string { return filepath.Join(b.dir, fmt.Sprint("rules", i, ".csv")) }
	var programs []program
	for i, flags := range p.flags {
		args := slices.Concat([]string{"rules", p.path, "-o", output(i)}, strings.Fields(flags))
		programs = append(programs, program{name: "taut rules " + flags, binary: b.taut, args: func(workload, string) []string { return args }})
	}
	r, err := timeInTurn(workload{}, programs, min(b.runs, 2)) // A run is long enough to vary little.
	if err != nil {
		return "", err
	}
	var want []byte
	for i, flags := range p.flags {
		got, err := os.ReadFile(output(i))
		if i == 0 {
			want = got
		}
		if err != nil {
			return "", err
		} else if !bytes.Equal(got, want) {
			return "", fmt.Errorf("%s: %s and %s write other rules", p.name, programs[0].name, programs[i].name)
		}
		s, first := r.samples[programs[i].name], r.samples[programs[0].name]
		if flags = "`" + flags + "`"; flags == "``" {
			flags = "no flag"
		}
		rows += markdownRow(p.name, flags, costOf(s), fmt.Sprintf("%.2f / %.2f / %.2f", s.wall/first.wall, s.cpu/first.cpu, s.megabytes/first.megabytes))
	}
	return rows, nil
}

// chosenSupport returns the support that taut chooses for a file.
func chosenSupport(taut, path string) (string, error) {
	said, err := exec.Command(taut, "rules", path, "--top", "1").CombinedOutput()
	found := regexp.MustCompile(`To repeat: .* -s (\d+)`).FindSubmatch(said)
	if err != nil || found == nil {
		return "", fmt.Errorf("taut chose no support: %s", said)
	}
	return string(found[1]), nil
}

// unordered returns the path of a long table of that many baskets, with the rows of each far apart.
func (b *bench) unordered(baskets int) (string, error) {
	source, err := b.generate("few", fmt.Sprint("--length 8 --transactions ", baskets))
	if err != nil {
		return "", err
	}
	f, err := os.Open(source)
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // It is only read.
	// A child's peak is at least its parent's, so the rows are scattered by passes, and not in memory.
	const passes = 8
	path := filepath.Join(b.dir, "unordered.csv")
	written := writeWith(path, func(w *bufio.Writer) {
		_, _ = w.WriteString("order_id,product\n")
		for pass := 0; pass < passes && err == nil; pass++ {
			if _, err = f.Seek(0, 0); err != nil {
				return
			}
			r, lines := rand.New(rand.NewPCG(19, 19)), bufio.NewScanner(f)
			for order := 1; lines.Scan(); order++ {
				for item := range strings.FieldsSeq(lines.Text()) {
					if r.IntN(passes) == pass {
						_, _ = fmt.Fprintf(w, "%d,p%s\n", order, item)
					}
				}
			}
			err = lines.Err()
		}
	})
	return path, errors.Join(err, written)
}
