package input

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// SniffLattice reports whether r holds a saved lattice, and returns a reader of
// all that r holds. A start that is cut short, or has one byte changed, counts
// too, so that it is refused as a lattice rather than misread as transactions.
func SniffLattice(r io.Reader) (io.Reader, bool) {
	start := make([]byte, len(lattice.Magic))
	if f, ok := r.(*os.File); ok && f != os.Stdin {
		if n, _ := f.ReadAt(start, 0); n > 0 {
			return f, isMagic(start[:n])
		}
	}
	b := bufio.NewReader(r)
	start, _ = b.Peek(len(start))
	return b, isMagic(start)
}

func isMagic(start []byte) bool {
	wrong := 0
	for i, c := range start {
		if c != lattice.Magic[i] {
			wrong++
		}
	}
	return len(start) > 0 && (wrong == 0 || wrong == 1 && len(start) == len(lattice.Magic))
}

// Recipe tells how the items were made, be it now or before the lattice was saved.
func (in *Input) Recipe() datasets.Recipe {
	if in.Data != nil {
		return in.Data.Recipe()
	}
	return in.From.Recipe
}

func describeSaved(l *lattice.Lattice, from lattice.Provenance) string {
	origin := strings.Join(from.Inputs, ", ")
	if len(from.Flags) > 0 {
		origin += ", read with"
	}
	for _, word := range from.Flags {
		origin += " " + words.Shell(word)
	}
	return fmt.Sprintf("a saved lattice of %s at support %s, from %s over %s in %s", words.Count(l.Len(), "closed set"), words.Number(l.MinCount()),
		words.Count(l.Transactions(), "transaction"), words.Count(len(l.Dictionary()), "item"), origin)
}
