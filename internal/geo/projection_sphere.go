package geo

import "math"

// The formulas here and for the ellipsoid are the classical ones, as in
// Snyder's Map Projections: A Working Manual (USGS Professional Paper 1395).

func equirectangular(origin, parallel float64) formulas {
	k := math.Cos(parallel)
	return formulas{
		func(lon, lat float64) (x, y float64) { return k * lon, lat - origin },
		func(x, y float64) (lon, lat float64) { return x / k, y + origin },
	}
}

func sinusoidal() formulas {
	return formulas{
		func(lon, lat float64) (x, y float64) { return lon * math.Cos(lat), lat },
		func(x, y float64) (lon, lat float64) { return alongParallel(x, math.Pi*math.Cos(y)), y },
	}
}

func mollweide() formulas {
	return formulas{
		func(lon, lat float64) (x, y float64) {
			// Bisection, as Newton's method stalls at the poles.
			theta, area := 0.0, math.Pi*math.Sin(lat)
			for step := math.Pi / 4; step > 1e-14; step /= 2 {
				theta += math.Copysign(step, area-2*theta-math.Sin(2*theta))
			}
			return 2 * math.Sqrt2 / math.Pi * lon * math.Cos(theta), math.Sqrt2 * math.Sin(theta)
		},
		func(x, y float64) (lon, lat float64) {
			theta := math.Asin(within(y/math.Sqrt2, 1))
			lat = math.Asin(within((2*theta+math.Sin(2*theta))/math.Pi, 1))
			return alongParallel(x, 2*math.Sqrt2*math.Cos(theta)), lat
		},
	}
}

// alongParallel gives the longitude at x on a parallel that the map draws from -half to half.
func alongParallel(x, half float64) float64 {
	half = max(half, math.SmallestNonzeroFloat64)
	return within(x, half) / half * math.Pi
}

func obliqueCylindrical(pole, rotation float64) formulas {
	sinPole, cosPole := math.Sincos(pole)
	turn := func(lon, lat, cosPole float64) (float64, float64) {
		sinLon, cosLon := math.Sincos(lon)
		sinLat, cosLat := math.Sincos(lat)
		x, y := sinPole*cosLat*cosLon-cosPole*sinLat, cosLat*sinLon
		return math.Atan2(y, x), math.Atan2(sinPole*sinLat+cosPole*cosLat*cosLon, math.Hypot(x, y))
	}
	return formulas{
		func(lon, lat float64) (x, y float64) {
			x, y = turn(lon, lat, cosPole)
			return math.Remainder(x-rotation, 2*math.Pi), y
		},
		func(x, y float64) (lon, lat float64) { return turn(x+rotation, within(y, rightAngle), -cosPole) },
	}
}

// azimuthal draws a point that lies an angle away from the origin at
// radius(angle) from the centre of the map, in its true direction.
func azimuthal(origin float64, radius, angle func(float64) float64) formulas {
	sinOrigin, cosOrigin := math.Sincos(origin)
	return formulas{
		func(lon, lat float64) (x, y float64) {
			sinLon, cosLon := math.Sincos(lon)
			sinLat, cosLat := math.Sincos(lat)
			east, north := cosLat*sinLon, cosOrigin*sinLat-sinOrigin*cosLat*cosLon
			r := radius(math.Atan2(math.Hypot(east, north), sinOrigin*sinLat+cosOrigin*cosLat*cosLon))
			sin, cos := math.Sincos(math.Atan2(east, north))
			return r * sin, r * cos
		},
		func(x, y float64) (lon, lat float64) {
			r := math.Hypot(x, y)
			if r == 0 {
				return 0, origin
			}
			away, up := math.Sincos(angle(r))
			east, north := away*x/r, away*y/r
			front := cosOrigin*up - sinOrigin*north
			return math.Atan2(east, front), math.Atan2(sinOrigin*up+cosOrigin*north, math.Hypot(east, front))
		},
	}
}

func orthographic(origin float64) formulas {
	return azimuthal(origin, math.Sin, func(r float64) float64 { return math.Asin(within(r, 1)) })
}

func stereographic(origin float64) formulas {
	return azimuthal(origin,
		func(angle float64) float64 { return 2 * math.Tan(angle/2) },
		func(r float64) float64 { return 2 * math.Atan(r/2) })
}
