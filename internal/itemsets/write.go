package itemsets

import (
	"context"
	"fmt"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/miner"
)

// An Order is that of the rows.
type Order string

// The orders.
const (
	ByCount  Order = "count"
	BySize   Order = "size"
	Unsorted Order = "none" // but by count if only the top are wanted
)

// Write writes the top sets, or all if top is 0. It returns how many it wrote, and how many there are.
func (s *Source) Write(ctx context.Context, to output.Target, about []output.Fact, order Order, top int) (shown, total int, err error) {
	sink := output.New(to, output.Table{Title: "itemsets", Names: s.dict, About: about, Columns: []output.Column{
		{Name: "items", Kind: output.Items, Empty: "(no items)"}, {Name: "count", Kind: output.Int}, {Name: "support", Kind: output.Share},
	}}, s.threads)
	if order == Unsorted && top == 0 {
		total, err = s.stream(ctx, sink)
		shown = total
	} else {
		var rows []miner.Itemset
		if rows, total, err = s.rank(ctx, order, top); err == nil {
			shown, err = len(rows), sink.WriteAll(ctx, len(rows), func(_, i int, cells []output.Cell) { s.fill(cells, rows[i]) })
		}
	}
	if err != nil {
		return 0, 0, err
	}
	return shown, total, sink.Close()
}

func (s *Source) fill(cells []output.Cell, x miner.Itemset) {
	cells[0].Items, cells[1].Int, cells[2].Float = x.Items, x.Count, float64(x.Count)/float64(s.transactions)
}

func (s *Source) stream(ctx context.Context, sink *output.Sink) (total int, err error) {
	counts := par.PerWorker[int](s.threads)
	err = s.each(ctx, func(w int, x miner.Itemset) error {
		*counts[w]++
		s.fill(sink.Cells(w), x)
		return sink.Write(w)
	})
	for _, n := range counts {
		total += *n
	}
	return total, err
}

func (s *Source) rank(ctx context.Context, order Order, top int) (rows []miner.Itemset, total int, err error) {
	bySize := order == BySize
	list := ranking.New(top, s.threads, func(a, b miner.Itemset) int {
		if bySize && len(a.Items) != len(b.Items) {
			return len(b.Items) - len(a.Items)
		}
		if a.Count != b.Count {
			return b.Count - a.Count
		}
		return sets.Compare(a.Items, b.Items)
	}).WithKey(func(x *miner.Itemset) uint64 {
		if bySize {
			return ranking.Falling(float64(len(x.Items)))
		}
		return ranking.Falling(float64(x.Count))
	})
	slabs := par.PerWorker[mem.Slab[datasets.Item]](s.threads)
	err = s.each(ctx, func(w int, x miner.Itemset) error {
		if list.Wants(w, x) {
			list.Keep(w, miner.Itemset{Items: slabs[w].Clone(x.Items), Count: x.Count})
		}
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	return list.Sorted(ctx)
}

// Noun returns what one of the sets is called.
func (s *Source) Noun() string {
	if s.selection.Kind == miner.Generators {
		return "minimal generator"
	}
	return string(s.selection.Kind) + " itemset"
}

// Scope returns the words that follow the Noun in a summary: " of 2 items at support 5 (1%)".
func (s *Source) Scope() string {
	length := ""
	switch least, most := s.selection.MinLength, s.selection.MaxLength; {
	case most > 0 && least == most:
		length = " of " + words.Count(most, "item")
	case most > 0 && least > 0:
		length = fmt.Sprintf(" of %s to %s", words.Number(least), words.Count(most, "item"))
	case most > 0:
		length = " of at most " + words.Count(most, "item")
	case least > 0:
		length = " of at least " + words.Count(least, "item")
	}
	return length + " at support " + words.Share(s.minCount, s.transactions)
}

// Advice returns the lines that explain why there are only total sets, if any are needed.
func (s *Source) Advice(total int) []string {
	switch kind := s.selection.Kind; {
	case s.commonest < s.minCount:
		return []string{fmt.Sprintf("The commonest item is in only %s. Try -s %d.", words.Count(s.commonest, "transaction"), max(s.commonest/2, 1))}
	case total > 0:
		return nil
	case s.selection.MaxLength > 0 && (kind == miner.ClosedSets || kind == miner.MaximalSets):
		return []string{fmt.Sprintf("A short set may be frequent without being %s; --kind frequent lists those too.", kind)}
	case s.minCount > 1:
		return []string{"Try a lower -s or --min-length."}
	}
	return []string{"Try a lower --min-length."}
}
