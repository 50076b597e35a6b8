package plan

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/identity"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// candidate says whether a record belongs to this run, or is missing from it.
func (s *settler) candidate(e *Entry, r *ledger.Record) *identity.Candidate {
	past := s.History.Deliveries[r.Stamp]
	c := &identity.Candidate{Record: r, Series: s.History.SeriesOf(r.Stamp), Dir: filepath.ToSlash(past.Dir)}
	// A volume that was read again is its staged and kept records, and one that was
	// skipped is its earlier ones.
	if d := s.deliveries[r.Stamp]; d != nil && d.staged == (e.Staged || e.kept) {
		c.Delivery, c.Kept, c.Doubtful = d.number, e.kept, d.Failed && !e.kept
		return c
	}
	c.Missing = isMissing(r, s.wholeVolumes[c.Series])
	c.Elsewhere = s.elsewhere[r.Stamp]
	c.Removed = e.moved || s.isWithdrawn(r)
	return c
}

func (c claimant) hasItem() bool { return c.Fate == identity.Published || c.IsEarlier() }

// leavesItsFile reports whether a published claimant loses its item, or moves because
// it becomes an earlier version or ceases to be one.
func (c claimant) leavesItsFile() bool {
	isMoving := (c.IsEarlier() || c.Place.IsEarlier) && c.ID != c.Place.ID
	return c.Published() && (!c.hasItem() || isMoving)
}

// account counts and reports what the user should know of a claimant's fate.
func (s *settler) account(c claimant) {
	file := c.Path
	if len(s.deliveries) > 1 || c.Delivery == 0 {
		file = c.Volume + "/" + c.Path
	}
	if c.Delivery > 0 && c.Fate != identity.Superseded {
		s.plan.Counts.Written++
	}
	if c.Removed && !c.entry.moved {
		s.plan.Withdrawn++
	}
	if c.entry.altered && c.hasItem() {
		s.options.Report(diag.Warnf("item-altered", layout.ItemPath(c.Collection, c.Place.ID), 0,
			"this item of volume %s has changed since it was written, and is kept as it is now", c.Volume).
			WithHint("converting that volume writes it again"))
	}
	switch {
	case c.Fate == identity.Dropped:
	case c.hasItem() && c.Missing:
		s.plan.Counts.Vanished++
		s.options.Report(diag.Warnf("product-vanished", file, 0,
			"item %s is kept, but volume %s as delivered now does not give this version of it", c.ID, c.Volume).
			WithHint("--prune makes the catalogue follow this delivery, even if it is an earlier release"))
	case c.Delivery == 0:
		s.keepsEarlierItems = s.keepsEarlierItems || c.hasItem()
	case c.Fate == identity.Superseded:
		s.plan.Counts.Superseded++
		id, remark := c.Heir.ID, ""
		if c.IsEarlier() {
			id, remark = c.ID, ", and stays as the deprecated item "+c.ID
		}
		s.tell(c, id)
		s.options.Report(diag.Warnf("product-superseded", file, 0, "%s, %s, is superseded by %s in %s/%s%s",
			c.Name, versionOf(c.Record), versionOf(c.Heir.Record), c.Heir.Volume, c.Heir.Path, remark))
	case !strings.EqualFold(c.ID, c.Name):
		s.tell(c, c.ID)
		s.options.Report(diag.Warnf("id-clash", file, 0,
			"another product has the id %s, so this one is %s", c.Name, c.ID).
			WithHint("give each product a PRODUCT_ID of its own, or set an id template in the configuration"))
	case c.entry.renamed:
		s.options.Report(diag.Warnf("id-kept", file, 0,
			"the item keeps its published id %s, although the configuration now gives another", c.ID).
			WithHint("to change ids, convert into a new folder"))
	}
}

func (s *settler) tell(c claimant, id string) {
	if s.options.Settled != nil {
		s.options.Settled(Exception{
			Dir: s.deliveries[c.Stamp].volume.Dir, Path: c.Path, Collection: c.Collection, AskedID: c.Name,
			Superseded: c.Fate == identity.Superseded, ID: id,
		})
	}
}

func versionOf(r *ledger.Record) string {
	if r.FromRow {
		return "an index row"
	}
	if version := cmp.Or(r.Version, strings.Trim(r.Release+"."+r.Revision, ".")); version != "" {
		return "version " + version
	}
	return "a label"
}

// apply carries a claimant's fate over to the plan.
func (s *settler) apply(c claimant) {
	p, e := s.plan, c.entry
	if c.leavesItsFile() {
		for _, image := range c.Copies {
			p.doomedCopies = append(p.doomedCopies, image.To)
		}
	}
	if c.Fate == identity.Dropped {
		p.Changed = true
		if d := s.deliveries[c.Stamp]; d == nil || !d.staged {
			s.broken[c.Stamp] = true
		}
		return
	}

	e.collection.entries = append(e.collection.entries, e)
	if _, known := p.History.Deliveries[c.Stamp]; !known && c.Stamp != "" {
		p.History.Deliveries[strings.Clone(c.Stamp)] = s.History.Deliveries[c.Stamp]
	}
	if c.hasItem() {
		s.place(c)
	}
	if c.leavesItsFile() {
		p.Changed = true
		p.Retired = append(p.Retired, e)
	}
}

// place publishes a claimant in its collection.
func (s *settler) place(c claimant) {
	e := c.entry
	e.Inherits = c.Inherits
	if !s.publishing[c.Stamp] {
		s.publishing[strings.Clone(c.Stamp)] = true
	}
	e.Stale = c.Place.ID != c.ID || !c.Place.Created.Equal(c.Earliest)
	e.Placement = s.arena.placements.keep(Placement{Place: c.Place})
	e.Place.Created, e.Place.IsEarlier = c.Earliest, c.IsEarlier()
	e.Place.ID = e.name // The usual id takes no more memory this way.
	if c.ID != e.name {
		e.Place.ID = strings.Clone(c.ID)
	}
	for _, image := range c.Copies {
		s.plan.keptCopies[digestOf(e.CopyPath(image))] = true
	}
	if related := versionLinks(c); related != nil {
		s.plan.Related[e] = related
	}
	if s.options.Layout.DerivedFrom {
		if !c.IsEarlier() { // A source is its product's latest version.
			e.product = productDigest(c.ProductID)
		}
		if len(c.Sources) > 0 {
			s.sourceIDs[e] = c.Sources
		}
	}
	e.collection.add(e, c.Record)
}
