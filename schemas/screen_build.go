package schemas

import (
	"math/big"
	"reflect"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// screenDepth reaches the positions of a geometry. What lies deeper is left to the validator.
const screenDepth = 10

// newScreen returns a screen that passes what all the schemas accept.
func newScreen(depth int, schemas ...*jsonschema.Schema) *screen {
	parts := conjuncts(nil, schemas)
	if len(parts) == 0 {
		return nil
	}
	s := &screen{}
	s.build = func() { (&screenBuilder{screen: s, depth: depth}).take(parts) }
	return s
}

// conjuncts lists each schema once, with those that its $ref and allOf bring in.
func conjuncts(list, schemas []*jsonschema.Schema) []*jsonschema.Schema {
	for _, s := range schemas {
		if s == nil || slices.Contains(list, s) {
			continue
		}
		list = append(list, s)
		if s.Draft == jsonschema.Draft7 {
			list = conjuncts(conjuncts(list, []*jsonschema.Schema{s.Ref}), s.AllOf)
		}
	}
	return list
}

// A screenBuilder takes over, from copies of schemas, the keywords that a screen
// knows. What it does not clear in a copy is left to the validator.
type screenBuilder struct {
	*screen
	depth             int
	properties        map[string][]*jsonschema.Schema
	additional, items []*jsonschema.Schema
}

func (b *screenBuilder) take(parts []*jsonschema.Schema) {
	b.properties = map[string][]*jsonschema.Schema{}
	for _, part := range parts {
		// Later drafts have keywords that depend on their neighbours.
		if part.Draft != jsonschema.Draft7 || b.depth == 0 {
			b.leaveToValidator(part)
			continue
		}
		rest := *part
		rest.Ref, rest.AllOf = nil, nil
		b.takeType(&rest)
		b.takeText(&rest)
		b.takeNumber(&rest)
		b.takeObject(&rest)
		b.takeShorthands(&rest)
		b.takeList(&rest)
		b.takeBranch(&rest)
		b.takeAlternatives(&rest)
		if hasKeywords(&rest) {
			b.leaveToValidator(&rest)
		}
	}
	b.members = map[string]*screen{}
	for name, schemas := range b.properties {
		b.members[name] = b.below(schemas...)
	}
	b.eachMember, b.eachItem = b.below(b.additional...), b.below(b.items...)
}

// addTest adds a test of the values of type T. Any other value passes it.
func addTest[T any](b *screenBuilder, test func(T) bool) {
	b.tests = append(b.tests, func(value any) bool {
		typed, applies := value.(T)
		return !applies || test(typed)
	})
}

func (b *screenBuilder) leaveToValidator(s *jsonschema.Schema) {
	b.tests = append(b.tests, func(value any) bool { return s.Validate(value) == nil })
}

func (b *screenBuilder) below(schemas ...*jsonschema.Schema) *screen {
	return newScreen(b.depth-1, schemas...)
}

func (b *screenBuilder) takeType(s *jsonschema.Schema) {
	if len(s.Types) == 0 || slices.Contains(s.Types, "integer") {
		return
	}
	var allowed kinds
	for _, name := range s.Types {
		allowed |= 1 << kindNames[name]
	}
	b.refused |= ^allowed
	s.Types = nil
}

func (b *screenBuilder) takeText(s *jsonschema.Schema) {
	if s.MinLength == 1 {
		addTest(b, func(text string) bool { return text != "" })
		s.MinLength = blank.MinLength
	}
	if b.takeWords(s.Constant) {
		s.Constant = nil
	}
	if b.takeWords(s.Enum) {
		s.Enum = nil
	}
}

// takeWords takes the choices of a const or an enum, if all of them are text.
func (b *screenBuilder) takeWords(choices []any) bool {
	if len(choices) == 0 || len(jsonval.Texts(choices)) < len(choices) {
		return false
	}
	b.tests = append(b.tests, func(value any) bool { return slices.Contains(choices, value) })
	return true
}

func (b *screenBuilder) takeNumber(s *jsonschema.Schema) {
	b.takeBound(&s.Minimum, func(number, bound float64) bool { return number >= bound })
	b.takeBound(&s.Maximum, func(number, bound float64) bool { return number <= bound })
	b.takeBound(&s.ExclusiveMinimum, func(number, bound float64) bool { return number > bound })
	b.takeBound(&s.ExclusiveMaximum, func(number, bound float64) bool { return number < bound })
}

// takeBound takes a small whole number. The validator compares decimals exactly,
// so with any other bound its verdict may differ from that of floating point.
func (b *screenBuilder) takeBound(keyword **big.Rat, holds func(number, bound float64) bool) {
	exact := *keyword
	if exact == nil || !exact.IsInt() || exact.Num().BitLen() > 32 {
		return
	}
	bound, _ := exact.Float64()
	addTest(b, func(number float64) bool { return holds(number, bound) })
	*keyword = nil
}

func (b *screenBuilder) takeObject(s *jsonschema.Schema) {
	if required := s.Required; len(required) > 0 {
		addTest(b, func(object map[string]any) bool { return hasAll(object, required) })
	}
	s.Required = nil
	namesMembers := len(s.Properties) > 0 || len(s.PatternProperties) > 0
	if each, ok := s.AdditionalProperties.(*jsonschema.Schema); ok && !namesMembers {
		b.additional = append(b.additional, each)
		s.AdditionalProperties = nil
	}
	// If additionalProperties stays, so must properties, which says what is not additional.
	if s.AdditionalProperties == nil {
		for name, schema := range s.Properties {
			b.properties[name] = append(b.properties[name], schema)
		}
		s.Properties = nil
	}
	for name, value := range s.Dependencies {
		needs, areNames := value.([]string)
		if !areNames { // a schema, so the validator gets all the dependencies
			return
		}
		addTest(b, func(object map[string]any) bool {
			_, has := object[name]
			return !has || hasAll(object, needs)
		})
	}
	s.Dependencies = nil
}

func (b *screenBuilder) takeShorthands(s *jsonschema.Schema) {
	if format, ok := formats[s.Format]; ok && strings.HasPrefix(s.Location, ownScheme+"embedded/") {
		b.tests = append(b.tests, format.test)
		s.Format = ""
	}
	left := map[string]jsonschema.ExtSchema{}
	for name, extension := range s.Extensions {
		switch k := extension.(type) {
		case *fieldPrefix:
			b.prefixes = append(b.prefixes, k)
		case *objectRule:
			addTest(b, k.isMet)
		case *someMember:
			wanted := b.below(k.wanted)
			addTest(b, func(object map[string]any) bool { return hasMember(object, wanted.passes) })
		case *when:
			then := b.below(k.then)
			addTest(b, func(object map[string]any) bool { return !k.applies(object) || then.passes(object) })
		default:
			left[name] = extension
		}
	}
	s.Extensions = nil
	if len(left) > 0 {
		s.Extensions = left
	}
}

func (b *screenBuilder) takeList(s *jsonschema.Schema) {
	if least, most := s.MinItems, s.MaxItems; least > 0 || most >= 0 {
		addTest(b, func(list []any) bool { return len(list) >= least && (most < 0 || len(list) <= most) })
	}
	s.MinItems, s.MaxItems = blank.MinItems, blank.MaxItems
	if s.UniqueItems {
		addTest(b, hasNoRepeats)
		s.UniqueItems = false
	}
	if each, ok := s.Items.(*jsonschema.Schema); ok {
		b.items = append(b.items, each)
		s.Items = nil
	}
	if s.Contains != nil {
		wanted := b.below(s.Contains)
		addTest(b, func(list []any) bool { return slices.ContainsFunc(list, wanted.passes) })
		s.Contains = nil
	}
}

func (b *screenBuilder) takeBranch(s *jsonschema.Schema) {
	if s.If != nil {
		condition, then, otherwise := b.below(s.If), b.below(s.Then), b.below(s.Else)
		b.tests = append(b.tests, func(value any) bool {
			if condition.passes(value) {
				return then.passes(value)
			}
			return otherwise.passes(value)
		})
		s.If, s.Then, s.Else = nil, nil, nil
	}
}

func (b *screenBuilder) takeAlternatives(s *jsonschema.Schema) {
	if len(s.AnyOf) == 0 {
		return
	}
	var alternatives []*screen
	for _, schema := range s.AnyOf {
		alternatives = append(alternatives, b.below(schema))
	}
	b.tests = append(b.tests, func(value any) bool {
		return slices.ContainsFunc(alternatives, func(alternative *screen) bool { return alternative.passes(value) })
	})
	s.AnyOf = nil
}

// blank is a schema with no keywords, which shows what each is when absent.
var blank = jsonschema.MustCompileString(ownScheme+"blank", `{"$schema": "http://json-schema.org/draft-07/schema"}`)

// hasKeywords compares field by field, so that a keyword that a later validator
// adds is not lost.
func hasKeywords(s *jsonschema.Schema) bool {
	none := reflect.ValueOf(blank).Elem()
	for field, value := range reflect.ValueOf(s).Elem().Fields() {
		isKeyword := field.IsExported() && field.Name != "Location"
		if isKeyword && !reflect.DeepEqual(value.Interface(), none.FieldByIndex(field.Index).Interface()) {
			return true
		}
	}
	return false
}
