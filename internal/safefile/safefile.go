// Package safefile writes files whole or not at all: under a temporary name,
// which takes the place of the old file only at the end.
package safefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// temporary holds the paths that must not outlive the process.
var temporary struct {
	sync.Mutex
	paths map[string]bool
}

// track runs create, and remembers the path that it makes.
func track(create func() (string, error)) (string, error) {
	temporary.Lock()
	defer temporary.Unlock()
	path, err := create()
	if err == nil {
		if temporary.paths == nil {
			temporary.paths = map[string]bool{}
		}
		temporary.paths[path] = true
	}
	return path, err
}

// remove deletes a temporary file.
func remove(path string) {
	temporary.Lock()
	defer temporary.Unlock()
	_ = os.Remove(path) // Nothing more can be done about a failure.
	delete(temporary.paths, path)
}

// Abandon deletes every temporary file, for a process that is about to exit.
// It keeps the lock, so that no other can appear.
func Abandon() {
	temporary.Lock()
	for path := range temporary.paths {
		_ = os.RemoveAll(path)
	}
}

// A File is output on its way to a path.
type File struct {
	f      *os.File
	path   string // as the user gave it
	target string // with links followed
	temp   string // "" when writing straight to a device or pipe
	unmark func() // ends the sign that temp is in use
}

// Create starts a file. Devices and pipes, which cannot be replaced, are opened as they are.
// It also clears the folder of what killed processes left there.
func Create(path string) (*File, error) {
	f, err := CreateBeside(path)
	if err == nil && f.temp != "" {
		Sweep(filepath.Dir(f.target))
	}
	return f, err
}

// CreateBeside is Create that leaves the rest of the folder alone.
func CreateBeside(path string) (*File, error) {
	out := &File{path: path, target: path}
	info, err := os.Stat(path)
	exists := err == nil
	switch {
	case exists && info.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a folder; give a file's name", path)
	case exists && (!info.Mode().IsRegular() || path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/")):
		out.f, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		return out, out.explain(err)
	}
	for range 40 { // By hand, since the last link may lead to no file yet.
		link, err := os.Readlink(out.target)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			dir, _ := filepath.Split(out.target)
			link = dir + link
		}
		out.target = link
	}
	out.temp, err = track(out.createTemp)
	if err != nil {
		return nil, out.explain(err)
	}
	if exists {
		_ = out.f.Chmod(info.Mode().Perm()) // Some file systems have no modes.
	}
	return out, nil
}

func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return fmt.Errorf("cannot write %s: %w; check that its folder exists, is writable and has room", f.path, err)
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.f.Write(p)
	return n, f.explain(err)
}

// Commit puts the file in place. If durable, it first waits for the disk, so
// that not even a power cut leaves half of it.
func (f *File) Commit(durable bool) (err error) {
	defer f.Discard()
	if durable && f.temp != "" {
		err = f.f.Sync()
	}
	if err == nil {
		err = f.f.Close()
	}
	if err == nil && f.temp != "" {
		err = os.Rename(f.temp, f.target)
	}
	return f.explain(err)
}

// Discard drops what was written, unless it was committed.
func (f *File) Discard() {
	_ = f.f.Close()
	if f.temp != "" {
		remove(f.temp)
		f.unmark()
		f.temp = ""
	}
}

// Write replaces the file at path with what write produces, if that succeeds.
// It does not wait for the disk.
func Write(path string, write func(io.Writer) error) error {
	f, err := CreateBeside(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return err
	}
	return f.Commit(false)
}
