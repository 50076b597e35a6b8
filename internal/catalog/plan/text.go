package plan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/stac"
)

// CheckAhead validates the files that a configuration or a catalog file can
// spoil: the root and the collections. It is called before anything is written.
func (p *Plan) CheckAhead() error {
	var failed []error
	for _, n := range p.Nodes {
		if n.parent != nil && !n.isCollection() {
			continue
		}
		if _, err := p.EmptyText(n); err != nil {
			failed = append(failed, err)
		}
	}
	switch len(failed) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("nothing was written: %v", failed[0])
	}
	return fmt.Errorf("nothing was written: %v; %d more collections fail too", failed[0], len(failed)-1)
}

// Text returns the validated file of a node.
func (p *Plan) Text(n *Node) ([]byte, error) {
	contents := make([]stac.Link, 0, len(n.children)+len(n.items))
	list := func(rel, to, mediaType, title string) {
		contents = append(contents, stac.Link{Rel: rel, Href: href.Relative(n.Path, to), Type: mediaType, Title: title})
	}
	for _, child := range n.children {
		list("child", child.Path, mediatype.JSON, child.title)
	}
	for _, e := range n.items {
		list("item", e.Path(), mediatype.GeoJSON, e.Place.ID)
	}
	return p.nodeText(n, contents)
}

// EmptyText is [Plan.Text] without the links to what lies below the node.
func (p *Plan) EmptyText(n *Node) ([]byte, error) { return p.nodeText(n, nil) }

func (p *Plan) nodeText(n *Node, contents []stac.Link) ([]byte, error) {
	parent := ""
	if n.parent != nil {
		parent = n.parent.Path
	}
	up := p.options.upLinks(n.Path, parent, mediatype.JSON)
	if !n.isCollection() {
		c := p.catalog(n)
		c.Links = slices.Concat(up, c.Links, contents)
		return encode(n.Path, c.Document(), p.options.Check)
	}
	c := *n.collection.summary
	c.Links = slices.Concat(up, c.Links, contents)
	if n.collection.current {
		return encode(n.Path, c.Document(), p.options.Check)
	}
	return encode(n.Path, c.Document(), p.options.PlainCheck)
}

// catalog returns a node that is no collection, without its links within the tree.
func (p *Plan) catalog(n *Node) stac.Catalog {
	c := *p.options.Root
	if n.parent != nil {
		c = stac.Catalog{Version: c.Version, ID: n.id, Title: n.title, Description: n.description}
		c.Extra = stac.Fields{field.Path: n.Path}
	}
	extra := stac.Fields{field.Format: layout.Format}
	if n.parent == nil && len(p.options.Parts) > 0 {
		extra[field.Parts] = p.options.Parts
	}
	if n.parent == nil && p.options.KeepVersions {
		extra[field.KeepsVersions] = true
	}
	if len(n.targets) > 0 {
		extra[field.Targets] = n.targets.commonestFirst()
	}
	maps.Copy(extra, c.Extra)
	c.Extra = extra
	c.Extensions = field.Declare(c.Extensions, c.Links, nil, extra)
	return c
}

// ItemText gives an item its id, its creation time and its links, with those to
// the items given. name is the entry's path. text is the item as it was staged
// or last published, and may be overwritten.
func (p *Plan) ItemText(e *Entry, name string, r *ledger.Record, text []byte, related []Relation) ([]byte, error) {
	newID, newCreated := e.Place.ID != r.Name, !e.Place.Created.Equal(r.Created)
	if e.Staged && !newID && !newCreated && len(related) == 0 {
		// Most items lack only their parent, and need not be parsed again.
		return e.parentHref.Replace(text, href.Relative(name, e.parent.Path)), nil
	}

	var item stac.Item
	if err := item.UnmarshalJSON(text); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	wasEarlier := item.Properties[field.PlainID] != nil
	unmark(&item, name)
	item.ID = r.Name
	if e.Place.IsEarlier {
		markEarlier(&item, name, e.Place.ID)
	} else if newID {
		item.ID, item.Properties[field.ClashingID] = e.Place.ID, r.Name
	}
	// A text that has been published may hold the time of another version.
	isAmongVersions := (wasEarlier || e.Place.IsEarlier) && !e.Place.Created.IsZero()
	if newCreated || isAmongVersions || !r.Place.Created.IsZero() {
		item.Properties[field.Created] = e.Place.Created
	}
	links := p.options.itemLinks(name, e.collection.node.Path, e.parent.Path, related)
	item.Links = append(links, OwnLinks(item.Links, name)...)
	return encode(name, item.Document(), p.options.PlainCheck)
}

// Detach returns the text of a doomed catalogue with no link but to the root, so
// that the doomed files can be removed one by one.
func Detach(name string, doc map[string]any) ([]byte, error) {
	stub := stac.Catalog{Links: []stac.Link{link("root", name, layout.RootPath, mediatype.JSON)}}
	doc["links"] = stub.Document()["links"]
	return jsondoc.Append(nil, doc)
}

func encode(name string, doc map[string]any, check Check) ([]byte, error) {
	if err := check(name, doc); err != nil {
		return nil, err
	}
	return jsondoc.Append(nil, doc)
}
