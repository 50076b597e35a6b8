package geo

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
)

// cutAtSeam lays a simple loop on the map without an overlay, whose cost grows with the
// square of a jagged outline. It returns nil for a loop that needs one: a loop that goes
// right round the body, or that meets itself once its cuts are rounded to the grid.
func cutAtSeam(l loop) orb.Geometry {
	ring := l.closed()
	bound := ring.Bound()
	first := sheet(bound.Left())
	shifted(ring, -first*fullTurn)
	if first == sheet(bound.Right()-1) {
		return orb.Polygon{inDegrees(ring, true)}
	}
	if bound.Right()-bound.Left() >= fullTurn {
		return nil
	}
	path := withSeams(ring)
	if newLoop(slices.Clone(path)).contacts() != nil {
		return nil
	}
	pieces := joinAlongSeam(arcsBesideSeam(path, -1))
	for _, piece := range joinAlongSeam(arcsBesideSeam(path, +1)) {
		pieces = append(pieces, shifted(piece, -fullTurn))
	}
	var polygons orb.MultiPolygon
	for _, piece := range pieces {
		if polygon := rounded(orb.Polygon{piece}, 1); polygon != nil {
			polygons = append(polygons, polygon)
		}
	}
	return inOrder(polygons)
}

// arcsBesideSeam returns the parts of a closed path that lie west (-1) or east (+1) of
// 180 degrees. Each begins and ends with a vertex on that meridian.
func arcsBesideSeam(path []orb.Point, side float64) (arcs []orb.LineString) {
	isOnSeam := func(p orb.Point) bool { return p[0] == halfTurn }
	start := slices.IndexFunc(path, isOnSeam)
	path = slices.Concat(path[start:], path[1:start+1])
	for len(path) > 1 {
		end := 1 + slices.IndexFunc(path[1:], isOnSeam)
		if (path[1][0]-halfTurn)*side > 0 {
			arcs = append(arcs, path[:end+1])
		}
		path = path[end:]
	}
	return arcs
}

// joinAlongSeam closes the arcs of one side into rings. The stretches of the seam that
// lie inside a simple loop do not overlap, and each runs from an arc's end to an arc's
// start. So, counted from the south, the nth end leads to the nth start.
func joinAlongSeam(arcs []orb.LineString) (rings []orb.Ring) {
	end := func(arc orb.LineString) float64 { return arc[len(arc)-1][1] }
	slices.SortFunc(arcs, func(a, b orb.LineString) int { return cmp.Compare(a[0][1], b[0][1]) })
	var ends []float64
	for _, arc := range arcs {
		ends = append(ends, end(arc))
	}
	slices.Sort(ends)
	used := make([]bool, len(arcs))
	for next := range arcs {
		var ring orb.Ring
		for !used[next] {
			used[next] = true
			ring = append(ring, arcs[next]...)
			next, _ = slices.BinarySearch(ends, end(arcs[next]))
		}
		if ring != nil {
			rings = append(rings, ring)
		}
	}
	return rings
}
