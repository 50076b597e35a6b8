package stacout

import (
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/stac"
)

// arrange hangs the collections under the root, and works out every item's links.
func (t *Tree) arrange(p *plan) {
	p.root = &node{path: rootPath, group: group{title: t.layout.Root.Title}}
	for _, c := range p.collections {
		d := c.bestDraft()
		c.summary, c.current = t.summarise(d, &c.tally), t.isCurrent(d)
		c.node.key, c.node.title = c.id, c.summary.Title
		parent := p.root
		if t.layout.Tree == layout.PDSSP {
			for _, g := range t.pdsspGroups(c) {
				parent = parent.subgroup(g)
			}
		}
		parent.children = append(parent.children, c.node)
	}
	p.root.finish()
	t.findSources(p)
	for e := range p.published() {
		links := digestLinks(t.itemLinks(e.path(), e.collection.id, e.parent.path, p.sources[e]))
		e.stale, e.place.Links = e.stale || links != e.place.Links, links
	}
}

// pdsspGroups returns the catalogues above a collection, by its commonest
// target, mission, platform and instrument.
func (t *Tree) pdsspGroups(c *collection) []group {
	levels := []struct{ field, urn, description string }{
		{targetsField, "body", "Data on %s."},
		{"mission", "mission", "Data from the mission %s."},
		{"platform", "plateform", "Data from the platform %s."}, // PDSSP's spelling
		{"instruments", "instru", "Data from the instrument %s."},
	}
	var groups []group
	var slugs []string
	for _, level := range levels {
		name := slices.Concat(c.summary.Extra.Strings(level.field), c.tally.terms[level.field].commonestFirst(), []string{"unknown"})[0]
		slug := strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return isUnsafe(r) || r == '-' }), "_")
		slugs = append(slugs, slug)
		groups = append(groups, group{
			key:         strings.Join(slugs, "-"),
			id:          t.layout.URN + ":" + level.urn + ":" + slug,
			title:       name,
			description: fmt.Sprintf(level.description, code(name)),
		})
	}
	return groups
}

// groupsOf returns the catalogues between a collection and an item.
func groupsOf(r *ledger.Record, grouping layout.Grouping) []group {
	switch grouping {
	case layout.ByDirectory:
		var groups []group
		for dir := path.Dir(r.Path); dir != "." && dir != "/"; dir = path.Dir(dir) {
			groups = append(groups, group{key: strings.ToLower(dir), title: path.Base(dir), description: "Products in the directory " + code(dir) + "."})
		}
		slices.Reverse(groups)
		return groups
	case layout.ByDate:
		year, month := r.Start.Format("2006"), r.Start.Format("2006-01")
		return []group{
			{key: year, title: year, description: "Products that start in " + year + "."},
			{key: month, title: month, description: "Products that start in " + r.Start.Format("January 2006") + "."},
		}
	case layout.ByOrbit:
		for _, m := range r.Measures {
			if ledger.MeasureKeys[m.Key] == "pds3:orbit_number" {
				first := math.Floor(m.Value/100) * 100
				span := fmt.Sprintf("%.0f to %.0f", first, first+99)
				return []group{{key: fmt.Sprintf("orbits-%06.0f", first), title: "Orbits " + span, description: "Products of orbits " + span + "."}}
			}
		}
	}
	return nil
}

// findSources turns the product ids in p.sources into the paths of their items.
func (t *Tree) findSources(p *plan) {
	wanted := map[uint64][]*entry{}
	for _, ids := range p.sources {
		for _, id := range ids {
			wanted[digestOf(strings.ToUpper(id))] = nil
		}
	}
	for e := range p.published() {
		if found, ok := wanted[e.product]; ok && len(found) < 3 { // more would be no less ambiguous
			wanted[e.product] = append(found, e)
		}
	}
	for e := range p.published() {
		var paths []string
		for _, id := range p.sources[e] {
			found := slices.DeleteFunc(slices.Clone(wanted[digestOf(strings.ToUpper(id))]), func(source *entry) bool { return source == e })
			if len(found) > 1 {
				t.options.Report(diag.Warnf("source-ambiguous", e.path(), 0, "several items have the PRODUCT_ID %s, so none is linked as the source", id))
			} else if len(found) == 1 && !slices.Contains(paths, found[0].path()) {
				paths = append(paths, found[0].path())
			}
		}
		if delete(p.sources, e); len(paths) > 0 {
			p.sources[e] = paths
		}
	}
}

// document returns a node's file; if bare, without what lies below it.
func (t *Tree) document(n *node, bare bool) map[string]any {
	parent := ""
	if n.parent != nil {
		parent = n.parent.path
	}
	links := func(own []stac.Link) []stac.Link {
		links := append(t.upLinks(n.path, parent, mediatype.JSON), own...)
		if bare {
			return links
		}
		for _, child := range n.children {
			links = append(links, link("child", n.path, child.path, mediatype.JSON))
			links[len(links)-1].Title = child.title
		}
		for _, e := range n.items {
			links = append(links, link("item", n.path, e.path(), mediatype.GeoJSON))
			links[len(links)-1].Title = e.place.ID
		}
		return links
	}
	if n.isCollection() {
		c := *n.collection.summary
		c.Links = links(c.Links)
		return c.Document()
	}
	c := t.layout.Root
	if n.parent != nil {
		c = stac.Catalog{Version: c.Version, ID: n.id, Title: n.title, Description: n.description, Extra: stac.Fields{pathField: n.path}}
	}
	extra := stac.Fields{formatField: treeFormat}
	if len(n.targets) > 0 {
		extra[targetsField] = n.targets.commonestFirst()
	}
	maps.Copy(extra, c.Extra)
	c.Extra, c.Extensions, c.Links = extra, field.Declare(c.Extensions, c.Links, nil, extra), links(c.Links)
	return c.Document()
}
