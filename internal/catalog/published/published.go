// Package published reads a written catalogue back by following its links. It
// holds the collections in memory and streams the items.
package published

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"path"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/stac"
)

// RootFile is where a catalogue starts.
const RootFile = layout.RootPath

// A Catalog is a catalogue on disk, from any tool. Every Path is slash-separated and counts from Dir.
type Catalog struct {
	Dir         string
	Root        *Node
	Collections []*Collection // in the order of their links, nested ones included

	address string                 // the URL of Dir, by the root's self link
	owners  map[string]*Collection // of the items that were listed when it was opened
}

// A Node is a catalogue above the collections.
type Node struct {
	stac.Catalog
	Path        string
	Children    []*Node
	Collections []*Collection // each followed by those nested in it
}

// A Collection is a collection and its place.
type Collection struct {
	stac.Collection
	Path   string
	Parent *Collection // nil unless it is nested in another
	Nested []*Collection

	// IsImplied says that there is no such collection. It stands for a
	// catalogue that lists items outside any, and has its id and its path.
	IsImplied bool

	// The items of another tool's collection are listed when it is opened, since any
	// catalogue in it may hold further collections, and an item may be listed twice.
	isListed bool
	items    []string
}

// Item reads one item.
func (c *Catalog) Item(name string) (item *Item, err error) {
	item = &Item{Path: name}
	item.Raw, err = readJSON(c.file(name), &item.Item)
	return item, err
}

// Items reads a collection's items and calls work on them in parallel, then
// collect on each result in the order of their links.
func Items[T any](
	ctx context.Context, c *Catalog, collection *Collection, work func(*Item) (T, error), collect func(T) error,
) error {
	var walkErr error
	names := func(yield func(string) bool) { walkErr = c.ItemPaths(collection, yield) }
	err := parallel.Map(ctx, 0, names, func(name string) (result T, err error) {
		item, err := c.Item(name)
		if err != nil {
			return result, err
		}
		return work(item)
	}, collect)
	return errors.Join(err, walkErr)
}

// Resolve returns the path that a relative href in the file from leads to. It
// starts with ".." when it leaves the catalogue's folder. For a URL or an
// absolute path, ok is false.
func Resolve(from, href string) (name string, ok bool) {
	target, err := url.Parse(href)
	if err != nil || target.Scheme != "" || target.Host != "" || path.IsAbs(target.Path) {
		return "", false
	}
	return path.Join(path.Dir(from), target.Path), true
}

// follow resolves a structural link.
func (c *Catalog) follow(from string, link stac.Link) (string, error) {
	name, ok := Resolve(from, link.Href)
	if !ok {
		name, ok = c.nameOf(link.Href)
	}
	if !ok || !filepath.IsLocal(name) {
		return "", fmt.Errorf("%s: the %s link %q leads outside the catalogue", c.file(from), link.Rel, link.Href)
	}
	return name, nil
}

func (c *Catalog) file(name string) string { return filepath.Join(c.Dir, filepath.FromSlash(name)) }
