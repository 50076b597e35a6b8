package published

import (
	"fmt"
	"slices"

	"github.com/pds3stac/pds3stac/stac"
)

// Listings remembers what the catalogues inside collections list, by their
// paths, for a reader that walks the same tree after each change.
type Listings map[string][]listed

// A listed file is an item or a catalogue that a link leads to.
type listed struct {
	path   string
	isItem bool
}

// Forget drops the listings that have changed.
func (l Listings) Forget(changes Changes) {
	for _, name := range slices.Concat(changes.Written, changes.Removed) {
		delete(l, name)
	}
}

// ItemPaths calls visit with the path of each item of a collection, in the
// order of their links, until it returns false. It opens no item.
func (c *Catalog) ItemPaths(collection *Collection, visit func(name string) bool) error {
	return c.ItemPathsWith(nil, collection, visit)
}

// ItemPathsWith is [Catalog.ItemPaths], but reads only the catalogues that known
// lacks, and adds them to it unless it is nil.
func (c *Catalog) ItemPathsWith(known Listings, collection *Collection, visit func(name string) bool) error {
	if collection.isListed {
		for _, name := range collection.items {
			if c.owners[name] == collection && !visit(name) {
				break
			}
		}
		return nil
	}
	list, err := c.listing(collection.Path, collection.Links)
	if err != nil {
		return err
	}
	w := itemWalk{Catalog: c, known: known, seen: map[string]bool{collection.Path: true}, visit: visit}
	_, err = w.walk(collection.Path, list)
	return err
}

func (c *Catalog) listing(from string, links []stac.Link) (list []listed, err error) {
	for _, link := range links {
		if link.Rel != "item" && link.Rel != "child" {
			continue
		}
		name, err := c.follow(from, link)
		if err != nil {
			return nil, err
		}
		list = append(list, listed{path: name, isItem: link.Rel == "item"})
	}
	return list, nil
}

type itemWalk struct {
	*Catalog
	known Listings
	seen  map[string]bool
	visit func(name string) bool
}

// walk visits the items of a list, which the file from holds, and those below it.
func (w itemWalk) walk(from string, list []listed) (more bool, err error) {
	for _, member := range list {
		if member.isItem {
			more = w.visit(member.path)
		} else {
			more, err = w.descend(from, member.path)
		}
		if !more {
			return false, err
		}
	}
	return true, nil
}

func (w itemWalk) descend(from, name string) (more bool, err error) {
	if w.seen[name] {
		return false, fmt.Errorf("%s: %s is linked to twice", w.file(from), name)
	}
	w.seen[name] = true
	list, isKnown := w.known[name]
	if !isKnown {
		var child stac.Catalog
		_, err = readJSON(w.file(name), &child)
		if err == nil {
			list, err = w.listing(name, child.Links)
		}
		if err != nil {
			return false, err
		}
	}
	if w.known != nil {
		w.known[name] = list
	}
	return w.walk(name, list)
}
