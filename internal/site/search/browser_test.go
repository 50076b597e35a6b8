package search_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/stac"
)

const everything = "68 products, page 1 of 3"

// onMap returns where a place is on the map of the whole body.
func onMap(at func(string, float64, float64) testbrowser.Point, lon, lat float64) testbrowser.Point {
	return at("#map", (lon+180)/360, (90-lat)/180)
}

func TestInChromium(t *testing.T) {
	b := testbrowser.Start(t)
	dir := writeSite(t)
	for name, steps := range map[string]func(*testing.T, *testbrowser.Browser, string){
		"against a plain scan": func(t *testing.T, b *testbrowser.Browser, _ string) { agreesWithScan(t, b) },
		"parts of names":       findsPartsOfNames,
		"addresses":            readsAddresses,
		"by mouse":             byMouse,
		"by keyboard":          byKeyboard,
		"by touch":             byTouch,
		"from the bar":         fromTheBar,
		"saving":               saves,
		"a mistyped field":     marksFaults,
		"a missing shard":      reportsMissingShards,
		"base pictures":        showsBasePictures,
		"bytes":                loadsLittle,
	} {
		t.Run(name, func(t *testing.T) {
			b.T = t
			steps(t, b, dir)
		})
	}
}

func byMouse(t *testing.T, b *testbrowser.Browser, dir string) {
	host := httptest.NewServer(http.StripPrefix("/some/where", http.FileServer(http.Dir(dir))))
	defer host.Close()
	b.Visit(host.URL + "/some/where/" + search.Page)
	b.Await(shows(everything, "ACROSS"))
	b.ClickAt(onMap(b.At, -80, 40))
	b.Await(shows("1 product", "WEST") + ` && $("#products img").naturalWidth === 40 && $("#map .footprint path")`)

	b.Click("#map-draw")
	b.Drag(onMap(b.At, -10, 10), onMap(b.At, 70, -10))
	b.Await(`$("#total").textContent === "60 products, page 1 of 3"`)
	b.Await(`($("#sort").value = "newest", $("#sort").dispatchEvent(new Event("change")))`)
	b.Await(shows("60 products, page 1 of 3", "F59"))
	b.Click(`#pages [aria-label="Page 3"]`)
	b.Await(shows("60 products, page 3 of 3", "F11") + ` && document.activeElement === $("#total")`)
	b.Await(`(window.old = true, location.reload(), true)`)
	b.Await(`!window.old && ` + shows("60 products, page 3 of 3", "F11"))
	b.Await(`(history.go(-3), true)`)
	b.Await(shows("1 product", "WEST") + ` && $("[name=body]").value === "Mars" && $("#sort").value === ""`)

	b.Click("#map-whole")
	b.Drag(b.At("#map", 0.75, 0.5), b.At("#map", 0.25, 0.5)) // brings 180 degrees to the middle
	b.Click("#map-in")
	b.Click("#map-draw")
	b.Drag(b.At("#map", 0.4, 0.8), b.At("#map", 0.6, 0.95))
	b.Await(shows("1 product", "ACROSS") + ` && /16\d.* E eastward to 16\d.* W/.test($("#summary").textContent)`)
	b.Click("#products h3 a")
	b.Await(`$("h1").textContent === "ACROSS"`)

	nearPole := orb.Bound{Min: orb.Point{0, 80}, Max: orb.Point{9, 90}}
	b.Visit(pageIn(dir) + search.Query{Body: "Mars", Box: &nearPole}.Encode())
	b.Await(shows("1 product", "POLE") + ` && $("#products").textContent.includes("2006-11-08 (stand-in)")`)
	b.Click("#summary .clear a")
	b.Await(shows(everything, "ACROSS"))

	b.Visit(pageIn(dir) + "?q=F0")
	b.Await(shows("10 products", "F00"))
	b.ClickAt(onMap(b.At, -1.5, 0)) // beside the footprint, and on the dot that stands for it
	b.Await(`/^[12] product/.test($("#total").textContent) && $("#products h3").textContent === "F00"`)
}

func byKeyboard(_ *testing.T, b *testbrowser.Browser, dir string) {
	press := func(times int, key string) {
		for range times {
			b.Press(key)
		}
	}
	tabTo := func(selector string) {
		for i := 0; b.Await(fmt.Sprintf(`String(document.activeElement.matches(%q))`, selector)) != "true"; i++ {
			if i == 30 {
				b.T.Fatalf("Tab does not reach %s", selector)
			}
			b.Press("Tab")
		}
	}
	b.Visit(pageIn(dir))
	b.Await(shows(everything, "ACROSS"))
	tabTo("[name=from]")
	for _, key := range "2020-04" {
		b.Press(string(key))
	}
	b.Press("Enter")
	b.Await(shows("30 products, page 1 of 2", "F30"))
	tabTo("#summary a")
	b.Press("Enter")
	b.Await(shows(everything, "ACROSS"))

	b.Visit(pageIn(dir) + "?body=Mars")
	b.Await(`$("#map-title").textContent === "Mars"`)
	tabTo("#map")
	press(7, "ArrowLeft")
	press(3, "ArrowUp")
	b.Await(`/N, .* W/.test($("#map-spoken").textContent)`)
	b.Press("Enter")
	b.Await(shows("1 product", "WEST"))
	b.Press("b")
	press(10, "ArrowUp")
	b.Press("ArrowRight")
	b.Press("Enter")
	b.Await(shows("2 products", "POLE"))
	tabTo("#products h3 a")
	b.Press("Enter")
	b.Await(`$("h1").textContent === "POLE"`)
}

func byTouch(_ *testing.T, b *testbrowser.Browser, dir string) {
	b.Phone()
	defer b.Laptop()
	b.Visit(pageIn(dir))
	b.Await(shows(everything, "ACROSS") + ` && document.documentElement.scrollWidth <= 390`)
	b.TapAt(onMap(b.At, -80, 40))
	b.Await(shows("1 product", "WEST"))

	// Doubling the scale around the middle, and then drawing to the right edge, reaches 90 degrees east.
	at := func(across float64) testbrowser.Point { return b.At("#map", across, 0.5) }
	b.Pinch([2]testbrowser.Point{at(0.4), at(0.6)}, [2]testbrowser.Point{at(0.3), at(0.7)})
	b.Tap("#map-draw")
	b.Await(`$("#map-draw").ariaPressed === "true"`)
	b.Swipe(b.At("#map", 0.55, 0.4), b.At("#map", 0.999, 0.6))
	b.Await(`Math.abs($("[name=east]").value - 90) < 2 && Math.abs($("[name=west]").value - 9) < 2`)
	b.Await(`/^5\d products/.test($("#total").textContent)`)
}

func fromTheBar(_ *testing.T, b *testbrowser.Browser, dir string) {
	enter := func(text string) {
		b.Visit(href.Dir(dir) + "index.html")
		b.Write(".search input", text)
		b.Press("Enter")
	}
	enter("TCNF.TAB")
	b.Await(`$("h1").textContent === "TCNF.TAB"`)
	b.Write(".search input", "Voyager")
	b.Await(`$(".found p").textContent === "3 products and 1 collection"`)
	b.Press("ArrowDown")
	b.Press("Enter")
	b.Await(`$("h1").textContent === "Some tables"`)
	enter("59") // part of the one id that has it
	b.Await(`$("h1").textContent === "F59"`)
	enter("CTX")
	b.Await(shows("60 products, page 1 of 3", "F00") + ` && $("#collections a").textContent === "Some frames"`)
}

func marksFaults(_ *testing.T, b *testbrowser.Browser, dir string) {
	b.Visit(pageIn(dir))
	b.Click("#more summary")
	b.Write("[name=south]", "10-20")
	b.Press("Enter")
	b.Await(shows("No search was made", "") + ` && $("[name=south]").ariaInvalid === "true" && ` +
		`$("[name=south]").value === "10-20" && $(".fault").textContent.includes("“10-20” is not a latitude")`)
	b.Await(`$("[name=west]").ariaInvalid === "false" && ($("[name=south]").value = "40,5 N")`)
	b.Write("[name=west]", "80 W")
	b.Press("Enter")
	b.Await(`$("#total").textContent === "2 products" && !$(".fault")`)
}

// reportsMissingShards puts back each file that it damages.
func reportsMissingShards(t *testing.T, b *testbrowser.Browser, dir string) {
	cutShort := func(name string) error { return os.Truncate(name, 200) }
	for _, c := range []struct {
		pattern, address string
		damage           func(string) error
	}{
		{"time/*", "?q=F", os.Remove},
		{"place/*", "?box=,-90,,90&q=F", cutShort},
		{"cards/*", "?sort=oldest&collection=frames", os.Remove},
		{"index.js", "", cutShort},
	} {
		names, _ := filepath.Glob(filepath.Join(dir, "site", "search", c.pattern))
		largest, text := "", []byte{}
		for _, name := range names {
			if read, _ := os.ReadFile(name); len(read) > len(text) {
				largest, text = name, read
			}
		}
		must(t, c.damage(largest))
		b.Visit(pageIn(dir) + c.address)
		b.Await(shows("No search was made", "") + ` && $("[data-save]").disabled && ` +
			fmt.Sprintf(`$("#problem").textContent.includes(%q)`, filepath.Base(largest)))
		must(t, os.WriteFile(largest, text, 0o666))
		b.Click("#criteria .go") // a failure is not remembered
		b.Await(`$("#products h3") && !$("#problem").textContent`)
	}
}

func showsBasePictures(t *testing.T, b *testbrowser.Browser, dir string) {
	var requests atomic.Int64
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
	}))
	defer other.Close()
	withPictures := func(mars, phobos string) string {
		maps := map[string][]*stac.Item{"maps": archive()["maps"]}
		return pageIn(writeSiteOf(t, maps, stac.Fields{"pds3:base_pictures": []stac.Fields{
			{"body": "Mars", "href": mars, "credit": "Our survey"}, {"body": "Phobos", "href": phobos},
		}}))
	}
	page := withPictures("picture.png", "absent.png")
	b.Visit(page + "?body=Mars")
	b.Await(`$("#map image.loaded") && $("#map-credit").textContent === "Our survey"`)
	b.Visit(page + "?body=Phobos")
	b.Await(`$("#map-credit").textContent === "The base picture absent.png could not be loaded."`)

	b.Visit(withPictures(other.URL+"/picture.png", "picture.png") + "?body=Mars")
	b.Await(`!$(".consent").hidden && $("#map .covered")`)
	if n := requests.Load(); n > 0 {
		t.Errorf("%d requests before consent", n)
	}
	b.Click(".consent button")
	b.Await(`$("#map image.loaded")`)
}

func TestInFirefox(t *testing.T) {
	f := testbrowser.StartFirefox(t)
	f.Visit(href.Dir(writeSite(t)) + "index.html")
	f.Submit(".search input", "mars")
	f.Await(`$("#total").textContent.startsWith("65 products") && $("#map-title").textContent === "Mars"`)
	f.Click("#map-draw")
	f.Drag(onMap(f.At, -120, 70), onMap(f.At, -90, 30))
	f.Await(shows("1 product", "WEST") + ` && $("#products img").naturalWidth === 40 && $("#map .footprint path")`)
	f.Back()
	f.Await(`$("#total").textContent.startsWith("65 products")`)
	f.Submit("[name=from]", "2020-04")
	f.Await(shows("30 products, page 1 of 2", "F30"))
}
