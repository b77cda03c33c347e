// Package mem allocates the engine's large arrays and its scratch space.
package mem

import (
	"context"
	"unsafe"

	"github.com/taut/taut/internal/job"
)

// large is the size from which an array is checked against the memory budget
// and put on huge pages.
const large = 2 << 20

// Make returns n zeroed elements, or job.ErrMemory if they do not fit the budget.
func Make[T any](ctx context.Context, n int) ([]T, error) {
	var zero T
	size := n * int(unsafe.Sizeof(zero))
	if size < large {
		return make([]T, n), nil
	}
	if err := job.Reserve(ctx, int64(size)); err != nil {
		return nil, err
	}
	s := make([]T, n)
	preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	return s, nil
}

// A Stack hands out scratch slices that are given back in reverse order, so a
// recursion allocates nothing once the stack has grown. Slices are not zeroed.
type Stack[T any] struct {
	buf []T
	top int
}

// Take returns a slice of n elements.
func (s *Stack[T]) Take(n int) []T {
	lo := s.top
	s.top += n
	if s.top > len(s.buf) {
		// Slices taken earlier keep the old buffer alive while they need it.
		s.buf = make([]T, s.top+s.top/2+1024)
	}
	return s.buf[lo:s.top:s.top]
}

// Mark returns the height of the stack, for Release.
func (s *Stack[T]) Mark() int { return s.top }

// Release gives back everything taken since Mark returned mark.
func (s *Stack[T]) Release(mark int) { s.top = mark }

// A Slab cuts lasting slices from shared blocks, to spare an allocation each.
type Slab[T any] struct {
	free []T
	size int
}

// Take returns n zeroed elements.
func (s *Slab[T]) Take(n int) []T {
	if n > len(s.free) {
		s.size = min(2*s.size+16, 4096)
		s.free = make([]T, max(n, s.size))
	}
	out := s.free[:n:n]
	s.free = s.free[n:]
	return out
}

// Clone returns a copy of x.
func (s *Slab[T]) Clone(x []T) []T {
	out := s.Take(len(x))
	copy(out, x)
	return out
}
