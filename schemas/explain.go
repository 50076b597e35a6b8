package schemas

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A fault is one unmet keyword, in plain words.
type fault struct {
	pointer string
	message string
	keyword string
	missing string // the member that "required" asked for
	wanted  string // the constants that "contains" looked for
}

// rule names what was asked for, in words that do not depend on the value or on the message.
func (f fault) rule() string { return strings.TrimSpace(f.keyword + " " + f.missing + f.wanted) }

// constants lists the strings that a schema asks for, which tell one "contains" from another.
func constants(schema any) (texts []string) {
	object := jsonval.Object(schema)
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if key == "const" || key == "enum" {
			texts = append(texts, jsonval.Texts(object[key])...)
		} else {
			texts = append(texts, constants(object[key])...)
		}
	}
	return texts
}

// explain validates a document, and turns the validator's tree of errors into a list of faults.
func (l *library) explain(schema *jsonschema.Schema, doc map[string]any) []fault {
	err := schema.Validate(doc)
	if tree, ok := errors.AsType[*jsonschema.ValidationError](err); ok {
		return l.faults(tree, doc)
	}
	if err != nil {
		return []fault{{message: err.Error()}}
	}
	return nil
}

func (l *library) faults(e *jsonschema.ValidationError, doc map[string]any) []fault {
	location, keyword := path.Split(e.AbsoluteKeywordLocation)
	if strings.Contains(e.AbsoluteKeywordLocation, "/dependencies/") && strings.HasPrefix(e.Message, "property ") {
		keyword = "dependencies"
	}
	choice := e.Message == "anyOf failed" || e.Message == "oneOf failed"
	if len(e.Causes) > 0 && !choice && keyword != "minContains" {
		var all []fault
		for _, cause := range e.Causes {
			all = append(all, l.faults(cause, doc)...)
		}
		return all
	}

	pointer, _ := url.PathUnescape(e.InstanceLocation)
	value := jsonval.At(doc, pointer)
	schema := jsonval.Object(l.source(strings.TrimSuffix(location, "/")))
	at := func(pointer, predicate string) fault {
		wanted := strings.Join(constants(schema["contains"]), " ")
		return fault{pointer: pointer, message: subject(pointer) + " " + predicate, keyword: keyword, wanted: wanted}
	}
	// The message of a "contains" says what a list lacks, which does not fit a value that is no list.
	custom := jsonval.Text(schema["errorMessage"])
	isNoList := keyword == "type" && schema["contains"] != nil
	if custom != "" && !isNoList {
		if keyword != "not" {
			custom += instead(value)
		}
		f := at(pointer, custom)
		if keyword == "required" {
			f.missing = strings.Join(jsonval.Texts(schema[keyword]), " ")
		}
		return []fault{f}
	}
	var all []fault
	switch {
	case choice:
		return l.likeliest(e, pointer, doc)
	case keyword == "required" && schema != nil:
		for _, name := range jsonval.Texts(schema[keyword]) {
			if _, ok := jsonval.Object(value)[name]; !ok {
				f := at(pointer, "lacks "+show(name))
				f.missing = name
				all = append(all, f)
			}
		}
	case keyword == "additionalProperties" && schema[keyword] == false:
		for _, name := range unlisted(schema, jsonval.Object(value)) {
			all = append(all, at(pointer+jsonval.Pointer(name), "is not a field of the schema"))
		}
	}
	if all == nil {
		all = []fault{at(pointer, wording(keyword, schema[keyword], value, e.Message))}
	}
	return all
}

// likeliest explains a failed anyOf or oneOf by the branch that was meant:
// one for this type of value, with the deepest faults, and then the fewest.
func (l *library) likeliest(e *jsonschema.ValidationError, pointer string, doc map[string]any) []fault {
	var branches [][]fault
	var missing []string
	for _, cause := range e.Causes {
		branch := l.faults(cause, doc)
		if len(branch) == 1 && branch[0].missing != "" && branch[0].pointer == pointer {
			missing = append(missing, branch[0].missing)
		}
		branches = append(branches, branch)
	}
	if len(missing) == len(branches) {
		message := subject(pointer) + " needs one of " + strings.Join(missing, ", ")
		return []fault{{pointer: pointer, message: message, keyword: "requiredAny"}}
	}
	score := func(branch []fault) (depth int) {
		for _, f := range branch {
			wrongJSONType := f.pointer == pointer && f.keyword == "type"
			wrongTypeMember := f.pointer == pointer+"/type" && (f.keyword == "const" || f.keyword == "enum")
			if wrongJSONType || wrongTypeMember {
				return -1
			}
			depth = max(depth, strings.Count(f.pointer, "/"))
		}
		return depth
	}
	best := slices.MinFunc(branches, func(a, b []fault) int { return cmp.Or(score(b)-score(a), len(a)-len(b)) })
	if score(best) < 0 { // none was meant, so none should be held up as the only way
		value := jsonval.At(doc, pointer)
		message := subject(pointer) + " must have one of the forms that the schema allows" + instead(value)
		return []fault{{pointer: pointer, message: message, keyword: "type"}}
	}
	return best
}

// source returns the decoded schema at a URL with a JSON pointer, or nil.
func (l *library) source(location string) any {
	address, fragment, _ := strings.Cut(location, "#")
	root, _ := l.sources.Load(address)
	pointer, _ := url.PathUnescape(fragment)
	return jsonval.At(root, pointer)
}

// unlisted returns the members of an object that its schema neither names nor matches.
func unlisted(schema, object map[string]any) (names []string) {
	names = slices.Collect(maps.Keys(object))
	for pattern := range jsonval.Object(schema["patternProperties"]) {
		names = slices.DeleteFunc(names, regexp.MustCompile(pattern).MatchString) // the schema has compiled
	}
	return slices.DeleteFunc(names, func(name string) bool { return jsonval.Object(schema["properties"])[name] != nil })
}

// limits words the keywords that bound a number.
var limits = map[string]string{"minimum": "at least ", "maximum": "at most ", "exclusiveMinimum": "more than "}

// wording says what a keyword with that argument asks of value.
func wording(keyword string, argument, value any, fallback string) string {
	switch words := strings.Split(fallback, "'"); {
	case keyword == "dependencies" && len(words) == 5:
		return fmt.Sprintf("has %q but lacks %q", words[3], words[1])
	case keyword == "minContains":
		return "lacks a member that the schema requires"
	case keyword == "not" || fallback == "not allowed":
		return "is not allowed here"
	case argument == nil:
		return "is not valid: " + fallback
	}
	want := show(argument)
	switch keyword {
	case "type":
		want = strings.Join(jsonval.Texts(argument), " or ")
		return fmt.Sprintf("must be of type %s, not %s", want, show(value))
	case "enum":
		var choices []string
		for _, choice := range jsonval.List(argument) {
			choices = append(choices, show(choice))
		}
		want = "one of " + strings.Join(choices, ", ")
	case "const", "minimum", "maximum", "exclusiveMinimum":
		want = limits[keyword] + want
	case "format":
		want = cmp.Or(formats[jsonval.Text(argument)].want, "a valid "+jsonval.Text(argument))
	case "pattern":
		want = fmt.Sprintf("text that matches %s", argument)
	case "minLength", "minItems", "minProperties":
		if argument == 1.0 {
			return "must not be empty"
		}
		return "must have a length of at least " + want
	case "maxLength", "maxItems", "maxProperties":
		return "must have a length of at most " + want
	case "uniqueItems":
		return "must not hold a value twice"
	case "fieldPrefix", "requiredAny", "someMember":
		return fallback
	default:
		return "is not valid: " + fallback
	}
	return "must be " + want + instead(value)
}

// subject names the value at a pointer: "description", "links[2]".
func subject(pointer string) string {
	if pointer == "" {
		return "the document"
	}
	parent, name := path.Split(pointer)
	isIndex := name != "" && strings.Trim(name, "0123456789") == ""
	if isIndex && parent != "/" {
		return subject(strings.TrimSuffix(parent, "/")) + "[" + name + "]"
	}
	return jsonval.Unescape(name)
}

// instead quotes a wrong value, if it is short enough to help.
func instead(value any) string {
	switch value.(type) {
	case []any, map[string]any:
		return ""
	}
	return ", not " + show(value)
}

// show quotes a value in a message.
func show(value any) string {
	switch v := value.(type) {
	case []any:
		return "an array"
	case map[string]any:
		return "an object"
	case string:
		return jsonval.Quote(v)
	}
	text, _ := json.Marshal(value) // a number, a boolean or null
	return string(text)
}
