package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// BBox returns west, south, east and north of a geometry, or nil for an empty one.
// The box is the smallest arc of longitude that holds every part, so west
// exceeds east when the parts lie on both sides of 180 degrees.
func BBox(g orb.Geometry) []float64 {
	if g == nil {
		return nil
	}
	all := g.Bound()
	if all.IsEmpty() {
		return nil
	}
	west, east := all.Min.Lon(), all.Max.Lon()
	if east-west > 180 {
		var spans []span
		for _, part := range Parts(g) {
			spans = append(spans, span{part.Bound().Left(), part.Bound().Right()})
		}
		west, east = smallestArc(spans)
	}
	return []float64{west, all.Min.Lat(), east, all.Max.Lat()}
}

// A span is a range of longitudes that does not cross 180 degrees.
type span struct{ west, east float64 }

// smallestArc returns the shortest range that holds all the spans, by leaving out the widest gap between them.
func smallestArc(spans []span) (west, east float64) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.west, b.west) })
	west, east = spans[0].west, spans[0].east
	for _, s := range spans {
		east = max(east, s.east)
	}
	widest, reached := 360-(east-west), spans[0].east
	for _, s := range spans[1:] {
		if gap := s.west - reached; gap > widest+1e-9 { // a tie stays on one side of 180
			widest, west, east = gap, s.west, reached
		}
		reached = max(reached, s.east)
	}
	return west, east
}

// An Extent gathers bounding boxes into the smallest one that holds them all.
// Its size is fixed and its result does not depend on their order. The zero value is empty.
type Extent struct {
	// degrees holds what is covered of each degree of longitude. Only a gap
	// inside one degree is lost, which matters when there is no wider one.
	degrees      [360]span
	covered      [360]bool
	south, north float64
	started      bool
}

// Add takes a box of four numbers, or of six with heights, and ignores anything else.
func (e *Extent) Add(bbox []float64) {
	if (len(bbox) != 4 && len(bbox) != 6) || slices.ContainsFunc(bbox, math.IsNaN) {
		return
	}
	upper := bbox[len(bbox)/2:]
	west, south, east, north := bbox[0], bbox[1], upper[0], upper[1]
	if !e.started {
		e.south, e.north, e.started = south, north, true
	}
	e.south, e.north = min(e.south, south), max(e.north, north)
	if west > east {
		e.cover(west, 180)
		west = -180
	}
	e.cover(west, east)
}

// cover marks the longitudes from west to east, degree by degree.
func (e *Extent) cover(west, east float64) {
	west, east = clamp(west, 180), clamp(east, 180)
	for i := min(int(math.Floor(west))+180, 359); i < 360 && float64(i-180) <= east; i++ {
		s := span{max(west, float64(i-180)), min(east, float64(i-179))}
		if e.covered[i] {
			s = span{min(s.west, e.degrees[i].west), max(s.east, e.degrees[i].east)}
		}
		e.degrees[i], e.covered[i] = s, true
	}
}

// BBox returns the box, with west above east across 180 degrees, or nil when none was added.
func (e *Extent) BBox() []float64 {
	var spans []span
	for i, s := range e.degrees {
		if e.covered[i] {
			spans = append(spans, s)
		}
	}
	if spans == nil {
		return nil
	}
	west, east := smallestArc(spans)
	return []float64{west, e.south, east, e.north}
}

func clamp(x, limit float64) float64 { return max(-limit, min(limit, x)) }
