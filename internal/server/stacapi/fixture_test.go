package stacapi_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/server"
)

const base = "https://example.org/archive"

// The items of the collection mars, by their ids, without the members that all share.
var marsItems = map[string]string{
	"across": `"bbox": [170, 0, -170, 10], "geometry": {"type": "MultiPolygon", "coordinates": [
		[[[170, 0], [180, 0], [180, 10], [170, 10], [170, 0]]],
		[[[-180, 0], [-170, 0], [-170, 10], [-180, 10], [-180, 0]]]]},
		"properties": {"datetime": null, "start_datetime": "2001-01-01T00:00:00Z",
		"end_datetime": "2001-12-31T00:00:00Z", "gsd": 5, "instruments": ["CTX"], "count": 9007199254740993}`,
	"corner": `"bbox": [0, 0, 10, 10],
		"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [10, 0], [0, 10], [0, 0]]]},
		"properties": {"datetime": "2002-01-01T00:00:00.5Z", "gsd": 20, "instruments": ["CTX", "HiRISE"]}`,
	"pole": `"bbox": [0, 90, 0, 90], "geometry": {"type": "Point", "coordinates": [0, 90]},
		"properties": {"datetime": "2003-01-01T00:00:00Z", "gsd": 5}`,
	"a/b c?": `"geometry": null, "properties": {"datetime": "2000-01-01T00:00:00Z"}`,
}

// A fixture is a served catalogue of two collections, and of one item that is in neither.
type fixture struct {
	*testing.T
	dir    string
	server *server.Server
}

func newFixture(t *testing.T) *fixture {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	f := &fixture{T: t, dir: filepath.Join(t.TempDir(), "catalogue")}
	f.write("../volume/A 1.IMG", "pixels")
	f.write("stac/notes.txt", "notes")
	f.writeCollection("mars", `"title": "Mars Context", "description": "Grey\n  strips of Élysium."`,
		"[-180, 0, 180, 90]", "2000", marsItems)
	f.writeCollection("moon", `"description": "Craters.", "keywords": ["lunar"]`, "[170, -20, -170, -10]", "1990",
		map[string]string{"corner": marsItems["a/b c?"]})
	f.write("loose.json", `{"type": "Feature", "stac_version": "1.1.0", "id": "loose", "links": [], "assets": {}, `+
		marsItems["a/b c?"]+"}")
	f.write("catalog.json", `{"type": "Catalog", "stac_version": "1.1.0", "id": "top", "title": "<b>All</b>",
		"description": "All.", "links": [{"rel": "child", "href": "moon/collection.json"},
		{"rel": "child", "href": "mars/collection.json"}, {"rel": "item", "href": "loose.json"}]}`)
	var err error
	f.server, err = server.New(t.Context(), server.Options{
		Dir: f.dir, Assets: []string{filepath.Join(f.dir, "..", "volume")}, BaseURL: base + "/",
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.server.Close() })
	return f
}

func (f *fixture) write(name, text string) {
	name = filepath.Join(f.dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		f.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) writeCollection(id, words, box, year string, items map[string]string) {
	links := `{"rel": "about", "href": "../stac/notes.txt#top"}`
	for item, members := range items {
		name := fmt.Sprintf("%x.json", item)
		links += fmt.Sprintf(`, {"rel": "item", "href": %q}`, name)
		f.write(id+"/"+name, fmt.Sprintf(`{"type": "Feature", "stac_version": "1.1.0", "id": %q, "collection": %q, %s,
			"assets": {"data": {"href": "../../volume/A%%201.IMG"}, "copy": {"href": "s3://bucket/A.IMG"}},
			"links": [{"rel": "collection", "href": "collection.json"}, {"rel": "via", "href": "../stac/notes.txt"}]}`,
			item, id, members))
	}
	f.write(id+"/collection.json", fmt.Sprintf(`{"type": "Collection", "stac_version": "1.1.0", "id": %q, %s,
		"license": "CC0-1.0", "links": [%s], "assets": {"notes": {"href": "../stac/notes.txt"}}, "extent": {
		"spatial": {"bbox": [%s]}, "temporal": {"interval": [["%s-01-01T00:00:00Z", null]]}}}`,
		id, words, links, box, year))
}

// send takes a path or a URL of the server, and posts the body if there is one.
func (f *fixture) send(address, body string) *httptest.ResponseRecorder {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	address, _, _ = strings.Cut(strings.TrimPrefix(address, base), "#")
	answer := httptest.NewRecorder()
	f.server.ServeHTTP(answer, httptest.NewRequest(method, address, strings.NewReader(body)))
	return answer
}

func (f *fixture) document(address, body string) (document map[string]any) {
	f.Helper()
	answer := f.send(address, body)
	if err := json.Unmarshal(answer.Body.Bytes(), &document); err != nil || answer.Code != http.StatusOK {
		f.Fatalf("%s %s: %d %v %s", address, body, answer.Code, err, answer.Body)
	}
	return document
}

// next returns the page that follows, or nil.
func (f *fixture) next(page map[string]any) map[string]any {
	for _, each := range jsonval.List(page["links"]) {
		link := jsonval.Object(each)
		if link["rel"] != "next" {
			continue
		}
		var body []byte
		if link["method"] == http.MethodPost {
			body, _ = json.Marshal(link["body"])
		}
		return f.document(jsonval.Text(link["href"]), string(body))
	}
	return nil
}

// idsFrom lists the items or the collections on a page and on all that follow it.
func (f *fixture) idsFrom(page map[string]any) string {
	var ids []string
	for ; page != nil; page = f.next(page) {
		for _, each := range append(jsonval.List(page["features"]), jsonval.List(page["collections"])...) {
			ids = append(ids, jsonval.Text(jsonval.Object(each)["id"]))
		}
	}
	return strings.Join(ids, ",")
}

// escaped encodes the values in a query that is written plainly.
func escaped(query string) string {
	pairs := strings.Split(query, "&")
	for i, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		pairs[i] = name + "=" + url.QueryEscape(value)
	}
	return strings.Join(pairs, "&")
}
