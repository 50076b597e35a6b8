package stacout

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

// rootSettings are what a root catalogue shows of the options that wrote it.
type rootSettings struct {
	Root    *stac.Catalog
	BaseURL string
}

func (s rootSettings) equal(other rootSettings) bool {
	return s.BaseURL == other.BaseURL && reflect.DeepEqual(s.Root.Document(), other.Root.Document())
}

// settings takes from the root catalogue what the tree added to its draft.
func (f *folder) settings() (rootSettings, error) {
	s := rootSettings{Root: new(stac.Catalog)}
	if err := f.readJSON(rootPath, s.Root); err != nil || s.Root.Extra[formatField] == nil {
		return s, fmt.Errorf("%s is not a catalogue written by pds3stac", f.dir)
	}
	for _, l := range s.Root.Links {
		if l.Rel == "self" {
			s.BaseURL = strings.TrimSuffix(l.Href, rootPath)
		}
	}
	s.Root.Links = ownLinks(s.Root.Links, rootPath)
	s.Root.Extensions = field.Declare(s.Root.Extensions, nil, nil)
	delete(s.Root.Extra, targetsField)
	delete(s.Root.Extra, formatField)
	return s, nil
}
