// Package resultdir keeps the folder of a batch true by itself. It knows which
// input each name belongs to, which files taut wrote, which of them are stale,
// and which processes may work there at once. It knows nothing of rules.
package resultdir

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/gofrs/flock"

	"github.com/taut/taut/internal/safefile"
)

// stateDir holds what runs remember. A file there that cannot be read only means
// that work is done again.
const stateDir = ".taut"

// The endings of the state that is dropped when the results that it tells of are gone.
const (
	OfDataset = ".json"   // after a dataset's name, so that shards never write the same one
	OfFile    = ".groups" // after the name of an input
	OfResult  = ".rows"   // after that of a result
)

// Options say who comes to a folder.
type Options struct {
	Shard Shard
	// Batch stands for all the arguments. Only shards of one batch work side by side.
	Batch string
	Warn  func(string)
}

// A Folder is where a batch puts its results. It is safe for concurrent use.
type Folder struct {
	Waited bool // for another batch to end

	dir, real string // as given, and absolute with links followed
	opts      Options
	held      []*flock.Flock
	lockless  bool // the file system has no locks

	mu      sync.Mutex
	written map[string][]string // the hashes of what taut has put under each name
	journal *os.File
}

// Open makes the folder if need be, and waits until no other batch works in it.
func Open(ctx context.Context, dir string, opts Options) (*Folder, error) {
	if err := os.MkdirAll(filepath.Join(dir, stateDir), 0o777); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w; choose a folder that is writable", dir, errors.Unwrap(err))
	}
	f := &Folder{dir: dir, real: realPath(dir), opts: opts}
	probe, err := safefile.CreateBeside(f.Path(Summary)) // A folder that cannot be written shows before any work.
	if err != nil {
		return nil, err
	}
	probe.Discard()
	if err = f.enter(ctx); err == nil {
		f.readJournals()
		err = f.gated(ctx, f.adopt)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	if opts.Shard.Whole() && !f.lockless {
		safefile.Sweep(dir)
		safefile.Sweep(f.Path(stateDir))
	}
	return f, nil
}

// Close lets the next batch in.
func (f *Folder) Close() {
	if f.journal != nil {
		_ = f.journal.Close() // Each line was checked as it was written.
	}
	f.release()
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, name) }

func (f *Folder) statePath(name string) string { return filepath.Join(f.dir, stateDir, name) }

// Recall reads into v what Remember saved under a name, and reports whether it could.
func Recall[T any](f *Folder, name string) (v T, ok bool) {
	var read T
	if text, err := os.ReadFile(f.statePath(name)); err != nil || json.Unmarshal(text, &read) != nil {
		return v, false
	}
	return read, true
}

// Remember saves v for later runs, and returns a hash for Remembers.
func Remember[T any](f *Folder, name string, v T) (hash string, err error) {
	sum := sha256.New()
	err = safefile.Write(f.statePath(name), func(w io.Writer) error { return json.NewEncoder(io.MultiWriter(w, sum)).Encode(v) })
	return fmt.Sprintf("%x", sum.Sum(nil)), err
}

// Remembers reports whether what Remember saved is still there, whole.
func (f *Folder) Remembers(name, hash string) bool {
	return f.Holds(filepath.Join(stateDir, name), hash)
}

// Holds reports whether the file of that name has that hash.
func (f *Folder) Holds(name, hash string) bool {
	found, err := HashFile(f.Path(name))
	return err == nil && found == hash
}

// HashFile returns a hash of the content of a plain file, or of a sample.
func HashFile(path string) (string, error) {
	if isSample(path) {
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

// Key returns a hash that stands for those texts.
func Key(texts ...string) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q", texts)))
}

func isSample(path string) bool { return strings.HasPrefix(path, "sample:") }

func realPath(dir string) string {
	dir, _ = filepath.Abs(dir)
	if real, err := filepath.EvalSymlinks(dir); err == nil {
		return real
	}
	return dir
}
