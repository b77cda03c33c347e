package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/ruletable"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// read loads the files: transactions into r.data, or a lattice into r.saved.
func (r *run) read() (err error) {
	opts := r.Reading()
	if r.Err != nil {
		return r.Err
	}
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
		stream, isLattice = settings.SniffLattice(stream)
	}
	switch {
	case isLattice:
		return r.readSaved(stream)
	case stream != nil:
		r.data, err = datasets.Read(r.ctx, opts, stream, r.inputName())
	default:
		r.data, err = datasets.Load(r.ctx, opts, r.files...)
	}
	if err != nil {
		return err
	}
	if r.data.Occurrences() > 1<<24 {
		runtime.GC() // Mining then reuses the memory that reading took, rather than adding to it.
	}
	r.source = lattice.Provenance{Program: "taut " + version(), Inputs: r.files, Flags: r.Words(settings.ReadingFlags...), Layout: string(r.data.Source().Layout)}
	r.say("Read " + r.describe() + ".")
	for _, w := range r.data.Source().Warnings {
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
	refused := settings.ReadingFlags
	if r.name == "recommend" { // All but the filters say how to read the new baskets.
		refused = []string{"where", "include", "exclude"}
	}
	if err := r.CheckNoReading(refused); err != nil {
		return err
	}
	if r.saved, r.source, err = lattice.Load(r.ctx, stream, r.latticeOptions()); err != nil {
		if errors.Is(err, job.ErrLimit) {
			return err
		}
		return fmt.Errorf("%s: %w", r.inputName(), err)
	}
	r.say("Read " + r.describe() + ".")
	return nil
}

func (r *run) describe() string {
	if r.data != nil {
		return settings.Describe(r.data)
	}
	return settings.DescribeSaved(r.saved, r.source)
}

// minCount returns the least support as a count. If it had to be chosen, it is
// recorded as a flag, and the command that repeats the run is printed.
func (r *run) minCount() (n int, err error) {
	switch {
	case r.saved != nil && !r.Has("support"):
		n = r.saved.MinCount()
	case r.saved != nil:
		n, err = miner.MinCount(r.Text("support"), r.saved.Transactions())
	default:
		if n, err = settings.MinCount(r.ctx, r.data, r.Text("support"), r.threads); err == nil && !r.Has("support") {
			r.chose(n)
		}
	}
	r.mining.Store(&mining{r.data, n})
	return n, err
}

func (r *run) chose(minCount int) {
	r.Values = r.With("support", strconv.Itoa(minCount))
	if (r.name == "rules" || r.name == "explain" || r.name == "recommend") && !r.Has("confidence") {
		r.Values = r.With("confidence", r.Confidence().String())
	}
	r.say(fmt.Sprintf("Chose support %s. To repeat: %s", settings.Share(minCount, r.data.Len()), r.Command(r.name, r.files)))
}

// lattice reads the input, unless that is done, and returns its lattice.
func (r *run) lattice() (*lattice.Lattice, error) {
	if r.data == nil && r.saved == nil {
		if err := r.read(); err != nil {
			return nil, err
		}
	}
	n, err := r.minCount()
	if err != nil {
		return nil, err
	}
	if r.saved == nil {
		return lattice.Build(r.ctx, r.data, n, r.latticeOptions())
	}
	l, err := r.saved.Restrict(r.ctx, n)
	if err != nil && n < r.saved.MinCount() {
		err = fmt.Errorf("%s: %w", r.inputName(), err)
	}
	return l, err
}

func (r *run) origin() ruletable.Origin {
	o := ruletable.Origin{Input: r.inputName(), Read: r.describe(), Command: r.Command(r.name, r.files), Version: "taut " + version()}
	if r.data != nil {
		o.Warnings = r.data.Source().Warnings
	}
	return o
}

// graph reads the one file as an edge list. If that is no edge list and the
// command takes transactions too, it returns nil, and the file can be read again.
func (r *run) graph(orData bool) (*tight.Graph, error) {
	if orData && (len(r.files) > 1 || r.Has("support") || len(r.Words(settings.ReadingFlags...)) > 0) {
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
