package search_test

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"testing"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/stac"
)

// findsPartsOfNames holds that no sieve hides a product, whatever characters its names have.
func findsPartsOfNames(t *testing.T, b *testbrowser.Browser, _ string) {
	search.UseShardsOfOneRow(t)
	r := rand.New(rand.NewPCG(19, 2))
	characters := []rune("ABCDEFGHIJKLxyz0123456789_-./<&°éİ\u212a火")
	var items []*stac.Item
	var addresses []string
	for i := range 40 {
		title := make([]rune, 20)
		for j := range title {
			title[j] = characters[r.IntN(len(characters))]
		}
		id := fmt.Sprintf("ORB_%05d", i*37)
		items = append(items, product(id, nil, stac.Fields{"title": string(title)}))
		part := string(title[r.IntN(6):][:8+r.IntN(6)])
		for _, words := range []string{part, id[2:] + ".img", "mars " + id} {
			addresses = append(addresses, url.Values{"q": {words}}.Encode())
		}
	}
	dir := writeSiteOf(t, map[string][]*stac.Item{"frames": items}, nil)
	openEngine(b, dir)
	for i, got := range ask(b, addresses...) {
		if want := items[i/3].ID; !slices.Equal(got.All, []string{want}) {
			t.Errorf("%s finds %q; want %s", addresses[i], got.All, want)
		}
	}

	b.Visit(href.Dir(dir) + "index.html")
	b.Write(".search input", "OR")
	b.Await(`$(".found p").textContent.startsWith("Type more of an id")`)
	b.Call("Input.insertText", testbrowser.Object{"text": "B_00037"})
	b.Await(`$(".found p").textContent === "1 product"`)
}
