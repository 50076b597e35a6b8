package schemas

import (
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/internal/jsonval"
)

// The embedded schemas use a few formats and keywords of their own. Each says
// what standard keywords could, several times faster and with a plainer fault.

// formats gives the test of each format, and what a fault asks for.
var formats = map[string]struct {
	test func(any) bool
	want string
}{
	"utc-date-time": {isUTCTime, "an RFC 3339 time in UTC, such as 2006-01-02T15:04:05Z"},
	"count":         {isCount, "a whole number that is not negative"},
	"position":      {isPosition, "a list of at least two numbers"},
	"hexadecimal":   {isHexadecimal, "lower-case hexadecimal digits"},
}

func isUTCTime(value any) bool {
	text, ok := value.(string)
	return !ok || (strings.HasSuffix(text, "Z") || strings.HasSuffix(text, "+00:00")) && jsonschema.Formats["date-time"](value)
}

func isCount(value any) bool {
	n, ok := value.(float64)
	return !ok || n >= 0 && n == math.Trunc(n)
}

func isPosition(value any) bool {
	list := jsonval.List(value)
	return len(list) >= 2 && !slices.ContainsFunc(list, func(member any) bool {
		_, isNumber := member.(float64)
		return !isNumber
	})
}

func isHexadecimal(value any) bool {
	text, ok := value.(string)
	return !ok || text != "" && strings.TrimLeft(text, "0123456789abcdef") == ""
}

func addShorthands(compiler *jsonschema.Compiler) {
	for name, format := range formats {
		compiler.Formats[name] = format.test
	}
	for _, k := range []keyword{{"fieldPrefix", fieldPrefix}, {"requiredAny", requiredAny}, {"someMember", someMember}, {"when", when}} {
		compiler.RegisterExtension(k.name, nil, k)
	}
}

// A keyword constrains objects.
type keyword struct {
	name    string
	compile func(ctx jsonschema.CompilerContext, schema map[string]any) (objectTest, error)
}

func (k keyword) Compile(ctx jsonschema.CompilerContext, schema map[string]any) (jsonschema.ExtSchema, error) {
	if schema[k.name] == nil {
		return nil, nil
	}
	return k.compile(ctx, schema)
}

type objectTest func(ctx jsonschema.ValidationContext, object map[string]any) error

func (test objectTest) Validate(ctx jsonschema.ValidationContext, value any) error {
	if object, ok := value.(map[string]any); ok {
		return test(ctx, object)
	}
	return nil
}

// fieldPrefix refuses members that start with the prefix but are not among the
// properties of this schema, or of those that its allOf refers to.
func fieldPrefix(ctx jsonschema.CompilerContext, schema map[string]any) (objectTest, error) {
	prefix := jsonval.Text(schema["fieldPrefix"])
	known := slices.Collect(maps.Keys(jsonval.Object(schema["properties"])))
	for i := range jsonval.List(schema["allOf"]) {
		part, err := ctx.Compile(fmt.Sprint("allOf/", i), true)
		if err != nil {
			return nil, err
		}
		known = slices.AppendSeq(known, maps.Keys(part.Ref.Properties))
	}
	return func(ctx jsonschema.ValidationContext, object map[string]any) error {
		var faults []error
		for name := range object {
			if strings.HasPrefix(name, prefix) && !slices.Contains(known, name) {
				fault := ctx.Error("fieldPrefix", "is not a field of the extension")
				fault.InstanceLocation += "/" + url.PathEscape(jsonval.Pointer(name)[1:])
				faults = append(faults, fault)
			}
		}
		if faults == nil {
			return nil
		}
		return jsonschema.ValidationError{}.Group(ctx.Error("", ""), faults...)
	}, nil
}

// requiredAny asks for at least one of the named members.
func requiredAny(_ jsonschema.CompilerContext, schema map[string]any) (objectTest, error) {
	names := jsonval.Texts(schema["requiredAny"])
	return func(ctx jsonschema.ValidationContext, object map[string]any) error {
		for _, name := range names {
			if _, ok := object[name]; ok {
				return nil
			}
		}
		return ctx.Error("requiredAny", "needs one of %s", strings.Join(names, ", "))
	}, nil
}

// someMember is "contains" for objects.
func someMember(ctx jsonschema.CompilerContext, _ map[string]any) (objectTest, error) {
	schema, err := ctx.Compile("someMember", false)
	return func(ctx jsonschema.ValidationContext, object map[string]any) error {
		for _, member := range object {
			if schema.Validate(member) == nil {
				return nil
			}
		}
		return ctx.Error("someMember", "needs a member with valid fields of the extension")
	}, err
}

// when applies "then" to an object in which the path "member" leads to null,
// or to something else, as "isNull" says. An "if" would visit the whole object.
func when(ctx jsonschema.CompilerContext, schema map[string]any) (objectTest, error) {
	condition := jsonval.Object(schema["when"])
	path, isNull := jsonval.Texts(condition["member"]), condition["isNull"] == true
	then, err := ctx.Compile("when/then", true)
	return func(ctx jsonschema.ValidationContext, object map[string]any) error {
		var value any = object
		var present bool
		for _, name := range path {
			value, present = jsonval.Object(value)[name]
		}
		if !present || value == nil != isNull {
			return nil
		}
		return ctx.Validate(then, "when/then", object, "")
	}, err
}
