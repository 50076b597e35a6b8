package repair

import (
	"math"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// longestSureEdge is the longest edge, in degrees, that is taken as it is
// written when the bbox does not decide. A longer one may well be a short step across 180 or 360.
const longestSureEdge = 270

// unwrap decides what the edges of more than half a turn mean. Where the bbox
// shows that they go the short way, longitudes are made to run on without a jump.
func (s *shape) unwrap(bbox any) (isChanged bool, err error) {
	short := &shape{}
	longest, hasJump := 0.0, false
	for _, part := range s.parts {
		var paths []trace
		for _, path := range part {
			steps, edge := shortWay(path)
			if paths != nil { // A hole belongs beside its outer ring.
				steps.turn(360 * math.Floor((steps.line().Bound().Left()-paths[0].line().Bound().Left())/360))
			}
			paths = append(paths, steps)
			longest = max(longest, edge)
			hasJump = hasJump || !steps.line().Equal(path.line())
		}
		short.parts = append(short.parts, paths)
	}
	box, hasBox := onMap(bbox)
	switch {
	case !hasJump:
		return false, nil
	case hasBox && s.dimension == 2 && short.goesRound() && short.closeOverPole(box):
	case hasBox && !(s.dimension == 2 && short.goesRound()) && short.liesIn(box) && !s.liesIn(box):
	case longest >= longestSureEdge && s.dimension == 2 && short.goesRound():
		return false, errRound
	case longest >= longestSureEdge:
		return false, errWhichWay
	default:
		return false, nil
	}
	s.parts = short.parts
	return true, nil
}

// shortWay returns a copy of a path whose every edge goes the short way, and the longest edge that
// did not. An edge along a pole has no length, and one of a whole turn is what a global shape has.
func shortWay(path trace) (steps trace, longest float64) {
	steps = mapped(path, slices.Clone[position])
	east := 0.0
	for i := 1; i < len(path); i++ {
		from, to := path[i-1], path[i]
		isAlongPole := from[1] == to[1] && math.Abs(to[1]) == 90
		if edge := math.Abs(to[0] - from[0]); edge > 180 && !isAlongPole {
			east += 360 * math.Round((to[0]-from[0])/360)
			if edge != 360 {
				longest = max(longest, edge)
			}
		}
		steps[i][0] = geo.TurnBack(to[0], east)
	}
	return steps, longest
}

func (t trace) turn(east float64) {
	for _, p := range t {
		p[0] = geo.TurnBack(p[0], east)
	}
}

// goesRound says whether a ring, taken the short way, ends a turn from where it began.
func (s *shape) goesRound() bool {
	return slices.ContainsFunc(s.paths(), func(t trace) bool { return t[0][0] != t[len(t)-1][0] })
}

// closeOverPole closes a lone ring round the axis over the pole that the box alone reaches, if there is one.
func (s *shape) closeOverPole(box jsonval.Box) bool {
	isOnPole := func(p position) bool { return math.Abs(p[1]) == 90 }
	if len(s.paths()) > 1 || (box.North == 90) == (box.South == -90) || s.anyPosition(isOnPole) {
		return false
	}
	pole := -90.0
	if box.North == 90 {
		pole = 90
	}
	ring := s.parts[0][0]
	first, last := ring[0], ring[len(ring)-1]
	s.parts[0][0] = append(ring, position{last[0], pole}, position{first[0], pole}, slices.Clone(first))
	return true
}

// liesIn says whether each path is within the longitudes of a box, give or take a careless box.
func (s *shape) liesIn(box jsonval.Box) bool {
	const slack = 1
	width := box.East - box.West
	if width < 0 {
		width += 360
	}
	return width+2*slack >= 360 || !slices.ContainsFunc(s.paths(), func(t trace) bool {
		bound := t.line().Bound()
		offset := math.Mod(bound.Left()-box.West+slack+4*farthest, 360)
		return offset+bound.Right()-bound.Left() > width+2*slack
	})
}
