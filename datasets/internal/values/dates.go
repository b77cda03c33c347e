package values

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// The fields of a moment.
const (
	year = iota
	month
	day
	hour
	minute
	second
	nanosecond
)

// A moment is a date, a time of day or both, by the clock of whoever wrote it: a
// time zone is ignored, since a shop's Saturday is its own. It stands for the
// whole period of its last field.
type moment struct {
	field       [nanosecond + 1]int
	first, last int // the fields that were written
}

func (m *moment) has(field int) bool { return m.first <= field && field <= m.last }

// compare places m before, within or after a period. It cannot if one is only a
// date, and the other only a time.
func (m *moment) compare(period *moment) (order int, ok bool) {
	from, to := period.first, period.last+1
	return slices.Compare(m.field[from:to], period.field[from:to]), m.has(from)
}

func (m *moment) date() time.Time {
	return time.Date(m.field[year], time.Month(m.field[month]), m.field[day], 0, 0, 0, 0, time.UTC)
}

func (m *moment) exists() bool {
	f := &m.field
	return (!m.has(month) || f[month] >= 1 && f[month] <= 12) && (!m.has(day) || m.date().Day() == f[day]) &&
		(f[hour] < 24 || f[hour] == 24 && f[minute]+f[second] == 0) && f[minute] < 60 && f[second] <= 60
}

// A date is a cell's moment with the day first, and with the month first.
type date = twofold[moment]

// IsDate reports whether a cell is a date, a time of day or both, in some order.
func IsDate(cell string) bool {
	d := parseDate(cell)
	return d.ok()
}

func parseDate(cell string) (d date) {
	const longest = 64
	if len(cell) > longest || !strings.ContainsAny(cell, "0123456789") {
		return d
	}
	text, m, ok := cutTime(cell)
	if !ok {
		return d
	}
	either := false
	if text != "" {
		if either, ok = m.setDate(text); !ok {
			return d
		}
	}
	if d.as = [2]moment{m, m}; either {
		swapped := &d.as[monthFirst].field
		swapped[day], swapped[month] = swapped[month], swapped[day]
	}
	d.valid = [2]bool{d.as[0].exists(), d.as[1].exists()}
	d.settle()
	return d
}

// parseStamp is parseDate where a date is expected, so that bare digits can be
// one: 2024, 20240331, or the seconds since 1970 in UTC.
func parseStamp(cell string) date {
	if !allDigits(cell) {
		return parseDate(cell)
	}
	switch n, _ := strconv.ParseInt(cell, 10, 64); len(cell) {
	case 4:
		m := moment{field: [nanosecond + 1]int{year: int(n)}}
		return date{[2]moment{m, m}, [2]bool{true, true}}
	case 8:
		return parseDate(cell[:4] + "-" + cell[4:6] + "-" + cell[6:])
	case 9, 10:
		return parseDate(time.Unix(n, 0).UTC().Format(time.DateTime))
	}
	return date{}
}

// cutTime takes the time of day, if there is one, from the end of a cell.
func cutTime(cell string) (before string, m moment, ok bool) {
	colon := strings.IndexByte(cell, ':')
	if colon < 0 {
		return cell, m, true
	}
	before = strings.TrimRight(cell[:colon], "0123456789")
	digits, rest := cutDigits(cell[len(before):])
	if len(digits) < 1 || len(digits) > 2 {
		return "", m, false
	}
	m.first, m.last, m.field[hour] = hour, hour, atoi(digits)
	for m.last < second && strings.HasPrefix(rest, ":") {
		if digits, rest = cutDigits(rest[1:]); len(digits) != 2 {
			return "", m, false
		}
		m.last++
		m.field[m.last] = atoi(digits)
	}
	if m.last == second && len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') {
		digits, rest = cutDigits(rest[1:])
		m.last, m.field[nanosecond] = nanosecond, atoi((digits + "000000000")[:9])
	}
	rest, ok = m.cutHalfDay(strings.TrimLeft(rest, " \u202f"))
	return strings.TrimSuffix(strings.TrimRight(before, " ,T"), " at"), m, ok && isZone(strings.TrimLeft(rest, " "))
}

// cutHalfDay takes AM or PM from the start of the text, and applies it.
func (m *moment) cutHalfDay(text string) (rest string, ok bool) {
	for i, name := range []string{"am", "pm", "a.m.", "p.m."} {
		if len(text) >= len(name) && strings.EqualFold(text[:len(name)], name) {
			ok = m.field[hour] <= 12
			m.field[hour] = m.field[hour]%12 + i%2*12
			return text[len(name):], ok
		}
	}
	return text, true
}

// isZone reports whether text is empty or like Z, CEST, +01:00, UTC-5 or -0700 MST.
func isZone(text string) bool {
	const capitals, longestName = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", 5
	offset := strings.TrimSpace(strings.Trim(text, capitals))
	if offset == "" {
		return len(text) <= longestName
	}
	return (offset[0] == '+' || offset[0] == '-') && len(offset) <= len("+01:00") && allDigits(strings.Replace(offset[1:], ":", "", 1))
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// setDate reads the date before a time, if any. Where either of two numbers may be
// the day, it takes the first.
func (m *moment) setDate(text string) (either, ok bool) {
	var y, mo, d string
	n, count, named := dateParts(text)
	switch {
	case named == 0 && count == 3 && len(n[0]) == 4:
		y, mo, d = n[0], n[1], n[2]
	case named == 0 && count == 3:
		d, mo, y, either = n[0], n[1], n[2], true
	case named == 0 && count == 2 && len(text) == len("2024-03") && text[4] == '-':
		y, mo = n[0], n[1]
	case named > 0 && count == 2 && len(n[0]) == 4:
		y, d = n[0], n[1]
	case named > 0 && count == 2:
		d, y = n[0], n[1]
	case named > 0 && count == 1 && len(n[0]) == 4:
		y = n[0]
	default:
		return false, false
	}
	if len(y) != 2 && len(y) != 4 || len(mo) > 2 || len(d) > 2 || d == "" && m.has(hour) {
		return false, false
	}
	m.field[year], m.field[month], m.field[day] = atoi(y), named+atoi(mo), atoi(d)
	if len(y) == 2 { // As in POSIX, 69 is 1969 and 68 is 2068.
		m.field[year] = 1969 + (m.field[year]+31)%100
	}
	if m.first, m.last = year, max(m.last, month); d != "" {
		m.last = max(m.last, day)
	}
	return either, true
}

// dateParts returns the numbers in a date, and the month if that is named. It
// finds none if the text holds anything that a date does not.
func dateParts(text string) (numbers [3]string, count, named int) {
	for rest := text; rest != ""; rest = strings.TrimLeft(rest, " ,./-") {
		var part string
		if part, rest = cutDigits(rest); part != "" && count < len(numbers) {
			numbers[count] = part
			count++
			continue
		}
		word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, unicode.IsLetter))]
		n, ok := dateWords()[strings.ToLower(word)]
		if part != "" || !ok || n > 0 && named > 0 {
			return numbers, 0, 0
		}
		named, rest = named+n, rest[len(word):]
	}
	if named == 0 && !joinedAsDate(text) {
		count = 0
	}
	return numbers, count, named
}

// joinedAsDate tells 1/2/24 from the list 1 2 24, and from the amount 1,234.50.
func joinedAsDate(text string) bool {
	_, rest := cutDigits(strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsLetter(r) || r == ' ' || r == ',' }))
	if rest == "" || !strings.Contains("-/.", rest[:1]) {
		return false
	}
	_, after := cutDigits(strings.TrimPrefix(rest[1:], " "))
	return after == "" || after[0] == rest[0]
}

// dates reads the dates of one column, all in one order.
type dates struct{ choice }

func newDates(column string, n Notation) *dates {
	return &dates{choice{question: dateOrder, column: column, given: n.DateOrder}}
}

func (c *dates) parse(cell string) date {
	d := parseStamp(cell)
	c.see(cell, d.valid)
	return d
}

// decide returns the way to read a date whose day and month could change places.
// Nobody puts the month first in 01.02.2024. For the rest there is only a hint:
// the programs that put the month first seldom write a leading zero.
func (c *dates) decide(cell string) way {
	first, rest := cutDigits(cell)
	if len(first) == 1 && strings.HasPrefix(rest, "/") || strings.IndexByte(rest, '/') == 0 && strings.IndexByte(rest[1:], '/') == 1 {
		return c.pick(cell, monthFirst, false)
	}
	return c.pick(cell, dayFirst, strings.HasPrefix(rest, "."))
}
