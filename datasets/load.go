// Package datasets reads transactions from the files that people have: plain
// item lists, till exports, spreadsheets, attribute tables and NOW exports.
// It goes by content, never by a file's name, and says what it guessed.
package datasets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/feed"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/listing"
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
	// Options.KeepIDs and the Long or NOW layout.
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
	l, err := loadAll(ctx, opts, nil, paths)
	if err != nil {
		return nil, err
	}
	return l.finish(strings.Join(paths, ", "))
}

// Read is Load for a stream. The name is used in messages.
func Read(ctx context.Context, opts Options, r io.Reader, name string) (*Dataset, error) {
	l, err := newLoader(ctx, opts, nil)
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
	parts, err := LoadParts(ctx, opts, []string{column}, paths...)
	groups := make([]Group, len(parts))
	for i, part := range parts {
		groups[i] = Group{part.Values[0], part.Data}
	}
	return groups, err
}

// LoadParts is Load with a dataset for each combination of values that the columns
// have, in byte order. Unlike Dataset.Split, it lets ids start again in each part.
func LoadParts(ctx context.Context, opts Options, columns []string, paths ...string) ([]Part, error) {
	if len(columns) == 0 || slices.Contains(columns, "") {
		return nil, optionError{errors.New("no column to group by")}
	}
	l, err := loadAll(ctx, opts, columns, paths)
	if err != nil {
		return nil, err
	}
	d, err := l.finish(strings.Join(paths, ", "))
	if err != nil {
		return nil, err
	}
	return d.Split(columns...)
}

// Files returns the paths with each folder replaced by the files under it, in
// name order. Names that start with "." or "_" are not data, and are skipped, as
// are partial downloads and editors' leftovers.
func Files(paths ...string) ([]string, error) {
	files, _, err := listing.Files(paths...)
	return files, err
}

// A loader gathers the transactions of one or more files.
type loader struct {
	ctx        context.Context
	opts       Options
	by         []string // the columns that split the data into parts
	stage      *job.Stage
	source     Source
	names      names
	rows       rowBlocks
	long       longRows
	table      tableCells
	extras     extras
	where      *values.Filter
	categories *categories
	ties       map[[2]Item]bool          // an item, and a broader one that it implies
	taker      feed.Taker                // nil if the transactions must be kept
	feeding    bool                      // the taker has asked for them
	readings   map[string]detect.Reading // by header
	partition  []partitionKey            // of the current file
	trial      bool                      // it only tries a reading that a refusal offers
	counts     []tally
}

// A tally counts rows that were treated in some way, for one message at the end.
type tally struct {
	what    string
	rows    int
	warning bool
}

func newLoader(ctx context.Context, opts Options, by []string) (*loader, error) {
	if err := opts.check(); err != nil {
		return nil, optionError{err}
	}
	l := &loader{ctx: ctx, opts: opts, by: by, readings: map[string]detect.Reading{}, names: newNames(&opts), stage: job.Begin(ctx, "reading", "bytes", 0)}
	var err error
	if l.where, err = values.NewFilter(opts.Where); err != nil {
		return nil, optionError{err}
	}
	if l.categories, err = newCategories(&opts); err != nil {
		return nil, err
	}
	if l.categories == nil && !opts.KeepIDs && opts.Value == "" && len(by)+len(opts.heldColumns())+len(opts.Absent) == 0 {
		l.taker = feed.From(ctx)
	}
	return l, nil
}

func loadAll(ctx context.Context, opts Options, by []string, paths []string) (*loader, error) {
	l, err := newLoader(ctx, opts, by)
	if err != nil {
		return nil, err
	}
	files, skipped, err := listing.Files(paths...)
	if err != nil {
		return nil, err
	}
	if len(skipped) > 0 {
		l.warn(listing.Note(skipped))
	}
	for _, path := range files { // A mistyped path shows before any long read.
		if _, err := os.Stat(path); err != nil && path != "-" && !strings.HasPrefix(path, "sample:") {
			return nil, cannotOpen(path, err)
		}
	}
	for _, path := range files {
		l.partition = partitionKeys(path, paths)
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
	return l.readOpened(open(&watchedAt{s.Data, l}, s.Data.Size(), l.opts.Sheet))
}

// readOpened reads the grid of a container, unless that could not be opened.
func (l *loader) readOpened(g *grid.Grid, err error) error {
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

// use records the layout of the current file, and whether its items have cells beside them.
func (l *loader) use(layout Layout, byLine bool) error {
	listed := func(l Layout) bool { return l == TD || l == Basket } // A one-item file fits both.
	if !byLine && l.opts.Value != "" {
		return fmt.Errorf("--value needs a row for each item, and the layout is %s; leave it out, or give --id and --item", layout)
	} else if !byLine && l.categories.column() != "" {
		return fmt.Errorf("--categories %s is no file, and as a column it needs a row for each item, but the layout is %s; give a file of items and their categories", words.Shell(l.opts.Categories), layout)
	}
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

func (l *loader) evidence(text string) {
	if len(l.source.Evidence) < mostEvidence {
		l.source.Evidence = appendNew(l.source.Evidence, text)
	}
}

// mostEvidence keeps that of many files short.
const mostEvidence = 12

// tell records what detection found.
func (l *loader) tell(notes, warnings, evidence []string) {
	for _, text := range notes {
		if text != "" {
			l.note(text)
		}
	}
	for _, text := range warnings {
		l.warn(text)
	}
	for _, text := range evidence {
		l.evidence(text)
	}
}

func appendNew(list []string, s string) []string {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}

// tally counts a row. what holds a %s for the number of rows.
func (l *loader) tally(what string, warning bool) { l.tallyRows(what, 1, warning) }

func (l *loader) tallyRows(what string, rows int, warning bool) {
	for i := range l.counts {
		if l.counts[i].what == what {
			l.counts[i].rows += rows
			return
		}
	}
	if rows > 0 {
		l.counts = append(l.counts, tally{what, rows, warning})
	}
}
