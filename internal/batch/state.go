package batch

import (
	"path/filepath"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/internal/resultdir"
	"github.com/taut/taut/internal/sidebyside"
)

// A record is the outcome of one job.
type record struct {
	Key      string `json:"key"`       // of the input's content and the options
	Hash     string `json:"hash"`      // of the result
	RowsHash string `json:"rows_hash"` // of its rows, if they are kept for a comparison

	Input        string             `json:"input"`
	Group        string             `json:"group"`
	Support      string             `json:"support"`
	Confidence   string             `json:"confidence"`
	Result       string             `json:"result"`
	Transactions int                `json:"transactions"`
	Items        int                `json:"items"`
	MinCount     int                `json:"min_count"`
	Closed       int                `json:"closed"` // 0 if no lattice was needed
	Rules        int                `json:"rules"`
	Seconds      float64            `json:"seconds"`
	Error        string             `json:"-"`
	Warnings     []string           `json:"warnings"`
	Reading      sidebyside.Reading `json:"reading"`
	Note         string             `json:"note"`    // why it has no rows
	Unknown      map[string]string  `json:"unknown"` // as in its file

	least          antecedents.Confidence
	skipped, ended bool
}

func recordsOf(units []*unit) (all []*record) {
	for _, u := range units {
		all = append(all, u.records...)
	}
	return all
}

// jobs returns a blank record for each of the unit's jobs.
func (b *Batch) jobs(u *unit) (records []*record) {
	if b.Findings {
		return []*record{{Result: resultdir.FindingsName(u.name, string(u.Format))}}
	}
	for _, s := range u.Supports {
		for _, c := range u.Confidences {
			records = append(records, &record{Support: s, Confidence: c.String(), Result: resultdir.RulesName(u.name, s, c.String(), string(u.Format)), least: c})
		}
	}
	return records
}

// resume lists the unit's jobs, and marks those that an earlier run finished, with
// the same input and options, and whose result is still what it wrote.
func (b *Batch) resume(u *unit) {
	if u.state, _ = resultdir.Recall[map[string]*record](b.folder, u.name+resultdir.OfDataset); u.state == nil {
		u.state = map[string]*record{}
	}
	shown := "" // A result that tells its input's name is out of date under another.
	if slices.Contains([]export.Format{export.XLSX, export.HTML, export.PMML}, u.Format) {
		shown = filepath.Base(u.Path)
	}
	u.records = b.jobs(u)
	for _, r := range u.records {
		r.Key = resultdir.Key(slices.Concat([]string{u.key, shown, r.Support, r.Confidence}, u.values, u.ResultArgs)...)
		old := u.state[r.Result]
		if old != nil && old.Key == r.Key && u.unreadable == nil && b.folder.Holds(r.Result, old.Hash) &&
			(!b.compares() || b.folder.Remembers(r.Result+resultdir.OfResult, old.RowsHash)) {
			*r = *old
			r.skipped, r.ended = true, true
		}
		r.Input, r.Group = u.Path, u.group
	}
}

// remember saves the unit's finished jobs, beside those of other thresholds.
func (b *Batch) remember(u *unit) (err error) {
	changed := false
	for _, r := range u.records {
		if r.ended && !r.skipped && r.Error == "" && u.state[r.Result] != r {
			u.state[r.Result], changed = r, true
		}
	}
	if changed {
		_, err = resultdir.Remember(b.folder, u.name+resultdir.OfDataset, u.state)
	}
	return err
}
