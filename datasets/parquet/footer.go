package parquet

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"
	"strings"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// A footer has those fields of parquet.thrift's FileMetaData that reading needs.
// The library's own type refuses files over fields that it does not.
type footer struct {
	Schema    []format.SchemaElement `thrift:"2,required"`
	NumRows   int64                  `thrift:"3,required"`
	RowGroups []rowGroup             `thrift:"4,required"`
	Metadata  []struct {
		Key   string `thrift:"1,required"`
		Value string `thrift:"2,optional"`
	} `thrift:"5,optional"`
}

type rowGroup struct {
	Columns []chunkPlace `thrift:"1,required"`
	NumRows int64        `thrift:"3,required"`
}

type chunkPlace struct {
	FilePath string `thrift:"1,optional"`
	Meta     struct {
		Codec            format.CompressionCodec `thrift:"4,required"`
		NumValues        int64                   `thrift:"5,required"`
		DataOffset       int64                   `thrift:"9,required"`
		DictionaryOffset int64                   `thrift:"11,optional"`
	} `thrift:"3,optional"`
	Encryption *struct{} `thrift:"8,optional"`
}

const (
	magic    = "PAR1"
	maxDepth = 200 // of the schema
)

var (
	compact      = new(thrift.CompactProtocol)
	errEncrypted = unsupported("encryption", "export it again without")
)

func readFooter(file *io.SectionReader) (*footer, error) {
	var tail [8]byte
	_, _ = file.ReadAt(tail[:], file.Size()-8) // What cannot be read is no magic.
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	switch {
	case string(tail[4:]) == "PARE":
		return nil, errEncrypted
	case string(tail[4:]) != magic || size > file.Size()-12:
		return nil, damaged("it does not end in a footer")
	}
	text, f := make([]byte, size), new(footer)
	_, err := file.ReadAt(text, file.Size()-8-size)
	if err == nil {
		err = thrift.NewDecoder(compact.NewReaderFromBytes(text)).Decode(f)
	}
	if err != nil {
		return nil, damaged("its footer: %v", err)
	}
	missing := f.NumRows // Some writers leave this 0.
	for _, g := range f.RowGroups {
		if missing -= g.NumRows; g.NumRows < 0 {
			return nil, damaged("a row group has %d rows", g.NumRows)
		}
	}
	if missing > 0 {
		return nil, damaged("rows are missing")
	}
	return f, nil
}

// columns returns the leaves of the schema.
func (f *footer) columns() ([]*column, error) {
	if len(f.Schema) == 0 {
		return nil, damaged("it has no schema")
	}
	w := schemaWalk{rest: f.Schema[1:], named: map[string]bool{}, zones: f.zoneNames()}
	if err := w.children(f.Schema[0], nil, 0, 0); err != nil {
		return nil, err
	}
	index := f.indexNames()
	for _, c := range w.columns {
		c.Index = slices.Contains(index, c.name) || strings.HasPrefix(c.name, "__index_level_") || c.name == "__null_dask_index__"
	}
	for _, g := range f.RowGroups {
		if g.NumRows > 0 && len(g.Columns) != len(w.columns) {
			return nil, damaged("a row group has %d of the %d columns", len(g.Columns), len(w.columns))
		}
	}
	return w.columns, nil
}

// A schemaWalk goes through a tree that is listed depth first.
type schemaWalk struct {
	rest    []format.SchemaElement
	columns []*column
	named   map[string]bool
	zones   map[string]string
}

// children adds the leaves under a group, which has that path and those levels.
func (w *schemaWalk) children(group format.SchemaElement, path []string, repeated, defined byte) error {
	if _, is := group.LogicalType.Value.(*format.VariantType); is {
		return unsupported("the VARIANT type of column "+words.Quote(group.Name), "cast it to text or to a list, or leave it out of the export")
	}
	for range group.NumChildren.V {
		if len(w.rest) == 0 || len(path) > maxDepth {
			return damaged("its schema does not end")
		}
		e := w.rest[0]
		c := &column{number: len(w.columns), repeated: repeated, defined: defined}
		if w.rest = w.rest[1:]; e.RepetitionType.V != format.Required {
			c.defined++
		}
		if e.RepetitionType.V == format.Repeated {
			c.repeated++
		}
		var err error
		if path := append(path, e.Name); e.NumChildren.V > 0 || !e.Type.Valid {
			err = w.children(e, path, c.repeated, c.defined)
		} else {
			err = w.leaf(c, e, path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *schemaWalk) leaf(c *column, e format.SchemaElement, path []string) error {
	if c.name, c.list = strings.Join(path, "."), c.repeated > 0; c.list && len(path) <= 3 && !w.named[path[0]] {
		c.name = path[0] // The rest is list.element.
	}
	switch t := e.Type.V; {
	case len(c.name) > grid.MaxField:
		return grid.ErrLongField
	case t == format.FixedLenByteArray && e.TypeLength.V > 0:
		c.physical = pq.FixedLenByteArrayType(int(e.TypeLength.V))
	case t >= 0 && int(t) < len(physicalTypes):
		c.physical = physicalTypes[t]
	default:
		return damaged("column %s is of no known type", words.Quote(c.name))
	}
	zone := zoneNamed(w.zones[c.name]) // With no name, it is UTC.
	if zone == nil {
		return unsupported("the time zone "+words.Quote(w.zones[c.name])+" of column "+words.Quote(c.name), "convert the column to a zone such as Europe/Paris, or to local time")
	}
	c.Kind, c.spell = spellingOf(e, zone)
	w.columns, w.named[c.name] = append(w.columns, c), true
	return nil
}

// physicalTypes are in the order of their numbers.
var physicalTypes = []pq.Type{pq.BooleanType, pq.Int32Type, pq.Int64Type, pq.Int96Type, pq.FloatType, pq.DoubleType, pq.ByteArrayType}

// indexNames returns the columns that hold the index of a pandas frame.
func (f *footer) indexNames() (names []string) {
	for _, m := range f.Metadata {
		var frame struct {
			Index []json.RawMessage `json:"index_columns"`
		}
		if m.Key != "pandas" || json.Unmarshal([]byte(m.Value), &frame) != nil {
			continue
		}
		for _, level := range frame.Index {
			if name := ""; json.Unmarshal(level, &name) == nil { // A range is an object, and has no column.
				names = append(names, name)
			}
		}
	}
	return names
}
