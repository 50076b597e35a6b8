package spatial

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/internal/search/filter"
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
	padded := box.Pad(1e-9) // by more than rounding can err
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
			if filter.PathTouches(part, padded) {
				return Boundary
			}
		case orb.Polygon:
			for _, ring := range part {
				if filter.PathTouches(ring, padded) {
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
