package output

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

// A fullDisk takes that many writes.
type fullDisk struct {
	strings.Builder
	writes int
}

var errFull = errors.New("no room")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.writes--; d.writes < 0 {
		return 0, errFull
	}
	return d.Builder.Write(p)
}

func TestRowsKeepTheirOrderUpToAFault(t *testing.T) {
	const rows = 20_001
	var want strings.Builder
	want.WriteString("n\n")
	for i := range rows {
		fmt.Fprintln(&want, i)
	}
	for _, threads := range []int{1, 2, 7} {
		for _, writes := range []int{0, 5, rows} {
			disk := &fullDisk{writes: writes}
			err := Write(t.Context(), Target{Writer: disk, Format: "csv"}, Table{Columns: []Column{{Name: "n", Kind: Int}}}, threads, rows,
				func(_, i int, cells []Cell) { cells[0].Int = i })
			if !strings.HasPrefix(want.String(), disk.String()) || errors.Is(err, errFull) != (writes < rows) || err == nil && disk.Len() != want.Len() {
				t.Errorf("%d threads and room for %d writes: got %d bytes, %v", threads, writes, disk.Len(), err)
			}
		}
	}
}
