package schemas

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

// fuseDepth reaches the members of an asset's lists, and ends recursive schemas.
const fuseDepth = 5

var blank = jsonschema.MustCompileString(ownScheme+"blank", `{"$schema": "http://json-schema.org/draft-07/schema"}`)

// fuse returns a schema that accepts what all the parts accept. The validator
// pays for each object every time a schema visits it, so where an allOf would
// visit an item's properties once for each extension, this visits them once.
func fuse(parts []*jsonschema.Schema, depth int) *jsonschema.Schema {
	var (
		fused          = *blank
		properties     = map[string][]*jsonschema.Schema{}
		members, items []*jsonschema.Schema
		required       []string
		extensions     = map[string]jsonschema.ExtSchema{}
		rests          []*jsonschema.Schema
	)
	for _, part := range conjuncts(nil, parts) {
		rest := *part
		if part.Draft != jsonschema.Draft7 { // later drafts have keywords that depend on their neighbours
			fused.AllOf = append(fused.AllOf, part)
			continue
		}
		rest.Ref, rest.AllOf = nil, nil
		if each, ok := part.AdditionalProperties.(*jsonschema.Schema); ok && depth > 0 && len(part.Properties)+len(part.PatternProperties) == 0 {
			members, rest.AdditionalProperties = append(members, each), nil
		}
		if each, ok := part.Items.(*jsonschema.Schema); ok && depth > 0 {
			items, rest.Items = append(items, each), nil
		}
		if part.AdditionalProperties == nil && depth > 0 {
			for name, schema := range part.Properties {
				properties[name] = append(properties[name], schema)
			}
			rest.Properties = nil
		}
		for _, extension := range part.Extensions {
			extensions[fmt.Sprint(len(extensions))] = extension
		}
		required, rest.Required, rest.Extensions = append(required, part.Required...), nil, nil
		rests = append(rests, &rest)
	}

	fused.Required, fused.Extensions = required, extensions
	for _, rest := range rests {
		if !absorb(&fused, rest) {
			fused.AllOf = append(fused.AllOf, rest)
		}
	}
	if len(properties) > 0 {
		byName := map[string]*jsonschema.Schema{}
		for name, schemas := range properties {
			byName[name] = fuse(schemas, depth-1)
		}
		extensions["properties"] = memberTest(byName)
	}
	for _, branch := range []**jsonschema.Schema{&fused.If, &fused.Then} {
		if *branch != nil && depth > 0 {
			*branch = fuse([]*jsonschema.Schema{*branch}, depth-1)
		}
	}
	if items != nil {
		fused.Items = fuse(items, depth-1)
	}
	if members != nil {
		each := &fused
		if len(properties) > 0 { // or those would be exempt
			each = new(*blank)
			fused.AllOf = append(fused.AllOf, each)
		}
		each.AdditionalProperties = fuse(members, depth-1)
	}
	return &fused
}

// conjuncts lists each schema once, with those that its $ref and allOf bring in.
func conjuncts(list, schemas []*jsonschema.Schema) []*jsonschema.Schema {
	for _, s := range schemas {
		if s == nil || slices.Contains(list, s) {
			continue
		}
		if list = append(list, s); s.Draft == jsonschema.Draft7 {
			list = conjuncts(conjuncts(list, []*jsonschema.Schema{s.Ref}), s.AllOf)
		}
	}
	return list
}

// absorb moves the keywords of rest into fused, unless one of them is already
// there or would change its meaning among others.
func absorb(fused, rest *jsonschema.Schema) bool {
	if slices.Equal(fused.Types, rest.Types) {
		rest.Types = nil
	}
	to, from, none := reflect.ValueOf(fused).Elem(), reflect.ValueOf(rest).Elem(), reflect.ValueOf(blank).Elem()
	isSet := func(schema reflect.Value, i int) bool {
		field := schema.Field(i)
		return !field.IsZero() && field.Kind() != reflect.Int || field.Kind() == reflect.Int && field.Int() != none.Field(i).Int()
	}
	var moves []int
	for _, i := range keywordFields {
		if !isSet(from, i) {
			continue
		}
		if isSet(to, i) || !slices.Contains(independent, to.Type().Field(i).Name) {
			return false
		}
		moves = append(moves, i)
	}
	if rest.Format != "" { // its test is unexported, so it comes over by copying the whole
		whole := *rest
		for _, i := range keywordFields {
			if isSet(to, i) {
				reflect.ValueOf(&whole).Elem().Field(i).Set(to.Field(i))
			}
		}
		*fused = whole
		return true
	}
	for _, i := range moves {
		to.Field(i).Set(from.Field(i))
	}
	return true
}

// independent keywords mean the same whatever stands beside them. Then and
// Else are only ever set with If, and so move with it.
var independent = []string{
	"Types", "Constant", "Enum", "Format", "Not", "AnyOf", "OneOf", "If", "Then", "Else", "Dependencies",
	"MinProperties", "MinItems", "MaxItems", "UniqueItems", "Contains", "MinLength", "MaxLength", "Pattern",
	"Minimum", "Maximum", "ExclusiveMinimum", "ExclusiveMaximum",
}

// keywordFields are the indexes of the fields of a schema that hold keywords.
var keywordFields = func() (indexes []int) {
	for field := range reflect.TypeFor[jsonschema.Schema]().Fields() {
		if field.IsExported() && field.Name != "Location" && field.Name != "Draft" {
			indexes = append(indexes, field.Index[0])
		}
	}
	return indexes
}()
