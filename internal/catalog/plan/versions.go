package plan

import (
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// versionLinks returns a claimant's links to the other versions of its product.
func versionLinks(c claimant) (related []Relation) {
	add := func(rel, id string) {
		related = append(related, Relation{rel, layout.ItemPathIn(c.entry.collection.dir, id)})
	}
	if c.Predecessor != nil {
		add(predecessorRel, c.Predecessor.ID)
	}
	if c.IsEarlier() {
		add(successorRel, c.Successor.ID)
		add(latestRel, c.Heir.ID)
	}
	return related
}

// markEarlier makes the item at name that of an earlier version, under that id.
func markEarlier(item *stac.Item, name, id string) {
	item.Properties[field.PlainID], item.Properties[field.Deprecated] = item.ID, true
	item.ID = id
	moveCopies(item, name, id)
	item.Extensions = field.Declare(item.Extensions, item.Links, item.Assets, item.Properties)
}

// unmark takes from the item at name all that its place in a catalogue has added, but for links.
func unmark(item *stac.Item, name string) {
	item.ID = askedID(item)
	delete(item.Properties, field.ClashingID)
	if item.Properties[field.PlainID] == nil {
		return
	}
	delete(item.Properties, field.PlainID)
	delete(item.Properties, field.Deprecated)
	moveCopies(item, name, "")
	item.Extensions = field.Declare(item.Extensions, item.Links, item.Assets, item.Properties)
}

func moveCopies(item *stac.Item, name, earlierID string) {
	Rebase(nil, item.Assets, func(ref string, _ stac.Fields) string {
		target, ok := published.Resolve(name, ref)
		if !ok || !layout.InBrowse(target) {
			return ref
		}
		return href.Relative(name, layout.VersionCopyPath(target, earlierID))
	})
}

// CopyPath returns where one of an item's browse copies is to be.
func (p *Placement) CopyPath(image ledger.Copy) string {
	if p.Place.IsEarlier {
		return layout.VersionCopyPath(image.To, p.Place.ID)
	}
	return layout.VersionCopyPath(image.To, "")
}

// findOtherReleases notes the earlier deliveries whose folders are still there, and
// are not among this run's.
func (s *settler) findOtherReleases() {
	delivered := map[string]bool{}
	for _, d := range s.deliveries {
		delivered[d.volume.Dir] = true
	}
	for stamp, past := range s.History.Deliveries {
		isKnown := past.Dir != "" || past.Home != ""
		s.elsewhere[stamp] = isKnown && !delivered[past.Dir] && !s.isGone(past.Dir)
	}
}
