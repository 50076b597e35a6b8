package pdap

import (
	"fmt"
	"testing"

	"github.com/paulmach/orb"
)

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

func TestPlaces(t *testing.T) {
	for _, tc := range []struct {
		shape orb.Geometry
		want  string
	}{
		{orb.Point{-0.0000000001, 2}, "POINT(0:2) at 0 2"},
		{orb.Polygon{{{0, 0}, {3, 0}, {0, 3}, {0, 0}}}, "POLYGON(0:0,3:0,0:3) at 1 1"},
		{orb.LineString{{0, 0}, {2, 0}, {2, 6}}, "POLYGON(0:0,2:0,2:6,2:0) at 2 2"},
		{orb.MultiPolygon{box(170, 0, 180, 2), box(-180, 0, -160, 2)}, "POLYGON(170:0,180:0,200:0,200:2,180:2,170:2) at -175 1"},
		{orb.MultiLineString{{{178, 0}, {180, 0}}, {{-180, 0}, {-176, 0}}}, "POLYGON(178:0,180:0,184:0,180:0) at -179 0"},
		{orb.MultiPoint{{-10, 0}, {20, 2}}, "POLYGON(-10:0,20:2,-10:0) at 5 1"},
		{orb.LineString{{20, 0}, {20, 10}}, "POLYGON(20:0,20:10,20:0) at 20 5"},
		{orb.MultiPolygon{box(0, 0, 1, 1), box(5, 0, 6, 1)}, "POLYGON(0:0,1:0,1:1,0:1,0:0,5:0,6:0,6:1,5:1,5:0) at 3 0.5"},
		{box(-180, -90, 180, -70), "POLYGON(-180:-90,180:-90,180:-70,-180:-70) at 0 -90"},
		{box(-180, -90, 180, 90), "POLYGON(-180:-90,180:-90,180:90,-180:90) at 0 0"},
	} {
		p := newPlace(tc.shape)
		got := fmt.Sprintf("%s at %s %s", p.footprint, degrees(p.center[0]), degrees(p.center[1]))
		if got != tc.want {
			t.Errorf("got  %s\nwant %s", got, tc.want)
		}
	}
	// A cap that reaches furthest from the pole at 180 degrees leans that way.
	c := newPlace(orb.Polygon{{{-180, 60}, {0, 80}, {180, 60}, {180, 90}, {-180, 90}, {-180, 60}}}).center
	if max(c.Lon(), -c.Lon()) < 179.999 || c.Lat() < 80 || c.Lat() > 85 {
		t.Errorf("centre of a leaning cap: %v", c)
	}
}
