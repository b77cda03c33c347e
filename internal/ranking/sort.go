package ranking

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

const (
	bucketSize = 2048 // rows, which are sorted in cache
	maxBuckets = 4096
	oversample = 8
)

// Falling returns a key that puts higher numbers first. x must not be NaN.
func Falling(x float64) uint64 {
	b := math.Float64bits(x + 0) // The two zeros are one.
	if b>>63 == 0 {
		return b ^ math.MaxInt64
	}
	return b
}

// sort is a sample sort: it deals the rows into buckets between some of their
// own, and sorts each bucket alone. Each row is copied once, and most steps
// compare only keys. It empties the chunks.
func (l *List[T]) sort(ctx context.Context, chunks [][]T) ([]T, error) {
	n, workers := 0, len(l.parts)
	for _, chunk := range chunks {
		n += len(chunk)
	}
	rows, err := mem.Make[T](ctx, n)
	if err != nil {
		return nil, err
	}
	s := l.splitters(chunks, n)
	homes, places := make([][]uint16, len(chunks)), make([][]int, workers) // places are by worker and bucket
	eachChunk := func(f func(w, c int)) error {
		par.Do(workers, func(w int) {
			for c := w; c < len(chunks) && ctx.Err() == nil; c += workers {
				f(w, c)
			}
		})
		return job.Err(ctx)
	}
	for w := range places {
		places[w] = make([]int, len(s.keys)+1)
	}
	err = eachChunk(func(w, c int) {
		homes[c] = make([]uint16, len(chunks[c]))
		for i := range chunks[c] {
			b := l.bucket(s, &chunks[c][i])
			homes[c][i] = uint16(b)
			places[w][b]++
		}
	})
	if err != nil {
		return nil, err
	}
	starts := []int{0}
	for b := range len(s.keys) + 1 {
		at := starts[b]
		for _, own := range places {
			own[b], at = at, at+own[b]
		}
		starts = append(starts, at)
	}
	err = eachChunk(func(w, c int) {
		for i, b := range homes[c] {
			rows[places[w][b]] = chunks[c][i]
			places[w][b]++
		}
		chunks[c], homes[c] = nil, nil
	})
	if err != nil {
		return nil, err
	}
	rooms := par.PerWorker[room[T]](workers)
	return rows, par.Blocks(ctx, workers, len(starts)-1, 1, func(w, b, _ int) error {
		l.sortBucket(rows[starts[b]:starts[b+1]], rooms[w])
		return nil
	})
}

// splitters are sorted rows with their keys, one fewer than a power of two.
type splitters[T any] struct {
	rows []T
	keys []uint64
}

func (l *List[T]) splitters(chunks [][]T, n int) (s splitters[T]) {
	buckets := min(1<<bits.Len(uint(n/bucketSize)), maxBuckets)
	var sample []T
	at, stride := 0, max(n/(buckets*oversample), 1)
	for _, chunk := range chunks {
		for ; at < len(chunk); at += stride {
			sample = append(sample, chunk[at])
		}
		at -= len(chunk)
	}
	slices.SortFunc(sample, l.compare)
	for b := 1; b < buckets; b++ {
		row := &sample[b*len(sample)/buckets]
		s.rows, s.keys = append(s.rows, *row), append(s.keys, l.key(row))
	}
	return s
}

// bucket returns how many splitters come before a row.
func (l *List[T]) bucket(s splitters[T], row *T) (b int) {
	key := l.key(row)
	for step := (len(s.keys) + 1) / 2; step > 0; step /= 2 {
		other := s.keys[b+step-1]
		_, before := bits.Sub64(other, key, 0) // A branch would be mispredicted half the time.
		if b += step & -int(before); other == key && l.compare(s.rows[b+step-1], *row) < 0 {
			b += step
		}
	}
	return b
}

// A room is where one worker sorts.
type room[T any] struct {
	order []uint64 // the high bits of a key, then the place of its row
	rows  []T
}

func (l *List[T]) sortBucket(rows []T, r *room[T]) {
	place := uint64(1)<<bits.Len(uint(len(rows))) - 1
	r.order, r.rows = r.order[:0], append(r.rows[:0], rows...)
	for i := range rows {
		r.order = append(r.order, l.key(&rows[i])&^place|uint64(i))
	}
	slices.Sort(r.order)
	tied := 0 // where the rows with the current key begin
	for i, entry := range r.order {
		if rows[i] = r.rows[entry&place]; i+1 == len(rows) || (entry^r.order[i+1])&^place != 0 {
			if i > tied {
				slices.SortFunc(rows[tied:i+1], l.compare)
			}
			tied = i + 1
		}
	}
}
