// Package par spreads loops over the cores.
package par

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/taut/taut/internal/job"
)

// Threads returns n, or the number of usable cores if n is not positive.
func Threads(n int) int {
	if n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// Do runs f(0) to f(n-1) at once and waits for them.
func Do(n int, f func(worker int)) {
	var wg sync.WaitGroup
	for w := 1; w < n; w++ {
		wg.Go(func() { f(w) })
	}
	if n > 0 {
		f(0)
	}
	wg.Wait()
}

// Blocks calls f on the ranges [lo, hi) of at most size indices that tile
// [0, n), handed in rising order to whichever worker is free. It stops at the
// first error, or when ctx ends. worker is below Threads(threads).
func Blocks(ctx context.Context, threads, n, size int, f func(worker, lo, hi int) error) error {
	var next atomic.Int64
	var failed atomic.Pointer[error]
	Do(min(Threads(threads), (n+size-1)/size), func(w int) {
		for failed.Load() == nil {
			lo := int(next.Add(int64(size))) - size
			if lo >= n {
				return
			}
			err := job.Err(ctx)
			if err == nil {
				err = f(w, lo, min(lo+size, n))
			}
			if err != nil {
				first := err
				failed.CompareAndSwap(nil, &first)
			}
		}
	})
	if err := failed.Load(); err != nil {
		return *err
	}
	return nil
}
