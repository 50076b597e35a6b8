package export

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// Items writes every item on a line of its own.
func (e *Exporter) Items(ctx context.Context, name string) error {
	file := &File{Name: name}
	return e.write(file, func(w io.Writer) error {
		return eachItem(ctx, e, func(_ *published.Collection, item *published.Item) ([]byte, error) {
			if item.Geometry == nil {
				e.unplaced.Add(1)
			}
			item.Links = e.detach(item.Path, item.Links, item.Assets)
			return jsonLine(item.Item)
		}, func(line []byte) error {
			file.Rows++
			_, err := w.Write(line)
			return err
		})
	})
}

// Collections writes every collection on a line of its own.
func (e *Exporter) Collections(name string) error {
	return e.write(&File{Name: name, Rows: len(e.catalog.Collections)}, func(w io.Writer) error {
		for _, collection := range e.catalog.Collections {
			line, err := e.collectionLine(collection)
			if err == nil {
				_, err = w.Write(line)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (e *Exporter) collectionLine(c *published.Collection) ([]byte, error) {
	detached := c.Collection
	detached.Assets = maps.Clone(c.Assets)
	detached.Links = e.detach(c.Path, c.Links, detached.Assets)
	return jsonLine(detached)
}

func jsonLine(document json.Marshaler) ([]byte, error) {
	indented, err := document.MarshalJSON()
	if err != nil {
		return nil, err
	}
	line := bytes.NewBuffer(make([]byte, 0, len(indented)))
	err = json.Compact(line, indented)
	return append(line.Bytes(), '\n'), err
}
