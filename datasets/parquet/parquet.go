// Package parquet lets package datasets read Parquet files: flat columns, and
// list columns as Spark and Arrow write them.
package parquet

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/internal/grid"
)

// Container goes in datasets.Options.Containers.
var Container datasets.Container = grid.NewContainer("Parquet", open)

type reader struct {
	groups  []pq.RowGroup
	rows    pq.Rows
	batch   []pq.Row
	pending []pq.Row
	left    int64 // rows that the footer promises
	types   []pq.Type
	row     grid.Row
	started bool
}

func open(r io.ReaderAt, size int64, _ string) (g *grid.Grid, err error) {
	defer grid.Recover("Parquet file", &err)
	f, err := pq.OpenFile(r, size, pq.SkipPageIndex(true), pq.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	p := &reader{groups: f.RowGroups(), batch: make([]pq.Row, 256), left: f.NumRows()}
	g = &grid.Grid{Next: p.next, Close: p.closeRows, Format: "Parquet", Header: true}
	for _, path := range f.Schema().Columns() {
		leaf, _ := f.Schema().Lookup(path...)
		name := strings.Join(path, ".")
		if list := leaf.MaxRepetitionLevel > 0; list && len(path) <= 3 {
			name = path[0] // The rest is list.element.
		}
		p.row.Cells = append(p.row.Cells, []byte(name))
		p.types, g.Lists = append(p.types, leaf.Node.Type()), append(g.Lists, leaf.MaxRepetitionLevel > 0)
	}
	return g, nil
}

func damaged(err error) error {
	return fmt.Errorf("the Parquet file is cut short or damaged (%s); copy or export it again", err.Error())
}

func (p *reader) closeRows() {
	if p.rows != nil {
		_ = p.rows.Close()
		p.rows = nil
	}
}

// next returns the column names, then the rows, numbered from 1.
func (p *reader) next() (_ grid.Row, err error) {
	defer grid.Recover("Parquet file", &err)
	if !p.started {
		p.started = true
		return p.row, nil
	}
	for len(p.pending) == 0 {
		if p.rows == nil {
			if len(p.groups) == 0 && p.left != 0 {
				return p.row, damaged(errors.New("rows are missing"))
			} else if len(p.groups) == 0 {
				return p.row, io.EOF
			}
			p.rows, p.groups = p.groups[0].Rows(), p.groups[1:]
		}
		n, err := p.rows.ReadRows(p.batch)
		if err != nil && !errors.Is(err, io.EOF) {
			return p.row, damaged(err)
		}
		if p.pending = p.batch[:n]; n == 0 {
			p.closeRows()
		}
	}
	cells := p.row.Cells
	for c := range cells {
		cells[c] = cells[c][:0]
	}
	for _, v := range p.pending[0] {
		c := v.Column()
		if v.RepetitionLevel() > 0 {
			cells[c] = append(cells[c], grid.ListSeparator...)
		}
		cells[c] = appendValue(cells[c], v, p.types[c])
	}
	p.pending = p.pending[1:]
	p.left--
	p.row.Line++
	return p.row, nil
}

// appendValue writes v as a CSV export would.
func appendValue(dst []byte, v pq.Value, t pq.Type) []byte {
	if v.IsNull() {
		return dst
	}
	if logical := t.LogicalType(); logical != nil {
		switch kind := logical.Value.(type) {
		case *format.DateType:
			return time.Unix(int64(v.Int32())*86400, 0).UTC().AppendFormat(dst, time.DateOnly)
		case *format.TimestampType:
			unit := int64(kind.Unit.Value.Duration())
			return time.Unix(v.Int64()/(1e9/unit), v.Int64()%(1e9/unit)*unit).UTC().AppendFormat(dst, timestamp)
		case *format.UUIDType:
			return fmt.Appendf(dst, "%x", v.ByteArray())
		case *format.DecimalType:
			return appendDecimal(dst, v, int(min(max(kind.Scale, 0), 100)))
		}
	}
	switch v.Kind() {
	case pq.Boolean:
		return strconv.AppendBool(dst, v.Boolean())
	case pq.Int32:
		return strconv.AppendInt(dst, int64(v.Int32()), 10)
	case pq.Int64:
		return strconv.AppendInt(dst, v.Int64(), 10)
	case pq.Int96: // Spark's timestamps: nanoseconds, then a Julian day.
		x := v.Int96()
		return time.Unix((int64(x[2])-2440588)*86400, int64(x[1])<<32|int64(x[0])).UTC().AppendFormat(dst, timestamp)
	case pq.Float:
		return strconv.AppendFloat(dst, float64(v.Float()), 'f', -1, 32)
	case pq.Double:
		return strconv.AppendFloat(dst, v.Double(), 'f', -1, 64)
	}
	return append(dst, v.ByteArray()...)
}

const timestamp = "2006-01-02 15:04:05.999999999"

func appendDecimal(dst []byte, v pq.Value, scale int) []byte {
	n := new(big.Int)
	switch v.Kind() {
	case pq.Int32:
		n.SetInt64(int64(v.Int32()))
	case pq.Int64:
		n.SetInt64(v.Int64())
	default: // Big-endian two's complement.
		b := v.ByteArray()
		if n.SetBytes(b); len(b) > 0 && b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return append(dst, new(big.Rat).SetFrac(n, unit).FloatString(scale)...)
}
