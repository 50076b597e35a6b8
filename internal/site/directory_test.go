package site

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

// builtMissions returns a site of 14 collections: 6 of ORBITER and 5 of ROVER at Mars, and 3 of ORBITER at Phobos.
func builtMissions(t *testing.T) string {
	dir := t.TempDir()
	write := func(name string, document any) {
		text, err := json.Marshal(document)
		must(t, err)
		testtree.Write(t, filepath.Join(dir, name), string(text))
	}
	root := stac.Catalog{ID: "root"}
	for i := range 14 {
		item, id := frameItem("F"), fmt.Sprint("c", i)
		item.Properties["mission"] = []string{"ORBITER", "ROVER"}[i%2]
		item.Properties["instruments"] = []string{fmt.Sprint("CAM", i)}
		item.Properties["pds3:instrument_name"] = "CAMERA"
		if i > 10 {
			item.Properties["mission"], item.Properties["ssys:targets"] = "ORBITER", []string{"Phobos"}
		}
		write(id+"/item.json", item)
		links := []stac.Link{{Rel: "item", Href: "item.json"}}
		write(id+"/collection.json", stac.Collection{Catalog: stac.Catalog{ID: id, Links: links}})
		root.Links = append(root.Links, stac.Link{Rel: "child", Href: id + "/collection.json"})
	}
	write("catalog.json", root)
	build(t, dir)
	return dir
}

func TestCollectionsAreGroupedByBodyAndMission(t *testing.T) {
	dir := builtMissions(t)
	followLinks(t, dir)
	maps, directory, _ := strings.Cut(read(t, dir, homePage), `id="collections"`)
	var outline []string
	for _, heading := range regexp.MustCompile(`<b>[A-Z]\w+</b>|<h3>.*?</h3>`).FindAllString(directory, -1) {
		outline = append(outline, tags.ReplaceAllString(heading, ""))
	}
	const want = "Mars ORBITER c0 c2 c4 c6 c8 c10 ROVER c1 c3 c5 c7 c9 Phobos ORBITER c11 c12 c13"
	if got := strings.Join(outline, " "); got != want {
		t.Errorf("got %s", got)
	}
	if !strings.Contains(directory, "ROVER · CAMERA (CAM3)") || !strings.Contains(maps, `class="atlas"`) {
		t.Error("an instrument is not named, or the maps do not come first")
	}
}

func TestEachBodyHasItsOwnBounds(t *testing.T) {
	items := frameItems(3)
	items[0].Properties["ssys:targets"] = []string{"Deimos"}
	items[1].Geometry, items[2].Geometry = orb.Point{170, -5}, orb.Point{-175, 8}
	page := read(t, built(t, items...), "site/collections/*/index.html")
	for _, want := range []string{
		"<dt>Bounds on Mars</dt><dd>5°S to 8°N, 170°E eastward across 180° to 175°W</dd>",
		"<dt>Bounds on Deimos</dt><dd>20°N to 23°N, 10°E to 14°E</dd>",
	} {
		if !strings.Contains(page, want) || strings.Contains(page, "<dt>Longitude") {
			t.Errorf("the page lacks %s, or has one range for both bodies", want)
		}
	}
}

func TestAPeriodOfStandInsIsMarked(t *testing.T) {
	for standIns, mark := range []string{"", " (includes stand-in dates)", " (stand-in dates only)"} {
		dir, items := t.TempDir(), frameItems(2)
		for _, item := range items[:standIns] {
			item.Properties["pds3:time_source"] = "release_date"
		}
		writeCatalogue(t, dir, items...)
		build(t, dir)
		for page, want := range map[string]string{
			homePage:                        "<span>2020-02-03" + mark + "</span>",
			"site/catalogs/*":               "<dt>Start dates" + mark + "</dt>",
			"site/collections/*/index.html": "<dt>Period</dt><dd>2020-02-03" + mark + "</dd>",
		} {
			if !strings.Contains(read(t, dir, page), want) {
				t.Errorf("with %d stand-ins, %s lacks %s", standIns, page, want)
			}
		}
		if got := strings.Contains(read(t, dir, productPage(itemPath(0))), "UTC (stand-in)"); got != (standIns > 0) {
			t.Errorf("with %d stand-ins, the product's mark is %t", standIns, got)
		}
	}
}

func TestAProductLeadsToItsListAndItsNeighbours(t *testing.T) {
	const last = pageSize + 1
	dir := built(t, frameItems(last+1)...)
	for i := range last + 1 {
		page := read(t, dir, productPage(itemPath(i)))
		for rel, other := range map[string]int{"prev": i - 1, "next": i + 1} {
			link := regexp.MustCompile(`rel="` + rel + `" href="([^"]+)"`).FindStringSubmatch(page)
			isThere := other >= 0 && other <= last
			want := filepath.Base(productPage(itemPath(other)))
			if (link != nil) != isThere || (isThere && filepath.Base(link[1]) != want) {
				t.Errorf("product %d has the %s link %q", i, rel, link)
			}
		}
		link := regexp.MustCompile(`(page-\d+\.html)#(\w+)">Show in the list`).FindStringSubmatch(page)
		_, card, _ := strings.Cut(read(t, dir, "site/collections/*/"+link[1]), `<li id="`+link[2]+`">`)
		if card, _, _ = strings.Cut(card, "</h3>"); !strings.Contains(card, fmt.Sprintf(">F%05d<", i)) {
			t.Errorf("product %d leads to the card %q", i, card)
		}
	}
}
