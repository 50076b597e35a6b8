package mapper

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestCircumstances(t *testing.T) {
	for _, c := range []struct{ label, paths, want string }{
		{`SPACECRAFT_CLOCK_START_COUNT = 0123.010; IMAGE_ID = 007; PLANET_DAY_NUMBER = 12`,
			"pds3:spacecraft_clock_start_count pds3:image_id pds3:planet_day_number", "0123.010 007 12"},
		{`OBJECT = QUBE; AXIS_NAME = (SAMPLE, BAND, LINE); CORE_ITEMS = (4, 5, 6); END_OBJECT`, "pds3:lines pds3:line_samples", "6 4"},
		{`SOLAR_DISTANCE = 2 <AU>; SLANT_DISTANCE = 500 <M>`, "pds3:solar_distance pds3:slant_distance", "299195741.4 0.5"},
		{`SOLAR_DISTANCE = 1.5; RIGHT_ASCENSION = -1e32`, "pds3:solar_distance pds3:right_ascension", "- -"},
		{`POSITIVE_LONGITUDE_DIRECTION = WEST; SUB_SOLAR_LATITUDE = 5; SUB_SOLAR_LONGITUDE = 30`,
			"pds3:sub_solar_latitude pds3:sub_solar_longitude /geometry", "5 330 null"},
		{`LATITUDE = 4; LONGITUDE = -108; EMISSION_ANGLE = 39`, "/geometry/coordinates pds3:center_longitude", "[-108,4] 252"},
		{`LATITUDE = 19.8; LONGITUDE = -155.5`, "/geometry pds3:center_longitude", "null -"},
		{`EMISSION_ANGLE = 10; INCIDENCE_ANGLE = 100.1; ORBIT_NUMBER = 7`,
			"view:incidence_angle view:sun_elevation sat:absolute_orbit", "10 -10.1 7"},
		{`EMISSION_ANGLE = 91; ORBIT_NUMBER = 0`, "view:incidence_angle sat:absolute_orbit", "- -"},
	} {
		trial{label: dated + c.label}.check(t, c.paths, c.want)
	}
}

func TestMarsSeason(t *testing.T) {
	for label, want := range map[string]string{
		// Allison and McEwen's worked example for this instant gives 277.187.
		"START_TIME = 2000-01-06":                         "24 277.19 computed",
		"START_TIME = 2000-01-06; SOLAR_LONGITUDE = 277":  "24 277 -",
		"START_TIME = 2000-01-06; STOP_TIME = 2000-03-01": "24 - -",
		"START_TIME = 2000-01-06; STOP_TIME = 2001-03-01": "- - -",
		"START_TIME = 2000-01-06; TARGET_NAME = PHOBOS":   "- - -",
		"PRODUCT_CREATION_TIME = 2000-01-06":              "- - - !time-fallback",
	} {
		trial{label: label}.check(t, "pds3:mars_year pds3:solar_longitude pds3:solar_longitude_source", want)
	}
	for day, want := range map[string]string{"1955-04-10": "0", "1955-04-12": "1", "2021-02-06": "35", "2021-02-08": "36"} {
		trial{label: "START_TIME = " + day}.check(t, "pds3:mars_year", want)
	}
}

func TestMarsSeasonAgainstCTX(t *testing.T) {
	items := mapPath(t, loadConfig(t, ""), testenv.Shared(t, "corpus/indexes/mro_ctx_cumindex")).items
	compared, worst := 0, 0.0
	for _, item := range items {
		stated, ok := item.Properties.Number(field.SolarLongitude)
		if ok && item.Properties[field.SolarLongitudeSource] == nil {
			computed := marsLongitude(item.Properties[field.Datetime].(time.Time))
			compared, worst = compared+1, max(worst, math.Abs(math.Remainder(computed-stated, 360)))
		}
	}
	t.Logf("%d rows differ by up to %.3f degrees", compared, worst)
	if compared < 30 || worst > 0.05 {
		t.Fail()
	}
}

func TestAllKeywords(t *testing.T) {
	label := dated + `A = 1.5 <KM>; B = (1, N/A, X); C_ID = 007; D = 2001-034; MRO:E = "12"; F = UNK; SOURCE_PATH = X;
		EXPOSURE_DURATION = 5 <MS>; G = "Ask a@example.org"; H = 12345678901234567890`
	const paths = "pds3:a pds3:a_unit pds3:b pds3:c_id pds3:d pds3:mro:e pds3:f pds3:source_path pds3:exposure_duration"
	kept := trial{label: label, config: "datasets: [{all_keywords: true}]"}
	kept.check(t, paths, "1.5 KM [1,null,X] 007 2001-02-03T00:00:00Z 12 - - 0.005")
	trial{label: label}.check(t, "pds3:a", "-")
	properties := kept.run(t).items[0].Properties
	if properties["pds3:mro:e"] != "12" || properties["pds3:h"] != "12345678901234567890" || properties["pds3:a"] != 1.5 ||
		strings.Contains(properties.String("pds3:g"), "@") {
		t.Errorf("wrong types, or an address: %v", properties)
	}

	cfg := loadConfig(t, "")
	before := cfg.Digest()
	cfg.KeepAllKeywords()
	if d, _ := cfg.DataSet("X"); !*d.AllKeywords || cfg.Digest() == before {
		t.Error("KeepAllKeywords changes nothing")
	}
}

func TestUnusedRules(t *testing.T) {
	r := trial{label: dated + "MODE = A", config: "datasets:\n- properties:\n    x:a: MODE\n    x:b: MOED\n" +
		"- {match: OTHER, properties: {x:c: NONE_SUCH}}"}.run(t)
	if got := r.UnusedRules(); len(got) != 1 || got[0].Line != 4 || !strings.Contains(got[0].Message, "MOED") {
		t.Errorf("got %v", got)
	}
}

func TestContents(t *testing.T) {
	image := func(statements string) string {
		return "OBJECT = IMAGE; LINES = 1; LINE_SAMPLES = 1; " + statements + "; END_OBJECT"
	}
	const raster = "/assets/data/data_type /assets/data/nodata /assets/data/raster:scale /assets/data/raster:offset /assets/data/unit"
	for _, c := range []struct{ label, paths, want string }{
		{image("SAMPLE_TYPE = LSB_INTEGER; SAMPLE_BITS = 16; MISSING_CONSTANT = 16#8000#; SCALING_FACTOR = 0.5; OFFSET = 7; UNIT = METER"),
			raster, "int16 -32768 0.5 7 METER"},
		{image("SAMPLE_TYPE = PC_REAL; SAMPLE_BITS = 32; CORE_NULL = 16#FF7FFFFB#"), raster, "float32 -3.4028226550889045e+38 - - -"},
		{image("SAMPLE_TYPE = UNSIGNED_INTEGER; SAMPLE_BITS = 8; MISSING_CONSTANT = -1"), raster, "uint8 - - - -"},
		{image("SAMPLE_TYPE = VAX_REAL; SAMPLE_BITS = 32"), raster, "- - - - -"},
		{image("BANDS = 2; FILTER_NAME = (IR, RED); CENTER_FILTER_WAVELENGTH = (900 <NM>, 700 <NM>)"), "/assets/data/bands",
			"[{eo:center_wavelength:0.9,name:IR},{eo:center_wavelength:0.7,name:RED}]"},
		{image("BANDS = 1; FILTER_NAME = (CL1, RED)"), "/assets/data/bands", "-"},
	} {
		trial{label: dated + c.label}.check(t, c.paths, c.want)
	}
	trial{
		label: "!" + dated + `DATA_SET_ID = "EX-M-CAM-3-RDR-V1.0"; ^TABLE = "P.IMG"; OBJECT = TABLE; ROWS = 3; ^STRUCTURE = "T.FMT"; END_OBJECT`,
		files: map[string]string{"LABEL/T.FMT": "OBJECT = COLUMN; NAME = R; DATA_TYPE = PC_REAL; UNIT = KM; END_OBJECT"},
	}.check(t, "/assets/data/table:row_count /assets/data/table:columns /assets/format/href /assets/format/roles",
		"3 [{name:R,type:PC_REAL,unit:KM}] LABEL/T.FMT [metadata]")
}

// Each of the two files that the refusal spells out must get past it.
func TestWayPastAVocabulary(t *testing.T) {
	const label = dated + "TARGET_NAME = PHOBOS"
	refused := trial{label: label, config: "profile: stacplanet"}.run(t)
	_, hint, _ := strings.Cut(refused.findings[0].Hint, "file with: ")
	exclusion, profile, _ := strings.Cut(hint, "; to keep them, give --profile a file with: ")
	if r := (trial{label: label, config: "profile: stacplanet\n" + exclusion}).run(t); len(r.items)+len(r.findings) > 0 {
		t.Errorf("%s: %v %v", exclusion, r.items, r.findings)
	}
	trial{label: dated + "TARGET_NAME = MARS", config: "profile: stacplanet\n" + exclusion}.check(t, "ssys:targets", "[Mars]")
	file := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(file, []byte(profile), 0o666); err != nil {
		t.Fatal(err)
	}
	trial{label: label, config: "profile: " + file}.check(t, "ssys:targets", "[Phobos]")
}
