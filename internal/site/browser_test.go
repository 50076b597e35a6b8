package site

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/server"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/stac"
)

// secondaryIsEnlarged holds when b.png, 80 pixels wide, fills much of the window.
const secondaryIsEnlarged = `$(".viewer[open] img").naturalWidth === 80 && $(".viewer img").clientWidth > ` +
	`innerWidth / 2`

func TestInBrowser(t *testing.T) {
	b := testbrowser.Start(t)
	run := func(name string, steps func(*testing.T)) {
		t.Run(name, func(t *testing.T) {
			b.T = t
			steps(t)
		})
	}
	dir := builtShort(t, frameItems(6*shortSheet)...)
	host := httptest.NewServer(http.StripPrefix("/some/where", http.FileServer(http.Dir(dir))))
	defer host.Close()
	onDisk := href.Dir(dir) + homePage
	walkToList := func(home string) {
		b.Visit(home)
		b.Click(".shelves h3 a")
		b.Click(".tabs a:nth-child(2)")
		b.Await(`location.pathname.endsWith("/page-1.html")`)
	}
	openList := func(home string) { b.Visit(strings.TrimSuffix(home, homePage) + framesList) }

	run("list to enlarged secondary image from a sub-path", func(*testing.T) {
		walkToList(host.URL + "/some/where/")
		b.Await(`$(".cards img").naturalWidth === 40 && $(".more").textContent === "` + phrase + `"`)
		b.Click(".more")
		b.Click(".window[open] figure:nth-child(2) img")
		b.Await(secondaryIsEnlarged)
		b.Press("ArrowLeft")
		b.Await(`$(".viewer img").naturalWidth === 40`)
		b.Press("Escape")
		b.Await(`!$(".viewer") && $(".window").open`)
		b.Press("Escape")
		b.Await(`!$("dialog") && document.activeElement === $(".more")`)
	})

	run("through serve", func(t *testing.T) {
		top := t.TempDir()
		dir, volume := filepath.Join(top, "out", "stac"), filepath.Join(top, "vol #1")
		writeCatalogue(t, volume)
		const frames = "../../../vol%20%231/frames/"
		item := frameItem("F", frames+"a.png", frames+"b.png")
		item.Assets["data"] = stac.Asset{Href: frames + "b.png", Roles: []string{"data"}}
		writeCatalogue(t, dir, item)
		build(t, dir)
		openServed := func(open func(string), assets ...string) {
			handler, err := server.New(t.Context(), server.Options{Dir: dir, Assets: assets})
			must(t, err)
			web := httptest.NewServer(handler)
			t.Cleanup(func() {
				web.Close()
				must(t, handler.Close())
			})
			open(web.URL + "/")
		}
		openServed(openList)
		b.Await(`$(".cards .blank").textContent === "Image not available"`)
		openServed(walkToList, volume)
		b.Click(".more")
		b.Click(".window[open] figure:nth-child(2) img")
		b.Await(secondaryIsEnlarged)
		b.Press("Escape")
		b.Await(`!$(".viewer")`)
		b.Click(".window[open] header a")
		b.Click(".files a")
		b.Await(`location.pathname === "/vol%20%231/frames/b.png" && $("img").naturalWidth === 80`)
	})

	run("by keyboard", func(*testing.T) {
		openList(onDisk)
		b.Await(`$(".more").focus(), true`)
		for _, key := range []string{"Enter", "Tab", "Tab", "Enter"} {
			b.Press(key)
		}
		b.Await(secondaryIsEnlarged)
		b.Click(".viewer header a")
		b.Await(`location.pathname.endsWith("/b.png")`)
	})

	run("a jump to a page", func(*testing.T) {
		openList(onDisk)
		b.Write(".pager input", "5")
		b.Press("Enter")
		b.Await(`$(".range").textContent === "Products 25 to 30 of 36"`)
	})

	run("images on another server wait for consent", func(t *testing.T) {
		var requests atomic.Int64
		other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
		}))
		defer other.Close()
		openList(href.Dir(built(t, frameItem("F", other.URL+"/frames/a.png", other.URL+"/frames/b.png"))) + homePage)
		b.Await(`!$(".consent").hidden && !$("img")`)
		if n := requests.Load(); n > 0 {
			t.Errorf("%d requests before consent", n)
		}
		b.Click(".consent button")
		b.Await(`$(".cards img").naturalWidth === 40`)
		b.Click(".text h3 a")
		b.Await(`$("#browse img").naturalWidth === 40 && $(".consent").hidden`)
	})

	run("markup and a missing image", func(t *testing.T) {
		openList(href.Dir(built(t, markupItem(), frameItem("F", "missing.png"))) + homePage)
		b.Await(`$(".cards li:nth-child(2) .blank").textContent === "Image not available"`)
		b.Click(".text h3 a")
		b.Click(".enlarge")
		if got := b.Await(`!window.ran && $("h1").textContent + $(".viewer h2").textContent`); got != markup+markup {
			t.Errorf("the titles read %q", got)
		}
	})

	run("back, swipes and zoom", func(t *testing.T) { backSwipesAndZoom(t, b) })
	run("the filter of collections", func(t *testing.T) { filterCollections(t, b) })
	run("maps and timelines", func(t *testing.T) { mapsAndTimelinesOpenTheSearch(t, b) })
	run("a base picture", func(t *testing.T) { basePictureLiesUnderTheMaps(t, b) })
	run("versions and periods", func(t *testing.T) { versionsAndPeriodsAreMarked(t, b) })
	run("layout", func(t *testing.T) { layoutHolds(t, b) })
	run("links to the server", func(t *testing.T) { onlyServeAddsItsLinks(t, b) })

	run("without JavaScript", func(*testing.T) {
		b.Call("Emulation.setScriptExecutionDisabled", testbrowser.Object{"value": true})
		walkToList(onDisk)
		b.Await(`!$(".search")`)
		b.Click(".more")
		b.Click("#browse figure:nth-child(2) img")
		b.Await(`location.pathname.endsWith("/b.png")`)
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
