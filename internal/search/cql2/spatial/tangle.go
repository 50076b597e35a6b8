package spatial

import "github.com/paulmach/orb"

// maxCrossings bounds the work of a comparison, which makes a vertex of each crossing.
const maxCrossings = 1000

// isTangled reports whether the edges of some paths cross more often than maxCrossings.
func isTangled(paths []orb.Ring) bool {
	var earlier [][2]orb.Point
	crossings := 0
	for _, path := range paths {
		for i := 1; i < len(path); i++ {
			edge := [2]orb.Point{path[i-1], path[i]}
			for _, other := range earlier {
				if separates(edge, other) && separates(other, edge) {
					crossings++
				}
			}
			if crossings > maxCrossings {
				return true
			}
			earlier = append(earlier, edge)
		}
	}
	return false
}

// separates reports whether the ends of one edge lie on different sides of the line through another.
func separates(line, edge [2]orb.Point) bool {
	a, b := line[0], line[1]
	side := func(p orb.Point) float64 { return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0]) }
	return side(edge[0])*side(edge[1]) < 0
}
