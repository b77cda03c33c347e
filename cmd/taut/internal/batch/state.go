package batch

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/safefile"
)

// stateDir holds a file per dataset, so that shards never write the same one.
// A state that cannot be read only means that its jobs are done again.
const stateDir = ".taut"

// A record is the outcome of one job.
type record struct {
	Key  string `json:"key"`  // of the input's content and the options
	Hash string `json:"hash"` // of the result

	Input        string   `json:"input"`
	Group        string   `json:"group"`
	Support      string   `json:"support"`
	Confidence   string   `json:"confidence"`
	Result       string   `json:"result"`
	Transactions int      `json:"transactions"`
	Items        int      `json:"items"`
	MinCount     int      `json:"min_count"`
	Closed       int      `json:"closed"`
	Rules        int      `json:"rules"`
	Seconds      float64  `json:"seconds"`
	Error        string   `json:"-"`
	Warnings     []string `json:"warnings"`
	// Sides holds the rules by name, when groups are to be set side by side.
	Sides [][2][]string `json:"sides"`

	least          antecedents.Confidence
	skipped, ended bool
}

func (u *unit) stateName() string { return u.name + ".json" }

// jobs returns a blank record for each of the unit's jobs.
func (u *unit) jobs() []*record {
	var records []*record
	for _, s := range u.Supports {
		for _, c := range u.Confidences {
			records = append(records, &record{Input: u.Path, Group: u.group, Support: s, Confidence: c.String(), Result: resultName(u.name, s, c.String(), string(u.Format)), least: c})
		}
	}
	return records
}

func hashFile(path string) (string, error) {
	if strings.HasPrefix(path, "sample:") {
		return path, nil
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s: a batch reads only plain files, and folders that hold some", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer f.Close() //nolint:errcheck // It is only read.
	h := sha256.New()
	_, err = io.Copy(h, f)
	return fmt.Sprintf("%x", h.Sum(nil)), err
}

// resume marks the jobs that an earlier run finished, with the same input and
// options, and whose result is still what it wrote.
func (b *Batch) resume(u *unit) {
	u.state = map[string]*record{}
	if text, err := os.ReadFile(filepath.Join(b.Dir, stateDir, u.stateName())); err == nil && (json.Unmarshal(text, &u.state) != nil || u.state == nil) {
		u.state = map[string]*record{}
	}
	for _, r := range u.records {
		flags := slices.Concat(u.Line.Flags, []string{r.Support, r.Confidence, u.By})
		r.Key = fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q", append(flags, b.Version, u.hash, u.group))))
		old := u.state[r.Result]
		if old == nil || old.Key != r.Key || b.SideBySide && len(old.Sides) == 0 && old.Rules > 0 {
			continue
		}
		if hash, err := hashFile(filepath.Join(b.Dir, r.Result)); err == nil && hash == old.Hash {
			*r = *old
			r.Input, r.skipped, r.ended = u.Path, true, true
		}
	}
}

// remember saves the unit's finished jobs, beside those of other thresholds.
func (b *Batch) remember(u *unit) error {
	changed := false
	for _, r := range u.records {
		if r.ended && !r.skipped && r.Error == "" && u.state[r.Result] != r {
			u.state[r.Result], changed = r, true
		}
	}
	if !changed {
		return nil
	}
	return safefile.Write(filepath.Join(b.Dir, stateDir, u.stateName()), func(w io.Writer) error { return json.NewEncoder(w).Encode(u.state) })
}
