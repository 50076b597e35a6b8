package site

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/gofrs/flock"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

func TestEveryProductIsListedOnce(t *testing.T) {
	for _, n := range []int{0, 1, shortSheet, shortSheet + 1, 2*shortSheet + 5} {
		dir := builtShort(t, frameItems(n)...)
		followLinks(t, dir)
		lists := ""
		for name, text := range testtree.Files(t, dir) {
			if strings.Contains(name, "/page-") {
				lists += text
			}
		}
		for _, item := range frameItems(n) {
			if got := strings.Count(lists, ">"+item.ID+"</a></h3>"); got != 1 {
				t.Errorf("of %d products, %s is listed %d times", n, item.ID, got)
			}
		}
	}
}

func TestPostcards(t *testing.T) {
	postcard := regexp.MustCompile(`<img src="[^"]*/([^/"]+)" alt="[^"]+" loading="lazy">`)
	for _, c := range []struct {
		browse         []string
		postcard, says string
		secondary      bool
	}{
		{nil, "", `class="rows"`, false},
		{[]string{"a.png"}, "a.png", "", false},
		{[]string{"a.png", "b.png"}, "a.png", "", true},
		{[]string{"a.png", "b.jp2"}, "a.png", "Download the JP2 file", true},
		{[]string{"a.tiff", "b.png"}, "b.png", "Download the TIFF file", true},
		{[]string{"a.img"}, "", "Download the IMG browse file", false},
		{[]string{"ftp://example.org/a.png"}, "", `href="ftp://example.org/a.png"`, false},
		{[]string{"https://example.org/a.png"}, "", `data-image="https://example.org/a.png"`, false},
		{[]string{"a.png", "javascript:b.png"}, "a.png", "", false},
	} {
		list, shown := read(t, built(t, frameItem("F", c.browse...)), firstList), ""
		if match := postcard.FindStringSubmatch(list); match != nil {
			shown = match[1]
		}
		if shown != c.postcard || strings.Contains(list, phrase) != c.secondary || !strings.Contains(list, c.says) {
			t.Errorf("%q: postcard %q in\n%s", c.browse, shown, list)
		}
	}
}

func TestProductPage(t *testing.T) {
	full, bare := frameItem("F", "a.png"), &stac.Item{ID: "bare"}
	maps.Copy(full.Properties,
		stac.Fields{"gsd": 12.5, "pds3:orbit_number": 1234567, "view:azimuth": 3, "pds3:time_source": "creation_time"})
	full.Assets["data"] = stac.Asset{Href: "b.png", Roles: []string{"data"}, Extra: stac.Fields{"file:size": 2_500_000}}
	full.Links = []stac.Link{{Rel: "derived_from", Href: "1.json"}}
	dir := built(t, full, bare)
	followLinks(t, dir)
	for page, wants := range map[string][]string{
		productPage(itemPath(0)): {
			"2020-02-03 04:05:06 UTC", "<dt>Resolution</dt><dd>12.5 m</dd>", "<dt>Orbit number</dt><dd>1234567</dd>", "<dt>Azimuth (view)</dt>",
			"creation time", "Footprint on Mars", "20°N to 23°N", "10°E to 14°E", "Data · 2.5 MB", `href="../../../frames/0.json"`,
			filepath.Base(productPage(itemPath(1))),
		},
		productPage(itemPath(1)): {"has no footprint", "no browse image"},
		homePage:                 {"1 product with no footprint", "For 1 product the archive gives no time"},
		firstList:                {"No browse image"},
	} {
		for _, want := range wants {
			if !strings.Contains(read(t, dir, page), want) {
				t.Errorf("%s lacks %q", page, want)
			}
		}
	}
}

func TestFilesComeBeforeLongTextAndWhatIsAbsent(t *testing.T) {
	const long = "The table has columns. "
	pictured, placed, bare := frameItem("A", "a.png"), frameItem("B"), frameItem("C")
	pictured.Properties["description"] = "Counts.\n\n" + strings.Repeat(long, 50)
	pictured.Assets["thumbnail"] = stac.Asset{Href: "0123abcd.png", Roles: []string{"thumbnail"}}
	placed.Properties["description"], bare.Geometry = long, nil
	placed.Assets["data"] = stac.Asset{Href: "B.IMG", Roles: []string{"data"}}
	dir := built(t, pictured, placed, bare)
	parts := regexp.MustCompile(`<h2>.*?</h2>|<p>The table|>Thumbnail</a>|names no file`)
	for i, want := range []string{
		"Browse products, Observation, Downloads, >Thumbnail, Footprint on Mars, About this product, The table",
		"The table, Footprint on Mars, Observation, Downloads",
		"Observation, Downloads, names no file",
	} {
		found := parts.FindAllString(read(t, dir, productPage(itemPath(i))), -1)
		if got := tags.ReplaceAllString(strings.Join(found, ", "), ""); got != want {
			t.Errorf("product %d has %s; want %s", i, got, want)
		}
	}
}

func TestOnlyAStandInDateIsFlagged(t *testing.T) {
	for source, want := range map[string]bool{
		"index": false, "stop_time": false, "default": true, "data_set": true, "creation_time": true,
		"release_date": true,
	} {
		item := frameItem("F")
		item.Properties["pds3:time_source"] = source
		if got := strings.Contains(read(t, built(t, item), firstList), "2020-02-03 (stand-in)"); got != want {
			t.Errorf("%s: flagged is %t", source, got)
		}
	}
}

func TestOneMapABody(t *testing.T) {
	items := frameItems(3)
	items[0].Properties["ssys:targets"] = []string{"Deimos"}
	got := regexp.MustCompile(`<summary>.*</summary>`).FindAllString(read(t, built(t, items...), homePage), -1)
	if text := tags.ReplaceAllString(strings.Join(got, "; "), ""); text != "Mars 2 footprints; Deimos 1 footprint" {
		t.Errorf("got %q", text)
	}
}

// markup would end any attribute, element, comment or script that it is in.
const markup = `"'></title></script></template>--><script>window.ran=1</script><img src=x onerror="window.ran=1">`

func markupItem() *stac.Item {
	item := frameItem(markup, "a.png", "b.png")
	maps.Copy(item.Properties, stac.Fields{"description": markup + "\n\n[a](javascript:window.ran=1)",
		"ssys:targets": []string{markup}, "proj:wkt2": markup, markup: markup})
	item.Assets["browse"] = stac.Asset{Href: "a.png?" + markup, Title: markup, Type: "image/png",
		Roles: []string{"thumbnail"}}
	item.Assets[markup] = stac.Asset{Href: "javascript:window.ran=1", Title: markup}
	item.Links = []stac.Link{{Rel: markup, Href: "data:text/html," + markup, Title: markup}}
	return item
}

func TestTextStaysText(t *testing.T) {
	live := regexp.MustCompile(`<script>|<img src=x|(href|src)="(javascript|data):`)
	for name, text := range testtree.Files(t, built(t, markupItem())) {
		if strings.HasPrefix(name, "site/") || name == homePage {
			if found := live.FindString(text); found != "" {
				t.Errorf("%s holds %s", name, found)
			}
		}
	}
}

func TestSameBytesAndNoNeedlessWrite(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(32))
	dir := builtShort(t, frameItems(20)...)
	runtime.GOMAXPROCS(1)
	testtree.Same(t, builtShort(t, frameItems(20)...), dir)
	before := testtree.Times(t, dir)
	result := buildShort(t, dir, Options{})
	if result.Written != 0 || result.Removed != 0 || !maps.Equal(before, testtree.Times(t, dir)) {
		t.Errorf("a second build changed files: %+v", result)
	}
}

func TestOnlyItsOwnFilesAreRemoved(t *testing.T) {
	dir := builtShort(t, frameItems(shortSheet+1)...)
	gone := productPage(itemPath(3))
	theirs := map[string]string{"site/notes.html": "mine", "site/empty.html": "", strings.TrimSuffix(gone, ".html") +
		"-copy.html": read(t, dir, gone)}
	for name, text := range theirs {
		testtree.Write(t, filepath.Join(dir, name), text)
	}
	for name, text := range map[string]string{
		"site/.style.css.42.tmp": read(t, dir, "site/style.css"), "site/.style.css.43.tmp": "",
		".index.html.42.tmp": read(t, dir, homePage), ".index.html.43.tmp": "",
	} {
		testtree.Write(t, filepath.Join(dir, name), text)
	}
	writeCatalogue(t, dir, frameItems(1)...)
	fresh := testtree.Files(t, filepath.Join(built(t, frameItems(1)...), "site", "search"))
	stale := testtree.Files(t, filepath.Join(dir, "site", "search"))
	maps.DeleteFunc(stale, func(name, _ string) bool { return fresh[name] != "" })
	if got, want := build(t, dir).Removed, shortSheet+5+len(stale); got != want {
		t.Errorf("removed %d files, want %d: the products, a list, shards and the files of killed builds", got, want)
	}
	want := testtree.Files(t, built(t, frameItems(1)...))
	maps.Copy(want, theirs)
	got := testtree.Files(t, dir)
	maps.DeleteFunc(got, func(name, _ string) bool {
		_, ok := want[name]
		return !ok &&
			strings.HasPrefix(name, "frames/")
	})
	if !maps.Equal(got, want) {
		t.Errorf("%d files differ from the %d of a fresh build and the user's", len(got), len(want))
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ file, want string }{
		{homePage, "index.html was not written by pds3stac site"},
		{"site/style.css", "style.css was not written by pds3stac site"},
		{productPage(itemPath(0)), "was not written by pds3stac site"},
		{published.JournalFile, "was interrupted"},
		{itemPath(0), "0.json"},
	} {
		dir := t.TempDir()
		writeCatalogue(t, dir, frameItems(1)...)
		testtree.Write(t, filepath.Join(dir, c.file), "mine")
		if _, err := Build(t.Context(), dir, Options{}); err == nil || !strings.Contains(err.Error(), c.want) ||
			read(t, dir, c.file) != "mine" {
			t.Errorf("with a foreign %s: %v", c.file, err)
		}
		if _, err := os.Stat(filepath.Join(dir, homePage)); err == nil && c.file != homePage {
			t.Errorf("with a foreign %s: the home page of an unfinished site was written", c.file)
		}
	}
}

func TestLockAndCancel(t *testing.T) {
	dir := built(t, frameItems(2)...)
	name := filepath.Join(dir, published.StateDir, "lock")
	testtree.Write(t, name, "")
	other := flock.New(name)
	if err := other.Lock(); err != nil {
		t.Fatal(err)
	}
	if _, err := Build(t.Context(), dir, Options{}); err == nil || !strings.Contains(err.Error(), "another run") {
		t.Errorf("while locked: %v", err)
	}
	other.Unlock()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, dir, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
	if result := build(t, dir); result.Written != 0 {
		t.Errorf("the cancelled build lost files: %+v", result)
	}
}

// BenchmarkBuild writes the site of 1,000 products.
func BenchmarkBuild(b *testing.B) {
	dir := b.TempDir()
	writeCatalogue(b, dir, frameItems(1000)...)
	for b.Loop() {
		build(b, dir)
		b.StopTimer()
		os.RemoveAll(filepath.Join(dir, siteDir))
		b.StartTimer()
	}
}

func TestAMissingBasePictureIsNamed(t *testing.T) {
	dir := t.TempDir()
	writeCatalogue(t, dir, frameItem("F"))
	const setting = `{"pds3:base_pictures": [{"body": "Mars", "href": "frames/a.png"}, ` +
		`{"body": "Io", "href": "io.png"}, {"body": "Moon", "href": "https://maps.example/moon.png"}], `
	root := strings.Replace(read(t, dir, "catalog.json"), "{", setting, 1)
	testtree.Write(t, filepath.Join(dir, "catalog.json"), root)
	if got := build(t, dir).MissingPictures; len(got) != 1 || got[0] != filepath.Join(dir, "io.png") {
		t.Errorf("got %q", got)
	}
}
