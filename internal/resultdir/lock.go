package resultdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/taut/taut/internal/job"
)

// The locks are the system's, so they end with their process, however it ends.
// Their files are never deleted, since a waiting process may have them open.
const (
	folderLock = "lock"   // held by a whole run alone, or shared by the shards of one batch
	gateLock   = "gate"   // held for a moment, to join those shards or to give out names
	holderName = "holder" // says whose shards they are
)

// enter waits for the folder.
func (f *Folder) enter(ctx context.Context) error {
	for {
		var in bool
		err := f.gated(ctx, func() (err error) {
			if in, err = f.tryEnter(); !in {
				f.release()
			}
			return err
		})
		if in || err != nil {
			return err
		}
		if !f.Waited {
			f.opts.Warn("another batch is at work in " + f.dir + "; waiting for it to end")
			f.Waited = true
		}
		if err := pause(ctx, 100*time.Millisecond); err != nil {
			return fmt.Errorf("%w while waiting for another batch in %s; nothing was done", err, f.dir)
		}
	}
}

func (f *Folder) tryEnter() (bool, error) {
	hold := func(name string, shared bool) (bool, error) {
		l, ok, err := f.try(name, shared)
		if ok {
			f.held = append(f.held, l)
		}
		return ok, err
	}
	alone, err := hold(folderLock, false)
	if err != nil || f.opts.Shard.Whole() {
		return alone, err
	}
	batch := Key(f.opts.Batch, fmt.Sprint(f.opts.Shard.Count))
	if holder, _ := Recall[string](f, holderName); holder != batch {
		if !alone {
			return false, nil
		}
		if _, err := Remember(f, holderName, batch); err != nil {
			return false, err
		}
	}
	f.release() // The gate keeps others out until the lock is taken again.
	if ok, err := hold(folderLock, true); !ok {
		return false, err
	}
	return hold(fmt.Sprint(folderLock, "-", f.opts.Shard.Index), false)
}

func (f *Folder) release() {
	for _, l := range f.held {
		_ = l.Unlock() // Failing that, it ends with the process.
	}
	f.held = nil
}

// gated runs work while no other process does.
func (f *Folder) gated(ctx context.Context, work func() error) error {
	for {
		l, ok, err := f.try(gateLock, false)
		if ok {
			defer l.Unlock() //nolint:errcheck // Failing that, it ends with the process.
			return work()
		}
		if err == nil {
			err = pause(ctx, 5*time.Millisecond)
		}
		if err != nil {
			return err
		}
	}
}

// try takes a lock if it is free. On a file system that has none, all are free.
func (f *Folder) try(name string, shared bool) (l *flock.Flock, ok bool, err error) {
	for _, mode := range []int{os.O_RDWR, os.O_RDONLY} { // NFS needs the first; another user's file may allow only the second.
		l = flock.New(f.statePath(name), flock.SetFlag(os.O_CREATE|mode), flock.SetPermissions(0o666))
		if shared {
			ok, err = l.TryRLock()
		} else {
			ok, err = l.TryLock()
		}
		if !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	switch {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		if !f.lockless {
			f.opts.Warn("the file system of " + f.dir + " has no locks, so see to it that only one batch runs there at a time")
			f.lockless = true
		}
		return l, true, nil
	case err != nil:
		return nil, false, fmt.Errorf("cannot write %s: %w; choose a folder that is writable", f.dir, err)
	}
	return l, ok, nil
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return job.Err(ctx)
}
