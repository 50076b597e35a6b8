package schemas

import (
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// The embedded schemas use a few formats and keywords of their own. Each says
// what standard keywords could, several times faster and with a plainer fault.

// formats gives the test of each format, and what a fault asks for. A format of
// strings or numbers passes a value of any other type, which "type" reports.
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
	if !ok {
		return true
	}
	isUTC := strings.HasSuffix(text, "Z") || strings.HasSuffix(text, "+00:00")
	return isUTC && jsonschema.Formats["date-time"](value)
}

func isCount(value any) bool {
	n, ok := value.(float64)
	return !ok || (n >= 0 && n == math.Trunc(n))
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
	return !ok || (text != "" && strings.TrimLeft(text, "0123456789abcdef") == "")
}

var keywords = []keyword{
	{"fieldPrefix", newFieldPrefix}, {"requiredAny", newRequiredAny}, {"someMember", newSomeMember}, {"when", newWhen},
}

func addShorthands(compiler *jsonschema.Compiler) {
	for name, format := range formats {
		compiler.Formats[name] = format.test
	}
	for _, k := range keywords {
		compiler.RegisterExtension(k.name, nil, k)
	}
}

// A keyword constrains objects, and passes any other value.
type keyword struct {
	name    string
	compile func(ctx jsonschema.CompilerContext, schema map[string]any) (jsonschema.ExtSchema, error)
}

func (k keyword) Compile(ctx jsonschema.CompilerContext, schema map[string]any) (jsonschema.ExtSchema, error) {
	if schema[k.name] == nil {
		return nil, nil
	}
	return k.compile(ctx, schema)
}

// fieldPrefix refuses members that start with the prefix but are not among the
// properties of this schema, or of those that its allOf refers to.
type fieldPrefix struct {
	prefix string
	known  []string
}

func newFieldPrefix(ctx jsonschema.CompilerContext, schema map[string]any) (jsonschema.ExtSchema, error) {
	k := &fieldPrefix{prefix: jsonval.Text(schema["fieldPrefix"])}
	k.known = slices.Collect(maps.Keys(jsonval.Object(schema["properties"])))
	for i := range jsonval.List(schema["allOf"]) {
		part, err := ctx.Compile(fmt.Sprint("allOf/", i), true)
		if err != nil {
			return nil, err
		}
		k.known = slices.AppendSeq(k.known, maps.Keys(part.Ref.Properties))
	}
	return k, nil
}

func (k *fieldPrefix) refuses(name string) bool {
	return strings.HasPrefix(name, k.prefix) && !slices.Contains(k.known, name)
}

func (k *fieldPrefix) Validate(ctx jsonschema.ValidationContext, value any) error {
	var faults []error
	for name := range jsonval.Object(value) {
		if k.refuses(name) {
			fault := ctx.Error("fieldPrefix", "is not a field of the extension")
			fault.InstanceLocation += "/" + url.PathEscape(jsonval.Pointer(name)[1:])
			faults = append(faults, fault)
		}
	}
	if faults == nil {
		return nil
	}
	return jsonschema.ValidationError{}.Group(ctx.Error("", ""), faults...)
}

// An objectRule is a keyword whose one fault is about the object as a whole.
type objectRule struct {
	keyword, fault string
	isMet          func(object map[string]any) bool
}

func (k *objectRule) Validate(ctx jsonschema.ValidationContext, value any) error {
	if object, ok := value.(map[string]any); !ok || k.isMet(object) {
		return nil
	}
	return ctx.Error(k.keyword, "%s", k.fault)
}

// newRequiredAny asks for at least one of the named members.
func newRequiredAny(_ jsonschema.CompilerContext, schema map[string]any) (jsonschema.ExtSchema, error) {
	names := jsonval.Texts(schema["requiredAny"])
	isMet := func(object map[string]any) bool {
		return slices.ContainsFunc(names, func(name string) bool { return hasAll(object, []string{name}) })
	}
	return &objectRule{"requiredAny", "needs one of " + strings.Join(names, ", "), isMet}, nil
}

// someMember is a "contains" for objects.
type someMember struct {
	objectRule
	wanted *jsonschema.Schema
}

func newSomeMember(ctx jsonschema.CompilerContext, _ map[string]any) (jsonschema.ExtSchema, error) {
	wanted, err := ctx.Compile("someMember", false)
	isMet := func(object map[string]any) bool {
		return hasMember(object, func(member any) bool { return wanted.Validate(member) == nil })
	}
	return &someMember{objectRule{"someMember", "needs a member with valid fields of the extension", isMet}, wanted}, err
}

func hasMember(object map[string]any, isWanted func(any) bool) bool {
	for _, member := range object {
		if isWanted(member) {
			return true
		}
	}
	return false
}

// when applies "then" to an object in which the path "member" leads to null,
// or to something else, as "isNull" says. An "if" would visit the whole object.
type when struct {
	path   []string
	isNull bool
	then   *jsonschema.Schema
}

func newWhen(ctx jsonschema.CompilerContext, schema map[string]any) (jsonschema.ExtSchema, error) {
	condition := jsonval.Object(schema["when"])
	then, err := ctx.Compile("when/then", true)
	return &when{jsonval.Texts(condition["member"]), condition["isNull"] == true, then}, err
}

func (k *when) applies(value any) bool {
	var present bool
	for _, name := range k.path {
		value, present = jsonval.Object(value)[name]
	}
	if k.isNull {
		return present && value == nil
	}
	return present && value != nil
}

func (k *when) Validate(ctx jsonschema.ValidationContext, value any) error {
	if !k.applies(value) {
		return nil
	}
	return ctx.Validate(k.then, "when/then", value, "")
}
