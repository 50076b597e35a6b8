package stacapi

import (
	"bytes"
	"cmp"
	_ "embed" // for the manual
	"html/template"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/version"
)

// The schemas of parameters.
var (
	textSchema   = schema{"type": "string"}
	objectSchema = schema{"type": "object"}
	textsSchema  = listOf(textSchema)
	boxSchema    = schema{
		"type": "array", "items": schema{"type": "number"},
		"oneOf": []schema{{"minItems": 4, "maxItems": 4}, {"minItems": 6, "maxItems": 6}},
	}
	sortSchema = listOf(objectWith(schema{
		"field": textSchema, "direction": schema{"type": "string", "enum": []string{"asc", "desc"}},
	}, "field"))
	fieldsSchema = objectWith(schema{"include": textsSchema, "exclude": textsSchema})
)

// The schemas of answers, by their media type. STAC's own schemas describe the documents in them.
var (
	linksSchema   = listOf(objectWith(schema{"rel": textSchema, "href": textSchema, "type": textSchema}, "rel", "href"))
	countSchema   = schema{"type": "integer", "minimum": 0}
	errorSchema   = objectWith(schema{"code": textSchema, "description": textSchema}, "code", "description")
	answerSchemas = map[string]schema{
		htmlType: textSchema,
		jsonType: objectWith(schema{
			"id": textSchema, "conformsTo": textsSchema, "collections": listOf(objectSchema), "links": linksSchema,
			"numberMatched": countSchema, "numberReturned": countSchema,
		}),
		geoJSONType: objectWith(schema{
			"type": textSchema, "features": listOf(objectSchema), "links": linksSchema, "warnings": textsSchema,
			"numberMatched": countSchema, "numberReturned": countSchema,
		}, "type"),
		schemaType: objectSchema, openAPIType: objectSchema,
	}
)

func listOf(member schema) schema { return schema{"type": "array", "items": member} }

func objectWith(properties schema, required ...string) schema {
	s := schema{"type": "object", "properties": properties}
	if len(required) > 0 {
		s["required"] = required
	}
	return s
}

func (c *call) openAPI() (any, error) {
	paths := schema{}
	for _, r := range routes() {
		methods := schema{"get": r.describeGet()}
		if r.takesPost {
			methods["post"] = r.describePost()
		}
		paths[cmp.Or(r.path, "/")] = methods
	}
	return schema{
		"openapi": "3.0.3",
		"info":    schema{"title": "STAC API of " + c.title(), "version": version.String()},
		"servers": []schema{{"url": c.api()}},
		"paths":   paths,
	}, nil
}

func (r *route) describeGet() schema {
	parameters := []schema{}
	for _, step := range []string{collectionStep, itemStep} {
		if strings.Contains(r.path, step) {
			parameters = append(parameters,
				schema{"name": strings.Trim(step, "{}"), "in": "path", "required": true, "schema": textSchema})
		}
	}
	for _, p := range r.parameters {
		parameters = append(parameters, schema{
			"name": p.name, "in": "query", "description": p.description, "schema": p.inURL,
			"required": false, "style": "form", "explode": false,
		})
	}
	return schema{"operationId": r.name, "summary": r.summary, "parameters": parameters, "responses": r.responses()}
}

func (r *route) describePost() schema {
	members := schema{}
	for _, p := range r.parameters {
		members[p.name] = schema{"description": p.description, "allOf": []schema{p.inBody}}
	}
	body := objectWith(members)
	body["additionalProperties"] = false
	return schema{
		"operationId": r.name + "ByPost", "summary": r.summary,
		"requestBody": schema{"content": content(jsonType, body)}, "responses": r.responses(),
	}
}

func (r *route) responses() schema {
	failure := func(description string) schema {
		return schema{"description": description, "content": content(jsonType, errorSchema)}
	}
	responses := schema{
		"200":     schema{"description": r.summary, "content": content(r.mediaType, answerSchemas[r.mediaType])},
		"400":     failure("A parameter is unknown or malformed"),
		"default": failure("Another error, with its cause"),
	}
	if strings.Contains(r.path, collectionStep) {
		responses["404"] = failure("Nothing has this id")
	}
	return responses
}

func content(mediaType string, s schema) schema { return schema{mediaType: schema{"schema": s}} }

//go:embed manual.html
var manualText string

var manualTemplate = template.Must(template.New("manual").Parse(manualText))

// manual is the same description for people.
func (c *call) manual() (any, error) {
	type row struct{ Name, Description string }
	type section struct {
		Path, Summary, URL string
		TakesPost          bool
		Parameters         []row
	}
	var sections []section
	for _, r := range routes() {
		s := section{Path: Path + r.path, Summary: r.summary, TakesPost: r.takesPost}
		if !strings.Contains(r.path, collectionStep) {
			s.URL = c.api() + r.path
		}
		for _, p := range r.parameters {
			if p != format {
				s.Parameters = append(s.Parameters, row{p.name, p.description})
			}
		}
		sections = append(sections, s)
	}
	var page bytes.Buffer
	err := manualTemplate.Execute(&page, struct {
		Title, Root, URL, SiteSearch string
		Routes                       []section
	}{c.title(), c.base, c.api(), c.files.SiteSearch(), sections})
	return page.Bytes(), err
}
