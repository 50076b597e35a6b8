package mapper

import (
	"cmp"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/footprint"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/pds3"
	"github.com/pds3stac/pds3stac/stac"
)

// A reading is one product on its way to an item, or a data set on its way to a
// collection. It is what rules read from.
type reading struct {
	*Mapper
	set     *dataSet
	product *volume.Product // nil for a collection
	origins Origins         // nil unless asked for

	id         string
	properties stac.Fields
	tried      []bool                        // by position in set.Properties
	objects    map[rule.Scope][]*pds3.Object // see described
	body       bodies.Body
	seesRings  bool
	place      footprint.Result
	trace      Trace
}

func (m *Mapper) newReading(d *dataSet, p *volume.Product) *reading {
	return &reading{Mapper: m, set: d, product: p, properties: make(stac.Fields, 64),
		tried: make([]bool, len(d.Properties)), objects: map[rule.Scope][]*pds3.Object{}}
}

// Report hands a finding to the product.
func (r *reading) Report(f diag.Finding) {
	if r.product != nil {
		r.product.Report(f)
	}
}

// Property works a property out when it is first asked for, so rules may use
// each other in any order. One that needs itself gets nothing.
func (r *reading) Property(name string) any {
	if i, ok := r.set.positions[name]; ok {
		r.apply(i)
	}
	return r.properties[name]
}

func (r *reading) apply(position int) rule.Origin {
	if r.tried[position] {
		return rule.Origin{}
	}
	r.tried[position] = true
	property := &r.set.Properties[position]
	value, origin := property.Value.Apply(r)
	if value != nil {
		r.properties[property.Key] = value
		r.origins.fromRule(property.Key, origin)
	}
	return origin
}

// Variable returns one of the lower-case names of expressions.
func (r *reading) Variable(name string) string {
	switch name {
	case "collection":
		return r.set.collection
	case "data_set":
		return r.set.id
	case "volume":
		return r.volume.Name
	}
	if r.product == nil {
		return ""
	}
	switch name {
	case "id":
		return cmp.Or(r.id, r.naturalID())
	case "dir":
		return path.Dir(r.product.Path)
	case "file":
		return filename.Unversioned(path.Base(r.product.Path))
	case "stem":
		return filename.Stem(r.product.Path)
	}
	return r.product.Path
}

func (r *reading) naturalID() string {
	if id, ok := r.Property(field.ProductID).(string); ok {
		return config.SafeID(id)
	}
	if id := r.ids("PRODUCT_ID"); len(id) > 0 { // the property was left out
		return config.SafeID(id[0])
	}
	return config.SafeID(r.Variable("stem"))
}

// Find looks for a keyword in one scope.
func (r *reading) Find(in rule.Scope, keyword string) (pds3.Value, rule.Origin) {
	var value pds3.Value
	var file string
	switch in {
	case rule.Label, rule.Row, rule.LabelTop, rule.DataObject:
		if r.product != nil {
			value, file = r.inProduct(in, keyword)
		} else if keyword == "DATA_SET_ID" {
			value = r.derived(keyword)
		}
	case rule.Default:
		value = r.set.defaults[keyword]
	case rule.DataSetID:
		value = r.set.idParts[keyword]
	case rule.Derived:
		value = r.derived(keyword)
	case rule.Item:
		value = rule.ValueOf(r.Property(keyword))
	default:
		r.trace.readsRelease = r.trace.readsRelease || recipe.OfRelease(keyword)
		value, file = r.catalogs.find(r.described(in), keyword)
	}
	if value.Null() {
		return pds3.Value{}, rule.Origin{}
	}
	return value, rule.Origin{In: in, Keyword: keyword, File: file, Line: value.Line}
}

func (r *reading) inProduct(in rule.Scope, keyword string) (pds3.Value, string) {
	p := r.product
	if in == rule.Row {
		found, _ := p.FromRow(keyword)
		if keyword == exposureKeyword && found.Table != nil && found.Unit == "" {
			found.Unit = r.describedExposureUnit(found.Table)
		}
		return found.Value, found.File
	}
	if p.Label == nil {
		return pds3.Value{}, ""
	}
	object := &p.Label.Object
	if in == rule.DataObject {
		object, _ = dataObject(p.Label)
	} else if in == rule.Label && !strings.Contains(keyword, ".") {
		found, _ := p.FromLabel(keyword)
		return found.Value, p.Path
	}
	for {
		name, rest, nested := strings.Cut(keyword, ".")
		if !nested {
			value, _ := object.Get(keyword)
			return value, p.Path
		}
		object, keyword = object.Child(name), rest
	}
}

// ids returns the values that the product gives a keyword or, failing that, the
// first of the other scopes to have any.
func (r *reading) ids(keyword string, others ...rule.Scope) []string {
	return texts(rule.Find(r, keyword, others...))
}

// texts returns the members of a value that are not null.
func texts(v pds3.Value) (all []string) {
	if v.Null() {
		return nil
	}
	if v.Items == nil {
		return []string{v.Text()}
	}
	for _, member := range v.List() {
		if !member.Null() {
			all = append(all, member.Text())
		}
	}
	return all
}
