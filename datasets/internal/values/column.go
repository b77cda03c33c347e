package values

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/taut/taut/internal/words"
)

// A Column is one of a file's columns, or something derived from it.
type Column struct {
	Name string // in the file
	Part string // "" for the cell itself; else a part of a date, or the width of bins
}

// dateNeeds has the field of a moment that each part of a date is made from.
var dateNeeds = map[string]int{"weekday": day, "weekend": day, "hour": hour, "day": day, "month": month, "year": year}

// ParseColumn reads NAME or NAME:part. has reports whether the file has a column,
// so that one whose own name holds a colon is taken as it is.
func ParseColumn(text string, has func(name string) bool) (Column, error) {
	colon := strings.LastIndexByte(text, ':')
	if colon <= 0 || has(text) {
		return Column{Name: text}, nil
	}
	c := Column{strings.TrimSpace(text[:colon]), strings.ToLower(strings.TrimSpace(text[colon+1:]))}
	if _, ok := dateNeeds[c.Part]; ok || c.width() > 0 {
		return c, nil
	}
	if has(c.Name) {
		return c, fmt.Errorf("%s: after the colon, write weekday, weekend, hour, day, month, year, or a width above 0 for bins", words.Quote(text))
	}
	return Column{Name: text}, nil
}

func (c Column) String() string {
	if c.Part == "" {
		return c.Name
	}
	return c.Name + ":" + c.Part
}

// width returns that of the bins, or 0.
func (c Column) width() float64 {
	if n := parseNumber(c.Part); n.as[point] == n.as[comma] || strings.Contains(c.Part, ".") {
		return n.as[point]
	}
	return 0
}

// A reader reads the cells of one column, as numbers or dates where it must.
type reader struct {
	Column
	numbers *Numbers
	dates   *dates
}

func newReader(c Column, n Notation) *reader {
	return &reader{c, NewNumbers(c.Name, n), newDates(c.Name, n)}
}

func (r *reader) see(cell string) {
	r.numbers.parse(cell)
	r.dates.parse(cell)
}

func (r *reader) err() error { return cmp.Or(r.numbers.Err(), r.dates.err()) }

// derive returns the column's value for a cell: "" for a blank one.
func (r *reader) derive(cell string) (string, error) {
	if r.Part == "" {
		return cell, nil
	}
	if IsBlank(cell) {
		return "", nil
	}
	need, dated := dateNeeds[r.Part]
	if !dated {
		x, ok := r.numbers.Read(cell)
		if !ok {
			return "", r.unfit(cell, "is no number")
		}
		return bin(x, r.width()), nil
	}
	d := r.dates.parse(cell)
	if !d.ok() {
		return "", r.unfit(cell, "is no date or time")
	}
	if !d.as[0].has(need) {
		return "", r.unfit(cell, "does not tell the "+strings.Replace(r.Part, "weekend", "weekday", 1))
	}
	if part := d.as[0].part(r.Part); d.as[0] == d.as[1] || part == d.as[1].part(r.Part) {
		return part, nil
	}
	return d.as[r.dates.decide(cell)].part(r.Part), nil
}

func (r *reader) unfit(cell, why string) error {
	return fmt.Errorf("%s in column %s %s, so it has no %s; check the column, mend the cell, or add it to --missing",
		words.Quote(cell), words.Quote(r.Name), why, words.Quote(r.String()))
}

func (m *moment) part(name string) string {
	switch name {
	case "weekday":
		return m.date().Weekday().String()
	case "weekend":
		if slices.Contains([]time.Weekday{time.Saturday, time.Sunday}, m.date().Weekday()) {
			return "weekend"
		}
		return "weekday"
	case "hour":
		return fmt.Sprintf("%02d", m.field[hour])
	case "day":
		return m.date().Format(time.DateOnly)
	case "month":
		return fmt.Sprintf("%04d-%02d", m.field[year], m.field[month])
	}
	return fmt.Sprintf("%04d", m.field[year])
}

// bin names the range that holds x, from a multiple of the width up to but not
// including the next. It works in decimals, so that 0.3 is in 0.3..0.4.
func bin(x, width float64) string {
	decimal := func(x float64) *big.Rat {
		r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
		return r
	}
	step := decimal(width)
	steps := new(big.Rat).Quo(decimal(x), step)
	low := new(big.Rat).SetInt(new(big.Int).Div(steps.Num(), steps.Denom()))
	low.Mul(low, step)
	text := func(r *big.Rat) string {
		digits, _ := r.FloatPrec()
		return r.FloatString(digits)
	}
	return text(low) + ".." + text(new(big.Rat).Add(low, step))
}
