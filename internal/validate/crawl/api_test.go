package crawl

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
)

func apiItem(id string) string {
	return leaf(id, "a", "self /api/collections/a/items/"+id+", root /api/, parent /api/collections/a, collection /api/collections/a")
}

func page(list, members, next string) string {
	return fmt.Sprintf(`{"type": "FeatureCollection", %q: [%s], %s}`, list, members, links(next))
}

// serveAPI serves two collections and three items, each list in two pages. A change is "PATH: EDITS" or "PATH".
func serveAPI(t *testing.T, changes ...string) string {
	a := tree("Collection", "a", "self /api/collections/a, root /api/, parent /api/, items /api/collections/a/items")
	landing := strings.Replace(tree("Catalog", "api", "root /api/, data /api/collections, search /api/search"), "{", `{"conformsTo": [],`, 1)
	b := tree("Collection", "b", "root /api/, parent /api/, items /api/collections/b/items")
	pages := map[string]string{
		"/api": landing, "/api/": landing, "/api/collections/a": a,
		"/api/collections":             page("collections", a, "next /api/collections?p=2"),
		"/api/collections?p=2":         page("collections", b, "prev /api/collections"),
		"/api/collections/a/items":     page("features", apiItem("1")+","+apiItem("2"), "next ?p=2"),
		"/api/collections/a/items?p=2": page("features", apiItem("3"), "prev items"),
		"/api/collections/b/items":     page("features", "", "root /api/"),
		"/api/search":                  page("features", apiItem("1"), "root /api/"),
	}
	for _, change := range changes {
		path, edits, isEdit := strings.Cut(change, ": ")
		var doc map[string]any
		must(t, json.Unmarshal([]byte(pages[path]), &doc))
		text, _ := json.Marshal(jsontest.Edit(t, doc, edits))
		pages[path] = string(text)
		if !isEdit {
			delete(pages, path)
		}
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		text, found := pages[r.URL.RequestURI()]
		if more := r.URL.Query().Get("more"); more != "" {
			text, found = page("features", "", "next ?more=x"+more), true
		}
		if !found {
			w.WriteHeader(http.StatusNotFound)
		}
		fmt.Fprint(w, strings.ReplaceAll(text, `"/api`, `"http://`+r.Host+"/api"))
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestAnAPIIsReadToItsLastItem(t *testing.T) {
	expect := func(start string, items int, want string, changes ...string) {
		t.Helper()
		got, totals, err := run(t, serveAPI(t, changes...)+start, Options{Client: quick()})
		if got != want || err != nil || totals.Items != items {
			t.Errorf("%s %q: got %q, %v, %v", start, changes, got, totals, err)
		}
	}
	const first, second = "/api/collections/a/items", "/api/collections/a/items?p=2"
	expect("/api/", 3, "")
	expect("/api", 3, "")
	expect("/api/collections", 3, "")
	expect("/api/collections/a", 3, "")
	expect(first, 3, "")
	expect("/api/", 3, "", `/api/: /links/- = {"rel": "child", "href": "/api/collections/a"}`)
	expect("/api/", 3, "", `/api/collections?p=2: /collections/0/links/- = {"rel": "child", "href": "/api/collections/a"}`)
	expect("/api/", 3, "", `/api/collections?p=2: /collections/0/links/2/href = "/api/collections/a/items"`)
	expect("/api/", 1, "", `/api/: /links/1`)
	expect("/api/", 3, "schema collections/a/items/3#/properties/gsd, item-summary collections/a/items/3#/properties/gsd",
		second+": /features/0/properties/gsd = 0")
	expect("/api/", 3, "id-duplicate collections/a/items/1#/id", second+": /features/0 = "+apiItem("1"))
	expect("/api/", 2, "link-broken collections/a/items#/links/0/href", second)
	expect("/api/", 2, "link-broken collections/a/items#/links/0/href", first+`: /links/0/method = "POST"`)
	expect("/api/", 2, "link-type collections/a/items#/links/0/href", second+": /features")
	expect("/api/", 3, "link-cycle collections/a/items?p=2#/links/0/href", second+`: /links/0/rel = "next"`)
	expect("/api/", 2, "link-cycle collections/a/items", first+`: /links/0/href = "?more=x"`)
	expect("/api/", 3, "item-count collections/a/items#/numberMatched", first+": /numberMatched = 4")
	expect("/api/", 3, "item-count collections/a#/pds3:item_count", "/api/collections: /collections/0/pds3:item_count = 2")
	expect("/api/", 0, "nothing-checked ", first+": /features = []; /links = []")
	expect("/api/", 0, "nothing-checked ", "/api/: /links = []")
	expect("/api/", 0, "link-unchecked collections/a#/links/3/href, nothing-checked ",
		`/api/collections: /collections/0/links/3/href = "s3://bucket/items"`)
}

func TestNoPartOfAnAPIIsPassedOverInSilence(t *testing.T) {
	const list, first = "/api/collections: /collections/0", "/api/collections/a/items"
	const other, last = "/api/collections?p=2: /collections/0", first + "?p=2: /features/0"
	for _, c := range []struct {
		change, want       string
		collections, items int
	}{
		{last + `/links/0/href = "/api/collections/a"`, "link-self collections/a/items/3#/links/0/href", 2, 3},
		{last + `/links/0/href = "` + first + `"`, "link-self collections/a/items/3#/links/0/href", 2, 3},
		{other + `/links/- = {"rel": "self", "href": "/api/collections/a"}`,
			"link-self collections/b#/links/3/href", 2, 3},
		{other + `/links/2`, "link-unchecked collections/b#/links", 2, 3},
		{other + `/links/2/type = "text/html"`, "link-unchecked collections/b#/links", 2, 3},
		{list + `/links/3/type = "Application/GEO+JSON "`, "", 2, 3},
		{list + `/links/3/type = "application/vnd.geo+json"`, "", 2, 3},
		{first + `: /links/0/href = "s3://bucket/page"`, "link-broken collections/a/items#/links/0/href", 2, 2},
		{list + `/links/- = {"rel": "item", "href": "s3://bucket/1.json"}`,
			"link-unchecked collections/a#/links/4/href", 2, 3},
	} {
		got, totals, err := run(t, serveAPI(t, c.change)+"/api/", Options{Client: quick()})
		if got != c.want || err != nil || totals.Collections != c.collections || totals.Items != c.items {
			t.Errorf("%s: got %q, %v, %v", c.change, got, totals, err)
		}
	}
}

// A baseline may accept a broken link, but must not then pass a catalogue of which no item can be read.
func TestReachingNoItemIsAFindingOfItsOwn(t *testing.T) {
	for _, link := range []string{"child gone/collection.json", "item gone.json"} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "catalog.json"), []byte(tree("Catalog", "top", link)), 0o666))
		if got, _, _ := run(t, dir, Options{}); got != "link-broken catalog.json#/links/0/href, nothing-checked " {
			t.Errorf("%s: got %q", link, got)
		}
	}
}

func TestTheStatedCountOfItems(t *testing.T) {
	for change, want := range map[string]string{
		"/pds3:item_count = 2":           "",
		"/pds3:item_count = 3":           "item-count a/collection.json#/pds3:item_count",
		"/pds3:item_count = 2; /links/2": "item-count a/collection.json#/pds3:item_count, file-unlinked a/1.json",
	} {
		if got, _, _ := run(t, spoil(t, "a/collection.json: "+change), Options{}); got != want {
			t.Errorf("%s: got %q", change, got)
		}
	}
}

func TestAFailingHeadIsConfirmedByARangedGet(t *testing.T) {
	for _, status := range []int{200, 403, 404, 405, 500} {
		var whole atomic.Int32
		url := serve(t, spoil(t, "b/1.json: /assets/data/file:checksum"), map[string]http.HandlerFunc{
			"/stac/b/data.txt": func(w http.ResponseWriter, r *http.Request) {
				if r.Method == http.MethodHead {
					w.Header().Set("Content-Length", "0")
					w.WriteHeader(status)
					return
				}
				if r.Header.Get("Range") != "bytes=0-0" {
					whole.Add(1)
				}
				w.Header().Set("Content-Range", "bytes 0-0/3")
				w.WriteHeader(http.StatusPartialContent)
				fmt.Fprint(w, "a")
			}})
		got, _, _ := run(t, url+"/stac/", Options{Client: quick(), Assets: true, Online: true})
		if got != "" || whole.Load() != 0 {
			t.Errorf("HEAD gives %d: %q, and %d whole downloads", status, got, whole.Load())
		}
	}
}

func TestABusyServerIsGivenTheTimeThatItAsksFor(t *testing.T) {
	opens := sync.OnceValue(func() time.Time { return time.Now().Add(900 * time.Millisecond) })
	url := serve(t, spoil(t), map[string]http.HandlerFunc{"/stac/b/1.json": func(w http.ResponseWriter, _ *http.Request) {
		if closedUntil := opens(); time.Now().Before(closedUntil) {
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		}
		fmt.Fprint(w, good["b/1.json"])
	}})
	if got, totals, _ := run(t, url+"/stac/catalog.json", Options{Client: quick()}); got != "" || totals.Items != 3 {
		t.Errorf("got %q, %v", got, totals)
	}
}

func TestAChangeDuringTheRunIsReported(t *testing.T) {
	for _, isWeb := range []bool{false, true} {
		dir := spoil(t)
		start := dir
		if isWeb {
			start = serve(t, dir, nil) + "/stac/catalog.json"
		}
		got, _, _ := run(t, start, Options{Client: quick(), Progress: func(done int) {
			if done == 7 {
				write(t, dir, "a/collection.json", good["a/collection.json"]+"\n")
			}
		}})
		if got != "catalogue-changed a/collection.json" {
			t.Errorf("%s: got %q", start, got)
		}
	}
	unfinished := spoil(t, ".pds3stac/journal < x", "a/collection.json: /pds3:item_count = 9")
	if got, _, _ := run(t, unfinished, Options{}); got != "catalogue-changed " {
		t.Errorf("with a journal: got %q", got)
	}
}

func TestSurvey(t *testing.T) {
	dir := spoil(t,
		`a/1.json: /properties/pds3:time_source = "creation_time"; /properties/ssys:targets = ["Mars"]; /geometry = null`,
		`b/1.json: /assets/small = {"href": "x.png", "roles": ["thumbnail"]}`)
	got, err := SurveyOf(t.Context(), dir)
	want := []report.Coverage{
		{Collection: "a", Items: 2, Time: 1, Target: 1, Footprint: 1, Checksum: 2},
		{Collection: "b", Items: 1, Time: 1, Footprint: 1, Picture: 1},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWalkGivesDocumentsInOrderAndReportsTheRest(t *testing.T) {
	var seen []string
	err := Walk(t.Context(), spoil(t, "a/1.json", "b/1.json < {}"), Options{},
		func(f diag.Finding) { seen = append(seen, f.Code) },
		func(d *Document) (string, error) { return fmt.Sprint(d.Collection, ":", d.ID, "@", len(d.Above)), nil },
		func(line string) error { seen = append(seen, line); return nil })
	if got := strings.Join(seen, " "); err != nil || got != ":root@0 a:a@1 link-broken a:sub@2 a:2@3 b:b@1 link-type" {
		t.Errorf("got %s, %v", got, err)
	}
}
