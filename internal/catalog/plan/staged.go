package plan

import (
	"context"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A stagedItem is all that stays in memory of an item while volumes are still being read,
// which is when memory is scarcest. It has no pointer, so the collector passes it over.
type stagedItem struct {
	ref        ledger.Ref
	parentHref jsondoc.Span
	renamed    bool
}

// stagedItems lie in blocks, since one list would need its memory twice over whenever it grew.
type stagedItems [][]stagedItem

func (s *stagedItems) add(item stagedItem) {
	if len(*s) == 0 || len((*s)[len(*s)-1]) == blockLength {
		*s = append(*s, make([]stagedItem, 0, blockLength))
	}
	last := &(*s)[len(*s)-1]
	*last = append(*last, item)
}

// enterStaged gives each staged item its entry.
func (p *Planner) enterStaged(ctx context.Context) error {
	type loaded struct {
		stagedItem
		record *ledger.Record
	}
	load := func(item stagedItem) (loaded, error) {
		r, err := p.records.Record(item.ref)
		return loaded{item, r}, err
	}
	items := slices.Concat(p.staged...)
	p.staged = nil
	return parallel.Map(ctx, p.options.Workers, slices.Values(items), load, func(item loaded) error {
		e := p.add(item.ref, item.record)
		e.Staged, e.renamed, e.parentHref = true, item.renamed, item.parentHref
		return nil
	})
}
