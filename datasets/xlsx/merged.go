package xlsx

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/lazy"
)

// A merge is a range that is shown as one cell. Rows and columns count from 1.
type merge struct {
	top, bottom, left, right int
	value                    []byte
}

// merges are those of a sheet, as its rows go by.
type merges struct {
	ahead []merge // by their top rows
	open  []merge
}

var mergeTag = lazy.Regexp(`^<(?:[^\s<>:]+:)?mergeCell\s[^>]*?\bref\s*=\s*["']\$?([A-Za-z]+)\$?(\d+):\$?([A-Za-z]+)\$?(\d+)["']`)

// readMerges lists the ranges of a sheet. They come after its rows, so this is a
// pass of its own, which parses no tag but theirs.
func (b *book) readMerges(s sheet) (merges, error) {
	text, err := b.text(s.file)
	if err != nil {
		return merges{}, err
	}
	var found []merge
	tags := bufio.NewScanner(text)
	tags.Buffer(make([]byte, 64<<10), grid.MaxRow)
	for tags.Split(nextMergeTag); tags.Scan(); {
		if m := mergeTag().FindSubmatch(tags.Bytes()); m != nil {
			top, _ := strconv.Atoi(string(m[2]))
			bottom, _ := strconv.Atoi(string(m[4]))
			left, right := columnOf(string(m[1])), columnOf(string(m[3]))
			if max(left, right) <= maxColumns {
				found = append(found, merge{top: min(top, bottom), bottom: max(top, bottom), left: min(left, right), right: max(left, right)})
			}
		}
	}
	if err := tags.Err(); err != nil {
		return merges{}, damaged(fmt.Errorf("%s: %w", s.file, err))
	}
	slices.SortFunc(found, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
	return merges{ahead: found}, nil
}

// nextMergeTag splits off the next tag, with any text after it, that has the word mergeCell.
func nextMergeTag(data []byte, atEOF bool) (advance int, tag []byte, err error) {
	at := bytes.Index(data, []byte("mergeCell"))
	if at < 0 {
		at = len(data)
	}
	start, length := max(bytes.LastIndexByte(data[:at], '<'), 0), bytes.IndexByte(data[at:], '<')
	if length < 0 {
		return start, nil, nil
	}
	return at + length, data[start : at+length], nil
}

// fill makes a row read as it is shown: a range gives its value to each row that
// it spans, once, and hides any other. A row with nothing of its own stays empty,
// since it is only the lower part of a tall one.
func (m *merges) fill(row *grid.Row) error {
	for ; len(m.ahead) > 0 && m.ahead[0].top <= row.Line; m.ahead = m.ahead[1:] {
		next := m.ahead[0]
		if next.top == row.Line && next.left <= len(row.Cells) {
			next.value = bytes.Clone(row.Cells[next.left-1])
		}
		m.open = append(m.open, next)
	}
	if m.open = slices.DeleteFunc(m.open, func(r merge) bool { return r.bottom < row.Line }); len(m.open) == 0 {
		return nil
	}
	width, size, own := 0, 0, false
	for _, r := range m.open {
		if width, size = width+r.right-r.left+1, size+len(r.value); width > maxColumns {
			return damaged(fmt.Errorf("merged ranges overlap in row %d", row.Line))
		} else if size > grid.MaxRow {
			return grid.ErrLongRow
		}
		clear(row.Cells[min(r.left-1, len(row.Cells)):min(r.right, len(row.Cells))])
		own = own || r.top == row.Line && r.value != nil
	}
	own = own || slices.ContainsFunc(row.Cells, func(cell []byte) bool { return cell != nil })
	for _, r := range m.open {
		if own && r.value != nil {
			put(row, r.left, r.value)
		}
	}
	for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == nil {
		row.Cells = row.Cells[:len(row.Cells)-1]
	}
	return nil
}
