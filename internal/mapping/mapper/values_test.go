package mapper

import (
	"fmt"
	"strings"
	"testing"
)

func TestStopTimeThatIsOnlyADate(t *testing.T) {
	for stop, want := range map[string]string{
		"2001-02-03":          "2001-02-03T23:59:59.999Z", // the day of the start
		`"2001-034Z"`:         "2001-02-03T23:59:59.999Z",
		"2001-FEB-04":         "2001-02-04T23:59:59.999Z",
		"2001-02":             "2001-02-28T23:59:59.999Z",
		"2001":                "2001-12-31T23:59:59.999Z",
		"2001-035T00":         "2001-02-04T00:00:00Z",
		"2001-02-04T00:00:00": "2001-02-04T00:00:00Z",
		"2001-02-02":          "- !time-reversed",
	} {
		trial{label: dated + "STOP_TIME = " + stop}.check(t, "end_datetime", want)
	}
}

func TestEarthReceivedTime(t *testing.T) {
	const received = "1979-02-03T01:02:03Z earth_received_time !time-fallback"
	for label, want := range map[string]string{
		"EARTH_RECEIVED_TIME = 1979-02-03T01:02:03Z; PRODUCT_CREATION_TIME = 2012-05-05":      received,
		"EARTH_RECEIVED_STOP_TIME = 1979-035; EARTH_RECEIVED_START_TIME = 1979-034T01:02:03":  received,
		"IMAGE_TIME = UNKNOWN; EARTH_RECEIVED_TIME = UNK; PRODUCT_CREATION_TIME = 2012-05-05": "2012-05-05T00:00:00Z creation_time !time-fallback",
		dated + "EARTH_RECEIVED_TIME = 2001-02-04":                                            "2001-02-03T04:05:06Z -",
	} {
		trial{label: label}.check(t, "datetime pds3:time_source", want)
	}
}

func TestExposureUnit(t *testing.T) {
	const seconds = "datasets: [{properties: {pds3:exposure_duration: {from: EXPOSURE_DURATION, unit: s, source_unit: s}}}]"
	for _, c := range []struct{ label, config, want string }{
		{"EXPOSURE_DURATION = 437", "", "0.437 !unit-assumed"},
		{"EXPOSURE_DURATION = 437 <S>", "", "437"},
		{`EXPOSURE_DURATION = "437 <ms>"`, "", "0.437"},
		{"EXPOSURE_DURATION = 0", "", "0"},
		{"EXPOSURE_DURATION = 437", seconds, "437"},
		{"INTEGRATION_DURATION = 437", "", "437"},
		{`EXPOSURE_DURATION = 437; DATA_SET_ID = "MPFR-M-RVRCAM-2-EDR-V1.0"`, "", "0.437"},
		{`EXPOSURE_DURATION = 1.92; DATA_SET_ID = "VG2-N-ISS-2-EDR-V1.0"`, "", "1.92"},
	} {
		trial{label: dated + c.label, config: c.config}.check(t, "pds3:exposure_duration", c.want)
	}
	for description, want := range map[string]string{
		"Exposure, in;  seconds.": "437", "Time in milliseconds": "0.437", "How long": "0.437 !unit-assumed",
	} {
		trial{label: dated + "A = B", files: map[string]string{
			"INDEX/INDEX.TAB": "DATA/P.LBL,437\r\n",
			"INDEX/INDEX.LBL": `^INDEX_TABLE = "INDEX.TAB"; OBJECT = INDEX_TABLE; ROWS = 1; ROW_BYTES = 16;
				OBJECT = COLUMN; NAME = FILE_SPECIFICATION_NAME; START_BYTE = 1; BYTES = 10; END_OBJECT;
				OBJECT = COLUMN; NAME = EXPOSURE_DURATION; DATA_TYPE = ASCII_REAL; START_BYTE = 12; BYTES = 3;
				DESCRIPTION = "` + description + `"; END_OBJECT; END_OBJECT`,
		}}.check(t, "pds3:exposure_duration", want)
	}
}

func TestTargetsAndFootprints(t *testing.T) {
	const point = ";CENTER_LATITUDE = 10; CENTER_LONGITUDE = 20"
	for _, c := range []struct{ label, want string }{
		{`TARGET_NAME = "SATURN-FRING"` + point, "[SATURN-FRING] rings - -"},
		{`TARGET_NAME = SATURN; TARGET_DESC = "Saturn-Fring"` + point, "[Saturn,Saturn-Fring] rings IAU_2015:69900 -"},
		{`TARGET_NAME = SATURN; TARGET_TYPE = RING` + point, "[Saturn] rings IAU_2015:69900 -"},
		{`TARGET_NAME = (S_RINGS, PAN)` + point, "[Pan,S_RINGS] rings IAU_2015:61800 Point"},
		{`TARGET_NAME = SATURN; TARGET_DESC = "Saturn and its rings"` + point, "[Saturn] - IAU_2015:69900 Point"},
		{`TARGET_NAME = "109 VIR"` + point, "[109 VIR] - - -"},
		{`TARGET_NAME = MARZ`, "[MARZ] - - - !target-unknown"},
		{`TARGET_NAME = MARZ; TARGET_TYPE = PLANET` + point, "[MARZ] - - Point !target-unknown"},
		{`TARGET_NAME = BENNU`, "[Bennu] - - -"},
		{`TARGET_NAME = BENNU` + point, "[Bennu] - - Point !footprint-no-crs"},
		{`DATA_SET_ID = MAPS` + point, "- - - Point !footprint-no-crs"},
		{`DATA_SET_ID = TCO_MAP` + point, "[Moon] - IAU_2015:30100 Point"},
	} {
		trial{label: dated + c.label}.check(t, "ssys:targets pds3:target_region proj:code /geometry/type", c.want)
	}
	if r := (trial{label: dated + "TARGET_NAME = MARZ"}).run(t); !strings.HasSuffix(r.findings[0].Hint, " Mars") {
		t.Errorf("the hint does not name Mars: %s", r.findings[0].Hint)
	}
}

// The map has no offsets, so its footprint comes from its bounds.
func TestBoundsThatArePixelCentres(t *testing.T) {
	for _, c := range []struct {
		lines, samples           int
		south, north, west, east float64
		want                     string
	}{
		{181, 360, -90, 90, -180, 179, "[-180,-90,180,90]"},
		{180, 360, -89.5, 89.5, 0.5, 359.5, "[-180,-90,180,90]"},
		{120, 360, -59.5, 59.5, 0.5, 359.5, "[-180,-59.5,180,59.5]"},
		{180, 340, -89, 89, -170, 170, "[-170,-89,170,89]"},
	} {
		label := fmt.Sprintf(`OBJECT = IMAGE; LINES = %d; LINE_SAMPLES = %d; END_OBJECT; OBJECT = IMAGE_MAP_PROJECTION;
			MAP_PROJECTION_TYPE = EQUIRECTANGULAR; COORDINATE_SYSTEM_NAME = PLANETOCENTRIC; MINIMUM_LATITUDE = %v;
			MAXIMUM_LATITUDE = %v; WESTERNMOST_LONGITUDE = %v; EASTERNMOST_LONGITUDE = %v; END_OBJECT`,
			c.lines, c.samples, c.south, c.north, c.west, c.east)
		trial{label: dated + label}.check(t, "/bbox", c.want+" !map-incomplete")
	}
}

func TestHeadersAreMetadata(t *testing.T) {
	const paths = "/assets/data/href /assets/data/roles /assets/data_2/href /assets/data_2/roles"
	files := map[string]string{"DATA/P.HDR": "ENVI", "DATA/P_AUX.XML": "<a/>", "DATA/P.DAT": "1"}
	for label, want := range map[string]string{
		`^ENVI_HEADER = "P.HDR"`:                        "DATA/P.IMG [data] DATA/P.HDR [metadata]",
		`^FITS_HEADER = "P.DAT"`:                        "DATA/P.IMG [data] DATA/P.DAT [metadata]",
		`^TABLE = "P_AUX.XML"`:                          "DATA/P.IMG [data] DATA/P_AUX.XML [metadata]",
		`^IMAGE_HEADER = ("P.IMG", 1)`:                  "DATA/P.IMG [data] - -",
		`^HEADER = ("P.DAT", 1); ^TABLE = ("P.DAT", 2)`: "DATA/P.DAT [data] DATA/P.IMG [data]",
	} {
		trial{label: dated + label, files: files}.check(t, paths, want)
	}
}

func TestLicenceExpression(t *testing.T) {
	r := trial{label: dated + "A = B", config: `catalog: {license: "(CC-BY-4.0 OR MIT) AND LicenseRef-ours"}`}.run(t)
	c := r.Collection(r.items[0].Collection)
	var links []string
	for _, link := range c.Links {
		links = append(links, link.Rel+" "+link.Href)
	}
	got := fmt.Sprint(c.License, " ", c.Extra["pds3:license_expression"], " ", links)
	const want = "other (CC-BY-4.0 OR MIT) AND LicenseRef-ours " +
		"[license https://spdx.org/licenses/CC-BY-4.0.html license https://spdx.org/licenses/MIT.html]"
	if got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}
