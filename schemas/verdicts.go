package schemas

import (
	"maps"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

// verdicts asks the validator about values. The items of a collection repeat
// most of theirs, so it remembers a few answers.
type verdicts struct {
	schemas []*jsonschema.Schema
	recent  [4]atomic.Pointer[verdict]
}

type verdict struct {
	value    any
	accepted bool
}

func (v *verdicts) accept(value any) bool {
	if len(v.schemas) == 0 {
		return true
	}
	slot := 0
	for ; slot < len(v.recent); slot++ {
		known := v.recent[slot].Load()
		if known == nil {
			break
		}
		if equal(known.value, value) {
			return known.accepted
		}
	}
	accepted := !slices.ContainsFunc(v.schemas, func(s *jsonschema.Schema) bool { return s.Validate(value) != nil })
	// A full memory is renewed only now and then, so that values that never
	// repeat cost little. Objects, such as assets, never do.
	if slot == len(v.recent) {
		slot = rand.IntN(64 * len(v.recent))
	}
	if slot < len(v.recent) && kindOf(value) != objectKind {
		v.recent[slot].Store(&verdict{clone(value), accepted})
	}
	return accepted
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
