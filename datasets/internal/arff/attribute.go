package arff

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// An attribute is a column, as the header declares it.
type attribute struct {
	grid.Column
	name    string
	allowed map[string]bool // the values of a nominal attribute, under either way of cutting its list
	omitted []byte          // Default, as a cell
}

// parseAttribute reads what follows @attribute. Like Weka, it ignores whatever
// comes after the type: a range, a date format or the attribute's weight.
func parseAttribute(s *scanner) (attribute, error) {
	name, err := s.word()
	if err != nil {
		return attribute{}, err
	}
	a := attribute{name: string(name)}
	if s.take('{') {
		err = a.readValues(s.rest)
	} else {
		err = a.readType(s)
	}
	a.omitted = []byte(a.Default)
	return a, err
}

func (a *attribute) readType(s *scanner) error {
	kind, err := s.word()
	if err != nil {
		return err
	}
	if i := bytes.IndexAny(kind, "[("); i > 0 {
		kind = kind[:i]
	}
	switch strings.ToLower(string(kind)) {
	case "numeric", "real", "integer":
		a.Kind, a.Default = grid.Number, "0"
	case "string", "date":
		a.Kind = grid.Text
	default:
		return fmt.Errorf("attribute type %s is not supported; use a nominal, numeric, string or date attribute, and quote a name that holds a space", words.Quote(string(kind)))
	}
	return nil
}

// readValues reads the list of a nominal attribute, from after its opening brace.
func (a *attribute) readValues(list []byte) error {
	values, err := valuesIn(&scanner{rest: list})
	if err != nil {
		return err
	}
	a.Kind, a.allowed = grid.Nominal, map[string]bool{}
	for _, v := range values {
		a.allowed[v] = true
	}
	repeats := len(a.allowed) < len(values)
	phrases, err := valuesIn(&scanner{rest: list, loose: true})
	if err == nil && repeats { // As in {red wine, white wine}, which cannot be meant in Weka's way.
		values = phrases
		clear(a.allowed)
	}
	for _, v := range phrases {
		a.allowed[v] = true
	}
	// A sparse row that leaves out an attribute with one value means that it is
	// absent. To Weka it would be present, and the attribute would say nothing.
	if len(values) > 1 {
		a.Default = values[0]
	}
	a.Values = slices.DeleteFunc(values, func(v string) bool { return v == "" })
	return nil
}

func valuesIn(s *scanner) ([]string, error) {
	var values []string
	for !s.take('}') {
		before := len(s.rest)
		value, err := s.word()
		if err != nil {
			return nil, err
		}
		if s.comma(); len(s.rest) == before {
			return nil, errors.New("the list of values has no closing brace; add it, and quote the values that hold a brace or %")
		}
		values = append(values, string(value))
	}
	return values, nil
}

// cell checks a value and returns its cell, which may be appended to text.
func (a *attribute) cell(value word, text *[]byte) ([]byte, error) {
	if len(value) == 0 || a.Kind == grid.Text || a.Kind == grid.Nominal && a.allowed[string(value)] {
		return value, nil
	}
	start, isNumber := len(*text), false
	*text, isNumber = grid.AppendNumber(*text, value)
	number := (*text)[start:]
	switch {
	case isNumber && (a.Kind == grid.Number || a.allowed[string(number)]):
		return number, nil
	case a.Kind == grid.Nominal:
		return nil, fmt.Errorf("%s is not among the values declared for %s (%s); mend it, or add it to the @attribute line", words.Quote(string(value)), words.Quote(a.name), words.List(a.Values, 5))
	}
	switch strings.ToLower(string(value)) {
	case "infinity", "-infinity", "inf", "-inf":
		return value, nil
	case "nan", "na", "n/a", "null", "?":
		return nil, nil
	}
	return nil, fmt.Errorf("%s is no number, but %s is declared numeric; mend it, or write ? for no value", words.Quote(string(value)), words.Quote(a.name))
}
