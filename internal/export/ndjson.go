package export

import (
	"context"
	"fmt"
	"io"
	"maps"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// Unplaced says what becomes of the items that have no geometry, which pgstac refuses.
type Unplaced string

// The choices. The zero value is KeepUnplaced.
const (
	KeepUnplaced  Unplaced = "keep"
	SkipUnplaced  Unplaced = "skip"
	EmptyUnplaced Unplaced = "empty" // they get a geometry with no points, which lies nowhere
)

// Items writes every item on a line of its own.
func (e *Exporter) Items(ctx context.Context, name string) error {
	file := &File{Name: name}
	return e.write(file, func(w io.Writer) error {
		return eachItem(ctx, e, e.itemLine, func(line string) error {
			if line == "" {
				return nil
			}
			file.Rows++
			_, err := fmt.Fprintln(w, line)
			return err
		})
	})
}

// itemLine returns "" for an item that is left out.
func (e *Exporter) itemLine(_ *published.Collection, item *published.Item) (string, error) {
	if item.Geometry == nil {
		e.unplaced.Add(1)
		if e.options.Unplaced == SkipUnplaced {
			return "", nil
		}
	}
	e.withhold(item)
	item.Links = e.detach(item.Path, item.Links, item.Assets)
	if item.Geometry != nil || e.options.Unplaced != EmptyUnplaced {
		return jsonLine(item.Item)
	}
	document := item.Document()
	document["geometry"] = map[string]any{"type": "MultiPolygon", "coordinates": []any{}}
	return jsonLine(document)
}

// Collections writes every collection on a line of its own.
func (e *Exporter) Collections(name string) error {
	return e.write(&File{Name: name, Rows: len(e.catalog.Collections)}, func(w io.Writer) error {
		for _, collection := range e.catalog.Collections {
			line, err := jsonLine(e.detached(collection))
			if err == nil {
				_, err = fmt.Fprintln(w, line)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// forLoaders respells a backslash, since pypgstac halves every \\ before it parses
// a line. It also replaces NUL, which PostgreSQL cannot store.
var forLoaders = strings.NewReplacer(`\\`, `\u005c`, `\u0000`, `\ufffd`)

func jsonLine(document any) (string, error) {
	line, err := jsonval.Line(document)
	return words.SpellControls(forLoaders.Replace(line)), err
}

// detached returns a copy of a collection that can stand outside its tree.
func (e *Exporter) detached(c *published.Collection) stac.Collection {
	detached := c.Collection
	detached.Assets = maps.Clone(c.Assets)
	if _, isExposed := e.exposed.Load(c.ID); isExposed { // Its cover may be one of those pictures.
		delete(detached.Assets, "thumbnail")
	}
	detached.Links = e.detach(c.Path, c.Links, detached.Assets)
	return detached
}
