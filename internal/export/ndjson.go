package export

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// Items writes every item on a line of its own.
func (e *Exporter) Items(ctx context.Context, name string) error {
	file := &File{Name: name}
	return e.write(file, func(w io.Writer) error {
		return eachItem(ctx, e, func(_ *published.Collection, item *published.Item) (string, error) {
			if item.Geometry == nil {
				e.unplaced.Add(1)
			}
			item.Links = e.detach(item.Path, item.Links, item.Assets)
			return jsonval.Line(item.Item)
		}, func(line string) error {
			file.Rows++
			_, err := fmt.Fprintln(w, line)
			return err
		})
	})
}

// Collections writes every collection on a line of its own.
func (e *Exporter) Collections(name string) error {
	return e.write(&File{Name: name, Rows: len(e.catalog.Collections)}, func(w io.Writer) error {
		lines := json.NewEncoder(w)
		lines.SetEscapeHTML(false)
		for _, collection := range e.catalog.Collections {
			if err := lines.Encode(e.detached(collection)); err != nil {
				return err
			}
		}
		return nil
	})
}

// detached returns a copy of a collection that can stand outside its tree.
func (e *Exporter) detached(c *published.Collection) stac.Collection {
	detached := c.Collection
	detached.Assets = maps.Clone(c.Assets)
	detached.Links = e.detach(c.Path, c.Links, detached.Assets)
	return detached
}
