package repair

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// takeHeights gives each position the height of the paths that the shape was cut
// from: that of the same point, or the one that their edge has there.
func (s *shape) takeHeights(drawn []trace) {
	known := map[orb.Point]position{}
	for _, path := range drawn {
		for _, p := range path {
			if len(p) > 2 {
				known[p.point()] = p
			}
		}
	}
	if len(known) == 0 {
		return
	}
	for _, path := range s.paths() {
		for i, p := range path {
			same := known[p.point()]
			if same == nil {
				same = onNearestEdge(p, drawn)
			}
			path[i] = append(p, same[2:]...)
		}
	}
}

// onNearestEdge returns p with the further coordinates of the edge that passes nearest, on any turn of the map.
func onNearestEdge(p position, paths []trace) (found position) {
	nearest := math.Inf(1)
	for _, path := range paths {
		for i, b := range path[1:] {
			a := path[i]
			turned := orb.Point{p[0] + 360*math.Round(((a[0]+b[0])/2-p[0])/360), p[1]}
			distance := planar.DistanceFromSegment(a.point(), b.point(), turned)
			if distance >= nearest || a.point() == b.point() {
				continue
			}
			share := min(1, planar.Distance(a.point(), turned)/planar.Distance(a.point(), b.point()))
			nearest, found = distance, position{p[0], p[1]}
			for k := 2; k < min(len(a), len(b)); k++ {
				found = append(found, a[k]+share*(b[k]-a[k]))
			}
		}
	}
	return found
}
