package published

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

const collectionFile = "collection.json"

// DirOf returns the folder of a catalogue that is named by its folder or by its root file.
func DirOf(start string) string {
	if _, err := FileSize(start); err == nil || filepath.Base(start) == RootFile {
		return filepath.Dir(start)
	}
	return start
}

// Open reads a tree down to its collections. start is its root file, or a
// folder with a catalog.json or else a collection.json.
func Open(start string) (*Catalog, error) {
	c := &Catalog{Dir: DirOf(start), Root: &Node{Path: RootFile}, owners: map[string]*Collection{}}
	name := RootFile
	if c.Dir != start {
		name = filepath.Base(start)
	} else if _, err := os.Stat(c.file(name)); errors.Is(err, fs.ErrNotExist) {
		name = collectionFile
	}
	root, collection, err := c.readTree(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a catalogue: it has no %s", c.Dir, RootFile)
	}
	if err != nil {
		return nil, err
	}
	for _, link := range root.Links {
		if link.Rel == "self" && href.IsRemote(link.Href) {
			c.address = link.Href[:strings.LastIndexByte(link.Href, '/')+1]
		}
	}
	c.Root.Catalog = *root
	o := opening{c, map[string]bool{name: true}}
	if collection != nil { // The root then only stands above it.
		c.Root.Links = nil
		return c, o.addCollection(c.Root, collection)
	}
	c.Root.Path = name
	return c, o.descend(c.Root, nil, name, root.Links)
}

// readTree reads a catalogue or a collection. For a collection, catalog is the part of it that the two share.
func (c *Catalog) readTree(name string) (catalog *stac.Catalog, collection *Collection, err error) {
	var head struct{ Type string }
	text, err := readJSON(c.file(name), &head)
	if err != nil {
		return nil, nil, err
	}
	if head.Type == "Collection" {
		collection = &Collection{Path: name}
		return &collection.Catalog, collection, decode(c.file(name), text, &collection.Collection)
	}
	catalog = &stac.Catalog{}
	return catalog, nil, decode(c.file(name), text, catalog)
}

// nameOf returns the path from Dir of an absolute href: a URL under the catalogue's address, or a file's own.
func (c *Catalog) nameOf(ref string) (name string, ok bool) {
	if rest, isPublished := strings.CutPrefix(ref, c.address); isPublished && c.address != "" {
		return Resolve("", "./"+rest)
	}
	target, err := url.Parse(ref)
	if err != nil || target.Host != "" || (target.Scheme != "" && target.Scheme != "file") {
		return "", false
	}
	dir, _ := filepath.Abs(c.Dir)
	name, err = filepath.Rel(realpath.Of(dir), realpath.Of(filepath.FromSlash(target.Path)))
	return filepath.ToSlash(name), err == nil
}

type opening struct {
	*Catalog
	seen map[string]bool // A catalogue that several list is read once.
}

// descend follows the links of the file from, which lies in node and, unless that is nil, in the collection within.
func (o opening) descend(node *Node, within *Collection, from string, links []stac.Link) error {
	owner := within
	for _, link := range links {
		isPage := strings.Contains(link.Type, "html") && !strings.HasSuffix(link.Href, ".json")
		if (link.Rel != "item" && link.Rel != "child") || isPage {
			continue
		}
		name, err := o.follow(from, link)
		switch {
		case err != nil:
		case link.Rel == "item":
			if owner == nil {
				owner = o.imply(node)
			}
			o.claim(name, owner)
		case !o.seen[name]:
			o.seen[name] = true
			err = o.addChild(node, within, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o opening) addChild(node *Node, within *Collection, name string) error {
	catalog, collection, err := o.readTree(name)
	switch {
	case err != nil:
		return err
	case collection != nil:
		if within != nil {
			collection.Parent, within.Nested = within, append(within.Nested, collection)
		}
		return o.addCollection(node, collection)
	case within != nil:
		return o.descend(node, within, name, catalog.Links)
	}
	child := &Node{Catalog: *catalog, Path: name}
	node.Children = append(node.Children, child)
	return o.descend(child, nil, name, catalog.Links)
}

// addCollection reads no further into one of our own, which may be huge and holds no other.
func (o opening) addCollection(node *Node, c *Collection) error {
	node.Collections, o.Collections = append(node.Collections, c), append(o.Collections, c)
	isNesting := func(link stac.Link) bool { return link.Rel == "child" && path.Base(link.Href) == collectionFile }
	if c.Extra[field.Format] != nil && !slices.ContainsFunc(c.Links, isNesting) {
		return nil
	}
	c.isListed = true
	return o.descend(node, c, c.Path, c.Links)
}

func (o opening) imply(node *Node) *Collection {
	c := &Collection{Path: node.Path, IsImplied: true, isListed: true}
	c.ID, c.Title, c.Description = node.ID, cmp.Or(node.Title, node.ID), node.Description
	node.Collections, o.Collections = append(node.Collections, c), append(o.Collections, c)
	return c
}

// claim gives an item to a collection that lists it. Of several, the first keeps it,
// unless a later one is nested in that or the first is only implied.
func (o opening) claim(item string, c *Collection) {
	first := o.owners[item]
	takes := first == nil || (first.IsImplied && !c.IsImplied)
	for above := c.Parent; above != nil; above = above.Parent {
		takes = takes || above == first
	}
	if takes {
		o.owners[item] = c
		c.items = append(c.items, item)
	}
}
