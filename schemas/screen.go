package schemas

import (
	"slices"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

// A screen says whether a value meets several schemas, but not why it fails.
// The validator pays dearly for each object or list that a schema visits, and
// each extension visits them all. A screen walks them once, and asks the
// validator about the values at the end of the walk.
type screen struct {
	// It is built when first needed, since a recursive schema has no end.
	once  sync.Once
	build func()

	refused  kinds
	nonEmpty bool // of a string
	formats  []func(any) bool

	// Of an object.
	required     []string
	dependencies []dependency
	prefixes     []*fieldPrefix
	members      map[string]*screen
	eachMember   *screen
	objectTests  []func(map[string]any) bool

	// Of a list.
	minItems, maxItems int
	eachItem           *screen
	contains           []*screen

	branches []branch
	rest     []*jsonschema.Schema // all the other keywords, which the library checks
}

// A dependency is the members that an object needs if it has the named one.
type dependency struct {
	name  string
	needs []string
}

type branch struct{ condition, then, otherwise *screen }

// passes is true of any value for a nil screen. The value must be plain JSON.
func (s *screen) passes(value any) bool {
	if s == nil {
		return true
	}
	s.once.Do(s.build)
	if s.refused&kindOf(value) != 0 {
		return false
	}
	for _, format := range s.formats {
		if !format(value) {
			return false
		}
	}
	switch v := value.(type) {
	case string:
		if s.nonEmpty && v == "" {
			return false
		}
	case map[string]any:
		if !s.passesObject(v) {
			return false
		}
	case []any:
		if !s.passesList(v) {
			return false
		}
	}
	for _, b := range s.branches {
		taken := b.otherwise
		if b.condition.passes(value) {
			taken = b.then
		}
		if !taken.passes(value) {
			return false
		}
	}
	for _, schema := range s.rest {
		if schema.Validate(value) != nil {
			return false
		}
	}
	return true
}

func (s *screen) passesObject(object map[string]any) bool {
	if !hasAll(object, s.required) {
		return false
	}
	for _, d := range s.dependencies {
		if _, has := object[d.name]; has && !hasAll(object, d.needs) {
			return false
		}
	}
	for _, test := range s.objectTests {
		if !test(object) {
			return false
		}
	}
	if s.members == nil && s.eachMember == nil && s.prefixes == nil {
		return true
	}
	for name, value := range object {
		if !s.members[name].passes(value) || !s.eachMember.passes(value) {
			return false
		}
		for _, prefix := range s.prefixes {
			if prefix.refuses(name) {
				return false
			}
		}
	}
	return true
}

func hasAll(object map[string]any, names []string) bool {
	for _, name := range names {
		if _, has := object[name]; !has {
			return false
		}
	}
	return true
}

func (s *screen) passesList(list []any) bool {
	if len(list) < s.minItems || len(list) > s.maxItems {
		return false
	}
	for _, wanted := range s.contains {
		if !slices.ContainsFunc(list, wanted.passes) {
			return false
		}
	}
	for _, item := range list {
		if !s.eachItem.passes(item) {
			return false
		}
	}
	return true
}

// kinds is a set of the types of JSON.
type kinds uint8

const (
	nullKind kinds = 1 << iota
	booleanKind
	numberKind
	stringKind
	arrayKind
	objectKind
)

var kindNames = map[string]kinds{
	"null": nullKind, "boolean": booleanKind, "number": numberKind,
	"string": stringKind, "array": arrayKind, "object": objectKind,
}

func kindOf(value any) kinds {
	switch value.(type) {
	case string:
		return stringKind
	case float64:
		return numberKind
	case []any:
		return arrayKind
	case map[string]any:
		return objectKind
	case bool:
		return booleanKind
	}
	return nullKind
}
