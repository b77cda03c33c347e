package detect

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// This file reads lines that start with a label, which is not set off as their items
// are: "T1: tea, jam", "7 tea,jam" or "[1] {tea,jam}".

var label = lazy.Regexp(`^\s*(?:(\[)(\d+)\]|([\pL#_ -]{0,16})(\d+)[:)]|([\pL#_-]{0,16})(\d+)\.?(?:[ \t]|$))[ \t]*`)

// CutLabel returns a line without its label.
func CutLabel(line []byte) (rest []byte, ok bool) {
	found := label().Find(line)
	return line[len(found):], found != nil
}

// weighLabels returns how the lines are cut after their labels, if each has one: the
// same word before a number that rises.
func weighLabels(lines []string, given Given) (t Text, ok bool) {
	if given.HasColumns || given.Verbatim || given.Split != "" || given.Header == "yes" || given.Layout != "" && given.Layout != Basket || len(lines) < 3 {
		return t, false
	}
	title := roleOf(lines[0]) == itemName
	if title {
		lines = lines[1:]
	}
	if !slices.ContainsFunc(lines, func(line string) bool { return strings.ContainsAny(line, ",;|[{\t") }) {
		return t, false
	}
	var rests []string
	prefix, last, marked, tabbed := "", -1, true, true
	for i, line := range lines {
		m := label().FindStringSubmatch(line)
		if m == nil {
			return t, false
		}
		word, rest := m[1]+m[3]+m[5], line[len(m[0]):]
		n, _ := strconv.Atoi(m[2] + m[4] + m[6])
		isTime := strings.HasSuffix(m[0], ":") && isMoment(line[:min(len(line), len(m[0])+2)])
		if i > 0 && word != prefix || n <= last || isTime || strings.Contains(rest, "\t") || strings.IndexAny(rest, ",;|") == 0 {
			return t, false
		}
		prefix, last, rests = word, n, append(rests, rest)
		marked, tabbed = marked && m[6] == "", tabbed && (rest == "" || strings.Contains(m[0], "\t"))
	}
	head := []byte(strings.Join(rests, "\n"))
	switch best := bestTrial(head); {
	case !marked && !tabbed && len(lines) < 5:
		return t, false
	case AreLists(rests):
		t.Lists, t.Title = true, title
	case title:
		return t, false
	case best.delimiter != "" && 3*best.split >= best.rows && (best.regular < best.rows || marked) && best.vocabulary <= 2*try(head, " ").vocabulary:
		t.Delimiter = best.delimiter
	case tabbed && bytes.Contains(head, []byte(" ")) && len(bytes.Trim(head, "0123456789 \n")) == 0:
		t.Delimiter = " "
	default:
		return t, false
	}
	t.Labelled, t.Notes = true, []string{"left out the label that starts each line (" + words.Quote(strings.TrimSpace(label().FindString(lines[0]))) + ")"}
	return t, true
}

// IsPrintedSets reports whether lines that start as JSON does are numbered sets: [1] {tea,jam}.
func IsPrintedSets(head []byte) bool {
	if !bytes.Contains(head[:min(len(head), 1<<10)], []byte("[1] ")) {
		return false
	}
	_, ok := weighLabels(FirstLines(head, wordLines), Given{})
	return ok
}
