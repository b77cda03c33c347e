// Package export writes a table of rules or findings as text, a workbook, Parquet, PMML or the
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
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/output"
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
	// Data holds the transactions behind a table that was made from a lattice. With
	// them, HTML marks the rules that are findings.
	Data *datasets.Dataset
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
		return writeReport(ctx, to, t, opts)
	case opts.Format == PMML:
		return writePMML(ctx, w, t, opts.Origin)
	case !slices.Contains(output.Formats, to.Format) && to.Format != output.Arrays:
		return words.Unknown("format", to.Format, append(slices.Clone(output.Formats), string(PMML), string(HTML)))
	}
	s := newSheet(t, Format(to.Format), opts.Origin)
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
	if source := t.Source(); source.Findings == nil {
		s.head.About = append(s.head.About,
			output.Fact{Name: "support", Value: words.Share(source.MinCount, source.Transactions)},
			output.Fact{Name: "confidence", Value: t.Query().Confidence.String()})
	}
	s.head.About = append(s.head.About, output.Fact{Name: s.head.Title, Value: strings.Join(t.Summary(), " ")})
	if opts.Format == XLSX && t.Source().Findings != nil {
		return s.writeDigest(ctx, w, rows, opts.Origin)
	}
	return output.Write(ctx, to, s.head, s.threads, len(rows), func(w, i int, cells []output.Cell) { s.fill(w, rows[i], cells) })
}
