package stacout

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// maxLinks bounds the child and item links of one file.
const maxLinks = 1000

// A node is the root, a collection or a catalogue between or below them.
type node struct {
	group
	path       string
	parent     *node
	isPart     bool        // it only takes links off a parent that had too many
	collection *collection // the one that it is, or lies in

	children []*node
	byKey    map[string]*node
	items    []*entry
	targets  counts
}

// A group names a catalogue. Its key is unique within its collection, or among
// the catalogues above the collections.
type group struct {
	key, id, title, description string
}

func (n *node) isCollection() bool { return n.collection != nil && n.collection.node == n }

// subgroup returns the child catalogue for g, adding it if need be.
func (n *node) subgroup(g group) *node {
	if child := n.byKey[g.key]; child != nil {
		return child
	}
	child := n.newCatalog(g)
	if n.byKey == nil {
		n.byKey = map[string]*node{}
	}
	n.byKey[child.key] = child
	n.children = append(n.children, child)
	return child
}

func (n *node) newCatalog(g group) *node {
	dir, owner := catalogsDir, "catalog"
	if c := n.collection; c != nil {
		dir, owner = collectionDir(c.id)+"/"+catalogsDir, c.id
	}
	g.id = cmp.Or(g.id, owner+"_"+fileName(g.key))
	return &node{group: g, path: dir + "/" + fileName(g.key) + ".json", collection: n.collection}
}

// finish orders and splits the tree below n, and ties it together. The result
// depends on what the tree holds, never on the order in which it came.
func (n *node) finish() {
	slices.SortFunc(n.children, func(a, b *node) int {
		return cmp.Or(filename.CompareLower(a.key, b.key), strings.Compare(a.key, b.key))
	})
	slices.SortFunc(n.items, func(a, b *entry) int { return filename.CompareLower(a.place.ID, b.place.ID) })
	if len(n.children) > maxLinks/2 && len(n.children)+len(n.items) > maxLinks {
		n.splitChildren()
	}
	if len(n.children)+len(n.items) > maxLinks {
		n.splitItems()
	}
	n.targets = counts{}
	for _, e := range n.items {
		e.parent = n
		for target := range strings.Lines(e.targets.Value()) {
			n.targets[strings.TrimSuffix(target, "\n")]++
		}
	}
	for _, child := range n.children {
		child.parent = n
		child.finish()
		for target, count := range child.targets {
			n.targets[target] += count
		}
	}
}

// splitItems moves items to catalogues by the start of their ids. New products
// then disturb only the lists that they fall into.
func (n *node) splitItems() {
	var rest []*entry
	for prefix, items := range byPrefix(n.items, func(e *entry) string { return e.place.ID }) {
		if prefix == "" {
			rest = items
			continue
		}
		child := n.newCatalog(group{
			key:         n.splitKey("~", prefix),
			title:       prefix + "…",
			description: "Products whose id starts with " + code(prefix) + ".",
		})
		child.items, child.isPart = items, true
		n.children = append(n.children, child)
	}
	n.items = rest
}

func (n *node) splitChildren() {
	children := n.children
	n.children = nil
	for prefix, part := range byPrefix(children, func(child *node) string { return child.key }) {
		if prefix == "" {
			n.children = append(n.children, part...)
			continue
		}
		child := n.newCatalog(group{
			key:         n.splitKey("^", prefix),
			title:       prefix + "…",
			description: "Catalogues whose name starts with " + code(prefix) + ".",
		})
		child.children, child.isPart = part, true
		n.children = append(n.children, child)
	}
}

// splitKey names a part of n after the group that was split first, so that a
// part keeps its name however many splits come to lie above it.
func (n *node) splitKey(mark, prefix string) string {
	origin := n
	for origin.isPart {
		origin = origin.parent
	}
	if mark == "~" && origin.isCollection() && origin.byKey == nil {
		return strings.ToLower(prefix)
	}
	return origin.key + mark + strings.ToLower(prefix)
}

// byPrefix cuts a sorted list by the first character at which its names differ.
// Members whose whole name is the shared start come with an empty prefix.
func byPrefix[T any](sorted []T, name func(T) string) iter.Seq2[string, []T] {
	return func(yield func(string, []T) bool) {
		first, last := name(sorted[0]), name(sorted[len(sorted)-1])
		shared := filename.SharedLength(first, last)
		prefix := func(member T) string {
			if text := name(member); len(text) > shared {
				return text[:shared+1]
			}
			return ""
		}
		for len(sorted) > 0 {
			end := 1
			for end < len(sorted) && filename.CompareLower(prefix(sorted[0]), prefix(sorted[end])) == 0 {
				end++
			}
			if !yield(prefix(sorted[0]), sorted[:end:end]) {
				return
			}
			sorted = sorted[end:]
		}
	}
}

// code keeps text from becoming markup in a description.
func code(text string) string { return "`" + strings.ReplaceAll(text, "`", "'") + "`" }

func (n *node) parentsFirst() iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for queue := []*node{n}; len(queue) > 0 && yield(queue[0]); {
			queue = append(queue[1:], queue[0].children...)
		}
	}
}
