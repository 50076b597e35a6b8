package index

import (
	"context"
	"errors"
	"log"
	"os"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

const (
	// pollInterval is how often the revision is looked at.
	pollInterval = time.Second
	// idleShare spaces the looks at every item, which find edits made by hand.
	// The pause after one is this many times as long as it took.
	idleShare = 200
	// patience is how long after a refresh began requests still wait for it.
	// A small catalogue is thus never seen stale, and a large one never stalls.
	patience = 2 * time.Second
)

// Live follows a catalogue, and replaces its index as it changes.
type Live struct {
	dir   string
	log   *log.Logger
	ctx   context.Context // ends with Close
	stop  context.CancelFunc
	tasks sync.WaitGroup

	// Only the one running refresh uses these.
	cache     *cache
	known     *knowledge
	lastError string

	mu        sync.Mutex
	current   *Index
	revision  string // of the catalogue, when the last refresh began
	damaged   bool
	nextCheck time.Time
	running   *refresh
}

type refresh struct {
	done     chan struct{}
	deadline time.Time // until when requests wait; zero while the index is not known to be outdated
}

// Follow opens or builds the index of the catalogue in dir, an absolute path.
// ctx bounds only that first build.
func Follow(ctx context.Context, dir string, logger *log.Logger) (*Live, error) {
	l := &Live{dir: dir, log: logger, cache: newCache(dir)}
	l.ctx, l.stop = context.WithCancel(context.WithoutCancel(ctx))
	if revision, settled := published.Revision(dir); settled {
		l.revision = revision
	} else {
		logger.Print("warning: a change to the catalogue is under way or was left unfinished; " +
			"searches will follow when one ends")
	}
	if err := l.update(ctx, everyItem); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	l.tasks.Go(func() {
		ticker := time.NewTicker(pollInterval)
		defer ticker.Stop()
		for {
			select {
			case <-l.ctx.Done():
				return
			case <-ticker.C:
				l.check(true)
			}
		}
	})
	return l, nil
}

// Close waits for every index to be released, and closes them.
func (l *Live) Close() (err error) {
	l.mu.Lock()
	l.stop() // under the lock, so that no refresh starts after it
	l.mu.Unlock()
	l.tasks.Wait()
	if l.current != nil {
		err = l.current.close()
	}
	if l.cache.temporary != "" {
		err = errors.Join(err, os.RemoveAll(l.cache.temporary))
	}
	return err
}

// Use calls work with the current index, which stays open until it returns.
// If work finds the index damaged, a new one is built.
func (l *Live) Use(ctx context.Context, work func(*Index) error) error {
	// The refresh under way may have begun before the latest change.
	for range 2 {
		if r := l.check(false); r != nil {
			select {
			case <-r.done:
			case <-time.After(time.Until(r.deadline)):
			case <-ctx.Done():
			}
		}
	}
	l.mu.Lock()
	x := l.current
	if err := l.ctx.Err(); err != nil {
		l.mu.Unlock()
		return err
	}
	x.users.Add(1)
	l.mu.Unlock()
	defer x.users.Done()

	err := work(x)
	if errors.Is(err, ErrDamaged) {
		l.mu.Lock()
		l.damaged = l.damaged || x == l.current
		l.mu.Unlock()
	}
	return err
}

// check starts a refresh if the index is outdated or, with routine, if it is time
// to look at every item. It returns the refresh under way if that has a deadline.
func (l *Live) check(routine bool) *refresh {
	revision, settled := published.Revision(l.dir)
	l.mu.Lock()
	defer l.mu.Unlock()
	outdated := l.damaged || (settled && revision != l.revision)
	routine = routine && settled && time.Now().After(l.nextCheck)
	if l.running == nil && l.ctx.Err() == nil && (outdated || routine) {
		r, reach := &refresh{done: make(chan struct{})}, everyItem
		if l.damaged {
			reach = fromNothing
		} else if outdated {
			reach = listedChanges
		}
		l.running, l.damaged = r, false
		if settled {
			l.revision = revision
		}
		l.tasks.Go(func() { l.run(r, reach) })
	}
	if outdated && l.running != nil && l.running.deadline.IsZero() {
		l.running.deadline = time.Now().Add(patience)
	}
	if l.running == nil || l.running.deadline.IsZero() {
		return nil
	}
	return l.running
}

func (l *Live) run(r *refresh, reach reach) {
	err := l.update(l.ctx, reach)
	if err == nil {
		l.lastError = ""
	} else if l.ctx.Err() == nil && err.Error() != l.lastError {
		l.lastError = err.Error()
		l.log.Printf("warning: searches still see the earlier catalogue: %v", err)
	}
	l.mu.Lock()
	l.running = nil
	l.mu.Unlock()
	close(r.done)
}
