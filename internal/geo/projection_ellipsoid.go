package geo

import (
	"math"
	"math/cmplx"
)

// An eccentricity is that of an oblate ellipsoid whose equatorial radius is 1.
type eccentricity float64

// maxRefinements is enough for the flattest body with an ellipsoid, Eros.
const maxRefinements = 400

// settle repeats a step until it no longer changes x.
func settle(x float64, step func(float64) float64) float64 {
	for range maxRefinements {
		previous := x
		x = step(x)
		if !(math.Abs(x-previous) > 1e-15) { // written so that NaN ends it too
			break
		}
	}
	return x
}

func (e eccentricity) parallelRadius(lat float64) float64 {
	s := float64(e) * math.Sin(lat)
	return math.Cos(lat) / math.Sqrt(1-s*s)
}

// bulge is what the flattening takes off the isometric latitude.
func (e eccentricity) bulge(lat float64) float64 {
	return float64(e) * math.Atanh(float64(e)*math.Sin(lat))
}

func (e eccentricity) isometric(lat float64) float64 { return math.Asinh(math.Tan(lat)) - e.bulge(lat) }

func (e eccentricity) fromIsometric(psi float64) float64 {
	return settle(0, func(lat float64) float64 { return math.Atan(math.Sinh(psi + e.bulge(lat))) })
}

// zoneArea is the area between the equator and a parallel, over pi.
func (e eccentricity) zoneArea(lat float64) float64 {
	sin, e2 := math.Sin(lat), float64(e*e)
	return (1 - e2) * (sin/(1-e2*sin*sin) + e.bulge(lat)/e2)
}

func mercator(e eccentricity, parallel float64) formulas {
	k := e.parallelRadius(parallel)
	return formulas{
		func(lon, lat float64) (x, y float64) { return k * lon, k * e.isometric(lat) },
		func(x, y float64) (lon, lat float64) { return x / k, e.fromIsometric(y / k) },
	}
}

// cone is a conformal map on which the meridians meet at n times their true
// angle, and a parallel has the radius size*exp(-n*isometric latitude).
func cone(e eccentricity, n, size, origin float64) formulas {
	side := math.Copysign(1, n)
	radius := func(lat float64) float64 {
		if side*lat >= rightAngle {
			return 0
		}
		return size * math.Exp(-n*e.isometric(lat))
	}
	apex := radius(origin)
	return formulas{
		func(lon, lat float64) (x, y float64) {
			sin, cos := math.Sincos(side * n * lon)
			r := radius(lat)
			return r * sin, side * (apex - r*cos)
		},
		func(x, y float64) (lon, lat float64) {
			y = apex - side*y
			return within(math.Atan2(x, y)/(side*n), math.Pi), e.fromIsometric(-math.Log(math.Hypot(x, y)/size) / n)
		},
	}
}

func coneSize(e eccentricity, n, parallel float64) float64 {
	return e.parallelRadius(parallel) * math.Exp(n*e.isometric(parallel)) / math.Abs(n)
}

func polarStereographic(e eccentricity, parallel float64) formulas {
	n := math.Copysign(1, parallel)
	size := 2 * math.Exp(-e.bulge(rightAngle)) / math.Sqrt(1-float64(e*e))
	if math.Abs(parallel) < rightAngle {
		size = coneSize(e, n, parallel)
	}
	return cone(e, n, size, n*rightAngle)
}

func lambertConformal(e eccentricity, origin, first, second float64) formulas {
	n := math.Sin(first)
	if math.Abs(first-second) > 1e-10 {
		n = math.Log(e.parallelRadius(first)/e.parallelRadius(second)) / (e.isometric(second) - e.isometric(first))
	}
	return cone(e, n, coneSize(e, n, first), origin)
}

// lambertAzimuthal projects the sphere of the same area as the ellipsoid, and
// stretches the result so that shapes are true at the origin.
func lambertAzimuthal(e eccentricity, origin float64) formulas {
	onSphere := func(origin float64) formulas {
		return azimuthal(origin,
			func(angle float64) float64 { return 2 * math.Sin(angle/2) },
			func(r float64) float64 { return 2 * math.Asin(within(r/2, 1)) })
	}
	if e == 0 {
		return onSphere(origin)
	}
	hemisphere := e.zoneArea(rightAngle)
	authalic := func(lat float64) float64 { return math.Asin(within(e.zoneArea(lat)/hemisphere, 1)) }
	sphere, radius, stretch := onSphere(authalic(origin)), math.Sqrt(hemisphere/2), 1.0
	if math.Abs(origin) < rightAngle {
		stretch = e.parallelRadius(origin) / (radius * math.Cos(authalic(origin)))
	}
	return formulas{
		func(lon, lat float64) (x, y float64) {
			x, y = sphere.forward(lon, authalic(lat))
			return x * radius * stretch, y * radius / stretch
		},
		func(x, y float64) (lon, lat float64) {
			lon, target := sphere.inverse(x/radius/stretch, y/radius*stretch)
			damping := math.Sqrt(1 - float64(e*e)) // authalic is steepest at the poles
			return lon, settle(target, func(lat float64) float64 { return lat + damping*(target-authalic(lat)) })
		},
	}
}

// transverseMercator uses Krüger's series in the third flattening n.
func transverseMercator(e eccentricity, origin float64) formulas {
	polar := math.Sqrt(1 - float64(e*e))
	n := (1 - polar) / (1 + polar)
	radius := (1 + n*n*(1./4+n*n*(1./64+n*n/256))) / (1 + n)
	coefficients := [...]float64{
		n * (1./2 + n*(-2./3+n*(37./96+n*(-1./360+n*(-81./512+n*96199/604800))))),
		n * n * (1./48 + n*(1./15+n*(-437./1440+n*(46./105-n*1118711/3870720)))),
		n * n * n * (17./480 + n*(-37./840+n*(-209./4480+n*5569/90720))),
		n * n * n * n * (4397./161280 + n*(-11./504-n*830251/7257600)),
		n * n * n * n * n * (4583./161280 - n*108847/3991680),
		n * n * n * n * n * n * 20648693 / 638668800,
	}
	// excess is the ellipsoid's map less the sphere's, with north as the real part.
	excess := func(z complex128) (sum complex128) {
		for i, c := range coefficients {
			if c != 0 {
				sum += complex(c, 0) * cmplx.Sin(complex(float64(2*i+2), 0)*z)
			}
		}
		return sum
	}
	project := func(lon, lat float64) complex128 {
		sinLon, cosLon := math.Sincos(lon)
		tan := math.Sinh(e.isometric(lat))
		onSphere := complex(math.Atan2(tan, cosLon), math.Asinh(sinLon/math.Hypot(tan, cosLon)))
		z := onSphere
		for range 10 { // each round gains a factor of about n
			z = onSphere + excess(z)
		}
		return z
	}
	start := project(0, origin)
	return formulas{
		func(lon, lat float64) (x, y float64) {
			z := project(lon, lat) - start
			return radius * imag(z), radius * real(z)
		},
		func(x, y float64) (lon, lat float64) {
			z := complex(y/radius, x/radius) + start
			z -= excess(z)
			sin, cos := math.Sincos(real(z))
			east := math.Sinh(imag(z))
			return math.Atan2(east, cos), e.fromIsometric(math.Asinh(sin / math.Hypot(east, cos)))
		},
	}
}
