package crawl

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// serve publishes a folder under /stac/, but for the paths that have a handler.
func serve(t *testing.T, dir string, handlers map[string]http.HandlerFunc) string {
	files := http.StripPrefix("/stac/", http.FileServer(http.Dir(dir)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if handler := handlers[r.URL.Path]; handler != nil {
			handler(w, r)
		} else {
			files.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func quick() *fetch.Client { return &fetch.Client{Pause: time.Millisecond} }

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

func redirect(to string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, to, http.StatusFound) }
}

func TestOnTheWeb(t *testing.T) {
	dir := spoil(t)
	expect := func(start, path string, handler http.HandlerFunc, want string) {
		t.Helper()
		url := serve(t, dir, map[string]http.HandlerFunc{path: handler})
		got, totals, err := run(t, url+start, Options{Client: quick(), Assets: true, Online: true})
		if got != want || err != nil || want == "" && totals != (Totals{2, 2, 3, 3}) {
			t.Errorf("%s from %s: got %q, %v, %v", path, start, got, totals, err)
		}
	}
	const root, item, lost = "/stac/catalog.json", "/stac/b/1.json", "link-broken b/collection.json#/links/2/href"
	var calls atomic.Int32
	expect(root, "", nil, "")
	expect("/stac/", "", nil, "")
	expect("/old.json", "/old.json", redirect(root), "")
	expect(root, item, status(404), lost)
	expect(root, item, status(500), lost)
	expect(root, item, redirect(item), lost)
	expect(root, item, func(w http.ResponseWriter, _ *http.Request) {
		if calls.Add(1) < 3 {
			w.WriteHeader(503)
		} else {
			fmt.Fprint(w, good["b/1.json"])
		}
	}, "")
	expect(root, item, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", fmt.Sprint(published.MaxFileSize))
	}, "json-size b/1.json")
	expect(root, "/stac/b/data.txt", status(404), "asset-missing b/1.json#/assets/data/href")
	expect(root, "/stac/b/data.txt", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "abd") }, "asset-checksum b/1.json#/assets/data/file:checksum")
	expect(root, "/stac/b/data.txt", func(w http.ResponseWriter, r *http.Request) {
		for w.(http.Flusher).Flush(); r.Method == http.MethodGet && r.Context().Err() == nil; {
			fmt.Fprint(w, "without end")
		}
	}, "asset-size b/1.json#/assets/data/file:size")

	if _, _, err := run(t, serve(t, dir, nil)+"/stac/absent.json", Options{Client: quick()}); err == nil || !strings.Contains(err.Error(), "404") {
		t.Errorf("an absent start gives %v", err)
	}
}

func TestOnlyOnlineLeavesTheStart(t *testing.T) {
	var requests atomic.Int32
	other := serve(t, "", map[string]http.HandlerFunc{"/c.json": func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, tree("Catalog", "other", "root c.json"))
	}})
	dir := spoil(t, `catalog.json: /links/- = {"rel": "child", "href": "`+other+`/c.json"}`)
	for _, start := range []string{dir, serve(t, dir, nil) + "/stac/catalog.json"} {
		requests.Store(0)
		if got, _, _ := run(t, start, Options{Client: quick()}); got != "link-unchecked catalog.json#/links/3/href" || requests.Load() != 0 {
			t.Errorf("%s: %q after %d requests", start, got, requests.Load())
		}
		if got, totals, _ := run(t, start, Options{Client: quick(), Online: true}); got != "" || totals.Catalogs != 3 {
			t.Errorf("%s online: %q, %v", start, got, totals)
		}
	}
}

func TestTheWebCannotLeadToFiles(t *testing.T) {
	dir := spoil(t, `catalog.json: /links/- = {"rel": "child", "href": "file://`+strings.ReplaceAll(spoil(t), `\`, "/")+`/catalog.json"}`)
	got, totals, _ := run(t, serve(t, dir, nil)+"/stac/catalog.json", Options{Client: quick(), Online: true})
	if got != "link-unchecked catalog.json#/links/3/href" || totals.Items != 3 {
		t.Errorf("%q, %v", got, totals)
	}
}
