package convert

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

// A Finisher turns the drafts that a [Sink] of one's own receives into documents
// that are valid by the job's profile. It is safe for concurrent use.
type Finisher struct {
	job *Job

	mu      sync.Mutex
	tallies map[string]*plan.Tally // by collection
}

// Finisher returns a finisher that has seen no item yet.
func (j *Job) Finisher() *Finisher { return &Finisher{job: j, tallies: map[string]*plan.Tally{}} }

// Item completes a draft in place. The links say where the item is to be found,
// and STAC asks for one to its collection. An invalid item gets a [Rejection].
func (f *Finisher) Item(item *stac.Item, links ...stac.Link) error {
	if faults := pipeline.FinishItem(item, f.job.config.STACVersion, links, f.job.validator); faults != nil {
		return Rejection(faults)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.tallies[item.Collection] == nil {
		f.tallies[item.Collection] = new(plan.Tally)
	}
	f.tallies[item.Collection].AddItem(item)
	return nil
}

// Collection returns a draft with the links given, and with the extent and the
// summaries of its items that have been finished so far.
func (f *Finisher) Collection(draft *stac.Collection, links ...stac.Link) (*stac.Collection, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	tally := f.tallies[draft.ID]
	if tally == nil {
		return nil, fmt.Errorf("no item of collection %s has been finished", draft.ID)
	}
	c := tally.Summarise(&plan.Draft{Collection: draft}, f.job.config.Layout())
	// These two would pass it off as part of a tree that pds3stac can update.
	delete(c.Extra, field.Format)
	delete(c.Extra, field.SourceVolume)
	c.Version = f.job.config.STACVersion
	c.Links = slices.Concat(links, plan.OwnLinks(c.Links, ""))
	if faults := pipeline.Faults(c.ID, c.Document(), f.job.validator); faults != nil {
		return nil, Rejection(faults)
	}
	return c, nil
}
