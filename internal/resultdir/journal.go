package resultdir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/taut/taut/internal/safefile"
)

// journalName lists each file that taut wrote, with its hash. A line is added
// before the file takes its place, so no kill leaves a result that is not listed.
// Each shard has a list of its own, as NFS cannot append from two machines.
const journalName = "written"

// Write puts a file in the folder, whole or not at all, and returns its hash.
func (f *Folder) Write(name string, write func(io.Writer) error) (hash string, err error) {
	return f.put(name, write, false)
}

// Update is Write that leaves the file untouched if it would not change.
func (f *Folder) Update(name string, write func(io.Writer) error) (hash string, err error) {
	return f.put(name, write, true)
}

func (f *Folder) put(name string, write func(io.Writer) error, spare bool) (string, error) {
	file, err := safefile.CreateBeside(f.Path(name))
	if err != nil {
		return "", err
	}
	defer file.Discard()
	sum := sha256.New()
	if err := write(io.MultiWriter(file, sum)); err != nil {
		return "", err
	}
	hash := fmt.Sprintf("%x", sum.Sum(nil))
	if err := f.list(name, hash); err != nil || spare && f.Holds(name, hash) {
		return hash, err
	}
	return hash, file.Commit(false)
}

// list notes that taut wrote that content under that name.
func (f *Folder) list(name, hash string) (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if slices.Contains(f.written[name], hash) {
		return nil
	}
	path := f.statePath(journalName)
	if !f.opts.Shard.Whole() {
		path += fmt.Sprint("-", f.opts.Shard.Index)
	}
	if f.journal == nil {
		f.journal, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	}
	if err == nil {
		_, err = io.WriteString(f.journal, journalLine(name, hash))
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w; check that its folder is writable and has room", path, errors.Unwrap(err))
	}
	f.written[name] = append(f.written[name], hash)
	return nil
}

// journalLine starts with its line end, which closes any line that was cut short.
func journalLine(name, hash string) string { return "\n" + name + " " + hash }

// stateFiles returns the names in the state's folder that pass a test.
func (f *Folder) stateFiles(test func(name string) bool) (names []string) {
	entries, _ := os.ReadDir(f.Path(stateDir))
	for _, e := range entries {
		if test(e.Name()) {
			names = append(names, e.Name())
		}
	}
	return names
}

func isJournal(name string) bool {
	return name == journalName || strings.HasPrefix(name, journalName+"-") && !strings.Contains(name, ".")
}

func (f *Folder) readJournals() {
	f.written = map[string][]string{}
	for _, journal := range f.stateFiles(isJournal) {
		text, _ := os.ReadFile(f.statePath(journal))
		for line := range strings.SplitSeq(string(text), "\n") {
			if name, hash, _ := strings.Cut(line, " "); len(hash) == 2*sha256.Size {
				f.written[name] = append(f.written[name], hash)
			}
		}
	}
}

// wrote reports whether a file is just as taut left it.
func (f *Folder) wrote(name string) bool {
	if info, err := os.Lstat(f.Path(name)); err != nil || !info.Mode().IsRegular() {
		return false
	}
	if len(f.written[name]) == 0 { // Older versions kept no hash of their own tables.
		return name != Summary && hasMark(f.Path(name))
	}
	hash, err := HashFile(f.Path(name))
	return err == nil && slices.Contains(f.written[name], hash)
}

// compactJournals leaves one list, with a line for each file that is there.
func (f *Folder) compactJournals(there map[string]bool) error {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(f.written)) {
		hashes := f.written[name]
		if !there[name] {
			continue
		}
		if len(hashes) > 1 {
			found, _ := HashFile(f.Path(name))
			hashes = hashes[max(slices.Index(hashes, found), 0):]
		}
		text.WriteString(journalLine(name, hashes[0]))
	}
	if f.journal != nil {
		_ = f.journal.Close() // Windows cannot replace an open file.
		f.journal = nil
	}
	if old, _ := os.ReadFile(f.statePath(journalName)); string(old) != text.String() {
		err := safefile.Write(f.statePath(journalName), func(w io.Writer) error {
			_, err := io.WriteString(w, text.String())
			return err
		})
		if err != nil {
			return err
		}
	}
	for _, name := range f.stateFiles(func(name string) bool { return name != journalName && isJournal(name) }) {
		_ = os.Remove(f.statePath(name)) // One that stays only repeats what is known.
	}
	return nil
}
