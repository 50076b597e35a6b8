package geo

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"
)

// The functions of this file mend shapes that others have made. They take edges
// to be straight on the map, and do not round the points that they keep.

// ErrAreaChanges says that an invalid area can be read in ways that differ materially.
var ErrAreaChanges = errors.New("no valid shape has the same area")

// mostAreaChange is the share of an area that mending may add or take away.
const mostAreaChange = 0.01

// Untangle returns a valid area as it is. An invalid one is cut wherever its
// closed rings touch or cross, and loses its spikes.
func Untangle(area orb.MultiPolygon) (orb.MultiPolygon, error) {
	if fromPolygons(area).Validate() == nil {
		return area, nil
	}
	var o overlay
	var parts []geom.Geometry
	stated := 0.0 // by the usual formula, which is what a reader of the invalid shape gets
	for _, polygon := range area {
		var holes []geom.Geometry
		stated += math.Abs(loop(polygon[0]).flatArea())
		for _, ring := range polygon[1:] {
			holes = append(holes, o.enclosed(ring))
			stated -= math.Abs(loop(ring).flatArea())
		}
		parts = append(parts, o.apply(geom.Difference, o.enclosed(polygon[0]), o.union(holes)))
	}
	whole := o.union(parts)
	switch {
	case o.err != nil:
		return nil, o.err
	case whole.IsEmpty():
		return nil, errNoArea
	case math.Abs(whole.Area()-stated) > mostAreaChange*stated:
		return nil, ErrAreaChanges
	}
	return validPolygons(whole)
}

// enclosed returns what a closed ring goes round an odd number of times.
func (o *overlay) enclosed(ring orb.Ring) (inside geom.Geometry) {
	// Crossings are rounded to whole units. Scaling by a power of two makes those tiny, and changes no digit.
	const scale = 1 << 42
	scaled := func(ring orb.Ring, by float64) orb.Ring {
		return project.Ring(ring.Clone(), func(p orb.Point) orb.Point { return orb.Point{p[0] * by, p[1] * by} })
	}
	loops, err := newLoop(scaled(ring, scale)).untangle()
	if err != nil {
		o.err = err
	}
	for _, l := range loops {
		piece := fromPolygons(orb.MultiPolygon{{scaled(l.closed(), 1.0/scale)}})
		inside = o.apply(geom.SymmetricDifference, inside, piece)
	}
	return inside
}

// validPolygons takes the result of an overlay, whose new points may have been rounded past the edge of the map.
func validPolygons(g geom.Geometry) (orb.MultiPolygon, error) {
	g = g.TransformXY(func(p geom.XY) geom.XY { return geom.XY{X: snapped(p.X, 180), Y: snapped(p.Y, 90)} })
	polygons := toPolygons(g.ForceCCW())
	if polygons == nil || fromPolygons(polygons).Validate() != nil {
		return nil, errIntricate
	}
	return polygons, nil
}

// snapped puts on the edge a coordinate that misses it by a rounding error.
func snapped(degrees, edge float64) float64 {
	const roundingError = 1e-12
	if math.Abs(math.Abs(degrees)-edge) < roundingError {
		return math.Copysign(edge, degrees)
	}
	return degrees
}

// Turns returns the whole turns, in degrees, to take from the longitudes of a
// bound so that it begins on the map. fits is false if it then runs past 180.
func Turns(b orb.Bound) (east float64, fits bool) {
	if b.Left() >= -180 && b.Right() <= 180 {
		return 0, true
	}
	east = 360 * math.Floor((b.Left()+180)/360)
	return east, b.Right()-east <= 180
}

// TurnBack takes whole turns from a longitude, without the stray last digits of a subtraction.
func TurnBack(longitude, east float64) float64 {
	const decimals = 1e12
	if east == 0 {
		return longitude
	}
	return math.Round((longitude-east)*decimals)/decimals + 0
}

func turnedBack[G orb.Geometry](g G, east float64) G {
	turn := func(p orb.Point) orb.Point { return orb.Point{TurnBack(p[0], east), p[1]} }
	return project.Geometry(orb.Clone(g), turn).(G)
}

// FoldArea cuts a valid area at each crossing of 180 degrees, and lays the pieces on one map.
func FoldArea(area orb.MultiPolygon) (orb.MultiPolygon, error) {
	var o overlay
	var pieces []geom.Geometry
	onMap := geom.NewEnvelope(geom.XY{X: -180, Y: -91}, geom.XY{X: 180, Y: 91}).AsGeometry()
	for _, polygon := range area {
		bound := polygon.Bound()
		for east, _ := Turns(bound); east-180 < bound.Right(); east += 360 {
			piece := o.apply(geom.Intersection, fromPolygons(orb.MultiPolygon{turnedBack(polygon, east)}), onMap)
			pieces = append(pieces, piece)
		}
	}
	whole := o.union(pieces)
	if o.err != nil {
		return nil, o.err
	}
	return validPolygons(whole)
}

// FoldLine is [FoldArea] for a line.
func FoldLine(line orb.LineString) (pieces orb.MultiLineString) {
	for i, b := range line[1:] {
		stops := seamsBetween(line[i], b)
		for j, to := range stops[1:] {
			step := orb.LineString{stops[j], to}
			east, _ := Turns(step.Bound())
			step = turnedBack(step, east)
			last := len(pieces) - 1
			switch {
			case step[0] == step[1]:
			case last >= 0 && pieces[last][len(pieces[last])-1] == step[0]:
				pieces[last] = append(pieces[last], step[1])
			default:
				pieces = append(pieces, step)
			}
		}
	}
	return pieces
}

// seamsBetween returns a, the points at which the edge to b crosses 180 degrees, and b.
func seamsBetween(a, b orb.Point) []orb.Point {
	var seams []orb.Point
	for x := 360*math.Floor((min(a[0], b[0])+180)/360) + 180; x < max(a[0], b[0]); x += 360 {
		seams = append(seams, orb.Point{x, between(a, b, (x-a[0])/(b[0]-a[0]))[1]})
	}
	if a[0] > b[0] {
		slices.Reverse(seams)
	}
	return slices.Concat([]orb.Point{a}, seams, []orb.Point{b})
}
