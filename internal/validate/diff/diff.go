// Package diff compares two STAC catalogues by collection and id, wherever
// their files lie. It holds a few words for each document of the old one.
package diff

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
)

// The kinds of difference.
const (
	Added   = "added"
	Removed = "removed"
	Changed = "changed"
	Moved   = "moved"
)

// Options say how to read, and whom to tell.
type Options struct {
	Crawl  crawl.Options
	Change func(...report.Change) // gets the differences of one kind in one document
	Report diag.Reporter          // gets what could not be read, which makes the comparison partial
}

// Counts are of documents. One may have both changed and moved.
type Counts struct{ Added, Removed, Changed, Moved, Same int }

// A Result counts items apart from the collections and catalogues that hold them.
type Result struct {
	Items, Trees Counts
	IsPartial    bool
}

// Differs says whether any difference was found.
func (r Result) Differs() bool {
	return r.Items != Counts{Same: r.Items.Same} || r.Trees != Counts{Same: r.Trees.Same}
}

type digest [16]byte

func digestOf(text []byte) digest {
	sum := sha256.Sum256(text)
	return digest(sum[:])
}

// An entry is what is kept in memory of a document of the old catalogue.
type entry struct {
	content digest
	place   digest
	offset  int64 // of its record
	twin    int32 // the index of the next entry with the same identity, or 0
	isMet   bool
}

type comparison struct {
	Options
	records *records
	entries []entry
	byKey   map[digest]int32 // the first entry of each identity
	result  Result

	oldIsPartial, newIsPartial bool
}

// Compare reads the old catalogue and then the new one. Differences come in
// the order of the new one's links, and then what was removed.
func Compare(ctx context.Context, old, new string, o Options) (_ Result, err error) {
	c := &comparison{Options: o, byKey: map[digest]int32{}}
	c.records, err = newRecords()
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, c.records.close()) }()
	if err := crawl.Walk(ctx, old, o.Crawl, c.failures("old", &c.oldIsPartial), newRecord, c.keep); err != nil {
		return Result{}, err
	}
	if err := crawl.Walk(ctx, new, o.Crawl, c.failures("new", &c.newIsPartial), newRecord, c.meet); err != nil {
		return Result{}, err
	}
	err = c.listRemoved(ctx)
	c.result.IsPartial = c.oldIsPartial || c.newIsPartial
	return c.result, err
}

// failures reports what keeps one side from being read whole. What lies behind
// such a failure is not absent, so it must not pass for added or removed.
func (c *comparison) failures(side string, isPartial *bool) diag.Reporter {
	return func(f diag.Finding) {
		if f.Code == "link-duplicate" {
			return
		}
		*isPartial = true
		f.Message = fmt.Sprintf("in the %s catalogue, %s", side, f.Message)
		c.Report(f)
	}
}

func (c *comparison) keep(r *record) error {
	offset, err := c.records.add(r)
	index := int32(len(c.entries))
	c.entries = append(c.entries, entry{content: r.content, place: r.place(), offset: offset})
	first, isTaken := c.byKey[r.key]
	if isTaken { // An id that is used twice is a fault, but each of its documents is still compared.
		c.entries[index].twin, c.entries[first].twin = c.entries[first].twin, index
	} else {
		c.byKey[r.key] = index
	}
	return err
}

// match returns the entry of a document's old self, or nil. Of twins it prefers the one in the same place.
func (c *comparison) match(r *record) (found *entry) {
	index, isKnown := c.byKey[r.key]
	for ; isKnown; isKnown = index != 0 {
		e := &c.entries[index]
		if !e.isMet && e.place == r.place() {
			return e
		}
		if !e.isMet && (found == nil || e.offset < found.offset) {
			found = e
		}
		index = e.twin
	}
	return found
}

func (c *comparison) meet(r *record) error {
	counts, e := c.countsOf(r), c.match(r)
	if e == nil {
		if !c.oldIsPartial {
			counts.Added++
			c.Change(r.change(Added, "", ""))
		}
		return nil
	}
	e.isMet = true
	if e.content == r.content && e.place == r.place() {
		counts.Same++
		return nil
	}
	was, err := c.records.at(e.offset)
	if err != nil {
		return err
	}
	var changes []report.Change
	if e.content != r.content {
		changes = r.changesFrom(was)
	}
	if changes != nil {
		counts.Changed++
		c.Change(changes...)
	}
	from, to := was.File, r.File
	if was.Self != "" && r.Self != "" && from == to {
		from, to = was.Self, r.Self
	}
	if from != to {
		counts.Moved++
		c.Change(r.change(Moved, "", from+" -> "+to))
	} else if changes == nil {
		counts.Same++
	}
	return nil
}

func (c *comparison) listRemoved(ctx context.Context) error {
	for _, e := range c.entries {
		if e.isMet || c.newIsPartial {
			continue
		}
		r, err := c.records.at(e.offset)
		if err != nil || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
		c.countsOf(r).Removed++
		c.Change(r.change(Removed, "", ""))
	}
	return nil
}

func (c *comparison) countsOf(r *record) *Counts {
	if r.Type == "item" {
		return &c.result.Items
	}
	return &c.result.Trees
}
