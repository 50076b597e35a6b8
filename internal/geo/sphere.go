package geo

import (
	"math"

	"github.com/paulmach/orb"
)

const radian = 180 / math.Pi // in degrees

// A vec is a direction from the centre of the body.
type vec struct{ x, y, z float64 }

func toVec(p orb.Point) vec {
	sinLon, cosLon := math.Sincos(p.Lon() / radian)
	sinLat, cosLat := math.Sincos(p.Lat() / radian)
	return vec{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func toVecs(points []orb.Point) []vec {
	vecs := make([]vec, len(points))
	for i, p := range points {
		vecs[i] = toVec(p)
	}
	return vecs
}

func (a vec) point() orb.Point {
	return orb.Point{math.Atan2(a.y, a.x) * radian, math.Atan2(a.z, math.Sqrt(a.x*a.x+a.y*a.y)) * radian}
}

func (a vec) plus(b vec) vec    { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) minus(b vec) vec   { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) dot(b vec) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) length() float64   { return math.Sqrt(a.dot(a)) }

func (a vec) cross(b vec) vec {
	return vec{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func (a vec) normalised() vec {
	l := a.length()
	return vec{a.x / l, a.y / l, a.z / l}
}

// normal is a × b, computed so that it stays exact for close neighbours.
func (a vec) normal(b vec) vec { return a.cross(b.minus(a)) }

// chord is the straight distance to b, scaled so that it is nearly the angle in degrees for a close b.
func (a vec) chord(b vec) float64 { return a.minus(b).length() * radian }

// angle is the distance to b in degrees of arc.
func (a vec) angle(b vec) float64 { return math.Atan2(a.normal(b).length(), a.dot(b)) * radian }

// fromArc is the distance in degrees to the shorter arc between a and b.
func (p vec) fromArc(a, b vec) float64 {
	n := a.normal(b)
	if a.normal(p).dot(n) > 0 && p.normal(b).dot(n) > 0 {
		return math.Asin(min(1, math.Abs(p.minus(a).dot(n))/n.length())) * radian
	}
	return min(p.angle(a), p.angle(b))
}

// arcsCross says whether the arcs ab and cd cross at a point inside both.
func arcsCross(a, b, c, d vec) bool {
	ab, cd := a.normal(b), c.normal(d)
	turn := ab.dot(d.minus(a))
	return turn*ab.dot(c.minus(a)) < 0 && turn*cd.dot(a.minus(c)) > 0 && turn*cd.dot(b.minus(c)) < 0
}

// Distance returns the length of the shorter great circle arc between two points, in degrees.
func Distance(a, b orb.Point) float64 { return toVec(a).angle(toVec(b)) }

// Wrap brings a longitude into the range from -180 to 180, both included.
func Wrap(lon float64) float64 {
	if math.Abs(lon) <= 180 {
		return lon
	}
	return lon - 360*math.Round(lon/360)
}

// Planetocentric converts a planetographic latitude on an ellipsoid with the given radii.
func Planetocentric(lat, equatorial, polar float64) float64 {
	if equatorial <= 0 || polar <= 0 || equatorial == polar || math.Abs(lat) == 90 {
		return lat
	}
	sin, cos := math.Sincos(lat / radian)
	return math.Atan2(polar*polar*sin, equatorial*equatorial*cos) * radian
}

// Thin says which points to keep of paths that have the same number of points,
// so that none of the paths moves by more than tolerance degrees.
func Thin(tolerance float64, paths ...[]orb.Point) []bool {
	keep := make([]bool, len(paths[0]))
	if len(keep) == 0 {
		return keep
	}
	vecs := make([][]vec, len(paths))
	for i, path := range paths {
		vecs[i] = toVecs(path)
	}
	var between func(first, last int)
	between = func(first, last int) {
		keep[first], keep[last] = true, true
		worst, at := tolerance, 0
		for _, v := range vecs {
			if last-first > 1 && v[first].dot(v[last]) < 0 { // an arc that long is ill defined
				at = (first + last) / 2
				break
			}
			for i := first + 1; i < last; i++ {
				if d := v[i].fromArc(v[first], v[last]); d > worst {
					worst, at = d, i
				}
			}
		}
		if at > 0 {
			between(first, at)
			between(at, last)
		}
	}
	between(0, len(keep)-1)
	return keep
}
