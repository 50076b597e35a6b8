package export

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// onLeft says whether a ring of great circle arcs has p on its left. The signed
// triangles from p's antipode add up to the side of the ring that lacks p.
func onLeft(ring []orb.Point, p orb.Point) bool {
	unit := func(p orb.Point) [3]float64 {
		lon, lat := p[0]*math.Pi/180, p[1]*math.Pi/180
		return [3]float64{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
	}
	dot := func(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
	apex, area := unit(orb.Point{p[0] + 180, -p[1]}), 0.0
	for i := range ring {
		a, b := unit(ring[i]), unit(ring[(i+1)%len(ring)])
		normal := [3]float64{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
		area += math.Atan2(dot(apex, normal), 1+dot(apex, a)+dot(a, b)+dot(b, apex))
	}
	return area < 0
}

func rectangle(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

func checkRing(t *testing.T, name any, ring []orb.Point) {
	t.Helper()
	if len(ring) < 3 {
		t.Fatalf("%v: the contour is %v", name, ring)
	}
	for i, p := range ring {
		if step := geo.Distance(p, ring[(i+1)%len(ring)]); step < 1e-9 || step > 120 || p[0] < 0 || p[0] >= 360 || math.Abs(p[1]) > 90 {
			t.Fatalf("%v: point %d of %v", name, i, ring)
		}
	}
}

func TestContour(t *testing.T) {
	type points = []orb.Point
	wave := orb.Polygon{{{-180, -5}, {0, 25}, {180, -5}, {180, 5}, {0, 35}, {-180, 5}, {-180, -5}}}
	clockwise := rectangle(10, 10, 20, 20)
	clockwise[0].Reverse()
	for _, c := range []struct {
		name            string
		footprint       orb.Geometry
		inside, outside points
	}{
		{"prime meridian", rectangle(-10, 0, 10, 10), points{{355, 5}, {5, 5}}, points{{180, 5}, {11, 5}}},
		{"clockwise", clockwise, points{{15, 15}}, points{{25, 15}}},
		{"parallels are no great circles", rectangle(0, 40, 100, 50), points{{50, 40.05}, {50, 49.95}}, points{{50, 39.95}, {50, 50.05}}},
		{"cut at 180", orb.MultiPolygon{rectangle(170, 0, 180, 20), rectangle(-180, 0, -170, 10)}, points{{180, 5}, {175, 19}, {189, 9}}, points{{0, 5}, {182, 12}}},
		{"apart", orb.MultiPolygon{rectangle(10, 0, 20, 10), rectangle(40, 30, 50, 40)}, points{{11, 1}, {49, 39}, {30, 20}}, points{{45, 5}}},
		{"apart across 180", orb.MultiPolygon{rectangle(160, 0, 170, 10), rectangle(-170, 0, -160, 10)}, points{{165, 5}, {195, 5}}, points{{0, 5}}},
		{"hole", append(rectangle(0, 0, 30, 30), rectangle(10, 10, 20, 20)[0]), points{{5, 5}, {15, 15}}, points{{35, 5}}},
		{"north cap", rectangle(-180, 80, 180, 90), points{{0, 90}, {180, 80.1}, {0, 80.1}}, points{{33, 79.9}, {0, -90}}},
		{"south cap", rectangle(-180, -90, 180, -60), points{{0, -90}, {180, -60.1}}, points{{33, -59.9}, {0, 90}}},
		{"more than a hemisphere", rectangle(-180, -30, 180, 90), points{{0, 90}, {77, -29}}, points{{77, -31}}},
		{"cap with an island", orb.MultiPolygon{rectangle(-180, 80, 180, 90), rectangle(0, 60, 10, 70)}, points{{0, 90}, {5, 65}, {180, 85}}, points{{180, 70}}},
		{"wedge", rectangle(0, 80, 90, 90), points{{45, 89.9}, {1, 81}}, points{{225, 89.9}, {91, 81}}},
		{"pole to pole", rectangle(0, -90, 180, 90), points{{90, 0}, {1, 80}}, points{{270, 0}, {359, -80}}},
		{"belt", rectangle(-180, -60, 180, 60), points{{180, 0}, {0.01, 59}, {359.99, -59}}, points{{0, 90}, {100, -61}}},
		{"ring round a pole", rectangle(-180, 70, 180, 80), points{{180, 75}, {1, 75}}, points{{0, 90}, {100, 69}}},
		{"whole orbit", wave, points{{0, 30}, {179, 0}, {181, 0}}, points{{0, 0}, {170, 30}}},
		{"globe", rectangle(-180, -90, 180, 90), points{{180, 0}, {0.01, 0}, {359.99, 0}, {90, 89.99}, {270, -89.99}}, nil},
	} {
		before := orb.Clone(c.footprint)
		ring := contour(c.footprint)
		checkRing(t, c.name, ring)
		for _, p := range slices.Concat(c.inside, c.outside) {
			if got := onLeft(ring, p); got != slices.Contains(c.inside, p) {
				t.Errorf("%s: holds %v is %v", c.name, p, got)
			}
		}
		if !orb.Equal(before, c.footprint) {
			t.Errorf("%s: the footprint was changed", c.name)
		}
	}
	for _, g := range []orb.Geometry{nil, orb.Point{1, 2}, orb.LineString{{1, 2}, {3, 4}}, orb.Polygon{}, orb.MultiPolygon{{{}}}, rectangle(1, 1, 1, 1)} {
		if ring := contour(g); ring != nil {
			t.Errorf("%v has the contour %v", g, ring)
		}
	}
}

// Four corners that were densified, cut at 180 degrees or closed over a pole keep their area.
func TestContourOfCorners(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		lon, lat := random.Float64()*360, random.Float64()*75
		var corners [4]orb.Point
		for i, offset := range []orb.Point{{0, 0}, {30, 0}, {30, 10}, {0, 10}} {
			corners[i] = orb.Point{lon + offset[0] + random.Float64(), lat + offset[1] + random.Float64()}
			if lat > 55 {
				corners[i] = orb.Point{lon + 90*float64(i), 70 + random.Float64()*15}
			}
		}
		footprint, err := geo.Corners(corners)
		must(t, err)
		ring := contour(footprint)
		checkRing(t, corners, ring)
		parts, ok := footprint.(orb.MultiPolygon)
		if !ok {
			parts = orb.MultiPolygon{footprint.(orb.Polygon)}
		}
		holds := func(p orb.Point, dx, dy float64) bool {
			return planar.MultiPolygonContains(parts, orb.Point{geo.Wrap(p[0] + dx), p[1] + dy})
		}
		for range 50 {
			p := orb.Point{lon - 10 + random.Float64()*50, min(89.5, lat-5+random.Float64()*35)}
			want := holds(p, 0, 0)
			clear := holds(p, 0.2, 0) == want && holds(p, -0.2, 0) == want && holds(p, 0, 0.1) == want && holds(p, 0, -0.1) == want
			if clear && onLeft(ring, p) != want {
				t.Fatalf("%v: holds %v should be %v", corners, p, want)
			}
		}
		for _, corner := range corners {
			if !slices.ContainsFunc(ring, func(p orb.Point) bool { return geo.Distance(p, corner) < 1e-4 }) {
				t.Fatalf("%v lacks the corner %v", ring, corner)
			}
		}
	}
}
