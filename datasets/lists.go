package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// This file reads the text formats that list transactions in their own syntax.

// eachLine calls f on the remaining lines that are not blank, trimmed.
func (l *loader) eachLine(lines *grid.Lines, f func(line []byte) error) error {
	for {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if line = bytes.TrimSpace(line); len(line) > 0 {
			if err = f(line); err == nil && len(l.names.list) > maxNames {
				err = errTooManyNames
			}
		}
		if err != nil {
			return &grid.LineError{Line: lines.Number, Err: err}
		}
	}
}

// readSPMF reads numbered items, named by lines of the form @ITEM=7=tea, which may
// stand anywhere. Of a utility database it takes the items alone.
func (l *loader) readSPMF(lines *grid.Lines) error {
	if err := l.use(TD, false); err != nil {
		return err
	}
	type use struct {
		item Item // has no name until the end
		line int
	}
	names, used := map[string]string{}, map[string]use{}
	err := l.eachLine(lines, func(line []byte) error {
		if rest, ok := bytes.CutPrefix(line, []byte("@ITEM=")); ok {
			number, name, ok := strings.Cut(string(rest), "=")
			if names[number] = name; !ok {
				return errors.New("an item's name is missing; write @ITEM=number=name")
			} else if len(name) > grid.MaxField {
				return errLongWord
			}
			return nil
		}
		if strings.IndexByte("@#%", line[0]) >= 0 {
			return nil
		}
		if bytes.IndexByte(line, ':') >= 0 {
			if !detect.IsUtility([]string{string(line)}) {
				return errors.New("this SPMF line has a colon, but is not items:total:utilities; only transactions and their utilities can be read")
			}
			line, _, _ = bytes.Cut(line, []byte(":"))
			l.note("left out the utilities")
		}
		for word := range bytes.FieldsSeq(line) {
			u, ok := used[string(word)]
			switch {
			case ok:
			case l.names.missing[string(word)]:
				l.names.sawMissing = true
				continue
			case word[0] == '-':
				return detect.SequenceRefusal()
			case len(word) > grid.MaxField:
				return errLongWord
			default:
				u = use{Item(len(l.names.list)), lines.Number}
				used[string(word)], l.names.list = u, append(l.names.list, "")
			}
			l.rows.add(u.item)
		}
		if l.rows.empty() {
			return nil
		}
		return l.end()
	})
	if err != nil {
		return err
	}
	for _, word := range slices.Sorted(maps.Keys(used)) {
		name, ok := names[word]
		if !ok && len(names) > 0 {
			return grid.Errorf(used[word].line, "item %s has no name; add its @ITEM line", words.Quote(word))
		} else if !ok {
			name = word
		}
		if item := l.names.item([]byte(name)); item != noItem {
			l.names.list[used[word].item] = l.names.list[item]
		}
	}
	return nil
}

// readCXT reads a Burmeister context: B, an optional title, the numbers of
// objects and attributes, their names, and a row of X and . for each object.
func (l *loader) readCXT(lines *grid.Lines) error {
	if err := l.use(OneHot, false); err != nil {
		return err
	}
	var sizes []int
	var attributes []Item
	named, rows, sized := 0, 0, 0 // sized is the line of the last size
	err := l.eachLine(lines, func(line []byte) error {
		n, err := strconv.Atoi(string(line))
		switch {
		case len(line) > grid.MaxField && (len(sizes) < 2 || len(attributes) < sizes[1]):
			return errLongWord
		case len(sizes) < 2:
			if err == nil {
				sizes, sized = append(sizes, n), lines.Number
			}
		case err == nil && sized == 3 && lines.Number == 4: // Line 2 was the title.
			sizes = []int{sizes[1], n}
		case named < sizes[0]:
			named++
		case len(attributes) < sizes[1]:
			attributes = append(attributes, l.names.item(line))
		case rows == sizes[0]:
			return fmt.Errorf("more rows than the %d objects declared; correct the count at the top", sizes[0])
		case len(line) != len(attributes) || len(bytes.Trim(line, "Xx.")) > 0:
			return fmt.Errorf("expected %d marks, each X or a dot; check this row and the counts at the top", len(attributes))
		default:
			for i, mark := range line {
				if mark != '.' && attributes[i] != noItem {
					l.rows.add(attributes[i])
				}
			}
			rows++
			return l.end()
		}
		return nil
	})
	if err == nil && (len(sizes) < 2 || rows < sizes[0]) {
		return grid.Errorf(lines.Number, "the context ends after %d rows, short of the number declared; copy the file again", rows)
	}
	return err
}
