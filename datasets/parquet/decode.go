package parquet

import (
	"bytes"
	"errors"
	"math/bits"
	"slices"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

var errFewValues = errors.New("a page has too few values")

// decodeLevels reads the levels at the start of a data page, and returns the rest.
func (c *column) decodeLevels(h *format.PageHeader, data []byte) (_ []byte, err error) {
	levels := func(highest byte, size int32) (decoded []byte) {
		if h.Type == format.DataPage && highest > 0 && len(data) >= 4 {
			size, data = int32(little.Uint32(data)), data[4:]
		}
		if size < 0 || int(size) > len(data) {
			err = errFewValues
			return nil
		}
		if highest > 0 && err == nil {
			decoded, err = (&rle.Encoding{BitWidth: bits.Len8(highest)}).DecodeLevels(make([]byte, 0, c.count+8), data[:size])
			if err == nil && len(decoded) < c.count {
				err = errFewValues
			}
		}
		data = data[size:]
		return decoded[:min(len(decoded), c.count)]
	}
	c.repeats = levels(c.repeated, h.DataPageHeaderV2.V.RepetitionLevelsByteLength)
	c.definitions = levels(c.defined, h.DataPageHeaderV2.V.DefinitionLevelsByteLength)
	return data, err
}

// decodeEntries reads the rest of a data page, and checks that all of it can be looked up.
func (c *column) decodeEntries(encoding format.Encoding, data []byte) (err error) {
	filled := c.count
	if c.defined > 0 {
		filled = bytes.Count(c.definitions, []byte{c.defined})
	}
	switch filled {
	case 0:
		return nil
	case c.count:
		c.definitions = nil
	}
	if encoding != format.PlainDictionary && encoding != format.RLEDictionary { //nolint:staticcheck // Old files use it.
		c.values, err = c.decodeValues(encoding, data, filled)
		return err
	}
	if len(data) > 0 && data[0] == 0 { // Indexes of no bits need not be written.
		c.indexes = make([]int32, filled)
	} else if c.indexes, err = pq.RLEDictionary.DecodeInt32(make([]int32, 0, filled+8), data); err != nil {
		return err
	}
	if len(c.indexes) < filled {
		return errFewValues
	}
	for _, i := range c.indexes[:filled] {
		if uint(i) >= uint(len(c.entries)) {
			return errors.New("a value is not in its dictionary")
		}
	}
	return nil
}

// decodeDictionary spells each entry once, for all the rows that have it.
func (c *column) decodeDictionary(data []byte, count int) error {
	v, err := c.decodeValues(format.Plain, data, count)
	if err != nil {
		return err
	}
	var text []byte
	c.entries = make([][]byte, count)
	for i := range c.entries {
		if c.entries[i] = v.at(i); c.spell != nil {
			start := len(text)
			text = c.spell(text, c.entries[i])
			c.entries[i] = slices.Clip(text[start:])
		}
	}
	return nil
}

// values are as the file has them: bits, or bytes of one width, or bytes between offsets.
type values struct {
	data    []byte
	offsets []uint32
	width   int
}

func (c *column) decodeValues(id format.Encoding, data []byte, count int) (v values, err error) {
	t, encoding := c.physical, pq.LookupEncoding(id)
	if v.data = data; id != format.Plain || t.Kind() == pq.ByteArray {
		decoded, err := t.Decode(t.NewValues(make([]byte, 0, t.EstimateDecodeSize(count, data, encoding)), nil), data, encoding)
		if err != nil {
			return v, err
		}
		v.data, v.offsets = decoded.Data()
	}
	var have int
	switch t.Kind() {
	case pq.Boolean:
		have = 8 * len(v.data)
	case pq.ByteArray:
		have = max(len(v.offsets)-1, 0)
	default:
		v.width = t.EstimateSize(1)
		have = len(v.data) / v.width
	}
	if have < count || !slices.IsSorted(v.offsets) || len(v.offsets) > 0 && int(v.offsets[have]) > len(v.data) {
		return v, errFewValues
	}
	return v, nil
}

var falseCell, trueCell = []byte("false"), []byte("true")

// at returns value i. A bit comes spelled.
func (v *values) at(i int) []byte {
	switch {
	case v.width > 0:
		return v.data[i*v.width:][:v.width]
	case v.offsets != nil:
		return v.data[v.offsets[i]:v.offsets[i+1]]
	case v.data[i>>3]>>(i&7)&1 != 0:
		return trueCell
	}
	return falseCell
}
