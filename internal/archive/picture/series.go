package picture

import (
	"cmp"
	"math"
	"slices"
)

// maxPoints is several to each column of a plot.
const maxPoints = 8192

// A point with no y is a gap in the line.
type point struct{ x, y float64 }

// A series holds a line of any length in bounded memory. Once it is full it keeps
// only the lowest and the highest point of each run, so that no peak is lost.
type series struct {
	points []point
	run    []point // the extremes of the points that are not in points yet
	taken  int     // how many those are
	length int     // of a run; 0 while every point is kept
}

func (s *series) add(p point) {
	if math.IsNaN(p.x) {
		return
	}
	s.run = extremes(append(s.run, p))
	s.taken++
	if s.taken < s.length {
		return
	}
	s.points = append(s.points, s.run...)
	s.run, s.taken = s.run[:0], 0
	if len(s.points) >= maxPoints {
		var kept []point
		for run := range slices.Chunk(s.points, 4) {
			kept = append(kept, extremes(run)...)
		}
		s.points, s.length = kept, max(4, 2*s.length)
	}
}

func (s *series) finish() []point { return append(s.points, s.run...) }

// extremes cuts a run down to its lowest and highest points, in their order, or to a gap.
func extremes(run []point) []point {
	gap := run[0]
	run = slices.DeleteFunc(run, func(p point) bool { return math.IsNaN(p.y) })
	if len(run) == 0 {
		return append(run, gap)
	}
	byHeight := func(a, b point) int { return cmp.Compare(a.y, b.y) }
	lowest := slices.Index(run, slices.MinFunc(run, byHeight))
	highest := slices.Index(run, slices.MaxFunc(run, byHeight))
	first, last := run[min(lowest, highest)], run[max(lowest, highest)]
	if lowest == highest {
		return append(run[:0], first)
	}
	return append(run[:0], first, last)
}
