package output

import (
	"math"
	"reflect"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

// A parquetFile is the Parquet format. Lists of names are list columns, and an
// undefined measure is null.
type parquetFile struct {
	table  Table
	writer *parquet.GenericWriter[struct{}]
	rows   [1]parquet.Row
}

func newParquet(to Target, t Table) *parquetFile {
	// A struct type, unlike a parquet.Group, keeps the columns in order.
	var fields []reflect.StructField
	for i, c := range t.Columns {
		kind, tag := reflect.TypeFor[*float64](), c.Name
		switch c.Kind {
		case Text:
			kind = reflect.TypeFor[string]()
		case Items, Path:
			kind, tag = reflect.TypeFor[[]string](), tag+",list"
		case Int:
			kind = reflect.TypeFor[int64]()
		case Bool:
			kind = reflect.TypeFor[bool]()
		}
		fields = append(fields, reflect.StructField{Name: "F" + strconv.Itoa(i), Type: kind, Tag: reflect.StructTag(`parquet:"` + tag + `"`)})
	}
	schema := parquet.NewSchema(t.Title, parquet.SchemaOf(reflect.New(reflect.StructOf(fields)).Interface()))
	options := []parquet.WriterOption{schema, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1 << 18)}
	for _, f := range t.About {
		options = append(options, parquet.KeyValueMetadata("taut."+f.Name, f.Value))
	}
	return &parquetFile{table: t, writer: parquet.NewGenericWriter[struct{}](to, options...)}
}

func (p *parquetFile) add(cells []Cell) error {
	row := p.rows[0][:0]
	for i, c := range p.table.Columns {
		switch cell, list := &cells[i], c.Kind == Items || c.Kind == Path; {
		case c.Kind == Text:
			row = append(row, parquet.ByteArrayValue([]byte(cell.Text)).Level(0, 0, i))
		case c.Kind == Int:
			row = append(row, parquet.Int64Value(int64(cell.Int)).Level(0, 0, i))
		case c.Kind == Bool:
			row = append(row, parquet.BooleanValue(cell.Int != 0).Level(0, 0, i))
		case list && len(cell.Items) == 0, !list && math.IsNaN(cell.Float):
			row = append(row, parquet.NullValue().Level(0, 0, i))
		case list:
			for j, item := range cell.Items {
				row = append(row, parquet.ByteArrayValue([]byte(p.table.Names[item])).Level(min(j, 1), 1, i))
			}
		default:
			row = append(row, parquet.DoubleValue(cell.Float).Level(0, 1, i))
		}
	}
	p.rows[0] = row
	_, err := p.writer.WriteRows(p.rows[:])
	return err
}

func (p *parquetFile) finish() error { return p.writer.Close() }
