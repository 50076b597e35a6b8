package site

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"image"
	"image/png"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

const phrase = "click to view secondary browse products"

// writeCatalogue writes a root, a catalogue and a collection of these items,
// and two images: a.png is 40 pixels wide, and b.png 80.
func writeCatalogue(t testing.TB, dir string, items ...*stac.Item) {
	write := func(name string, document any) {
		data, err := json.Marshal(document)
		if err != nil {
			t.Fatal(err)
		}
		testtree.Write(t, filepath.Join(dir, name), string(data))
	}
	collection := stac.Collection{Catalog: stac.Catalog{ID: "frames", Title: "Frames", Description: "Some frames."},
		License: "CC0-1.0"}
	collection.Extent.Intervals = [][2]string{{"2020-02-03T00:00:00Z", "2020-02-03T23:00:00Z"}}
	for i, item := range items {
		write(itemPath(i), item)
		collection.Links = append(collection.Links, stac.Link{Rel: "item", Href: path.Base(itemPath(i))})
	}
	write("frames/collection.json", collection)
	write("mars.json", stac.Catalog{ID: "mars", Title: "Mars",
		Links: []stac.Link{{Rel: "child", Href: "frames/collection.json"}}})
	write("catalog.json", stac.Catalog{ID: "root", Title: "Archive",
		Links: []stac.Link{{Rel: "child", Href: "mars.json"}}})
	for name, width := range map[string]int{"a.png": 40, "b.png": 80} {
		var data bytes.Buffer
		if err := png.Encode(&data, image.NewGray(image.Rect(0, 0, width, 30))); err != nil {
			t.Fatal(err)
		}
		testtree.Write(t, filepath.Join(dir, "frames", name), data.String())
	}
}

func itemPath(i int) string { return fmt.Sprintf("frames/%d.json", i) }

// frameItem makes an item on Mars with these browse files, the first its postcard.
func frameItem(id string, browse ...string) *stac.Item {
	item := &stac.Item{
		ID: id, Geometry: orb.Bound{Min: orb.Point{10, 20}, Max: orb.Point{14, 23}}.ToPolygon(),
		Properties: stac.Fields{"datetime": "2020-02-03T04:05:06Z", "ssys:targets": []string{"Mars"}},
		Assets:     map[string]stac.Asset{},
	}
	for i, file := range browse {
		key, role := fmt.Sprint("browse_", i+1), "overview"
		if i == 0 {
			key, role = "browse", "thumbnail"
		}
		item.Assets[key] = stac.Asset{Href: file, Type: "image/" + strings.TrimPrefix(path.Ext(file), "."),
			Roles: []string{role}}
	}
	return item
}

func frameItems(n int) (items []*stac.Item) {
	for i := range n {
		items = append(items, frameItem(fmt.Sprintf("F%05d", i), "a.png", "b.png"))
	}
	return items
}

func build(t testing.TB, dir string) Result {
	t.Helper()
	result, err := Build(t.Context(), dir, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// built returns the folder of a site of these items.
func built(t testing.TB, items ...*stac.Item) string {
	dir := t.TempDir()
	writeCatalogue(t, dir, items...)
	build(t, dir)
	return dir
}

// shortSheet lets a few products fill several pages of a list.
const shortSheet = 6

// buildShort builds a site with short sheets.
func buildShort(t testing.TB, dir string, options Options) Result {
	t.Helper()
	options.sheetSize = shortSheet
	result, err := Build(t.Context(), dir, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// builtShort is built, with short sheets.
func builtShort(t testing.TB, items ...*stac.Item) string {
	dir := t.TempDir()
	writeCatalogue(t, dir, items...)
	buildShort(t, dir, Options{})
	return dir
}

// read returns the one file that matches a pattern.
func read(t *testing.T, dir, pattern string) string {
	t.Helper()
	names, _ := filepath.Glob(filepath.Join(dir, pattern))
	if len(names) != 1 {
		t.Fatalf("%s matches %q", pattern, names)
	}
	data, err := os.ReadFile(names[0])
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const firstList = "site/collections/*/page-1.html"

// framesList is the first list page of the collection that writeCatalogue writes.
var framesList = path.Dir(sitefile.Collection("frames", "frames/collection.json")) + "/page-1.html"

var references = regexp.MustCompile(`(?:href|src)="([^"]*)"`)

// followLinks fails the test unless every relative link leads to a file and
// every page can be reached from the home page.
func followLinks(t *testing.T, dir string) {
	t.Helper()
	files, seen := testtree.Files(t, dir), map[string]bool{homePage: true}
	for queue := []string{homePage}; len(queue) > 0; queue = queue[1:] {
		for _, match := range references.FindAllStringSubmatch(files[queue[0]], -1) {
			u, err := url.Parse(html.UnescapeString(match[1]))
			if err != nil || u.Host != "" || u.Path == "" {
				continue
			}
			name := path.Join(path.Dir(queue[0]), u.Path)
			if _, ok := files[name]; !ok || path.IsAbs(u.Path) {
				t.Errorf("%s links to %s, which is not there", queue[0], match[1])
			} else if !seen[name] && path.Ext(name) == ".html" {
				seen[name], queue = true, append(queue, name)
			}
		}
	}
	for name := range files {
		if path.Ext(name) == ".html" && !seen[name] || strings.HasPrefix(name, "site/") && path.Ext(name) == ".json" {
			t.Errorf("%s should not be there", name)
		}
	}
}
