package process

import (
	"fmt"
	"path/filepath"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// inherited are the properties that describe the observation and its terms, whatever is
// made of it. The others, such as the resolution, may not hold for what a command writes.
var inherited = []string{
	field.Datetime, field.StartDatetime, field.EndDatetime, field.TimeSource, field.FootprintSource,
	field.Mission, field.Platform, field.Instruments, field.Targets, field.TargetClass,
	"license", field.LicenseExpression, "providers",
}

// A derivation says what the files of a zip were made from, and how.
type derivation struct {
	source  *product
	name    string // of the profile
	profile config.Processing
}

// describe returns the text of the outputs' STAC item, which has passed the schemas.
func (d derivation) describe(outputs []output) ([]byte, error) {
	item := stac.Item{
		Version:    d.source.Version,
		ID:         d.source.ID + "_" + config.SafeID(d.name),
		Geometry:   d.source.Geometry,
		BBox:       d.source.BBox,
		Properties: d.properties(),
		Assets:     map[string]stac.Asset{},
		Links: []stac.Link{
			{Rel: "derived_from", Href: d.sourceURL(), Type: mediatype.GeoJSON, Title: d.source.fullID},
		},
	}
	for _, file := range outputs {
		item.Assets[file.name] = d.asset(file)
	}
	item.Extensions = field.Declare(nil, item.Links, item.Assets, item.Properties)

	validator, err := schemas.New(schemas.Options{})
	if err != nil {
		return nil, err
	}
	document := item.Document()
	for _, fault := range validator.Check(itemFile, document) {
		if fault.Severity == diag.Error {
			return nil, unusable("no valid item can be made from %s: %v", d.source.fullID, fault)
		}
	}
	return jsondoc.Append(nil, document)
}

func (d derivation) properties() stac.Fields {
	properties := stac.Fields{
		field.Title: fmt.Sprintf("%s (%s)", d.source.ID, d.name),
		"processing:lineage": fmt.Sprintf("Made on demand from %s by the profile %s, which runs %s.",
			d.source.fullID, d.name, filepath.Base(d.profile.Command[0])),
		"processing:software": map[string]any{"pds3stac": version.String()},
	}
	if licence := published.Licence(&d.source.collection.Collection); licence != "" {
		properties["license"] = licence
	}
	for _, name := range inherited {
		if value, ok := d.source.Properties[name]; ok {
			properties[name] = value
		}
	}
	return properties
}

func (d derivation) asset(file output) stac.Asset {
	mediaType, isStated := d.profile.Types.Match(file.name)
	if !isStated {
		mediaType = mediatype.Of(file.name)
	}
	return stac.Asset{
		Href: "./" + href.Escape(file.name), Type: mediaType, Title: file.name, Roles: []string{"data"},
		Extra: stac.Fields{field.FileSize: file.size, field.FileChecksum: file.checksum},
	}
}

// sourceURL is absolute, because a zip is unpacked anywhere. It is that of the source's
// file, unless the source says where it is published.
func (d derivation) sourceURL() string {
	for _, link := range d.source.Links {
		if link.Rel == "self" && href.IsRemote(link.Href) {
			return link.Href
		}
	}
	return href.Dir(d.source.dir) + href.Escape(d.source.Path)
}
