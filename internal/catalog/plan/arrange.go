package plan

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// arrange sums up the collections and hangs them under the root.
func (p *Planner) arrange(plan *Plan) {
	shape := p.options.Layout
	current := map[string]bool{} // the settings of this run
	for _, d := range p.deliveries {
		current[d.volume.Settings] = true
	}
	root := &Node{Path: layout.RootPath, group: group{title: shape.Root.Title}}
	for _, c := range plan.collections {
		d := c.bestDraft()
		c.summary, c.current = c.tally.Summarise(d, shape), current[d.Settings]
		plan.chooseCover(c)
		if !statesLicence(c.summary) {
			plan.Counts.Unlicensed++
		}
		c.node.key, c.node.title = c.id, c.summary.Title
		parent := root
		if shape.Tree == layout.PDSSP {
			parent = root.descend(pdsspGroups(c, shape.URN))
		}
		parent.children = append(parent.children, c.node)
	}
	root.finish()
	plan.Nodes = []*Node{root}
	for i := 0; i < len(plan.Nodes); i++ {
		plan.Nodes = append(plan.Nodes, plan.Nodes[i].children...)
	}
}

// pdsspGroups returns the catalogues above a collection, by its commonest
// target, mission, platform and instrument.
func pdsspGroups(c *collection, urn string) []group {
	levels := []struct{ field, urn, description string }{
		{field.Targets, "body", "Data on %s."},
		{field.Mission, "mission", "Data from the mission %s."},
		{field.Platform, "plateform", "Data from the platform %s."}, // PDSSP's spelling
		{field.Instruments, "instru", "Data from the instrument %s."},
	}
	var groups []group
	var slugs []string
	for _, level := range levels {
		stated, found := c.summary.Extra.Strings(level.field), c.tally.terms[level.field].commonestFirst()
		name := slices.Concat(stated, found, []string{"unknown"})[0]
		slug := layout.Slug(name)
		slugs = append(slugs, slug)
		groups = append(groups, group{
			key:         strings.Join(slugs, "-"),
			id:          urn + ":" + level.urn + ":" + slug,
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
			description := "Products in the directory " + code(dir) + "."
			groups = append(groups, group{key: strings.ToLower(dir), title: path.Base(dir), description: description})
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
			if ledger.MeasureKeys[m.Key] == field.OrbitNumber {
				first := math.Floor(m.Value/100) * 100
				key, span := fmt.Sprintf("orbits-%06.0f", first), fmt.Sprintf("%.0f to %.0f", first, first+99)
				return []group{{key: key, title: "Orbits " + span, description: "Products of orbits " + span + "."}}
			}
		}
	}
	return nil
}

func productDigest(productID string) uint64 { return digestOf(strings.ToUpper(productID)) }

// linkItems finds the items that the source product ids name, and marks as stale
// each item whose links within the catalogue change.
func (p *Plan) linkItems(sourceIDs map[*Entry][]string) {
	named := map[uint64][]*Entry{} // by productDigest
	for _, ids := range sourceIDs {
		for _, id := range ids {
			named[productDigest(id)] = nil
		}
	}
	for e := range p.published() {
		// Three are ambiguous even to an item that is one of them.
		if found, wanted := named[e.product]; wanted && len(found) < 3 {
			named[e.product] = append(found, e)
		}
	}
	for e := range p.published() {
		for _, id := range sourceIDs[e] {
			found := slices.DeleteFunc(slices.Clone(named[productDigest(id)]), func(s *Entry) bool {
				return s == e || slices.Contains(p.Related[e], Relation{latestRel, s.Path()})
			})
			if len(found) > 1 {
				p.options.Report(diag.Warnf("source-ambiguous", e.Path(), 0,
					"several items have the PRODUCT_ID %s, so none is linked as the source", id))
			} else if len(found) == 1 && !slices.Contains(p.Related[e], Relation{sourceRel, found[0].Path()}) {
				p.Related[e] = append(p.Related[e], Relation{sourceRel, found[0].Path()})
			}
		}
		links := digestLinks(p.options.itemLinks(e.Path(), e.collection.node.Path, e.parent.Path, p.Related[e]))
		if links != e.Place.Links {
			e.Stale, e.Place.Links = true, links
		}
	}
}

func statesLicence(c *stac.Collection) bool {
	hasLink := slices.ContainsFunc(c.Links, func(link stac.Link) bool { return link.Rel == "license" })
	return hasLink || published.Licence(c) != ""
}
