package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/compress/lz4"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/grid/gridtest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func write[T any](rows []T, options ...pq.WriterOption) []byte {
	var file bytes.Buffer
	must(0, pq.Write(&file, rows, options...))
	return file.Bytes()
}

func opened(file []byte) (*grid.Grid, error) {
	return open(bytes.NewReader(file), int64(len(file)), "")
}

// edited returns the file with another footer.
func edited(file []byte, edit func(*format.FileMetaData)) []byte {
	start := len(file) - 8 - int(little.Uint32(file[len(file)-8:]))
	var m format.FileMetaData
	must(0, thrift.Unmarshal(compact, file[start:len(file)-8], &m))
	edit(&m)
	text := must(thrift.Marshal(compact, &m))
	return slices.Concat(file[:start], text, little.AppendUint32(nil, uint32(len(text))), []byte(magic))
}

// typed returns a file of one column, annotated as logical, or in the older way.
func typed[T any](logical format.LogicalTypeValue, old deprecated.ConvertedType, values ...T) []byte {
	type row struct{ V T }
	var rows []row
	for _, v := range values {
		rows = append(rows, row{v})
	}
	return edited(write(rows), func(m *format.FileMetaData) {
		e := &m.Schema[1]
		e.LogicalType.Value, e.ConvertedType.V, e.ConvertedType.Valid = logical, old, old > 0
	})
}

func TestEveryTypeIsSpelled(t *testing.T) {
	for _, c := range []struct {
		file []byte
		kind grid.Kind
		want string
	}{
		{typed[int32](&format.IntType{BitWidth: 32}, 0, -294967295, 17), grid.Number, "4000000001|17"},
		{typed[int64](nil, deprecated.Uint64, -1), grid.Number, "18446744073709551615"},
		{typed[int32](nil, 0, -3, -3, 4), grid.Number, "-3|-3|4"},
		{typed(nil, 0, 2, math.NaN(), math.Copysign(0, -1), 1e21), grid.Number, "2||0|1000000000000000000000"},
		{typed[float32](nil, 0, 0.1), grid.Number, "0.1"},
		{typed(&format.Float16Type{}, 0, [2]byte{0, 0x3c}, [2]byte{0, 0x80}, [2]byte{0x66, 0xae}, [2]byte{0, 0x7e}, [2]byte{1, 0}), grid.Number, "1|0|-0.1||0.00000006"},
		{typed[int64](&format.DecimalType{Scale: 2, Precision: 9}, 0, 150, -5, 0), grid.Number, "1.50|-0.05|0.00"},
		{typed(&format.DecimalType{Precision: 4}, 0, []byte{0xff, 0x00}), grid.Number, "-256"},
		{typed[int32](&format.DateType{}, 0, 19_000, -1), grid.Moment, "2022-01-08|1969-12-31"},
		{typed[int64](&format.TimeType{Unit: pq.Microsecond.TimeUnit()}, 0, 34_200_000_000), grid.Moment, "09:30:00"},
		{typed[int32](nil, deprecated.TimeMillis, 1500), grid.Moment, "00:00:01.5"},
		{typed[int64](&format.TimestampType{Unit: pq.Nanosecond.TimeUnit()}, 0, -1), grid.Moment, "1969-12-31 23:59:59.999999999"},
		{typed(nil, 0, deprecated.Int96{1e9, 0, 2440589}), grid.Moment, "1970-01-02 00:00:01"},
		{typed(nil, deprecated.Interval, [12]byte{1, 0, 0, 0, 2, 0, 0, 0, 250}), grid.Text, "P1M2DT0.25S"},
		{typed(&format.UUIDType{}, 0, [16]byte{15: 10}), grid.Text, strings.Repeat("0", 31) + "a"},
		{typed(nil, 0, []byte("tea"), []byte("tea "), []byte{1, '\n'}, []byte{0xff}), grid.Text, `tea|"tea "|0x010a|0xff`},
		{typed(&format.EnumType{}, 0, "tea "), grid.Text, "tea "},
		{typed(nil, 0, true, false), grid.Boolean, "true|false"},
	} {
		g := must(opened(c.file))
		if got := gridtest.Spell(g, nil); got != "V|"+c.want || g.Columns[0].Kind != c.kind {
			t.Errorf("got %s of kind %d, want %s of kind %d", got, g.Columns[0].Kind, c.want, c.kind)
		}
	}
}

func TestHalfFloatsStayApartAndInOrder(t *testing.T) {
	last := -1.0
	for h := range uint16(0x7c01) {
		x := must(strconv.ParseFloat(string(appendHalf(nil, little.AppendUint16(nil, h))), 64))
		if x <= last {
			t.Fatalf("%#x is %v, after %v", h, x, last)
		}
		last = x
	}
}

// hadoop packs as Hadoop's LZ4 codec does, in two blocks.
type hadoop struct{ lz4.Codec }

func (*hadoop) CompressionCodec() format.CompressionCodec { return format.Lz4 }

func (h *hadoop) Encode(_, src []byte) (dst []byte, _ error) {
	for block := range slices.Chunk(src, len(src)/2+1) {
		packed := must(h.Codec.Encode(nil, block))
		dst = append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(dst, uint32(len(block))), uint32(len(packed))), packed...)
	}
	return dst, nil
}

// drawn returns a file with a list, a dictionary, nulls and flags, and its cells.
func drawn(r *rand.Rand, n int, options ...pq.WriterOption) ([]byte, [][]string) {
	schema := pq.Group{"a": pq.Int(64), "b": pq.Optional(pq.Encoded(pq.String(), &pq.RLEDictionary)), "c": pq.Optional(pq.List(pq.Optional(pq.String())))}
	cells, rows := [][]string{{"a", "b", "c"}}, make([]pq.Row, n)
	for i := range r.IntN(2)*manyFlags + 1 {
		name := fmt.Sprintf("f%02d", i)
		schema[name], cells[0] = pq.Optional(pq.Leaf(pq.BooleanType)), append(cells[0], name)
	}
	names := []string{"tea", "é", "jam, red"}
	for i := range rows {
		row, want := pq.Row{pq.Int64Value(int64(i/3)).Level(0, 0, 0), pq.NullValue().Level(0, 0, 1)}, []string{strconv.Itoa(i / 3), ""}
		if r.IntN(4) > 0 {
			want[1] = names[r.IntN(3)]
			row[1] = pq.ValueOf(want[1]).Level(0, 1, 1)
		}
		list := names[:r.IntN(4)]
		for j, name := range list {
			row = append(row, pq.ValueOf(name).Level(min(j, 1), 3, 2))
		}
		if len(list) == 0 { // A null list, an empty one, or a list of a null.
			row = append(row, pq.NullValue().Level(0, r.IntN(3), 2))
		}
		want = append(want, strings.Join(list, grid.ListSeparator))
		for c := 3; c < len(schema); c++ {
			if set := r.IntN(5) == 0; c%4 == 0 && r.IntN(50) == 0 {
				row, want = append(row, pq.NullValue().Level(0, 0, c)), append(want, "")
			} else {
				row, want = append(row, pq.BooleanValue(set).Level(0, 1, c)), append(want, strconv.FormatBool(set))
			}
		}
		rows[i], cells = row, append(cells, want)
	}
	var file bytes.Buffer
	w := pq.NewWriter(&file, append(options, pq.NewSchema("drawn", schema))...)
	must(w.WriteRows(rows))
	must(0, w.Close())
	return file.Bytes(), cells
}

func TestRowsComeBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i, codec := range slices.Repeat([]compress.Codec{&pq.Uncompressed, &pq.Snappy, &pq.Zstd, &pq.Lz4Raw, &hadoop{}}, 4) {
		file, want := drawn(r, min(i, 1)*r.IntN(3000), pq.Compression(codec), pq.DataPageVersion(1+i%2), pq.PageBufferSize(50+r.IntN(900)), pq.MaxRowsPerRowGroup(500+r.Int64N(1500)))
		file = edited(file, func(m *format.FileMetaData) { // With the lapses of real writers.
			for g := range m.RowGroups {
				m.RowGroups[g].Columns[1].MetaData.TotalCompressedSize -= 9
			}
			m.NumRows, m.RowGroups = 0, slices.Insert(m.RowGroups, len(m.RowGroups)/2, format.RowGroup{})
		})
		if got, err := gridtest.Rows(opened(file)); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("draw %d: got %d rows of %d, %v", i, len(got), len(want), err)
		}
		g := must(opened(file))
		for line := range want {
			row := must(g.Next())
			if line == len(want)/2 {
				g.Skip([]bool{false, true})
			}
			for c, cell := range row.Cells {
				if c != 1 && string(cell) != want[line][c] || row.Given != nil && c != 1 && !slices.Contains(row.Given, c) && string(cell) != g.Columns[c].Default {
					t.Fatalf("draw %d, line %d: column %d is %q, and %v are given", i, line, c, cell, row.Given)
				}
			}
		}
	}
}

func TestColumnsAreNamedAndMarked(t *testing.T) {
	type row struct {
		Order  int            `parquet:"order"`
		Counts map[string]int `parquet:"counts"`
		Store  struct{ Town string }
	}
	g := must(opened(write([]row{{Order: 7, Counts: map[string]int{"t\xe9": 2}}}, pq.KeyValueMetadata("pandas", `{"index_columns":[{"kind":"range"},"order"]}`))))
	if got := gridtest.Spell(g, nil); got != "order,counts,counts.key_value.value,Store.Town|7,té,2," || !g.Columns[0].Index || g.Columns[1].Index || !g.Lists[1] || g.Lists[3] {
		t.Errorf("got %s, %+v", got, g)
	}
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	file, long := typed(&format.StringType{}, 0, "tea", "jam"), strings.Repeat("x", grid.MaxField+1)
	chunk := func(edit func(*format.ColumnChunk)) []byte {
		return edited(file, func(m *format.FileMetaData) { edit(&m.RowGroups[0].Columns[0]) })
	}
	for want, file := range map[string][]byte{
		"LZO compression is not supported": edited(write([]struct{ V int }{{1}}, pq.Compression(&pq.Snappy)), func(m *format.FileMetaData) { m.RowGroups[0].Columns[0].MetaData.Codec = format.LZO }),
		"another file is not supported":    chunk(func(c *format.ColumnChunk) { c.FilePath = "part-0.parquet" }),
		"encryption is not supported":      append(slices.Clone(file[:len(file)-1]), 'E'),
		"does not end in a footer":         file[:len(file)-1],
		"outside the file":                 chunk(func(c *format.ColumnChunk) { c.MetaData.DataPageOffset = 1 << 40 }),
		"fails its checksum":               bytes.Replace(file, []byte("teajam"), []byte("teaham"), 1),
		"rows are missing":                 edited(file, func(m *format.FileMetaData) { m.RowGroups[0].NumRows++ }),
		"more values than rows":            edited(file, func(m *format.FileMetaData) { m.NumRows, m.RowGroups[0].NumRows = 1, 1 }),
		`line 2: column "V": a cell is`:    typed(&format.StringType{}, 0, "tea", long),
		`line 1: column "L": a cell is`:    write([]struct{ L []string }{{[]string{"tea", long}}}),
	} {
		if got := gridtest.Spell(opened(file)); !strings.Contains(got, want) {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for version := range 2 {
		file, _ := drawn(rand.New(rand.NewPCG(uint64(version), 1)), 9, pq.DataPageVersion(1+version))
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := gridtest.Rows(opened(file)); err != nil && !strings.Contains(err.Error(), "; ") {
			t.Errorf("%v has no remedy", err)
		}
	})
}

func TestTimestampsAreInTheirOwnZone(t *testing.T) {
	// By pyarrow: n is an int8, a is in Asia/Tokyo, b in -03:30, and c in no zone.
	const schema = "/////zABAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAQAAADIAAAAcAAAADQAAAAEAAAAWP///wAAAQoQAAAAGAAAAAQAAAAAAAAAAQAAAGMABgAIAAYABgAAAAAAAQCE////" +
		"AAABChAAAAAUAAAABAAAAAAAAAABAAAAYgAAAMj///8AAAEABAAAAAYAAAAtMDM6MzAAALz///8AAAEKEAAAABwAAAAEAAAAAAAAAAEAAABhAAAACAAMAAYACAAIAAAAAAABAAQAAAAKAAAAQXNpYS9Ub2t5bwAA" +
		"EAAUAAgABgAHAAwAAAAQABAAAAAAAAECEAAAABwAAAAEAAAAAAAAAAEAAABuAAAACAAMAAgABwAIAAAAAAAAAQgAAAAAAAAA"
	type row struct {
		N int32 `parquet:"n"`
		A int64 `parquet:"a,timestamp"`
		B int64 `parquet:"b,timestamp"`
		C int64 `parquet:"c,timestamp"`
	}
	for metadata, want := range map[string]string{
		schema:      "n,a,b,c|0,1970-01-01 09:00:00+09:00,1969-12-31 20:30:00-03:30,1970-01-01 00:00:00",
		schema[:80]: "n,a,b,c|0" + strings.Repeat(",1970-01-01 00:00:00", 3),
		strings.Replace(schema, "Ub2t5", "Ub2t6", 1): `error: in a Parquet file, the time zone "Asia/Tokzo" of column "a" is not supported`,
	} {
		if got := gridtest.Spell(opened(write([]row{{}}, pq.KeyValueMetadata("ARROW:schema", metadata)))); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
