package geo

import (
	"errors"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
)

// Tolerance is how far, in degrees of arc, an edge that is drawn may stray from
// the true one. A short edge is held to a hundredth of its length.
const Tolerance = 0.005

// Shapes are built on a grid of a millionth of a degree. Whole numbers make
// the tests for touching exact, and moving a shape by a full turn loses nothing.
const (
	perDegree = 1e6
	fullTurn  = 360 * perDegree
	halfTurn  = 180 * perDegree
	poleLine  = 90 * perDegree
)

const (
	longestStep = 5  // degrees; the midpoint of a longer one can hide an S-bend
	widestStep  = 45 // degrees of longitude; keeps clear which way a path passes a pole
	deepest     = 48 // halvings; reached only where a path meets a pole or jumps
	mostPoints  = 50_000
)

var (
	errRange     = errors.New("a coordinate is out of range")
	errOpposite  = errors.New("an edge joins opposite points of the body")
	errCrossed   = errors.New("the outline crosses itself")
	errNoArea    = errors.New("the outline has no area")
	errIntricate = errors.New("the outline is too intricate")
)

func checkRange(points []orb.Point) error {
	for _, p := range points {
		if !(math.Abs(p.Lat()) <= 90 && math.Abs(p.Lon()) <= 3600) {
			return errRange
		}
	}
	return nil
}

// A station is a point of a curve that is being followed.
type station struct {
	place orb.Point // longitude and latitude
	vec   vec
	plane orb.Point // on the map, when the curve is a map's edge
}

// A tracer follows curves on the sphere with steps that are straight in
// longitude and latitude. It halves a step until it is close enough to the curve.
type tracer struct {
	middle    func(a, b station) station // the point of the curve halfway between two others
	tolerance float64
	path      []orb.Point // in degrees; the longitude runs on past 180 without a jump
}

func (t *tracer) add(p orb.Point) {
	if n := len(t.path); n > 0 {
		p[0] += 360 * math.Round((t.path[n-1][0]-p[0])/360)
	}
	t.path = append(t.path, p)
}

// follow adds the curve from a, which is already there, to b.
func (t *tracer) follow(a, b station, depth int) {
	// A pole has every longitude, so a curve meets it on the meridian of its other end.
	from, to := a.place, b.place
	if atPole(from) && !atPole(to) {
		from[0] = to[0]
	} else if atPole(to) && !atPole(from) {
		to[0] = from[0]
	}
	if depth < deepest && len(t.path) < mostPoints {
		m := t.middle(a, b)
		east := Wrap(to.Lon() - from.Lon())
		drawn := toVec(orb.Point{from.Lon() + east/2, (from.Lat() + to.Lat()) / 2})
		tooLong := math.Abs(east) > widestStep || a.vec.chord(b.vec) > longestStep
		strays := drawn.chord(m.vec) > 0.8*t.tolerance // the worst point is not quite the middle
		if tooLong || strays {
			t.follow(a, m, depth+1)
			t.follow(m, b, depth+1)
			return
		}
	}
	if from != a.place {
		t.add(from)
	} else if to != b.place {
		t.add(to)
	}
	t.add(b.place)
}

func atPole(p orb.Point) bool { return 90-math.Abs(p.Lat()) < 0.1/perDegree }

// grid returns the path in grid units.
func (t *tracer) grid() ([]orb.Point, error) {
	if len(t.path) >= mostPoints {
		return nil, errIntricate
	}
	return project.LineString(t.path, toGrid), nil
}

func toGrid(p orb.Point) orb.Point {
	return orb.Point{math.Floor(p[0]*perDegree + 0.5), math.Floor(p[1]*perDegree + 0.5)}
}

func edgeTolerance(length float64) float64 { return max(min(Tolerance, length/100), 1/perDegree) }

func greatCircleMiddle(a, b station) station {
	m := a.vec.plus(b.vec).normalised()
	onOppositeMeridians := 180-math.Abs(Wrap(b.place.Lon()-a.place.Lon())) < 1e-9
	if onOppositeMeridians && !atPole(a.place) && !atPole(b.place) {
		m = vec{z: math.Copysign(1, m.z)} // the arc passes through a pole, which halving would only come near
	}
	return station{place: m.point(), vec: m}
}

// traceArcs joins points by great circles, to a share of the usual tolerance.
func traceArcs(points []orb.Point, vecs []vec, closed bool, share float64) ([]orb.Point, error) {
	t := tracer{middle: greatCircleMiddle, path: make([]orb.Point, 0, len(points)+4)}
	t.add(points[0])
	edges := len(points) - 1
	if closed {
		edges++
	}
	for i := range edges {
		j := (i + 1) % len(points)
		if vecs[i].plus(vecs[j]).length() < 1e-6 {
			return nil, errOpposite
		}
		t.tolerance = share * edgeTolerance(vecs[i].chord(vecs[j]))
		t.follow(station{place: points[i], vec: vecs[i]}, station{place: points[j], vec: vecs[j]}, 0)
	}
	return t.grid()
}

// sheet says which copy of the map holds x, a longitude on the grid. Sheet 0
// runs from -180 up to 180 degrees, and sheet 1 lies a full turn east of it.
func sheet(x float64) float64 { return math.Floor((x + halfTurn) / fullTurn) }

// withSeams adds a vertex wherever a path on the grid crosses 180 degrees.
func withSeams(path []orb.Point) []orb.Point {
	out := append(make([]orb.Point, 0, len(path)+4), path[0])
	for i, next := range path[1:] {
		a, b := path[i], next
		if a[0] > b[0] { // the same rounding in both directions
			a, b = b, a
		}
		if x := sheet(a[0])*fullTurn + halfTurn; x < b[0] {
			out = append(out, orb.Point{x, a[1] + math.Round((b[1]-a[1])*(x-a[0])/(b[0]-a[0]))})
		}
		out = append(out, next)
	}
	return out
}
