package schemas

import (
	"errors"
	"math"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
)

func spoiled(t testing.TB, noun, edits string) map[string]any {
	t.Helper()
	return jsontest.Edit(t, jsontest.Read(t, "testdata/"+noun+".json"), edits)
}

func places(findings []diag.Finding) string {
	var list []string
	for _, f := range findings {
		list = append(list, f.Code+" "+f.Pointer)
	}
	return strings.Join(list, ", ")
}

func TestRules(t *testing.T) {
	v := newValidator(t, Options{})
	expect := func(noun, edits, want string) {
		t.Helper()
		doc := spoiled(t, noun, edits)
		if findings := v.Check("f.json", doc); places(findings) != want {
			t.Errorf("%s\n got %s\nwant %s\n%v", edits, places(findings), want, findings)
		}
		if !reflect.DeepEqual(doc, spoiled(t, noun, edits)) {
			t.Errorf("%s: the document was changed", edits)
		}
	}
	shape := func(kind, coordinates, bbox, want string) {
		t.Helper()
		expect("item", `/geometry = {"type": "`+kind+`", "coordinates": `+coordinates+`}; /bbox = `+bbox, want)
	}
	expect("item", ``, "")
	expect("collection", ``, "")
	expect("catalog", ``, "")
	expect("item", `/id; /properties/gsd = 0; /assets/data/href = "a b"`, "schema , href-encoding /assets/data/href, schema /properties/gsd")
	expect("item", `/type = "Thing"`, "schema /type")
	expect("item", `/stac_version = "0.9.0"`, "schema /stac_version, schema-unchecked /stac_version")
	expect("item", `/stac_version = "1.0.0-rc.1"`, "schema-unchecked /stac_version")
	expect("item", `/stac_extensions/- = "https://example.org/x.json"`, "schema-unchecked /stac_extensions/5")
	expect("item", `/stac_extensions/0 = "ssys"`, "extension-url /stac_extensions/0, schema-unchecked /stac_extensions/0")
	expect("item", `/stac_extensions/3`, "extension-undeclared /assets/browse/file:size")
	expect("item", `/properties/view:azimuth = 3`, "extension-undeclared /properties/view:azimuth")
	expect("collection", `/stac_extensions/1`, "extension-undeclared /summaries/processing:level")
	expect("collection", `/ssys:target_class = "rock"`, "extension-field /ssys:target_class")

	expect("item", `/properties/end_datetime = "2008-03-01T09:00:00Z"`, "time-order /properties/start_datetime")
	expect("item", `/properties/datetime = "2008-03-01T11:00:00Z"`, "time-outside /properties/datetime")
	expect("item", `/properties/end_datetime = "2008-12-31T23:59:60Z"`, "")
	expect("collection", `/extent/temporal/interval/0/0 = "2009-01-01T00:00:00Z"`, "time-order /extent/temporal/interval/0")
	expect("collection", `/extent/temporal/interval/0/0 = "1677-09-21T00:12:43Z"`, "extent-placeholder /extent/temporal/interval/0")
	expect("collection", `/extent/temporal/interval/- = ["2007-01-01T00:00:00Z", null]`, "extent-overall /extent/temporal/interval/1")
	expect("collection", `/extent/spatial/bbox = [[170,0,-170,9], [175,0,-175,9], [0,0,1,1]]`, "extent-overall /extent/spatial/bbox/2")
	expect("collection", `/extent/spatial/bbox/0 = [0,-90,360,90]`, "bbox-invalid /extent/spatial/bbox/0")

	shape("Polygon", `[[[0,0],[0,1],[1,1],[1,0],[0,0]]]`, `[0,0,1,1]`, "geometry-winding /geometry/coordinates/0")
	shape("Polygon", `[[[0,0],[9,0],[9,9],[0,9],[0,0]], [[1,1],[2,1],[2,2],[1,1]]]`, `[0,0,9,9]`, "geometry-winding /geometry/coordinates/1")
	shape("Polygon", `[[[0,0],[1,1],[1,0],[0,1],[0,0]]]`, `[0,0,1,1]`, "geometry-invalid /geometry/coordinates")
	shape("Polygon", `[[[0,0],[1,0],[1,1],[0,1]]]`, `[0,0,1,1]`, "geometry-invalid /geometry/coordinates/0")
	shape("Polygon", `[[[0,0],[1,0],[2,0],[0,0]]]`, `[0,0,2,0]`, "geometry-invalid /geometry/coordinates")
	shape("Polygon", `[[[-180,-90],[180,-90],[180,90],[-180,90],[-180,-90]]]`, `[-180,-90,180,90]`, "")
	shape("MultiPolygon", `[[[[0,0],[2,0],[2,2],[0,0]]], [[[1,0],[3,0],[3,2],[1,0]]]]`, `[0,0,3,2]`, "geometry-invalid /geometry/coordinates")
	shape("MultiPolygon", `[[[[170,0],[180,0],[180,2],[170,0]]], [[[-180,0],[-170,0],[-180,2],[-180,0]]]]`, `[170,0,-170,2]`, "")
	shape("MultiPolygon", `[[[[170,0],[180,0],[180,2],[170,0]]], [[[-180,0],[-170,0],[-180,2],[-180,0]]]]`, `[160,0,-170,2]`, "bbox-mismatch /bbox")
	shape("Polygon", `[[[-170,0],[170,0],[170,2],[-170,0]]]`, `[170,0,-170,2]`, "bbox-mismatch /bbox")
	shape("MultiPolygon", `[[[[170,0],[180,0],[180,2],[170,0]]], [[[-180,0],[-170,0],[-180,2],[-180,0]]]]`, `[-180,0,180,2]`, "bbox-belt /bbox")
	shape("MultiPoint", `[[-179,0],[179,1]]`, `[-179,0,179,1]`, "bbox-belt /bbox")
	shape("MultiPoint", `[[-100,0],[100,1]]`, `[-100,0,100,1]`, "")
	expect("collection", `/extent/spatial/bbox = [[-180,0,180,9], [170,0,180,9], [-180,0,-170,9]]`, "")
	shape("Polygon", `[]`, `[0,0,1,1]`, "geometry-invalid /geometry/coordinates")
	shape("LineString", `[[1,1],[1,1]]`, `[1,1,1,1]`, "geometry-invalid /geometry/coordinates")
	shape("LineString", `[[1,1],[2,95]]`, `[1,1,2,95]`, "bbox-invalid /bbox, geometry-range /geometry/coordinates/1")
	shape("Point", `[350,0]`, `[-10,0,-10,0]`, "bbox-mismatch /bbox, geometry-range /geometry/coordinates")
	shape("Point", `[1,2,3]`, `[1,2,3,1,2,3]`, "")
	shape("Point", `[1,2,3]`, `[1,2,4,1,2,3]`, "bbox-invalid /bbox")
	shape("Point", `[1.004,2]`, `[1,2,1,2]`, "bbox-rounded /bbox")
	shape("Polygon", `[[[0,0],[1e308,0],[-1e308,1e308],[0,0]]]`, `[0,0,1,1]`, "bbox-mismatch /bbox, geometry-range /geometry/coordinates/0/1")
	expect("item", `/bbox = [10,23,12.5,20]`, "bbox-invalid /bbox")
	expect("item", `/geometry = null; /bbox`, "")
	expect("item", `/geometry = null`, "schema /bbox")
	expect("item", `/bbox`, "schema ")
	expect("item", `/properties/datetime = null`, "")
	expect("item", `/properties/datetime = null; /properties/start_datetime; /properties/end_datetime`, "schema /properties")
	expect("item", `/properties/bands = [{"name": "red"}]`, "schema /assets")
	expect("item", `/properties/bands = [{"name": "red"}]; /assets/data/bands = [{"name": "red"}]`, "")

	expect("item", `/assets/data/file:checksum = "900150983cd24fb0d6963f7d28e17f72"`, "checksum-multihash /assets/data/file:checksum")
	expect("item", `/assets/data/file:checksum = "1220900150983cd24fb0d6963f7d28e17f72"`, "checksum-multihash /assets/data/file:checksum")
	expect("item", `/assets/data/file:checksum = "90e4020412345678"`, "") // BLAKE2b, cut to four bytes
	expect("item", `/assets/data/href = "DATA\\A.IMG"`, "href-encoding /assets/data/href")
	expect("item", `/assets/data/href = "100%.IMG"`, "href-encoding /assets/data/href")
	expect("item", `/assets/data/href = "données/a%20b.IMG"`, "")
	expect("item", `/links/- = {"rel": "preview", "href": "https://example.org/{z}/{x}/{y}.png"}`, "")
	expect("item", `/links/- = {"rel": "self", "href": "./item.json"}`, "href-relative /links/3/href")
	expect("item", `/links/- = {"rel": "root", "href": "../other.json"}`, "link-conflict /links/3")
	expect("item", `/links/- = {"rel": "root", "href": "../index.html", "type": "text/html"}`, "")
	expect("collection", `/providers/1/url = "example.org"`, "href-relative /providers/1/url")
	expect("item", `/assets/label/roles = ["thumbnail"]`, "thumbnail-type /assets/label/type")
	expect("item", `/assets/label/roles = ["thumbnail"]; /assets/label/type`, "thumbnail-type /assets/label/href")

	expect("item", `/properties/ssys:targets`, "target-missing /properties")
	expect("item", `/properties/ssys:targets = ["Moon"]`, "crs-body /properties/proj:code, crs-body /properties/proj:wkt2")
	expect("item", `/properties/ssys:targets = ["Phobos", "MARS"]`, "")
	expect("item", `/properties/ssys:targets = ["Nowhere"]; /properties/proj:code; /properties/proj:wkt2`, "")
	expect("item", `/assets/browse/href = "a.LBL"`, "thumbnail-type /assets/browse/href")
	expect("item", `/assets/browse/href = "https://example.org/draw?file=a.LBL"`, "")
	expect("collection", `/summaries/ssys:targets = ["Mars"]; /summaries/proj:code = ["IAU_2015:49900", "IAU_2015:30100"]`, "extension-undeclared /summaries/proj:code, crs-body /summaries/proj:code/1")
	expect("item", `/properties/proj:code = "EPSG:4326"`, "crs-body /properties/proj:code")
	expect("item", `/assets/data/proj:code = "IAU_2015:30110"`, "crs-body /assets/data/proj:code")
	expect("item", `/assets/data/proj:wkt2 = "GEOGCRS[\"x\",DATUM[\"D_Moon_2000\"]]"`, "crs-body /assets/data/proj:wkt2")
	expect("item", `/assets/data/pds3:x = `+strings.Repeat("[", 70)+strings.Repeat("]", 70), "json-value /assets/data/pds3:x"+strings.Repeat("/0", 61))
}

func TestValuesThatAreNotJSON(t *testing.T) {
	v := newValidator(t, Options{})
	for _, value := range []any{math.NaN(), math.Inf(1), 3, struct{}{}} {
		doc := spoiled(t, "item", "")
		jsontest.Put(doc, "/properties/gsd", value, true)
		if got := places(v.Check("f.json", doc)); got != "json-value /properties/gsd" {
			t.Errorf("%v gives %q", value, got)
		}
	}
}

func TestSchemaMessages(t *testing.T) {
	v := newValidator(t, Options{})
	for _, c := range [][3]string{
		{"item", `/id`, `f.json: the document lacks "id" (STAC 1.1.0)`},
		{"item", `/properties/description = null`, `f.json#/properties/description: description must be of type string, not null (STAC 1.1.0)`},
		{"item", `/properties/created = "2008-01-01"`, `f.json#/properties/created: created must be an RFC 3339 time in UTC, such as 2006-01-02T15:04:05Z, not "2008-01-01" (STAC 1.1.0)`},
		{"item", `/properties/end_datetime`, `f.json#/properties: properties has "start_datetime" but lacks "end_datetime" (STAC 1.1.0)`},
		{"item", `/properties/ssys:body = "x"`, `f.json#/properties/ssys:body: ssys:body is not a field of the extension (ssys 1.1.1)`},
		{"item", `/assets/a~1b c = {"href": ""}`, `f.json#/assets/a~1b c/href: href must not be empty (STAC 1.1.0)`},
		{"item", `/properties/instruments/0 = 1`, `f.json#/properties/instruments/0: instruments[0] must be of type string, not 1 (STAC 1.1.0)`},
		{"item", `/links/2`, `f.json#/collection: collection is not allowed without a collection link (STAC 1.1.0)`},
		{"collection", `/summaries/instruments = "cam"`, `f.json#/summaries/instruments: instruments must be a list of values, a range with minimum and maximum, or a JSON Schema, not "cam" (STAC 1.1.0)`},
		{"catalog", `/stac_extensions = ["https://stac-extensions.github.io/projection/v2.0.0/schema.json"]`, `f.json#/stac_extensions/0: projection 2.0.0 does not apply to a catalog`},
	} {
		if findings := v.Check("f.json", spoiled(t, c[0], c[1])); len(findings) != 1 || findings[0].Error() != c[2] {
			t.Errorf("%s\n got %v\nwant %s", c[1], findings, c[2])
		}
	}
}

func TestProfile(t *testing.T) {
	v := newValidator(t, Options{Profile: &Profile{
		Name:  "lab",
		Item:  []byte(`{"properties": {"properties": {"required": ["gsd"]}, "assets": {"properties": {"data": {"required": ["type"]}}}}}`),
		Rules: []string{"one-host-last", "providers-in-order"},
	}})
	for _, c := range [][3]string{
		{"item", ``, ""},
		{"item", `/properties/gsd`, "profile /properties"},
		{"item", `/assets/data/type`, "profile /assets/data"},
		{"item", `/assets/data/file:size = -1`, "schema /assets/data/file:size"},
		{"item", `/properties/providers = [{"name": "a"}]`, "profile-providers /properties/providers"},
		{"collection", ``, ""},
		{"collection", `/providers/0/roles = ["host"]`, "profile-providers /providers"},
		{"collection", `/providers/0/roles = ["processor"]; /providers/1/roles = ["producer", "host"]`, ""},
		{"collection", `/providers = [{"name":"a","roles":["processor"]}, {"name":"b","roles":["producer"]}, {"name":"c","roles":["host"]}]`, "profile-providers /providers"},
	} {
		if got := places(v.Check("f.json", spoiled(t, c[0], c[1]))); got != c[2] {
			t.Errorf("%s: got %q, want %q", c[1], got, c[2])
		}
	}
	for _, bad := range []Profile{{Rules: []string{"x"}}, {Item: []byte(`{`)}, {Item: []byte(`{"type": 1}`)}, {Item: []byte(`{"pattern": "(?=a)"}`)}, {Item: []byte(`{"$ref": "#"}`)}} {
		if _, err := New(Options{Profile: &bad}); err == nil {
			t.Errorf("%s%s was accepted", bad.Rules, bad.Item)
		}
	}
}

func TestFetchedSchemas(t *testing.T) {
	asked := map[string]int{}
	v := newValidator(t, Options{Fetch: func(url string) ([]byte, error) {
		if asked[url]++; url == "https://example.org/x.json" {
			return []byte(`{"$id": "wrong", "patternProperties": {"^(?!x:)": {}}, "additionalProperties": false}`), nil
		}
		return nil, errors.New("down")
	}})
	for _, edits := range []string{`/x:a = 1`, `/x:a = 1; /stac_extensions/- = "file:///x.json"; /stac_extensions/- = "https://example.org/y.json"`} {
		got := places(v.Check("f.json", spoiled(t, "catalog", `/stac_extensions = ["https://example.org/x.json"]; `+edits)))
		if !strings.HasSuffix(got, "schema-fallback /stac_version, schema /x:a") {
			t.Errorf("%s gives %s", edits, got)
		}
	}
	want := map[string]int{"https://example.org/x.json": 1, "https://example.org/y.json": 1, "https://schemas.stacspec.org/v1.1.0/catalog-spec/json-schema/catalog.json": 1}
	if !reflect.DeepEqual(asked, want) {
		t.Errorf("asked for %v", asked)
	}
}

func TestWithoutLookahead(t *testing.T) {
	pattern := regexp.MustCompile(withoutLookahead("^(?!sat:)"))
	for _, name := range []string{"", "s", "sat", "sat:", "sat:x", "sar:x", "xsat:", "sat_", "s\n"} {
		if pattern.MatchString(name) == strings.HasPrefix(name, "sat:") {
			t.Errorf("wrong for %q", name)
		}
	}
}
