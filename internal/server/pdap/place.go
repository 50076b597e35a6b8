package pdap

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A place is a footprint as PDAP writes it.
type place struct {
	footprint string
	center    orb.Point
}

func newPlace(g orb.Geometry) place {
	parts := uncut(g)
	if len(parts) == 0 {
		return place{}
	}
	name, points := "POLYGON", contour(parts)
	if len(points) == 1 {
		name = "POINT"
	}
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = degrees(p.Lon()) + ":" + degrees(p.Lat())
	}
	return place{name + "(" + strings.Join(pairs, ",") + ")", center(parts)}
}

// uncut returns the parts of a footprint. One that was cut at 180 degrees, which
// PDAP cannot express, is joined again, and goes on past 180.
func uncut(g orb.Geometry) []orb.Geometry {
	parts := geo.Parts(g)
	whole := orb.Collection(parts).Bound()
	if len(parts) < 2 || whole.Left() > -180 || whole.Right() < 180 {
		return parts
	}
	west := 180.0
	for _, part := range parts {
		bound := part.Bound()
		beforeCut := bound.Right() >= 180 || (bound.Left() > -180 && bound.Right() > 0)
		if beforeCut {
			west = min(west, bound.Left())
		}
	}
	if west == -180 { // a part goes all the way round
		return parts
	}
	return geo.Rejoin(parts, west, geo.UnroundedUnion)
}

// contour returns one open ring, since PDAP has no hole, line or multiple
// shape. It goes round a polygon's outer ring, out and back along a line, and
// from part to part and back, which adds no area.
func contour(parts []orb.Geometry) (points []orb.Point) {
	var starts []orb.Point
	for _, part := range parts {
		var loop []orb.Point
		switch part := part.(type) {
		case orb.Point:
			loop = []orb.Point{part}
		case orb.LineString:
			back := part.Clone()
			back.Reverse()
			loop = slices.Concat(part, back)
		case orb.Polygon:
			loop = slices.Concat(part[0], part[0][:1])
		default:
			continue
		}
		points, starts = append(points, loop...), append(starts, loop[0])
	}
	slices.Reverse(starts)
	points = slices.Compact(append(points, starts...))
	if len(points) > 3 { // fewer corners would be no polygon
		points = points[:len(points)-1]
	}
	return points
}

// degrees writes an angle without the noise of arithmetic, and never as -0.
func degrees(angle float64) string { return number(math.Round(angle*1e9)/1e9 + 0) }

// center returns the centroid of a footprint, with a longitude of -180 to 180.
func center(parts orb.Collection) orb.Point {
	bound := parts.Bound()
	polygon, isPolygon := parts[0].(orb.Polygon)
	allRound := bound.Right()-bound.Left() == 360
	atOnePole := (bound.Top() == 90) != (bound.Bottom() == -90)
	if isPolygon && len(parts) == 1 && allRound && atOnePole {
		return capCenter(polygon[0])
	}
	c, area := planar.CentroidArea(parts)
	if area == 0 {
		c = midway(parts)
	}
	return orb.Point{math.Remainder(c.Lon(), 360), c.Lat()}
}

// midway returns the point half way along a track, or the middle of some points.
func midway(parts orb.Collection) orb.Point {
	left := orbgeo.LengthHaversine(parts) / 2
	for _, part := range parts {
		length := orbgeo.LengthHaversine(part)
		if line, ok := part.(orb.LineString); ok && length > 0 && left <= length {
			point, _ := orbgeo.PointAtDistanceAlongLine(line, left)
			return point
		}
		left -= length
	}
	return parts.Bound().Center()
}

// capCenter returns the centroid on the sphere of a ring that holds a pole,
// where degrees are no plane. It is the direction of the sum, along the ring,
// of the cross products of neighbouring points.
func capCenter(ring orb.Ring) orb.Point {
	const radian = math.Pi / 180
	vector := func(a, b orb.Point, t float64) (x, y, z float64) {
		sinLon, cosLon := math.Sincos((a[0] + t*(b[0]-a[0])) * radian)
		sinLat, cosLat := math.Sincos((a[1] + t*(b[1]-a[1])) * radian)
		return cosLat * cosLon, cosLat * sinLon, sinLat
	}
	var x, y, z float64
	for i := 1; i < len(ring); i++ {
		a, b := ring[i-1], ring[i]
		steps := math.Ceil(min(planar.Distance(a, b), 720) * 4)
		for step := 0.0; step < steps; step++ {
			x1, y1, z1 := vector(a, b, step/steps)
			x2, y2, z2 := vector(a, b, (step+1)/steps)
			x, y, z = x+y1*z2-z1*y2, y+z1*x2-x1*z2, z+x1*y2-y1*x2
		}
	}
	if ring.Orientation() == orb.CW {
		x, y, z = -x, -y, -z
	}
	if math.Hypot(x, y) < 1e-6*math.Abs(z) {
		return orb.Point{0, math.Copysign(90, z)}
	}
	return orb.Point{math.Atan2(y, x) / radian, math.Atan2(z, math.Hypot(x, y)) / radian}
}
