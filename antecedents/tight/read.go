package tight

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
)

// ErrNotGraph is matched by the error of ReadGraph when not even the first line
// looks like an edge.
var ErrNotGraph = errors.New("not an edge list")

const maxLine = 16 << 20

// ReadGraph reads an edge a line: "u v {'cost': 1.5}" as NetworkX writes it,
// "u v 1.5", or CSV with or without a header. Blank lines and those that start
// with # are skipped. The name is used in messages.
func ReadGraph(r io.Reader, name string) (*Graph, error) {
	scanner := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	scanner.Buffer(nil, maxLine)
	scanner.Split(unpack.SplitLines)
	var edges []Edge
	var lines []int
	var p edgeParser
	n := 0
	for scanner.Scan() && scanner.Err() == nil {
		n++
		line := strings.TrimSpace(scanner.Text())
		if !utf8.ValidString(line) {
			line, _ = charmap.Windows1252.NewDecoder().String(line)
		}
		if strings.Trim(line, ",;") == "" || line[0] == '#' || strings.HasPrefix(line, "sep=") && len(line) == 5 {
			continue
		}
		e, isEdge, err := p.parse(line)
		if err != nil && len(edges) == 0 && !p.header && !strings.Contains(line, "{") {
			err = fmt.Errorf("%w: %w", ErrNotGraph, err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", name, n, err)
		}
		if isEdge {
			edges, lines = append(edges, e), append(lines, n)
		}
	}
	if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("%s: line %d: %w: the line is over %d MB", name, n+1, ErrNotGraph, maxLine>>20)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(edges) == 0 {
		return nil, fmt.Errorf("%s: %w: it has no edges; %s", name, ErrNotGraph, edgeSyntax)
	}
	g, err := newGraph(edges, func(i int) string { return fmt.Sprintf("line %d", lines[i]) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return g, nil
}

const edgeSyntax = "write each edge as: from to cost"

var (
	attributes = lazy.Regexp(`^(\S+)\s+(\S+)\s+(\{.*\})\s*(#.*)?$`)
	costKeys   = []func() *regexp.Regexp{lazy.Regexp(`['"]cost['"]\s*:\s*([^,}]*)`), lazy.Regexp(`['"]weight['"]\s*:\s*([^,}]*)`)}
)

// An edgeParser takes the separator and the columns from the first line.
type edgeParser struct {
	separator rune
	columns   [3]int
	width     int
	header    bool
}

func (p *edgeParser) parse(line string) (e Edge, isEdge bool, err error) {
	if strings.Contains(line, "{") {
		if m := attributes().FindStringSubmatch(line); m != nil {
			for _, key := range costKeys {
				if cost := key().FindStringSubmatch(m[3]); cost != nil {
					return edgeOf(m[1], m[2], strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(cost[1]), "np.float64("), ")"))
				}
			}
			return e, false, errors.New("the edge has no cost; give it one, as in {'cost': 1}")
		}
	}
	if p.separator == 0 && p.detect(line) {
		return e, false, nil
	}
	cells := split(line, p.separator)
	switch {
	case len(cells) == 2 && p.width == 3:
		return e, false, errors.New("the cost is missing; " + edgeSyntax)
	case len(cells) != p.width:
		return e, false, fmt.Errorf("expected %d fields; %s", p.width, edgeSyntax)
	}
	return edgeOf(cells[p.columns[0]], cells[p.columns[1]], cells[p.columns[2]])
}

// detect sets the format from the first line, and reports whether it is a header.
func (p *edgeParser) detect(line string) bool {
	*p = edgeParser{separator: ' ', columns: [3]int{0, 1, 2}, width: 3}
	for _, separator := range "\t;, " {
		cells := split(strings.ToLower(line), separator)
		find := func(names ...string) int {
			return slices.IndexFunc(cells, func(cell string) bool { return slices.Contains(names, cell) })
		}
		from, to, cost := find("from", "source", "src", "u", "tail"), find("to", "target", "dst", "v", "head"), find("cost", "weight", "w", "distance", "length")
		if from >= 0 && to >= 0 && cost >= 0 {
			*p = edgeParser{separator, [3]int{from, to, cost}, len(cells), true}
			return true
		}
		if len(cells) == 3 {
			if _, _, err := edgeOf(cells[0], cells[1], cells[2]); err == nil || cost == 2 {
				p.separator, p.header = separator, err != nil
				return p.header
			}
		}
	}
	return false
}

func split(line string, separator rune) []string {
	if separator == ' ' {
		line, _, _ = strings.Cut(line, " #")
		return strings.Fields(line)
	}
	cells := strings.Split(line, string(separator))
	if strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.TrimLeadingSpace = separator, separator != '\t'
		cells, _ = r.Read()
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

func edgeOf(from, to, cost string) (Edge, bool, error) {
	x, err := strconv.ParseFloat(strings.Replace(cost, ",", ".", 1), 64)
	switch {
	case from == "" || to == "":
		return Edge{}, false, errors.New("a vertex has no name; " + edgeSyntax)
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return Edge{}, false, fmt.Errorf("the cost %s is no number; %s", words.Quote(cost), edgeSyntax)
	}
	return Edge{from, to, x}, true, nil
}
