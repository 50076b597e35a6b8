// Package parallel runs work on bounded workers and hands back the results in
// input order, so that output never depends on the number of workers.
package parallel

import (
	"context"
	"iter"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// batchSize spreads the cost of a channel send over several small jobs.
const batchSize = 32

// batchTime is how long a batch should take. Jobs that wait for a server thus go
// one at a time, and no worker is left with a queue while the others are idle.
const batchTime = 20 * time.Millisecond

// leastWorkers keeps a few cores busy while files come from a disk or a network.
const leastWorkers = 8

// Map calls work for each input, on up to workers goroutines, and then collect
// for each result, in input order, on one goroutine. If workers is not positive
// there is one a core, and at least leastWorkers. It stops at the first error.
// Inputs are drawn on a goroutine of their own, at most a few batches ahead of
// collect.
func Map[In, Out any](
	ctx context.Context, workers int, inputs iter.Seq[In], work func(In) (Out, error), collect func(Out) error,
) error {
	return MapBatched(ctx, workers, batchSize, inputs, work, collect)
}

// MapBatched is [Map] with a limit to the batch size: 1 suits jobs that take long.
func MapBatched[In, Out any](
	ctx context.Context, workers, size int, inputs iter.Seq[In], work func(In) (Out, error), collect func(Out) error,
) error {
	if workers <= 0 {
		workers = max(runtime.GOMAXPROCS(0), leastWorkers)
	}
	type batch struct {
		in  []In
		out chan []Out
	}
	group, ctx := errgroup.WithContext(ctx)
	pending := make(chan batch, 4*workers)
	ordered := make(chan batch, 4*workers)

	var fitting atomic.Int64 // how many jobs fit batchTime, by the last batch
	group.Go(func() error {
		defer close(pending)
		defer close(ordered)
		for in := range chunks(inputs, func() int { return min(size, int(fitting.Load())) }) {
			b := batch{in, make(chan []Out, 1)}
			for _, queue := range []chan batch{ordered, pending} {
				select {
				case queue <- b:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
		}
		return nil
	})
	for range workers {
		group.Go(func() (err error) {
			for b := range pending {
				out := make([]Out, len(b.in))
				start := time.Now()
				for i, in := range b.in {
					if ctx.Err() != nil {
						return ctx.Err()
					}
					out[i], err = work(in)
					if err != nil {
						return err
					}
				}
				each := max(time.Since(start)/time.Duration(len(b.in)), time.Microsecond)
				fitting.Store(min(int64(batchTime/each), fitting.Load()+1)) // One quick job proves little.
				b.out <- out
			}
			return nil
		})
	}
	group.Go(func() error {
		for b := range ordered {
			select {
			case results := <-b.out:
				for _, result := range results {
					if err := collect(result); err != nil {
						return err
					}
				}
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	return group.Wait()
}

// Each is [Map] for work that has no result.
func Each[In any](ctx context.Context, workers int, inputs iter.Seq[In], work func(In) error) error {
	return Map(ctx, workers, inputs,
		func(in In) (struct{}, error) { return struct{}{}, work(in) },
		func(struct{}) error { return nil })
}

// chunks groups inputs. Batches start small, so that a short input still
// reaches every worker.
func chunks[T any](inputs iter.Seq[T], size func() int) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		var chunk []T
		seen := 0
		for in := range inputs {
			chunk = append(chunk, in)
			seen++
			if len(chunk) >= min(size(), 1+seen/16) {
				if !yield(chunk) {
					return
				}
				chunk = make([]T, 0, len(chunk))
			}
		}
		if len(chunk) > 0 {
			yield(chunk)
		}
	}
}
