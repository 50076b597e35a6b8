package schemas

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

// Each embedded file has a definition for every type of object that it
// applies to: item, collection and catalog.
//
//go:embed embedded/*.json
var files embed.FS

const ownScheme = "pds3stac:///"

// elsewhere names the embedded schemas whose URLs do not follow the usual form.
var elsewhere = map[string]string{
	"https://raw.githubusercontent.com/thareUSGS/ssys/main/json-schema/schema.json": "ssys-former",
	"https://pdssp.github.io/stacplanet/v1.0.0/schema.json":                         "stacplanet-1.0.0",
}

var (
	coreURL      = regexp.MustCompile(`^https://schemas\.stacspec\.org/v(\d[\d.]*)/`)
	extensionURL = regexp.MustCompile(`^https://stac-extensions\.github\.io/([\w-]+)/v(\d[\w.-]*)/schema\.json$`)
	lookahead    = regexp.MustCompile(`^\^\(\?!([\w:-]+)\)$`)

	errNotHeld = errors.New("no schema is held for it")
)

// A library loads and compiles schemas. Only explain may run concurrently.
type library struct {
	options  Options
	own      *jsonschema.Compiler
	compiled map[string]outcome[*jsonschema.Schema] // published schemas, by URL
	loaded   map[string]outcome[[]byte]
	sources  sync.Map // URL to decoded schema, for the wording of faults
}

// An outcome is a remembered result, good or bad.
type outcome[T any] struct {
	value T
	err   error
}

func newLibrary(o Options) *library {
	l := &library{
		options:  o,
		compiled: map[string]outcome[*jsonschema.Schema]{},
		loaded:   map[string]outcome[[]byte]{},
	}
	l.own = l.newCompiler()
	addShorthands(l.own)
	return l
}

func (l *library) newCompiler() *jsonschema.Compiler {
	compiler := jsonschema.NewCompiler()
	compiler.Draft = jsonschema.Draft7
	compiler.LoadURL = func(url string) (io.ReadCloser, error) {
		text, ok := l.loaded[url]
		if !ok {
			text.value, text.err = l.read(url)
			if text.err == nil {
				text.value, text.err = l.adopt(url, text.value)
			}
			l.loaded[url] = text
		}
		return io.NopCloser(bytes.NewReader(text.value)), text.err
	}
	// References are left to the rules, which know about URL templates and say
	// more about a fault than these formats do.
	compiler.Formats["iri"] = func(any) bool { return true }
	compiler.Formats["iri-reference"] = compiler.Formats["iri"]
	return compiler
}

// embedded returns a definition from our version of a published schema. It is
// nil where the extension does not apply to that type of object.
func (l *library) embedded(url, noun string) (schema *jsonschema.Schema, found bool) {
	name := elsewhere[url]
	if match := coreURL.FindStringSubmatch(url); match != nil {
		name = "stac-" + match[1]
	} else if match := extensionURL.FindStringSubmatch(url); match != nil {
		name = match[1] + "-" + match[2]
	}
	file := "embedded/" + name + ".json"
	if _, err := fs.Stat(files, file); err != nil {
		return nil, false
	}
	l.own.MustCompile(ownScheme + file)
	definition := ownScheme + file + "#/definitions/" + noun
	if l.source(definition) == nil {
		return nil, true
	}
	return l.own.MustCompile(definition), true
}

// published returns the schema at url from the folder or the network.
func (l *library) published(url string) (*jsonschema.Schema, error) {
	hasSource := l.options.Dir != "" || l.options.Fetch != nil
	if !hasSource || !isWebURL(url) {
		return nil, errNotHeld
	}
	result, ok := l.compiled[url]
	if !ok {
		result.value, result.err = l.compile(url)
		l.compiled[url] = result
	}
	return result.value, result.err
}

// compile uses a compiler of its own, as a failure leaves half-made schemas in one.
func (l *library) compile(url string) (schema *jsonschema.Schema, err error) {
	defer func() { // the compiler panics on a pattern that Go cannot read
		if cause := recover(); cause != nil {
			schema, err = nil, fmt.Errorf("the schema cannot be used: %v", cause)
		}
	}()
	schema, err = l.newCompiler().Compile(url)
	if failure, ok := errors.AsType[*jsonschema.SchemaError](err); ok {
		err = failure.Err
	}
	if errors.Is(err, errNotHeld) && l.source(url) != nil {
		return nil, errors.New("a schema that it refers to is not held")
	}
	return schema, err
}

// compileText compiles a schema that is given as text, as though it were at url.
func (l *library) compileText(url string, text []byte) (*jsonschema.Schema, error) {
	text, err := l.adopt(url, text)
	if err != nil {
		return nil, err
	}
	l.loaded[url] = outcome[[]byte]{value: text}
	return l.compile(url)
}

func (l *library) read(address string) ([]byte, error) {
	if file, ok := strings.CutPrefix(address, ownScheme); ok {
		return files.ReadFile(file)
	}
	u, err := url.Parse(address)
	if err != nil || !isWebURL(address) {
		return nil, errNotHeld
	}
	if name := u.Host + u.Path; l.options.Dir != "" && fs.ValidPath(name) {
		text, err := fs.ReadFile(os.DirFS(l.options.Dir), name)
		if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrInvalid) {
			return text, err
		}
	}
	if l.options.Fetch == nil {
		return nil, errNotHeld
	}
	return l.options.Fetch(address)
}

func isWebURL(url string) bool {
	return strings.HasPrefix(url, "https://") || strings.HasPrefix(url, "http://")
}

// adopt remembers a schema's text and makes it fit for the compiler.
func (l *library) adopt(url string, text []byte) ([]byte, error) {
	var source any
	if err := json.Unmarshal(text, &source); err != nil {
		return nil, fmt.Errorf("the schema is not JSON: %w", err)
	}
	if root, ok := source.(map[string]any); ok {
		delete(root, "$id") // some published ones are wrong
	}
	rewritePatterns(source)
	l.sources.Store(url, source)
	return json.Marshal(source)
}

func rewritePatterns(value any) {
	switch v := value.(type) {
	case []any:
		for _, member := range v {
			rewritePatterns(member)
		}
	case map[string]any:
		if pattern, ok := v["pattern"].(string); ok {
			v["pattern"] = withoutLookahead(pattern)
		}
		if patterns, ok := v["patternProperties"].(map[string]any); ok {
			rewritten := map[string]any{}
			for pattern, schema := range patterns {
				rewritten[withoutLookahead(pattern)] = schema
			}
			v["patternProperties"] = rewritten
		}
		for _, member := range v {
			rewritePatterns(member)
		}
	}
}

// withoutLookahead spells ^(?!prefix), which extensions use and Go refuses, as
// "ends or differs before the prefix does".
func withoutLookahead(pattern string) string {
	match := lookahead.FindStringSubmatch(pattern)
	if match == nil {
		return pattern
	}
	var branches []string
	prefix := match[1]
	for i := range len(prefix) {
		branches = append(branches, fmt.Sprintf("%s(?:[^%c]|$)", prefix[:i], prefix[i]))
	}
	return "^(?:" + strings.Join(branches, "|") + ")"
}

// extensionTitle shortens the usual kind of URL to a name and version.
func extensionTitle(url string) string {
	if match := extensionURL.FindStringSubmatch(url); match != nil {
		return match[1] + " " + match[2]
	}
	return url
}
