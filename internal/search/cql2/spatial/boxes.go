package spatial

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Locate tells whether the boxes of a footprint all lie outside the shape, or all
// in its interior. If it cannot say so, it answers Boundary. It allocates nothing.
func (s *Shape) Locate(boxes []orb.Bound) Location {
	first := s.locate(boxes[0])
	for _, box := range boxes[1:] {
		if s.locate(box) != first {
			return Boundary
		}
	}
	return first
}

// locate answers Boundary for a box that may lie on the shape's outline.
func (s *Shape) locate(box orb.Bound) Location {
	if box.Bottom() <= -90 && s.poles[0] != Exterior || box.Top() >= 90 && s.poles[1] != Exterior {
		return Boundary
	}
	if box.Top() < s.bound.Bottom() || box.Bottom() > s.bound.Top() {
		return Exterior
	}
	if (box.Left() <= -180 || box.Right() >= 180) && s.reaches180() {
		return Boundary
	}
	if !s.bound.Intersects(box) {
		return Exterior
	}
	found := Exterior
	for i, part := range s.parts {
		if !s.bounds[i].Intersects(box) {
			continue
		}
		switch part := part.(type) {
		case orb.Point:
			if box.Contains(part) {
				return Boundary
			}
		case orb.LineString:
			if pathTouches(part, box) {
				return Boundary
			}
		case orb.Polygon:
			for _, ring := range part {
				if pathTouches(ring, box) {
					return Boundary
				}
			}
			if planar.PolygonContains(part, box.Min) {
				found = Interior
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
