package mapper

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/stac"
)

// Origins say where the fields of an item came from, by the field's name.
// Assets are named "assets.KEY" and links "links.REL". A nil one records nothing.
type Origins map[string]Origin

// An Origin is what gave a field its value.
type Origin struct {
	Source  string // a rule's scope, or words
	Keyword string
	File    string
	Line    int
	Rule    string // file:line
}

// Document lists the origins by field, as JSON values.
func (o Origins) Document() []any {
	var list []any
	for _, name := range slices.Sorted(maps.Keys(o)) {
		from := o[name]
		entry := map[string]any{"field": name, "from": from.Source, "keyword": from.Keyword, "file": from.File,
			"rule": from.Rule}
		maps.DeleteFunc(entry, func(_ string, value any) bool { return value == "" })
		if from.File != "" && from.Line > 0 {
			entry["line"] = float64(from.Line)
		}
		list = append(list, entry)
	}
	return list
}

func (o Origins) note(name, source string) {
	if o != nil {
		o[name] = Origin{Source: source}
	}
}

func (o Origins) copy(to, from string) {
	if o != nil {
		o[to] = o[from]
	}
}

func (o Origins) fromRule(name string, from rule.Origin) {
	if o == nil {
		return
	}
	origin := Origin{Source: string(from.In), Keyword: from.Keyword, File: from.File, Line: from.Line}
	if other, ok := o[from.Keyword]; ok && from.In == rule.Item {
		origin = other // say where that came from, not merely that it was copied
	}
	if r := from.Rule; r != nil {
		origin.Rule = fmt.Sprintf("%s:%d", r.Place.File, r.Place.Line)
		switch {
		case r.Expr != nil:
			origin.Source, origin.Keyword = "expr", r.Expr.String()
		case r.Template != nil:
			origin.Source, origin.Keyword = "template", r.Template.String()
		case r.Value != nil:
			origin.Source = "value"
		}
	}
	o[name] = origin
}

// explain fills in the origins of what no rule gave, and drops those of what
// was left out in the end.
func (r *reading) explain(item *stac.Item) {
	o := r.origins
	o.copy("datetime", field.StartDatetime)
	o.copy(field.TimeSource, field.StartDatetime)
	o.copy(field.CreatedSource, "created")
	o[field.FootprintSource] = Origin{Source: "footprint from " + r.place.Source,
		Keyword: strings.Join(r.place.Keywords, ", ")}
	o.note(field.ProjWKT2, "the table of bodies")
	o.copy(field.ProjCode, field.ProjWKT2)
	id := cmp.Or(o["id"], o[field.ProductID], Origin{Source: "the file's name", File: r.product.Path})
	maps.DeleteFunc(o, func(name string, _ Origin) bool {
		_, kept := item.Properties[name]
		return !kept
	})
	o["id"] = id
	switch found, stated := r.product.Get("DATA_SET_ID"); {
	case r.set.ID != nil:
		o.note("collection", "id of the configuration")
	case !r.set.named:
		o.note("collection", "the folder's name")
	case stated:
		source := "label"
		if found.InRow {
			source = "row"
		}
		o["collection"] = Origin{Source: source, Keyword: found.Keyword, File: found.File, Line: found.Line}
	default:
		o["collection"] = Origin{Source: "the volume or a default", Keyword: "DATA_SET_ID"}
	}
	if item.Geometry != nil {
		o.copy("geometry", field.FootprintSource)
		o.copy("bbox", "geometry")
	}
	r.explainFiles(item)
}

func (r *reading) explainFiles(item *stac.Item) {
	o, p := r.origins, r.product
	for key := range item.Assets {
		if _, configured := r.set.ItemAssets[key]; configured {
			o.note("assets."+key, "item_assets of the configuration")
		} else if key == "label" {
			o["assets.label"] = Origin{Source: "the product's label", File: p.LabelFile.Path}
		} else if key == "map" {
			o["assets.map"] = Origin{Source: "the label, through which the map is read", File: p.LabelFile.Path}
		} else if strings.HasPrefix(key, "format") {
			o["assets."+key] = Origin{Source: "label", Keyword: "^STRUCTURE", File: p.Path}
		} else {
			o.note("assets."+key, "a browse image of the product")
		}
	}
	files := r.files()
	if at := r.mapFile(files); at >= 0 && at < len(files) && r.place.Grid.Transform != nil {
		o["assets."+numbered("data", at+1)+".proj:transform"] = Origin{Source: r.place.Grid.Convention(),
			Keyword: "LINE_PROJECTION_OFFSET, SAMPLE_PROJECTION_OFFSET", File: p.Path}
	}
	for i, file := range files {
		origin := Origin{Source: "the product's path", File: p.Path}
		if file.Pointer.Name != "" {
			origin = Origin{Source: "label", Keyword: "^" + file.Pointer.Name, File: p.Path, Line: file.Pointer.Line}
		}
		if key := numbered("data", i+1); r.set.ItemAssets[key].Href == nil {
			o["assets."+key] = origin
		}
	}
	for _, link := range item.Links {
		o.note("links."+link.Rel, "the configuration or the profile")
	}
}
