package export

import (
	"context"

	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/rulecells"
)

// A sheet lays a table out as cells.
type sheet struct {
	table   *table.Table
	head    output.Table
	threads int
	scorers []*table.Scorer
	fill    func(worker int, r table.Row, cells []output.Cell)
}

func newSheet(t *table.Table, format Format, from Origin) *sheet {
	s := &sheet{table: t, threads: par.Threads(t.Query().Threads), head: output.Table{
		Title: "rules", Names: t.Source().Dictionary, About: rulecells.Facts(from.Input, from.Read, from.Command, from.Version, from.Warnings),
	}}
	s.scorers = par.PerWorker[table.Scorer](s.threads)
	switch {
	case t.Source().Findings == nil:
		s.layOutRules()
	case format == Text:
		s.layOutGlance()
	default:
		s.layOutFindings()
	}
	return s
}

func (s *sheet) layOutRules() {
	columns := s.table.Columns()
	s.head.Columns = append(rulecells.Columns(nil), numbers(columns)...)
	s.fill = func(worker int, r table.Row, cells []output.Cell) {
		rulecells.Fill(cells, r.Rule, nil, nil)
		s.score(worker, r, columns, cells[4:])
	}
}

func numbers(columns []table.Column) (heads []output.Column) {
	for _, c := range columns {
		head := rulecells.Number(c.Name, c.Meaning)
		if c.Whole {
			head.Kind = output.Int
		}
		heads = append(heads, head)
	}
	return heads
}

func (s *sheet) score(worker int, r table.Row, columns []table.Column, cells []output.Cell) {
	for i := range columns {
		x := s.scorers[worker].Score(r, &columns[i])
		cells[i].Float, cells[i].Int = x, int(x)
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
