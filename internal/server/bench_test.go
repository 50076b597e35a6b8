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

	"github.com/pds3stac/pds3stac/stac"
)

var benchItems = flag.Int("items", 200_000, "the size of the benchmark's catalogue")

// benchItem is an image of up to 2 degrees, taken every 20 minutes, anywhere.
func benchItem(r *rand.Rand, n int) stac.Item {
	start := epoch.Add(time.Duration(n) * 20 * time.Minute)
	x, y, id := r.Float64()*358-180, r.Float64()*178-90, fmt.Sprintf("P%07d", n)
	return withFiles(product(id, start.Format(time.RFC3339), start.Add(time.Minute).Format(time.RFC3339), box(x, y, x+2*r.Float64(), y+2*r.Float64()),
		"product_id", id, "volume_id", fmt.Sprint("VOL_", n/5000), "source_path", "DATA/"+id+".LBL", "orbit_number", n/6,
		"target_name", pick(r, "MARS", "MARS", "MARS", "PHOBOS"), "target_type", "PLANET", "instrument_name", "CONTEXT CAMERA", "instrument_id", "CTX",
		"instrument_type", "IMAGING CAMERA", "instrument_host_name", "AN ORBITER", "mission_name", "A MISSION", "product_type", "EDR",
		"incidence_angle", r.Float64()*90, "emission_angle", r.Float64()*30, "phase_angle", r.Float64()*120, "spacecraft_altitude", 250+r.Float64()*70),
		"../../archive/"+id+".IMG", "../../archive/"+id+".LBL", "../../archive/"+id+".JPG")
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

	anyItem := func() int { return rand.IntN(10 * perSet) }
	kinds := []struct {
		name  string
		query func() string
	}{
		{"id", func() string {
			n := anyItem()
			return fmt.Sprintf(products+"DATA_SET_ID=SET-%d&PRODUCT_ID=P%07d", n/perSet, n)
		}},
		{"time", func() string {
			from := epoch.Add(time.Duration(anyItem()) * 20 * time.Minute)
			return products + "TARGET_NAME=MARS,PHOBOS&START_TIME=" + from.Format(time.DateOnly) + "/" + from.AddDate(0, 1, 0).Format(time.DateOnly)
		}},
		{"region", func() string {
			x, y := rand.IntN(360), rand.IntN(170)-90
			return fmt.Sprintf("RESOURCE_CLASS=MAP_PROJECTED&TARGET_NAME=MARS&LONGITUDE=%d/%d&LATITUDE=%d/%d", x, (x+10)%360, y, y+10)
		}},
		{"target", func() string { return products + "TARGET_NAME=MARS" }},
		{"expression", func() string { return products + "QUERY=incidence_angle<10+and+target_name=='MARS'" }},
	}
	ask := func(query string) error {
		r, err := c.try("GET", "/pdap/metadata?PAGE_SIZE=100&"+query, "")
		if err == nil && (!strings.Contains(r.body, "<TR>") || !strings.HasSuffix(r.body, "</VOTABLE>\n")) {
			err = fmt.Errorf("%s: %s", query, r.body)
		}
		return err
	}
	for _, kind := range kinds {
		b.Run(kind.name, func(b *testing.B) {
			var times []time.Duration
			for b.Loop() {
				began := time.Now()
				must(b, ask(kind.query()))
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
						err = ask(kinds[i%3].query())
					}
					return err
				})
			}
			must(b, group.Wait())
		}
		b.ReportMetric(float64(b.N*clients*each)/b.Elapsed().Seconds(), "requests/s")
	})
}
