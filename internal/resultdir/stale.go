package resultdir

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/internal/output"
)

// A Stale file is a result, or a comparison, that the last run does not vouch for.
type Stale struct {
	Name, Input string
	Reason      string
	Removed     bool
}

// Settle ends a whole run, given the names of the files that it vouches for, and of
// the results that it failed to make. It returns the stale files. With prune it
// removes those that are just as taut wrote them, and it lists the rest in StaleList.
func (f *Folder) Settle(ctx context.Context, current, failed map[string]bool, prune bool) ([]Stale, error) {
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		return nil, err
	}
	l, _ := Recall[ledger](f, ledgerName)
	inputs := map[string]owner{}
	for _, o := range l[""] {
		inputs[o.Name] = o
	}
	var stale []Stale
	there := map[string]bool{}
	for _, e := range entries {
		name := e.Name()
		if there[name] = true; current[name] || name == StaleList || name == Summary || e.IsDir() {
			continue
		}
		dataset := datasetOf(name)
		if dataset == "" && len(f.written[name]) == 0 && !hasMark(f.Path(name)) {
			continue
		}
		file, _, _ := strings.Cut(name, ".")
		s := Stale{Name: name, Reason: "not part of this run"}
		var exists bool
		if s.Input, exists = f.find(inputs[file]); dataset == "" {
			s.Input = ""
		} else if failed[name] {
			s.Reason = "the job failed"
		} else if s.Input != "" && !exists {
			s.Reason = "the input is gone"
		}
		if prune {
			f.prune(&s)
		}
		there[name], stale = !s.Removed, append(stale, s)
	}
	if there[StaleList], err = f.listStale(ctx, stale); err == nil {
		err = f.tidy(ctx, there, failed)
	}
	return stale, err
}

// find returns the path of an input, and whether it is still there.
func (f *Folder) find(o owner) (path string, exists bool) {
	if len(o.Keys) != inputKeys {
		return "", false
	}
	abs, _ := strconv.Unquote(o.Keys[absolute])
	rel, _ := strconv.Unquote(o.Keys[relative])
	for _, path := range []string{abs, filepath.Join(f.real, rel)} {
		if _, err := os.Stat(path); err == nil || isSample(path) {
			return nearby(path), true
		}
	}
	return nearby(abs), false
}

// nearby shortens a path that lies under the working folder.
func nearby(path string) string {
	here, _ := os.Getwd()
	if rel, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(rel) {
		return rel
	}
	return path
}

func (f *Folder) prune(s *Stale) {
	if !f.wrote(s.Name) {
		s.Reason += "; --prune spares what taut did not write, or what was changed since"
	} else if err := os.Remove(f.Path(s.Name)); err != nil {
		s.Reason += fmt.Sprintf("; removing failed: %v", errors.Unwrap(err))
	} else {
		s.Removed = true
	}
}

// Withdraw removes a result of this run that has turned out to be a mistake.
func (f *Folder) Withdraw(name string) { f.prune(&Stale{Name: name}) }

// listStale writes StaleList, or removes it if nothing is stale, and reports whether it is there.
func (f *Folder) listStale(ctx context.Context, stale []Stale) (bool, error) {
	stale = slices.DeleteFunc(slices.Clone(stale), func(s Stale) bool { return s.Removed })
	if err := CheckOwn(f.dir, StaleList); err != nil { // The warnings name them all the same.
		return false, nil
	}
	if len(stale) == 0 {
		if err := os.Remove(f.Path(StaleList)); !os.IsNotExist(err) {
			return false, err
		}
		return false, nil
	}
	head := output.Table{Columns: []output.Column{{Name: "result"}, {Name: "input"}, {Name: "reason"}}}
	_, err := f.Update(StaleList, func(w io.Writer) error {
		return output.Write(ctx, output.Target{Writer: w, Format: "csv"}, head, 1, len(stale), func(_, i int, cells []output.Cell) {
			cells[0].Text, cells[1].Text, cells[2].Text = stale[i].Name, stale[i].Input, stale[i].Reason
		})
	})
	return true, err
}

// tidy drops what is remembered of files that are gone. A job that failed keeps its name.
func (f *Folder) tidy(ctx context.Context, there, failed map[string]bool) error {
	datasets, wanted := map[string]bool{}, map[string]bool{}
	for _, names := range []map[string]bool{there, failed} {
		for name, is := range names {
			if dataset := datasetOf(name); is && dataset != "" {
				file, _, _ := strings.Cut(dataset, ".")
				datasets[dataset], wanted[dataset+OfDataset], wanted[file+OfFile], wanted[name+OfResult] = true, true, true, true
			}
		}
	}
	for _, name := range f.stateFiles(func(name string) bool {
		return !wanted[name] && slices.Contains([]string{OfDataset, OfFile, OfResult}, filepath.Ext(name))
	}) {
		_ = os.Remove(f.statePath(name)) // One that stays does no harm.
	}
	if err := f.amend(ctx, func(l ledger) { l.forget(datasets) }); err != nil {
		return err
	}
	return f.compactJournals(there)
}
