package resultdir

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// ledgerName says whom each name belongs to. A name is entered before any result
// has it, and is given to no other while one does.
const ledgerName = "names"

// A ledger has the owners of the names in each scope: "" for the inputs, and
// groupScope for the values of a column in one of them.
type ledger map[string][]owner

func groupScope(file string, column int) string { return fmt.Sprint(file, "/", column) }

type owner struct {
	Name string `json:"name"`
	// Keys are the ways to know it again, the surest first. They are quoted, as
	// JSON holds only valid UTF-8.
	Keys []string `json:"keys"`
}

// The keys of an input. It stays the same input if the folder of results is moved,
// if both are moved together, or if its flags change.
const (
	absoluteWithFlags = iota
	relativeWithFlags
	absolute
	relative // to the folder
	inputKeys
)

// A claim asks for a name.
type claim struct {
	text     string // that the name should show
	identity string // of which it gets a hash, if it needs one
	keys     []string
}

// An Input is a file that is read in some way.
type Input struct {
	Path  string
	Flags []string // they tell two entries for one file apart
}

func (f *Folder) keysOf(in Input) []string {
	abs, rel := in.Path, in.Path
	if !isSample(in.Path) {
		abs, _ = filepath.Abs(in.Path)
		var err error
		if rel, err = filepath.Rel(f.real, filepath.Join(realPath(filepath.Dir(abs)), filepath.Base(abs))); err != nil {
			rel = abs
		}
	}
	abs, rel, flags := strconv.Quote(abs), strconv.Quote(filepath.ToSlash(rel)), Key(in.Flags...)[:16]
	return []string{absoluteWithFlags: abs + flags, relativeWithFlags: rel + flags, absolute: abs, relative: rel}
}

// NameInputs returns how the names of each input's results begin.
func (f *Folder) NameInputs(ctx context.Context, inputs []Input) (names []string, err error) {
	uses := map[string]int{}
	for _, in := range inputs {
		uses[filepath.Clean(in.Path)]++
	}
	var claims []claim
	for _, in := range inputs {
		c := claim{stem(in.Path), filepath.ToSlash(filepath.Clean(in.Path)), f.keysOf(in)}
		if uses[filepath.Clean(in.Path)] > 1 {
			c.identity += "\x00" + strings.Join(in.Flags, "\x00")
		}
		claims = append(claims, c)
	}
	err = f.amend(ctx, func(l ledger) { names = l.grant("", claims) })
	return names, err
}

// NameGroups returns how the names of each group's results begin, given the
// name of their input, and each one's values.
func (f *Folder) NameGroups(ctx context.Context, file string, groups [][]string) ([]string, error) {
	names := slices.Repeat([]string{file}, len(groups))
	err := f.amend(ctx, func(l ledger) {
		for column := 0; len(groups) > 0 && column < len(groups[0]); column++ {
			var claims []claim
			place := map[string]int{}
			for _, values := range groups {
				value := values[column]
				if _, seen := place[value]; !seen {
					place[value], claims = len(claims), append(claims, claim{cmp.Or(value, "blank"), value, []string{strconv.Quote(value)}})
				}
			}
			parts := l.grant(groupScope(file, column), claims)
			for i, values := range groups {
				names[i] += "." + parts[place[values[column]]]
			}
		}
	})
	return names, err
}

// amend changes the ledger, which shards share.
func (f *Folder) amend(ctx context.Context, change func(ledger)) error {
	return f.gated(ctx, func() error {
		l, _ := Recall[ledger](f, ledgerName)
		if l == nil {
			l = ledger{}
		}
		before := fmt.Sprint(l)
		if change(l); fmt.Sprint(l) == before {
			return nil
		}
		_, err := Remember(f, ledgerName, l)
		return err
	})
}

// grant returns a name for each claim: the one that it had, or else its text, if
// that is short, plain, and unlike every other in more than letter case.
// Otherwise the text is made plain, and gets "~" and a hash.
func (l ledger) grant(scope string, claims []claim) []string {
	names := l.recognise(scope, claims)
	uses := map[string]int{}
	for _, o := range l[scope] {
		uses[strings.ToLower(o.Name)]++
	}
	for i, c := range claims {
		if names[i] == "" {
			uses[strings.ToLower(c.text)]++
		}
	}
	for i, c := range claims {
		if names[i] != "" {
			continue
		}
		name, same := plain(c.text)
		if !same || uses[strings.ToLower(name)] > 1 {
			name = hashed(c.text, c.identity)
			for salt := c.keys[0]; uses[strings.ToLower(name)] > 0; salt += "+" { // One path may lead to two files, from two working folders.
				name = hashed(c.text, salt)
			}
			uses[strings.ToLower(name)]++
		}
		names[i], l[scope] = name, append(l[scope], owner{name, c.keys})
	}
	return names
}

// recognise returns the name that each claim already owns, if any.
func (l ledger) recognise(scope string, claims []claim) []string {
	names, owners := make([]string, len(claims)), l[scope]
	taken := make([]bool, len(owners))
	for k := range inputKeys {
		free := map[string][]int{}
		for j, o := range owners {
			if !taken[j] && k < len(o.Keys) && isPart(o.Name) {
				free[o.Keys[k]] = append(free[o.Keys[k]], j)
			}
		}
		for i, c := range claims {
			if names[i] != "" || k >= len(c.keys) || len(free[c.keys[k]]) == 0 {
				continue
			}
			fit := free[c.keys[k]]
			at := max(slices.IndexFunc(fit, func(j int) bool { return owners[j].Name == hashed(c.text, c.identity) }), 0)
			j := fit[at]
			names[i], owners[j].Keys, taken[j], free[c.keys[k]] = owners[j].Name, c.keys, true, slices.Delete(fit, at, at+1)
		}
	}
	return names
}

// isPart reports whether a name from a damaged or edited ledger can stand in a file's name.
func isPart(name string) bool {
	return name != "" && !unsafe().MatchString(strings.ReplaceAll(name, "~", "_"))
}

// A trace tells whom a result was made for.
type trace struct {
	Input  string `json:"input"`
	Group  string `json:"group"`
	Result string `json:"result"`
	Hash   string `json:"hash"`
}

// adopt starts the ledger of a folder that has none, since an older version wrote
// it or its state was deleted, from whatever tells of its results.
func (f *Folder) adopt() error {
	if _, ok := Recall[ledger](f, ledgerName); ok {
		return nil
	}
	traces := slices.Concat(readTraces(f.Path(Summary)), readTraces(f.Path(StaleList)))
	for _, name := range f.stateFiles(func(name string) bool { return strings.HasSuffix(name, OfDataset) }) {
		state, _ := Recall[map[string]trace](f, name)
		for _, t := range state {
			traces = append(traces, t)
		}
	}
	l, seen := ledger{}, map[string]bool{}
	enter := func(scope, name string, keys ...string) {
		if !seen[scope+"."+name] {
			seen[scope+"."+name], l[scope] = true, append(l[scope], owner{name, keys})
		}
	}
	for _, t := range traces {
		parts := strings.Split(datasetOf(t.Result), ".")
		if _, err := os.Lstat(f.Path(t.Result)); err != nil || parts[0] == "" || t.Input == "" {
			continue
		}
		keys := f.keysOf(Input{Path: t.Input})
		keys[absoluteWithFlags], keys[relativeWithFlags] = "", ""
		enter("", parts[0], keys...)
		if len(parts) == 2 && (parts[1] == t.Group || parts[1] == hashed(t.Group, t.Group)) && t.Group != "" {
			enter(groupScope(parts[0], 0), parts[1], strconv.Quote(t.Group))
		}
		if t.Hash != "" {
			if err := f.list(t.Result, t.Hash); err != nil {
				return err
			}
		}
	}
	_, err := Remember(f, ledgerName, l)
	return err
}

// forget frees the names that none of those datasets has.
func (l ledger) forget(datasets map[string]bool) {
	used := map[string]bool{}
	for dataset := range datasets {
		parts := strings.Split(dataset, ".")
		used["."+parts[0]] = true
		for column, part := range parts[1:] {
			used[groupScope(parts[0], column)+"."+part] = true
		}
	}
	for scope, owners := range l {
		if l[scope] = slices.DeleteFunc(owners, func(o owner) bool { return !used[scope+"."+o.Name] }); len(l[scope]) == 0 {
			delete(l, scope)
		}
	}
}
