package crawl

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// claims are what a collection says of all its items.
type claims struct {
	box        jsonval.Box
	hasBox     bool
	span       jsonval.Span
	summaries  []summary
	hasTargets bool
}

// A summary tests the value of one property.
type summary struct {
	name   string
	allows func(value any) bool
}

func newClaims(body map[string]any) *claims {
	summaries := jsonval.Object(body["summaries"])
	c := &claims{span: jsonval.Interval(jsonval.At(body, "/extent/temporal/interval/0"))}
	properties := jsonval.Object(body["properties"])
	c.hasTargets = body[field.Targets] != nil || summaries[field.Targets] != nil || properties[field.Targets] != nil
	c.box, c.hasBox = jsonval.BBox(jsonval.At(body, "/extent/spatial/bbox/0"))
	for _, name := range slices.Sorted(maps.Keys(summaries)) {
		var allows func(any) bool
		switch list, object := jsonval.List(summaries[name]), jsonval.Object(summaries[name]); {
		case len(list) > 0:
			allows = inList(list)
		case object["minimum"] != nil && object["maximum"] != nil:
			allows = inRange(object["minimum"], object["maximum"])
		case object != nil:
			allows = inSchema(object)
		}
		if allows != nil {
			c.summaries = append(c.summaries, summary{name, allows})
		}
	}
	// Map clients choose their body by the collection's own field, so it too must cover the items.
	if targets := jsonval.List(body[field.Targets]); len(targets) > 0 {
		c.summaries = append(c.summaries, summary{field.Targets, inList(targets)})
	}
	return c
}

func inList(list []any) func(any) bool {
	scalars, others := map[any]bool{}, []any{}
	isScalar := func(value any) bool { return value == nil || reflect.TypeOf(value).Comparable() }
	for _, value := range list {
		if isScalar(value) {
			scalars[value] = true
		} else {
			others = append(others, value)
		}
	}
	return func(value any) bool {
		if isScalar(value) {
			return scalars[value]
		}
		return slices.ContainsFunc(others, func(other any) bool { return reflect.DeepEqual(value, other) })
	}
}

func inRange(low, high any) func(any) bool {
	return func(value any) bool {
		below, ok := compare(value, low)
		above, _ := compare(value, high)
		return ok && below >= 0 && above <= 0
	}
}

// compare orders two numbers, two times or two strings.
func compare(a, b any) (order int, ok bool) {
	switch a := a.(type) {
	case float64:
		b, ok := b.(float64)
		return cmp.Compare(a, b), ok
	case string:
		if s, ok := jsonval.Time(a); ok {
			if t, ok := jsonval.Time(b); ok {
				return s.Compare(t), true
			}
		}
		b, ok := b.(string)
		return cmp.Compare(a, b), ok
	}
	return 0, false
}

// inSchema returns nil for a schema that cannot be compiled by itself.
func inSchema(source map[string]any) (allows func(any) bool) {
	defer func() { _ = recover() }() // the compiler panics on a pattern that Go cannot read
	compiler := jsonschema.NewCompiler()
	compiler.Draft = jsonschema.Draft7
	compiler.LoadURL = func(string) (io.ReadCloser, error) { return nil, errors.ErrUnsupported }
	const url = "pds3stac:///summary"
	text, err := json.Marshal(source)
	if err != nil || compiler.AddResource(url, bytes.NewReader(text)) != nil {
		return nil
	}
	schema, err := compiler.Compile(url)
	if err != nil {
		return nil
	}
	return func(value any) bool { return schema.Validate(value) == nil }
}

// membership checks an item against the collection that it names, and the one
// that it is listed under.
func (e *exam) membership() {
	body, lister := e.document.body, e.task.lister
	named, above := jsonval.Text(body["collection"]), lister.collection()
	switch {
	case e.owner != nil && named != "" && e.owner.id != "" && named != e.owner.id:
		e.add("/collection", diag.Errorf("item-collection", "", 0,
			"collection is %s, but the collection link leads to %s", jsonval.Quote(named), jsonval.Quote(e.owner.id)))
	case above == nil:
	case e.owner != nil && !lister.within(e.owner.at):
		e.add("/collection", diag.Errorf("item-collection", "", 0,
			"the item belongs to %s, but is listed under %s", e.space.name(e.owner.at), e.space.name(above.at)))
	case e.owner == nil && named != "" && above.id != "" && named != above.id:
		e.add("/collection", diag.Errorf("item-collection", "", 0,
			"collection is %s, but the item is listed under %s", jsonval.Quote(named), jsonval.Quote(above.id)))
	case named == "" && firstLink(body, "collection") == "":
		e.add("/links", diag.Errorf("item-collection", "", 0,
			"the item is listed under the collection %s, but does not link to it", jsonval.Quote(above.id)))
	}
	if owner := cmp.Or(e.owner, above); owner != nil {
		e.scope = owner.at
		e.withinClaims(owner)
	}
}

func (e *exam) withinClaims(owner *node) {
	body, c := e.document.body, owner.claims
	properties := jsonval.Object(body["properties"])
	if box, ok := jsonval.BBox(body["bbox"]); ok && c.hasBox && !c.box.Contains(box) {
		e.add("/bbox", diag.Errorf("item-extent", "", 0,
			"bbox %v is outside the extent %v of %s", box, c.box, e.space.name(owner.at)))
	}
	for _, name := range []string{"start_datetime", "end_datetime", "datetime"} {
		if t, ok := jsonval.Time(properties[name]); ok && !c.span.Holds(t) {
			e.add("/properties/"+name, diag.Errorf("item-extent", "", 0,
				"%s %s is outside the extent %v of %s", name, properties[name], c.span, e.space.name(owner.at)))
			break
		}
	}
	var faulted string // ssys:targets may have two summaries, but gets one finding
	for _, s := range c.summaries {
		value := properties[s.name]
		if value == nil || s.name == faulted || s.allows(value) {
			continue
		}
		// The summary of a list describes its members.
		if members, isList := value.([]any); isList {
			i := slices.IndexFunc(members, func(member any) bool { return !s.allows(member) })
			if i < 0 {
				continue
			}
			value = members[i]
		}
		faulted = s.name
		e.add(jsonval.Pointer("properties", s.name),
			diag.Warnf("item-summary", "", 0,
				"%s %s is outside the summary in %s", s.name, jsonval.Quote(fmt.Sprint(value)), e.space.name(owner.at)))
	}
	if !c.hasTargets && properties[field.Targets] != nil && e.task.lister.within(owner.at) {
		e.result.untargeted = owner
	}
}
