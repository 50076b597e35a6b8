package config

import (
	"bytes"
	"encoding"
	"encoding/json"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

var update = flag.Bool("update", false, "rewrite config.schema.json")

// A generator describes the YAML that strictyaml reads into a type.
type generator struct {
	t           *testing.T
	definitions object
	comments    map[string]string // by package.Type.Field
}

func (g *generator) schema(t reflect.Type, enum []string) object {
	if t.Kind() == reflect.Pointer {
		return g.schema(t.Elem(), enum)
	}
	text := object{"type": []string{"string", "number", "boolean", "null"}}
	switch reflect.New(t).Interface().(type) {
	case encoding.TextUnmarshaler, *Setting:
		return text
	case *rule.Constant:
		return object{}
	case interface{ Ordered() }:
		value, _ := t.Elem().FieldByName("Value")
		return object{"type": []string{"object", "null"}, "additionalProperties": g.schema(value.Type, nil)}
	}
	switch t.Kind() {
	case reflect.Struct:
		return g.definition(t)
	case reflect.Map:
		return object{"type": []string{"object", "null"}, "additionalProperties": g.schema(t.Elem(), nil)}
	case reflect.Slice:
		member := g.schema(t.Elem(), enum)
		return object{"anyOf": []any{object{"type": []string{"array", "null"}, "items": member}, member}}
	case reflect.Array:
		return object{"type": "array", "items": g.schema(t.Elem(), nil), "minItems": t.Len(), "maxItems": t.Len()}
	case reflect.Interface:
		return object{}
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.Float64:
		return object{"type": "number"}
	case reflect.Int:
		if enum != nil {
			return object{"enum": json.RawMessage("[" + strings.Join(enum, ",") + "]")}
		}
		return object{"type": "integer"}
	}
	if enum != nil {
		return object{"enum": enum}
	}
	return text
}

func (g *generator) definition(t reflect.Type) object {
	name := t.String()
	if g.definitions[name] == nil {
		properties, required := object{}, []string{}
		definition := object{"type": []string{"object", "null"}, "additionalProperties": false,
			"properties": properties}
		g.definitions[name] = definition
		for _, f := range strictyaml.Fields(t) {
			property := g.schema(f.Type, f.Enum)
			if comment := g.comment(f); comment != "" {
				property["description"] = comment
			}
			if properties[f.Key] = property; f.Required {
				required = append(required, f.Key)
				definition["required"] = required
			}
			if f.Shorthand {
				g.definitions[name] = object{"anyOf": []any{definition, g.schema(f.Type, f.Enum)}}
			}
		}
	}
	return object{"allOf": []any{object{"$ref": "#/definitions/" + name}}}
}

// comment returns the field's comment, where this package or rule declares it.
// The types of other packages are documented for programmers.
func (g *generator) comment(f strictyaml.Field) string {
	return g.comments[f.Owner.String()+"."+f.Name]
}

func (g *generator) readComments(dir string) {
	files, _ := filepath.Glob(testenv.Repo(dir + "/*.go"))
	for _, file := range files {
		source, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ParseComments)
		if err != nil {
			g.t.Fatal(err)
		}
		var owner string
		for node := range ast.Preorder(source) {
			if spec, ok := node.(*ast.TypeSpec); ok {
				owner = path.Base(dir) + "." + spec.Name.Name
			} else if field, ok := node.(*ast.Field); ok && field.Tag != nil && len(field.Names) == 1 {
				g.comments[owner+"."+field.Names[0].Name] = strings.Join(strings.Fields(field.Doc.Text()), " ")
			}
		}
	}
}

func TestSchemaMatchesTheTypes(t *testing.T) {
	g := &generator{t, object{}, map[string]string{}}
	g.readComments("internal/mapping/config")
	g.readComments("internal/mapping/rule")
	schema := g.definition(reflect.TypeFor[File]())
	schema["$schema"], schema["title"], schema["definitions"] = "http://json-schema.org/draft-07/schema#",
		"pds3stac configuration", g.definitions
	want, err := json.MarshalIndent(schema, "", " ")
	if want = append(want, '\n'); err == nil && *update {
		Schema, err = want, os.WriteFile("config.schema.json", want, 0o666)
	}
	if err != nil || !bytes.Equal(Schema, want) {
		t.Fatalf("config.schema.json is out of step (%v): run go test ./internal/mapping/config -update", err)
	}
}

func TestSchemaAgreesWithTheReader(t *testing.T) {
	schema, err := jsonschema.CompileString("config.schema.json", string(Schema))
	if err != nil {
		t.Fatal(err)
	}
	cases := map[string]bool{
		"datasets: {match: A, properties: {a: B, c: null}}": true,
		"tree: pdssp":                          true,
		"catalog: {host: IAS}":                 true,
		"titel: x":                             false,
		"version: 2":                           false,
		"catalog: {title: [a]}":                false,
		"catalog: {links: [{rel: a}]}":         false,
		"datasets: [{group: month}]":           false,
		"datasets: [{footprint: {nosuch: 1}}]": false,
	}
	for _, name := range []string{"testdata/pdssp.yaml", "mappings/properties.yaml", "mappings/missions.yaml"} {
		text, err := os.ReadFile(testenv.Repo(name))
		if err != nil {
			t.Fatal(err)
		}
		cases[string(text)] = true
	}
	for text, valid := range cases {
		var doc any
		if err := strictyaml.Decode("c.yaml", []byte(text), &doc); err != nil {
			t.Fatal(err)
		}
		bySchema, byReader := schema.Validate(doc), strictyaml.Decode("c.yaml", []byte(text), new(File))
		if (bySchema == nil) != valid || (byReader == nil) != valid {
			t.Errorf("%.60q: schema says %v, reader says %v; want valid = %v", text, bySchema, byReader, valid)
		}
	}
}
