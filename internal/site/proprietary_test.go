package site

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

// closedItems are a closed product, an open one that shares its image, and one that has nothing to do with it.
func closedItems(until string) []*stac.Item {
	closed, sharing := frameItem("CLOSED", "secret.png", "shared.png"), frameItem("SHARING", "shared.png")
	closed.Properties[field.ProprietaryUntil] = until
	shared := sharing.Assets["browse"]
	shared.Extra = stac.Fields{field.ProprietaryUntil: until}
	sharing.Assets["browse"] = shared
	return []*stac.Item{closed, sharing, frameItem("OPEN", "a.png")}
}

// versionItems are the latest version of a product, and the one before it.
func versionItems() []*stac.Item {
	latest, earlier := frameItem("P"), frameItem("P_V1")
	latest.Links = []stac.Link{{Rel: "predecessor-version", Href: "./1.json"}}
	earlier.Links = []stac.Link{{Rel: "successor-version", Href: "./0.json"}, {Rel: latestVersion, Href: "./0.json"}}
	earlier.Properties[field.Deprecated] = true
	return []*stac.Item{latest, earlier}
}

// remembered writes a catalogue for which builds keep memos, as they do for one of convert's.
func remembered(t *testing.T, items ...*stac.Item) *archive {
	a := &archive{T: t, dir: t.TempDir()}
	writeCatalogue(t, a.dir, items...)
	testtree.Write(t, a.file(published.StateFile), "{}")
	return a
}

// filesWith counts the files of the site that hold a text.
func filesWith(t *testing.T, dir, text string) (n int) {
	for name, content := range testtree.Files(t, dir) {
		if (name == homePage || strings.HasPrefix(name, siteDir+"/")) && strings.Contains(content, text) {
			n++
		}
	}
	return n
}

func TestPicturesAreWithheldUntilTheirDate(t *testing.T) {
	opens := time.Date(2031, 1, 1, 0, 0, 0, 0, time.UTC)
	a := remembered(t, closedItems(opens.Format(time.RFC3339))...)
	for _, step := range []struct {
		at            time.Time
		reads, closed int
	}{
		{opens.AddDate(-1, 0, 0), 3, 1}, {opens.Add(-time.Second), 0, 1}, {opens, 3, 0},
		{opens.AddDate(1, 0, 0), 0, 0}, {opens.AddDate(-2, 0, 0), 3, 1},
	} {
		a.asOf = step.at
		if result := a.update(step.at.String(), step.reads); result.Closed != step.closed {
			t.Errorf("as of %s, %d products are closed", step.at, result.Closed)
		}
		// An open postcard is on its page, the list, the collection's page and a card of the search. The
		// first is also the cover, on two pages.
		secret, shared := filesWith(t, a.dir, "secret.png"), filesWith(t, a.dir, "shared.png")
		notices := filesWith(t, a.dir, "Proprietary until 2031-01-01")
		want := [3]int{6, 5, 0}
		if step.closed > 0 {
			want = [3]int{0, 0, 4}
		}
		if got := [3]int{secret, shared, notices}; got != want {
			t.Errorf("as of %s, the two images and the notice are in %v files; want %v", step.at, got, want)
		}
	}
}

func TestADateThatCannotBeReadKeepsAProductClosed(t *testing.T) {
	dir := built(t, closedItems("soon")...)
	if filesWith(t, dir, "secret.png") > 0 || !strings.Contains(read(t, dir, firstList), "until further notice") {
		t.Error("the product is shown as open")
	}
}

func TestALinkToAVersionFollowsWhetherItIsThere(t *testing.T) {
	a := remembered(t, versionItems()[:1]...)
	earlier := linker{page: productPage(itemPath(0))}.to(productPage(itemPath(1)))
	testtree.Write(t, a.file(itemPath(1)), "{}")
	a.update("the first build", 1)
	if !strings.Contains(read(t, a.dir, productPage(itemPath(0))), string(earlier)) {
		t.Error("the page does not lead to that of the earlier version")
	}
	must(t, os.Remove(a.file(itemPath(1))))
	a.update("the loss of the earlier version", 1)
}

func TestEarlierVersionsHaveAListOfTheirOwn(t *testing.T) {
	a := remembered(t, append(versionItems(), frameItem("Q"))...)
	root := strings.Replace(read(t, a.dir, published.RootFile), "{", `{"pds3:keeps_versions": true, `, 1)
	testtree.Write(t, a.file(published.RootFile), root)
	titles := regexp.MustCompile(`(\w+)</a></h3>|<span>(\d+)</span>`)
	shows := func(page, want string) {
		t.Helper()
		var got []string
		for _, match := range titles.FindAllStringSubmatch(read(t, a.dir, "site/collections/*/"+page), -1) {
			got = append(got, match[1]+match[2])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("the counts and the products of %s are %q; want %s", page, got, want)
		}
	}
	a.update("the first build", 3)
	followLinks(t, a.dir)
	shows("index.html", "2 1 P Q")
	shows("page-1.html", "2 1 P Q")
	shows("earlier-1.html", "2 1 P_V1")
	a.update("no change", 0)

	item := strings.Replace(read(t, a.dir, itemPath(1)), `"deprecated":true`, `"deprecated":false`, 1)
	testtree.Write(t, a.file(itemPath(1)), item)
	a.update("a version that is the latest again", 3)
	shows("page-1.html", "3 P P_V1 Q")
}

// This is a step of TestInBrowser.
func versionsAndPeriodsAreMarked(t *testing.T, b *testbrowser.Browser) {
	dir := built(t, append(versionItems(), closedItems("2999-01-01T12:30:00Z")...)...)
	flags := `$$("#products .flag").map((flag) => flag.textContent).sort().join()`
	b.Visit(href.Dir(dir) + search.Page)
	b.Await(`$("#total").textContent === "4 products" && $$("#products img").length === 1 && ` +
		flags + ` === "Proprietary until 2999-01-01 12:30:00 UTC"`)
	b.Click("#more summary")
	b.Click("[name=earlier]")
	b.Await(`$("#total").textContent === "5 products" && location.search === "?earlier=1" && ` +
		flags + `.startsWith("Earlier version,")`)
	b.Visit(href.Dir(dir) + search.Page + "?q=P_V")
	b.Await(`$("#total").textContent === "0 products"`)
	b.Visit(href.Dir(dir) + homePage)
	b.Write(".search input", "p_v1")
	b.Press("Enter")
	b.Click(".notice a")
	b.Await(`$("h1").textContent === "P" && !$(".notice")`)
	b.Click(".files a")
	b.Await(`$("h1").textContent === "P_V1" && $(".notice b").textContent === "Earlier version."`)
}
