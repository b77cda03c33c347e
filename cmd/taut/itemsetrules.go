package main

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/mlxtend"
	"github.com/taut/taut/internal/output"
)

func itemsetRulesCommand() command {
	return command{
		name: "itemset-rules", hidden: true, usage: "make rules from a table of itemsets, for the Python package",
		about: "Reads, little-endian: the number of itemsets (32 bits), their supports (doubles), their lengths and their items (32 bits).\n" +
			"Writes arrays: the rows of each rule's sides, and its metrics. With --support-only, the sides are items.",
		example: "taut itemset-rules --metric lift --threshold 1.5 --show confidence",
		flags: []flag{one("metric", "the `METRIC` to filter by"), one("threshold", "its least `VALUE`"),
			many("show", "a `METRIC` to give"), toggle("support-only", "do not look the sides up")},
		parse: itemsetRules,
	}
}

func itemsetRules(p *settings.Parser) task {
	filter, err := mlxtend.ParseMetric(p.Text("metric"))
	p.Check(err)
	threshold, err := strconv.ParseFloat(p.Text("threshold"), 64)
	p.Check(err)
	side, supportOnly := output.Int, p.On("support-only")
	if supportOnly {
		side = output.Items
	}
	columns := []output.Column{{Name: "antecedents", Kind: side}, {Name: "consequents", Kind: side}}
	var shown []mlxtend.Metric
	for _, name := range p.All("show") {
		m, err := mlxtend.ParseMetric(name)
		p.Check(err)
		shown, columns = append(shown, m), append(columns, output.Column{Name: name, Kind: output.Float})
	}
	return writing(output.Arrays, func(r *run, to output.Target) error {
		table, err := readItemsets(r.stdin)
		if err != nil {
			return err
		}
		sink := output.New(to, output.Table{Columns: columns}, 1)
		cells := sink.Cells(0)
		err = mlxtend.Splits(r.ctx, table, func(s mlxtend.Split) error {
			a, b, c := math.NaN(), math.NaN(), table[s.Whole].Support
			switch {
			case supportOnly:
				cells[0].Items, cells[1].Items = s.Sides(table, cells[0].Items[:0], cells[1].Items[:0])
			case s.Left == mlxtend.Absent || s.Right == mlxtend.Absent:
				return errors.New("the table lacks a subset of the itemset at position " + strconv.Itoa(s.Whole) + "; give every frequent itemset, or --support-only")
			default:
				a, b, cells[0].Int, cells[1].Int = table[s.Left].Support, table[s.Right].Support, s.Left, s.Right
			}
			if !mlxtend.Reaches(filter(a, b, c), threshold) {
				return nil
			}
			for i, m := range shown {
				cells[2+i].Float = m(a, b, c)
			}
			return sink.Write(0)
		})
		if err != nil {
			return err
		}
		return sink.Close()
	})
}

func readItemsets(r io.Reader) ([]mlxtend.Itemset, error) {
	b, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	le, short := binary.LittleEndian, errors.New("the table of itemsets is cut short")
	if len(b) < 4 || uint64(len(b)) < 4+12*uint64(le.Uint32(b)) {
		return nil, short
	}
	table := make([]mlxtend.Itemset, le.Uint32(b))
	supports, lengths, rest := b[4:], b[4+8*len(table):], b[4+12*len(table):]
	items := make([]uint32, len(rest)/4)
	for i := range items {
		items[i] = le.Uint32(rest[4*i:])
	}
	for i := range table {
		n := le.Uint32(lengths[4*i:])
		if uint64(n) > uint64(len(items)) {
			return nil, short
		}
		slices.Sort(items[:n])
		table[i], items = mlxtend.Itemset{Items: items[:n], Support: math.Float64frombits(le.Uint64(supports[8*i:]))}, items[n:]
	}
	return table, nil
}
