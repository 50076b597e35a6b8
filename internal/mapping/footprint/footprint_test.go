package footprint

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// An outcome is a product's footprint and the codes of the findings about it.
type outcome struct {
	Result
	codes []string
}

// String gives the source, the type, the box to a tenth of a degree, and the codes.
func (o outcome) String() string {
	words := []string{"none"}
	if o.Geometry != nil {
		words = []string{o.Source, o.Geometry.GeoJSONType()}
	}
	for _, x := range o.BBox {
		words = append(words, fmt.Sprint(math.Round(x*10)/10+0))
	}
	return strings.Join(append(words, o.codes...), " ")
}

// findAll returns the outcomes under a path by product, or for findings by the file they name.
func findAll(t testing.TB, root string, rules Rules) map[string]outcome {
	t.Helper()
	volumes, err := volume.Discover(t.Context(), []string{root}, volume.Options{Workers: 2}, func(diag.Finding) {})
	if err != nil {
		t.Fatal(err)
	}
	var mu sync.Mutex
	outcomes := map[string]outcome{}
	for _, v := range volumes {
		var findings []diag.Finding
		report := func(f diag.Finding) { findings = append(findings, f) }
		finder, err := New(t.Context(), v, report)
		if err != nil {
			t.Fatal(err)
		}
		rows := map[string]string{}
		err = v.Products(t.Context(), nil, func(p *volume.Product) error {
			name, _ := p.Get("TARGET_NAME")
			kind, _ := p.Get("TARGET_TYPE")
			result := finder.Find(p, p.DataSetID(), knownBodies.Lookup(name.Text(), kind.Text()), rules.Complete(p.DataSetID()))
			mu.Lock()
			defer mu.Unlock()
			outcomes[p.Path] = outcome{Result: result}
			if p.Row != nil {
				rows[fmt.Sprint(p.Index.File, p.Row.Line)] = p.Path
			}
			return nil
		}, report)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range findings {
			if strings.HasPrefix(f.Code, "footprint-") || strings.HasPrefix(f.Code, "geometry-") ||
				strings.HasPrefix(f.Code, "map-") {
				name := f.File
				if product, ok := rows[fmt.Sprint(f.File, f.Line)]; ok {
					name = product
				}
				outcomes[name] = outcome{outcomes[name].Result, append(outcomes[name].codes, f.Code)}
			}
		}
	}
	return outcomes
}

func only(t *testing.T, outcomes map[string]outcome) (o outcome) {
	t.Helper()
	if len(outcomes) != 1 {
		t.Fatalf("want one product, got %v", outcomes)
	}
	for _, o = range outcomes {
	}
	return o
}

func writeVolume(t testing.TB, files map[string]string) string {
	t.Helper()
	root := t.TempDir()
	files["VOLDESC.CAT"] = "PDS_VERSION_ID = PDS3\nOBJECT = VOLUME\nVOLUME_ID = TEST\nEND_OBJECT = VOLUME\nEND\n"
	for name, text := range files {
		file := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

var shorthand = strings.NewReplacer("; ", "\n", "_LAT ", "_LATITUDE ", "_LON ", "_LONGITUDE ", "DIRECTION",
	"POSITIVE_LONGITUDE_DIRECTION")

// productLabel writes out statements that are divided by semicolons. The target is Mars unless they name one.
func productLabel(statements string) string {
	if !strings.Contains(statements, "TARGET_NAME") {
		statements += "; TARGET_NAME = MARS"
	}
	return shorthand.Replace("PDS_VERSION_ID = PDS3; ^IMAGE = \"A.IMG\"; " + statements +
		"; OBJECT = IMAGE; LINES = 10; LINE_SAMPLES = 60; END_OBJECT = IMAGE; END\n")
}

const cellWidth = 24

// tableLabel describes columns of equal width. A column is a name, then perhaps a colon and a description.
func tableLabel(file, statements string, rows int, columns ...string) string {
	text := fmt.Sprintf("PDS_VERSION_ID = PDS3; %s; ^INDEX_TABLE = %q; OBJECT = INDEX_TABLE; "+
		"INTERCHANGE_FORMAT = ASCII; ROWS = %d; COLUMNS = %d; ROW_BYTES = %d; ",
		statements, file, rows, len(columns), len(columns)*(cellWidth+1)+1)
	for i, column := range columns {
		name, description, _ := strings.Cut(column, ":")
		text += fmt.Sprintf("OBJECT = COLUMN; NAME = %s ; DATA_TYPE = CHARACTER; START_BYTE = %d; BYTES = %d; "+
			"DESCRIPTION = %q; END_OBJECT = COLUMN; ",
			name, 1+i*(cellWidth+1), cellWidth, description)
	}
	return shorthand.Replace(text + "END_OBJECT = INDEX_TABLE; END\n")
}

// tableRow pads cells that are divided by spaces.
func tableRow(cells string) string {
	fields := strings.Fields(cells)
	for i, cell := range fields {
		fields[i] = fmt.Sprintf("%-*s", cellWidth, cell)
	}
	return strings.Join(fields, ",") + "\r\n"
}

func parseRules(t *testing.T, text string) (rules Rules) {
	t.Helper()
	if err := strictyaml.Decode("c.yaml", []byte("{"+text+"}"), &rules); err != nil {
		t.Fatal(err)
	}
	return rules
}

func ring(lons, lats string) string {
	return fmt.Sprintf("FOOTPRINT_POINT_LON = (%s); FOOTPRINT_POINT_LAT = (%s); ", lons, lats)
}

func reticle(lons, lats string) string {
	return fmt.Sprintf("RETICLE_POINT_LON = (%s); RETICLE_POINT_LAT = (%s); ", lons, lats)
}

func sides(west, south, east, north float64) string {
	return fmt.Sprintf("WESTERNMOST_LON = %v; MINIMUM_LAT = %v; EASTERNMOST_LON = %v; MAXIMUM_LAT = %v; ", west, south,
		east, north)
}

func extremes(least, south, most, north float64) string {
	return strings.NewReplacer("WESTERNMOST", "MINIMUM", "EASTERNMOST",
		"MAXIMUM").Replace(sides(least, south, most, north))
}

func centre(lon, lat any) string { return fmt.Sprintf("CENTER_LON = %v; CENTER_LAT = %v; ", lon, lat) }

func projection(statements string) string {
	return "OBJECT = IMAGE_MAP_PROJECTION; " + statements + "END_OBJECT = IMAGE_MAP_PROJECTION; "
}

func TestLabels(t *testing.T) {
	square := reticle("10,11,10,11", "45,45,46,46")
	const track = "START_SUB_SPACECRAFT_LON = 170; START_SUB_SPACECRAFT_LAT = 0; STOP_SUB_SPACECRAFT_LON = 190; " +
		"STOP_SUB_SPACECRAFT_LAT = 9; "
	bonne := func(statements string) string { return projection("MAP_PROJECTION_TYPE = BONNE; " + statements) }
	// 60 by 10 pixels of one degree, from 100 east and 60 north.
	tile := projection(`MAP_PROJECTION_TYPE = "SIMPLE CYLINDRICAL"; A_AXIS_RADIUS = 3396; B_AXIS_RADIUS = 3396; ` +
		`C_AXIS_RADIUS = 3396; DIRECTION = EAST; ` +
		centre(100, 0) + "MAP_RESOLUTION = 1; LINE_PROJECTION_OFFSET = 59.5; SAMPLE_PROJECTION_OFFSET = -0.5; ")
	for _, c := range []struct{ name, label, rules, want string }{
		{"ring first", ring("1,2,2", "1,1,2") + square + centre(5, 5), "", "ring Polygon 1 1 2 2"},
		{"sources reordered", square + centre(5, 5), "sources: [point, corners]", "point Point 5 5 5 5"},
		{"no sources", square, "sources: []", "none"},
		{"fill in a ring", ring("1,999.9,2,2,-1.E32", "1,999.9,1,2,N/A"), "", "ring Polygon 1 1 2 2"},
		{"further fill", ring("1,-200,2,2", "1,-200,1,2"), "fill: [-200]", "ring Polygon 1 1 2 2"},
		{"crossed ring", ring("0,2,2,0", "0,2,0,2") + square, "", "corners Polygon 10 45 11 46 footprint-unusable"},
		{"unequal lists", ring("1,2,2", "1,1"), "", "none footprint-unusable"},
		{"words for numbers", centre("HERE", 5), "", "none footprint-unusable"},
		{"beyond a pole", centre(5, 95), "", "none footprint-unusable"},
		{"all null", reticle("N/A,N/A,N/A,N/A", "UNK,UNK,UNK,UNK") + centre(999.9, 999.9), "", "none"},
		{"all zero", reticle("0,0,0,0", "0,0,0,0") + sides(0, 0, 0, 0) + centre(0, 0), "", "none"},
		{"a corner off the limb", reticle("1,2,1,N/A", "1,1,2,N/A") + centre(5, 5), "", "point Point 5 5 5 5 footprint-unusable"},
		{"five corners", reticle("1,2,1,2,3", "1,1,2,2,3"), "", "none footprint-unusable"},
		{"corners of the globe", reticle("0,360,0,360", "90,90,-90,-90"), "", "corners Polygon -180 -90 180 90"},
		{"corners of a hemisphere", reticle("0,180,0,180", "90,90,-90,-90"), "", "corners Polygon 0 -90 180 90"},
		{"corners of a wide map", reticle("-100,100,-100,100", "30,30,-30,-30"), "", "corners Polygon -100 -30 100 30"},
		{"centres of a global map's corners", reticle("0.5,359.5,0.5,359.5", "89.5,89.5,-89.5,-89.5"), "", "corners MultiPolygon 0.5 -89.5 -0.5 89.5"},
		{"a mirrored strip across 0", reticle("0.5,359.5,0.5,359.5", "40,40,-40,-40"), "", "corners Polygon -0.5 -40 0.5 40"},
		{"corners of an unplaced map across 0", reticle("320,40,320,40", "60,60,50,50") + bonne(""), "", "corners Polygon -40 50 40 60 map-projection-unknown"},
		{"ring of the globe", ring("0,360,360,0,0", "-90,-90,90,90,-90"), "", "ring Polygon -180 -90 180 90"},
		{"ring of a band", ring("0,120,240,360,360,240,120,0", "-60,-60,-60,-60,60,60,60,60"), "", "ring Polygon -180 -60 180 60"},
		{"ring along a parallel", ring("0,90,180,270,360", "80,80,80,80,80"), "", "ring Polygon -180 80 180 90"},
		{"corners of a map", reticle("100,160,100,160", "60,60,50,50") + tile, "", "grid Polygon 100 50 160 60"},
		{"grid", tile, "", "grid Polygon 100 50 160 60"},
		{"grid overruled", tile, "longitude: west, overrule: true", "grid Polygon -100 50 -40 60"},
		{"direction above the map", "DIRECTION = WEST; " + strings.Replace(tile, "DIRECTION = EAST; ", "", 1), "", "grid Polygon -100 50 -40 60"},
		{"the map's own direction first", "DIRECTION = WEST; " + tile, "", "grid Polygon 100 50 160 60"},
		{"radians", centre("1 <rad>", "0.5 <RADIANS>"), "", "point Point 57.3 28.6 57.3 28.6"},

		{"stated west", square + "DIRECTION = WEST; ", "", "corners Polygon -11 45 -10 46"},
		{"assumed west", square, "longitude: west", "corners Polygon -11 45 -10 46"},
		{"stated beats assumed", square + "DIRECTION = EAST; ", "longitude: west", "corners Polygon 10 45 11 46"},
		{"overruled", square + "DIRECTION = EAST; ", "longitude: west, overrule: true", "corners Polygon -11 45 -10 46"},
		{"rule for indexes only", square, "index: {longitude: west}", "corners Polygon 10 45 11 46"},
		{"data set's quirk", square + `DATA_SET_ID = "VO1/VO2-M-VIS-2-EDR-V2.0"; `, "", "corners Polygon -11 44.7 -10 45.7"},
		{"Eros from NEAR", centre(194.3, 23.4) + `TARGET_NAME = EROS; DATA_SET_ID = "NEAR-A-MSI-3-EDR-EROS/ORBIT-V1.0"; `, "", "point Point 165.7 23.4 165.7 23.4"},
		{"user over quirk", square + `DATA_SET_ID = "VO1/VO2-M-VIS-2-EDR-V2.0"; `, "longitude: east", "corners Polygon 10 44.7 11 45.7"},
		{"planetographic", square + "COORDINATE_SYSTEM_NAME = PLANETOGRAPHIC; ", "", "corners Polygon 10 44.7 11 45.7"},
		{"planetographic on a sphere", square + "KEYWORD_LATITUDE_TYPE = PLANETOGRAPHIC; TARGET_NAME = MOON; ", "", "corners Polygon 10 45 11 46"},
		{"label's own ellipsoid", projection(sides(1, 45, 2, 90) + "COORDINATE_SYSTEM_NAME = PLANETOGRAPHIC; A_AXIS_RADIUS = 10; C_AXIS_RADIUS = 9; "), "", "bounds Polygon 1 39 2 90"},

		{"bounds follow parallels", sides(0, 40, 90, 60), "", "bounds Polygon 0 40 90 60"},
		{"0 to 360", sides(0, -90, 360, 90), "", "bounds Polygon -180 -90 180 90"},
		{"360 to 0, west", sides(360, -10, 0, 10) + "DIRECTION = WEST; ", "", "bounds Polygon -180 -10 180 10"},
		{"360 to 10", sides(360, 60, 10, 70), "", "bounds Polygon 0 60 10 70"},
		{"350 to 10", sides(350, 60, 10, 70), "", "bounds Polygon -10 60 10 70"},
		{"across 180", sides(170, 60, -170, 70), "", "bounds MultiPolygon 170 60 -170 70"},
		{"west across 0", sides(10, 60, 350, 70) + "DIRECTION = WEST; ", "", "bounds Polygon -10 60 10 70"},
		{"wide", sides(10, -5, 350, 5), "", "bounds MultiPolygon 10 -5 -10 5"},
		{"polar cap", sides(0, 80, 0, 90), "", "bounds Polygon -180 80 180 90"},
		{"polar cap without longitudes", "WESTERNMOST_LON = 'N/A'; EASTERNMOST_LON = 'N/A'; MINIMUM_LAT = -90; MAXIMUM_LAT = -87.5; ", "", "bounds Polygon -180 -90 180 -87.5"},
		{"band without longitudes", "WESTERNMOST_LON = 'N/A'; EASTERNMOST_LON = 'N/A'; MINIMUM_LAT = 1; MAXIMUM_LAT = 2; ", "", "none footprint-unusable"},
		{"west, unsaid", sides(135, 10, 130, 20), "", "none footprint-unusable"},
		{"west, unsaid, with a centre", sides(135, 10, 130, 20) + centre(132, 15), "sources: [bounds]", "none footprint-unusable"},
		{"sides swapped", sides(120, 0, 130, 10) + "DIRECTION = WEST; ", "", "bounds Polygon -130 0 -120 10 footprint-bounds-reversed"},
		{"a map's equal sides", bonne(sides(180, -30, 180, 30)), "", "bounds Polygon -180 -30 180 30 map-projection-unknown"},
		{"wide extremes across 0", extremes(200, -40, 100, 40) + "DIRECTION = WEST; ", "", "bounds Polygon -100 -40 160 40"},
		{"upside down", sides(1, 20, 2, 10), "", "none footprint-unusable"},
		{"extremes, west", extremes(130, 10, 135, 20) + "DIRECTION = WEST; ", "", "bounds Polygon -135 10 -130 20"},
		{"extremes across 0", extremes(359, 10, 1, 12), "", "bounds Polygon -1 10 1 12"},
		{"extremes across 0, west", extremes(358, 10, 1, 12) + "DIRECTION = WEST; ", "", "bounds Polygon -1 10 2 12"},
		{"extremes of numbers", extremes(1, 10, 359, 12), "", "bounds Polygon -1 10 1 12 footprint-bounds-reversed"},
		{"extremes, told by the centre", extremes(1, 10, 359, 12) + centre(180, 11), "", "bounds MultiPolygon 1 10 -1 12"},
		{"extremes swapped", extremes(142, 10, 141, 12), "", "bounds Polygon 141 10 142 12 footprint-bounds-reversed"},

		{"track", track, "", "track MultiLineString 170 0 -170 9"},
		{"track of a distant spacecraft", track + "DATA_SET_ID = GO-V-NIMS-3-TUBE-V1.0; ", "", "none"},
		{"under the spacecraft", "SUB_SPACECRAFT_LON = 5; SUB_SPACECRAFT_LAT = 5; ", "", "none"},
		{"a projection's origin", projection(centre(5, 5)), "", "none"},
		{"origin at the top level", `MAP_PROJECTION_TYPE = "N/A"; ` + centre(5, 5), "", "point Point 5 5 5 5"},
		{"in a group", "GROUP = GEOMETRY; " + centre(350, 5) + "END_GROUP = GEOMETRY; ", "", "point Point -10 5 -10 5"},
		{"site frame", projection(sides(0, -30, 90, 10) + "REFERENCE_COORD_SYSTEM_NAME = SITE_FRAME; "), "", "none"},
		{"sky", square + `TARGET_NAME = "DARK SKY"; `, "", "none"},
		{"calibration", square + "TARGET_NAME = CALIBRATION; ", "", "none"},
		{"rings", square + `TARGET_NAME = "S RINGS"; `, "", "none"},
		{"unknown body", square + "TARGET_NAME = NOWHERE; ", "", "corners Polygon 10 45 11 46"},
		{"own family", "X = 3; Y = 4; " + centre(5, 5), "keywords: [{source: point, latitude: [y], longitude: [x]}]", "point Point 3 4 3 4"},
	} {
		root := writeVolume(t, map[string]string{"DATA/A.LBL": productLabel(c.label + "PRODUCT_ID = A")})
		if got := only(t, findAll(t, root, parseRules(t, c.rules))).String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

// The maps are of a sphere, with pixels of a hundredth of its radius. The corners
// of a polar stereographic square of half-width h lie at 90 - 2 atan(h / √2).
func TestMaps(t *testing.T) {
	const globe = "grid Polygon -180 -90 180 90"
	for _, c := range []struct {
		kind           string
		lon, lat       float64
		samples, lines int
		want           string
	}{
		{"POLAR STEREOGRAPHIC", 0, 90, 40, 40, "grid Polygon -180 73.9 180 90"},
		{"POLAR STEREOGRAPHIC", 0, -90, 600, 600, "grid Polygon -180 -90 180 39.5"},
		{"ORTHOGRAPHIC", 180, 0, 220, 220, "grid MultiPolygon 90 -90 -90 90"},
		{"ORTHOGRAPHIC", 10, -30, 200, 200, "grid Polygon -180 -90 180 60"},
		{"SINUSOIDAL", 180, 0, 630, 316, globe},
		{"SINUSOIDAL", 0, 0, 628, 314, globe},
		{"MOLLWEIDE", 0, 0, 566, 284, globe},
		{"MOLLWEIDE", 77, 0, 600, 300, globe},
		{"SIMPLE CYLINDRICAL", 180, 0, 628, 314, globe},
		{"SIMPLE CYLINDRICAL", 180, 0, 640, 320, globe},
		{"MERCATOR", 180, 0, 628, 200, "grid Polygon -180 -49.6 180 49.6"},
		{"LAMBERT AZIMUTHAL EQUAL AREA", 30, 40, 410, 410, globe},
	} {
		label := strings.Replace(productLabel(projection(fmt.Sprintf(
			"MAP_PROJECTION_TYPE = %q; A_AXIS_RADIUS = 1737.4; DIRECTION = EAST; MAP_SCALE = 17.374; SAMPLE_PROJECTION_OFFSET = %v; LINE_PROJECTION_OFFSET = %v; %s",
			c.kind, float64(c.samples-1)/2, float64(c.lines-1)/2, centre(c.lon, c.lat)))+"TARGET_NAME = MOON"),
			"LINES = 10\nLINE_SAMPLES = 60", fmt.Sprintf("LINES = %d\nLINE_SAMPLES = %d", c.lines, c.samples), 1)
		got := only(t, findAll(t, writeVolume(t, map[string]string{"A.LBL": label}), Rules{}))
		if got.String() != c.want || c.want == globe && planar.Area(got.Geometry) < 0.999*360*180 {
			t.Errorf("%v: got %s, of area %v", c, got, planar.Area(got.Geometry))
		}
	}
}

// Kaguya counts sample offsets the other way, and here only the index names the data set.
func TestGridConventionOfTheIndexsDataSet(t *testing.T) {
	root := writeVolume(t, map[string]string{
		"DATA/A.LBL": productLabel(projection(`MAP_PROJECTION_TYPE = "SIMPLE CYLINDRICAL"; `+
			`A_AXIS_RADIUS = 1737.4; `+centre(0, 0)+
			"MAP_RESOLUTION = 1; LINE_PROJECTION_OFFSET = 9.5; SAMPLE_PROJECTION_OFFSET = 100.5; ") +
			"TARGET_NAME = MOON"),
		"INDEX/INDEX.LBL": tableLabel("INDEX.TAB", "DATA_SET_ID = MI_MAP", 1, "FILE_SPECIFICATION_NAME"),
		"INDEX/INDEX.TAB": tableRow("DATA/A.LBL"),
	})
	if got, want := only(t, findAll(t, root, Rules{})).String(), "grid Polygon 100 0 160 10"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRows(t *testing.T) {
	const plain, turned = "point Point 20 45 20 45", "point Point -20 45 -20 45"
	for _, c := range []struct{ name, table, lon, lat, other, label, want string }{
		{name: "unsaid", want: plain},
		{name: "in the description", lon: "West longitude of the centre.", want: turned},
		{name: "in other words", lon: "Longitude, increasing\ntoward the west.", want: turned},
		{name: "hyphenated", lon: "Centre (west-positive)", want: turned},
		{name: "first said", lon: "East longitude, which is 360 less west longitude.", want: plain},
		{name: "a side, not a direction", lon: "Midway from the westernmost point, or west edge.", want: plain},
		{name: "planetographic", lat: "Areographic latitude", want: "point Point 20 44.7 20 44.7"},
		{name: "said of another column", other: "degrees west", want: turned},
		{name: "own column first", lon: "east longitude", other: "degrees west", want: plain},
		{name: "said in the index's label", table: "DIRECTION = WEST", want: turned},
		{name: "quirk", table: `DATA_SET_ID = "MGS-M-MOC-NA/WA-2-DSDP-L0-V1.0"`, want: "point Point -20 44.7 -20 44.7"},
		{name: "not a quirk of the instrument's maps", table: `DATA_SET_ID = "MGS-M-MOC-NA/WA-4-RDR-L1B-V1.0"`, want: plain},
		{name: "the label's direction is not the row's", label: "DIRECTION = WEST; ", want: plain},
		{name: "nor the row's the label's", lon: "west longitude", label: centre(20, 45), want: plain},
		{name: "label null", lon: "west longitude", label: centre("N/A", "N/A"), want: turned},
		{name: "half in the label", label: "CENTER_LAT = 10; ", want: plain},
	} {
		if c.table == "" {
			c.table = "VOLUME_ID = TEST"
		}
		root := writeVolume(t, map[string]string{
			"DATA/A.LBL": productLabel(c.label + "PRODUCT_ID = A"),
			"INDEX/INDEX.LBL": tableLabel("INDEX.TAB", c.table, 1,
				"FILE_SPECIFICATION_NAME", "CENTER_LON:"+strings.ReplaceAll(c.lon, "\n", "  "), "CENTER_LAT:"+c.lat,
				"SUB_SOLAR_LON:"+c.other),
			"INDEX/INDEX.TAB": tableRow("DATA/A.LBL 20 45 7"),
		})
		if got := only(t, findAll(t, root, Rules{})).String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestValidate(t *testing.T) {
	for text, want := range map[string]string{
		"sources: [rings]":               `source "rings" is not one of wkt, ring, geometry_index, corners, grid, bounds, track, point`,
		"longitude: left":                `longitude "left" is not one of east, west`,
		"index: {latitude: geographic}":  `latitude "geographic" is not one of planetocentric, planetographic`,
		"keywords: [{source: grid}]":     `source "grid" is not one of ring, corners, bounds, track, point`,
		"keywords: [{source: ring}]":     "a family needs as many longitude as latitude keywords, and at least one; this has 0 and 0",
		"sources: [grid], fill: [-9, 9]": "<nil>",
	} {
		err := strictyaml.Decode("c.yaml", []byte("{"+text+"}"), new(Rules))
		if got := fmt.Sprint(err); !strings.HasSuffix(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	for _, entry := range builtIn().DataSets {
		if err := entry.Rules.Over(builtIn().Defaults).Validate(); err != nil {
			t.Errorf("%v: %v", entry.Match, err)
		}
	}
}

func BenchmarkFindCorners(b *testing.B) {
	text := "UPPER_LEFT_LON = 43.8; UPPER_LEFT_LAT = 51.86; UPPER_RIGHT_LON = 44.87; UPPER_RIGHT_LAT = 51.85; " +
		"LOWER_LEFT_LON = 43.79; LOWER_LEFT_LAT = 53.38; LOWER_RIGHT_LON = 44.9; LOWER_RIGHT_LAT = 53.37; " +
		"DATA_SET_ID = X"
	for i := range 70 {
		text = fmt.Sprintf("KEYWORD_%d = 1; %s", i, text)
	}
	label, err := pds3.ReadLabel(strings.NewReader(productLabel(text)), "a.lbl")
	if err != nil {
		b.Fatal(err)
	}
	p, finder, mars := &volume.Product{Label: label}, new(Finder), knownBodies.Lookup("MARS", "")
	rules := Rules{}.Complete(p.DataSetID())
	for b.Loop() {
		if finder.Find(p, p.DataSetID(), mars, rules).Source != fromCorners {
			b.Fatal("no footprint")
		}
	}
}
