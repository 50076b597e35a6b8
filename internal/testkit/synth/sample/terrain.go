package sample

import (
	"math"
	"math/rand/v2"
	"sync"
)

const (
	radius = 3396.19 // of Mars, in km
	degree = math.Pi / 180
)

// A vector from the planet's centre, in radii.
type vector [3]float64

func at(lon, lat float64) vector {
	lon, lat = lon*degree, lat*degree
	return vector{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
}

// place returns degrees east, from 0 to 360, and north.
func (v vector) place() (lon, lat float64) {
	return math.Mod(math.Atan2(v[1], v[0])/degree+360, 360), math.Asin(v[2]) / degree
}

func (v vector) plus(w vector, times float64) vector {
	return vector{v[0] + w[0]*times, v[1] + w[1]*times, v[2] + w[2]*times}
}

func (v vector) distance(w vector) float64 {
	d := v.plus(w, -1)
	return math.Sqrt(d[0]*d[0] + d[1]*d[1] + d[2]*d[2])
}

func (v vector) unit() vector { return vector{}.plus(v, 1/v.distance(vector{})) }

// A crater's size is its radius, and its depth is in km.
type crater struct {
	centre      vector
	size, depth float64
}

// ejecta reach this many crater radii from the centre.
const ejecta = 2.2

// craters cover the whole planet, so that overlapping products show the same ground.
var craters = sync.OnceValue(func() []crater {
	random := rand.New(rand.NewPCG(4, 499))
	all := make([]crater, 110_000)
	for i := range all {
		km := min(3.2*math.Pow(1-random.Float64(), -1/1.55), 60+50*random.Float64())
		freshness := 0.2 + 0.8*random.Float64()*random.Float64()
		centre := at(360*random.Float64(), math.Asin(2*random.Float64()-1)/degree)
		all[i] = crater{centre, km / radius, 0.42 * math.Pow(km, 0.68) * freshness}
	}
	return all
})

// near returns the craters that reach within some distance of a point.
func near(all []crater, point vector, distance float64) (some []crater) {
	for _, c := range all {
		if c.centre.distance(point) < distance+ejecta*c.size {
			some = append(some, c)
		}
	}
	return some
}

// elevation is in km: rolling plains, cut by canyons and pitted by craters.
func elevation(p vector, craters []crater) float64 {
	rough := fractal(p, 70, 4)
	height := 4.5*fractal(p, 9, 3) + 0.55*rough
	height -= 2.2 * (1 - smooth((math.Abs(fractal(p.plus(vector{3, 1, 2}, 1), 5, 4)+0.012*rough)-0.004)/0.028))
	for _, c := range craters {
		r := c.centre.distance(p) / c.size * (1 + 0.07*rough)
		switch {
		case r < 1 && c.size*radius > 18: // a flat floor and a central peak
			height += c.depth * (smooth((r-0.62)/0.4) - 0.72 + 0.45*(1-smooth(r/0.2)))
		case r < 1:
			height += c.depth * (r*r - 0.72)
		case r < ejecta:
			fall := (ejecta - r) / (ejecta - 1)
			height += c.depth * 0.28 * fall * fall * fall
		}
	}
	return height
}

// smooth rises gently from 0 to 1 as t does.
func smooth(t float64) float64 {
	t = min(max(t, 0), 1)
	return t * t * (3 - 2*t)
}

// fractal sums octaves of noise, to between -1 and 1.
func fractal(p vector, frequency float64, octaves int) (sum float64) {
	for weight := 0.5; octaves > 0; octaves-- {
		sum += weight * noise(vector{101.3, 57.7, 13.1}.plus(p, frequency))
		weight, frequency = weight/2, frequency*2.13
	}
	return sum
}

// noise blends values that are drawn for the corners of a lattice.
func noise(p vector) (sum float64) {
	var cell [3]uint32
	var weights [3][2]float64
	for axis, x := range p {
		floor := math.Floor(x)
		t := smooth(x - floor)
		cell[axis], weights[axis] = uint32(int32(floor)), [2]float64{1 - t, t}
	}
	for corner := range uint32(8) {
		i, j, k := corner&1, corner>>1&1, corner>>2
		h := (cell[0]+i)*0x8da6b343 ^ (cell[1]+j)*0xd8163841 ^ (cell[2]+k)*0xcb1ab31f
		h = (h ^ h>>15) * 0x2c1b3c6d
		h = (h ^ h>>12) * 0x297a2d39
		sum += weights[0][i] * weights[1][j] * weights[2][k] * (float64(h)/(1<<31) - 1)
	}
	return sum
}
