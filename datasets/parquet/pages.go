package parquet

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/taut/taut/datasets/internal/grid"
)

// We walk the pages, and the library's codecs and encodings decode them. Its own
// reader refuses ordinary files: Hadoop's LZ4, an empty page that is marked as
// packed, and the chunk sizes of early parquet-mr, which leave out a header.

// maxPage limits the bytes of a page, and its values.
const maxPage = 1 << 30

// A chunk is the part of a column that is in one row group.
type chunk struct {
	source  *bufio.Reader
	codec   format.CompressionCodec
	unread  int64    // values, and nulls, in the pages to come
	entries [][]byte // the dictionary, spelled
	page
}

// A page is decoded. It has count entries, of which those that are not null
// have an index in the dictionary, or else a value.
type page struct {
	count, at            int
	repeats, definitions []byte // the levels of each entry, or nil
	indexes              []int32
	values               values
	taken                int // of the indexes or values
}

func (c *column) begin(file *io.SectionReader, place chunkPlace) error {
	meta := place.Meta
	start := meta.DataOffset
	if meta.DictionaryOffset > 0 && (meta.DictionaryOffset < start || start == 0) {
		start = meta.DictionaryOffset
	}
	switch {
	case place.Encryption != nil:
		return errEncrypted
	case place.FilePath != "":
		return unsupported("data that is kept in another file", "name the folder of part files")
	case start < int64(len(magic)) || start >= file.Size():
		return damaged("its pages are outside the file")
	}
	if c.source == nil {
		c.source = bufio.NewReaderSize(nil, 512)
	}
	c.source.Reset(io.NewSectionReader(file, start, file.Size()-start))
	c.chunk = chunk{source: c.source, codec: meta.Codec, unread: meta.NumValues}
	return nil
}

// turn moves to the next page that has entries.
func (c *column) turn() (err error) {
	defer grid.Recover("Parquet file", &err)
	for c.page = (page{}); c.count == 0 && err == nil; {
		if c.unread <= 0 {
			return damaged("rows are missing")
		}
		err = c.readPage()
	}
	return err
}

func (c *column) readPage() error {
	var h format.PageHeader
	if err := thrift.NewDecoder(compact.NewReader(c.source)).Decode(&h); err != nil {
		return damaged("the header of a page: %v", err)
	}
	v1, v2, dictionary := &h.DataPageHeader.V, &h.DataPageHeaderV2.V, &h.DictionaryPageHeader.V
	count, encoding := max(v1.NumValues, v2.NumValues), max(v1.Encoding, v2.Encoding, dictionary.Encoding)
	switch {
	case min(h.CompressedPageSize, h.UncompressedPageSize, v1.NumValues, v2.NumValues, dictionary.NumValues) < 0,
		int64(count) > c.unread, dictionary.NumValues/8 > h.UncompressedPageSize:
		return damaged("the sizes of a page cannot be right")
	case max(h.CompressedPageSize, h.UncompressedPageSize, count) > maxPage:
		return unsupported(fmt.Sprintf("a page over the limit of %d GB", maxPage>>30), "leave the column out of the export")
	case c.defined > 0 && v1.DefinitionLevelEncoding == format.BitPacked:
		return unsupported("the BIT_PACKED encoding", "export it again")
	case encoding > format.ByteStreamSplit:
		return unsupported(fmt.Sprintf("encoding number %d", encoding), "export it again with the default encodings")
	}
	data, err := c.unpack(&h)
	if err != nil {
		return err
	}
	switch {
	case h.Type == format.DictionaryPage:
		err = c.decodeDictionary(data, int(dictionary.NumValues))
	case count > 0: // Nor is it an index page.
		c.count, c.unread = int(count), c.unread-int64(count)
		if data, err = c.decodeLevels(&h, data); err == nil {
			err = c.decodeEntries(encoding, data)
		}
	}
	if err != nil {
		return damaged("%v", err)
	}
	return nil
}

// unpack reads the body of a page, and returns it uncompressed.
func (c *column) unpack(h *format.PageHeader) ([]byte, error) {
	packed := make([]byte, h.CompressedPageSize)
	if _, err := io.ReadFull(c.source, packed); err != nil {
		return nil, damaged("%v", err)
	}
	if h.CRC != 0 && uint32(h.CRC) != crc32.ChecksumIEEE(packed) {
		return nil, damaged("a page fails its checksum")
	}
	v2 := &h.DataPageHeaderV2.V
	levels := int(v2.RepetitionLevelsByteLength + v2.DefinitionLevelsByteLength) // These are never packed.
	if c.codec == format.Uncompressed || levels == len(packed) || v2.IsCompressed.Valid && !v2.IsCompressed.V {
		return packed, nil
	}
	data := make([]byte, h.UncompressedPageSize)
	copy(data, packed[:levels])
	body, packed := data[levels:], packed[levels:]
	var err error
	switch codec := pq.LookupCompressionCodec(c.codec); {
	case c.codec == format.Lz4 && hadoopLZ4(body, packed):
	case c.codec == format.Lz4 || c.codec == format.Lz4Raw: // The library's codec takes damage for a lack of room, without end.
		var n int
		n, err = lz4.UncompressBlock(packed, body)
		body = body[:n]
	case codec.String() == "UNSUPPORTED":
		return nil, unsupported(c.codec.String()+" compression", "export it again with Snappy or zstd")
	default:
		body, err = codec.Decode(body[:0], packed)
	}
	if err != nil {
		return nil, damaged("%s: %v", c.codec, err)
	}
	return append(data[:levels], body...), nil
}

// hadoopLZ4 fills dst, if src is LZ4 blocks that each follow their two sizes.
func hadoopLZ4(dst, src []byte) bool {
	for len(src) >= 8 {
		plain, packed := int64(binary.BigEndian.Uint32(src)), int64(binary.BigEndian.Uint32(src[4:]))
		if src = src[8:]; plain > int64(len(dst)) || packed > int64(len(src)) {
			return false
		}
		if n, err := lz4.UncompressBlock(src[:packed], dst[:plain]); err != nil || int64(n) != plain {
			return false
		}
		dst, src = dst[plain:], src[packed:]
	}
	return len(dst) == 0 && len(src) == 0
}
