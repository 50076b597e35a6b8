package geo

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

var updateVectors = flag.Bool("update-vectors", false, "ask PROJ for testdata/projections.tsv again")

const (
	vectorsFile = "testdata/projections.tsv"
	// A hundredth of HiRISE's pixel, the finest of any orbital map, in metres.
	hundredthPixel = 0.0025
)

var (
	moonSphere    = Datum{Name: "Moon (2015) - Sphere", Equatorial: 1737400, Polar: 1737400, IAU: 30100}
	marsEllipsoid = Datum{Name: "Mars", Equatorial: 3396190, Polar: 3376200}
)

type projectionCase struct {
	proj string // the same system, as PROJ spells it
	code int
	Parameters
}

// projectionCases puts each map on the Moon and, if it can be, on the ellipsoid of Mars.
func projectionCases() (cases []projectionCase) {
	for _, c := range []projectionCase{
		{"eqc", 30110, Parameters{Method: Equirectangular}},
		{"eqc +lon_0=360", 30110, Parameters{Method: Equirectangular, Lon: 360}},
		{"eqc +lon_0=-180", 30115, Parameters{Method: Equirectangular, Lon: -180}},
		{"eqc +lon_0=180 +lat_ts=-55", 0, Parameters{Method: Equirectangular, Lon: 180, Parallel: -55}},
		{"eqc +lon_0=12 +lat_0=20", 0, Parameters{Method: Equirectangular, Lon: 12, Lat: 20}},
		{"sinu", 30120, Parameters{Method: Sinusoidal}},
		{"sinu +lon_0=180", 30125, Parameters{Method: Sinusoidal, Lon: 180}},
		{"sinu +lon_0=285", 0, Parameters{Method: Sinusoidal, Lon: 285}},
		{"moll", 30140, Parameters{Method: Mollweide}},
		{"moll +lon_0=180", 30145, Parameters{Method: Mollweide, Lon: 180}},
		{"ob_tran +o_proj=eqc +lon_0=56 +o_lat_p=120 +o_lon_p=-257", 0, Parameters{Method: ObliqueCylindrical, Lon: 56, Lat: 60, PoleRotation: 257}},
		{"ob_tran +o_proj=eqc +lon_0=-99 +o_lat_p=195 +o_lon_p=-30", 0, Parameters{Method: ObliqueCylindrical, Lon: -99, Lat: -15, PoleRotation: 30}},
		{"ortho", 30165, Parameters{Method: Orthographic}},
		{"ortho +lon_0=180", 30170, Parameters{Method: Orthographic, Lon: 180}},
		{"ortho +lon_0=33 +lat_0=48", 0, Parameters{Method: Orthographic, Lon: 33, Lat: 48}},
		{"ortho +lat_0=-90", 0, Parameters{Method: Orthographic, Lat: -90}},
		{"stere +lon_0=200 +lat_0=-62", 0, Parameters{Method: Stereographic, Lon: 200, Lat: -62}},
		{"stere", 0, Parameters{Method: Stereographic}},
		{"stere +lat_0=90", 30130, Parameters{Method: PolarStereographic, Lat: 90, Parallel: 90}},
		{"stere +lat_0=-90", 30135, Parameters{Method: PolarStereographic, Lat: -90, Parallel: -90}},
		{"stere +lat_0=90 +lon_0=315 +lat_ts=70", 0, Parameters{Method: PolarStereographic, Lon: 315, Lat: 90, Parallel: 70}},
		{"stere +lat_0=-90 +lon_0=180 +lat_ts=-80", 0, Parameters{Method: PolarStereographic, Lon: 180, Lat: -90, Parallel: -80}},
		{"laea +lat_0=40", 30180, Parameters{Method: LambertAzimuthal, Lat: 40}},
		{"laea +lon_0=100", 0, Parameters{Method: LambertAzimuthal, Lon: 100}},
		{"laea +lat_0=-90 +lon_0=10", 0, Parameters{Method: LambertAzimuthal, Lon: 10, Lat: -90}},
		{"merc", 30190, Parameters{Method: Mercator}},
		{"merc +lon_0=36 +lat_ts=-13", 0, Parameters{Method: Mercator, Lon: 36, Parallel: -13}},
		{"tmerc", 30160, Parameters{Method: TransverseMercator}},
		{"tmerc +lon_0=137 +lat_0=-65", 0, Parameters{Method: TransverseMercator, Lon: 137, Lat: -65}},
		{"lcc +lat_0=40 +lat_1=20 +lat_2=60", 30175, Parameters{Method: LambertConformal, Lat: 40, Parallel: 20, Parallel2: 60}},
		{"lcc +lon_0=225 +lat_0=-44 +lat_1=-30 +lat_2=-58", 0, Parameters{Method: LambertConformal, Lon: 225, Lat: -44, Parallel: -30, Parallel2: -58}},
		{"lcc +lat_0=0 +lat_1=35 +lat_2=35", 0, Parameters{Method: LambertConformal, Parallel: 35, Parallel2: 35}},
	} {
		onMoon, onMars := c, c
		onMoon.proj, onMoon.Datum = "+proj="+c.proj+" +R=1737400", moonSphere
		onMars.proj, onMars.Datum, onMars.code = "+proj="+c.proj+" +a=3396190 +b=3376200", marsEllipsoid, 0
		if cases = append(cases, onMoon); c.Method.Ellipsoidal() {
			cases = append(cases, onMars)
		}
	}
	return cases
}

func mustProject(t *testing.T, p Parameters) *Projection {
	t.Helper()
	projection, err := NewProjection(p)
	if err != nil {
		t.Fatal(err)
	}
	return projection
}

// askPROJ returns PROJ's vectors for each case, given either our WKT2 or PROJ's own spelling.
func askPROJ(t *testing.T, ourWKT bool) string {
	var questions []map[string]string
	for _, c := range projectionCases() {
		crs, code := c.proj, ""
		if ourWKT {
			crs, code = mustProject(t, c.Parameters).CRS()
		}
		questions = append(questions, map[string]string{"name": c.proj, "crs": crs, "code": code})
	}
	text, _ := json.Marshal(questions)
	file := filepath.Join(t.TempDir(), "maps.json")
	if err := os.WriteFile(file, text, 0o666); err != nil {
		t.Fatal(err)
	}
	return testenv.Python(t, "testdata/projections.py", file)
}

func checkVectors(t *testing.T, vectors string) {
	for _, c := range projectionCases() {
		p, count := mustProject(t, c.Parameters), 0
		if _, code := p.CRS(); code != IAUCode(c.code) {
			t.Errorf("%s has the code %q, want %d", c.proj, code, c.code)
		}
		for row := range strings.Lines(vectors) {
			numbers, ours := strings.CutPrefix(row, c.proj+"\t")
			if !ours {
				continue
			}
			var at, want orb.Point
			if _, err := fmt.Sscan(numbers, &at[0], &at[1], &want[0], &want[1]); err != nil {
				t.Fatal(row, err)
			}
			count++
			got, ok := p.Inverse(at)
			east := math.Remainder(got[0]-want[0], 360) * math.Cos(want[1]*radiansPerDegree)
			if off := math.Hypot(east, got[1]-want[1]) * radiansPerDegree * c.Datum.Equatorial; !ok || !(off < hundredthPixel) {
				t.Errorf("%s: %v is at %v, %g m from PROJ's %v", c.proj, at, got, off, want)
			}
			if back := p.Forward(got); !(math.Hypot(back[0]-at[0], back[1]-at[1]) < hundredthPixel) {
				t.Errorf("%s: %v comes back as %v", c.proj, at, back)
			}
		}
		if count == 0 {
			t.Errorf("%s has no vectors", c.proj)
		}
	}
}

func TestProjectionVectors(t *testing.T) {
	if *updateVectors {
		if err := os.WriteFile(vectorsFile, []byte(askPROJ(t, false)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	vectors, err := os.ReadFile(vectorsFile)
	if err != nil {
		t.Fatal(err)
	}
	checkVectors(t, string(vectors))
}

func TestPROJReadsOurWKT2(t *testing.T) { checkVectors(t, askPROJ(t, true)) }

func TestEdgeOfTheMap(t *testing.T) {
	cone := Parameters{Method: LambertConformal, Lat: 90, Parallel: 30, Parallel2: 30}
	for _, c := range []struct {
		Parameters
		x, y float64 // radii
		want string
	}{
		{Parameters{Method: Equirectangular}, 1.5 * math.Pi, math.Pi / 2, "[270.000 90.000]"},
		{Parameters{Method: Equirectangular}, 0, 1.58, "off"},
		{Parameters{Method: Sinusoidal}, 0, -math.Pi / 2, "[0.000 -90.000]"},
		{Parameters{Method: Sinusoidal}, math.Pi / 2, math.Pi / 3, "[180.000 60.000]"},
		{Parameters{Method: Sinusoidal}, 1.6, math.Pi / 3, "off"},
		{Parameters{Method: Sinusoidal}, 0, 6.3, "off"},
		{Parameters{Method: Mollweide}, -2 * math.Sqrt2, 0, "[-180.000 0.000]"},
		{Parameters{Method: Mollweide}, 2.5, 1, "off"},
		{Parameters{Method: Orthographic}, 1, 0, "[90.000 0.000]"},
		{Parameters{Method: Orthographic}, 0.8, 0.8, "off"},
		{Parameters{Method: LambertAzimuthal}, 1.5, 1.5, "off"},
		{Parameters{Method: ObliqueCylindrical}, 0, 1.6, "off"},
		{Parameters{Method: PolarStereographic, Lat: 90, Parallel: 90}, 0, 0, "[0.000 90.000]"},
		{Parameters{Method: Mercator}, math.NaN(), 0, "off"},
		{cone, 0.1, 1, "off"},
	} {
		c.Datum = Sphere("unit", 1)
		got := "off"
		if at, ok := mustProject(t, c.Parameters).Inverse(orb.Point{c.x, c.y}); ok {
			got = fmt.Sprintf("%.3f", at)
		}
		if got != c.want {
			t.Errorf("method %d at %g, %g: %s, want %s", c.Method, c.x, c.y, got, c.want)
		}
	}
}

func TestParametersOfNoMap(t *testing.T) {
	for want, p := range map[string]Parameters{
		"no sphere":      {Method: Mercator},
		"needs a sphere": {Method: Sinusoidal, Datum: marsEllipsoid},
		"beyond a pole":  {Method: Orthographic, Datum: moonSphere, Lat: 91},
		"beyond 720":     {Method: Orthographic, Datum: moonSphere, Lon: math.NaN()},
		"true scale":     {Method: Equirectangular, Datum: moonSphere, Parallel: -90},
		"north or south": {Method: PolarStereographic, Datum: moonSphere, Lat: 90},
		"no cone":        {Method: LambertConformal, Datum: moonSphere, Parallel: 30, Parallel2: -30},
		"unknown":        {Datum: moonSphere},
	} {
		if _, err := NewProjection(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", p, err, want)
		}
	}
}
