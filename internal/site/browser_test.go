package site

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/server"
	"github.com/pds3stac/pds3stac/stac"
)

// secondaryIsEnlarged holds when b.png, 80 pixels wide, fills much of the window.
const secondaryIsEnlarged = `$(".viewer[open] img").naturalWidth === 80 && $(".viewer img").clientWidth > ` +
	`innerWidth / 2`

func TestInBrowser(t *testing.T) {
	b := startBrowser(t)
	run := func(name string, steps func(*testing.T)) {
		t.Run(name, func(t *testing.T) {
			b.t = t
			steps(t)
		})
	}
	dir := built(t, frameItems(6*pageSize)...)
	host := httptest.NewServer(http.StripPrefix("/some/where", http.FileServer(http.Dir(dir))))
	defer host.Close()
	onDisk := href.Dir(dir) + homePage
	openList := func(home string) {
		b.visit(home)
		b.click(".shelves h3 a")
		b.click(".tabs a:nth-child(2)")
		b.await(`location.pathname.endsWith("/page-1.html")`)
	}

	for name, home := range map[string]string{"from disk": onDisk, "from a sub-path": host.URL + "/some/where/"} {
		run("list to enlarged secondary image "+name, func(*testing.T) {
			openList(home)
			b.await(`$(".cards img").naturalWidth === 40 && $(".more").textContent === "` + phrase + `"`)
			b.click(".more")
			b.click(".window[open] figure:nth-child(2) img")
			b.await(secondaryIsEnlarged)
			b.press("ArrowLeft")
			b.await(`$(".viewer img").naturalWidth === 40`)
			b.press("Escape")
			b.await(`!$(".viewer") && $(".window").open`)
			b.press("Escape")
			b.await(`!$("dialog") && document.activeElement === $(".more")`)
		})
	}

	run("through serve", func(t *testing.T) {
		top := t.TempDir()
		dir, volume := filepath.Join(top, "out", "stac"), filepath.Join(top, "vol #1")
		writeCatalogue(t, volume)
		const frames = "../../../vol%20%231/frames/"
		item := frameItem("F", frames+"a.png", frames+"b.png")
		item.Assets["data"] = stac.Asset{Href: frames + "b.png", Roles: []string{"data"}}
		writeCatalogue(t, dir, item)
		build(t, dir)
		openServed := func(assets ...string) {
			handler, err := server.New(t.Context(), server.Options{Dir: dir, Assets: assets})
			must(t, err)
			web := httptest.NewServer(handler)
			t.Cleanup(func() {
				web.Close()
				must(t, handler.Close())
			})
			openList(web.URL + "/")
		}
		openServed()
		b.await(`$(".cards .blank").textContent === "Image not available"`)
		openServed(volume)
		b.click(".more")
		b.click(".window[open] figure:nth-child(2) img")
		b.await(secondaryIsEnlarged)
		b.press("Escape")
		b.await(`!$(".viewer")`)
		b.click(".window[open] header a")
		b.click(".files a")
		b.await(`location.pathname === "/vol%20%231/frames/b.png" && $("img").naturalWidth === 80`)
	})

	run("by keyboard", func(*testing.T) {
		openList(onDisk)
		b.await(`$(".more").focus(), true`)
		for _, key := range []string{"Enter", "Tab", "Tab", "Enter"} {
			b.press(key)
		}
		b.await(secondaryIsEnlarged)
		b.click(".viewer header a")
		b.await(`location.pathname.endsWith("/b.png")`)
	})

	run("search and jump", func(*testing.T) {
		openList(onDisk)
		b.write(".pager input", "5")
		b.press("Enter")
		b.await(`$(".range").textContent === "Products 193 to 240 of 288"`)
		b.write(".search input", "f00123")
		b.await(`$(".found p").textContent === "1 match"`)
		b.press("Enter")
		b.await(`$("h1").textContent === "F00123"`)
	})

	run("images on another server wait for consent", func(t *testing.T) {
		var requests atomic.Int64
		other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
		}))
		defer other.Close()
		openList(href.Dir(built(t, frameItem("F", other.URL+"/frames/a.png", other.URL+"/frames/b.png"))) + homePage)
		b.await(`!$(".consent").hidden && !$("img")`)
		if n := requests.Load(); n > 0 {
			t.Errorf("%d requests before consent", n)
		}
		b.click(".consent button")
		b.await(`$(".cards img").naturalWidth === 40`)
		b.click(".text h3 a")
		b.await(`$("#browse img").naturalWidth === 40 && $(".consent").hidden`)
	})

	run("markup and a missing image", func(t *testing.T) {
		openList(href.Dir(built(t, markupItem(), frameItem("F", "missing.png"))) + homePage)
		b.await(`$(".cards li:nth-child(2) .blank").textContent === "Image not available"`)
		b.click(".text h3 a")
		b.click(".enlarge")
		if got := b.await(`!window.ran && $("h1").textContent + $(".viewer h2").textContent`); got != markup+markup {
			t.Errorf("the titles read %q", got)
		}
	})

	run("without JavaScript", func(*testing.T) {
		b.call("Emulation.setScriptExecutionDisabled", object{"value": true})
		openList(onDisk)
		b.await(`!$(".search")`)
		b.click(".more")
		b.click("#browse figure:nth-child(2) img")
		b.await(`location.pathname.endsWith("/b.png")`)
	})
}
