package index

import (
	"context"
	"io"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A reach says how much of the catalogue an update looks at.
type reach int

const (
	listedChanges reach = iota // the items that its writer has listed, or every item if that list is in doubt
	everyItem                  // the size and time of every item; those that differ are read
	fromNothing                // every item is read, since the index is damaged
)

// maxSkipped bounds the warnings about unreadable items.
const maxSkipped = 20

// update makes the current index match the catalogue.
func (l *Live) update(ctx context.Context, reach reach) error {
	began := time.Now()
	revision, settled := published.Revision(l.dir)
	if reach == listedChanges {
		l.known = l.known.afterChanges(l.dir)
	} else {
		l.known = noKnowledge()
	}
	found, err := surveyOf(ctx, l.dir, l.known)
	if reach != listedChanges {
		l.mu.Lock()
		l.nextCheck = time.Now().Add(idleShare * time.Since(began))
		l.mu.Unlock()
	}
	if err == nil {
		err = l.replace(ctx, found, reach)
	}
	if err == nil && settled {
		l.known.learn(revision, l.current)
	}
	return err
}

// replace makes the index of a survey the current one, unless it is already.
func (l *Live) replace(ctx context.Context, found *survey, reach reach) error {
	var previous *file
	switch {
	case l.current == nil:
		previous = l.cache.find()
	case reach != fromNothing:
		previous = l.current.file
	}
	isFresh := previous != nil && previous.Stamp == found.stamp && previous.isComplete()
	if isFresh && l.current != nil {
		return nil
	}
	if isFresh {
		l.adopt(newIndex(found, previous))
		return nil
	}
	if previous != nil && l.current == nil {
		defer previous.Close()
	}

	began := time.Now()
	l.log.Print("building the search index")
	f, err := l.cache.create(ctx, func(out io.Writer) (contents, error) {
		return writeSegments(ctx, out, found, previous)
	})
	if err != nil {
		return err
	}
	x := newIndex(found, f)
	l.log.Printf("indexed %d products in %s", x.Size, time.Since(began).Round(time.Millisecond))
	l.adopt(x)
	return nil
}

// adopt makes an index the current one.
func (l *Live) adopt(x *Index) {
	for _, f := range x.skipped[:min(len(x.skipped), maxSkipped)] {
		l.log.Printf("%s: %v [%s]\n  hint: %s", f.Severity, f, f.Code, f.Hint)
	}
	if more := len(x.skipped) - maxSkipped; more > 0 {
		l.log.Printf("warning: %d more items could not be read", more)
	}
	l.mu.Lock()
	old := l.current
	l.current, l.damaged = x, false
	l.mu.Unlock()
	if old != nil {
		l.tasks.Go(func() { old.close() })
	}
	l.cache.sweep(x.file.Name())
}
