package mapper

import (
	"cmp"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/pds3"
)

// catalogs finds keywords in catalog objects, however deep they lie.
type catalogs struct {
	*volume.Catalogs
	keywords sync.Map // *pds3.Object to map[string]pds3.Value
}

// find gathers a keyword's values in several objects, and names the first's file.
func (c *catalogs) find(objects []*pds3.Object, keyword string) (all pds3.Value, file string) {
	for _, object := range objects {
		if object == nil {
			continue
		}
		keywords, ok := c.keywords.Load(object)
		if !ok {
			keywords, _ = c.keywords.LoadOrStore(object, flatten(object))
		}
		if value, ok := keywords.(map[string]pds3.Value)[keyword]; ok {
			all = gather(all, value)
			file = cmp.Or(file, c.File(object))
		}
	}
	return all, file
}

func gather(all, more pds3.Value) pds3.Value {
	if all.Null() {
		return more
	}
	return pds3.Value{Items: append(all.List(), more.List()...), Line: all.Line}
}

// flatten gives each keyword all its values at the shallowest level that has any.
func flatten(object *pds3.Object) map[string]pds3.Value {
	keywords := map[string]pds3.Value{}
	for level := []*pds3.Object{object}; len(level) > 0; {
		var below []*pds3.Object
		found := map[string][]pds3.Value{}
		for _, o := range level {
			below = append(below, o.Objects...)
			for _, s := range o.Statements {
				if _, above := keywords[s.Key]; !above && !s.Value.Null() {
					found[s.Key] = append(found[s.Key], s.Value)
				}
			}
		}
		for key, values := range found {
			keywords[key] = values[0]
			if len(values) > 1 {
				keywords[key] = pds3.Value{Items: values, Line: values[0].Line}
			}
		}
		level = below
	}
	return keywords
}

// described returns the catalog objects that a scope means for this product.
// Many rules ask, so the answer is kept.
func (r *reading) described(in rule.Scope) []*pds3.Object {
	objects, known := r.objects[in]
	if !known {
		objects = r.findDescribed(in)
		r.objects[in] = objects
	}
	return objects
}

func (r *reading) findDescribed(in rule.Scope) []*pds3.Object {
	switch in {
	case rule.DataSet:
		return []*pds3.Object{r.set.catalog}
	case rule.Volume:
		return []*pds3.Object{r.volume.Description}
	case rule.Host:
		return r.lookUp("INSTRUMENT_HOST_ID", r.catalogs.Host)
	case rule.Target:
		return each(r.ids("TARGET_NAME", rule.DataSet), r.catalogs.Target)
	case rule.Instrument:
		host := append(r.ids("INSTRUMENT_HOST_ID", rule.DataSet, rule.DataSetID), "")[0]
		return r.lookUp("INSTRUMENT_ID", func(id string) *pds3.Object { return r.catalogs.Instrument(host, id) })
	case rule.Mission:
		if names := r.ids("MISSION_NAME", rule.DataSet); names != nil {
			return each(names, r.catalogs.Mission)
		}
		return []*pds3.Object{r.catalogs.Mission("")}
	}
	return nil
}

// lookUp tries the product's own ids, then its data set's, because a label may
// name one camera of an instrument that is catalogued as a whole.
func (r *reading) lookUp(keyword string, object func(id string) *pds3.Object) []*pds3.Object {
	objects := each(r.ids(keyword), object)
	for _, in := range []rule.Scope{rule.DataSet, rule.DataSetID} {
		if len(objects) == 0 {
			ids, _ := r.Find(in, keyword)
			objects = each(texts(ids), object)
		}
	}
	return objects
}

func each(ids []string, object func(id string) *pds3.Object) (objects []*pds3.Object) {
	for _, id := range ids {
		if o := object(id); o != nil && !slices.Contains(objects, o) {
			objects = append(objects, o)
		}
	}
	return objects
}
