package schemas

import (
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

// TestScreenAgreesWithValidator draws schemas and values from a vocabulary so
// small that they often bear on each other.
func TestScreenAgreesWithValidator(t *testing.T) {
	d := drawer{rand.New(rand.NewPCG(1, 2))}
	verdicts := map[bool]int{}
	for range 1500 {
		root := d.keywords(3)
		root["$schema"] = "http://json-schema.org/draft-07/schema"
		text, _ := json.Marshal(root)
		schema, err := jsonschema.CompileString("drawn.json", string(text))
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		screen := newScreen(d.IntN(screenDepth), schema)
		for range 40 {
			value := d.value(3)
			want := schema.Validate(value) == nil
			if verdicts[want]++; screen.passes(value) != want {
				t.Fatalf("%s on %#v: the validator says %v", text, value, want)
			}
		}
	}
	if verdicts[true] < 10_000 || verdicts[false] < 10_000 {
		t.Errorf("too few of one verdict: %v", verdicts)
	}
}

type drawer struct{ *rand.Rand }

func (d drawer) oneOf(choices ...any) any { return choices[d.IntN(len(choices))] }
func (d drawer) name() string             { return d.oneOf("a", "b", "c").(string) }

func (d drawer) value(depth int) any {
	if depth == 0 || d.IntN(4) == 0 {
		return d.oneOf(nil, true, 0.0, 1.0, 1.5, "", "a", "bb")
	}
	list, object := []any{}, map[string]any{}
	for range d.IntN(4) {
		member := d.value(depth - 1)
		list, object[d.name()] = append(list, member), member
	}
	return d.oneOf(list, object)
}

func (d drawer) keywords(depth int) map[string]any {
	schema := func() any {
		if depth == 0 || d.IntN(8) == 0 {
			return d.IntN(3) > 0
		}
		return d.keywords(depth - 1)
	}
	orRoot := func() any { return d.oneOf(schema(), schema(), map[string]any{"$ref": "#"}) }
	s := map[string]any{}
	for range 1 + d.IntN(3) {
		switch d.IntN(13) {
		case 0:
			s["type"] = d.oneOf("object", "array", "integer", "number", "null", "boolean", []string{"string", "object"})
		case 1:
			s["required"] = []string{d.name()}
		case 2:
			s["properties"] = map[string]any{d.name(): schema(), d.name(): orRoot()}
		case 3:
			s["patternProperties"] = map[string]any{d.name(): schema()}
		case 4:
			s["dependencies"] = map[string]any{d.name(): []string{d.name()}, d.name(): d.oneOf([]string{d.name()}, schema())}
		case 5:
			s["items"] = d.oneOf(orRoot(), []any{schema()})
		case 6:
			s["if"], s[d.oneOf("then", "else").(string)] = schema(), schema()
		case 7:
			s[d.oneOf("minItems", "maxItems", "minLength", "minProperties", "minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum").(string)] = d.IntN(3)
		case 8:
			s[d.oneOf("allOf", "anyOf", "oneOf").(string)] = []any{schema(), schema()}
		case 9:
			s[d.oneOf("additionalProperties", "additionalItems", "contains", "not", "propertyNames").(string)] = schema()
		case 10:
			s["uniqueItems"] = true
		case 11:
			s["enum"] = d.oneOf([]any{"a"}, []any{"", "bb"}, []any{"a", 1.0})
		default:
			s["const"] = d.value(1)
		}
	}
	return s
}
