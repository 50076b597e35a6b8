package convert

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

// A small volume cannot keep the cores busy, so the next ones are read beside it, if the
// sink can take their items. All else that a volume tells waits for its turn, and so
// comes in the order of the volumes.
const (
	smallVolume  = 5_000  // files
	mostDeferred = 10_000 // findings and lines of the inventory, for each volume
)

// A turn is a volume's place in the order.
type turn struct {
	ctx      context.Context
	previous *turn         // nil for the first
	asked    chan struct{} // closed once the sink has been asked whether it holds the volume
	ended    chan struct{} // closed once the volume has told everything

	mu       sync.Mutex
	hasCome  bool
	deferred []func() error
	err      error // of the first of those that failed
}

// waitFor waits for a step of the volume before.
func (t *turn) waitFor(step func(*turn) chan struct{}) error {
	if t.previous == nil {
		return nil
	}
	select {
	case <-step(t.previous):
		return nil
	case <-t.ctx.Done():
		return t.ctx.Err()
	}
}

// ask calls question once all earlier volumes have asked theirs.
func (t *turn) ask(question func() bool) (bool, error) {
	if err := t.waitFor(func(t *turn) chan struct{} { return t.asked }); err != nil {
		return false, err
	}
	defer close(t.asked)
	return question(), nil
}

// await waits for the earlier volumes to end, and does what was deferred.
func (t *turn) await() error {
	if err := t.waitFor(func(t *turn) chan struct{} { return t.ended }); err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	deferred := t.deferred
	t.hasCome, t.deferred = true, nil
	for _, tell := range deferred {
		if t.err == nil {
			t.err = tell()
		}
	}
	return t.err
}

// do calls tell now if the turn has come, and otherwise when it does.
func (t *turn) do(tell func() error) error {
	t.mu.Lock()
	if t.hasCome {
		t.mu.Unlock()
		return tell()
	}
	t.deferred = append(t.deferred, tell)
	isFull := len(t.deferred) >= mostDeferred
	t.mu.Unlock()
	if isFull {
		return t.await()
	}
	return nil
}

// tell is [turn.do] for what cannot fail. Any other failure shows again in [turn.await].
func (t *turn) tell(what func()) {
	t.do(func() error {
		what()
		return nil
	})
}

// A reading is a volume that has had its turn, or waits for it.
type reading struct {
	*turn
	volume *volume.Volume
	memo   *memo
	done   *summary
	err    error
}

// convertVolumes gives the summary of each volume to collect, in order.
func (r *run) convertVolumes(ctx context.Context, memos []*memo, collect func(*summary)) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	atOnce := 1
	if _, ok := r.sink.(interface{ TakesVolumesAtOnce() }); ok {
		atOnce = cmp.Or(r.options.Workers, max(runtime.GOMAXPROCS(0), 4))
	}
	readings := func(yield func(reading) bool) {
		var previous *turn
		for i, v := range r.volumes {
			t := &turn{ctx: ctx, previous: previous, asked: make(chan struct{}), ended: make(chan struct{})}
			if !yield(reading{turn: t, volume: v, memo: memos[i]}) {
				return
			}
			previous = t
		}
	}
	var failure error
	err := parallel.MapBatched(ctx, atOnce, 1, readings, func(next reading) (reading, error) {
		if atOnce == 1 || next.previous == nil || !next.volume.IsLocal() {
			next.err = next.await()
		}
		if next.err == nil {
			next.done, next.err = r.convertVolume(ctx, next.volume, next.memo, next.turn)
		}
		return next, nil
	}, func(next reading) error {
		failure = cmp.Or(next.await(), next.err)
		if failure != nil {
			cancel() // The later volumes would wait for ever.
			return failure
		}
		collect(next.done)
		close(next.ended)
		return nil
	})
	return cmp.Or(failure, err)
}
