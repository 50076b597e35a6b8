package schemas

import (
	"reflect"
	"slices"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A screen says whether a value meets several schemas, but not why it fails.
// The validator pays dearly for each object or list that a schema visits, and
// each extension visits them all. A screen walks them once, and asks the
// validator about the values at the end of the walk.
type screen struct {
	// It is built when first needed, since a recursive schema has no end.
	once  sync.Once
	build func()

	refused    kinds
	tests      []func(value any) bool // each passes the kinds of value that it is not about
	members    map[string]*screen
	eachMember *screen
	prefixes   []*fieldPrefix
	eachItem   *screen
}

// passes is true of any value for a nil screen. The value must be plain JSON.
func (s *screen) passes(value any) bool {
	if s == nil {
		return true
	}
	s.once.Do(s.build)
	if s.refused.has(reflect.ValueOf(value).Kind()) {
		return false
	}
	for _, test := range s.tests {
		if !test(value) {
			return false
		}
	}
	switch v := value.(type) {
	case map[string]any:
		return s.passesMembers(v)
	case []any:
		return !slices.ContainsFunc(v, func(item any) bool { return !s.eachItem.passes(item) })
	}
	return true
}

func (s *screen) passesMembers(object map[string]any) bool {
	if len(s.members) == 0 && s.eachMember == nil && s.prefixes == nil {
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

func hasNoRepeats(list []any) bool {
	texts := jsonval.Texts(list)
	if len(texts) < len(list) {
		return uniqueItems.Validate(list) == nil
	}
	slices.Sort(texts)
	return len(slices.Compact(texts)) == len(list)
}

var uniqueItems = jsonschema.MustCompileString(ownScheme+"unique", `{"uniqueItems": true}`)

// kinds is a set of the types of JSON, with a bit for the Go kind that each decodes to.
type kinds uint32

func (k kinds) has(kind reflect.Kind) bool { return k&(1<<kind) != 0 }

var kindNames = map[string]reflect.Kind{
	"null": reflect.Invalid, "boolean": reflect.Bool, "number": reflect.Float64,
	"string": reflect.String, "array": reflect.Slice, "object": reflect.Map,
}
