package output

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
)

// Arrays names the format in which the Python package takes results. It is
// private between the two, which are always installed together. Its columns are
// laid out as Arrow holds them in memory and its items stay numbers, so that it
// costs a small part of what Parquet does, to write and to read.
//
// It is a series of blocks, so two outputs joined are one. A block is an
// arraysHead as JSON and then, for each column, the byte offsets of its cells (32
// bits each; for numbers, a lone 0) and their values. Each of these is led by its
// length in 64 bits, and padded to a multiple of 8 bytes. All is little-endian.
const Arrays = "arrays"

const arraysBlockRows = 1 << 14

type arraysHead struct {
	Rows    int      `json:"rows"`
	Columns []string `json:"columns"`
	Types   []string `json:"types"`
	Names   []string `json:"names,omitempty"` // in the first block only
}

type arraysFile struct {
	w       io.Writer
	head    arraysHead
	columns []array
}

type array struct {
	kind            Kind
	offsets, values []byte
}

func newArrays(to Target, t Table) *arraysFile {
	types := map[Kind]string{Text: "text", Items: "items", Path: "items", Int: "int64", Float: "float64", Share: "float64", Bool: "bool"}
	a := &arraysFile{w: to, head: arraysHead{Names: t.Names}}
	for _, c := range t.Columns {
		a.head.Columns, a.head.Types = append(a.head.Columns, c.Name), append(a.head.Types, types[c.Kind])
		a.columns = append(a.columns, array{kind: c.Kind, offsets: make([]byte, 4)})
	}
	return a
}

func (a *arraysFile) add(cells []Cell) error {
	le, full := binary.LittleEndian, false
	for i := range a.columns {
		switch c, cell := &a.columns[i], &cells[i]; c.kind {
		case Float, Share:
			c.values = le.AppendUint64(c.values, math.Float64bits(cell.Float))
		case Int, Bool:
			c.values = le.AppendUint64(c.values, uint64(cell.Int))
		case Text:
			c.values = append(c.values, cell.Text...)
			c.offsets = le.AppendUint32(c.offsets, uint32(len(c.values)))
		case Items, Path:
			for _, item := range cell.Items {
				c.values = le.AppendUint32(c.values, item)
			}
			c.offsets = le.AppendUint32(c.offsets, uint32(len(c.values)))
		}
		full = full || len(a.columns[i].values) > 1<<26 // Far below what an offset can hold.
	}
	if a.head.Rows++; a.head.Rows < arraysBlockRows && !full {
		return nil
	}
	return a.finish()
}

// finish writes the rows so far as a block, even if there are none.
func (a *arraysFile) finish() error {
	head, err := json.Marshal(a.head)
	buffers := [][]byte{head}
	for i := range a.columns {
		c := &a.columns[i]
		buffers = append(buffers, c.offsets, c.values)
		c.offsets, c.values = c.offsets[:4], c.values[:0]
	}
	a.head.Rows, a.head.Names = 0, nil
	for _, b := range buffers {
		for _, piece := range [][]byte{binary.LittleEndian.AppendUint64(nil, uint64(len(b))), b, make([]byte, -len(b)&7)} {
			if err == nil && len(piece) > 0 {
				_, err = a.w.Write(piece)
			}
		}
	}
	return err
}
