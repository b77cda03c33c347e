package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/lowest"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/miner"
)

// Work tells Explain what else a run could have asked for.
type Work struct {
	// HoldsAll names the command or flag that keeps every transaction in memory, if one does.
	HoldsAll string
	// Longest is the greatest --max-length that would spare the run some work; 0 if none would.
	Longest int
	// Short says that it asked for a length which makes a search in memory shallower.
	Short bool
}

// Mining is what a run had set out to mine, if it got that far.
type Mining struct {
	Data     *datasets.Dataset // nil unless the transactions are in memory
	Spilled  bool
	MinCount int
}

// bytesPerItem is the memory that is enough for an item of a transaction, in any command that holds them all.
const bytesPerItem = 80

// Explain adds to a memory or time error how far the work got. Given the data
// and the count at which it was mined, it also finds a support and a length that
// should fit, for which the work must be over. Other errors pass unchanged.
func (w *Watch) Explain(ctx context.Context, err error, m Mining) error {
	// A lattice takes a few hundred bytes and about a microsecond per closed set.
	// These leave as much again for its rules.
	const bytesPerSet, timePerSet = 1200, 10 * time.Microsecond
	var limit, raise string
	var sets int64
	memory := errors.Is(err, job.ErrMemory)
	switch {
	case memory:
		limit, raise, sets = words.Number(int(w.Memory/1e6))+" MB", cmp.Or(w.SetBy, "--max-memory"), w.Memory/bytesPerSet
	case errors.Is(err, ErrTime):
		limit, raise, sets = w.Time.String(), "the timeout", int64(w.Time/timePerSet)
	default:
		return err
	}
	where, stage := "", ""
	if s := w.Stage(); s != nil {
		if where = fmt.Sprintf(" while %s, after %s", s.Name, words.Number(int(s.Done()))); s.Total > 0 {
			where += " of " + words.Number(int(s.Total))
		}
		where, stage = where+" "+s.Unit, s.Name
	}
	remedy := "ask for less"
	switch {
	case memory && w.HoldsAll != "" && (stage == "reading" || m.Data != nil && int64(16*m.Data.Occurrences()) > w.Memory):
		remedy = fmt.Sprintf("%s needs every transaction in memory: give it a sample, or a part chosen with --where, of up to %s items in all, %s",
			w.HoldsAll, words.Number(int(w.Memory/bytesPerItem)), without(w.HoldsAll))
	case memory && stage == "reading":
		remedy = "what cannot be spilled takes more than that (one row, the distinct items or cells, a workbook, or a long table with --weight): " +
			"check how the file is read, with taut info on its start"
	case stage == "reading": // No threshold makes that faster.
		remedy = "give it less to read"
	case strings.HasSuffix(w.HoldsAll, "findings"):
		remedy = "narrow the search with --max-length 2 or --about ITEM"
	case m.Spilled && m.MinCount > 0:
		if remedy = fmt.Sprintf("raise the support above %s, or leave out -s to have one chosen", words.Number(m.MinCount)); w.Short {
			remedy = "the transactions were spilled, and --max-length then saves no work: " + remedy
		}
	case m.Data != nil && m.MinCount > 0:
		debug.FreeOSMemory()
		remedy = w.smaller(ctx, m.Data, m.MinCount, int(min(sets, 2_000_000)))
	case stage == "choosing a support" || stage == "mining" && m.MinCount == 0:
		remedy = "give a high support with -s"
	case m.MinCount > 0:
		remedy = "raise the support above " + words.Number(m.MinCount)
	}
	if memory && slices.Contains([]string{"listing", "finding rules", "sorting"}, stage) {
		remedy = "hold fewer rows with --top or --sort none, or " + remedy
	}
	return fmt.Errorf("%w (%s)%s; %s, or raise %s", err, limit, where, remedy, raise)
}

// without says what does work on data of any size, in place of a command or flag that does not.
func without(holdsAll string) string {
	const spills = "which spills to temporary files"
	switch holdsAll {
	case "taut findings":
		return "with --max-length 2 if very many go together; or use taut rules, " + spills
	case "taut explain", "taut recommend", "taut info", "taut pairs":
		return "or a lattice saved by taut lattice -o NAME.lattice, " + spills
	}
	if holdsAll[0] == '-' {
		return "or leave it out for a run that spills to temporary files"
	}
	return "or use taut rules, " + spills
}

// smaller suggests a support, and a length, that leave at most that many sets.
func (w *Watch) smaller(ctx context.Context, d *datasets.Dataset, minCount, sets int) string {
	remedy := "raise the support above " + words.Number(minCount)
	if fit, size := fitting(ctx, w.Memory, d, minCount, sets); fit > minCount {
		remedy = fmt.Sprintf("try -s %d, which leaves at most %s closed sets", fit, words.Number(size))
	}
	if length := w.fittingLength(ctx, d, minCount, sets); length > 0 {
		remedy += fmt.Sprintf(", or keep the support and give --max-length %d", length)
	}
	return remedy
}

// fitting returns a count above minCount that leaves at most size closed sets,
// or the best that a brief search finds.
func fitting(ctx context.Context, memory int64, d *datasets.Dataset, minCount, limit int) (count, size int) {
	ctx, w := Start(ctx, Limits{Memory: memory, Time: 500 * time.Millisecond})
	defer w.Stop()
	for size = max(limit, 10); size >= 10; size /= 10 {
		// If the lattice itself fitted, its rules did not, so it must shrink.
		var err error
		if count, err = miner.MinCountFor(ctx, d, size, minCount, miner.Options{}); count > minCount && (err == nil || count < d.Len()) {
			return count, size
		}
	}
	return 0, 0
}

// fittingLength returns the greatest length at which a brief count finds the
// frequent sets few enough, or 0.
func (w *Watch) fittingLength(ctx context.Context, d *datasets.Dataset, minCount, limit int) (fit int) {
	ctx, brief := Start(ctx, Limits{Memory: w.Memory, Time: 300 * time.Millisecond})
	defer brief.Stop()
	for length := 2; length <= min(w.Longest, 4); length++ {
		enough := limit * 6 / max(1<<length-2, 6) // A set of 3 items makes 6 rules, and one of 4 makes 14.
		counts, whole, err := lowest.Gather(0, enough, func(report func(worker, count int) error) error {
			short := miner.Selection{Kind: miner.FrequentSets, MaxLength: length}
			return short.Visit(ctx, d, minCount, miner.Options{}, func(worker int, s miner.Itemset) error { return report(worker, s.Count) })
		})
		if err != nil || !whole || len(counts) > enough {
			break
		}
		fit = length
	}
	return fit
}
