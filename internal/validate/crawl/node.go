package crawl

import (
	"cmp"
	"sync"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A node is what other documents are checked against: a catalogue or a
// collection, or whatever else a link that should lead to one has led to.
type node struct {
	at       location
	kind, id string
	absent   error
	faulty   bool    // there, but not to be decoded
	claims   *claims // of a collection
	parent   location

	// Known for the nodes of the walk.
	lister *node
	depth  int
	root   location // where root links at and below it should lead; "" if unknown
	below  census

	// Known for the others.
	lists map[uint64]bool
}

func (c *crawler) newNode(d *document) *node {
	n := &node{at: d.at, kind: kindOf(d.body), id: jsonval.Text(d.body["id"]), faulty: d.err != nil}
	if d.isAbsent() {
		n.absent = d.err
	}
	if n.kind == collection {
		n.claims = newClaims(d.body)
	}
	return n
}

// find returns n or the node above it that is at a location, or nil.
func (n *node) find(at location) *node {
	for n != nil && n.at != at {
		n = n.lister
	}
	return n
}

func (n *node) within(at location) bool { return n.find(at) != nil }

// collection returns n or the nearest collection above it, or nil.
func (n *node) collection() *node {
	for n != nil && n.kind != collection {
		n = n.lister
	}
	return n
}

// maxCached bounds the nodes that were read because a link left the walk's path.
const maxCached = 256

// nodeAt returns what an upward link leads to. In a sound tree that is one of
// the listers, and nothing is read.
func (c *crawler) nodeAt(at location, lister *node) *node {
	if n := lister.find(at); n != nil {
		return n
	}
	c.cacheMu.Lock()
	load := c.cached[at]
	if load == nil {
		if len(c.cached) >= maxCached {
			clear(c.cached)
		}
		load = sync.OnceValue(func() *node { return c.loadNode(at) })
		c.cached[at] = load
	}
	c.cacheMu.Unlock()
	n := load()
	// A redirect or a symbolic link may have led to one of the listers after all.
	return cmp.Or(lister.find(n.at), n)
}

func (c *crawler) loadNode(at location) *node {
	d := c.read(canonical(at))
	n := c.newNode(d)
	n.lists, n.parent = map[uint64]bool{}, c.space.resolve(d.at, firstLink(d.body, "parent"))
	for _, value := range jsonval.List(d.body["links"]) {
		if link := jsonval.Object(value); isListing(jsonval.Text(link["rel"])) {
			n.lists[c.key(c.space.resolve(d.at, jsonval.Text(link["href"])))] = true
		}
	}
	return n
}
