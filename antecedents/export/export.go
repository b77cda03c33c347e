// Package export writes a rule table as text, a workbook, Parquet, PMML or the
// HTML report. In every format, the names of items stay text.
package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/words"
)

// A Format is a kind of file. docs/output.md describes each.
type Format string

// The formats. The empty one means Text.
const (
	Text      Format = "table" // aligned and rounded, for people
	CSV       Format = "csv"
	TSV       Format = "tsv"
	JSONLines Format = "jsonl"
	JSON      Format = "json"
	Markdown  Format = "markdown"
	XLSX      Format = "xlsx"
	Parquet   Format = "parquet"
	PMML      Format = "pmml"
	HTML      Format = "html" // the report: one page that needs no server
)

// Options say how to write. The zero value writes Text, 120 columns wide.
type Options struct {
	Format Format
	Origin Origin
	// Width is how many columns Text is wrapped to; 0 means 120.
	Width int
	// Terminal writes control characters in names as escapes, in every format.
	Terminal bool
}

// An Origin tells where a table came from, for the formats that have room to
// say so. Any of it may be left empty.
type Origin struct {
	Input    string // the names of the files
	Read     string // what was read from them
	Warnings []string
	Command  string // that repeats the run
	Version  string // of the program
}

// Write finds the table's rows, unless that is done, and writes them. A table
// that Streams is written as it is found, in the formats that allow it.
func Write(ctx context.Context, w io.Writer, t *table.Table, opts Options) error {
	to := output.Target{Writer: w, Format: string(cmp.Or(opts.Format, Text)), Terminal: opts.Terminal, Width: cmp.Or(opts.Width, 120)}
	switch {
	case opts.Format == HTML:
		return writeReport(ctx, to, t, opts.Origin)
	case opts.Format == PMML:
		return writePMML(ctx, w, t, opts.Origin)
	case !slices.Contains(output.Formats, to.Format) && to.Format != output.Arrays:
		return words.Unknown("format", to.Format, append(slices.Clone(output.Formats), string(PMML), string(HTML)))
	}
	s := newSheet(t, opts.Origin)
	if t.Streams() && opts.Format != XLSX {
		return s.stream(ctx, to)
	}
	rows, err := t.Rows(ctx)
	if err != nil {
		return err
	}
	if opts.Format == XLSX && len(rows) > output.MaxSheetRows {
		return fmt.Errorf("there are %s; %w", words.Count(len(rows), "rule"), output.ErrTooManyRows)
	}
	source := t.Source()
	s.head.About = append(s.head.About,
		output.Fact{Name: "support", Value: words.Share(source.MinCount, source.Transactions)},
		output.Fact{Name: "confidence", Value: t.Query().Confidence.String()},
		output.Fact{Name: "rules", Value: strings.Join(t.Summary(), " ")})
	return output.Write(ctx, to, s.head, s.threads, len(rows), func(w, i int, cells []output.Cell) { s.fill(w, rows[i], cells) })
}

// A sheet lays a table out as cells.
type sheet struct {
	table   *table.Table
	head    output.Table
	threads int
	scorers []*table.Scorer
}

func newSheet(t *table.Table, from Origin) *sheet {
	s := &sheet{table: t, threads: par.Threads(t.Query().Threads), head: output.Table{
		Title: "rules", Columns: rulecells.Columns(nil), Names: t.Source().Dictionary,
		About: rulecells.Facts(from.Input, from.Read, from.Command, from.Version, from.Warnings),
	}}
	s.scorers = par.PerWorker[table.Scorer](s.threads)
	for _, c := range t.Columns() {
		column := rulecells.Number(c.Name, c.Meaning)
		if c.Whole {
			column.Kind = output.Int
		}
		s.head.Columns = append(s.head.Columns, column)
	}
	return s
}

func (s *sheet) fill(worker int, r table.Row, cells []output.Cell) {
	rulecells.Fill(cells, r.Rule, nil, nil)
	columns := s.table.Columns()
	for i := range columns {
		x := s.scorers[worker].Score(r, &columns[i])
		cells[4+i].Float, cells[4+i].Int = x, int(x)
	}
}

func (s *sheet) stream(ctx context.Context, to output.Target) error {
	sink := output.New(to, s.head, s.threads)
	err := s.table.Visit(ctx, func(w int, r table.Row) error {
		s.fill(w, r, sink.Cells(w))
		return sink.Write(w)
	})
	if err != nil {
		return err
	}
	return sink.Close()
}
