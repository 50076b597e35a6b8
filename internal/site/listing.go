package site

import (
	"bytes"
	"context"
	"fmt"
	"path"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A listing is some of a collection's items, in the order of their links.
// A collection has one of its products, and one of their earlier versions.
type listing struct {
	collectionPage string
	isEarlier      bool
	sheetSize      int
	items          []string // their paths
}

func (l *listing) sheets() int { return (len(l.items) + l.sheetSize - 1) / l.sheetSize }

func (l *listing) page(number int) string {
	name := "page"
	if l.isEarlier {
		name = "earlier"
	}
	return fmt.Sprintf("%s/%s-%d.html", path.Dir(l.collectionPage), name, number)
}

// fillListings shares a collection's items between its two listings.
func (b *builder) fillListings(ctx context.Context, c *collectionEntry) error {
	c.latest = listing{collectionPage: c.page, sheetSize: b.sheetSize}
	c.earlier = listing{collectionPage: c.page, sheetSize: b.sheetSize, isEarlier: true}
	var items []string
	err := b.catalog.ItemPaths(c.Collection, func(name string) bool {
		items = append(items, name)
		return true
	})
	if err != nil {
		return err
	}
	isOurs := b.memory != nil
	if isOurs && b.catalog.Root.Extra[field.KeepsVersions] != true {
		c.latest.items = items
		return nil
	}
	c.earlier.items, err = b.earlierAmong(ctx, c, items)
	sorted := slices.Sorted(slices.Values(c.earlier.items))
	c.latest.items = slices.DeleteFunc(items, func(name string) bool {
		_, isFound := slices.BinarySearch(sorted, name)
		return isFound
	})
	return err
}

// earlierAmong returns the items that are earlier versions. It reads only the batches that have changed.
func (b *builder) earlierAmong(ctx context.Context, c *collectionEntry, items []string) (earlier []string, err error) {
	const batchSize = 500
	var tasks []*task
	for batch := range slices.Chunk(items, batchSize) {
		tasks = append(tasks, &task{name: fmt.Sprintf("%x-versions-%d", digest(c.page), len(tasks)), sources: batch})
	}
	err = parallel.MapBatched(ctx, 0, 1, slices.Values(tasks), b.findEarlier, func(m *memo) error {
		earlier = append(earlier, m.Earlier...)
		return nil
	})
	return earlier, err
}

// findEarlier returns a memo that names the earlier versions among a task's sources.
func (b *builder) findEarlier(t *task) (*memo, error) {
	if m := b.memory.recall(t); m != nil {
		return m, nil
	}
	m := &memo{}
	for _, name := range t.sources {
		// Few items need to be parsed. One that cannot be read is reported by its sheet.
		text, _ := published.ReadFile(b.out.file(name))
		if !bytes.Contains(text, []byte(field.Deprecated)) {
			continue
		}
		item, err := b.catalog.Item(name)
		if err != nil {
			return nil, err
		}
		if isEarlier(item) {
			m.Earlier = append(m.Earlier, name)
		}
	}
	return m, b.memory.store(t, m)
}

func isEarlier(item *published.Item) bool { return item.Properties[field.Deprecated] == true }
