package geo

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Ring returns the smaller side of a ring of great circle arcs, whichever way
// it runs and whether or not its first point is repeated. Spikes and small
// twists are repaired; a ring that crosses itself in earnest is an error. One
// that has collapsed gives a line or a point.
func Ring(points []orb.Point) (orb.Geometry, error) {
	if err := checkRange(points); err != nil {
		return nil, err
	}
	return smallerSide(points, toVecs(points))
}

// Corners is [Ring] for four corners in any order: it takes the first order that does not cross itself.
func Corners(corners [4]orb.Point) (orb.Geometry, error) {
	p := corners[:]
	if err := checkRange(p); err != nil {
		return nil, err
	}
	v := toVecs(p)
	swap := func(i, j int) { p[i], p[j], v[i], v[j] = p[j], p[i], v[j], v[i] }
	switch {
	case arcsCross(v[1], v[2], v[3], v[0]):
		swap(2, 3)
	case arcsCross(v[0], v[1], v[2], v[3]):
		swap(1, 2)
	case p[0] == p[2] || p[1] == p[3]: // a triangle, which as given is two spikes
		swap(2, 3)
	}
	return smallerSide(p, v)
}

func smallerSide(points []orb.Point, vecs []vec) (orb.Geometry, error) {
	if len(points) == 0 {
		return nil, errNoArea
	}
	// A ring that stays close to the arc between its two ends has collapsed to a line.
	from := farthest(vecs, vecs[0])
	to := farthest(vecs, vecs[from])
	within := func(width float64) bool {
		return !slices.ContainsFunc(vecs, func(v vec) bool { return v.fromArc(vecs[from], vecs[to]) > width })
	}
	ends := []orb.Point{points[min(from, to)], points[max(from, to)]}
	if within(2 / perDegree) {
		return Line(ends)
	}
	g, err := fillRing(points, vecs, 1)
	if err != nil {
		// The sides of a sliver can cross as drawn though they do not on the sphere, so draw them more finely.
		g, err = fillRing(points, vecs, 1.0/30)
	}
	if err != nil && within(edgeTolerance(vecs[from].angle(vecs[to]))) {
		return Line(ends)
	}
	return g, err
}

func farthest(vecs []vec, from vec) (index int) {
	longest := 0.0
	for i, v := range vecs {
		if d := v.minus(from); d.dot(d) > longest {
			index, longest = i, d.dot(d)
		}
	}
	return index
}

// fillRing draws a ring to a share of the usual tolerance, and returns its smaller side.
func fillRing(points []orb.Point, vecs []vec, share float64) (orb.Geometry, error) {
	path, err := traceArcs(points, vecs, true, share)
	if err != nil {
		return nil, err
	}
	whole, err := closeOverPole(path)
	if err != nil {
		return nil, err
	}
	loops, err := whole.untangle()
	switch {
	case err != nil:
		return nil, err
	case loops == nil:
		return nil, errNoArea
	case !safeToRepair(loops):
		return nil, errCrossed
	}
	isLargerSide := math.Abs(whole.area()) > 0.5+1e-6
	return fill(loops, isLargerSide)
}

// safeToRepair says whether twists and overlaps are a small part of a ring.
// Lobes that run the same way and only touch are no fault, nor is a hole.
func safeToRepair(loops []loop) bool {
	const mostDoubt = 0.05
	if len(loops) == 1 {
		return true
	}
	areas := make([]float64, len(loops))
	largest := 0
	for i, l := range loops {
		areas[i] = l.area()
		if math.Abs(areas[i]) > math.Abs(areas[largest]) {
			largest = i
		}
	}
	doubt := 0.0
	for i, l := range loops {
		p, ok := fromPolygons(orb.MultiPolygon{{l.closed()}}).PointOnSurface().XY()
		inside := ok && loops[largest].holds(orb.Point{p.X, p.Y})
		sameWay := areas[i]*areas[largest] > 0
		if i != largest && sameWay == inside { // an overlap inside the largest loop, or a twist outside it
			doubt += math.Abs(areas[i])
		}
	}
	return doubt <= mostDoubt*math.Abs(areas[largest])
}

// Box returns the area between two parallels, from the meridian west eastward
// over width degrees. Without width or height it is a line or a point.
func Box(west, south, width, north float64) (orb.Geometry, error) {
	if err := checkRange([]orb.Point{{west, south}, {width, north}}); err != nil || south > north || width < 0 {
		return nil, errRange
	}
	if width >= 360 {
		west, width = -180, 360
	}
	low, high := toGrid(orb.Point{west, south}), toGrid(orb.Point{west + width, north})
	if low[1] == high[1] && math.Abs(low[1]) == poleLine {
		high = low
	}
	if low[0] == high[0] || low[1] == high[1] {
		// The line takes steps of under 90 degrees, so that none looks like a jump across 180.
		steps := math.Ceil((high[0]-low[0])/poleLine) + 1
		path := []orb.Point{low}
		for i := 1.0; i <= steps; i++ {
			path = append(path, orb.Point{low[0] + math.Round((high[0]-low[0])*i/steps), high[1]})
		}
		return cutLine(path), nil
	}
	rectangle := func(west, east float64) orb.Polygon {
		bound := orb.Bound{Min: orb.Point{west, low[1]}, Max: orb.Point{east, high[1]}}
		return orb.Polygon{inDegrees(bound.ToRing(), true)}
	}
	shift := sheet(low[0]) * fullTurn
	left, right := low[0]-shift, high[0]-shift
	switch {
	case right-left >= fullTurn:
		return rectangle(-halfTurn, halfTurn), nil
	case right > halfTurn:
		return orb.MultiPolygon{rectangle(-halfTurn, right-fullTurn), rectangle(left, halfTurn)}, nil
	}
	return rectangle(left, right), nil
}

// Line joins points by great circle arcs. It returns a point if they are all the same.
func Line(points []orb.Point) (orb.Geometry, error) {
	if len(points) == 0 {
		return nil, errors.New("there are no points")
	}
	if err := checkRange(points); err != nil {
		return nil, err
	}
	bound := orb.MultiPoint(points).Bound()
	if bound.Bottom() == 90 || bound.Top() == -90 { // all are one pole, whatever their longitudes
		points = points[:1]
	}
	path, err := traceArcs(points, toVecs(points), false, 1)
	if err != nil {
		return nil, err
	}
	return cutLine(path), nil
}

// cutLine cuts a path on the grid at 180 degrees, and where it passes through a pole.
func cutLine(path []orb.Point) orb.Geometry {
	var parts orb.MultiLineString
	var part orb.LineString // the last of parts
	path = slices.Compact(withSeams(path))
	for i, b := range path[1:] {
		a := path[i]
		if a[1] == b[1] && math.Abs(a[1]) == poleLine {
			continue
		}
		shift := sheet((a[0]+b[0])/2) * fullTurn
		a, b = fromGrid(orb.Point{a[0] - shift, a[1]}), fromGrid(orb.Point{b[0] - shift, b[1]})
		switch last := len(part) - 1; {
		case part == nil || part[last] != a:
			part = orb.LineString{a, b}
			parts = append(parts, part)
		case straightAlongMeridian(part[last-1], a, b):
			part[last] = b
		default:
			part = append(part, b)
			parts[len(parts)-1] = part
		}
	}
	switch len(parts) {
	case 0:
		return fromGrid(orb.Point{path[0][0] - sheet(path[0][0])*fullTurn, path[0][1]})
	case 1:
		return parts[0]
	}
	return parts
}

func straightAlongMeridian(a, b, c orb.Point) bool {
	keepsDirection := (a.Lat() < b.Lat()) == (b.Lat() < c.Lat())
	return a.Lon() == b.Lon() && b.Lon() == c.Lon() && keepsDirection
}
