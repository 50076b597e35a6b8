package geo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

// jaggedRing is a star whose points lie at random up to depth degrees inside a circle.
func jaggedRing(vertices int, lon, depth float64) (points []orb.Point) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range vertices {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
		radius := 10 - depth*random.Float64()
		points = append(points, orb.Point{lon + radius*cos, radius * sin})
	}
	return points
}

// The deepest teeth are so thin that 20,000 of them cross as drawn, and need repair.
func BenchmarkJaggedRing(b *testing.B) {
	for _, lon := range []float64{20, 180} {
		for _, depth := range []float64{0.1, 2, 5} {
			for _, vertices := range []int{2000, 20000} {
				points := jaggedRing(vertices, lon, depth)
				b.Run(fmt.Sprintf("lon=%v/depth=%v/%d", lon, depth, vertices), func(b *testing.B) {
					for b.Loop() {
						if _, err := Ring(points); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}

// A coarse grid makes many edges upright, touching or overlapping.
func TestSweepAgreesWithTestingEveryPair(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	simple := 0
	for range 100_000 {
		points := make([]orb.Point, 4+random.IntN(6))
		size := 3 + random.IntN(6)
		for i := range points {
			points[i] = orb.Point{float64(random.IntN(size)), float64(random.IntN(size))}
		}
		l := newLoop(points)
		if l == nil {
			continue
		}
		contacts := l.sweptContacts()
		got := contacts != nil
		if want := l.firstContact(); got != (want != nil) {
			t.Fatalf("%v: got %v, want %v", l, contacts, want)
		}
		for _, c := range contacts {
			if _, meets := meeting(l[c.i], l[c.i+1], l[c.j], l[(c.j+1)%len(l)]); !meets || l.areNeighbours(c.i, c.j) {
				t.Fatalf("%v: %v is no contact", l, c)
			}
		}
		if !got {
			simple++
		}
	}
	if simple < 10_000 {
		t.Errorf("only %d loops were simple", simple)
	}
}
