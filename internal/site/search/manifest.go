package search

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// A manifest is the file that every search starts from.
type manifest struct {
	Revision    string            `json:"revision"`
	Catalogs    map[string]string `json:"catalogs"` // titles by path
	Collections []collection      `json:"collections"`
	Kinds       []kind            `json:"kinds"`
	ByTime      string            `json:"byTime"` // the list of the shards of all products
	Bodies      []body            `json:"bodies"`
}

type collection struct {
	IDs      []string `json:"ids"` // its own, and then those of the collections around it
	Title    string   `json:"title"`
	Page     string   `json:"page"`
	Words    []string `json:"words,omitempty"`
	Catalogs []string `json:"catalogs,omitempty"` // the paths of those above it
}

// A body is one that has footprints.
type body struct {
	Name     string       `json:"name"`
	ByPlace  string       `json:"byPlace"` // the list of its shards
	Coverage string       `json:"coverage"`
	Picture  *BasePicture `json:"picture,omitempty"`
}

// Finish writes the index of a catalogue, and the scripts and the style sheet of
// the search. It calls write for every file, perhaps concurrently, and for the
// manifest only after all that it refers to.
func (ix *Index) Finish(
	ctx context.Context, catalog *published.Catalog, write func(name string, body []byte) error,
) error {
	w := writer{ix, write}
	m := manifest{Catalogs: map[string]string{}, Collections: []collection{}, Kinds: []kind{}}
	numbers := map[*published.Collection]int{}
	m.addNode(catalog.Root, nil, numbers)
	kinds := slices.SortedFunc(maps.Values(ix.kinds), func(a, b *knownKind) int { return cmp.Compare(a.key, b.key) })
	for i, k := range kinds {
		k.number, k.Collection = i, numbers[k.collection]
		m.Kinds = append(m.Kinds, k.kind)
	}

	var err error
	sortByTime(ix.entries)
	m.Revision, err = w.cards(ctx, ix.entries)
	if err != nil {
		return err
	}
	m.ByTime, err = w.list(ctx, byTime.cut(ix.entries), false)
	if err != nil {
		return err
	}
	m.Bodies, err = w.bodies(ctx, catalog.Root)
	if err != nil {
		return err
	}
	if err := w.script("index", []byte(encode(m))); err != nil {
		return err
	}
	return writeStatic(write)
}

// addNode lists the collections below a catalogue.
func (m *manifest) addNode(node *published.Node, above []string, numbers map[*published.Collection]int) {
	for _, c := range node.Collections {
		numbers[c] = len(m.Collections)
		listed := collection{Title: sitefile.Title(&c.Catalog), Page: sitefile.Collection(c.ID, c.Path), Catalogs: above}
		listed.Words = slices.Concat(c.Extra.Strings(field.DataSetID), c.Keywords)
		for outer := c; outer != nil; outer = outer.Parent {
			listed.IDs = append(listed.IDs, outer.ID)
		}
		m.Collections = append(m.Collections, listed)
	}
	for _, child := range node.Children {
		m.Catalogs[child.Path] = sitefile.Title(&child.Catalog)
		m.addNode(child, append(slices.Clip(above), child.Path), numbers)
	}
}

// bodies writes the shards of the footprints on each body.
func (w writer) bodies(ctx context.Context, root *published.Node) ([]body, error) {
	placed := map[string][]*entry{}
	for _, e := range w.entries {
		if e.kind.Placed {
			placed[e.kind.body()] = append(placed[e.kind.body()], e)
		}
	}
	bodies := []body{}
	for _, name := range slices.Sorted(maps.Keys(placed)) {
		sortByPlace(placed[name])
		list, err := w.list(ctx, byPlace.cut(placed[name]), true)
		if err != nil {
			return nil, err
		}
		covered, err := w.digested("coverage/", []byte(encode(coverageOf(placed[name]))))
		if err != nil {
			return nil, err
		}
		bodies = append(bodies, body{name, list, covered, BasePictureOf(root, name)})
	}
	return bodies, nil
}
