package par

import (
	"context"
	"iter"

	"github.com/taut/taut/internal/job"
)

// PerWorker returns a zero value for each worker, on cache lines of its own.
func PerWorker[T any](threads int) []*T {
	out := make([]*T, Threads(threads))
	for i := range out {
		out[i] = &new(struct {
			value T
			_     [64]byte
		}).value
	}
	return out
}

// Stream turns a producer that sends from several workers into a sequence. The
// producer's error comes last. If the consumer stops early, the producer is
// cancelled and waited for.
func Stream[T any](ctx context.Context, threads int, produce func(ctx context.Context, send func(worker int, v T) error) error) iter.Seq2[T, error] {
	const size = 512
	return func(yield func(T, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		batches := make(chan []T, Threads(threads))
		defer func() {
			cancel()
			for range batches {
			}
		}()
		var err error
		go func() {
			defer close(batches)
			open := PerWorker[[]T](threads)
			err = produce(ctx, func(worker int, v T) error {
				batch := open[worker]
				if *batch = append(*batch, v); len(*batch) < size {
					return nil
				}
				batches <- *batch
				*batch = make([]T, 0, size)
				return job.Err(ctx)
			})
			for _, batch := range open {
				batches <- *batch
			}
		}()
		for batch := range batches {
			for _, v := range batch {
				if !yield(v, nil) {
					return
				}
			}
		}
		if err != nil {
			var zero T
			yield(zero, err)
		}
	}
}
