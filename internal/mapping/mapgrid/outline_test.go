package mapgrid

import (
	"fmt"
	"testing"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// The outline of a grid is what footprints are made from.
func TestOutlineOfAGrid(t *testing.T) {
	const global = unbounded +
		"LINE_PROJECTION_OFFSET=49.5;SAMPLE_PROJECTION_OFFSET=49.5;MAP_RESOLUTION=0.25;MAP_PROJECTION_TYPE="
	for _, c := range []struct{ label, want string }{
		{tile(""), "[20.00 30.00 30.00 40.00]"},
		{tile(global + "SINUSOIDAL"), "[-180.00 -90.00 180.00 90.00]"},
		{tile(global + "MOLLWEIDE;CENTER_LONGITUDE=180"), "[-180.00 -90.00 180.00 90.00]"},
		{tile(global + "LAMBERT_AZIMUTHAL_EQUAL_AREA;CENTER_LATITUDE=40"), "[-180.00 -90.00 180.00 90.00]"},
		{tile(global + "ORTHOGRAPHIC;CENTER_LONGITUDE=180"), "[90.00 -90.00 -90.00 90.00]"},
		{tile(global + "ORTHOGRAPHIC;CENTER_LATITUDE=30"), "[-180.00 -60.00 180.00 90.00]"},
		{contents(t, "testdata/lola_north.lbl"), "[-180.00 75.89 180.00 90.00]"},
		{contents(t, "testdata/mola_south.lbl"), "[-180.00 -90.00 180.00 -65.79]"},
		{contents(t, "testdata/hirise_south.lbl"), "[-0.29 -86.61 1.43 -86.44]"},
	} {
		g, _ := read(t, c.label, Rules{})
		outline, err := geo.Outline(g.Plane(), g.Inverse, 0.001)
		if err != nil {
			t.Errorf("%+v: %v", g.projection.Parameters, err)
		} else if got := fmt.Sprintf("%.2f", geo.BBox(outline)); got != c.want {
			t.Errorf("%+v: %s, want %s", g.projection.Parameters, got, c.want)
		}
	}
}
