package search_test

import (
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/stac"
)

// frameRows describes frames of a degree, spread evenly over Mars and over the first half of 2020.
func frameRows(count int) (rows []search.Row) {
	for i := range count {
		id := fmt.Sprintf("BMC_%07d", i)
		corner := func(east, north int) orb.Point {
			lon, lat := i*137_507%358_000-179_000, i*66_271%160_000-80_000 // in thousandths
			return orb.Point{float64(lon+east) / 1000, float64(lat+north) / 1000}
		}
		ring := orb.Ring{corner(-600, -450), corner(400, -550), corner(600, 450), corner(-400, 550), corner(-600, -450)}
		start := time.Date(2020, 1, 1, 0, 0, i*180*24*3600/count, 0, time.UTC)
		item := product(id, orb.Polygon{ring}, stac.Fields{
			"datetime": start.Format(time.RFC3339), "instruments": []string{"BMC"},
			"gsd": 5 + float64(i%700)/100, "pds3:incidence_angle": 20 + float64(i%600)/10,
		})
		path := fmt.Sprintf("collections/emo-m-bmc-3-rdr-v1.0/items/%02x/%s.json", i%256, id)
		page := fmt.Sprintf("site/products/%02x/%s-%010x.html", i%256, strings.ToLower(id), i)
		rows = append(rows, search.RowOf(&published.Item{Item: *item, Path: path}, page, "", ""))
	}
	return rows
}

// indexFiles returns the files of an index of rows, which are shared among the catalogue's collections.
func indexFiles(t testing.TB, ix *search.Index, catalog *published.Catalog, rows []search.Row) map[string]string {
	defer func() { must(t, ix.Close()) }()
	for _, row := range rows {
		must(t, ix.Add(catalog.Collections[row.Key%uint64(len(catalog.Collections))], row))
	}
	var mutex sync.Mutex
	files := map[string]string{}
	must(t, ix.Finish(t.Context(), catalog, func(name string, body []byte) error {
		mutex.Lock()
		defer mutex.Unlock()
		files[name] = string(body)
		return nil
	}))
	return files
}

// cheapSearches need only a small part of the index, however many products they find.
var cheapSearches = map[string]string{
	"point":               "?body=Mars&point=137.4,-4.6",
	"box-10x10":           "?body=Mars&box=175,10,-175,20&sort=oldest",
	"box-60x40":           "?body=Mars&box=20,-10,80,30",
	"hemisphere":          "?body=Mars&box=0,-90,180,90",
	"most-of-the-body":    "?body=Mars&box=-170,-75,170,75",
	"month":               "?from=2020-03&to=2020-03",
	"month-newest":        "?from=2020-03&to=2020-03&sort=newest",
	"id":                  "?q=BMC_0004321",
	"file-name":           "?q=bmc_0004321.img",
	"month-of-collection": "?from=2020-03&to=2020-03&collection=maps&page=40",
}

// dearSearches load every product of their place or period. The manual gives their figures.
var dearSearches = map[string]string{
	"common-word":         "?q=mars",
	"short-word":          "?q=4321",
	"month-and-angle":     "?from=2020-03&to=2020-03&incidence=,30",
	"box-60x40-and-month": "?body=Mars&box=20,-10,80,30&from=2020-03&to=2020-03",
}

// measureSearches tells how many bytes a browser without a cache loads for each search, the page included.
func measureSearches(
	t testing.TB, b *testbrowser.Browser, dir string, count int, searches map[string]string,
) map[string]int64 {
	catalog, err := published.Open(dir)
	must(t, err)
	files := indexFiles(t, search.NewIndex(), catalog, frameRows(count))
	size := 0
	for _, text := range files {
		size += len(text)
	}
	t.Logf("the index of %d products has %d bytes in %d files", count, size, len(files))
	var sent atomic.Int64
	host := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reply := httptest.NewRecorder()
		http.FileServer(http.Dir(dir)).ServeHTTP(reply, r)
		text := reply.Body.String()
		if shard, ok := files[r.URL.Path[1:]]; ok && strings.HasSuffix(r.URL.Path, ".js") {
			text = shard
			reply.Header().Set("Content-Type", "text/javascript")
		}
		w.Header().Set("Content-Type", reply.Header().Get("Content-Type"))
		w.Header().Set("Cache-Control", "no-store")
		sent.Add(int64(len(text)))
		fmt.Fprint(w, text)
	}))
	defer host.Close()
	loaded := map[string]int64{}
	for name, address := range searches {
		sent.Store(0)
		b.Visit(host.URL + "/" + search.Page + address)
		b.Await(`/^[\d,]+ product/.test($("#total").textContent) && $("#map .covered")`)
		loaded[name] = sent.Load()
	}
	return loaded
}

// promised is the most that a search by place or month may load among 200,000 products.
const promised = 2_000_000

// loadsLittle is the benchmark at a twentieth of its size. The rim of a region holds the root of its products.
func loadsLittle(t *testing.T, b *testbrowser.Browser, dir string) {
	for name, bytes := range measureSearches(t, b, dir, 10_000, cheapSearches) {
		const forOnePage = 400_000
		if most := forOnePage + (promised-forOnePage)/math.Sqrt(20); float64(bytes) > most {
			t.Errorf("%s loads %d bytes, and may load %.0f", name, bytes, most)
		}
	}
}

func BenchmarkBytesOfASearch(b *testing.B) {
	searches := maps.Clone(cheapSearches)
	maps.Copy(searches, dearSearches)
	for name, bytes := range measureSearches(b, testbrowser.Start(b), writeSite(b), 200_000, searches) {
		b.ReportMetric(float64(bytes)/1000, "kB/"+name)
		if _, isCheap := cheapSearches[name]; isCheap && bytes > promised {
			b.Errorf("%s loads %d bytes", name, bytes)
		}
	}
}

func BenchmarkIndex(b *testing.B) {
	catalog := openSite(b)
	rows := frameRows(20_000)
	for b.Loop() {
		indexFiles(b, search.NewIndex(), catalog, rows)
	}
}
