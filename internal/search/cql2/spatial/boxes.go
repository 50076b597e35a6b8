package spatial

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// RelateBoxes tells how a footprint lies to the shape from its boxes alone, if
// they are all outside it or all in its interior. It allocates nothing.
func (s *Shape) RelateBoxes(boxes []orb.Bound) (r Relation, known bool) {
	inside := 0
	for _, box := range boxes {
		switch s.locate(box) {
		case boundary:
			return r, false
		case interior:
			inside++
		}
	}
	if inside == 0 {
		return Relation{shared: -1}, true
	}
	// No named relation depends on the dimension of what lies inside an area.
	within := Relation{meet: true, shared: 2, covered: [2]bool{true, false}, dimensions: [2]int{2, 2}}
	return within, inside == len(boxes)
}

// locate answers boundary for a box that may lie on the shape's outline.
func (s *Shape) locate(box orb.Bound) location {
	if box.Bottom() <= -90 && s.poles[0] != exterior || box.Top() >= 90 && s.poles[1] != exterior {
		return boundary
	}
	if box.Top() < s.bound.Bottom() || box.Bottom() > s.bound.Top() {
		return exterior
	}
	if (box.Left() <= -180 || box.Right() >= 180) && s.reaches180() {
		return boundary
	}
	if !s.bound.Intersects(box) {
		return exterior
	}
	found := exterior
	for _, part := range s.parts {
		switch part := part.(type) {
		case orb.Point:
			if box.Contains(part) {
				return boundary
			}
		case orb.LineString:
			if pathTouches(part, box) {
				return boundary
			}
		case orb.Polygon:
			for _, ring := range part {
				if pathTouches(ring, box) {
					return boundary
				}
			}
			if planar.PolygonContains(part, box.Min) {
				found = interior
			}
		}
	}
	return found
}

// pathTouches errs towards yes, by more than rounding can.
func pathTouches(path []orb.Point, box orb.Bound) bool {
	box = box.Pad(1e-9)
	center, halfWidth, halfHeight := box.Center(), (box.Max[0]-box.Min[0])/2, (box.Max[1]-box.Min[1])/2
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		if a[0] < box.Min[0] && b[0] < box.Min[0] || a[0] > box.Max[0] && b[0] > box.Max[0] ||
			a[1] < box.Min[1] && b[1] < box.Min[1] || a[1] > box.Max[1] && b[1] > box.Max[1] {
			continue
		}
		// The edge misses only if its line is further from the centre than every corner is.
		dx, dy := b[0]-a[0], b[1]-a[1]
		if math.Abs(dx*(center[1]-a[1])-dy*(center[0]-a[0])) <= math.Abs(dx)*halfHeight+math.Abs(dy)*halfWidth {
			return true
		}
	}
	return false
}
