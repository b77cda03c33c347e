package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/internal/words"
)

// A shortWorkload asks for every rule of at most length items with one consequent, at confidence 0.5.
type shortWorkload struct {
	file            string
	length, support int
}

var shortWorkloads = []shortWorkload{
	{"retail", 2, 2}, {"retail", 3, 3}, {"chess", 2, 1}, {"chess", 3, 1}, {"now-taxa", 2, 1}, {"now-taxa", 3, 2},
}

// shortSuite times rules of a limited length.
func shortSuite(b *bench) (string, error) {
	peers := slices.DeleteFunc([]program{{name: "fpgrowth", binary: b.fpgrowth}, {name: "eclat", binary: b.eclat}, {name: "apriori", binary: b.apriori}},
		func(p program) bool { return p.binary == "" })
	beside, err := shortBesidePeers(b, peers)
	if err != nil {
		return "", err
	}
	alone, err := shortAlone(b)
	return beside + "\n" + alone, err
}

// withArgs returns a program that is called with the arguments, and then with its output file.
func withArgs(name, binary string, args ...string) program {
	return program{name: name, binary: binary, args: func(_ workload, output string) []string { return append(slices.Clone(args), output) }}
}

// programs returns taut, unsorted and sorted, and then the peers. All write a
// header or none, and then the same rules with the same five figures.
func (w shortWorkload) programs(taut string, peers []program, path string) []program {
	length, support := strconv.Itoa(w.length), strconv.Itoa(w.support)
	ours := func(name, order string) program {
		return withArgs(name, taut, "rules", path, "-s", support, "-c", "0.5", "--max-length", length, "--max-consequent", "1", "--sort", order, "--format", "csv", "-o")
	}
	programs := []program{ours("taut", "none"), ours("taut, sorted", "lift")}
	for _, p := range peers {
		p = withArgs(p.name, p.binary, "-tr", "-o", "-m2", "-n"+length, "-s-"+support, "-c50", "-v,%b,%a,%s,%c,%l", path)
		p.peer = true
		programs = append(programs, p)
	}
	return programs
}

func shortBesidePeers(b *bench, peers []program) (string, error) {
	titles := []string{"Workload", "Length", "Support", "Rules", "Speed-up", "Speed-up, sorted"}
	for _, p := range (shortWorkload{}).programs(b.taut, peers, "") {
		titles = append(titles, p.name)
	}
	table := markdownHeader(titles...)
	for _, w := range shortWorkloads {
		path, ok := b.public("bench/" + w.file + ".dat")
		if !ok {
			continue
		}
		programs := w.programs(b.taut, peers, path)
		rules, err := sameRules(programs, b.dir)
		if err != nil {
			return "", fmt.Errorf("%s: %w", w.file, err)
		}
		r, err := timeInTurn(workload{}, programs, b.runs)
		if err != nil {
			return "", err
		}
		cells := []string{w.file, strconv.Itoa(w.length), words.Number(w.support), words.Number(rules), "", ""}
		for i, p := range programs {
			if i < 2 && len(peers) > 0 {
				cells[4+i] = fmt.Sprintf("%.2f", r.fastestPeer(programs)/r.samples[p.name].wall)
			}
			cells = append(cells, costOf(r.samples[p.name]))
		}
		table += markdownRow(cells...)
	}
	return "Medians, as wall seconds / CPU seconds / peak MB:\n\n" + table, nil
}

func costOf(s sample) string { return fmt.Sprintf("%.3f / %.3f / %.0f", s.wall, s.cpu, s.megabytes) }

// A ruleSums stands for a file of rules: their number, and the sums of their two counts.
type ruleSums struct{ rules, antecedents, both int }

// sameRules runs each program once, untimed, and returns the number of rules if all agree on their sums.
func sameRules(programs []program, dir string) (int, error) {
	var first ruleSums
	for i, p := range programs {
		output := filepath.Join(dir, "rules")
		if _, err := p.run(workload{}, output); err != nil {
			return 0, err
		}
		sums, err := sumRules(output)
		if err != nil {
			return 0, fmt.Errorf("%s: %w", p.name, err)
		}
		if i == 0 {
			first = sums
		} else if sums != first {
			return 0, fmt.Errorf("%s finds %+v, and %s %+v", p.name, sums, programs[0].name, first)
		}
	}
	return first.rules, nil
}

// sumRules reads lines that end in two counts and three measures, after commas.
func sumRules(path string) (sums ruleSums, err error) {
	f, err := os.Open(path)
	if err != nil {
		return sums, err
	}
	defer f.Close() //nolint:errcheck // It is only read.
	lines := bufio.NewScanner(f)
	for lines.Scan() {
		if bytes.HasSuffix(lines.Bytes(), []byte(",lift")) {
			continue
		}
		cells := append(make([]string, 5), strings.Split(lines.Text(), ",")...)
		antecedent, err1 := strconv.Atoi(cells[len(cells)-5])
		both, err2 := strconv.Atoi(cells[len(cells)-4])
		if err1 != nil || err2 != nil {
			return sums, fmt.Errorf("the line %q lacks a rule's counts", lines.Text())
		}
		sums = ruleSums{sums.rules + 1, sums.antecedents + antecedent, sums.both + both}
	}
	return sums, lines.Err()
}

// shortAlone times the workloads that have no peer.
func shortAlone(b *bench) (string, error) {
	table := markdownHeader("Workload", "Rules", "Wall s / CPU s / peak MB", "Beyond start-up, a rule")
	for _, w := range []struct {
		name, file, flags string
		write             func(*bufio.Writer) // nil for public data
		runs              int
		baseline          string // flags that leave next to no rules, for the cost of starting and reading
	}{
		{"28 baskets, each lacking one of 28 items", "lacking.td", "-s 1 --max-length 2", writeLacking, b.runs, ""},
		{"20 million synthetic ratings", "ratings.csv", "--id userId --item movieId -s 100 -c 0.5 --max-length 2 --max-memory 2GB", func(w *bufio.Writer) { writeRatings(w, 20_000_000) }, 1, ""},
		{"groceries", "exports/groceries.csv", "-s 5 -c 0.3 --basis all", nil, 4 * b.runs, "-s 2000 -c 0.3 --basis all"},
	} {
		path, ok := filepath.Join(b.dir, w.file), false
		if w.write == nil {
			path, ok = b.public(w.file)
		} else if ok = b.wants(stem(path)); ok {
			if err := writeWith(path, w.write); err != nil {
				return "", err
			}
		}
		if !ok {
			continue
		}
		with := func(name, flags string) program {
			return withArgs(name, b.taut, slices.Concat([]string{"rules", path}, strings.Fields(flags), []string{"--format", "csv", "-o"})...)
		}
		programs := []program{with("taut", w.flags)}
		rules, err := sameRules(programs, b.dir)
		if err != nil {
			return "", err
		}
		if w.baseline != "" {
			programs = append(programs, with("baseline", w.baseline))
		}
		r, err := timeInTurn(workload{}, programs, w.runs)
		if err != nil {
			return "", err
		}
		each := ""
		if w.baseline != "" {
			each = fmt.Sprintf("%.2f µs", (r.samples["taut"].wall-r.samples["baseline"].wall)*1e6/float64(rules))
		}
		table += markdownRow(fmt.Sprintf("%s, `%s`", w.name, w.flags), words.Number(rules), costOf(r.samples["taut"]), each)
	}
	return table, nil
}

func writeWith(path string, write func(*bufio.Writer)) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(f, 1<<20)
	write(w)
	return errors.Join(w.Flush(), f.Close())
}

// writeLacking writes 28 baskets that have 2^28 closed sets.
func writeLacking(w *bufio.Writer) {
	const items = 28
	for i := range items {
		for j := 1; j < items; j++ {
			_, _ = fmt.Fprintf(w, "item%d ", (i+j)%items)
		}
		_ = w.WriteByte('\n')
	}
}

// writeRatings writes that many rows in the shape of film ratings: 27,000 films
// with a long tail, and users who rate 20 or more each, and a few of them thousands.
func writeRatings(w *bufio.Writer, rows int) {
	const films = 27_000
	r := rand.New(rand.NewPCG(15, 20))
	popular, lastUser := rand.NewZipf(r, 2, 400, films-1), make([]int, films)
	_, _ = w.WriteString("userId,movieId,rating,timestamp\n")
	for user := 1; rows > 0; user++ {
		var own []int
		for size := min(20+int(math.Exp(3.9+1.35*r.NormFloat64())), 9000, rows); len(own) < size; {
			if film := int(popular.Uint64()); lastUser[film] != user {
				own, lastUser[film] = append(own, film*7919%films+1), user
			}
		}
		slices.Sort(own)
		for _, film := range own {
			_, _ = fmt.Fprintf(w, "%d,%d,%d.%d,%d\n", user, film, 1+r.IntN(4), 5*r.IntN(2), 800_000_000+r.IntN(600_000_000))
		}
		rows -= len(own)
	}
}
