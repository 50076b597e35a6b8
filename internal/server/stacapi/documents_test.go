package stacapi_test

import (
	"encoding/json"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/schemas"
)

// eachObject visits the objects in some JSON, at any depth.
func eachObject(value any, visit func(map[string]any)) {
	for _, member := range jsonval.List(value) {
		eachObject(member, visit)
	}
	if object := jsonval.Object(value); object != nil {
		visit(object)
		for _, member := range object {
			eachObject(member, visit)
		}
	}
}

func TestEveryHrefWorksAndEveryDocumentIsValid(t *testing.T) {
	f := newFixture(t)
	validator, err := schemas.New(schemas.Options{})
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	var follow func(address, mediaType string)
	follow = func(address, mediaType string) {
		if seen[address] || address == "s3://bucket/A.IMG" {
			return
		}
		seen[address] = true
		answer := f.send(address, "")
		got := answer.Header().Get("Content-Type")
		if !strings.HasPrefix(address, base) || answer.Code != http.StatusOK || !strings.HasPrefix(got, mediaType) {
			t.Errorf("%s: %d, of the type %s and not %s", address, answer.Code, got, mediaType)
		}
		var document map[string]any
		if json.Unmarshal(answer.Body.Bytes(), &document) != nil {
			return
		}
		if document["stac_version"] != nil {
			for _, finding := range validator.Check(address, document) {
				if finding.Severity == diag.Error {
					t.Errorf("%s: %v", address, finding)
				}
			}
		}
		eachObject(document, func(object map[string]any) {
			if ref := jsonval.Text(object["href"]); ref != "" {
				follow(ref, jsonval.Text(object["type"]))
			}
		})
	}
	follow(base+"/stac", "application/json")
	for _, path := range []string{
		"/volume/A%201.IMG", "/stac/notes.txt#top", "/stac/collections/mars/items/a%2Fb%20c%3F",
		"/stac/collections/top/items/loose", "/stac/collections/moon/queryables",
	} {
		if !seen[base+path] {
			t.Errorf("no link leads to %s", path)
		}
	}
}

func TestAnswersKeepDigitsAndText(t *testing.T) {
	f := newFixture(t)
	for address, want := range map[string]string{
		"/stac/collections/mars/items/across":  `"count":9007199254740993`,
		"/stac/search?ids=across&fields=count": `"count":9007199254740993`,
		"/stac/api.html":                       "&lt;b&gt;All&lt;/b&gt;",
	} {
		if got := f.send(address, "").Body.String(); !strings.Contains(got, want) {
			t.Errorf("%s lacks %s:\n%s", address, want, got)
		}
	}
}

func TestQueryablesHaveTypesTitlesAndUnits(t *testing.T) {
	f := newFixture(t)
	all := f.document("/stac/queryables", "")
	for name, text := range map[string]string{
		"gsd":         `{"type": "number", "title": "Resolution", "x-ogc-unit": "m", "description": "The unit is m."}`,
		"instruments": `{"type": "array", "title": "Instrument", "items": {"type": "string"}}`,
		"datetime":    `{"type": "string", "format": "date-time", "title": "Datetime"}`,
	} {
		var want any
		err := json.Unmarshal([]byte(text), &want)
		if got := jsonval.At(all, "/properties/"+name); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %v: %v", name, got, err)
		}
	}
	moon := f.document("/stac/collections/moon/queryables", "")
	if jsonval.At(moon, "/properties/gsd") != nil || moon["$id"] != base+"/stac/collections/moon/queryables" {
		t.Errorf("those of moon are %v", moon)
	}
}
