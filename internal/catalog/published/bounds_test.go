package published

import (
	"slices"
	"testing"

	"github.com/pds3stac/pds3stac/stac"
)

func TestBoundsJoinsHalves(t *testing.T) {
	round := []float64{-180, 0, 180, 5}
	for _, c := range []struct {
		boxes [][]float64
		want  []float64
	}{
		{nil, nil},
		{[][]float64{{170, 0, -175, 5}}, []float64{170, 0, -175, 5}},
		{[][]float64{round, {170, 0, 180, 5}, {-180, 0, -175, 5}}, []float64{170, 0, -175, 5}},
		{[][]float64{round, {10, 0, 20, 5}, {-180, 0, -175, 5}}, round},
	} {
		if got := Bounds(stac.Extent{BBoxes: c.boxes}); !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.boxes, got, c.want)
		}
	}
}
