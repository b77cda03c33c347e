// Package settings turns flags, from the command line or a job file, into
// options, with errors that name the flag and the remedy.
package settings

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/parquet"
	"github.com/taut/taut/datasets/xlsx"
	"github.com/taut/taut/internal/lazy"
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

// Values holds what was given for each flag, by its long name. A switch that is
// on has the value "true".
type Values map[string][]string

// Has reports whether the flag was given.
func (v Values) Has(name string) bool { return len(v[name]) > 0 }

// Text returns the last value of a flag, or "".
func (v Values) Text(name string) string {
	if !v.Has(name) {
		return ""
	}
	return v[name][len(v[name])-1]
}

// On reports whether a switch is on.
func (v Values) On(name string) bool { return v.Text(name) == "true" }

// List returns the values of a flag that takes comma-separated words.
func (v Values) List(name string) []string {
	return strings.FieldsFunc(strings.Join(v[name], ","), func(r rune) bool { return r == ',' || r == ' ' })
}

// With returns a copy in which a flag has those values, or is absent given none.
func (v Values) With(name string, values ...string) Values {
	v = maps.Clone(v)
	if v[name] = values; len(values) == 0 {
		delete(v, name)
	}
	return v
}

// Words spells the named flags out as arguments.
func (v Values) Words(names ...string) []string {
	short := map[string]string{"support": "-s", "confidence": "-c", "output": "-o"}
	var out []string
	for _, name := range names {
		for _, value := range v[name] {
			flag, ok := short[name]
			if !ok {
				flag = "--" + name
			}
			switch isSwitch := name == "fold-case" || name == "short" || name == "singletons"; {
			case !isSwitch:
				out = append(out, flag, value)
			case value == "true":
				out = append(out, flag)
			}
		}
	}
	return out
}

// Command returns a command line that repeats a run.
func (v Values) Command(command string, files []string) string {
	rest := slices.DeleteFunc(slices.Sorted(maps.Keys(v)), func(name string) bool {
		return slices.Contains([]string{"support", "confidence", "output", "threads", "quiet", "max-memory", "timeout"}, name)
	})
	args := slices.Concat([]string{"taut", command}, files, v.Words(slices.Concat([]string{"support", "confidence"}, rest, []string{"output"})...))
	for i := range args {
		args[i] = words.Shell(args[i])
	}
	return strings.Join(args, " ")
}

// A Parser reads values, and keeps the first fault in Err.
type Parser struct {
	Values
	Err error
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

// Confidence returns the least confidence.
func (p *Parser) Confidence() antecedents.Confidence {
	if !p.Has("confidence") {
		return antecedents.Confidence{Num: 4, Den: 5}
	}
	c, err := antecedents.ParseConfidence(p.Text("confidence"))
	p.Check(err)
	return c
}

// ReadingFlags are those that Reading looks at.
var ReadingFlags = []string{"layout", "header", "id", "item", "split", "rank", "columns", "drop", "bins", "where", "missing", "include", "exclude", "fold-case", "delimiter", "encoding", "sheet"}

// Reading returns the options for reading data.
func (p *Parser) Reading() datasets.Options {
	v := p.Values
	return datasets.Options{
		Layout: datasets.Layout(strings.ToLower(v.Text("layout"))), Header: v.Text("header"),
		ID: v["id"], Item: v["item"], Split: v.Text("split"), Rank: v.List("rank"),
		Columns: v["columns"], Drop: v["drop"], Bins: p.Int("bins", 0, 2, 1_000_000),
		Where: v["where"], Missing: v["missing"], Include: v["include"], Exclude: v["exclude"], FoldCase: v.On("fold-case"),
		Delimiter: v.Text("delimiter"), Encoding: v.Text("encoding"), Sheet: v.Text("sheet"),
		Containers: []datasets.Container{xlsx.Container, parquet.Container},
	}
}
