package geo

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Outline returns the ground that a convex ring on a map covers, be it more
// than a hemisphere. inverse gives longitude and latitude, or false for a point
// that is off the body; that part of the map is left out.
//
// A map meant to end at a pole or at 180 degrees, or to go all the way round,
// seldom does so exactly. Within slack degrees it is taken to.
func Outline(plane []orb.Point, inverse func(orb.Point) (orb.Point, bool), slack float64) (orb.Geometry, error) {
	if len(plane) < 3 {
		return nil, errNoArea
	}
	m := mapPlane{inverse: inverse}
	if !m.findHub(plane) {
		return nil, errors.New("the map lies off the body")
	}
	// Several stations an edge, since the two ends of one can be the same place.
	const perEdge = 8
	var stations []station
	reach := 0.0 // the greatest distance from the hub, in degrees
	for i, a := range plane {
		for step := range perEdge {
			s := m.station(between(a, plane[(i+1)%len(plane)], float64(step)/perEdge))
			stations = append(stations, s)
			reach = max(reach, s.vec.angle(m.hub.vec))
		}
	}
	t := tracer{tolerance: edgeTolerance(reach / 2)}
	t.middle = func(a, b station) station { return m.station(between(a.plane, b.plane, 0.5)) }
	t.add(stations[0].place)
	for i, s := range stations {
		t.follow(s, stations[(i+1)%len(stations)], 0)
	}
	path, err := t.grid()
	if err != nil {
		return nil, err
	}
	snap(path, min(max(slack, reach*2e-4), reach/10)*perDegree)
	whole, err := closeOverPole(unwound(path))
	if err != nil {
		return nil, err
	}
	loops, err := whole.untangle()
	if err != nil {
		return nil, err
	}
	// A small map is the smaller side of its outline. A large one is the side that holds its hub.
	outside := reach > 60 && (whole == nil || !whole.holds(toGrid(m.hub.place)))
	return fill(loops, outside)
}

// A mapPlane finds the places on the body that points of a map stand for.
type mapPlane struct {
	inverse func(orb.Point) (orb.Point, bool)
	hub     station // well inside both the map and the body
}

func between(a, b orb.Point, t float64) orb.Point {
	return orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}
}

func (m *mapPlane) at(p orb.Point) (station, bool) {
	place, ok := m.inverse(p)
	if !ok || checkRange([]orb.Point{place}) != nil {
		return station{}, false
	}
	return station{place: place, vec: toVec(place), plane: p}, true
}

// findHub samples the map, more finely if few samples are on the body, and takes
// the middle of those that are. The samples are off centre, which keeps the hub
// away from poles and seams.
func (m *mapPlane) findHub(plane orb.Ring) (found bool) {
	bound := plane.Bound()
	for _, across := range []float64{5, 100} {
		var mean orb.Point
		count := 0.0
		for i := 0.43; i < across; i++ {
			for j := 0.39; j < across; j++ {
				p := orb.Point{between(bound.Min, bound.Max, i/across)[0], between(bound.Min, bound.Max, j/across)[1]}
				if s, ok := m.at(p); ok && planar.RingContains(plane, p) {
					count++
					m.hub, mean, found = s, between(mean, p, 1/count), true
				}
			}
		}
		if s, ok := m.at(mean); found && ok {
			m.hub = s
		}
		if count >= 9 {
			break
		}
	}
	return found
}

// station returns the place of p or, if p is off the body, that of the body's
// edge on the way from the hub to p.
func (m *mapPlane) station(p orb.Point) station {
	s, ok := m.at(p)
	if ok {
		return s
	}
	s, off := m.hub, p
	for range 56 {
		middle := between(s.plane, off, 0.5)
		if nearer, ok := m.at(middle); ok {
			s = nearer
		} else {
			off = middle
		}
	}
	s.plane = p
	return s
}

// unwound takes out the turns of a path that seems to go round the axis more than
// once. They come from a pole that is a point on the map, where longitudes are noise.
func unwound(path []orb.Point) []orb.Point {
	turns := math.Round((path[len(path)-1][0] - path[0][0]) / fullTurn)
	pole := slices.IndexFunc(path, func(p orb.Point) bool { return math.Abs(p[1]) == poleLine })
	if math.Abs(turns) <= 1 || pole < 0 {
		return path
	}
	return slices.Concat(path[:pole+1], shifted(slices.Clone(path[pole:]), -turns*fullTurn))
}

// snap moves a path on the grid by up to slack: onto a pole, back to 180
// degrees, or on to make a full turn.
func snap(path []orb.Point, slack float64) {
	bound := orb.Ring(path).Bound()
	west, east := bound.Min[0], bound.Max[0]
	circles := math.Abs(path[0][0]-path[len(path)-1][0]) > halfTurn
	for i := range path {
		p := &path[i]
		if poleLine-math.Abs(p[1]) <= slack {
			p[1] = math.Copysign(poleLine, p[1])
		}
		switch gap := fullTurn - (east - west); {
		case circles || gap <= 0 || east-west < 4*slack: // already all the way round, or too narrow to move
		case gap <= 2*slack: // nearly all the way round
			if east-p[0] <= slack {
				p[0] = west + fullTurn
			}
		default: // it may reach a little past 180 degrees
			p[0] = max(p[0], sheet(west+slack)*fullTurn-halfTurn)
			p[0] = min(p[0], sheet(east-slack)*fullTurn+halfTurn)
		}
	}
}
