package geo

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// path reads "lon lat, lon lat".
func path(text string) (points []orb.Point) {
	for pair := range strings.SplitSeq(text, ",") {
		var p orb.Point
		if _, err := fmt.Sscan(pair, &p[0], &p[1]); err != nil {
			panic(err)
		}
		points = append(points, p)
	}
	return points
}

func polygonsOf(g orb.Geometry) orb.MultiPolygon {
	if p, ok := g.(orb.Polygon); ok {
		return orb.MultiPolygon{p}
	}
	polygons, _ := g.(orb.MultiPolygon)
	return polygons
}

func covers(g orb.Geometry, p orb.Point) bool {
	return planar.MultiPolygonContains(polygonsOf(g), orb.Point{Wrap(p[0]), p[1]})
}

// fault says how a geometry breaks RFC 7946.
func fault(g orb.Geometry) error {
	if b := g.Bound(); b.Left() < -180 || b.Right() > 180 || b.Bottom() < -90 || b.Top() > 90 {
		return fmt.Errorf("out of range: %v", b)
	}
	for _, polygon := range polygonsOf(g) {
		for i, ring := range polygon {
			if (ring.Orientation() == orb.CCW) != (i == 0) {
				return fmt.Errorf("ring %d runs the wrong way", i)
			}
			for j := range ring[1:] {
				if math.Abs(ring[j+1][0]-ring[j][0]) >= 180 {
					return fmt.Errorf("an edge jumps from %v to %v", ring[j], ring[j+1])
				}
			}
		}
	}
	return fromPolygons(polygonsOf(g)).Validate()
}

// summary gives the type and the box, to a tenth of a degree, or the error.
func summary(t *testing.T, g orb.Geometry, err error) string {
	t.Helper()
	if err != nil {
		return err.Error()
	}
	if err := fault(g); err != nil {
		t.Error(err)
	}
	text := g.GeoJSONType()
	for _, x := range BBox(g) {
		text += fmt.Sprint(" ", math.Round(x*10)/10+0)
	}
	return text
}

// The top of a great circle between two points at latitude f, d apart in
// longitude, is atan(tan f / cos(d/2)). The wanted boxes below follow from that.
func TestRing(t *testing.T) {
	for _, c := range []struct{ name, ring, want string }{
		{"small", "10 10, 11 10, 11 11, 10 11", "Polygon 10 10 11 11"},
		{"closed, with repeats", "10 10, 11 10, 11 10, 11 11, 10 11, 10 10", "Polygon 10 10 11 11"},
		{"long edge bulges", "0 0, 90 0, 90 45, 0 45", "Polygon 0 0 90 54.7"},
		{"across 0", "359 0, 1 0, 1 1, 359 1", "Polygon -1 0 1 1"},
		{"across 180", "179 0, -179 0, -179 1, 179 1", "MultiPolygon 179 0 -179 1"},
		{"up to 720", "539 0, 541 0, 541 1, 539 1", "MultiPolygon 179 0 -179 1"},
		{"ends on 180", "179 0, -180 0, 180 1, 179 1", "Polygon 179 0 180 1"},
		{"starts on 180", "180 0, 181 0, 181 1, 180 1", "Polygon -180 0 -179 1"},
		{"one vertex on 180", "178 0, 180 1, 178 2", "Polygon 178 0 180 2"},
		{"concave across 180", "178 0, 182 0, 182 1, 179 1, 179 2, 182 2, 182 3, 178 3", "MultiPolygon 178 0 -178 3"},
		{"north pole", "0 80, 90 80, 180 80, 270 80", "Polygon -180 80 180 90"},
		{"south pole", "10 -80, 130 -80, 250 -80", "Polygon -180 -90 180 -80"},
		{"vertex on a pole", "0 80, 40 80, 200 90", "Polygon 0 80 40 90"},
		{"vertex on a pole, with a longitude close by", "20 80, 40 80, 0 90", "Polygon 20 80 40 90"},
		{"vertex on the south pole", "170 -80, 190 -80, 0 -90", "MultiPolygon 170 -90 -170 -80"},
		{"edge through a pole", "0 80, 90 80, 180 80", "Polygon 0 80 180 90"},
		{"beside a pole", "10 89, 100 89, 100 88, 10 88", "Polygon 10 88 100 89.3"},
		{"band over both poles", "0 -80, 10 0, 0 80, 90 80, 180 80, 270 80, 350 80, 355 0, 350 -80, 270 -80, 180 -80, 90 -80", "Polygon -180 -90 180 90"},
		{"spike", "0 0, 2 0, 5 0, 2 0, 2 2, 0 2", "Polygon 0 0 2 2"},
		{"small twist", "0 0, 2 0, 2 2, 0.1 2, -0.1 2.2, 0.1 2.2, 0 2", "MultiPolygon -0.1 0 2 2.2"},
		{"pinched", "0 0, 1 1, 2 0, 2 2, 1 1, 0 2", "MultiPolygon 0 0 2 2"},
		{"bow tie", "0 0, 2 2, 2 0, 0 2", "the outline crosses itself"},
		{"star", "0 3, 2 -3, -3 1, 3 1, -2 -3", "the outline crosses itself"},
		{"twice round", "0 80, 120 80, 240 80, 0 70, 120 70, 240 70", "the outline crosses itself"},
		{"collapsed to a line", "5 1, 5 2, 5 3, 5 2", "LineString 5 1 5 3"},
		{"collapsed to a point", "5 1, 365 1, 5 1", "Point 5 1 5 1"},
		{"opposite points", "0 0, 180 0, 90 40", "an edge joins opposite points of the body"},
		{"beyond a pole", "0 0, 1 0, 1 91", "a coordinate is out of range"},
		{"not a number", "0 0, 1 0, NaN 1", "a coordinate is out of range"},
	} {
		points := path(c.ring)
		for range 2 {
			if g, err := Ring(points); summary(t, g, err) != c.want {
				t.Errorf("%s: got %s, want %s", c.name, summary(t, g, err), c.want)
			}
			slices.Reverse(points)
		}
	}
}

func TestAHemisphereIsOnTheLeft(t *testing.T) {
	for ring, want := range map[string]string{
		"0 0, 120 0, 240 0": "Polygon -180 0 180 90",
		"240 0, 120 0, 0 0": "Polygon -180 -90 180 0",
	} {
		if g, err := Ring(path(ring)); summary(t, g, err) != want {
			t.Errorf("%s: got %s, want %s", ring, summary(t, g, err), want)
		}
	}
}

func TestCornersInAnyOrder(t *testing.T) {
	for _, c := range []struct{ corners, inside, want string }{
		{"10 10, 11 10, 11 11, 10 11", "10.1 10.5, 10.5 10.1", "Polygon 10 10 11 11"},
		{"179 0, 181 0, 181 1, 179 1", "179.1 0.5, 180.1 0.1", "MultiPolygon 179 0 -179 1"},
		{"45 85, 135 85, 225 85, 315 85", "0 87, 90 87, 180 87, 270 87", "Polygon -180 85 180 90"},
		{"0 0, 0 0, 1 0, 0 1", "0.2 0.2", "Polygon 0 0 1 1"},
		{"5 18, 5 18, 6 19, 6 19", "", "LineString 5 18 6 19"},
		{"1 0, 2 0, 3 0, 4 0", "", "LineString 1 0 4 0"},
		{"0 90, 90 90, 180 90, 270 90", "", "Point"},
	} {
		p := path(c.corners)
		for n := range 256 {
			order := []int{n & 3, n >> 2 & 3, n >> 4 & 3, n >> 6}
			if len(slices.Compact(slices.Sorted(slices.Values(order)))) < 4 {
				continue
			}
			g, err := Corners([4]orb.Point{p[order[0]], p[order[1]], p[order[2]], p[order[3]]})
			if got := summary(t, g, err); !strings.HasPrefix(got, c.want) {
				t.Errorf("%s in order %v: got %s, want %s", c.corners, order, got, c.want)
			} else if c.inside != "" && slices.ContainsFunc(path(c.inside), func(q orb.Point) bool { return !covers(g, q) }) {
				t.Errorf("%s in order %v does not hold all of %s", c.corners, order, c.inside)
			}
		}
	}
}

func TestBox(t *testing.T) {
	for _, c := range []struct {
		west, south, width, north float64
		want                      string
	}{
		{0, 30, 90, 60, "Polygon 0 30 90 60"},
		{360, 30, 10, 60, "Polygon 0 30 10 60"},
		{350, 30, 20, 60, "Polygon -10 30 10 60"},
		{180, 30, 60, 60, "Polygon -180 30 -120 60"},
		{120, 30, 60, 60, "Polygon 120 30 180 60"},
		{10, -5, 300, 5, "MultiPolygon 10 -5 -50 5"},
		{0, -90, 360, 90, "Polygon -180 -90 180 90"},
		{7, 80, 361, 90, "Polygon -180 80 180 90"},
		{170, 5, 20, 5, "MultiLineString 170 5 -170 5"},
		{0, 5, 360, 5, "LineString -180 5 180 5"},
		{200, 5, 0, 6, "LineString -160 5 -160 6"},
		{200, 5, 0, 5, "Point -160 5 -160 5"},
		{0, 90, 10, 90, "Point 0 90 0 90"},
		{0, 6, 1, 5, "a coordinate is out of range"},
	} {
		if g, err := Box(c.west, c.south, c.width, c.north); summary(t, g, err) != c.want {
			t.Errorf("%v: got %s", c, summary(t, g, err))
		}
	}
}

func TestLine(t *testing.T) {
	for line, want := range map[string]string{
		"0 45, 90 45":         "LineString 0 45 90 54.7",
		"170 0, 190 1":        "MultiLineString 170 0 -170 1",
		"190 1, 170 0":        "MultiLineString 170 0 -170 1",
		"170 0, 180 1, 170 2": "LineString 170 0 180 2",
		"180 0, 190 1":        "LineString -180 0 -170 1",
		"10 80, 190 70":       "MultiLineString -170 70 10 90",
		"10 80, 30 90":        "LineString 10 80 10 90",
		"300 5":               "Point -60 5 -60 5",
		"0 10, 180 -10":       "an edge joins opposite points of the body",
	} {
		if g, err := Line(path(line)); summary(t, g, err) != want {
			t.Errorf("%s: got %s, want %s", line, summary(t, g, err), want)
		}
	}
}

func TestSwathOfSeveralOrbits(t *testing.T) {
	for _, inclination := range []float64{0, 30, 87, 90} {
		at := func(along, across float64) orb.Point {
			v := toVec(orb.Point{along, across})
			sin, cos := math.Sincos(inclination / radian)
			p := vec{v.x, v.y*cos - v.z*sin, v.y*sin + v.z*cos}.point()
			return orb.Point{p[0] - along/20, p[1]}
		}
		var left, right []orb.Point
		for along := 0.0; along <= 500; along += 2 {
			left, right = append(left, at(along, 4)), append(right, at(along, -4))
		}
		g, err := Swath(left, right)
		if err != nil || fault(g) != nil {
			t.Fatalf("inclination %v: %v", inclination, summary(t, g, err))
		}
		for along := 1.0; along < 500; along++ {
			if !covers(g, at(along, 3.5)) || !covers(g, at(along, -1)) || along > 160 && along < 170 && covers(g, at(along, 5)) {
				t.Errorf("inclination %v: wrong at %v degrees along", inclination, along)
			}
		}
	}
}

func TestThin(t *testing.T) {
	got := Thin(0.01, path("0 0, 1 0, 2 0, 3 0, 4 0, 5 0"), path("0 1, 1 1, 2 1, 3 1, 4 1, 5 2"))
	if want := []bool{true, false, false, false, true, true}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPlanetocentric(t *testing.T) {
	// From tan(centric) = (polar/equatorial)² tan(graphic) on Mars.
	for graphic, want := range map[float64]float64{0: 0, 45: 44.66177, -45: -44.66177, 90: 90} {
		if got := Planetocentric(graphic, 3396190, 3376200); math.Abs(got-want) > 1e-5 {
			t.Errorf("%v: got %v, want %v", graphic, got, want)
		}
	}
}

func TestExtent(t *testing.T) {
	for _, c := range []struct {
		boxes [][]float64
		want  []float64
	}{
		{nil, nil},
		{[][]float64{{1}, nil}, nil},
		{[][]float64{{10.2, 0, 10.3, 1}, {10.6, -2, 10.7, 0}}, []float64{10.2, -2, 10.7, 1}},
		{[][]float64{{170, 0, 175, 1}, {-175, 0, -170, 1}}, []float64{170, 0, -170, 1}},
		{[][]float64{{170, 0, -170, 1}, {10, 0, 20, 1}}, []float64{10, 0, -170, 1}},
		{[][]float64{{-100, 0, 100, 1}, {90, 0, -90, 1}}, []float64{-180, 0, 180, 1}},
		{[][]float64{{-170, 0, 170, 1}}, []float64{-170, 0, 170, 1}},
		{[][]float64{{100, 0, 180, 1}}, []float64{100, 0, 180, 1}},
		{[][]float64{{0, 0, -5, 10, 1, 5}}, []float64{0, 0, 10, 1}},
		{[][]float64{{10.6, 0, 10.4, 1}}, []float64{-180, 0, 180, 1}},
	} {
		for range 2 {
			var e Extent
			for _, box := range c.boxes {
				e.Add(box)
			}
			if got := e.BBox(); !slices.Equal(got, c.want) {
				t.Errorf("%v: got %v, want %v", c.boxes, got, c.want)
			}
			slices.Reverse(c.boxes)
		}
	}
}

func BenchmarkCorners(b *testing.B) {
	corners := [4]orb.Point(path("253.30 -22.62, 252.84 -22.57, 252.98 -21.42, 253.45 -21.47"))
	for b.Loop() {
		if _, err := Corners(corners); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkCornersRoundAPole(b *testing.B) {
	for b.Loop() {
		if _, err := Corners([4]orb.Point{{45, 85}, {135, 85}, {225, 85}, {315, 85}}); err != nil {
			b.Fatal(err)
		}
	}
}
