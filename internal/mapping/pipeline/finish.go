package pipeline

import (
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// FinishItem gives the draft of an item its STAC version, its extensions and
// the links to its place in a catalogue. It returns the reasons for which the
// item may not be written.
func FinishItem(item *stac.Item, version string, place []stac.Link, validator *schemas.Validator) []diag.Finding {
	item.Version = version
	item.Links = slices.Concat(place, plan.OwnLinks(item.Links, ""))
	item.Extensions = field.Declare(item.Extensions, item.Links, item.Assets, item.Properties)
	file, doc := item.Properties.String(field.SourcePath), item.Document()
	if faults := Faults(file, doc, validator); faults != nil {
		return faults
	}
	if _, err := jsondoc.Append(nil, doc); err != nil {
		return []diag.Finding{plan.Unwritable(file, err)}
	}
	return nil
}

// Faults returns the errors that a validator finds in a document, or nil.
func Faults(file string, doc map[string]any, validator *schemas.Validator) (faults []diag.Finding) {
	for _, f := range validator.Check(file, doc) {
		if f.Severity == diag.Error {
			faults = append(faults, f)
		}
	}
	return faults
}
