package settings

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
	"go.yaml.in/yaml/v3"

	"github.com/taut/taut/internal/listing"
	"github.com/taut/taut/internal/words"
)

// A File is a path that a job file lists, with the flags for it.
type File struct {
	Path  string
	Flags *Parser
}

// IsJobFile reports whether a path is named like a job file.
func IsJobFile(path string) bool {
	return slices.Contains([]string{".toml", ".yaml", ".yml"}, strings.ToLower(filepath.Ext(path)))
}

// An entry is a value in a job file: one or more scalars as text, or tables.
type entry struct {
	texts  []string
	tables []map[string]entry
}

// UnmarshalYAML keeps scalars as they were written, so 0.10 stays exact.
func (e *entry) UnmarshalYAML(n *yaml.Node) error {
	switch n.Kind {
	case yaml.SequenceNode:
		var parts []entry
		err := n.Decode(&parts)
		for _, p := range parts {
			e.texts, e.tables = append(e.texts, p.texts...), append(e.tables, p.tables...)
		}
		return err
	case yaml.MappingNode:
		e.tables = append(e.tables, nil)
		return n.Decode(&e.tables[len(e.tables)-1])
	}
	e.texts = append(e.texts, n.Value)
	return nil
}

// UnmarshalTOML has the signature that the toml package asks for.
func (e *entry) UnmarshalTOML(value any) (err error) {
	switch v := value.(type) {
	case []any:
		for _, part := range v {
			err = errors.Join(err, e.UnmarshalTOML(part))
		}
	case []map[string]any:
		for _, part := range v {
			err = errors.Join(err, e.UnmarshalTOML(part))
		}
	case map[string]any:
		table := map[string]entry{}
		for key, part := range v {
			var inner entry
			err = errors.Join(err, inner.UnmarshalTOML(part))
			table[key] = inner
		}
		e.tables = append(e.tables, table)
	case float64: // A support of 1.0 is a share, and must not become the count 1.
		text := strconv.FormatFloat(v, 'f', -1, 64)
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		e.texts = append(e.texts, text)
	default:
		e.texts = append(e.texts, fmt.Sprint(v))
	}
	return err
}

// ReadJobFile adds the flags at the top of a job file to those that p was given,
// which overrule them, and returns its files. A file's own entry overrules both,
// and may set the flags in perFile. Paths start from the job file's folder.
func (p *Parser) ReadJobFile(path string, whole, perFile []Flag, warn func(string)) ([]File, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	var top map[string]entry
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		err = toml.Unmarshal(text, &top)
	} else {
		err = yaml.Unmarshal(text, &top)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	resolve := func(name string) string {
		if filepath.IsAbs(name) || strings.HasPrefix(name, "sample:") {
			return name
		}
		return filepath.Join(filepath.Dir(path), name)
	}
	apply := func(to map[string][]string, table map[string]entry, flags []Flag) error {
		warnings, err := (&Parser{values: to}).setAll(table, flags)
		for _, w := range warnings {
			warn(path + ": " + w)
		}
		if given := table["categories"].texts; len(given) > 0 && err == nil { // It is a file, or else a column.
			if info, missing := os.Stat(resolve(given[len(given)-1])); missing == nil && !info.IsDir() {
				to["categories"] = []string{resolve(given[len(given)-1])}
			}
		}
		return err
	}
	files := top["files"]
	shared := map[string][]string{}
	err = apply(shared, top, slices.Concat([]Flag{{Name: "files", Repeats: true}}, whole, perFile))
	for i, dir := range shared["out-dir"] {
		shared["out-dir"][i] = resolve(dir)
	}
	maps.Copy(shared, p.values)
	p.values = shared
	for _, name := range files.texts {
		files.tables = append(files.tables, map[string]entry{"path": {texts: []string{name}}})
	}
	var sources []File
	for _, table := range files.tables {
		own := maps.Clone(shared)
		if err = errors.Join(err, apply(own, table, append([]Flag{{Name: "path", Repeats: true}}, perFile...))); len(own["path"]) == 0 {
			err = errors.Join(err, errors.New("an entry of files has no path; give it one"))
		}
		for _, name := range own["path"] {
			paths := []string{resolve(name)}
			if _, missing := os.Stat(paths[0]); missing != nil {
				if matches, _ := filepath.Glob(paths[0]); len(matches) > 0 {
					var skipped []string
					if paths, skipped = listing.Sift(matches); len(skipped) > 0 {
						warn(listing.Note(skipped))
					}
				}
			}
			for _, match := range paths {
				sources = append(sources, File{match, &Parser{values: own}})
			}
		}
	}
	if err != nil {
		return nil, Usage(fmt.Errorf("%s: %w", path, err))
	}
	return sources, nil
}

func (p *Parser) setAll(table map[string]entry, flags []Flag) (warnings []string, err error) {
	var keys []string
	for _, f := range flags {
		keys = append(keys, f.Name)
	}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		switch name := strings.ReplaceAll(key, "_", "-"); {
		case !slices.Contains(keys, name):
			return nil, words.Unknown("key", key, keys)
		case len(table[key].tables) > 0 && name != "files":
			return nil, fmt.Errorf("%s holds a table; give it a value or a list, as for the flag --%s", key, name)
		default:
			if w := p.Set(flags[slices.Index(keys, name)], table[key].texts...); w != "" {
				warnings = append(warnings, w)
			}
		}
	}
	return warnings, nil
}
