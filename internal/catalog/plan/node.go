package plan

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

// maxLinks bounds the child and item links of one file.
const maxLinks = 1000

// A Node is the root, a collection or a catalogue between or below them.
type Node struct {
	Path string

	group
	parent     *Node
	isPart     bool        // it only takes links off a parent that had too many
	collection *collection // the one that it is, or lies in

	children []*Node
	byKey    map[string]*Node // the children that are groups
	items    []*Entry
	targets  counts // of all the items below it
}

// A group names a catalogue. Its key is unique within its collection, or among
// the catalogues above the collections.
type group struct {
	key, id, title, description string
}

func (n *Node) isCollection() bool { return n.collection != nil && n.collection.node == n }

// descend returns the catalogue at the end of a chain of groups, and adds those
// that are lacking.
func (n *Node) descend(groups []group) *Node {
	for _, g := range groups {
		if n.byKey == nil {
			n.byKey = map[string]*Node{}
		}
		if n.byKey[g.key] == nil {
			n.byKey[g.key] = n.addCatalog(g)
		}
		n = n.byKey[g.key]
	}
	return n
}

func (n *Node) addCatalog(g group) *Node {
	dir, owner := layout.CatalogsDir, "catalog"
	if c := n.collection; c != nil {
		dir, owner = layout.CollectionDir(c.id)+"/"+layout.CatalogsDir, c.id
	}
	name := layout.FileName(g.key)
	g.id = cmp.Or(g.id, owner+"_"+name)
	child := &Node{group: g, Path: dir + "/" + name + ".json", collection: n.collection}
	n.children = append(n.children, child)
	return child
}

// finish orders and splits the tree below n, and ties it together. The result
// depends on what the tree holds, never on the order in which it came.
func (n *Node) finish() {
	slices.SortFunc(n.children, func(a, b *Node) int {
		return cmp.Or(filename.CompareLower(a.key, b.key), strings.Compare(a.key, b.key))
	})
	slices.SortFunc(n.items, func(a, b *Entry) int { return filename.CompareLower(a.Place.ID, b.Place.ID) })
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

// The marks in the key of a part, which tell what was split.
const (
	itemsMark    = "~"
	childrenMark = "^"
)

// splitItems moves items to catalogues by the start of their ids. New products
// then disturb only the lists that they fall into.
func (n *Node) splitItems() {
	items := n.items
	n.items = nil
	for prefix, part := range byPrefix(items, func(e *Entry) string { return e.Place.ID }) {
		if prefix == "" {
			n.items = part
		} else {
			n.addPart(itemsMark, prefix, "Products whose id").items = part
		}
	}
}

func (n *Node) splitChildren() {
	children := n.children
	n.children = nil
	for prefix, part := range byPrefix(children, func(child *Node) string { return child.key }) {
		if prefix == "" {
			n.children = append(n.children, part...)
		} else {
			n.addPart(childrenMark, prefix, "Catalogues whose name").children = part
		}
	}
}

// addPart adds a catalogue for what starts with prefix. It is named after the
// group that was split first, so that a part keeps its name however many splits
// come to lie above it.
func (n *Node) addPart(mark, prefix, subject string) *Node {
	origin := n
	for origin.isPart {
		origin = origin.parent
	}
	key := strings.ToLower(prefix)
	prefixSuffices := mark == itemsMark && origin.isCollection() && origin.byKey == nil
	if !prefixSuffices {
		key = origin.key + mark + key
	}
	description := subject + " starts with " + code(prefix) + "."
	part := n.addCatalog(group{key: key, title: prefix + "…", description: description})
	part.isPart = true
	return part
}

// byPrefix cuts a sorted list by the first character at which its names differ.
// Members whose whole name is the shared start come with an empty prefix.
func byPrefix[T any](sorted []T, name func(T) string) iter.Seq2[string, []T] {
	shared := filename.SharedLength(name(sorted[0]), name(sorted[len(sorted)-1]))
	prefix := func(member T) string {
		if text := name(member); len(text) > shared {
			return text[:shared+1]
		}
		return ""
	}
	return func(yield func(string, []T) bool) {
		for part := range runs(sorted, func(a, b T) bool { return filename.CompareLower(prefix(a), prefix(b)) == 0 }) {
			if !yield(prefix(part[0]), part) {
				return
			}
		}
	}
}

// code keeps text from becoming markup in a description.
func code(text string) string { return "`" + strings.ReplaceAll(text, "`", "'") + "`" }
