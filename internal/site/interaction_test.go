package site

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/server"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// These are steps of TestInBrowser, which starts one browser for them all.

func writePNG(t *testing.T, name string, picture image.Image) {
	file, err := os.Create(name)
	must(t, err)
	must(t, png.Encode(file, picture))
	must(t, file.Close())
}

func goBack(b *testbrowser.Browser) { b.Await(`history.back(), true`) }

func backSwipesAndZoom(t *testing.T, b *testbrowser.Browser) {
	dir := built(t, frameItem("F", "a.png", "b.png", "strip.png"))
	writePNG(t, filepath.Join(dir, "frames", "strip.png"), image.NewGray(image.Rect(0, 0, 300, 9000)))
	b.Phone()
	defer b.Laptop()
	b.Visit(href.Dir(dir) + productPage(itemPath(0)))
	b.Tap(".neighbours a")
	b.Await(`$(".cards :target") !== null`)
	b.Tap(".more")
	b.Tap(".window figure:nth-child(2) img")
	b.Await(secondaryIsEnlarged)
	goBack(b)
	b.Await(`!$(".viewer") && $(".window").open`)
	b.Await(`history.forward(), true`)
	b.Await(secondaryIsEnlarged)

	b.Swipe(b.At(".stage", 0.8, 0.5), b.At(".stage", 0.2, 0.5))
	b.Await(`$(".viewer img").naturalHeight === 9000 && $(".viewer img").width < 40`)
	b.Tap(".viewer img")
	b.Await(`$(".viewer img").width > 0.9 * innerWidth`)
	b.Await(`((s) => Math.abs((s.scrollTop + s.clientHeight / 2) / s.scrollHeight - 0.5) < 0.02)($(".stage"))`)
	b.Press("0")
	b.Await(`$(".viewer img").width < 40`)
	b.Swipe(b.At(".stage", 0.2, 0.5), b.At(".stage", 0.8, 0.5))
	b.Await(secondaryIsEnlarged)

	b.Press("Escape")
	b.Await(`!$(".viewer") && history.state.opened.image === undefined`)
	goBack(b)
	b.Await(`!$("dialog") && location.pathname.endsWith("/page-1.html")`)
}

func filterCollections(t *testing.T, b *testbrowser.Browser) {
	shown := func(want string) {
		t.Helper()
		b.Await(`$$(".shelves h3").filter((h) => h.checkVisibility())` +
			`.map((h) => h.textContent).join() === "` + want + `"`)
	}
	choose := func(name, value string) {
		b.Await(fmt.Sprintf(`$("[name=%s]").value = %q, $(".filter").dispatchEvent(new Event("input"))`, name, value))
	}
	b.Visit(href.Dir(builtMissions(t)) + homePage)
	shown("")
	b.Click(".chooser button:nth-child(2)")
	b.Await(`$$(".body:not([hidden]) b").map((b) => b.textContent).join() === "Phobos"`)
	choose("mission", "ROVER")
	shown("c1,c3,c5,c7,c9")
	choose("mission", "ORBITER")
	choose("body", "Phobos")
	shown("c11,c12,c13")
	b.Write(".filter input", "cam12")
	shown("c12")
	b.Await(`$(".filter .note").textContent === "1 of 14 collections"`)
	b.Click(".shelves li:not([hidden]) a")
	b.Await(`$("h1").textContent === "c12"`)
	goBack(b)
	shown("c12")
}

func mapsAndTimelinesOpenTheSearch(t *testing.T, b *testbrowser.Browser) {
	items := frameItems(2)
	items[1].Properties["datetime"] = "2023-08-01T00:00:00Z"
	items = append(items, frameItem("WIDE"))
	items[2].Geometry = orb.Bound{Min: orb.Point{-120, -40}, Max: orb.Point{-60, -10}}.ToPolygon()
	dir := built(t, items...)
	pages, _ := filepath.Glob(filepath.Join(dir, "site/collections/*/index.html"))
	collection := href.Dir(filepath.Dir(pages[0])) + "index.html"
	asks := func(condition string) {
		t.Helper()
		b.Await(`location.pathname.endsWith("/search.html") && ((q) => ` + condition +
			`)(Object.fromEntries(new URLSearchParams(location.search)))`)
	}
	holds := func(lon, lat, tallest float64) string {
		return fmt.Sprintf(`q.body === "Mars" && (([w, s, e, n]) => w < %g && %[1]g < e && e - w < 30 && `+
			`s < %g && %[2]g < n && n - s < %g)(q.box.split(",").map(Number))`, lon, lat, tallest)
	}
	for _, click := range []struct {
		page, figure        string
		x, y, lon, lat, top float64
	}{
		{collection, ".world", 0.25, 0.25, -90, 45, 10},
		{collection, ".world", 0.25, 115.0 / 180, -90, -25, 10},       // within a footprint
		{collection, ".world", 190.0 / 360, 68.5 / 180, 10, 21.5, 10}, // on the lines of two
		{collection, ".world + .polar", 0.5 + 79.0/360, 0.5, 90, 75, 10},
		{collection, ".polar + .polar", 0.5, 0.5 - 79.0/360, 0, -75, 10},
		{href.Dir(dir) + productPage(itemPath(0)), ".zoom", 0.5, 0.5, 12, 21.5, 1},
	} {
		b.Visit(click.page)
		b.ClickAt(b.At(click.figure+" svg", click.x, click.y))
		asks(holds(click.lon, click.lat, click.top) +
			fmt.Sprintf(` && (q.collection === "frames") === %t`, click.page == collection))
	}

	b.Visit(collection)
	b.ClickAt(b.At(".world svg", 0.25, 100.0/180))
	b.Await(`$("h1").textContent === "WIDE"`)

	b.Visit(collection)
	b.Await(`$(".world .surface").focus(), true`)
	b.Press("ArrowUp")
	b.Press("Enter")
	asks(holds(0, 6, 10))

	b.Visit(collection)
	b.ClickAt(b.At(".timeline svg", 0.2, 0.3))
	asks(`q.from === "2020-02" && q.to === "2020-02" && q.collection === "frames"`)
	b.Visit(collection)
	b.Await(`$(".timeline a").focus(), true`)
	b.Press("ArrowRight")
	b.Press("Enter")
	asks(`q.from === "2023-08" && q.to === "2023-08"`)
}

func basePictureLiesUnderTheMaps(t *testing.T, b *testbrowser.Browser) {
	dir := t.TempDir()
	writeCatalogue(t, dir, frameItems(1)...)
	const setting = `{"pds3:base_pictures": [{"body": "Mars", "href": "mars.png", "credit": "By us"}], `
	root := strings.Replace(read(t, dir, "catalog.json"), "{", setting, 1)
	testtree.Write(t, filepath.Join(dir, "catalog.json"), root)
	// The picture is white from 0° to 90°E in the north, and from 90°W to 0° in the south.
	picture, white := image.NewGray(image.Rect(0, 0, 360, 180)), image.NewUniform(color.White)
	draw.Draw(picture, image.Rect(180, 0, 270, 90), white, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(90, 90, 180, 180), white, image.Point{}, draw.Src)
	writePNG(t, filepath.Join(dir, "mars.png"), picture)
	build(t, dir)
	host := httptest.NewServer(http.FileServer(http.Dir(dir)))
	defer host.Close()
	b.Visit(host.URL + "/")
	b.At(".atlas", 0.5, 0.5)
	// Each map is read in its four quarters, row by row.
	got := b.Await(`$$("canvas").length === 4 && $$("canvas").map((c) => [0.35, 0.65].flatMap((y) => ` +
		`[0.35, 0.65].map((x) => c.getContext("2d").getImageData(x * c.width, y * c.height, 1, 1)` +
		`.data[0] >> 7)).join("")).join()`)
	if got != "0110,0001,1000,1111" || !strings.Contains(read(t, dir, productPage(itemPath(0))), "By us") {
		t.Errorf("the world, the poles and the close-up show %s, or the credit is missing", got)
	}
}

func onlyServeAddsItsLinks(t *testing.T, b *testbrowser.Browser) {
	dir := built(t, frameItems(1)...)
	b.Visit(href.Dir(dir) + homePage)
	b.Await(`$(".ways") && !$(".ways a")`)
	handler, err := server.New(t.Context(), server.Options{Dir: dir})
	must(t, err)
	defer handler.Close()
	host := httptest.NewServer(handler)
	defer host.Close()
	b.Visit(host.URL + "/" + productPage(itemPath(0)))
	b.Phone()
	defer b.Laptop()
	b.Await(`$$(".ways a").length === 2 && $(".brand").offsetWidth >= 150`)
	b.CheckLayout()
	b.Tap(".ways a:last-child")
	b.Await(`location.pathname === "/stac/api.html"`)
	b.CheckLayout()
	b.Tap(".ways a:nth-child(2)")
	b.Await(`location.pathname.startsWith("/pdap") && $("form") !== null`)
	b.CheckLayout()
	b.Tap("form button")
	b.Await(`$("h1").textContent === "1 product"`)
	b.CheckLayout()
	b.Tap(".ways a")
	b.Await(`$("#total")?.textContent === "1 product"`)
}

// layoutHolds looks for overflow, clipped or overlapping text and small targets on each kind of page, on a phone.
func layoutHolds(t *testing.T, b *testbrowser.Browser) {
	long := frameItem("A_LONG_ID_"+strings.Repeat("0123456789", 6), "a.png", "b.png")
	long.Properties["proj:wkt2"] = `GEOGCRS["Mars"]`
	dir := built(t, append(versionItems(), long)...)
	b.Phone()
	defer b.Laptop()
	for _, page := range []string{homePage, framesList, productPage(itemPath(2)), search.Page} {
		b.Visit(href.Dir(dir) + page)
		b.Await(`!$("#finder") || $("#products h3") !== null`)
		b.CheckLayout()
	}
}
