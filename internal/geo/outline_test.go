package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// A toyMap is a projection of the unit sphere, written for these tests from the textbook formulae.
type toyMap struct {
	inverse func(orb.Point) (orb.Point, bool)
	forward func(orb.Point) (orb.Point, bool)
}

func toyCylinder(lon0 float64, narrowing func(lat float64) float64) toyMap {
	return toyMap{
		func(p orb.Point) (orb.Point, bool) {
			lon := p[0] / narrowing(p[1])
			return orb.Point{Wrap(lon0 + lon), p[1]}, math.Abs(p[1]) <= 90 && (narrowing(45) == 1 || math.Abs(lon) <= 180)
		},
		func(p orb.Point) (orb.Point, bool) { return orb.Point{Wrap(p[0]-lon0) * narrowing(p[1]), p[1]}, true },
	}
}

func toyPlate(lon0 float64) toyMap { return toyCylinder(lon0, func(float64) float64 { return 1 }) }

func toySinusoid(lon0 float64) toyMap {
	return toyCylinder(lon0, func(lat float64) float64 { return math.Cos(lat / radian) })
}

// toyAzimuthal is orthographic for a horizon of 90 degrees and equal-area for 180. Its disc has radius 100.
func toyAzimuthal(centre orb.Point, horizon float64) toyMap {
	up := toVec(centre)
	east := toVec(orb.Point{centre[0] + 90, 0})
	north := up.cross(east)
	return toyMap{
		func(p orb.Point) (orb.Point, bool) {
			r, bearing := math.Hypot(p[0], p[1])/100, math.Atan2(p[1], p[0])
			sin, cos := math.Sincos(math.Asin(min(r, 1)) * horizon / 90)
			return scaled(up, cos).plus(scaled(east, sin*math.Cos(bearing))).plus(scaled(north, sin*math.Sin(bearing))).point(), r <= 1
		},
		func(p orb.Point) (orb.Point, bool) {
			v := toVec(p)
			r, bearing := 100*math.Sin(v.angle(up)/radian*90/horizon), math.Atan2(v.dot(north), v.dot(east))
			return orb.Point{r * math.Cos(bearing), r * math.Sin(bearing)}, v.angle(up) <= horizon
		},
	}
}

func scaled(v vec, k float64) vec { return vec{k * v.x, k * v.y, k * v.z} }

func TestOutline(t *testing.T) {
	const globe = "Polygon -180 -90 180 90"
	for _, c := range []struct {
		name          string
		on            toyMap
		corners, want string
		share         float64 // of the sphere
	}{
		{"global", toyPlate(180), "-180 -90, 180 90", globe, 1},
		{"global, overshooting", toyPlate(30), "-181 -91, 181 91", globe, 1},
		{"global, just short", toyPlate(180), "-179.999 -89.999, 179.999 89.999", globe, 1},
		{"band", toyPlate(180), "-180 -60, 180 60", "Polygon -180 -60 180 60", 0.866},
		{"more than a hemisphere", toyPlate(180), "-150 -80, 150 80", "MultiPolygon 30 -80 -30 80", 0.821},
		{"cap", toyPlate(0), "0 30, 360 90", "Polygon -180 30 180 90", 0.25},
		{"a hair over 180", toyPlate(0), "-180.001 30, -120 60", "Polygon -180 30 -120 60", 0.031},
		{"global sinusoid", toySinusoid(180), "-180 -90, 180 90", globe, 1},
		{"global sinusoid with a margin", toySinusoid(20), "-200 -100, 200 100", globe, 1},
		{"sinusoid cap", toySinusoid(70), "-100 -95, 100 -60", "Polygon -180 -90 180 -60", 0.067},
		{"half a sinusoid", toySinusoid(0), "0 -90, 190 90", "Polygon 0 -90 180 90", 0.5},
		{"whole disc", toyAzimuthal(orb.Point{0, 0}, 90), "-110 -110, 110 110", "Polygon -90 -90 90 90", 0.5},
		{"whole polar disc", toyAzimuthal(orb.Point{0, -90}, 90), "-100 -100, 100 100", "Polygon -180 -90 180 0", 0.5},
		{"disc in a wide sky", toyAzimuthal(orb.Point{0, 30}, 90), "-300 -2000, 2000 300", "Polygon -180 -60 180 90", 0.5},
		{"quarter at the pole", toyAzimuthal(orb.Point{0, 90}, 90), "0 -100, 100 0", "Polygon 0 0 90 90", 0.125},
		{"whole sphere in a disc", toyAzimuthal(orb.Point{10, 20}, 180), "-100 -100, 100 100", globe, 1},
		{"whole sphere in a polar disc", toyAzimuthal(orb.Point{0, 90}, 180), "-101 -101, 101 101", globe, 1},
		{"off the body", toyAzimuthal(orb.Point{}, 90), "200 200, 300 300", "the map lies off the body", 0},
	} {
		g, err := Outline(orb.MultiPoint(path(c.corners)).Bound().ToRing()[:4], c.on.inverse, 0.01)
		share := 0.0
		for _, polygon := range polygonsOf(g) {
			for _, ring := range polygon {
				var l loop
				for _, p := range ring {
					l = append(l, toGrid(p))
				}
				share += l.area()
			}
		}
		if got := summary(t, g, err); got != c.want || math.Abs(share-c.share) > 1e-3 {
			t.Errorf("%s: got %s over %.3f of the sphere, want %s over %v", c.name, got, share, c.want, c.share)
		}
	}
}

// A grid that fits its projection exactly touches the poles, where longitudes are noise.
func TestOutlineOfAWholeWorld(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 60 {
		method := []Method{Mollweide, Mollweide, Sinusoidal, Equirectangular}[trial%4]
		lon := []float64{0, 90, 180, 360 * r.Float64()}[r.IntN(4)]
		p, err := NewProjection(Parameters{Method: method, Datum: Sphere("", 1e5+r.Float64()*4e6), Lon: lon})
		if err != nil {
			t.Fatal(err)
		}
		x, y := p.Forward(orb.Point{lon + 180, 0})[0], p.Datum.Equatorial*math.Pi/2
		if method == Mollweide {
			y = x / 2
		}
		g, err := Outline([]orb.Point{{-x, y}, {x, y}, {x, -y}, {-x, -y}}, p.Inverse, 0.1)
		if err != nil || fault(g) != nil || planar.Area(g) < 360*180-0.01 {
			t.Errorf("%+v: got %s", p.Parameters, summary(t, g, err))
		}
	}
}

func TestOutlineHoldsWhatTheMapShows(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for trial := range *trials / 3 {
		centre := awkwardPoint(r)
		m := []toyMap{toyPlate(centre[0]), toySinusoid(centre[0]), toyAzimuthal(centre, 90), toyAzimuthal(centre, 180)}[trial%4]
		middle := orb.Point{r.Float64()*40 - 20, r.Float64()*120 - 60}
		half := orb.Point{1 + r.Float64()*158, 1 + r.Float64()*120}
		box := orb.Bound{Min: orb.Point{middle[0] - half[0], middle[1] - half[1]}, Max: orb.Point{middle[0] + half[0], middle[1] + half[1]}}
		g, err := Outline(box.ToRing()[:4], m.inverse, 0)
		if err != nil || fault(g) != nil {
			t.Fatalf("trial %d, %v about %v: %s", trial, box, centre, summary(t, g, err))
		}
		shown := func(p orb.Point) bool { q, ok := m.forward(p); return ok && box.Contains(q) }
		for range 200 {
			p := randomPoint(r)
			if covers(g, p) == shown(p) {
				continue
			}
			nearEdge := false
			for bearing := 0.0; bearing < 360; bearing += 10 {
				nearEdge = nearEdge || shown(destination(p, bearing, 10*Tolerance)) != shown(p) // with the default slack
			}
			if !nearEdge {
				t.Fatalf("trial %d, %v about %v: wrong at %v", trial, box, centre, p)
			}
		}
	}
}
