package stacout

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/identity"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// candidate says whether a record belongs to this run, or is missing from it.
func (s *settler) candidate(e *entry, r *ledger.Record) *identity.Candidate {
	if d := s.deliveries[r.Stamp]; d != nil && d.staged == e.staged {
		return &identity.Candidate{Record: r, Delivery: d.number, Dir: filepath.ToSlash(d.volume.Dir)}
	}
	past := s.state.Deliveries[r.Stamp]
	c := &identity.Candidate{Record: r, Moved: e.moved, Dir: filepath.ToSlash(past.Dir)}
	for _, d := range s.wholeVolumes[r.Volume] {
		// A volume is known by its name and its data sets, which may grow.
		delivered := func(dataSet string) bool { return slices.Contains(d.volume.DataSets, dataSet) }
		if (delivered(r.DataSet) || slices.ContainsFunc(past.DataSets, delivered)) && (d.cumulative || !isForeignRow(r)) {
			if c.Missing = !d.couldNotRead(r.Path); !c.Missing {
				break
			}
		}
	}
	return c
}

// account counts and reports what the user should know of a candidate's fate.
func (s *settler) account(e *entry, c *identity.Candidate) {
	file := c.Path
	if len(s.deliveries) > 1 || c.Delivery == 0 {
		file = c.Volume + "/" + c.Path
	}
	result, report := &s.plan.result, s.options.Report
	switch {
	case c.Fate == identity.Published && c.Missing:
		result.Vanished++
		report(diag.Warnf("product-vanished", file, 0, "item %s is kept, but volume %s as delivered now does not give this version of it", c.ID, c.Volume).
			WithHint("--prune makes the catalogue follow this delivery, even if it is an earlier release"))
	case c.Delivery == 0:
		s.plan.undelivered = s.plan.undelivered || c.Fate == identity.Published
	case c.Fate == identity.Superseded:
		result.Superseded++
		report(diag.Warnf("product-superseded", file, 0, "%s, %s, is superseded by %s in %s/%s",
			c.Name, versionOf(c), versionOf(c.Heir), c.Heir.Volume, c.Heir.Path))
	case !strings.EqualFold(c.ID, c.Name):
		result.Written++
		report(diag.Warnf("id-clash", file, 0, "another product has the id %s, so this one is %s", c.Name, c.ID).
			WithHint("give each product a PRODUCT_ID of its own, or set an id template in the configuration"))
	case e.renamed:
		result.Written++
		report(diag.Warnf("id-kept", file, 0, "the item keeps its published id %s, although the configuration now gives another", c.ID).
			WithHint("to change ids, convert into a new folder"))
	default:
		result.Written++
	}
}

func versionOf(c *identity.Candidate) string {
	if c.FromRow {
		return "an index row"
	}
	if version := cmp.Or(c.Version, strings.Trim(c.Release+"."+c.Revision, ".")); version != "" {
		return "version " + version
	}
	return "a label"
}

// apply carries a candidate's fate over to its entry.
func (s *settler) apply(e *entry, c *identity.Candidate) error {
	p := s.plan
	if c.Published() && c.Fate != identity.Published {
		for _, image := range c.Copies {
			p.doomedCopies[image.To] = true
		}
	}
	if c.Fate == identity.Dropped {
		s.outdated = true
		if d := s.deliveries[c.Stamp]; d == nil || !d.staged {
			s.broken[c.Stamp] = true
		}
		return nil
	}
	if _, known := p.deliveries[c.Stamp]; !known && c.Stamp != "" {
		p.deliveries[strings.Clone(c.Stamp)] = s.state.Deliveries[c.Stamp]
	}
	if e.superseded = c.Fate == identity.Superseded; e.superseded {
		return s.retire(e, c.Record)
	}
	e.placement, e.inherits = s.arena.placements.keep(placement{place: c.Place}), c.Inherits
	e.stale = c.Place.ID != c.ID || !c.Place.Created.Equal(c.Earliest)
	if e.place.ID, e.place.Created = e.name, c.Earliest; c.ID != e.name {
		e.place.ID = strings.Clone(c.ID)
	}
	for _, image := range c.Copies {
		p.keptCopies[digestOf(image.To)] = true
	}
	if s.layout.DerivedFrom {
		e.product = digestOf(strings.ToUpper(c.ProductID))
		if len(c.Sources) > 0 {
			p.sources[e] = c.Sources
		}
	}
	return nil
}

// retire saves the text of a published item before its successor replaces it.
func (s *settler) retire(e *entry, r *ledger.Record) error {
	if !r.Published() {
		return nil
	}
	s.outdated, s.plan.retired = true, append(s.plan.retired, e)
	body, err := s.folder.read(itemPath(r.Collection, r.Place.ID))
	if err == nil {
		e.ref, err = s.spool.Append(r, body)
	}
	return err
}
