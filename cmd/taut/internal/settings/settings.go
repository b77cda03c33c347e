// Package settings is the command's edge. It turns flags, from the command line
// or a job file, into typed options, with errors that name the flag and the remedy.
package settings

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/words"
)

// ErrUsage is matched by errors in how the program was called.
var ErrUsage = errors.New("bad usage")

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// Usage marks err, unless it is nil, as bad usage.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// A Parser reads the text that was given for each flag, and keeps the first fault in Err.
type Parser struct {
	values map[string][]string // by long name; a switch that is on has "true"
	Files  []string            // the arguments that are no flags
	Err    error
}

// NewParser returns a parser that has been given no flag.
func NewParser() *Parser { return &Parser{values: map[string][]string{}} }

// Set gives a flag its values. If it takes one and gets several, the last
// counts, and Set returns a warning.
func (p *Parser) Set(f Flag, values ...string) (warning string) {
	if n := len(values); n > 1 && !f.Repeats {
		if slices.ContainsFunc(values, func(v string) bool { return v != values[n-1] }) {
			warning = fmt.Sprintf("--%s takes one value, and is given %s; the last, %s, is used", f.Name, words.List(values, 5), words.Quote(values[n-1]))
		}
		values = values[n-1:]
	}
	p.values[f.Name] = values
	return warning
}

// Has reports whether the flag was given.
func (p *Parser) Has(name string) bool { return len(p.values[name]) > 0 }

// All returns the values of a flag that repeats.
func (p *Parser) All(name string) []string { return p.values[name] }

// Text returns the last value of a flag, or "".
func (p *Parser) Text(name string) string {
	if !p.Has(name) {
		return ""
	}
	return p.values[name][len(p.values[name])-1]
}

// On reports whether a switch is on.
func (p *Parser) On(name string) bool { return p.Text(name) == "true" }

// List returns the values of a flag that takes comma-separated words.
func (p *Parser) List(name string) []string {
	return strings.FieldsFunc(strings.Join(p.values[name], ","), func(r rune) bool { return r == ',' || r == ' ' })
}

// Check records err as bad usage.
func (p *Parser) Check(err error) {
	if p.Err == nil {
		p.Err = Usage(err)
	}
}

func (p *Parser) bad(name, want string) {
	p.Check(fmt.Errorf("--%s is %s; give %s", name, words.Quote(p.Text(name)), want))
}

// Int returns a whole number from least to most, or fallback if the flag is absent.
func (p *Parser) Int(name string, fallback, least, most int) int {
	if !p.Has(name) {
		return fallback
	}
	n, err := strconv.Atoi(strings.ReplaceAll(p.Text(name), "_", ""))
	if err != nil || n < least || n > most {
		if most == math.MaxInt {
			p.bad(name, fmt.Sprintf("a whole number, %d or more", least))
		} else {
			p.bad(name, fmt.Sprintf("a whole number from %d to %s", least, words.Number(most)))
		}
		return fallback
	}
	return n
}

// Count is Int for any number from 0.
func (p *Parser) Count(name string, fallback int) int { return p.Int(name, fallback, 0, math.MaxInt) }

// Float returns a finite number that is not negative, or fallback.
func (p *Parser) Float(name string, fallback float64) float64 {
	if !p.Has(name) {
		return fallback
	}
	x, err := strconv.ParseFloat(p.Text(name), 64)
	if err != nil || x < 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		p.bad(name, "a finite number that is not negative")
	}
	return x
}

// Choice returns one of the choices; the first is the default.
func (p *Parser) Choice(name string, choices ...string) string {
	if value := strings.ToLower(p.Text(name)); slices.Contains(choices, value) {
		return value
	} else if p.Has(name) {
		p.Check(words.Unknown(name, value, choices))
	}
	return choices[0]
}

// Duration returns a time such as 90s or 2h, or 0. A bare number is seconds.
func (p *Parser) Duration(name string) time.Duration {
	text := p.Text(name)
	if strings.Trim(text, "0123456789.") == "" {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if p.Has(name) && (err != nil || d < 0) {
		p.bad(name, "a time such as 90s, 10m or 2h")
	}
	return d
}

var byteSize = lazy.Regexp(`^(?i)(\d+\.?\d*) ?([kmgt]?)(i?)b?$`)

// Bytes returns a size such as 500MB or 2GiB, or 0.
func (p *Parser) Bytes(name string) int64 {
	size := 0.0
	if m := byteSize().FindStringSubmatch(p.Text(name)); m != nil {
		base := map[bool]float64{false: 1000, true: 1024}[m[3] != ""]
		size, _ = strconv.ParseFloat(m[1], 64)
		if m[2] != "" {
			size *= math.Pow(base, float64(1+strings.Index("kmgt", strings.ToLower(m[2]))))
		}
	}
	if p.Has(name) && (size < 1e6 || size > 1e18) {
		p.bad(name, "a size of 1MB or more, such as 500MB or 8GB")
	}
	return int64(size)
}

// Share returns a number above 0 and at most 1, or 0 if the flag is absent.
func (p *Parser) Share(name, want string) (x float64) {
	if r, ok := exact.Parse(p.Text(name)); ok {
		x, _ = r.Float64()
	}
	if p.Has(name) && (x <= 0 || x > 1) {
		p.bad(name, want)
	}
	return x
}

// EventsVariable, set to 1 in the environment, says that the Python package is
// the caller. Messages are then JSON Lines, and results may be output.Arrays.
const EventsVariable = "TAUT_EVENTS"

// otherExtensions are those that are not a format's own name.
var otherExtensions = map[string]string{
	"txt": "table", "md": "markdown", "ndjson": "jsonl", "htm": "html", "gv": "dot", "dat": "fimi", "xml": "pmml", "tab": "tsv", "pq": "parquet",
}

// Format returns the format that --format or the extension of -o asks for. The first is the default.
func (p *Parser) Format(formats []string) string {
	if p.Text("format") == output.Arrays && os.Getenv(EventsVariable) == "1" {
		return output.Arrays
	} else if p.Has("format") {
		return p.Choice("format", formats...)
	}
	path := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(p.Text("output")), ".gz"), ".zst")
	extension := strings.TrimPrefix(filepath.Ext(path), ".")
	for _, format := range []string{extension, otherExtensions[extension]} {
		if slices.Contains(formats, format) {
			return format
		}
	}
	if extension != "" {
		p.Check(fmt.Errorf("this command writes no format with the extension %s; add --format with one of %s", words.Quote("."+extension), strings.Join(formats, ", ")))
	}
	return formats[0]
}
