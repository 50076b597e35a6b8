package index

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// This file tells a server which products are closed, and whether it can rely on that.

// A Block is a few hundred consecutive products.
type Block struct {
	Stamp        string    // the same in another index if the block is; empty if that is not known
	First, Count int       // its products are numbered from First
	Opens        time.Time // when the last of their proprietary periods ends
}

// Blocks returns all the blocks, in order.
func (x *Index) Blocks() (blocks []Block) {
	for _, t := range x.tables {
		blocks = append(blocks, Block{Stamp: t.Stamp, First: t.first, Count: t.Count, Opens: t.Summary.Opens})
	}
	return blocks
}

// Numbers returns those of the block's products.
func (b Block) Numbers() []int {
	numbers := make([]int, b.Count)
	for i := range numbers {
		numbers[i] = b.First + i
	}
	return numbers
}

// Gaps tell what is known of the items that the index had to leave out.
type Gaps struct {
	Any       bool
	HasPeriod bool // The text of one speaks of a proprietary period.
	IsSealed  bool // One is there, but cannot be looked into.
}

// Gaps looks at the files of the items that were left out.
func (x *Index) Gaps() Gaps {
	gaps := Gaps{Any: len(x.skipped) > 0}
	for _, skipped := range x.skipped {
		text, err := published.ReadFile(filepath.Join(x.Catalog.Dir, filepath.FromSlash(skipped.File)))
		gaps.HasPeriod = gaps.HasPeriod || bytes.Contains(text, []byte(field.ProprietaryUntil))
		gaps.IsSealed = gaps.IsSealed || (err != nil && !errors.Is(err, fs.ErrNotExist))
	}
	return gaps
}

// Holds reports whether an index is known to hold a revision, as [published.Revision]
// gives it. That is not known while a refresh runs, nor after one has failed.
func (l *Live) Holds(x *Index, revision string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.running == nil && l.lastError == "" && l.current == x && l.revision == revision
}

// Await waits until no refresh is due or running, or ctx ends. It does not wait for a writer.
func (l *Live) Await(ctx context.Context) {
	for ctx.Err() == nil {
		l.check(false)
		l.mu.Lock()
		running := l.running
		l.mu.Unlock()
		if running == nil {
			return
		}
		select {
		case <-running.done:
		case <-ctx.Done():
		}
	}
}

// Revision is [published.Revision] of the catalogue that is followed.
func (l *Live) Revision() (revision string, settled bool) { return published.Revision(l.dir) }
