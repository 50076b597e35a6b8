package plan

import (
	"reflect"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/stac"
)

// Settings are the options that a root catalogue shows.
type Settings struct {
	Root    *stac.Catalog // its draft
	BaseURL string        // "", or ending in a slash
}

// Equal reports whether both give the same root.
func (s Settings) Equal(other Settings) bool {
	return s.BaseURL == other.BaseURL && reflect.DeepEqual(s.Root.Document(), other.Root.Document())
}

// SettingsOf turns a published root back into its settings. It returns nil for
// a root that is not ours.
func SettingsOf(root *stac.Catalog) *Settings {
	if root.Extra[field.Format] == nil {
		return nil
	}
	s := &Settings{Root: root}
	for _, l := range root.Links {
		if l.Rel == "self" {
			s.BaseURL = strings.TrimSuffix(l.Href, layout.RootPath)
		}
	}
	root.Links = OwnLinks(root.Links, layout.RootPath)
	root.Extensions = field.Declare(root.Extensions, nil, nil)
	delete(root.Extra, field.Targets)
	delete(root.Extra, field.Format)
	delete(root.Extra, field.Parts)
	delete(root.Extra, field.KeepsVersions)
	return s
}
