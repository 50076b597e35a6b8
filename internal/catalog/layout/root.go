package layout

import (
	"encoding/json"
	"fmt"
	"maps"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

// Catalog returns the root catalogue with the rest of the layout in it, so
// that a catalogue says itself how it is arranged. The default is left out.
func (l Layout) Catalog() *stac.Catalog {
	root := l.Root
	root.Extra = stac.Fields{}
	maps.Copy(root.Extra, l.Root.Extra)
	if l.Tree == Flat {
		l.Tree = ""
	}
	if l.Group == ByID {
		l.Group = ""
	}
	if text, _ := json.Marshal(l); string(text) != "{}" {
		root.Extra[field.Layout] = json.RawMessage(text)
	}
	return &root
}

// Of undoes [Layout.Catalog], but leaves the layout in the root too.
func Of(root *stac.Catalog) (Layout, error) {
	l := Layout{Root: *root}
	text, err := json.Marshal(root.Extra[field.Layout])
	if err == nil {
		err = json.Unmarshal(text, &l)
	}
	if err != nil {
		return l, fmt.Errorf("the root catalogue's %s: %w", field.Layout, err)
	}
	return l, nil
}
