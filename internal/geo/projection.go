package geo

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// A Method is a kind of map projection.
type Method int

// The methods. Those marked "ellipsoid" can project one, and must come last.
const (
	Equirectangular Method = iota + 1
	Sinusoidal
	Mollweide
	ObliqueCylindrical
	Orthographic
	Stereographic
	PolarStereographic // ellipsoid
	LambertAzimuthal   // ellipsoid
	Mercator           // ellipsoid
	TransverseMercator // ellipsoid
	LambertConformal   // ellipsoid
)

// Ellipsoidal reports whether m can project an ellipsoid.
func (m Method) Ellipsoidal() bool { return m >= PolarStereographic }

// Parameters define a projected system. Angles are in degrees, east-positive.
// A method ignores the parameters that it has no use for.
type Parameters struct {
	Method Method
	Datum  Datum
	// Lon and Lat are the origin. The pole of an oblique cylindrical map
	// stands in for it, and a polar map takes only the sign of Lat.
	Lon, Lat float64
	// Parallel is where the scale is true: on equirectangular, Mercator and
	// polar maps, and with Parallel2 on a cone.
	Parallel, Parallel2 float64
	// PoleRotation turns an oblique cylindrical map about its pole.
	PoleRotation float64
}

// A Projection converts between a datum's coordinates and metres on a map.
type Projection struct {
	Parameters
	formulas
}

// formulas work in radians from the central meridian, and in equatorial
// radii. Where there is no answer they give NaN.
type formulas struct {
	forward func(lon, lat float64) (x, y float64)
	inverse func(x, y float64) (lon, lat float64)
}

const (
	radiansPerDegree = math.Pi / 180
	rightAngle       = math.Pi / 2
	// edgeSlack lets a point that rounding put just off the map count as on its edge.
	edgeSlack = 1e-9
)

// NewProjection fails if the parameters describe no map.
func NewProjection(p Parameters) (*Projection, error) {
	d := p.Datum
	switch {
	case !(d.Polar > 0 && d.Polar <= d.Equatorial) || math.IsInf(d.Equatorial, 0):
		return nil, fmt.Errorf("radii of %g and %g m describe no sphere or oblate ellipsoid", d.Equatorial, d.Polar)
	case !d.spherical() && !p.Method.Ellipsoidal():
		return nil, errors.New("this projection needs a sphere")
	case !(max(math.Abs(p.Lat), math.Abs(p.Parallel), math.Abs(p.Parallel2)) <= 90):
		return nil, errors.New("a latitude lies beyond a pole")
	case !(max(math.Abs(p.Lon), math.Abs(p.PoleRotation)) <= 720):
		return nil, errors.New("a longitude lies beyond 720 degrees")
	case (p.Method == Equirectangular || p.Method == Mercator) && math.Abs(p.Parallel) == 90:
		return nil, errors.New("a cylinder cannot have its true scale at a pole")
	case p.Method == PolarStereographic && p.Lat*p.Parallel <= 0:
		return nil, errors.New("a polar map must be centred north or south of the equator")
	case p.Method == LambertConformal && !p.describesCone():
		return nil, errors.New("the standard parallels and the origin describe no cone")
	case p.Method < Equirectangular || p.Method > LambertConformal:
		return nil, errors.New("unknown projection")
	}
	return &Projection{p, p.build()}, nil
}

func (p Parameters) describesCone() bool {
	sum := p.Parallel + p.Parallel2
	isCylinder := math.Abs(sum) < 1e-6
	touchesPole := max(math.Abs(p.Parallel), math.Abs(p.Parallel2)) == 90
	originAtInfinity := p.Lat == math.Copysign(90, -sum)
	return !isCylinder && !touchesPole && !originAtInfinity
}

func (p Parameters) build() formulas {
	ratio := p.Datum.Polar / p.Datum.Equatorial
	e := eccentricity(math.Sqrt(1 - ratio*ratio))
	lat, parallel := p.Lat*radiansPerDegree, p.Parallel*radiansPerDegree
	switch p.Method {
	case Equirectangular:
		return equirectangular(lat, parallel)
	case Sinusoidal:
		return sinusoidal()
	case Mollweide:
		return mollweide()
	case ObliqueCylindrical:
		return obliqueCylindrical(lat, p.PoleRotation*radiansPerDegree)
	case Orthographic:
		return orthographic(lat)
	case Stereographic:
		return stereographic(lat)
	case PolarStereographic:
		return polarStereographic(e, parallel)
	case LambertAzimuthal:
		return lambertAzimuthal(e, lat)
	case Mercator:
		return mercator(e, parallel)
	case TransverseMercator:
		return transverseMercator(e, lat)
	default: // LambertConformal, as NewProjection admits no other
		return lambertConformal(e, lat, parallel, p.Parallel2*radiansPerDegree)
	}
}

// Forward projects a longitude and latitude. The longitude is not wrapped, so
// a cylindrical map goes on past its seam. The far side of an orthographic
// map shows through.
func (p *Projection) Forward(at orb.Point) orb.Point {
	x, y := p.forward((at[0]-p.Lon)*radiansPerDegree, at[1]*radiansPerDegree)
	return orb.Point{x * p.Datum.Equatorial, y * p.Datum.Equatorial}
}

// Inverse returns the longitude and latitude of a point of the map, or false
// if it lies off the body. The longitude is not wrapped.
func (p *Projection) Inverse(at orb.Point) (orb.Point, bool) {
	lon, lat := p.inverse(at[0]/p.Datum.Equatorial, at[1]/p.Datum.Equatorial)
	lat = within(lat, rightAngle)
	if sum := lon + lat; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return orb.Point{}, false
	}
	return orb.Point{p.Lon + lon/radiansPerDegree, lat / radiansPerDegree}, true
}

// within returns x if it lies between -limit and limit, and NaN if it does not.
func within(x, limit float64) float64 {
	if math.Abs(x) > limit+edgeSlack {
		return math.NaN()
	}
	return clamp(x, limit)
}
