package batch

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/resultdir"
	"github.com/taut/taut/internal/sidebyside"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// A file is one of the files of a Source.
type file struct {
	Source
	number     int
	name       string // with which those of its results begin
	key        string // of its content, and all that bears on how it is read
	stamp      string // of when that was taken
	unreadable error
	units      []*unit
	split      bool              // its groups have been read
	unknown    map[string]string // the items that the query names and the file lacks, with the error for each
}

// contents is what is remembered of a file with groups, so that a run with
// nothing to do need not read it.
type contents struct {
	Key      string     `json:"key"`
	Groups   [][]string `json:"groups"`
	Warnings []string   `json:"warnings"`
}

// paths returns the file, and any other that is read with it.
func (in *file) paths() []string {
	if info, err := os.Stat(in.Reading.Categories); err == nil && info.Mode().IsRegular() {
		return []string{in.Path, in.Reading.Categories}
	}
	return []string{in.Path}
}

func (in *file) currentStamp() (stamp string) {
	for _, path := range in.paths() {
		if info, err := os.Stat(path); err == nil {
			stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}

// identify sets the key.
func (in *file) identify(version string) error {
	in.stamp = in.currentStamp()
	parts := []string{version, resultdir.Key(in.By...), resultdir.Key(in.ReadingArgs...), resultdir.Key(in.Reading.Keep...)}
	for _, path := range in.paths() {
		hash, err := resultdir.HashFile(path)
		if err != nil {
			return err
		}
		parts = append(parts, hash)
	}
	in.key = resultdir.Key(parts...)
	return nil
}

// checkUnchanged makes sure that what was read is what the key stands for.
func (in *file) checkUnchanged() error {
	if in.currentStamp() != in.stamp {
		return fmt.Errorf("%s changed while the batch ran; run it again once the file is whole", in.Path)
	}
	return nil
}

func (in *file) reading(threads int) datasets.Options {
	opts := in.Reading
	opts.Threads = threads
	return opts
}

// findUnits gives the file a unit, or one for each of its groups.
func (b *Batch) findUnits(ctx context.Context, in *file) error {
	if in.units = []*unit{{file: in, name: in.name}}; len(in.By) == 0 || in.unreadable != nil {
		return nil
	}
	var parts []datasets.Part
	known, _ := resultdir.Recall[contents](b.folder, in.name+resultdir.OfFile)
	if known.Key != in.key || slices.ContainsFunc(known.Groups, func(values []string) bool { return len(values) != len(in.By) }) {
		if parts, in.unreadable = b.readGroups(ctx, in); in.unreadable != nil {
			return job.Err(ctx)
		}
		known = contents{Key: in.key, Warnings: parts[0].Data.Source().Warnings}
		for _, p := range parts {
			known.Groups = append(known.Groups, p.Values)
		}
		_, _ = resultdir.Remember(b.folder, in.name+resultdir.OfFile, known) // Without it, the next run reads the file.
	}
	b.warnOf(in.Path, known.Warnings)
	names, err := b.folder.NameGroups(ctx, in.name, known.Groups)
	in.units = nil
	for i, label := range sidebyside.Labels(known.Groups) {
		in.units = append(in.units, &unit{file: in, values: known.Groups[i], group: label, name: names[i]})
	}
	for i, p := range parts {
		in.units[i].Data = p.Data
	}
	return err
}

func (b *Batch) readGroups(ctx context.Context, in *file) (parts []datasets.Part, err error) {
	in.split = true
	err = b.guarded(ctx, &unit{file: in, threads: b.Threads}, 0, func(ctx context.Context) (err error) {
		parts, err = datasets.LoadParts(ctx, in.reading(b.Threads), in.By, in.Path)
		return err
	})
	if err != nil {
		return nil, err
	}
	var dicts []datasets.Dictionary
	for _, p := range parts {
		dicts = append(dicts, p.Data.Dictionary())
	}
	in.noteUnknown(sidebyside.Union(dicts...))
	return parts, in.checkUnchanged()
}

// readGroupsOf gives their data to those of the units that are groups.
func (b *Batch) readGroupsOf(ctx context.Context, units []*unit) error {
	for _, u := range units {
		if len(u.By) == 0 || u.split || u.unreadable != nil {
			continue
		}
		parts, err := b.readGroups(ctx, u.file)
		if err == nil && !slices.EqualFunc(parts, u.units, func(p datasets.Part, u *unit) bool { return slices.Equal(p.Values, u.values) }) {
			_, _ = resultdir.Remember(b.folder, u.file.name+resultdir.OfFile, contents{})
			err = fmt.Errorf("%s has other groups than when it was last read; run the batch again", u.Path)
		}
		for i := 0; err == nil && i < len(parts); i++ {
			if b.Shard.Has(u.number + i) {
				u.units[i].Data = parts[i].Data
			}
		}
		u.unreadable = err
	}
	return job.Err(ctx)
}

// read gives a whole file its data, or its saved lattice.
func (b *Batch) read(ctx context.Context, u *unit) {
	if u.unreadable != nil || u.Data != nil {
		return
	}
	if u.unreadable = b.guarded(ctx, u, 0, func(ctx context.Context) error { return b.load(ctx, u) }); u.unreadable != nil {
		return
	}
	u.unreadable = u.checkUnchanged()
	u.noteUnknown(u.Dictionary())
}

func (b *Batch) load(ctx context.Context, u *unit) (err error) {
	if f, err := os.Open(u.Path); err == nil {
		defer f.Close() //nolint:errcheck // It is only read.
		if r, isLattice := input.SniffLattice(f); isLattice {
			if err = u.NotSaved; err == nil {
				u.Saved, u.From, err = lattice.Load(ctx, r, lattice.Options{Threads: u.threads})
			}
			if err != nil {
				return fmt.Errorf("%s: %w", u.Path, err)
			}
			return nil
		}
	}
	load := func(ctx context.Context) (*datasets.Dataset, error) {
		return datasets.Load(ctx, u.reading(u.threads), u.Path)
	}
	if b.Findings || b.compares() {
		u.Data, err = load(ctx)
		return err
	}
	return u.ReadOrSpill(ctx, b.Spill, load)
}

func (b *Batch) warnOf(path string, warnings []string) {
	for _, w := range warnings {
		b.Warn(path + ": " + w)
	}
}

// asked returns the names and globs of items in the query, by flag.
func (s *Source) asked() map[string][]string {
	return map[string][]string{"--target": s.Query.Targets, "--about": s.Query.About, "--lhs": s.Query.LHS, "--rhs": s.Query.RHS}
}

// lacking returns those of a flag's values that name no item.
func lacking(dict datasets.Dictionary, flag string, values []string) (lacked []string) {
	for _, value := range values {
		_, unknown := glob.Exact(dict, []string{value})
		if len(unknown) > 0 && strings.HasSuffix(flag, "hs") {
			_, unknown = glob.Select(dict, unknown)
		}
		if len(unknown) > 0 {
			lacked = append(lacked, value)
		}
	}
	return lacked
}

func (in *file) noteUnknown(dict datasets.Dictionary) {
	in.unknown = map[string]string{}
	for flag, values := range in.asked() {
		for _, value := range lacking(dict, flag, values) {
			in.unknown[flag+" "+value] = fmt.Sprintf("%s: %v", flag, words.Unknown("item", value, dict))
		}
	}
}
