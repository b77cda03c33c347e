package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/cmd/taut/internal/watch"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// read loads the files: transactions, or a saved lattice.
func (r *run) read() (err error) {
	opts := r.reading.Options
	opts.Threads, opts.Stdin = r.threads, r.stdin
	var stream io.Reader // set if the one file was opened to look at its start
	if len(r.files) == 1 {
		var done func()
		if stream, done, err = r.open(r.files[0]); err != nil {
			return err
		}
		defer done()
	}
	var isLattice bool
	if stream != nil {
		stream, isLattice = input.SniffLattice(stream)
	}
	if isLattice {
		return r.readSaved(stream)
	}
	load := func(ctx context.Context) (*datasets.Dataset, error) {
		if stream != nil {
			return datasets.Read(ctx, opts, stream, r.inputName())
		}
		return datasets.Load(ctx, opts, r.files...)
	}
	if r.work.HoldsAll == "" {
		err = r.ReadOrSpill(r.ctx, r.spillLimits(), load)
	} else {
		r.Data, err = load(r.ctx)
	}
	if err != nil {
		return err
	}
	if r.Data != nil && r.Data.Occurrences() > 1<<24 {
		runtime.GC() // Mining then reuses the memory that reading took, rather than adding to it.
	}
	r.From = lattice.Provenance{Program: "taut " + version(), Inputs: r.files, Flags: r.reading.Args, Layout: string(r.Source().Layout), Recipe: r.Recipe()}
	r.say("Read " + r.Describe() + ".")
	for _, w := range r.Warnings() {
		r.warn(w)
	}
	return nil
}

// open returns the content of a file or standard input, and nil for anything
// else, which package datasets reads or explains.
func (r *run) open(path string) (stream io.Reader, done func(), err error) {
	if path == "-" {
		return r.stdin, func() {}, nil
	}
	if info, err := os.Stat(path); err != nil || info.IsDir() || strings.HasPrefix(path, "sample:") {
		return nil, func() {}, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w; check the file's permissions", path, errors.Unwrap(err))
	}
	return f, func() { _ = f.Close() }, nil
}

func (r *run) inputName() string {
	if len(r.files) == 1 && r.files[0] == "-" {
		return "standard input"
	}
	return strings.Join(r.files, ", ")
}

func (r *run) readSaved(stream io.Reader) (err error) {
	refused := r.reading.Args
	if r.line.Command == "recommend" { // All but the filters say how to read the new baskets.
		refused = r.reading.Filters
	}
	if err := settings.RefuseForSaved(refused); err != nil {
		return err
	}
	if r.Saved, r.From, err = lattice.Load(r.ctx, stream, r.latticeOptions()); err != nil {
		if errors.Is(err, job.ErrLimit) {
			return err
		}
		return fmt.Errorf("%s: %w", r.inputName(), err)
	}
	r.say("Read " + r.Describe() + ".")
	return nil
}

// minCount returns the least support as a count, and reads the input unless that is done.
func (r *run) minCount() (int, error) { return r.minCountFor(miner.Selection{}) }

// minCountFor is minCount for a search that is limited to those sets. The support
// that it chooses holds for the rest of the run.
func (r *run) minCountFor(s miner.Selection) (n int, err error) {
	if !r.IsRead() {
		if err := r.read(); err != nil {
			return 0, err
		}
	}
	if n, err = r.MinCountFor(r.ctx, r.support, s, r.threads); err == nil && r.support == "" && r.Saved == nil {
		r.chose(n)
	}
	if err == nil { // A choice that was cut short gives no support to advise on.
		r.mining.Store(&watch.Mining{Data: r.Data, Spilled: r.Spilled != nil, MinCount: n})
	}
	return n, err
}

// chose records a support that had to be chosen, and prints the command that repeats the run.
func (r *run) chose(minCount int) {
	r.support = strconv.Itoa(minCount)
	if r.line.Support = r.support; r.line.Confidence == "" && slices.Contains([]string{"rules", "explain", "recommend"}, r.line.Command) {
		r.line.Confidence = settings.NewParser().Confidence().String()
	}
	r.say(fmt.Sprintf("Chose support %s. To repeat: %s", words.Share(minCount, r.Transactions()), r.line.For(r.files...)))
}

// lattice returns the input's lattice at the support.
func (r *run) lattice() (*lattice.Lattice, error) {
	n, err := r.minCount()
	if err != nil {
		return nil, err
	}
	l, err := r.Lattice(r.ctx, n, r.threads)
	return l, r.naming(err, n)
}

// naming adds the name of a saved lattice to the error that it cannot give that support.
func (r *run) naming(err error, minCount int) error {
	if err != nil && r.Saved != nil && minCount < r.Saved.MinCount() {
		return fmt.Errorf("%s: %w", r.inputName(), err)
	}
	return err
}

func (r *run) spillLimits() spill.Limits {
	return spill.Limits{Dir: r.tempDir, Memory: r.limits.Memory, Threads: r.threads}
}

// work says what the advice at a limit must know of the command line.
func (c command) work(p *settings.Parser) watch.Work {
	w := watch.Work{HoldsAll: c.holdsAll(p)}
	takes := slices.ContainsFunc(c.flags, func(f flag) bool { return f.Name == "max-length" })
	if basis := p.Text("basis"); takes && (basis == "" || basis == "all") { // A length only filters another basis.
		w.Longest, w.Short = p.Int("max-length", math.MaxInt, 0, math.MaxInt)-1, p.Has("max-length")
	}
	return w
}

// holdsAll names the command or flag that needs every transaction in memory, or
// is "" if they may be spilled.
func (c command) holdsAll(p *settings.Parser) string {
	if !slices.Contains([]string{"rules", "closed", "lattice", "sweep", "batch"}, c.name) {
		return "taut " + c.name
	}
	for _, name := range []string{"findings", "side-by-side", "by", "holdout", "value", "with", "categories", "absent", "transpose"} {
		if p.Has(name) {
			return "--" + name
		}
	}
	return ""
}

// origin tells where a result came from, by the names of files alone.
func (r *run) origin() export.Origin {
	names := input.WithoutFolders(slices.Concat(r.files, r.others, r.From.Inputs, recordedFiles(r.From.Flags), []string{r.output})...)
	o := export.Origin{Input: names.Replace(r.inputName()), Read: "a graph", Command: names.Replace(r.line.For(r.files...)), Version: "taut " + version()}
	if r.IsRead() {
		o.Read = names.Replace(r.Describe())
	}
	for _, w := range r.Warnings() {
		o.Warnings = append(o.Warnings, names.Replace(w))
	}
	return o
}

// recordedFiles returns the file, if any, among the flags that a saved lattice records.
func recordedFiles(flags []string) []string {
	if i := slices.Index(flags, "--categories"); i >= 0 && i+1 < len(flags) {
		return flags[i+1 : i+2]
	}
	return nil
}

func (r *run) facts() []output.Fact {
	o := r.origin()
	return rulecells.Facts(o.Input, o.Read, o.Command, o.Version, o.Warnings)
}

// graph reads the one file as an edge list. If that is no edge list and the
// command takes transactions too, it returns nil, and the file can be read again.
func (r *run) graph(orData bool) (*tight.Graph, error) {
	if orData && (len(r.files) > 1 || r.support != "" || len(r.reading.Args) > 0) {
		return nil, nil
	}
	stream, done, err := r.open(r.files[0])
	if err != nil {
		return nil, err
	}
	defer done()
	if stream == nil && orData {
		return nil, nil
	} else if stream == nil {
		return nil, fmt.Errorf("%s: no such file; give an edge list, which taut lattice --format elist can write", r.files[0])
	}
	job.Begin(r.ctx, "reading", "edges", 0)
	all, err := io.ReadAll(stream)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.inputName(), err)
	}
	g, err := readGraph(all, r.inputName())
	switch {
	case orData && errors.Is(err, tight.ErrNotGraph):
		if f, ok := stream.(*os.File); r.files[0] == "-" || !ok || !isRegular(f) { // A pipe cannot be opened again.
			r.stdin, r.files = bytes.NewReader(all), []string{"-"}
		}
		return nil, nil
	case orData && err != nil:
		return nil, fmt.Errorf("%w (if these are transactions, give -s)", err)
	case err == nil:
		r.say(fmt.Sprintf("Read a graph of %s vertices and %s.", words.Number(g.Len()), words.Count(g.Edges(), "edge")))
	}
	return g, err
}

func isRegular(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}

// readGraph parses an edge list that may be compressed.
func readGraph(content []byte, name string) (*tight.Graph, error) {
	s, err := unpack.Open(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %w", name, tight.ErrNotGraph, err)
	}
	defer s.Close()
	if s.Text == nil {
		return nil, fmt.Errorf("%s: %w: it is %s data; export it as CSV", name, tight.ErrNotGraph, s.Format)
	}
	return tight.ReadGraph(s.Text, name)
}
