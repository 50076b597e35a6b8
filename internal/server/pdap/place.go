package pdap

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/catalog/lookup"
)

// A place is a footprint as PDAP writes it.
type place struct {
	footprint string
	center    orb.Point
}

func newPlace(g orb.Geometry) place {
	parts := rejoin(lookup.Parts(g))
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

// rejoin undoes the cut at 180 degrees, which GeoJSON needs and PDAP cannot
// express, by counting the western parts on from 180 to 360.
func rejoin(parts []orb.Geometry) []orb.Geometry {
	if len(parts) < 2 {
		return parts
	}
	turned := make(orb.Collection, len(parts))
	for i, part := range parts {
		turned[i] = part
		if b := part.Bound(); b.Right() < 180 && (b.Left() == -180 || b.Right() <= 0) {
			turned[i] = project.Geometry(orb.Clone(part), func(p orb.Point) orb.Point { return orb.Point{p[0] + 360, p[1]} })
		}
	}
	before, after := orb.Collection(parts).Bound(), turned.Bound()
	if before.Left() > -180 || before.Right() < 180 || after.Left() == -180 {
		return parts
	}
	if slices.ContainsFunc(turned, func(g orb.Geometry) bool { return g.Dimensions() < 2 }) {
		return joinLines(turned)
	}
	if whole, err := union(turned); err == nil {
		return lookup.Parts(whole)
	}
	return turned
}

// joinLines makes one line of those that each start where the one before ends.
func joinLines(parts []orb.Geometry) []orb.Geometry {
	joined := []orb.Geometry{parts[0]}
	for _, part := range parts[1:] {
		last, _ := joined[len(joined)-1].(orb.LineString)
		if line, ok := part.(orb.LineString); ok && last != nil && line[0] == last[len(last)-1] {
			joined[len(joined)-1] = slices.Concat(last, line[1:])
		} else {
			joined = append(joined, part)
		}
	}
	return joined
}

func union(parts orb.Collection) (orb.Geometry, error) {
	data, err := wkb.Marshal(parts)
	if err != nil {
		return nil, err
	}
	g, err := geom.UnmarshalWKB(data)
	if err == nil {
		g, err = geom.UnaryUnion(g)
	}
	if err != nil {
		return nil, err
	}
	return wkb.Unmarshal(g.ForceCCW().AsBinary())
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
	if isPolygon && len(parts) == 1 && bound.Right()-bound.Left() == 360 && (bound.Top() == 90) != (bound.Bottom() == -90) {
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
	left := geo.LengthHaversine(parts) / 2
	for _, part := range parts {
		length := geo.LengthHaversine(part)
		if line, ok := part.(orb.LineString); ok && length > 0 && left <= length {
			point, _ := geo.PointAtDistanceAlongLine(line, left)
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
