package datasets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/taut/taut/datasets/internal/arff"
	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/jsonrows"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/unpack"
)

var (
	cxtStart = lazy.Regexp(`^\s*B[ \t]*(\r\n|\r|\n)([^\r\n]*[\r\n]+)?\s*\d+[ \t]*[\r\n]+\s*\d+[ \t]*[\r\n]`)
	spmfLine = lazy.Regexp(`(^|[\r\n])\s*@(CONVERTED_FROM_\w+(\s|$)|ITEM=)`)
	sepLine  = lazy.Regexp(`^"?(?i:sep)=([^\r\n])"?[,;]*(\r\n|\r|\n)`)
)

// The patterns are tried only where a cheap test passes, which spares most files their cost.
func isCXT(head []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(head), []byte("B")) && cxtStart().Match(head[:min(len(head), 32<<10)])
}

func isSPMF(head []byte) bool {
	return (bytes.Contains(head, []byte("@ITEM=")) || bytes.Contains(head, []byte("@CONVERTED_FROM_"))) && spmfLine().Match(head)
}

// readText reads a text format of any kind.
func (l *loader) readText(r io.Reader) error {
	t, err := unpack.Decode(r, l.opts.Encoding)
	if err != nil {
		return err
	}
	if unpack.IsBinary(t.Head) {
		return grid.ErrBinary
	}
	if t.Encoding != "" && t.Encoding != "UTF-8" {
		l.note(t.Encoding)
	}
	err = l.readDecoded(t.Head, t)
	if len(t.Head) > 64<<10 && len(detect.FirstLines(t.Head, 2)) < 2 {
		return err // The head has no whole row on which to try a reading.
	}
	return l.explain(err, func(trial *loader) error { return trial.readDecoded(t.Head, bytes.NewReader(t.Head)) })
}

// readDecoded tells the text formats apart by the head of r, and reads one.
func (l *loader) readDecoded(head []byte, r io.Reader) error {
	lines := grid.NewLines(r)
	lines.Budget = func(bytes int64) error { return job.Reserve(l.ctx, bytes) }
	defer func() {
		if lines.Stray > 0 {
			l.warn(fmt.Sprintf("dropped stray NUL bytes, the first on line %d", lines.Stray))
		}
	}()
	if err := detect.CheckMarkup(head); err != nil && !l.opts.Verbatim {
		return err
	}
	delimiter, _ := l.opts.delimiter()
	switch {
	case len(bytes.TrimSpace(head)) == 0 && len(head) < 1000:
		return nil
	case arff.Starts(head):
		return l.readOpened(arff.Open(lines))
	case isSPMF(head):
		return l.withoutColumns("SPMF", func() error { return l.readSPMF(lines) })
	case l.opts.Layout == TD:
		l.evidence("for td: --layout says so")
		return l.withoutColumns("td", func() error { return l.readTD(r) })
	case delimiter == "" && isCXT(head):
		return l.withoutColumns("Burmeister", func() error { return l.readCXT(lines) })
	case delimiter == "" && jsonrows.Starts(head) && !isPrintedLists(head) && !detect.IsPrintedSets(head):
		return l.readOpened(jsonrows.Open(r, lines.Budget))
	}
	if bytes.IndexByte(head[:min(len(head), len(`"sep=`))], '=') >= 0 {
		if declared := sepLine().FindSubmatch(head); declared != nil {
			if _, err := lines.Next(); err != nil {
				return err
			}
			delimiter = cmp.Or(delimiter, string(declared[1]))
		}
	}
	if delimiter != "" {
		return l.readDelimited(lines, delimiter)
	}
	text, err := detect.ReadText(head, l.given())
	if err != nil {
		return err
	}
	if l.tell(text.Notes, text.Warnings, text.Evidence); text.Labelled {
		lines.Trim = withoutLabels()
	}
	switch {
	case text.Lists:
		return l.readGrid(grid.OfLists(lines, text.Title))
	case text.Utility:
		return l.withoutColumns("SPMF", func() error { return l.readSPMF(lines) })
	case text.Delimiter == "":
		return l.readTD(r)
	}
	return l.readDelimited(lines, text.Delimiter)
}

// withoutLabels returns what takes the label off each line. A title above them has none.
func withoutLabels() func(line []byte) ([]byte, error) {
	begun := false
	return func(line []byte) ([]byte, error) {
		rest, ok := detect.CutLabel(line)
		if !ok && begun && hasText(line) && !grid.IsComment(line) {
			return nil, errors.New("the line starts with no label, as those above do; mend or remove it, or give --delimiter")
		}
		begun = begun || ok
		return rest, nil
	}
}

// isPrintedLists reports whether lines that start as JSON does go on as Python writes lists.
func isPrintedLists(head []byte) bool {
	return (bytes.Contains(head, []byte("['")) || bytes.Contains(head, []byte(", '"))) && detect.AreLists(detect.FirstLines(head, 50)) && !jsonrows.Valid(head)
}

func (l *loader) readDelimited(lines *grid.Lines, delimiter string) error {
	format := "separated by '" + delimiter + "'"
	if name, ok := detect.DelimiterNames[delimiter]; ok {
		format = name + "-separated"
	}
	return l.readGrid(&grid.Grid{Next: grid.Delimited(lines, delimiter), Format: format, Delimiter: delimiter})
}

func (l *loader) withoutColumns(format string, read func() error) error {
	if flags := l.columnFlags(); len(flags) > 0 {
		return fmt.Errorf("%s data has no columns, so %s cannot apply; leave it out", format, flags[0])
	}
	if format != "td" {
		l.note(format)
		l.evidence("the file is in the format of " + format)
	}
	return read()
}
