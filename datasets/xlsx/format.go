package xlsx

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/taut/taut/internal/lazy"
)

// A format is what a number format says about the meaning of a number. Whatever
// only rounds, groups or decorates it is dropped, since that could merge two ids.
type format struct {
	date, clock string   // layouts of package time
	name        string   // or that of a weekday or a month alone
	elapsed     bool     // a length of time, as hours:minutes:seconds
	code        []string // the text before, between and after the digits of a padded code
}

// builtInFormats returns the formats that a workbook uses by number alone
// (ECMA-376, part 1, 18.8.30). From 27 they are East Asian or Thai.
func builtInFormats() map[string]format {
	formats := map[string]format{}
	for code, ids := range map[string]string{
		"y-m-d": "14 15 16 27 28 29 30 31 36 50 51 54 57 58 71 72 73 81", "y-m": "17 74", "y-m-d h:m": "22 77",
		"h:m": "18 20 32 75", "h:m:s": "19 21 33 45 76 78", "[h]:m:s": "46 79", "h:m:s.0": "47 80",
		// These are dates in some languages and times in others.
		"y-m-d h:m:s": "34 35 52 53 55 56",
	} {
		for id := range strings.FieldsSeq(ids) {
			formats[id] = parseFormat(code)
		}
	}
	return formats
}

var (
	formatToken = lazy.Regexp(`(?is)"[^"]*"|\[[^]]*]|[\\_*].|general|am/pm|a/p|a{3,}|d+|.`)
	timeUnit    = lazy.Regexp(`^\[(h+|m+|s+)]$`)
	minutes     = lazy.Regexp(`h[^ymd]*m`)
)

// parseFormat reads the first section of a format code, which is the one for
// positive numbers.
func parseFormat(text string) (f format) {
	var signs strings.Builder // the tokens that stand for part of the value
	code := []string{""}
	for _, token := range formatToken().FindAllString(text, 256) {
		if token == ";" {
			break
		}
		switch lower := strings.ToLower(token); {
		case token == "0":
			code = append(code, "")
			signs.WriteString(token)
		case timeUnit().MatchString(lower):
			f.elapsed = true
			signs.WriteString(lower[1:2])
		case strings.HasPrefix(lower, "ddd"), strings.HasPrefix(lower, "aaa"): // The second is East Asian.
			signs.WriteByte('w')
		case lower == "general":
			signs.WriteByte('#')
		case strings.Contains(`[_*`, token[:1]), lower == "am/pm", lower == "a/p":
		case strings.Contains("ymdhse#?.,%", lower[:1]):
			signs.WriteString(lower)
		default:
			code[len(code)-1] += strings.Trim(strings.TrimPrefix(token, `\`), `"`)
		}
	}
	has := func(sign string) bool { return strings.Contains(signs.String(), sign) }
	// One digit is a code only after a word, as in "A-"0; not in "$"0 or 0 "days".
	if signs.String() == strings.Repeat("0", len(code)-1) && (len(code) > 2 || len(code) == 2 && strings.ContainsFunc(code[0], unicode.IsLetter)) {
		f.code = code
	}
	fraction := has("s.0") || has("s,0")
	if has("#") || has("0") && !fraction { // Any letters are a unit that lacks its quotes.
		return f
	}
	// A moment is at least as fine as it is shown, and in ISO order, which --where can compare.
	switch {
	case fraction:
		f.clock = "15:04:05.000"
	case has("s"):
		f.clock = time.TimeOnly
	case minutes().MatchString(signs.String()):
		f.clock = "15:04"
	case has("h"):
		f.clock = "15:00"
	}
	switch year := has("y") || has("e"); { // The second is the year of an era.
	case has("d"):
		f.date = time.DateOnly
	case year && has("m"):
		f.date = "2006-01"
	case year:
		f.date = "2006"
	case has("w") && f.clock == "":
		f.name = "Monday"
	case has("m") && f.clock == "":
		f.name = "January"
	}
	return f
}

// appendNumber appends a cell's value. One that is no number stays as it is.
func (f format) appendNumber(dst, value []byte, from1904 bool) []byte {
	const lastDay = 2958465 // of the year 9999
	x, err := strconv.ParseFloat(string(value), 64)
	switch {
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return append(dst, value...)
	case x >= 0 && x < lastDay+1 && (f.elapsed || f.date != "" || f.clock != "" || f.name != ""):
		_, places, _ := bytes.Cut(value, []byte("."))
		return f.appendTime(dst, x, len(places), from1904)
	case x != math.Trunc(x): // A spreadsheet keeps 15 digits, and so shows 0.1 + 0.2 as 0.3.
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	case len(bytes.Trim(value, "-0123456789")) > 0: // Plain digits stay, since an id may have more than a float holds.
		value = strconv.AppendFloat(nil, x, 'f', -1, 64)
	}
	if f.code == nil || x < 0 {
		return append(dst, value...)
	}
	places := len(f.code) - 1
	digits := strings.Repeat("0", max(places-len(value), 0)) + string(value)
	extra := len(digits) - places
	dst = append(append(dst, f.code[0]...), digits[:extra]...)
	for i, after := range f.code[1:] {
		dst = append(append(dst, digits[extra+i]), after...)
	}
	return dst
}

// appendTime appends a number of days that was written with that many decimals.
func (f format) appendTime(dst []byte, days float64, places int, from1904 bool) []byte {
	const perDay = 24 * 60 * 60 * 1000
	milliseconds, fraction := int64(math.Round(days*perDay)), strings.HasSuffix(f.clock, ".000")
	// 0.333333 is 8:00, as nearly as six places can say.
	if whole := (milliseconds + 500) / 1000 * 1000; !fraction && math.Abs(float64(whole-milliseconds)) <= perDay*math.Pow10(-places) {
		milliseconds = whole
	}
	if seconds := milliseconds / 1000; f.elapsed {
		if dst = fmt.Appendf(dst, "%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60); fraction || milliseconds%1000 != 0 {
			dst = fmt.Appendf(dst, ".%03d", milliseconds%1000)
		}
		return dst
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 { // Excel counts a 29 February 1900, as day 60.
		epoch = epoch.AddDate(0, 0, 1)
	}
	return f.appendMoment(dst, time.UnixMilli(epoch.UnixMilli()+milliseconds).UTC(), milliseconds >= perDay)
}

// appendMoment appends what the format shows, and all that it hides: two moments
// are two ids, however they are shown.
func (f format) appendMoment(dst []byte, t time.Time, dated bool) []byte {
	if f.name != "" {
		return t.AppendFormat(dst, f.name)
	}
	switch {
	case t.Nanosecond() != 0:
		f.clock = "15:04:05.000"
	case t.Second() != 0 && len(f.clock) < len(time.TimeOnly):
		f.clock = time.TimeOnly
	case t.Minute() != 0 && f.clock == "15:00", t.Hour()+t.Minute() != 0 && f.clock == "":
		f.clock = "15:04"
	}
	if dated && (f.clock != "" || t.Day() != 1 || f.date == "2006" && t.Month() != 1) {
		f.date = time.DateOnly
	}
	return t.AppendFormat(dst, strings.TrimSpace(f.date+" "+f.clock))
}

// appendISO appends a moment that the file holds as text, and not as a number of days.
func (f format) appendISO(dst, value []byte) []byte {
	moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(string(value), "Z"))
	if err != nil || f.date+f.clock+f.name == "" {
		return append(dst, bytes.Replace(value, []byte("T"), []byte(" "), 1)...)
	}
	return f.appendMoment(dst, moment, moment.Year() >= 1900)
}
