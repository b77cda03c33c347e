// Package unpack removes compression and text encoding from a stream, going by
// its content.
package unpack

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/taut/taut/internal/words"
)

const (
	// MaxArchive is the largest zip, xlsx or Parquet file that is held in memory
	// because it comes from a pipe or is compressed again.
	MaxArchive = 2 << 30
	// Past freeSize bytes, a stream may unpack to at most maxRatio times its size.
	freeSize = 256 << 20
	maxRatio = 500
	maxDepth = 3
)

// A Stream is the innermost content of a file.
type Stream struct {
	Text    io.Reader // set for anything but a container
	Format  string    // "xlsx" or "Parquet", for a container
	Data    *io.SectionReader
	Packing []string // the layers taken off

	packed  int64 // bytes read from the file
	closers []func()
}

var unreadable = map[string]string{
	"\xd0\xcf\x11\xe0":   "an old .xls or password-protected workbook; save it as .xlsx or CSV",
	"\xfd7zXZ\x00":       "xz-compressed; unpack it, or pipe it from xzcat",
	"7z\xbc\xaf":         "a 7-Zip archive; unpack it first",
	"Rar!\x1a":           "a RAR archive; unpack it first",
	"%PDF-":              "a PDF document; export the data as CSV",
	"SQLite format 3":    "an SQLite database; export the table as CSV",
	"\x89taut-lattice\n": "a saved lattice, which holds no transactions; give the data that it was mined from",
}

// Open takes the compression off r. The caller must close the stream.
func Open(r io.Reader) (_ *Stream, err error) {
	s := &Stream{}
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && f != os.Stdin {
			s.Data = io.NewSectionReader(f, 0, info.Size())
		}
	}
	source := r
	r = readerFunc(func(p []byte) (int, error) {
		n, err := source.Read(p)
		s.packed += int64(n)
		return n, err
	})
	for range maxDepth + 1 {
		var layer string
		if r, layer, err = s.peel(r); err != nil || layer == "" {
			return s, err
		}
		s.Packing, s.Data = append(s.Packing, layer), nil
		r = s.guard(r, layer)
	}
	return nil, errors.New("compressed more than three times over; unpack it first")
}

// Close frees the decompressors.
func (s *Stream) Close() {
	for _, f := range s.closers {
		f()
	}
}

// peel returns what is inside the outer layer of r, or sets the content.
func (s *Stream) peel(r io.Reader) (inner io.Reader, layer string, err error) {
	b := bufio.NewReader(r)
	peeked, err := b.Peek(16)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, "", err
	}
	head := string(peeked)
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		z, err := gzip.NewReader(b)
		return z, "gzip", damaged("gzip", err)
	case strings.HasPrefix(head, "\x28\xb5\x2f\xfd"), len(head) > 4 && head[0]&0xf0 == 0x50 && head[1:4] == "\x2a\x4d\x18":
		z, err := zstd.NewReader(b, zstd.WithDecoderConcurrency(1))
		if err == nil {
			s.closers = append(s.closers, z.Close)
		}
		return z, "zstd", damaged("zstd", err)
	case len(head) >= 10 && head[:3] == "BZh" && (head[4:10] == "1AY&SY" || head[4:6] == "\x17\x72"):
		return bzip2.NewReader(b), "bzip2", nil
	case strings.HasPrefix(head, "PK\x03\x04"), strings.HasPrefix(head, "PK\x05\x06"):
		return s.unzip(b)
	case strings.HasPrefix(head, "PAR1\x15"), strings.HasPrefix(head, "PAR1\x19"):
		s.Format = "Parquet"
		return nil, "", s.hold(b)
	}
	for magic, what := range unreadable {
		if strings.HasPrefix(head, magic) {
			return nil, "", errors.New("this file is " + what)
		}
	}
	s.Text = b
	return nil, "", nil
}

// hold makes the content of r seekable, in s.Data.
func (s *Stream) hold(r io.Reader) error {
	if s.Data != nil {
		return nil
	}
	all, err := io.ReadAll(io.LimitReader(r, MaxArchive+1))
	if len(all) > MaxArchive {
		return fmt.Errorf("an archive from a pipe or inside another is limited to %d GB; save it as a file of its own", MaxArchive>>30)
	}
	s.Data = io.NewSectionReader(bytes.NewReader(all), 0, int64(len(all)))
	return err
}

func (s *Stream) unzip(r io.Reader) (io.Reader, string, error) {
	if err := s.hold(r); err != nil {
		return nil, "", err
	}
	z, err := zip.NewReader(s.Data, s.Data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, "", damaged("zip", err)
	}
	s.packed = max(s.packed, s.Data.Size())
	var files []*zip.File
	var names []string
	size := 0.0
	for _, f := range z.File {
		switch size += float64(f.UncompressedSize64); {
		case f.Name == "xl/workbook.xml" || strings.EqualFold(f.Name, "[Content_Types].xml"):
			s.Format = "xlsx"
		case f.Name == "META-INF/manifest.xml":
			return nil, "", errors.New("this file is an OpenDocument; save it as .xlsx or CSV")
		case !f.FileInfo().IsDir() && !strings.HasPrefix(f.Name, "__MACOSX/") && path.Base(f.Name) != ".DS_Store":
			files, names = append(files, f), append(names, f.Name)
		}
	}
	if size > freeSize && size > maxRatio*float64(s.packed) {
		return nil, "", errBomb
	}
	if s.Format != "" {
		return nil, "", nil
	}
	if len(files) != 1 {
		return nil, "", fmt.Errorf("the zip archive holds %d files (%s), and only one can be read; unpack it and name the files or their folder", len(files), words.List(names, 3))
	}
	f, err := files[0].Open()
	return f, "zip", damaged("zip", err)
}

var errBomb = fmt.Errorf("it unpacks to over %d times its size, which is past the limit; if it is real data, unpack it first", maxRatio)

// guard explains the errors of a decompressor, and stops a compression bomb.
func (s *Stream) guard(r io.Reader, layer string) io.Reader {
	var size int64
	var failed error // It sticks, since a buffer above may swallow it once.
	return readerFunc(func(p []byte) (n int, err error) {
		if failed != nil {
			return 0, failed
		}
		n, err = r.Read(p)
		if size += int64(n); size > freeSize && size > maxRatio*s.packed {
			failed = errBomb
		} else if failed = err; err != io.EOF { //nolint:errorlint // Only the bare io.EOF is a clean end.
			failed = damaged(layer, err)
		}
		return n, failed
	})
}

// damaged does not wrap err, lest an io.EOF inside it pass for a clean end.
func damaged(layer string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the %s data is cut short or damaged (%s); copy or download the file again", layer, err.Error())
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
