package mapgrid

import (
	"math"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// Each label states 20 to 30 E and 30 to 40 N, so the first corner is known.
func TestConventionsThatFitExactly(t *testing.T) {
	const (
		guessed = right + " map-convention"
		fromOne = "LINE_PROJECTION_OFFSET=400.5;SAMPLE_PROJECTION_OFFSET=-199.5;"
		centres = "MINIMUM_LATITUDE=30.05;MAXIMUM_LATITUDE=39.95;WESTERNMOST_LONGITUDE=20.05;EASTERNMOST_LONGITUDE=29.95;"
	)
	for _, c := range []struct{ changes, want, convention string }{
		{"", right, "from 0 at the centre"},
		{centres, right, "from 0 at the centre"},
		{fromOne, guessed, "from 1 at the centre"},
		{fromOne + centres, guessed, "from 1 at the centre"},
		{fromOne + `DATA_SET_ID="MGS-M-MOLA-5-MEGDR-L3-V1.0"`, right, "from 1 at the centre"},
		{`DATA_SET_ID="MGS-M-MOLA-5-MEGDR-L3-V1.0"`, guessed, "from 0 at the centre"},
		{"LINE_PROJECTION_OFFSET=400;SAMPLE_PROJECTION_OFFSET=-200", guessed, "from 0 at the outer corner"},
		{"LINE_PROJECTION_OFFSET=401;SAMPLE_PROJECTION_OFFSET=-199", guessed, "from 1 at the outer corner"},
		{"LINE_PROJECTION_OFFSET=-399.5;SAMPLE_PROJECTION_OFFSET=200.5", guessed, "ISIS 2"},
		{"LINE_PROJECTION_OFFSET=350;SAMPLE_PROJECTION_OFFSET=-250", guessed, "from the middle"},
		// Extents that no convention meets, or none at all, prove nothing.
		{fromOne + "MINIMUM_LATITUDE=29.97", "[19.900 40.100] 30110", "from 0 at the centre"},
		{fromOne + unbounded, "[19.900 40.100] 30110", "from 0 at the centre"},
	} {
		g, codes := read(t, tile(c.changes), Rules{})
		if got := describe(g, codes); got != c.want || !strings.Contains(g.Convention(), c.convention) {
			t.Errorf("%s\n got %s, %s\nwant %s, %s", c.changes, got, g.Convention(), c.want, c.convention)
		}
	}
	if got := describe(read(t, tile(fromOne), Rules{LineShift: new(0.5)})); got != "[19.900 40.100] 30110" {
		t.Errorf("a guess overrules the configuration: %s", got)
	}
}

func TestRealMapsThatCountOtherwise(t *testing.T) {
	for _, c := range []struct {
		name, codes string
		left, top   float64 // in degrees of the label's equator, from its stated extents
	}{
		{"more-labels/mgs_tes/global_ti_night_2007.lbl", "map-convention", -180, 90},
		{"more-labels/dawn_gravity/JGDWN_VES20H_GEOID_0020.LBL", "map-convention", -180, 90.5},
		{"cases/offset-one-pixel/A.LBL", "map-convention", -180, 90},
		{"corpus/labels/viking_vis/pds.img", "", -2.5 * math.Cos(17.5*degree), 22.5},
	} {
		g, codes := read(t, contents(t, testenv.Shared(t, c.name)), Rules{})
		corner, perDegree := g.Plane()[0], g.label.equatorial*degree
		off := math.Hypot(corner[0]-c.left*perDegree, corner[1]-c.top*perDegree) / g.Scale
		if codes != c.codes || off > 0.01 {
			t.Errorf("%s: findings %q, and the corner %v is %.2f pixels off", c.name, codes, corner, off)
		}
	}
}

func TestRadiusFarFromTheBody(t *testing.T) {
	const mended, refused = right + " map-radius", "no CRS map-radius"
	for _, c := range []struct{ changes, want string }{
		{"A_AXIS_RADIUS=1737400 <KM>", mended},
		{"A_AXIS_RADIUS=1737.4 <METERS>", mended},
		{"C_AXIS_RADIUS=1737.4 <M>", mended},
		{unbounded + "A_AXIS_RADIUS=1737400 <KM>;MAP_SCALE=3.032335 <KM/PIXEL>", mended},
		{unbounded + "A_AXIS_RADIUS=1737400 <KM>;MAP_SCALE=3032.335 <KM/PIXEL>", mended},
		{"A_AXIS_RADIUS=3474.8", refused}, // the diameter
		{"A_AXIS_RADIUS=3396.19", refused},
		{"C_AXIS_RADIUS=173.74", refused},
		{"TARGET_NAME=MARS;A_AXIS_RADIUS=11.1", refused},
		{"TARGET_NAME=EROS;A_AXIS_RADIUS=8.42", "[20.000 40.000]"},
		{"TARGET_NAME=VESTA;A_AXIS_RADIUS=289", "[20.000 40.000]"},
	} {
		if got := describe(read(t, tile(c.changes), Rules{})); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.changes, got, c.want)
		}
	}
}
