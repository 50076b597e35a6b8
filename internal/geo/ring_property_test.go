package geo

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

var trials = flag.Int("trials", 400, "random shapes to draw in the property tests")

func randomPoint(r *rand.Rand) orb.Point {
	return orb.Point{r.Float64()*360 - 180, math.Asin(r.Float64()*2-1) * radian}
}

// awkwardPoint favours the poles and 180 degrees.
func awkwardPoint(r *rand.Rand) orb.Point {
	p := randomPoint(r)
	if r.IntN(3) == 0 {
		p[0] = 180
	}
	if r.IntN(2) == 0 {
		p[1] = math.Copysign(90-[]float64{0, 0.01, 1, 10}[r.IntN(4)]*r.Float64(), p[1])
	}
	return p
}

// destination goes a distance from p on a bearing, all in degrees.
func destination(p orb.Point, bearing, distance float64) orb.Point {
	up, east := toVec(p), toVec(orb.Point{p[0] + 90, 0})
	sinB, cosB := math.Sincos(bearing / radian)
	sinD, cosD := math.Sincos(distance / radian)
	return scaled(up, cosD).plus(scaled(east, sinD*sinB)).plus(scaled(up.cross(east), sinD*cosB)).point()
}

// gnomonic projects about a centre so that great circles are straight. A ring
// within the centre's hemisphere is then a plain polygon, which gives an oracle
// that knows nothing of poles, seams or densifying.
func gnomonic(centre, p orb.Point) (orb.Point, bool) {
	sin0, cos0 := math.Sincos(centre[1] * math.Pi / 180)
	sin, cos := math.Sincos(p[1] * math.Pi / 180)
	sinL, cosL := math.Sincos((p[0] - centre[0]) * math.Pi / 180)
	height := sin0*sin + cos0*cos*cosL
	return orb.Point{cos * sinL / height, (cos0*sin - sin0*cos*cosL) / height}, height > 0
}

func TestRingHoldsWhatIsInsideOnTheSphere(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range *trials {
		// A star about a centre is simple, and mostly concave.
		centre, size, n := awkwardPoint(r), []float64{0.01, 1, 20, 89}[r.IntN(4)], 4+r.IntN(20)
		var ring []orb.Point
		for i := range n {
			ring = append(ring, destination(centre, (float64(i)+0.9*r.Float64())*360/float64(n), size*(0.1+0.9*r.Float64())))
		}
		if r.IntN(4) == 0 { // turn the body until a vertex is on 180
			turn := 180 - ring[0][0]
			shifted(ring, turn)
			centre[0] += turn
		}
		if r.IntN(5) == 0 { // or on a pole
			pole := math.Copysign(90, centre[1])
			centre[1] = math.Copysign(90-size/2, pole)
			ring[0] = orb.Point{r.Float64() * 360, pole}
			for i := 1; i < n; i++ {
				ring[i] = destination(centre, 90-pole+(float64(i)+0.6*r.Float64()-0.3)*360/float64(n), size*(0.1+0.9*r.Float64()))
			}
		}
		var flat orb.Ring
		for i, p := range ring {
			q, _ := gnomonic(centre, p)
			flat = append(flat, q)
			ring[i][0] += 360 * float64(r.IntN(2))
		}
		flat = append(flat, flat[0])
		if r.IntN(2) == 0 {
			slices.Reverse(ring)
		}

		g, err := Ring(ring)
		if err != nil || fault(g) != nil || polygonsOf(g) == nil {
			t.Fatalf("trial %d, %v: %s", trial, ring, summary(t, g, err))
		}
		vecs := toVecs(ring)
		for probe := range 300 {
			p := randomPoint(r)
			switch i := r.IntN(n); probe % 3 {
			case 0:
				p = destination(centre, r.Float64()*360, r.Float64()*size*1.2)
			case 1: // just off an edge
				p = destination(scaled(vecs[i], r.Float64()).plus(scaled(vecs[(i+1)%n], r.Float64())).point(), r.Float64()*360, 2*Tolerance)
			}
			q, visible := gnomonic(centre, p)
			if covers(g, p) == (visible && planar.RingContains(flat, q)) {
				continue
			}
			distance := math.Inf(1)
			for i := range n {
				distance = min(distance, toVec(p).fromArc(vecs[i], vecs[(i+1)%n]))
			}
			if distance > Tolerance {
				t.Fatalf("trial %d, %v: wrong at %v, %v degrees from the ring", trial, ring, p, distance)
			}
		}
	}
}

// Whatever the points, the result is an error or valid, and the same each time.
func TestScrambledRingsAreRefusedOrValid(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range *trials / 4 {
		ring := make([]orb.Point, 3+r.IntN(4))
		for i := range ring {
			ring[i] = orb.Point{float64(r.IntN(17)) * 45, float64(r.IntN(7)-3) * 30}
		}
		g, err := Ring(ring)
		if err == nil && fault(g) != nil {
			t.Fatalf("trial %d, %v: %v", trial, ring, fault(g))
		}
		if again, _ := Ring(ring); !orb.Equal(g, again) {
			t.Fatalf("trial %d, %v: two results", trial, ring)
		}
	}
}
