package mapgrid

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

var targets = bodies.New(nil)

func contents(t testing.TB, file string) string {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func parse(t testing.TB, text string) (*pds3.Label, bodies.Body) {
	label, err := pds3.ReadLabel(strings.NewReader(text), "map.lbl")
	if err != nil {
		t.Fatal(err)
	}
	target, _ := label.Get("TARGET_NAME")
	return label, targets.Lookup(target.Text(), "")
}

// read returns the grid of a label and the codes of its findings.
func read(t *testing.T, text string, rules Rules) (g *Grid, codes string) {
	label, body := parse(t, text)
	dataSet, _ := label.Get("DATA_SET_ID")
	g = Read(label, dataSet.ID(), body, rules, func(f diag.Finding) {
		if codes += " " + f.Code; f.File != "map.lbl" || f.Line == 0 || f.Hint == "" {
			t.Errorf("a finding lacks its place or hint: %+v", f)
		}
	})
	return g, strings.TrimSpace(codes)
}

// tile is a map of 20 to 30 E and 30 to 40 N on the Moon, at 10 pixels a degree.
// Each change, KEYWORD=VALUE with ; between them, comes before the keyword it replaces.
func tile(changes string) string {
	var top, own string
	for change := range strings.SplitSeq(changes, ";") {
		if keyword, _, _ := strings.Cut(change, "="); containsAny(keyword, "DATA_SET_ID", "TARGET_NAME", "CCSD") {
			top += change + "\n"
		} else {
			own += change + "\n"
		}
	}
	return "PDS_VERSION_ID=PDS3\n" + top + `TARGET_NAME=MOON
		OBJECT=IMAGE
		LINES=100
		LINE_SAMPLES=100
		END_OBJECT
		OBJECT=IMAGE_MAP_PROJECTION
		` + own + `MAP_PROJECTION_TYPE=EQUIRECTANGULAR
		A_AXIS_RADIUS=1737.4
		CENTER_LATITUDE=0
		CENTER_LONGITUDE=0
		MAP_RESOLUTION=10
		LINE_PROJECTION_OFFSET=399.5
		SAMPLE_PROJECTION_OFFSET=-200.5
		MINIMUM_LATITUDE=30
		MAXIMUM_LATITUDE=40
		WESTERNMOST_LONGITUDE=20
		EASTERNMOST_LONGITUDE=30
		END_OBJECT
		END`
}

// describe gives the place of the first corner, the code, and the findings.
func describe(g *Grid, codes string) string {
	text := "no map"
	if plane := g.Plane(); plane != nil {
		corner, _ := g.Inverse(plane[0])
		text = fmt.Sprintf("%.3f", corner)
	} else if g != nil {
		text = map[bool]string{true: "no CRS", false: "withheld"}[g.WKT2 == ""]
	}
	if g != nil {
		text += " " + strings.TrimPrefix(g.Code, "IAU_2015:")
	}
	return strings.Join(strings.Fields(text+" "+codes), " ")
}

const (
	unbounded = "MINIMUM_LATITUDE=UNK;"
	mars      = "TARGET_NAME=MARS;A_AXIS_RADIUS=3396.19;C_AXIS_RADIUS=3376.2;"
	centric   = mars + "COORDINATE_SYSTEM_NAME=PLANETOCENTRIC;"
	west      = "POSITIVE_LONGITUDE_DIRECTION=WEST;"
	right     = "[20.000 40.000] 30110"
	contrary  = "withheld 30110 map-contradiction"
)

var readCases = []struct{ changes, want string }{
	{"", right},
	{`MAP_PROJECTION_TYPE="Simple_Cylindrical"`, right},
	{"CENTER_LONGITUDE=360;SAMPLE_PROJECTION_OFFSET=3399.5", right},
	{"CENTER_LONGITUDE=180;SAMPLE_PROJECTION_OFFSET=1599.5", "[20.000 40.000] 30115"},
	{"CENTER_LONGITUDE=0.34906585 <RAD>;SAMPLE_PROJECTION_OFFSET=-0.5", "[20.000 40.000]"},
	{"LINE_PROJECTION_OFFSET=N/A;SAMPLE_PROJECTION_OFFSET=N/A;X_AXIS_PROJECTION_OFFSET=399.5;Y_AXIS_PROJECTION_OFFSET=-200.5", right},

	// Units and radii.
	{"MAP_RESOLUTION=N/A;MAP_SCALE=3.032335", right},
	{"MAP_RESOLUTION=N/A;MAP_SCALE=3032.335 <METERS/PIXEL>", right},
	{"MAP_RESOLUTION=N/A;MAP_SCALE=3032.335 <m/pix>", right},
	{"MAP_RESOLUTION=N/A;MAP_SCALE=3.032335 <kilometres per pixel>", right},
	{"MAP_SCALE=3032.335", right},
	{"MAP_RESOLUTION=0.1 <deg/pixel>", right},
	{"MAP_RESOLUTION=3032.335 <m/pixel>", right},
	{"A_AXIS_RADIUS=1737400 <meters>", right},
	{"A_AXIS_RADIUS=1737400", right},
	{"A_AXIS_RADIUS=N/A", right},
	{"A_AXIS_RADIUS=1738", "[20.000 40.000]"},
	{"TARGET_NAME=BENNU;A_AXIS_RADIUS=0.25", "[20.000 40.000]"},
	{"MAP_SCALE=3.0", right + " map-scale-mismatch"},
	{"MAP_SCALE=3.02", right},

	// Conventions.
	{west + "SAMPLE_PROJECTION_OFFSET=299.5;WESTERNMOST_LONGITUDE=30;EASTERNMOST_LONGITUDE=20", "[-30.000 40.000] 30110"},
	{west + "CENTER_LONGITUDE=25;SAMPLE_PROJECTION_OFFSET=49.5", "[-30.000 40.000]"},
	{"SAMPLE_PROJECTION_OFFSET=49.5;WESTERNMOST_LONGITUDE=355;EASTERNMOST_LONGITUDE=5", "[-5.000 40.000] 30110"},
	{"SAMPLE_PROJECTION_OFFSET=-3300.5;WESTERNMOST_LONGITUDE=330;EASTERNMOST_LONGITUDE=340", "[-30.000 40.000] 30110"},
	{centric, "[20.000 40.000] 49910"},
	{mars + "COORDINATE_SYSTEM_NAME=PLANETOGRAPHIC", "[20.000 39.667]"},
	{mars, "[20.000 39.667]"},
	{mars + "PROJECTION_LATITUDE_TYPE=PLANETOCENTRIC;KEYWORD_LATITUDE_TYPE=PLANETOGRAPHIC;MINIMUM_LATITUDE=30.29;MAXIMUM_LATITUDE=40.33", "[20.000 40.000] 49910"},
	{"TARGET_NAME=PHOBOS;A_AXIS_RADIUS=13;B_AXIS_RADIUS=11.4;C_AXIS_RADIUS=9.1", "[20.000 40.000]"},
	{"DATA_SET_ID=TC_MAP;SAMPLE_PROJECTION_OFFSET=199.5", right},
	{`DATA_SET_ID="VO1/VO2-M-VIS-5-DIM-V1.0";SAMPLE_PROJECTION_OFFSET=-199;LINE_PROJECTION_OFFSET=401`, right},
	{`DATA_SET_ID="MGN-V-RDRS-5-DIM-V1.0";SAMPLE_PROJECTION_OFFSET=198.5;LINE_PROJECTION_OFFSET=-401.5`, right},
	{`DATA_SET_ID="MGN-V-RDRS-5-DIM-V1.0";SAMPLE_PROJECTION_OFFSET=-199;LINE_PROJECTION_OFFSET=401`, right},
	{"CCSD3ZF0000100000001NJPL3IF0PDS200000001=SFDU_LABEL", right},
	{"CCSD3ZF0000100000001NJPL3IF0PDS200000001=SFDU_LABEL;SAMPLE_PROJECTION_OFFSET=200.5;LINE_PROJECTION_OFFSET=-399.5", right},
	{"MAP_PROJECTION_ROTATION=90;SAMPLE_PROJECTION_OFFSET=-300.5;LINE_PROJECTION_OFFSET=-200.5", "[20.000 30.000] 30110"},
	{unbounded + "MAP_PROJECTION_ROTATION=30;SAMPLE_PROJECTION_OFFSET=-0.5", "[-20.000 34.641] 30110"},

	// What CENTER_LATITUDE means on a cylinder.
	{"CENTER_LATITUDE=60;WESTERNMOST_LONGITUDE=40;EASTERNMOST_LONGITUDE=60", "[40.000 40.000]"},
	{"MAP_PROJECTION_TYPE=SIMPLE_CYLINDRICAL;CENTER_LATITUDE=35", right},
	{"MAP_PROJECTION_TYPE=SIMPLE_CYLINDRICAL;CENTER_LATITUDE=35;LINE_PROJECTION_OFFSET=49.5", "[20.000 40.000]"},
	{"MAP_PROJECTION_TYPE=SIMPLE_CYLINDRICAL;CENTER_LATITUDE=60;WESTERNMOST_LONGITUDE=40;EASTERNMOST_LONGITUDE=60", "[40.000 40.000]"},

	// Extents that are loose, and extents that contradict.
	{"MINIMUM_LATITUDE=-90;MAXIMUM_LATITUDE=90;WESTERNMOST_LONGITUDE=0;EASTERNMOST_LONGITUDE=360", right},
	{"MINIMUM_LATITUDE=31;MAXIMUM_LATITUDE=39;WESTERNMOST_LONGITUDE=21;EASTERNMOST_LONGITUDE=29", right},
	{"WESTERNMOST_LONGITUDE=30;EASTERNMOST_LONGITUDE=20", right},
	{"SAMPLE_PROJECTION_OFFSET=200.5", contrary},
	{"LINE_PROJECTION_OFFSET=-399.5", contrary},
	{"LINE_PROJECTION_OFFSET=410", contrary},
	{"MAP_SCALE=3.032335 <m/pixel>", contrary},
	{"MAP_SCALE=3032.335 <km/pixel>", contrary},
	{"MAP_SCALE=6.06467", contrary},
	{west + "WESTERNMOST_LONGITUDE=30;EASTERNMOST_LONGITUDE=20", contrary},

	// Labels that fall short.
	{"MAP_PROJECTION_TYPE=ROBINSON", "no CRS map-projection-unknown"},
	{"CENTER_LONGITUDE=UNK", "no CRS map-incomplete"},
	{"CENTER_LATITUDE=90", "no CRS map-incomplete"},
	{"MAP_PROJECTION_TYPE=OBLIQUE_CYLINDRICAL", "no CRS map-incomplete"},
	{"TARGET_NAME=BENNU;A_AXIS_RADIUS=UNK", "no CRS map-incomplete"},
	{"MAP_RESOLUTION=0;MAP_SCALE=3 <furlong/pixel>", "withheld 30110 map-incomplete"},
	{"LINE_PROJECTION_OFFSET=UNK", "withheld 30110 map-incomplete"},
	{`MAP_PROJECTION_TYPE="N/A"`, "no map"},
	{"MAP_PROJECTION_TYPE=CYLINDRICAL;REFERENCE_COORD_SYSTEM_NAME=SITE_FRAME", "no map"},
	{"MAP_PROJECTION_TYPE=ORTHOGRAPHIC;COORDINATE_SYSTEM_NAME=ROVER_FRAME", "no map"},
	{"TARGET_NAME=S_RINGS", "no map"},
}

func TestRead(t *testing.T) {
	for _, c := range readCases {
		if got := describe(read(t, tile(c.changes), Rules{})); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.changes, got, c.want)
		}
	}
}

func TestParameters(t *testing.T) {
	for changes, want := range map[string]string{ // method, radii, origin and parallels
		centric + "CENTER_LATITUDE=-55":                                                                "Equidistant 3382737 3382737 0 0 -55 0",
		mars + "MAP_PROJECTION_TYPE='SINUSOIDAL EQUAL-AREA';CENTER_LATITUDE=9":                         "Sinusoidal 3396190 3396190 0 0 0 0",
		mars + "MAP_PROJECTION_TYPE=MOLLWEIDE;" + west + "CENTER_LONGITUDE=200":                        "Mollweide 3396190 3396190 160 0 0 0",
		"MAP_PROJECTION_TYPE='SOUTH POLAR ORTHOGRAPHIC';CENTER_LATITUDE=N/A":                           "Orthographic 1737400 1737400 0 -90 0 0",
		"MAP_PROJECTION_TYPE=STEREOGRAPHIC;CENTER_LATITUDE=45":                                         "Stereographic 1737400 1737400 0 45 0 0",
		centric + "MAP_PROJECTION_TYPE=STEREOGRAPHIC;CENTER_LATITUDE=-90":                              "Polar 3376200 3376200 0 -90 -90 0",
		mars + "MAP_PROJECTION_TYPE=POLAR_STEREOGRAPHIC;CENTER_LATITUDE=75":                            "Polar 3396190 3376200 0 90 75 0",
		mars + "MAP_PROJECTION_TYPE=MERCATOR;FIRST_STANDARD_PARALLEL=13":                               "Mercator 3396190 3376200 0 0 13 0",
		centric + "MAP_PROJECTION_TYPE=TRANSVERSE_MERCATOR;CENTER_LATITUDE=5":                          "Transverse 3396190 3396190 0 5 0 0",
		"MAP_PROJECTION_TYPE='LAMBERT AZIMUTHAL EQUAL AREA';CENTER_LATITUDE=90":                        "Lambert 1737400 1737400 0 90 0 0",
		"MAP_PROJECTION_TYPE=LAMBERT_CONFORMAL;CENTER_LATITUDE=44":                                     "Lambert 1737400 1737400 0 44 44 44",
		"MAP_PROJECTION_TYPE=LAMBERT_CONFORMAL;FIRST_STANDARD_PARALLEL=30;SECOND_STANDARD_PARALLEL=58": "Lambert 1737400 1737400 0 0 30 58",
	} {
		g, codes := read(t, tile(unbounded+changes), Rules{})
		if codes != "" {
			t.Fatalf("%s: %s", changes, codes)
		}
		_, method, _ := strings.Cut(strings.ReplaceAll(g.WKT2, `"`, " "), "METHOD[")
		p := g.projection
		got := fmt.Sprintf("%s %.0f %.0f %g %g %g %g", strings.Fields(method)[0], p.Datum.Equatorial, p.Datum.Polar,
			p.Lon, p.Lat, p.Parallel, p.Parallel2)
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", changes, got, want)
		}
	}
}

// The corners are PROJ's.
func TestPolarMaps(t *testing.T) {
	for _, c := range []struct{ name, old, new, want string }{
		{"lola_north", "", "", "[-135.000 75.894] 30130"},
		{"lola_south", "", "", "[-45.000 -75.894] 30135"},
		{"mola_north", "", "", "[-135.000 65.791]"},
		{"mola_south", "", "", "[-45.000 -65.791]"},
		{"hirise_north", "", "", "[-57.381 84.966]"},
		{"hirise_south", "", "", "[-0.273 -86.437]"},
		{"mola_north", "PLANETOCENTRIC", "PLANETOGRAPHIC", "[-135.000 65.791]"},
		{"lola_north", "= 759.5", "= -759.5", "[-135.000 75.894] 30130 map-convention"},
		{"lola_north", "= 759.5", "= -700", "withheld 30130 map-contradiction"},
		{"lola_south", "-90.0 <DEG>", "90.0 <DEG>", "withheld 30130 map-contradiction"},
		{"hirise_south", "= 0.0 <DEG>", "= 180 <DEG>", "withheld map-contradiction"},
	} {
		text := strings.ReplaceAll(contents(t, "testdata/"+c.name+".lbl"), c.old, c.new)
		if got := describe(read(t, text, Rules{})); got != c.want {
			t.Errorf("%s with %q: %s, want %s", c.name, c.new, got, c.want)
		}
	}
}

func TestGlobalMapWithTheWrongSign(t *testing.T) {
	const global = "MAP_RESOLUTION=0.277777777778;MINIMUM_LATITUDE=-90;MAXIMUM_LATITUDE=90;WESTERNMOST_LONGITUDE=0;" +
		"EASTERNMOST_LONGITUDE=360;CENTER_LONGITUDE=180;LINE_PROJECTION_OFFSET=24.5;SAMPLE_PROJECTION_OFFSET="
	for offset, want := range map[string]string{"49.5": "", "-49.5": "map-contradiction"} {
		_, codes := read(t, strings.Replace(tile(global+offset), "LINES=100", "LINES=50", 1), Rules{})
		if codes != want {
			t.Errorf("offset %s: findings %q, want %q", offset, codes, want)
		}
	}
}

func TestShape(t *testing.T) {
	const image = "OBJECT=IMAGE\n"
	for object, want := range map[string]string{
		"OBJECT=BROWSE_IMAGE\nLINES=2\nLINE_SAMPLES=2\nEND_OBJECT\nOBJECT=DEM_IMAGE\n": "DEM_IMAGE [100 100]",
		"OBJECT=ALTITUDE\nLINES=2\nLINE_SAMPLES=2\nEND_OBJECT\n" + image:               "IMAGE [100 100]",
		"OBJECT=QUBE\nAXIS_NAME=(SAMPLE,BAND,LINE)\nCORE_ITEMS=(90,7,80)\n":            "QUBE [80 90]",
	} {
		g, _ := read(t, strings.Replace(tile(""), image, object, 1), Rules{})
		if got := fmt.Sprint(g.Image.Name, " ", g.Shape); got != want {
			t.Errorf("%q: %s, want %s", object, got, want)
		}
	}
	if got := describe(read(t, strings.Replace(tile(""), "LINES=", "ROWS=", 1), Rules{})); got != "withheld 30110" {
		t.Errorf("a table of cells: %s", got)
	}
}

func TestRules(t *testing.T) {
	zero := 0.0
	for _, c := range []struct {
		changes string
		rules   Rules
		want    string
	}{
		{"SAMPLE_PROJECTION_OFFSET=200", Rules{SampleSign: 1, SampleShift: &zero}, right},
		{"DATA_SET_ID=TC_MAP", Rules{SampleSign: -1}, right},
		{west, Rules{Longitude: "east"}, right},
		{mars, Rules{Latitude: "planetocentric"}, "[20.000 40.000] 49910"},
	} {
		if got := describe(read(t, tile(c.changes), c.rules)); got != c.want || c.rules.Validate() != nil {
			t.Errorf("%s with %+v: %s, want %s", c.changes, c.rules, got, c.want)
		}
	}
	for _, bad := range []Rules{{LineSign: 2}, {Longitude: "left"}, {Latitude: "north"}} {
		if bad.Validate() == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
	if strictyaml.Decode("c.yaml", []byte("line_shift: nan"), new(Rules)) == nil {
		t.Error("a shift that is no number is accepted")
	}
	label, body := parse(t, tile("SAMPLE_PROJECTION_OFFSET=199.5"))
	var hint string
	Read(label, "", body, Rules{}, func(f diag.Finding) { hint = f.Hint })
	if !strings.Contains(hint, "sample_sign: 1 and line_sign: 1") {
		t.Errorf("the hint does not name the convention that fits: %q", hint)
	}
}

func TestNonsenseGivesNoBrokenNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	var names []string
	for name := range methods {
		names = append(names, name)
	}
	slices.Sort(names)
	for range 2000 {
		changes := pick("", unbounded, mars, west) + "MAP_PROJECTION_TYPE=" + pick(names...)
		for range 4 {
			changes += ";" + pick("A_AXIS_RADIUS", "C_AXIS_RADIUS", "CENTER_LATITUDE", "CENTER_LONGITUDE", "MAP_SCALE",
				"MAP_RESOLUTION", "MAP_PROJECTION_ROTATION", "LINE_PROJECTION_OFFSET", "FIRST_STANDARD_PARALLEL",
				"MAXIMUM_LATITUDE", "EASTERNMOST_LONGITUDE") +
				"=" + pick("0", "90", "-90", "45", "1e-308", "1e308", "-1e20", "1e-8", "720", "X", "(1,2)", "{}")
		}
		g, _ := read(t, tile(changes), Rules{})
		text := fmt.Sprint(g.WKT2, g.Transform, g.Scale, describe(g, ""))
		if containsAny(text, "NaN", "Inf") || len(text) > 3000 {
			t.Fatalf("%s gives %s", changes, text)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for name, text := range map[string]string{
		"equirectangular": tile("MAP_SCALE=3.0323"), "polar": contents(b, "testdata/hirise_north.lbl"), "none": tile("MAP_PROJECTION_TYPE=N/A"),
	} {
		label, body := parse(b, text)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Read(label, "", body, Rules{}, func(diag.Finding) {})
			}
		})
	}
}
