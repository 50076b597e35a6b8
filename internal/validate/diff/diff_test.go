package diff

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// catalogue writes the collections a and b. Each item is "FILE ID PROPERTIES", in its collection's folder.
func catalogue(t *testing.T, items ...string) string {
	dir, links := t.TempDir(), map[string]string{}
	for _, item := range items {
		parts := strings.SplitN(item, " ", 3)
		file, collection := parts[0], parts[0][:1]
		links[collection] += fmt.Sprintf(`, {"rel": "item", "href": "../%s"}`, file)
		if len(parts) == 3 {
			testtree.Write(t, filepath.Join(dir, file), fmt.Sprintf(
				`{"type": "Feature", "id": %q, "properties": {%s}, "links": [{"rel": "root", "href": %q}], "assets": {"data": {"href": %q}}}`,
				parts[1], parts[2], href.Relative(file, "catalog.json"), href.Relative(file, "data/x.img")))
		}
	}
	for _, id := range []string{"a", "b"} {
		testtree.Write(t, filepath.Join(dir, id, "collection.json"),
			fmt.Sprintf(`{"type": "Collection", "id": %q, "links": [{"rel": "root", "href": "../catalog.json"}%s]}`, id, links[id]))
	}
	testtree.Write(t, filepath.Join(dir, "catalog.json"),
		`{"type": "Catalog", "id": "r", "links": [{"rel": "child", "href": "a/collection.json"}, {"rel": "child", "href": "b/collection.json"}]}`)
	return dir
}

// differences lists those of items, and the codes of findings.
func differences(t *testing.T, old, new string) (string, Result) {
	t.Helper()
	var lines []string
	result, err := Compare(t.Context(), old, new, Options{
		Report: func(f diag.Finding) { lines = append(lines, f.Code) },
		Change: func(changes ...report.Change) {
			for _, c := range changes {
				if c.Type == "item" {
					lines = append(lines, strings.Join(strings.Fields(fmt.Sprint(c.Kind, " ", c.Collection, "/", c.ID, " ", c.Pointer, " ", c.Message)), " "))
				}
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(lines, "; "), result
}

func TestCompare(t *testing.T) {
	const one, two = `a/1.json 1 "x": 1, "y": {"z": [1]}`, `b/1.json 1 "x": 2`
	expect := func(want string, counts Counts, old, new []string) {
		t.Helper()
		got, result := differences(t, catalogue(t, old...), catalogue(t, new...))
		if got != want || result.Items != counts || result.IsPartial != strings.Contains(want, "link-") {
			t.Errorf("%q: got %q, %+v", new, got, result)
		}
		if want == "" && result.Differs() {
			t.Errorf("%q: the catalogues are said to differ", new)
		}
	}
	both := []string{one, two}
	expect("", Counts{Same: 2}, both, []string{`a/1.json 1 "y": {"z": [1.0]},  "x": 1e0`, two})
	expect("", Counts{Same: 2}, []string{one, `a/2.json 2 "x": 1`}, []string{`a/2.json 2 "x": 1`, one})
	expect("added b/2; removed b/1", Counts{Added: 1, Removed: 1, Same: 1}, both, []string{one, `b/1.json 2 "x": 2`})
	expect(`changed a/1 /properties/n added null; changed a/1 /properties/x removed 1; changed a/1 /properties/y/z [1] became [2]`,
		Counts{Changed: 1, Same: 1}, both, []string{`a/1.json 1 "n": null, "y": {"z": [2]}`, two})
	expect("moved b/1 b/1.json -> b/deep/1.json", Counts{Moved: 1, Same: 1}, both, []string{one, `b/deep/1.json 1 "x": 2`})
	expect("removed b/1", Counts{Removed: 1, Same: 1}, []string{two, `b/twin.json 1 "x": 3`}, []string{`b/twin.json 1 "x": 3`})
	expect("link-broken", Counts{Same: 1}, both, []string{one, "b/1.json"})
	expect("link-broken", Counts{Same: 1}, []string{one, "b/1.json"}, both)
}

func TestACatalogueOnTheWebEqualsItsFolder(t *testing.T) {
	dir := catalogue(t, `a/1.json 1 "x": 1`, `b/deep/2.json 2 "x": 1`)
	server := httptest.NewServer(http.StripPrefix("/stac/", http.FileServer(http.Dir(dir))))
	defer server.Close()
	if got, result := differences(t, server.URL+"/stac/catalog.json", dir); result.Differs() || result.Items.Same != 2 || result.Trees.Same != 3 {
		t.Errorf("got %q, %+v", got, result)
	}
}
