// Package mapgrid reads the map projection of a PDS3 label: the coordinate
// system of the image, and where its pixels lie in it.
package mapgrid

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Grid is what is known of a map. A field that the label does not support is zero.
type Grid struct {
	WKT2, Code string
	Shape      []int        // lines and samples
	Transform  []float64    // six numbers, as proj:transform; nil when withheld
	Scale      float64      // metres a pixel
	Image      *pds3.Object // the raster's object in the label

	projection *geo.Projection
	label      *mapLabel
	rules      Rules // those that gave Transform
}

// Plane returns the outer corners of the grid on the map, from the first
// pixel along the first line, or nil when the transform is withheld.
func (g *Grid) Plane() []orb.Point {
	if g == nil || g.Transform == nil {
		return nil
	}
	lines, samples := float64(g.Shape[0]), float64(g.Shape[1])
	return []orb.Point{g.toPlane(0, 0), g.toPlane(samples, 0), g.toPlane(samples, lines), g.toPlane(0, lines)}
}

// BBox returns the least and greatest x and y of a grid that has a transform.
func (g *Grid) BBox() []float64 {
	box := orb.MultiPoint(g.Plane()).Bound()
	return []float64{tidy(box.Min[0]), tidy(box.Min[1]), tidy(box.Max[0]), tidy(box.Max[1])}
}

// Inverse returns the east longitude, from -180 to 180, and the planetocentric
// latitude of a point of the map, or false if the point lies off the body.
func (g *Grid) Inverse(at orb.Point) (orb.Point, bool) {
	if g == nil || g.projection == nil {
		return orb.Point{}, false
	}
	place, ok := g.projection.Inverse(at)
	return orb.Point{math.Remainder(place[0], 360), g.label.convert(place[1], graphic(g.projection), false)}, ok
}

func (g *Grid) toPlane(sample, line float64) orb.Point {
	t := g.Transform
	return orb.Point{t[0]*sample + t[1]*line + t[2], t[3]*sample + t[4]*line + t[5]}
}

func (g *Grid) middle() orb.Point { return g.toPlane(float64(g.Shape[1])/2, float64(g.Shape[0])/2) }

func (g *Grid) toPixel(at orb.Point) orb.Point {
	t := g.Transform
	x, y, determinant := at[0]-t[2], at[1]-t[5], t[0]*t[4]-t[1]*t[3]
	return orb.Point{(t[4]*x - t[1]*y) / determinant, (t[0]*y - t[3]*x) / determinant}
}

// transform places a grid whose outer corner is at left, top pixels from the
// origin, and turns it about the origin.
func transform(left, top, scale, rotation float64) []float64 {
	sin, cos := math.Sincos(rotation * degree)
	if math.Mod(rotation, 90) == 0 {
		sin, cos = math.Round(sin), math.Round(cos)
	}
	t := []float64{cos, sin, left*cos - top*sin, sin, -cos, left*sin + top*cos}
	for i := range t {
		t[i] = tidy(t[i] * scale)
	}
	return t
}
