package export

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// slit is half the width, in degrees, of the cut that opens a footprint that goes all the way round.
const slit = 0.001

// contour returns a footprint as one open ring of great circle arcs that has
// the footprint on its left, with longitudes from 0 to 360. One ring has
// neither holes nor parts, so it may hold more than the footprint. Points and
// lines have none.
func contour(footprint orb.Geometry) []orb.Point {
	ring := outerRing(footprint)
	if len(ring) < 4 {
		return nil
	}
	if ring.Orientation() == orb.CW {
		ring.Reverse()
	}
	bound, area := ring.Bound(), math.Abs(planar.Area(ring))
	// Arcs that stray by less than the width of a narrow strip cannot cross.
	tolerance := max(1e-4, min(2*geo.Tolerance, area/planar.Length(ring)/4))
	north, south := bound.Max.Lat() == 90, bound.Min.Lat() == -90
	path := []orb.Point(ring)
	width := bound.Right() - bound.Left()
	switch {
	case width < 360: // the ring serves as it is
	case north != south && holdsPole(ring):
		path = coast(ring)
	case area > width*(bound.Top()-bound.Bottom())*(1-1e-9): // a belt, or the globe
		path = opened(orb.Bound{Min: orb.Point{0, bound.Bottom()}, Max: orb.Point{360, bound.Top()}}.ToRing())
	default:
		path = opened(ring)
	}
	return distinct(corners(arcs(path, tolerance)))
}

// outerRing returns a copy of the outline of an area. Halves that were cut at
// 180 degrees are joined, and parts that stay apart give their convex hull.
func outerRing(footprint orb.Geometry) orb.Ring {
	var outlines []orb.Geometry
	for _, part := range geo.Parts(footprint) {
		if polygon, ok := part.(orb.Polygon); ok && len(polygon[0]) >= 4 {
			outlines = append(outlines, polygon[:1].Clone())
		}
	}
	if len(outlines) > 1 {
		outlines = geo.Rejoin(outlines, geo.BBox(orb.Collection(outlines))[0], geo.Union)
	}
	switch len(outlines) {
	case 0:
		return nil
	case 1:
		return outlines[0].(orb.Polygon)[0]
	}
	return convexHull(outlines)
}

func convexHull(polygons []orb.Geometry) orb.Ring {
	var coordinates []float64
	for _, polygon := range polygons {
		for _, p := range polygon.(orb.Polygon)[0] {
			coordinates = append(coordinates, p[0], p[1])
		}
	}
	hull, ok := geom.NewLineString(geom.NewSequence(coordinates, geom.DimXY)).ConvexHull().AsPolygon()
	if !ok {
		return nil
	}
	vertices := hull.ExteriorRing().Coordinates()
	ring := make(orb.Ring, vertices.Length())
	for i := range ring {
		ring[i] = orb.Point{vertices.GetXY(i).X, vertices.GetXY(i).Y}
	}
	return ring
}

func atPole(p orb.Point) bool { return math.Abs(p.Lat()) == 90 }

// holdsPole reports whether a ring runs along the whole top or bottom of the map.
func holdsPole(ring orb.Ring) bool {
	along := 0.0
	for i, p := range ring[1:] {
		if atPole(p) && atPole(ring[i]) {
			along += math.Abs(p.Lon() - ring[i].Lon())
		}
	}
	return along > 360-1e-9
}

// coast returns what is left of a polar cap's ring without the edges of the map.
func coast(ring orb.Ring) []orb.Point {
	pole := slices.IndexFunc(ring, atPole)
	path := slices.Concat(ring[pole:], ring[1:pole+1])
	onEdge := func(p orb.Point) bool { return atPole(p) || math.Abs(p.Lon()) == 180 }
	alongEdge := func(a, b orb.Point) bool {
		return onEdge(a) && onEdge(b) && (a.Lon() == b.Lon() || (atPole(a) && atPole(b)))
	}
	for len(path) > 2 && alongEdge(path[0], path[1]) {
		path = path[1:]
	}
	for len(path) > 2 && alongEdge(path[len(path)-2], path[len(path)-1]) {
		path = path[:len(path)-1]
	}
	return path
}

// opened draws a ring that is 360 degrees wide back from its sides and from the
// poles, so that it does not touch itself.
func opened(ring orb.Ring) []orb.Point {
	bound := ring.Bound()
	for i, p := range ring {
		ring[i][0] = max(bound.Left()+slit, min(bound.Right()-slit, p.Lon()))
		ring[i][1] = max(slit-90, min(90-slit, p.Lat()))
	}
	return ring
}

// arcs adds points to a path whose edges are straight in longitude and
// latitude, until great circles between them follow it within tolerance.
func arcs(path []orb.Point, tolerance float64) []orb.Point {
	points := []orb.Point{path[0]}
	var reach func(a, b orb.Point)
	reach = func(a, b orb.Point) {
		at := func(t float64) orb.Point { return orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])} }
		span := max(math.Abs(b[0]-a[0]), math.Abs(b[1]-a[1]))
		strays := func() bool {
			needed := geo.Thin(tolerance, []orb.Point{a, at(0.25), at(0.5), at(0.75), b})
			return slices.Contains(needed[1:4], true)
		}
		if span > 60 || (span > 0.1 && strays()) {
			reach(a, at(0.5))
			reach(at(0.5), b)
			return
		}
		points = append(points, b)
	}
	for i, p := range path[1:] {
		reach(path[i], p)
	}
	return points
}

// corners leaves out the points that lie on the arc between others, as those do
// that GeoJSON needed. pgSphere can take two pieces of one arc for an overlap.
func corners(points []orb.Point) (kept []orb.Point) {
	for i, keep := range geo.Thin(5e-6, points) {
		if keep {
			kept = append(kept, points[i])
		}
	}
	return kept
}

// distinct rounds the points and leaves out those that repeat on the sphere.
func distinct(points []orb.Point) []orb.Point {
	for i, p := range points {
		points[i] = orb.Point{eastward(p.Lon()), rounded(p.Lat())}
	}
	same := func(a, b orb.Point) bool { return a == b || (atPole(a) && a.Lat() == b.Lat()) }
	points = slices.CompactFunc(points, same)
	if last := len(points) - 1; same(points[0], points[last]) {
		points = points[:last]
	}
	if len(points) < 3 {
		return nil
	}
	return points
}

// eastward brings a longitude into the range from 0 up to, but not including, 360.
func eastward(lon float64) float64 {
	return math.Mod(rounded(lon-360*math.Floor(lon/360)), 360)
}

// rounded drops the noise that adding 360 leaves, and the sign of zero.
func rounded(degrees float64) float64 { return math.Round(degrees*1e8)/1e8 + 0 }
