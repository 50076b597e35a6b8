package pipeline

import (
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// FinishItem gives the draft of an item its STAC version, its extensions and
// the links to its place in a catalogue. It returns the reasons for which the
// item may not be written.
func FinishItem(item *stac.Item, version string, place []stac.Link, validator *schemas.Validator) []diag.Finding {
	item.Version = version
	item.Links = Placed(item.Links, place)
	item.Extensions = field.Declare(item.Extensions, item.Links, item.Assets, item.Properties)
	return Faults(item.Properties.String(field.SourcePath), item.Document(), validator)
}

// Placed puts the links to a document's place in a catalogue before its own, of
// which it drops those that claim another place.
func Placed(own, place []stac.Link) []stac.Link {
	own = slices.DeleteFunc(slices.Clone(own), func(l stac.Link) bool {
		return slices.Contains([]string{"root", "self", "parent", "collection", "child", "item"}, l.Rel)
	})
	return slices.Concat(place, own)
}

// Faults returns the errors that keep a document from being written, or nil.
// They name the given file.
func Faults(file string, doc map[string]any, validator *schemas.Validator) []diag.Finding {
	faults := slices.DeleteFunc(validator.Check(file, doc), func(f diag.Finding) bool {
		return f.Severity != diag.Error
	})
	if len(faults) > 0 {
		return faults
	}
	if _, err := jsondoc.Append(nil, doc); err != nil {
		return []diag.Finding{diag.Errorf("item-unwritable", file, 0, "the item cannot be written: %v", err)}
	}
	return nil
}
