package geo

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

var wellKnownTexts = [][2]string{ // the text; its type, bbox and area on the map
	{"POINT (350 10)", "Point [-10 10 -10 10] 0"},
	{"SRID=49900;point z(1 2 3)", "Point [1 2 1 2] 0"},
	{"MULTIPOINT(1 2, 3 4)", "MultiPoint [1 2 3 4] 0"},
	{"LINESTRING(170 0, 190 10)", "MultiLineString [170 0 -170 10] 0"},
	{"LINESTRING(1 1, 1 1)", "Point [1 1 1 1] 0"},
	{"POLYGON((0 0, 0 2, 2 2, 2 0, 0 0))", "Polygon [0 0 2 2] 4"},
	{"POLYGON((0 0, 2 0, 2 2, 0 2))", "Polygon [0 0 2 2] 4"},
	{"POLYGON((359 10, 1 10, 1 11, 359 11, 359 10))", "Polygon [-1 10 1 11] 2"},
	{"POLYGON((179 0, -179 0, -179 1, 179 1, 179 0))", "MultiPolygon [179 0 -179 1] 2"},
	{"POLYGON((-100 0, 100 0, 100 1, -100 1, -100 0))", "Polygon [-100 0 100 1] 200"},
	{"POLYGON((-179.9 -90, 179.9 -90, 179.9 90, -179.9 90, -179.9 -90))", "Polygon [-179.9 -90 179.9 90] 64764"},
	{"POLYGON((0 -60, 300 -60, 300 60, 0 60))", "MultiPolygon [0 -60 -60 60] 36000"},
	{"POLYGON((-180 -10, 100 -10, 100 10, -180 10, -180 -10))", "Polygon [-180 -10 100 10] 5600"},
	{"POLYGON((340 0, 20 0, 20 40, 340 40, 340 0))", "perhaps Polygon [-20 0 20 40] 1600"},
	{"POLYGON((359 0, 359.5 60, 1.5 60, 1 0, 359 0))", "Polygon [-1 0 1.5 60] 120"},
	{"POLYGON((0 -90, 360 -90, 360 90, 0 90, 0 -90))", "Polygon [-180 -90 180 90] 64800"},
	{"POLYGON((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))", "Polygon [0 0 4 4] 15"},
	{"GEOMETRYCOLLECTION(POINT(9 9), POLYGON((0 0, 2 0, 2 2, 0 0)))", "Polygon [0 0 2 2] 2"},
	{"POLYGON EMPTY", "nothing"},
	{"POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))", "no valid shape has the same area"},
	{"POINT(10 100)", "its coordinates are not degrees"},
	{"POLYGON((1e6 0, 2e6 0, 2e6 1, 1e6 0))", "its coordinates are not degrees"},
	{"BOX(1 2)", "it is not well-known text"},
}

func TestFromWKT(t *testing.T) {
	for _, c := range wellKnownTexts {
		g, isGuess, err := FromWKT(c[0])
		got := "nothing"
		if err != nil {
			got = err.Error()
		} else if g != nil {
			got = fmt.Sprint(g.GeoJSONType(), " ", BBox(g), " ", math.Round(planar.Area(g)))
		}
		if isGuess {
			got = "perhaps " + got
		}
		if !strings.HasPrefix(got, c[1]) {
			t.Errorf("%s: got %s, want %s", c[0], got, c[1])
		}
	}
	cap, _, err := FromWKT("POLYGON((0 80, 80 80, 160 80, 240 80, 320 80, 0 80))")
	if polygon, _ := cap.(orb.Polygon); err != nil || !planar.PolygonContains(polygon, orb.Point{10, 89}) {
		t.Errorf("a ring round the pole gives %v, %v", cap, err)
	}
}

func FuzzFromWKT(f *testing.F) {
	for _, c := range wellKnownTexts {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, _, err := FromWKT(text)
		if err != nil || g == nil {
			return
		}
		if b := g.Bound(); !(b.Left() >= -180 && b.Right() <= 180 && b.Bottom() >= -90 && b.Top() <= 90) {
			t.Errorf("%v is off the map", b)
		}
	})
}
