package search_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"maps"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

// markup would end any attribute or script that it is in, and is a formula too.
const markup = `=1+1,"'></script><img src=x onerror="window.ran=1">`

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

// product makes an item on Mars, with a postcard and the data file ID.IMG.
func product(id string, footprint orb.Geometry, properties stac.Fields) *stac.Item {
	item := &stac.Item{
		ID: id, Geometry: footprint,
		Properties: stac.Fields{"datetime": "2006-11-08T02:24:53Z", "ssys:targets": []string{"Mars"}},
		Assets: map[string]stac.Asset{
			"data":   {Href: "https://archive.example/" + id + ".IMG", Roles: []string{"data"}},
			"browse": {Href: "../picture.png", Type: "image/png", Roles: []string{"thumbnail"}},
		},
	}
	maps.Copy(item.Properties, properties)
	return item
}

// archive returns the items of the tests' catalogue, by collection.
func archive() map[string][]*stac.Item {
	var frames []*stac.Item
	for i := range 60 { // a row along the equator from 0 to 60 degrees east, a day apart from 1 March
		frames = append(frames, product(fmt.Sprintf("F%02d", i), box(float64(i), -1, float64(i)+0.9, 1), stac.Fields{
			"datetime": fmt.Sprintf("2020-%02d-%02dT12:00:00Z", 3+i/30, 1+i%30), "instruments": []string{"CTX"},
			"mission": "MARS RECONNAISSANCE ORBITER", "gsd": 100 - i, "processing:level": "Raw",
		}))
	}
	voyager := stac.Fields{"mission": "VOYAGER", "ssys:targets": []string{"Jupiter"}}
	renamed := product("V3", nil, voyager)
	renamed.Assets["data"] = stac.Asset{Href: "data/c4400436%20b.imq", Roles: []string{"data"}}
	return map[string][]*stac.Item{
		"frames": frames,
		"tables": {product("MCTCNF.TAB", nil, voyager), product("TCNF.TAB", nil, voyager), renamed},
		"maps": {
			product("WEST", box(-100, 20, -60, 60), stac.Fields{
				"pds3:minimum_phase_angle": 10, "pds3:maximum_phase_angle": 30, "pds3:emission_angle": 0,
			}),
			product("ACROSS", orb.MultiPolygon{box(170, -50, 180, -30), box(-180, -50, -170, -30)}, nil),
			product("POLE", orb.Point{0, 90}, stac.Fields{"pds3:time_source": "creation_time"}),
			product("PHOBOS", box(-100, 20, -60, 60), stac.Fields{"ssys:targets": []string{"Phobos", "Mars"}}),
			product("MARKUP", nil, stac.Fields{"title": markup, "mission": markup, "datetime": nil}),
		},
	}
}

// writeSite writes the site of the tests' catalogue.
func writeSite(t testing.TB) (dir string) { return writeSiteOf(t, archive(), nil) }

// writeSiteOf writes the site of other items in the same three collections, under a root with further fields.
func writeSiteOf(t testing.TB, items map[string][]*stac.Item, extra stac.Fields) (dir string) {
	dir = t.TempDir()
	write := func(name string, document any) {
		text, err := json.Marshal(document)
		must(t, err)
		testtree.Write(t, filepath.Join(dir, name), string(text))
	}
	for _, id := range []string{"frames", "maps", "tables"} {
		c := stac.Collection{Catalog: stac.Catalog{ID: id, Title: "Some " + id, Description: "Made up."}}
		for _, item := range items[id] {
			write(id+"/"+item.ID+".json", item)
			c.Links = append(c.Links, stac.Link{Rel: "item", Href: item.ID + ".json"})
		}
		write(id+"/collection.json", c)
	}
	child := func(href string) stac.Link { return stac.Link{Rel: "child", Href: href} }
	write("outer.json", stac.Catalog{ID: "outer", Links: []stac.Link{child("tables/collection.json")}})
	write("catalog.json", stac.Catalog{ID: "root", Title: "Archive", Extra: extra, Links: []stac.Link{
		child("frames/collection.json"), child("maps/collection.json"), child("outer.json"),
	}})
	var picture bytes.Buffer
	must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 40, 20))))
	testtree.Write(t, filepath.Join(dir, "picture.png"), picture.String())
	_, err := site.Build(t.Context(), dir, site.Options{})
	must(t, err)
	return dir
}

func openSite(t testing.TB) *published.Catalog {
	catalog, err := published.Open(writeSiteOf(t, nil, nil))
	must(t, err)
	return catalog
}

func pageIn(dir string) string { return href.Dir(dir) + search.Page }

// shows is an expression that holds once the page has this heading, and its first result this title.
func shows(heading, first string) string {
	const test = `$("#total").textContent === %q && ($("#products h3")?.textContent ?? "") === %q`
	return fmt.Sprintf(test, heading, first)
}
