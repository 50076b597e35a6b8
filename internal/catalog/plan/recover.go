package plan

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/stac"
)

// A Recovered is a record that was taken from its item.
type Recovered struct {
	*ledger.Record
	home string
}

// RecoverPublished returns the record of the item in the file at name, or none if
// that is not one of our items in its place.
func RecoverPublished(name string, text []byte) Recovered {
	var item stac.Item
	if item.UnmarshalJSON(text) != nil {
		return Recovered{}
	}
	if item.Properties[field.SourceVolume] == nil || name != layout.ItemPath(item.Collection, item.ID) {
		return Recovered{}
	}
	r := describe(&item, name)
	links := slices.DeleteFunc(item.Links, func(l stac.Link) bool { return !isStructural(l, name) })
	r.Place = ledger.Place{ID: item.ID, Created: r.Created, Links: digestLinks(links), Sum: ledger.Sum(text)}
	r.Place.IsEarlier = item.Properties[field.PlainID] != nil
	return Recovered{r, homeOf(&item, r)}
}

// RecoverSuperseded completes the record of a superseded version, which may be of
// an earlier format, from its item's text.
func RecoverSuperseded(r *ledger.Record, text []byte) (Recovered, error) {
	var item stac.Item
	if err := item.UnmarshalJSON(text); err != nil {
		return Recovered{}, err
	}
	now := describe(&item, "")
	r.StandIn, r.Facts = now.StandIn, now.Facts
	return Recovered{r, homeOf(&item, r)}, nil
}

// homeOf returns the href of the root of an item's volume, or "" if the item does
// not tell. All items lie equally deep, so those of one folder have one home.
func homeOf(item *stac.Item, r *ledger.Record) string {
	if isForeignRow(r) {
		return ""
	}
	for _, key := range []string{"label", "data"} {
		if home, ok := strings.CutSuffix(item.Assets[key].Href, href.Escape(r.Path)); ok {
			return home
		}
	}
	return ""
}

// RecoverDelivery sees to it that the history has the delivery of a record. If the
// record names none that is known, those of one volume and home are taken for one.
// dir is the catalogue's folder.
func (p *Planner) RecoverDelivery(r Recovered, dir string) {
	past, known := p.History.Deliveries[r.Stamp]
	if !known {
		r.Stamp = digestText(r.Volume, r.home)
		past = p.History.Deliveries[r.Stamp]
		past.Home = r.home
	}
	if past.Dir == "" && r.home != "" && href.IsRelative(r.home) {
		itemDir := path.Dir(layout.ItemPath(r.Collection, r.Name))
		past.Dir = filepath.Join(dir, filepath.FromSlash(itemDir+"/"+href.Unescape(r.home)))
	}
	if !slices.Contains(past.DataSets, r.DataSet) {
		past.DataSets = append(past.DataSets, r.DataSet)
	}
	past.Name = r.Volume
	p.History.Deliveries[r.Stamp] = past
}

// RecoverDraft takes a published collection for the draft of the volume that it
// names. It replaces the history's draft only if the file is the later of the two.
func (p *Planner) RecoverDraft(c *stac.Collection, isLater bool) {
	d := &Draft{Volume: c.Extra.String(field.SourceVolume), Collection: c}
	if isLater {
		p.History.Drafts = slices.DeleteFunc(p.History.Drafts, d.sameOrigin)
	}
	if !slices.ContainsFunc(p.History.Drafts, d.sameOrigin) {
		undoSummary(c, p.options.Layout)
		p.History.Drafts = append(p.History.Drafts, d)
	}
}
