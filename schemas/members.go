package schemas

import (
	"maps"
	"slices"
	"sync/atomic"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

// memberTest does the work of "properties" in a fused schema. The items of a
// collection repeat most of their values, so it remembers a few that each
// member's schema has accepted, and does not ask about an equal one again.
func memberTest(schemas map[string]*jsonschema.Schema) objectTest {
	members := make(map[string]*member, len(schemas))
	for name, schema := range schemas {
		members[name] = &member{schema: schema}
	}
	return func(ctx jsonschema.ValidationContext, object map[string]any) error {
		for name, value := range object {
			m := members[name]
			if m == nil || m.remembers(value) {
				continue
			}
			// Only the verdict of a fused schema is used, so the paths say nothing.
			if err := ctx.Validate(m.schema, "-", value, "-"); err != nil {
				return err
			}
			m.remember(value)
		}
		return nil
	}
}

const slots = 4

type member struct {
	schema   *jsonschema.Schema
	accepted [slots]atomic.Pointer[any]
	misses   atomic.Uint32
}

func (m *member) remembers(value any) bool {
	for i := range m.accepted {
		if known := m.accepted[i].Load(); known != nil && equal(*known, value) {
			return true
		}
	}
	return false
}

// remember fills its slots at once and then renews them now and then, so that
// values that never repeat cost little. Objects, such as assets, never do.
func (m *member) remember(value any) {
	const renewal = 61
	if _, isObject := value.(map[string]any); isObject {
		return
	}
	if n := m.misses.Add(1); n <= slots || n%renewal == 0 {
		m.accepted[n%slots].Store(new(clone(value)))
	}
}

func equal(a, b any) bool {
	switch a := a.(type) {
	case []any:
		b, ok := b.([]any)
		return ok && slices.EqualFunc(a, b, equal)
	case map[string]any:
		b, ok := b.(map[string]any)
		return ok && maps.EqualFunc(a, b, equal)
	}
	return a == b
}

// clone copies a value, since the caller may change its document afterwards.
func clone(value any) any {
	switch v := value.(type) {
	case []any:
		list := make([]any, len(v))
		for i, member := range v {
			list[i] = clone(member)
		}
		return list
	case map[string]any:
		object := make(map[string]any, len(v))
		for name, member := range v {
			object[name] = clone(member)
		}
		return object
	}
	return value
}
