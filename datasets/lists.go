package datasets

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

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
			if err = f(line); err == nil && len(l.names.byRaw)+len(l.table.values) > maxNames {
				err = errTooManyNames
			}
		}
		if err != nil {
			return &grid.LineError{Line: lines.Number, Err: err}
		}
	}
}

func (l *loader) addCell(cell []byte) {
	if item := l.names.item(cell); item != noItem {
		l.rows.add(item)
	}
}

// readSPMF reads numbered items, named by lines of the form @ITEM=7=tea.
func (l *loader) readSPMF(lines *grid.Lines) error {
	if err := l.use(TD); err != nil {
		return err
	}
	names := map[string][]byte{}
	return l.eachLine(lines, func(line []byte) error {
		if rest, ok := bytes.CutPrefix(line, []byte("@ITEM=")); ok {
			number, name, ok := bytes.Cut(rest, []byte("="))
			if !ok {
				return errors.New("an item's name is missing; write @ITEM=number=name")
			}
			names[string(number)] = bytes.Clone(name)
			return nil
		}
		if strings.IndexByte("@#%", line[0]) >= 0 {
			return nil
		}
		for word := range bytes.FieldsSeq(line) {
			if word[0] == '-' || bytes.IndexByte(word, ':') >= 0 {
				return errors.New("this is an SPMF sequence or utility database; only plain transactions can be read")
			}
			if name, ok := names[string(word)]; ok {
				word = name
			} else if len(names) > 0 {
				return fmt.Errorf("item %s has no name; add its @ITEM line above this one", words.Quote(string(word)))
			}
			l.addCell(word)
		}
		if !l.rows.empty() {
			return l.end()
		}
		return nil
	})
}

// readJSON reads an array of names on each line.
func (l *loader) readJSON(lines *grid.Lines) error {
	if err := l.use(Basket); err != nil {
		return err
	}
	const remedy = `put one array of names on each line, as in ["tea","jam"]`
	var cells []json.RawMessage
	return l.eachLine(lines, func(line []byte) error {
		if line[0] != '[' {
			return errors.New("this is no JSON array; " + remedy)
		}
		if !bytes.Equal(line, bytes.ToValidUTF8(line, nil)) {
			line = []byte(l.names.clean(string(line)))
		}
		if err := json.Unmarshal(line, &cells); err != nil {
			return fmt.Errorf("%w; %s", err, remedy)
		}
		for _, cell := range cells {
			switch cell[0] {
			case '[', '{':
				return errors.New("an item is itself an array or object; " + remedy)
			case 'n':
			case '"':
				var name string
				if err := json.Unmarshal(cell, &name); err != nil {
					return err
				}
				l.addCell([]byte(name))
			default:
				l.addCell(cell)
			}
		}
		return l.end()
	})
}

// readCXT reads a Burmeister context: B, an optional title, the numbers of
// objects and attributes, their names, and a row of X and . for each object.
func (l *loader) readCXT(lines *grid.Lines) error {
	if err := l.use(OneHot); err != nil {
		return err
	}
	var sizes []int
	var attributes []Item
	named, rows := 0, 0
	err := l.eachLine(lines, func(line []byte) error {
		switch {
		case len(sizes) < 2:
			if n, err := strconv.Atoi(string(line)); err == nil {
				sizes = append(sizes, n)
			}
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
