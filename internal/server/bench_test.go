package server

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
	"github.com/pds3stac/pds3stac/stac"
)

var benchItems = flag.Int("items", 200_000, "the size of the benchmark's catalogue")

var epoch = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// benchItem is an image of up to 2 degrees, taken every 20 minutes, anywhere.
func benchItem(r *rand.Rand, n int) stac.Item {
	start := epoch.Add(time.Duration(n) * 20 * time.Minute)
	x, y, id := r.Float64()*358-180, r.Float64()*178-90, fmt.Sprintf("P%07d", n)
	return withFiles(product(id, start.Format(time.RFC3339), start.Add(time.Minute).Format(time.RFC3339), box(x, y, x+2*r.Float64(), y+2*r.Float64()),
		"product_id", id, "volume_id", fmt.Sprint("VOL_", n/5000), "source_path", "DATA/"+id+".LBL", "orbit_number", n/6,
		"target_name", testsearch.Pick(r, "MARS", "MARS", "MARS", "PHOBOS"), "target_type", "PLANET", "instrument_name", "CONTEXT CAMERA", "instrument_id", "CTX",
		"instrument_type", "IMAGING CAMERA", "instrument_host_name", "AN ORBITER", "mission_name", "A MISSION", "product_type", "EDR",
		"incidence_angle", r.Float64()*90, "emission_angle", r.Float64()*30, "phase_angle", r.Float64()*120, "spacecraft_altitude", 250+r.Float64()*70),
		"../../archive/"+id+".IMG", "../../archive/"+id+".LBL", "../../archive/"+id+".JPG")
}

type benchRequest struct {
	name   string
	target func() string
}

func benchRequests(perSet int) []benchRequest {
	const pdap, api = "/pdap/metadata?PAGE_SIZE=100&", "/stac/search?limit=100&"
	byID := func(format string) func() string {
		return func() string {
			n := rand.IntN(10 * perSet)
			return fmt.Sprintf(format, n/perSet, n)
		}
	}
	byMonth := func(format string) func() string {
		return func() string {
			from := epoch.Add(time.Duration(rand.IntN(10*perSet)) * 20 * time.Minute)
			return fmt.Sprintf(format, from.Format(time.RFC3339), from.AddDate(0, 1, 0).Format(time.RFC3339))
		}
	}
	byRegion := func(format string) func() string {
		return func() string {
			west, south := rand.IntN(350)-180, rand.IntN(170)-90
			return fmt.Sprintf(format, west, south, west+10, south+10)
		}
	}
	always := func(target string) func() string { return func() string { return target } }
	return []benchRequest{
		{"pdap/id", byID(pdap + products + "DATA_SET_ID=SET-%d&PRODUCT_ID=P%07d")},
		{"pdap/time", byMonth(pdap + products + "TARGET_NAME=MARS,PHOBOS&START_TIME=%s/%s")},
		{"pdap/region", byRegion(pdap + "RESOURCE_CLASS=MAP_PROJECTED&TARGET_NAME=MARS&LONGITUDE=%[1]d/%[3]d&LATITUDE=%[2]d/%[4]d")},
		{"pdap/target", always(pdap + products + "TARGET_NAME=MARS")},
		{"pdap/expression", always(pdap + products + "QUERY=incidence_angle<10+and+target_name=='MARS'")},
		{"stac/id", byID(api + "collections=set-%d&ids=P%07d")},
		{"stac/time", byMonth(api + "datetime=%s/%s")},
		{"stac/region", byRegion(api + "bbox=%d,%d,%d,%d")},
		{"stac/polygon", byRegion(api + "filter=S_INTERSECTS(geometry,POLYGON((%[1]d+%[2]d,%[3]d+%[2]d,%[1]d+%[4]d,%[1]d+%[2]d)))")},
		{"stac/filter", always(api + "filter=pds3:incidence_angle<10+AND+pds3:target_name='MARS'")},
		{"stac/sorted", always(api + "sortby=-pds3:incidence_angle")},
	}
}

// BenchmarkServe times whole requests on loopback, for pages of 100 rows.
func BenchmarkServe(b *testing.B) {
	r, dir, perSet := rand.New(rand.NewPCG(8, 2)), b.TempDir(), *benchItems/10
	var sets []set
	for i := range 10 {
		sets = append(sets, set{id: fmt.Sprint("SET-", i), count: perSet, item: func(n int) stac.Item { return benchItem(r, i*perSet+n) }})
	}
	writeCatalog(b, dir, sets...)
	start(b, Options{Dir: dir, Log: os.Stdout})
	began := time.Now()
	c := start(b, Options{Dir: dir})
	info, err := os.Stat(indexFile(b, dir))
	must(b, err)
	fmt.Printf("restarted in %s with an index of %d MB\n", time.Since(began).Round(time.Millisecond), info.Size()/1e6)
	c.Client().Transport.(*http.Transport).MaxIdleConnsPerHost = 50

	kinds := benchRequests(perSet)
	ask := func(target string) error {
		r, err := c.try("GET", target, "")
		hasRows := strings.Contains(r.body, "<TR>") && strings.HasSuffix(r.body, "</VOTABLE>\n")
		if err == nil && !hasRows && !strings.Contains(r.body, `"Feature"`) {
			err = fmt.Errorf("%s: %s", target, r.body)
		}
		return err
	}
	for _, kind := range kinds {
		b.Run(kind.name, func(b *testing.B) {
			must(b, ask(kind.target())) // The first search of a property reads it from the disk.
			var times []time.Duration
			for b.Loop() {
				began := time.Now()
				must(b, ask(kind.target()))
				times = append(times, time.Since(began))
			}
			slices.Sort(times)
			b.ReportMetric(times[len(times)/2].Seconds()*1000, "p50-ms")
			b.ReportMetric(times[len(times)*95/100].Seconds()*1000, "p95-ms")
		})
	}
	b.Run("50-clients", func(b *testing.B) {
		const clients, each = 50, 21
		for b.Loop() {
			var group errgroup.Group
			for range clients {
				group.Go(func() (err error) {
					for i := 0; i < each && err == nil; i++ {
						err = ask(kinds[i%len(kinds)].target())
					}
					return err
				})
			}
			must(b, group.Wait())
		}
		b.ReportMetric(float64(b.N*clients*each)/b.Elapsed().Seconds(), "requests/s")
	})
}
