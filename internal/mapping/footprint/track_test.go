package footprint

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// SHARAD's geometry tables list the points under the spacecraft.
func TestTracksAgainstSHARAD(t *testing.T) {
	const kmPerDegree = 59.27
	root := testenv.Shared(t, "side-tables/mro_sharad/data")
	for _, name := range []string{"s_00380501", "s_00384802"} {
		track := only(t, findAll(t, filepath.Join(root, "rgram/s_0038xx", name+"_rgram.lbl"), Rules{})).Geometry
		table, err := os.ReadFile(filepath.Join(root, "geom/s_0038xx", name+"_geom.tab"))
		if err != nil {
			t.Fatal(err)
		}
		var drawn []orb.Point // every 100 m or so, along the straight edges of the geometry
		for _, part := range geo.Parts(track) {
			line := part.(orb.LineString)
			for i, b := range line[1:] {
				a := line[i]
				for share := 0.0; share <= 1; share += 0.1 / kmPerDegree / max(1e-3, geo.Distance(a, b)) {
					drawn = append(drawn, orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])})
				}
			}
		}
		rows, worst := strings.Split(strings.TrimSpace(string(table)), "\n"), 0.0
		for i := 0; i < len(rows); i += len(rows) / 40 {
			cells := strings.Split(rows[i], ",")
			lat, _ := strconv.ParseFloat(strings.TrimSpace(cells[2]), 64)
			lon, _ := strconv.ParseFloat(strings.TrimSpace(cells[3]), 64)
			nearest := 180.0
			for _, p := range drawn {
				nearest = min(nearest, geo.Distance(p, orb.Point{lon, lat}))
			}
			worst = max(worst, nearest*kmPerDegree)
		}
		t.Logf("%s lies up to %.2f km from its table", name, worst)
		if worst > 1 {
			t.Fail()
		}
	}
}
