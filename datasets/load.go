// Package datasets reads transactions from the files that people have: plain
// item lists, till exports, spreadsheets, attribute tables and NOW exports.
// It goes by content, never by a file's name, and says what it guessed.
package datasets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
)

// A Source tells how a dataset was read.
type Source struct {
	Layout   Layout
	Notes    []string // what was guessed, and what was dropped
	Warnings []string // what may be a mistake in the data
	Evidence []string // why this reading was taken, and why not its rivals
	// IDColumns and ItemColumns name the columns that gave the transactions and
	// their items, where the layout has such columns.
	IDColumns, ItemColumns []string
	// IDs has each transaction's id, a compound one joined by spaces. It needs
	// Options.KeepIDs and the Long or NOW layout, and groups do not have it.
	IDs []string
}

// A Group is the part of a dataset that has one value in some column.
type Group struct {
	Value string
	Data  *Dataset
}

// Load reads one dataset from the paths. A path is a file, a folder of files,
// "-" for standard input, or "sample:shop" or "sample:fossils" for a small
// synthetic sample. Data with no transactions is an error.
func Load(ctx context.Context, opts Options, paths ...string) (*Dataset, error) {
	l, err := loadAll(ctx, opts, "", paths)
	if err != nil {
		return nil, err
	}
	return l.finish(strings.Join(paths, ", "))
}

// Read is Load for a stream. The name is used in messages.
func Read(ctx context.Context, opts Options, r io.Reader, name string) (*Dataset, error) {
	l, err := newLoader(ctx, opts, "")
	if err != nil {
		return nil, err
	}
	if err := l.read(r, name); err != nil {
		return nil, err
	}
	return l.finish(name)
}

// LoadGroups is Load with a dataset for each value of a column, in byte order.
func LoadGroups(ctx context.Context, opts Options, column string, paths ...string) ([]Group, error) {
	if column == "" {
		return nil, optionError{errors.New("no column to group by")}
	}
	l, err := loadAll(ctx, opts, column, paths)
	if err != nil {
		return nil, err
	}
	d, err := l.finish(strings.Join(paths, ", "))
	if err != nil {
		return nil, err
	}
	return l.split(d), nil
}

// Files returns the paths with each folder replaced by the files under it, in
// name order. Names that start with "." or "_" are not data, and are skipped.
func Files(paths ...string) ([]string, error) {
	var files []string
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		before := len(files)
		err := fs.WalkDir(os.DirFS(path), ".", func(name string, e fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case name != "." && strings.ContainsAny(e.Name()[:1], "._"):
				if e.IsDir() {
					return fs.SkipDir
				}
			case !e.IsDir():
				files = append(files, filepath.Join(path, name))
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if len(files) == before {
			return nil, fmt.Errorf("%s: the folder has no files, so no transactions; check the path", path)
		}
	}
	return files, nil
}

// A loader gathers the transactions of one or more files.
type loader struct {
	ctx    context.Context
	opts   Options
	by     string // the column that splits the data into groups
	stage  *job.Stage
	source Source
	names  names
	rows   rowBlocks
	long   longRows
	table  tableCells
	groups grouping
	where  []condition
	files  int // read so far
	counts []tally
}

// A tally counts rows that were treated in some way, for one message at the end.
type tally struct {
	what    string
	rows    int
	warning bool
}

func newLoader(ctx context.Context, opts Options, by string) (*loader, error) {
	if err := opts.check(); err != nil {
		return nil, optionError{err}
	}
	l := &loader{ctx: ctx, opts: opts, by: by, names: newNames(&opts), stage: job.Begin(ctx, "reading", "bytes", 0)}
	for _, text := range opts.Where {
		c, err := parseCondition(text)
		if err != nil {
			return nil, optionError{err}
		}
		l.where = append(l.where, c)
	}
	return l, nil
}

func loadAll(ctx context.Context, opts Options, by string, paths []string) (*loader, error) {
	l, err := newLoader(ctx, opts, by)
	if err != nil {
		return nil, err
	}
	files, err := Files(paths...)
	if err != nil {
		return nil, err
	}
	for _, path := range files { // A mistyped path shows before any long read.
		if _, err := os.Stat(path); err != nil && path != "-" && !strings.HasPrefix(path, "sample:") {
			return nil, cannotOpen(path, err)
		}
	}
	for _, path := range files {
		if err := l.open(path); err != nil {
			return nil, err
		}
	}
	if len(files) > 1 {
		l.source.Notes = slices.Insert(l.source.Notes, 0, words.Count(len(files), "file"))
	}
	return l, nil
}

func (l *loader) open(path string) error {
	if name, ok := strings.CutPrefix(path, "sample:"); ok {
		text, err := sample(name)
		if err != nil {
			return optionError{err}
		}
		l.note("synthetic sample")
		return l.read(strings.NewReader(text), path)
	}
	if path == "-" {
		if l.opts.Stdin == nil {
			return l.read(os.Stdin, "standard input")
		}
		return l.read(l.opts.Stdin, "standard input")
	}
	f, err := os.Open(path)
	if err != nil {
		return cannotOpen(path, err)
	}
	defer f.Close() //nolint:errcheck // It is only read.
	return l.read(f, path)
}

func cannotOpen(path string, err error) error {
	return fmt.Errorf("%s: %w; check the path, or try sample:shop", path, errors.Unwrap(err))
}

func (l *loader) read(r io.Reader, name string) error {
	err := l.readStream(r)
	l.files++
	if stopped := job.Err(l.ctx); stopped != nil {
		return stopped
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (l *loader) readStream(r io.Reader) error {
	s, err := unpack.Open(r)
	if err != nil {
		return err
	}
	defer s.Close()
	for _, layer := range s.Packing {
		l.note(layer)
	}
	if l.opts.Sheet != "" && s.Format != "xlsx" {
		return errors.New("--sheet is given, but this is no xlsx workbook; leave it out")
	}
	if s.Text != nil {
		return l.readText(&watched{s.Text, l})
	}
	open := grid.Find(l.opts.Containers, s.Format)
	if open == nil {
		return fmt.Errorf("this is %s data; add %s.Container to Options.Containers", s.Format, strings.ToLower(s.Format))
	}
	g, err := open(&watchedAt{s.Data, l}, s.Data.Size(), l.opts.Sheet)
	if err != nil {
		return err
	}
	if g.Close != nil {
		defer g.Close()
	}
	if err = l.readGrid(g); g.Warnings != nil {
		for _, w := range g.Warnings() {
			l.warn(w)
		}
	}
	return err
}

// watched reports progress, and ends the reading when the context does.
type watched struct {
	r io.Reader
	l *loader
}

func (w *watched) Read(p []byte) (int, error) {
	if err := job.Err(w.l.ctx); err != nil {
		return 0, err
	}
	n, err := w.r.Read(p)
	w.l.stage.Add(n)
	return n, err
}

// watchedAt is watched for a container.
type watchedAt struct {
	r io.ReaderAt
	l *loader
}

func (w *watchedAt) ReadAt(p []byte, offset int64) (int, error) {
	w.l.stage.Add(len(p))
	if err := job.Err(w.l.ctx); err != nil {
		return 0, err
	}
	return w.r.ReadAt(p, offset)
}

// use records the layout of the current file.
func (l *loader) use(layout Layout) error {
	listed := func(l Layout) bool { return l == TD || l == Basket } // A one-item file fits both.
	switch first := l.source.Layout; {
	case first == "":
		l.source.Layout = layout
	case first != layout && (!listed(first) || !listed(layout)):
		return fmt.Errorf("its layout is %s, but that of the files before it is %s; leave it out, or give --layout", layout, first)
	case first != layout:
		l.warn("some files were read as td and some as basket; give --layout if they are all alike")
	}
	return nil
}

func (l *loader) note(text string) { l.source.Notes = appendNew(l.source.Notes, text) }
func (l *loader) warn(text string) { l.source.Warnings = appendNew(l.source.Warnings, text) }

func appendNew(list []string, s string) []string {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}

// tally counts a row. what holds a %s for the number of rows.
func (l *loader) tally(what string, warning bool) {
	for i := range l.counts {
		if l.counts[i].what == what {
			l.counts[i].rows++
			return
		}
	}
	l.counts = append(l.counts, tally{what, 1, warning})
}
