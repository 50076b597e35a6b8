package geo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"
)

// An overlay combines areas on the grid. It keeps its first error, after which
// every result is empty.
type overlay struct{ err error }

// An operation is a union, an intersection or a difference.
type operation func(a, b geom.Geometry) (geom.Geometry, error)

func (o *overlay) apply(op operation, a, b geom.Geometry) (result geom.Geometry) {
	if o.err != nil {
		return result
	}
	defer func() {
		// simplefeatures panics on some numerically degenerate inputs.
		if cause := recover(); cause != nil {
			o.err = fmt.Errorf("%w: %v", errIntricate, cause)
		}
	}()
	result, err := op(a, b)
	if err != nil {
		o.err = fmt.Errorf("%w: %v", errIntricate, err)
	}
	return fromPolygons(toPolygons(result)) // without the lines where areas only touch
}

func (o *overlay) union(areas []geom.Geometry) geom.Geometry {
	switch len(areas) {
	case 0:
		return geom.Geometry{}
	case 1:
		return areas[0]
	}
	half := len(areas) / 2
	return o.apply(geom.Union, o.union(areas[:half]), o.union(areas[half:]))
}

// fold cuts a simple loop at every crossing of 180 degrees and lays the pieces on one map.
func (o *overlay) fold(l loop) geom.Geometry {
	bound := orb.Ring(l).Bound()
	first, last := sheet(bound.Min[0]), sheet(bound.Max[0]-1)
	var pieces []geom.Geometry
	for s := first; s <= last; s++ {
		piece := fromPolygons(orb.MultiPolygon{{shifted(l.closed(), -s*fullTurn)}})
		if first < last {
			piece = o.apply(geom.Intersection, piece, wholeMap(2*poleLine))
			// The cuts are rounded, so that the two sides of a seam match.
			piece = piece.TransformXY(func(p geom.XY) geom.XY {
				return geom.XY{X: math.Round(p.X), Y: math.Round(p.Y*1e3) / 1e3}
			})
		}
		pieces = append(pieces, piece)
	}
	return o.union(pieces)
}

func wholeMap(top float64) geom.Geometry {
	return geom.NewEnvelope(geom.XY{X: -halfTurn, Y: -top}, geom.XY{X: halfTurn, Y: top}).AsGeometry()
}

// shifted moves points east, in place.
func shifted[Points ~[]orb.Point](points Points, east float64) Points {
	for i := range points {
		points[i][0] += east
	}
	return points
}

// fill returns what simple loops enclose, or with outside set, the rest of the body.
// A clockwise loop inside a counter-clockwise one is a hole, and the reverse.
func fill(loops []loop, outside bool) (orb.Geometry, error) {
	if len(loops) == 1 && !outside {
		if area := cutAtSeam(loops[0]); area != nil {
			return area, nil
		}
	}
	var o overlay
	var counterClockwise, clockwise []geom.Geometry
	for _, l := range loops {
		if l.flatArea() > 0 {
			counterClockwise = append(counterClockwise, o.fold(l))
		} else {
			clockwise = append(clockwise, o.fold(l))
		}
	}
	area, other := o.union(counterClockwise), o.union(clockwise)
	if counterClockwise == nil {
		area = other
	} else if clockwise != nil {
		area = o.apply(geom.SymmetricDifference, area, other)
	}
	if outside {
		area = o.apply(geom.Difference, wholeMap(poleLine), area)
	}
	return o.finish(area)
}

// finish rounds an area and returns it in degrees. Where rounding to the grid
// would make it invalid, it keeps more decimals.
func (o *overlay) finish(area geom.Geometry) (orb.Geometry, error) {
	if o.err != nil {
		return nil, o.err
	}
	for _, finer := range []float64{1, 1e2, 1e4, 1e6} {
		var result orb.MultiPolygon
		for _, polygon := range toPolygons(area) {
			if kept := rounded(polygon, finer); kept != nil {
				result = append(result, kept)
			}
		}
		if result == nil {
			return nil, errNoArea
		}
		if fromPolygons(result).Validate() == nil {
			return inOrder(result), nil
		}
	}
	return nil, errors.New("the outline is not valid once rounded")
}

// inOrder returns nil, a polygon, or several from the west.
func inOrder(polygons orb.MultiPolygon) orb.Geometry {
	switch len(polygons) {
	case 0:
		return nil
	case 1:
		return polygons[0]
	}
	slices.SortStableFunc(polygons, func(a, b orb.Polygon) int { return comparePoints(a[0][0], b[0][0]) })
	return polygons
}

// rounded returns a polygon in degrees, less the rings that are thinner than the grid.
func rounded(polygon orb.Polygon, finer float64) (result orb.Polygon) {
	for i, ring := range polygon {
		for j, p := range ring {
			ring[j] = orb.Point{math.Round(p[0]*finer) / finer, math.Round(p[1]*finer) / finer}
		}
		l := newLoop(ring)
		bound := orb.Ring(l).Bound()
		length := max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())
		if l == nil || math.Abs(l.flatArea()) < length {
			if i == 0 {
				return nil
			}
			continue
		}
		first := slices.Index(l, slices.MinFunc(l, comparePoints)) // the overlay may start a ring at any point
		result = append(result, inDegrees(slices.Concat(l[first:], l[:first]).closed(), i == 0))
	}
	slices.SortStableFunc(result[1:], func(a, b orb.Ring) int { return comparePoints(a[0], b[0]) })
	return result
}

func comparePoints(a, b orb.Point) int { return slices.Compare(a[:], b[:]) }

// inDegrees converts a ring from the grid and gives it its winding. An edge of
// half a turn or more is divided, since readers take it for a jump across 180.
func inDegrees(ring orb.Ring, counterClockwise bool) orb.Ring {
	isCounterClockwise := loop(ring).flatArea() > 0
	if isCounterClockwise != counterClockwise {
		ring.Reverse()
	}
	for i := 1; i < len(ring); i++ {
		for math.Abs(ring[i][0]-ring[i-1][0]) >= halfTurn {
			a, b := ring[i-1], ring[i]
			ring = slices.Insert(ring, i, orb.Point{math.Round((a[0] + b[0]) / 2), math.Round((a[1] + b[1]) / 2)})
		}
	}
	return project.Ring(ring, fromGrid)
}

func fromGrid(p orb.Point) orb.Point {
	return orb.Point{p[0]/perDegree + 0, p[1]/perDegree + 0} // adding zero removes the sign of -0
}

// fromPolygons and toPolygons convert between the types of orb and those of simplefeatures, by way of WKB.
func fromPolygons(polygons orb.MultiPolygon) geom.Geometry {
	converted, _ := geom.UnmarshalWKB(wkb.MustMarshal(polygons), geom.NoValidate{}) // empty for nil
	return converted
}

func toPolygons(g geom.Geometry) (polygons orb.MultiPolygon) {
	for _, part := range g.Dump() {
		if part.IsPolygon() && !part.IsEmpty() {
			converted, _ := wkb.Unmarshal(part.AsBinary()) // it reads any polygon
			polygons = append(polygons, converted.(orb.Polygon))
		}
	}
	return polygons
}

// Union joins geometries made by this package. STAC does not allow a
// GeometryCollection, so only the areas are kept, or else the lines, or else the points.
func Union(parts []orb.Geometry) (orb.Geometry, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	var areas []geom.Geometry
	var lines orb.MultiLineString
	var points orb.MultiPoint
	addArea := func(polygons orb.MultiPolygon) {
		areas = append(areas, fromPolygons(project.MultiPolygon(polygons.Clone(), toGrid)))
	}
	for _, part := range parts {
		switch part := part.(type) {
		case orb.Polygon:
			addArea(orb.MultiPolygon{part})
		case orb.MultiPolygon:
			addArea(part)
		case orb.LineString:
			lines = append(lines, part)
		case orb.MultiLineString:
			lines = append(lines, part...)
		case orb.Point:
			points = append(points, part)
		case orb.MultiPoint:
			points = append(points, part...)
		}
	}
	points = slices.Compact(points)
	switch {
	case areas != nil:
		var o overlay
		return o.finish(o.union(areas))
	case len(lines) == 1:
		return lines[0], nil
	case lines != nil:
		return lines, nil
	case len(points) == 1:
		return points[0], nil
	case points != nil:
		return points, nil
	}
	return nil, errNoArea
}
