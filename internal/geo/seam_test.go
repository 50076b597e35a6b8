package geo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/peterstace/simplefeatures/geom"
)

// A coarse grid puts many vertices and edges on 180 degrees.
func TestACutAtTheSeamAgreesWithTheOverlay(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	read := func(g orb.Geometry) geom.Geometry {
		valid, err := geom.UnmarshalWKB(wkb.MustMarshal(g))
		if err != nil {
			t.Fatalf("%v: %v", g, err)
		}
		return valid
	}
	intricate := 0
	for range 20_000 {
		points := make([]orb.Point, 4+random.IntN(7))
		for i := range points {
			points[i] = toGrid(orb.Point{float64(178 + random.IntN(5)), float64(random.IntN(9))})
		}
		l := newLoop(points)
		if l == nil || l.contacts() != nil {
			continue
		}
		var o overlay
		want, err := o.finish(o.fold(slices.Clone(l)))
		got := cutAtSeam(l)
		if err != nil || got == nil {
			t.Fatalf("%v: got %v; the overlay says %v", l, got, err)
		}
		apart, err := geom.SymmetricDifference(read(got), read(want))
		if err != nil || math.Abs(apart.Area()) > 1e-5 {
			t.Fatalf("%v:\n got %v\nwant %v", l, got, want)
		}
		if pieces, _ := got.(orb.MultiPolygon); len(pieces) > 2 {
			intricate++
		}
	}
	if intricate < 100 {
		t.Errorf("only %d loops fell into three pieces or more", intricate)
	}
}
