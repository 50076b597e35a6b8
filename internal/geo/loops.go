package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// A loop is a ring on the grid whose first point is not repeated at its end.
type loop []orb.Point

// side is positive when p lies left of the line from a to b, and zero on it.
// The conversions forbid fused operations, which would make it vary by processor.
func side(a, b, p orb.Point) float64 {
	return float64((b[0]-a[0])*(p[1]-a[1])) - float64((b[1]-a[1])*(p[0]-a[0]))
}

// newLoop drops, in place, the points that repeat, lie on a straight edge or
// are the tip of a spike. It returns nil if no area is left.
func newLoop(points []orb.Point) loop {
	l := points[:0]
	for _, p := range points {
		for len(l) >= 2 && side(l[len(l)-2], l[len(l)-1], p) == 0 {
			l = l[:len(l)-1]
		}
		if len(l) == 0 || l[len(l)-1] != p {
			l = append(l, p)
		}
	}
	// The same again where the end of the loop meets its start.
	for n := len(l); n >= 3; n = len(l) {
		switch {
		case side(l[n-2], l[n-1], l[0]) == 0:
			l = l[:n-1]
		case side(l[n-1], l[0], l[1]) == 0:
			l = l[1:]
		default:
			return l
		}
	}
	return nil
}

func (l loop) closed() orb.Ring { return append(orb.Ring(slices.Clip(l)), l[0]) }

// flatArea is the area on the grid, negative for a clockwise loop.
func (l loop) flatArea() (area float64) {
	for i := 2; i < len(l); i++ {
		area += side(l[0], l[i-1], l[i]) / 2
	}
	return area
}

// area is the share of the sphere inside the loop, negative for a clockwise one.
func (l loop) area() float64 { return -sweptArea(l.closed()) }

// sweptArea is the share of the sphere between a path and the equator, positive
// for an eastward path in the north.
func sweptArea(path []orb.Point) (area float64) {
	const toRadians = 1 / (radian * perDegree)
	for i, b := range path[1:] {
		a := path[i]
		meanSine := math.Sin((a[1] + b[1]) / 2 * toRadians)
		if half := (b[1] - a[1]) / 2 * toRadians; half != 0 {
			meanSine *= math.Sin(half) / half
		}
		area += (b[0] - a[0]) / fullTurn * meanSine / 2
	}
	return area
}

// holds says whether p, or p moved by any number of full turns, is inside.
func (l loop) holds(p orb.Point) bool {
	bound := orb.Ring(l).Bound()
	p[0] += fullTurn * math.Ceil((bound.Left()-p[0])/fullTurn) // the westernmost place to try
	for ; p[0] <= bound.Right(); p[0] += fullTurn {
		winding := 0
		for i, a := range l {
			switch b := l[(i+1)%len(l)]; {
			case a[1] <= p[1] && b[1] > p[1] && side(a, b, p) > 0:
				winding++
			case a[1] > p[1] && b[1] <= p[1] && side(a, b, p) < 0:
				winding--
			}
		}
		if winding != 0 {
			return true
		}
	}
	return false
}

// meeting returns a point, on the grid, that the segments ab and cd share.
func meeting(a, b, c, d orb.Point) (orb.Point, bool) {
	for axis := range 2 {
		if max(a[axis], b[axis]) < min(c[axis], d[axis]) || max(c[axis], d[axis]) < min(a[axis], b[axis]) {
			return a, false
		}
	}
	sa, sb := side(c, d, a), side(c, d, b)
	switch {
	case sa*sb > 0 || side(a, b, c)*side(a, b, d) > 0:
		return a, false
	case sa != sb:
		t := sa / (sa - sb)
		return orb.Point{a[0] + math.Round(t*(b[0]-a[0])), a[1] + math.Round(t*(b[1]-a[1]))}, true
	}
	// They overlap along a line, so an end of one lies on the other.
	switch ab := (orb.Bound{Min: a, Max: a}).Extend(b); {
	case ab.Contains(c):
		return c, true
	case ab.Contains(d):
		return d, true
	}
	return a, true
}

// contacts returns some of the places where a loop meets itself, and none only if it is simple.
func (l loop) contacts() []contact {
	const longLoop = 64 // from about here on, a sweep is quicker than testing pairs
	if len(l) > longLoop {
		return l.sweptContacts()
	}
	return l.firstContact()
}

// firstContact tests every pair of edges, until one meets.
func (l loop) firstContact() []contact {
	n := len(l)
	for j := 2; j < n; j++ {
		for i := range j - 1 {
			if at, ok := meeting(l[i], l[i+1], l[j], l[(j+1)%n]); ok && !l.areNeighbours(i, j) {
				return []contact{{i, j, at}}
			}
		}
	}
	return nil
}

// untangle cuts a loop, wherever it meets itself, into loops that do not.
func (l loop) untangle() ([]loop, error) {
	const mostCuts = 500
	var simple []loop
	pending := []loop{l}
	for cuts := 0; len(pending) > 0; {
		l, pending = pending[len(pending)-1], pending[:len(pending)-1]
		if l == nil {
			continue
		}
		contacts := l.contacts()
		if contacts == nil {
			simple = append(simple, l)
			continue
		}
		pieces := l.cutAt(contacts)
		cuts += len(pieces) - 1
		if cuts > mostCuts {
			return nil, errCrossed
		}
		pending = append(pending, pieces...)
	}
	return simple, nil
}

// cutAt cuts off the lobe between the edges of each contact, and returns the lobes and then
// the rest. It passes over a contact whose first edge has gone with an earlier lobe.
func (l loop) cutAt(contacts []contact) (pieces []loop) {
	closing := map[int]contact{}
	for _, c := range contacts {
		closing[c.j] = c
	}
	rest := make([]orb.Point, 0, len(l))
	edges := make([]int, 0, len(l)) // the edge of l that leads on from each point of rest
	for j, p := range l {
		rest, edges = append(rest, p), append(edges, j)
		c, closes := closing[j]
		if !closes {
			continue
		}
		if start, kept := slices.BinarySearch(edges, c.i); kept {
			pieces = append(pieces, newLoop(slices.Concat(rest[start+1:], loop{c.at})))
			rest, edges = append(rest[:start+1], c.at), append(edges[:start+1], j)
		}
	}
	return append(pieces, newLoop(rest))
}

// closeOverPole turns a closed path on the sphere into a loop on the grid. A
// path that goes round the axis is closed over the pole on its smaller side,
// or on its left when it halves the body.
func closeOverPole(path []orb.Point) (loop, error) {
	last := len(path) - 1
	turn := fullTurn * math.Round((path[last][0]-path[0][0])/fullTurn)
	if turn == 0 {
		return newLoop(path[:last]), nil
	}
	if math.Abs(turn) > fullTurn {
		return nil, errCrossed
	}
	// The path is made to start where the way to the pole is free, and is closed by going there and back.
	pole := math.Copysign(poleLine, turn*(sweptArea(path)+1e-9))
	path[last][0] = path[0][0] + turn
	path = withSeams(path)
	start := nearestWayTo(pole, path[:len(path)-1])
	ring := slices.Concat(path[start:len(path)-1], shifted(slices.Clone(path[:start+1]), turn))
	x := path[start][0]
	return newLoop(append(ring, orb.Point{x + turn, pole}, orb.Point{x, pole})), nil
}

// nearestWayTo returns a point of a path round the axis from which the way to a
// pole crosses nothing: one on the pole, else the nearest on 180 degrees. A loop
// that is opened there seldom needs cutting, which is slow.
func nearestWayTo(pole float64, path []orb.Point) (nearest int) {
	best := math.Inf(-1)
	for i, p := range path {
		onSeam := p[0]+halfTurn == sheet(p[0])*fullTurn
		if (p[1] == pole || onSeam) && p[1]*pole > best {
			nearest, best = i, p[1]*pole
		}
	}
	return nearest
}
