package datasets

import (
	"cmp"
	"errors"
	"slices"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/internal/words"
)

// given returns what the options say about how to read.
func (l *loader) given() detect.Given {
	o := &l.opts
	g := detect.Given{
		Flags:   detect.Flags{Layout: string(o.Layout), Header: o.Header, Split: o.Split, Weight: o.Weight, ID: o.ID, Item: o.Item, Drop: o.Drop, Missing: o.Missing, Transpose: o.Transpose},
		Columns: o.Columns, Rank: o.Rank, Named: l.where.Subjects(), HasColumns: len(l.columnFlags()) > 0, Bins: o.Bins, Verbatim: o.Verbatim,
	}
	for _, c := range l.besides() {
		g.Named = append(g.Named, c.name, baseName(c.name))
	}
	g.Named = slices.DeleteFunc(g.Named, func(name string) bool { return name == detect.Last })
	return g
}

// explain tries each reading that a refusal offers, by having read go over the start
// of the file again. It adds their first transactions, and drops those that fail.
func (l *loader) explain(err error, read func(trial *loader) error) error {
	var r *detect.Refusal
	if l.trial || !errors.As(err, &r) {
		return err
	}
	for i := range r.Choices {
		r.Choices[i].First = l.try(r.Choices[i].Flags, read)
	}
	if working := slices.DeleteFunc(slices.Clone(r.Choices), func(c detect.Choice) bool { return c.First == "" }); len(working) > 0 {
		r.Choices = working
	}
	return err
}

// try returns the first transaction with those flags added, or "" if there is none.
func (l *loader) try(f detect.Flags, read func(trial *loader) error) string {
	o := l.opts
	o.Layout, o.Header, o.Delimiter = cmp.Or(Layout(f.Layout), o.Layout), cmp.Or(f.Header, o.Header), cmp.Or(f.Delimiter, o.Delimiter)
	o.Split, o.Weight, o.Transpose = cmp.Or(f.Split, o.Split), cmp.Or(f.Weight, o.Weight), f.Transpose || o.Transpose
	o.ID, o.Item = slices.Concat(o.ID, f.ID), slices.Concat(o.Item, f.Item)
	o.Drop, o.Missing = slices.Concat(o.Drop, f.Drop), slices.Concat(o.Missing, f.Missing)
	// What these name or keep may come only after the start.
	o.Include, o.Exclude, o.Absent, o.Where, o.Categories, o.KeepItems = nil, nil, nil, nil, "", false
	o.Decimal, o.DateOrder, o.Threads = cmp.Or(o.Decimal, "point"), cmp.Or(o.DateOrder, "dmy"), 1
	trial, err := newLoader(l.ctx, o, l.by)
	if err != nil {
		return ""
	}
	if trial.trial, trial.taker, trial.partition = true, nil, l.partition; read(trial) != nil {
		return ""
	}
	d, err := trial.build()
	if err != nil || len(d.dict) == 0 {
		return ""
	}
	return cmp.Or(words.List(slices.Sorted(slices.Values(d.dict.Names(d.Transaction(0)))), 4), "empty")
}
