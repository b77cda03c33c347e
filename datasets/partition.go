package datasets

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
)

// A partitionKey is a folder such as store=N, by which Hive, Spark and pyarrow
// give all the rows of its files one more column.
type partitionKey struct {
	name, value string
	within      bool // the folder lies within one that was given
}

func partitionKeys(file string, given []string) (keys []partitionKey) {
	for dir := filepath.Dir(file); filepath.Dir(dir) != dir; dir = filepath.Dir(dir) {
		name, value, ok := strings.Cut(filepath.Base(dir), "=")
		if !ok || name == "" {
			continue
		}
		if unescaped, err := url.PathUnescape(value); err == nil {
			value = strings.TrimPrefix(unescaped, "__HIVE_DEFAULT_PARTITION__")
		}
		within := slices.ContainsFunc(given, func(path string) bool {
			below, err := filepath.Rel(path, dir)
			return err == nil && below != "." && filepath.IsLocal(below)
		})
		keys = slices.Insert(keys, 0, partitionKey{name, value, within})
	}
	return keys
}

// partitioned returns the grid with a column for each key that a flag names, or
// that lies within a folder of Parquet files.
func (l *loader) partitioned(g *grid.Grid) *grid.Grid {
	if len(l.partition) == 0 || g.Listed {
		return g
	}
	given := l.given()
	named := slices.Concat(given.Named, given.ID, given.Item, given.Columns, given.Drop)
	keys := slices.DeleteFunc(slices.Clone(l.partition), func(k partitionKey) bool {
		return (!k.within || g.Format != "Parquet") && !slices.ContainsFunc(named, func(name string) bool { return strings.EqualFold(name, k.name) })
	})
	wider, width := *g, -1
	var cells, added [][]byte
	wider.Next = func() (grid.Row, error) {
		row, err := g.Next()
		if err != nil || len(row.Cells) < width && !g.Padded {
			return row, err
		}
		if width >= 0 {
			cells = append(append(append(cells[:0], row.Cells...), make([][]byte, max(width-len(row.Cells), 0))...), added...)
			row.Cells = cells
			return row, nil
		}
		width, row.Cells = len(row.Cells), slices.Clone(row.Cells)
		for _, k := range keys {
			if slices.ContainsFunc(row.Cells, func(name []byte) bool { return string(name) == k.name }) {
				continue
			}
			if row.Cells, added = append(row.Cells, []byte(k.name)), append(added, []byte(k.value)); g.Columns != nil {
				wider.Columns = append(slices.Clip(wider.Columns), grid.Column{Kind: grid.Text, Default: k.value, Partition: true})
			}
		}
		return row, nil
	}
	return &wider
}
