package batch

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/resultdir"
	"github.com/taut/taut/internal/sidebyside"
	"github.com/taut/taut/internal/words"
)

// origin tells where a result comes from, by the names of files alone.
func (b *Batch) origin(u *unit, r *record) export.Origin {
	var support string
	if r.MinCount > 0 {
		support = strconv.Itoa(r.MinCount)
	}
	var where []string
	for i, value := range u.values {
		where = append(where, "--where", u.By[i]+"="+value)
	}
	names := input.WithoutFolders(slices.Concat(u.paths(), u.From.Inputs)...)
	o := export.Origin{
		Input: strings.TrimSuffix(names.Replace(u.Path)+", "+u.group, ", "), Read: names.Replace(u.Describe()),
		Command: names.Replace(u.Command(u.Path, support, r.Confidence, where)), Version: b.Version,
	}
	for _, w := range u.Warnings() {
		o.Warnings = append(o.Warnings, names.Replace(w))
	}
	return o
}

// write puts a job's result in the folder, and its figures in the record.
func (b *Batch) write(ctx context.Context, u *unit, r *record, t *table.Table) (err error) {
	if b.SideBySide && t.Streams() { // The rows are needed again.
		if _, err := t.Rows(ctx); err != nil {
			return err
		}
	}
	r.Hash, err = b.folder.Write(r.Result, func(w io.Writer) error {
		err := export.Write(ctx, w, t, export.Options{Format: u.Format, Origin: b.origin(u, r), Data: u.Data})
		if err == nil && u.Format == export.Text {
			_, err = fmt.Fprintf(w, "\n%s\n", strings.Join(t.Summary(), "\n"))
		}
		return err
	})
	if err != nil {
		return err
	}
	source := t.Source()
	r.Transactions, r.Items, r.Rules = source.Transactions, len(source.Dictionary), t.Counts().Given
	r.Warnings, r.Unknown, r.Reading = u.Warnings(), u.unknown, sidebyside.ReadingOf(u.Input.Source())
	if source.Lattice != nil {
		r.Closed = source.Lattice.Len()
	}
	if r.Rules == 0 {
		r.Note = u.whyEmpty(source.Dictionary, t)
	}
	if !b.SideBySide {
		return nil
	}
	rows, err := sidebyside.TableOf(ctx, t)
	if err == nil {
		r.RowsHash, err = resultdir.Remember(b.folder, r.Result+resultdir.OfResult, rows)
	}
	return err
}

func (u *unit) whyEmpty(dict datasets.Dictionary, t *table.Table) string {
	asked := u.asked()
	for _, flag := range slices.Sorted(maps.Keys(asked)) {
		if values := asked[flag]; len(values) > 0 && len(lacking(dict, flag, values)) == len(values) {
			return fmt.Sprintf("No rows: no transaction here has an item for %s %s.", flag, words.List(values, 5))
		}
	}
	return strings.Join(t.Summary(), " ")
}
