package mapper

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/stac"
)

// A trial is one product, DATA/P.LBL, in a volume.
type trial struct {
	label    string // statements parted by ";", before the usual ones
	config   string
	defaults map[string]string
	files    map[string]string // other files; those of labels are parted by ";" too
}

const usual = `DATA_SET_ID = "EX-M-CAM-3-RDR-V1.0"; PRODUCT_ID = P1; ^IMAGE = "P.IMG"; OBJECT = IMAGE; LINES = 1; END_OBJECT`
const dated = "START_TIME = 2001-02-03T04:05:06;"

func odl(statements string) *fstest.MapFile {
	return &fstest.MapFile{Data: []byte("PDS_VERSION_ID = PDS3\r\n" + strings.ReplaceAll(statements, ";",
		"\r\n") + "\r\nEND\r\n")}
}

func loadConfig(t testing.TB, text string) *config.Config {
	t.Helper()
	file := filepath.Join(t.TempDir(), "c.yaml")
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	cfg, err := config.Load(file, "", "")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

type result struct {
	*Mapper
	items    []*stac.Item
	findings []diag.Finding
}

func (c trial) run(t *testing.T) *result {
	t.Helper()
	label, whole := strings.CutPrefix(c.label, "!")
	if !whole {
		label += ";" + usual
	}
	files := fstest.MapFS{"DATA/P.LBL": odl(label), "DATA/P.IMG": {Data: []byte{1, 2, 3}}}
	for name, text := range c.files {
		files[name] = (&fstest.MapFile{Data: []byte(text)})
		if strings.Contains(text, " = ") {
			files[name] = odl(text)
		}
	}
	r := &result{}
	dir := filepath.Join(t.TempDir(), "Folder")
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	volumes, err := volume.Discover(t.Context(), []string{dir}, volume.Options{}, r.add)
	if err != nil {
		t.Fatal(err)
	}
	r.read(t, loadConfig(t, c.config), volumes[0], Options{Defaults: c.defaults})
	return r
}

func (r *result) add(f diag.Finding) { r.findings = append(r.findings, f) }

func (r *result) read(t *testing.T, cfg *config.Config, v *volume.Volume, o Options) {
	t.Helper()
	r.Mapper = New(cfg, v, o, r.add)
	items := make(chan *stac.Item, 1000)
	err := v.Products(t.Context(), nil, func(p *volume.Product) error {
		if item, outcome := r.Item(p, nil, new(Trace)); outcome == Mapped {
			items <- item
		}
		return nil
	}, r.add)
	close(items)
	if err != nil {
		t.Fatal(err)
	}
	for item := range items {
		r.items = append(r.items, item)
	}
	slices.SortFunc(r.items, func(a, b *stac.Item) int { return strings.Compare(a.ID, b.ID) })
	refusals, _ := r.Refusals()
	r.findings = append(r.findings, refusals...)
}

// pick shows the values at paths such as "gsd" or "/assets/data/href" as JSON,
// "-" where there is none, and then the codes of the findings.
func (r *result) pick(doc map[string]any, paths string) string {
	var shown []string
	for _, path := range strings.Fields(paths) {
		if path[0] != '/' {
			path = "/properties/" + path
		}
		var value any = doc
		ok := true
		for _, key := range strings.Split(path, "/")[1:] {
			object, _ := value.(map[string]any)
			value, ok = object[key]
		}
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if !ok || encoder.Encode(value) != nil {
			text.WriteString("-")
		}
		shown = append(shown, strings.ReplaceAll(strings.TrimSpace(text.String()), `"`, ""))
	}
	for _, f := range r.findings {
		shown = append(shown, "!"+f.Code)
	}
	return strings.Join(shown, " ")
}

func (c trial) check(t *testing.T, paths, want string) {
	t.Helper()
	r := c.run(t)
	var doc map[string]any
	if len(r.items) > 0 {
		doc = r.items[0].Document()
	}
	if got := r.pick(doc, paths); got != want {
		t.Errorf("%s | %s: %s\n got %s\nwant %s\n%v", c.label, c.config, paths, got, want, r.findings)
	}
}

func TestBuiltinRules(t *testing.T) {
	for _, c := range []struct{ label, paths, want string }{
		{`PRODUCT_ID = "a/b é.1"`, "/id pds3:product_id title /collection", "a_b__.1 a/b é.1 a/b é.1 ex-m-cam-3-rdr-v1.0"},
		{`PRODUCT_ID = 0010; RELEASE_ID = 0001; REVISION_ID = 0002`, "/id version pds3:release_id", "0010 0001.0002 0001"},
		{`PRODUCT_VERSION_ID = "v1.10"; RELEASE_ID = 1`, "version", "v1.10"},
		{`DATA_SET_ID = "A/B-M-X-2-;   EDR-V1.0"`, "/collection pds3:data_set_id pds3:instrument_host_id", "a_b-m-x-2-edr-v1.0 A/B-M-X-2-EDR-V1.0 A, B"},
		{`TARGET_NAME = "1 CERES"`, "ssys:targets ssys:target_class pds3:target_name proj:code", "[Ceres] dwarf_planet 1 CERES IAU_2015:200000100"},
		{`TARGET_NAME = {PHOBOS, MARS}`, "ssys:targets ssys:target_class pds3:target_name", "[Phobos,Mars] satellite PHOBOS, MARS"},
		{`TARGET_NAME = "ASTEROID 88187"`, "ssys:targets ssys:target_class proj:wkt2", "[ASTEROID 88187] asteroid -"},
		{`TARGET_NAME = {"DARK SKY", PHOBOS, MARS}`, "ssys:targets ssys:target_class proj:code", "[Phobos,DARK SKY,Mars] satellite IAU_2015:40100"},
		{`TARGET_NAME = "NOT APPLICABLE"; INSTRUMENT_ID = UNKNOWN; INSTRUMENT_HOST_NAME = NONE; MISSION_NAME = "Unknown"; TITLE = NONE`, "ssys:targets instruments platform mission title", "[Mars] [CAM] - - P1"},
		{`SPACECRAFT_NAME = VOYAGER_1`, "mission", "VOYAGER"},
		{`DESCRIPTION = "No Description;  Given"; NOTE = "Vectors are in J2000."; DATA_SET_NAME = PICTURES`, "description", "PICTURES"},
		{`NOTE = "Dunes;;and rocks"`, "description", `Dunes\n\nand rocks`},
		{`START_ORBIT_NUMBER = 3; STOP_ORBIT_NUMBER = 20327`, "pds3:orbit_number", "-"},
		{`START_ORBIT_NUMBER = 3; STOP_ORBIT_NUMBER = 4`, "pds3:orbit_number", "3"},
		{`CENTER_FILTER_WAVELENGTH = (900, 700) <nm>`, "pds3:center_filter_wavelength", "-"},
		{`CENTER_FILTER_WAVELENGTH = 600.0; DATA_SET_ID = "MGS-M-MOC-4-WAMOS-V1.0"`, "pds3:center_filter_wavelength", "0.6"},
		{`PRODUCT_CREATION_TIME = 2002-01-01; RELEASE_DATE = 2003-01-01`, "created pds3:created_source", "2002-01-01T00:00:00Z -"},
		{`RELEASE_DATE = 2003-01-01`, "created pds3:created_source", "2003-01-01T00:00:00Z release_date"},
		{`TARGET_NAME = "N/A"`, "ssys:targets pds3:target_name", "[Mars] -"},
		{`SPACECRAFT_NAME = VIKING_ORBITER_1; INSTRUMENT_ID = {A, B}`, "platform instruments pds3:instrument_host_name", "VIKING ORBITER 1 [A,B] VIKING_ORBITER_1"},
		{`DATA_SET_ID = "GP-J-ASI-3-ENTRY-V1.0"`, "mission platform instruments ssys:targets", "GALILEO GALILEO PROBE [ASI] -"},
		{`DESCRIPTION = "<b>*x*</b>; ask a@example.org"`, "description", `\\<b\\>\\*x\\*\\</b\\> ask (e-mail address removed)`},
		{`OBJECT = HEADER; DESCRIPTION = "A header."; END_OBJECT`, "description", "-"},
		{`HORIZONTAL_PIXEL_SCALE = 0.121 <km>`, "gsd", "121"},
		{`HORIZONTAL_PIXEL_SCALE = 0; MAP_SCALE = 0.25 <KM/PIXEL>`, "gsd pds3:map_scale", "- 250"},
		{`MAXIMUM_RESOLUTION = 55.3`, "gsd", "-"},
		{`INCIDENCE_ANGLE = 999.9; EMISSION_ANGLE = -999; PHASE_ANGLE = 1e32; ORBIT_NUMBER = -4242`, "pds3:incidence_angle pds3:emission_angle pds3:phase_angle pds3:orbit_number", "- - - -"},
		{`PHASE_ANGLE = 0.5 <rad>; ORBIT_NUMBER = 00141; SOLAR_LONGITUDE = -20.8585`, "pds3:phase_angle pds3:orbit_number pds3:solar_longitude", "28.64788975654 141 339.1415"},
		{`LOCAL_TRUE_SOLAR_TIME = "15:45:00"`, "pds3:local_time", "15.75"},
		{`MINIMUM_PHASE_ANGLE = 10; MAXIMUM_PHASE_ANGLE = 20 <deg>; MAXIMUM_INCIDENCE_ANGLE = 999.9; MINIMUM_LOCAL_TIME = "06:30"`, "pds3:minimum_phase_angle pds3:maximum_phase_angle pds3:maximum_incidence_angle pds3:minimum_local_time", "10 20 - 6.5"},
		{`EXPOSURE_DURATION = 45.83`, "pds3:exposure_duration", "0.04583 !unit-assumed"},
		{`EXPOSURE_DURATION = 45.83; DATA_SET_ID = "GO-J/JSA-SSI-2-REDR-V1.0"`, "pds3:exposure_duration", "0.04583"},
		{`EXPOSURE_DURATION = (-999, 2 <s>); DATA_SET_ID = "CO-S-VIMS-2-EDR-V1.0"`, "pds3:exposure_duration", "2"},
		{`EXPOSURE_DURATION = 3 <furlongs>`, "pds3:exposure_duration", "- !value-unreadable"},
		{`FILTER_NAME = (CL1, CL2); CENTER_FILTER_WAVELENGTH = 650 <NM>`, "pds3:filter_name pds3:center_filter_wavelength", "CL1, CL2 0.65"},
		{`SOURCE_PRODUCT_ID = {A, "N/A", B}`, "pds3:source_product_id pds3:object_type", "[A,B] IMAGE"},
		{`OBJECT = BROWSE_IMAGE; END_OBJECT; OBJECT = SPECTRAL_QUBE; END_OBJECT`, "pds3:object_type", "QUBE"},
		{``, "/assets/data /assets/label/roles /assets/label/type", "{file:size:3,href:DATA/P.IMG,proj:code:null,proj:wkt2:null,roles:[data],title:Data,type:application/octet-stream} [metadata] text/plain"},
		{`^TABLE = "T.TAB"; OBJECT = TABLE; INTERCHANGE_FORMAT = BINARY; END_OBJECT`, "/assets/data/type", "application/octet-stream !data-missing"},
		{`^TABLE = "A B.CSV"`, "/assets/data/href /assets/data/type /assets/data/file:size /assets/data_2/href", "DATA/A%20B.CSV text/csv - DATA/P.IMG !data-missing"},
	} {
		trial{label: dated + c.label}.check(t, c.paths, c.want)
	}
}

func TestLevels(t *testing.T) {
	for _, c := range []struct{ id, label, want string }{
		{"ODY-M-RSS-1-RAW-V1.0", "", "1 Telemetry"},
		{"GO-E-EPD-2-EDR-EARTH-3-V1.0", "", "2 Raw"},
		{"MEX-M-HRSC-3-RDR-V3.0", "PROCESSING_LEVEL_ID = 2", "3 Calibrated"},
		{"CH1-ORB-L-M3-4-L1B-RADIANCE-V2.0", "", "4 Reformatted Data Record"},
		{"EAR-A-5-DDR-ALBEDOS-V1.0", "", "5 Derived Data Record"},
		{"MSL-M-SPICE-6-V1.0", "", "6 Ancillary Data Record"},
		{"X-M-Y-8-DOC-V1.0", "", "8 Ancillary Data Record"},
		{"IHW-C-IRFCURV-N-NDR-V1.0", "", "N Ancillary Data Record"},
		{"VG2-N-ISS-2-EDR-V1.0", "", "2 Raw"},
		{"ODY_M_GRS_2_EDR_V1.0", "", "2 Raw"},
		{"OWN_ID", `PROCESSING_LEVEL_ID = "3"`, "3 Calibrated"},
		{"OWN_ID", "PRODUCT_TYPE = EDR", "- -"},
		{"X-M-Y-0-Z-V1.0", "", "- -"},
		{"VEX-V-VIRTIS-2-3-V3.0", "PROCESSING_LEVEL_ID = 3", "3 Calibrated"},
		{"X-M-Y-2/3-Z-V1.0", "PRODUCT_TYPE = EDR", "2 Raw"},
		{"X-M-Y-2/3-Z-V1.0", "PROCESSING_LEVEL_ID = 5; PRODUCT_TYPE = RDR", "3 Calibrated"},
		{"X-M-Y-4/5-Z-V1.0", "PRODUCT_TYPE = RDR", "- - !level-ambiguous"},
		{"X-M-Y-2/3-Z-V1.0", "", "- - !level-ambiguous"},
	} {
		trial{label: fmt.Sprintf("%sDATA_SET_ID = %q;%s",
			dated, c.id, c.label)}.check(t, "pds3:processing_level_id processing:level", c.want)
	}
	for rules, want := range map[string]string{"pds3:processing_level_id: [inherit: true, value: 3]": "Calibrated",
		"processing:level: null": "-"} {
		trial{label: dated + `DATA_SET_ID = "X-M-Y-2/3-Z-V1.0"`,
			config: "datasets: {properties: {" + rules + "}}"}.check(t, "processing:level", want)
	}
}

const dataSetCatalog = `OBJECT = DATA_SET; DATA_SET_ID = "EX-M-CAM-3-RDR-V1.0"; OBJECT = DATA_SET_INFORMATION; %s; END_OBJECT;
	OBJECT = DATA_SET_HOST; INSTRUMENT_HOST_ID = EX; INSTRUMENT_ID = CAM; END_OBJECT;
	OBJECT = DATA_SET_TARGET; TARGET_NAME = PHOBOS; END_OBJECT;
	OBJECT = DATA_SET_REFERENCE_INFORMATION; REFERENCE_KEY_ID = "R1"; END_OBJECT; END_OBJECT`

func described(information string) map[string]string {
	return map[string]string{
		"VOLDESC.CAT":         `OBJECT = VOLUME; VOLUME_ID = EX_0001; OBJECT = DATA_PRODUCER; INSTITUTION_NAME = "MAKER"; END_OBJECT; END_OBJECT`,
		"CATALOG/DATASET.CAT": fmt.Sprintf(dataSetCatalog, information),
		"CATALOG/MISSION.CAT": `OBJECT = MISSION; MISSION_NAME = "EXAMPLE"; END_OBJECT`,
		"CATALOG/HOST.CAT":    `OBJECT = INSTRUMENT_HOST; INSTRUMENT_HOST_ID = EX; OBJECT = INFO; INSTRUMENT_HOST_NAME = "EXAMPLE ORBITER"; END_OBJECT; END_OBJECT`,
		"CATALOG/INST.CAT":    `OBJECT = INSTRUMENT; INSTRUMENT_ID = CAM; OBJECT = INFO; INSTRUMENT_NAME = "THE CAMERA"; INSTRUMENT_TYPE = CAMERA; END_OBJECT; END_OBJECT`,
		"CATALOG/REF.CAT":     `OBJECT = REFERENCE; REFERENCE_KEY_ID = "R1"; REFERENCE_DESC = "A paper (doi:10.5555/x1), 2000."; END_OBJECT`,
	}
}

func TestTime(t *testing.T) {
	const fields = "datetime start_datetime end_datetime pds3:time_source"
	index := map[string]string{
		"VOLDESC.CAT":     "OBJECT = VOLUME; VOLUME_ID = V; END_OBJECT",
		"INDEX/INDEX.TAB": "DATA/P.LBL,2003-01-01\r\n",
		"INDEX/INDEX.LBL": `^INDEX_TABLE = "INDEX.TAB"; OBJECT = INDEX_TABLE; ROWS = 1; ROW_BYTES = 23; INTERCHANGE_FORMAT = ASCII;
			OBJECT = COLUMN; NAME = FILE_SPECIFICATION_NAME; DATA_TYPE = CHARACTER; START_BYTE = 1; BYTES = 10; END_OBJECT;
			OBJECT = COLUMN; NAME = START_TIME; DATA_TYPE = TIME; START_BYTE = 12; BYTES = 10; END_OBJECT; END_OBJECT`,
	}
	given := map[string]string{"START_TIME": "2004-001"}
	ranged := described("START_TIME = 2005-01-01; STOP_TIME = 2005-02-01")
	const made = "PRODUCT_CREATION_TIME = 2006-01-01"
	for _, c := range []struct {
		trial
		want string
	}{
		{trial{label: "START_TIME = 2001-032; STOP_TIME = 2001-033"}, "2001-02-01T00:00:00Z 2001-02-01T00:00:00Z 2001-02-02T23:59:59.999Z -"},
		{trial{label: "START_TIME = 2001-033; STOP_TIME = 2001-032"}, "2001-02-02T00:00:00Z - - - !time-reversed"},
		{trial{label: "START_TIME = 2005-12-31T23:59:60.5"}, "2005-12-31T23:59:59.999Z - - -"},
		{trial{label: "START_TIME = UNK; IMAGE_TIME = 2002-01-01", files: index}, "2002-01-01T00:00:00Z - - -"},
		{trial{label: "START_TIME = soon; IMAGE_TIME = 2002-01-01"}, "2002-01-01T00:00:00Z - - - !value-unreadable"},
		{trial{files: index, defaults: given}, "2003-01-01T00:00:00Z - - index"},
		{trial{files: ranged, defaults: given}, "2004-01-01T00:00:00Z - - default"},
		{trial{label: made, files: ranged}, "2005-01-01T00:00:00Z 2005-01-01T00:00:00Z 2005-02-01T23:59:59.999Z data_set !time-fallback"},
		{trial{label: made}, "2006-01-01T00:00:00Z - - creation_time !time-fallback"},
		{trial{files: described("DATA_SET_RELEASE_DATE = 2007-01-01")}, "2007-01-01T00:00:00Z - - release_date !time-fallback"},
		{trial{label: "START_TIME = 0001-01-01; PRODUCT_CREATION_DATE = 2006-01-01"}, "2006-01-01T00:00:00Z - - creation_time !time-fallback"},
		{trial{label: "START_TIME = 2001-032; STOP_TIME = 9999-12-31"}, "2001-02-01T00:00:00Z - - -"},
		{trial{label: "STOP_TIME = 2008-01-01"}, "2008-01-01T00:00:00Z - - stop_time !time-fallback"},
		{trial{}, "- - - - !time-missing"},
	} {
		c.check(t, fields, c.want)
	}
}

func TestCatalogFilesFillIn(t *testing.T) {
	trial{label: dated + "INSTRUMENT_ID = CAM-NA",
		files: described(`DATA_SET_TERSE_DESC = "Pictures."; DATA_SET_RELEASE_DATE = 2007-01-01`)}.check(t,
		"mission platform instruments pds3:instrument_name pds3:instrument_type ssys:targets description created "+
			"updated pds3:volume_id",
		"EXAMPLE EXAMPLE ORBITER [CAM-NA] THE CAMERA CAMERA [Phobos] Pictures. 2007-01-01T00:00:00Z "+
			"2007-01-01T00:00:00Z EX_0001")
}

func TestProductWithoutIDs(t *testing.T) {
	const label = "!" + dated + `^IMAGE = "P.IMG"; OBJECT = IMAGE; END_OBJECT`
	const fields = "/id /collection pds3:data_set_id ssys:targets"
	trial{label: label}.check(t, fields, "P folder - - !data-set-missing")
	trial{label: label, defaults: map[string]string{"DATA_SET_ID": "A-B", "TARGET_NAME": `{IO, "EUROPA"}`}}.check(t,
		fields, "P a-b A-B [Io,Europa]")
	// CTX is west and planetographic.
	for id, want := range map[string]string{"A-B": "[10,5,10,5]",
		"MRO-M-CTX-2-EDR-L0-V1.0": "[-10,4.941605,-10,4.941605]"} {
		row := map[string]string{
			"INDEX/INDEX.TAB": "DATA/P.LBL,5,10\r\n",
			"INDEX/INDEX.LBL": `^INDEX_TABLE = "INDEX.TAB"; OBJECT = INDEX_TABLE; ROWS = 1; ROW_BYTES = 17; INTERCHANGE_FORMAT = ASCII;
				OBJECT = COLUMN; NAME = FILE_SPECIFICATION_NAME; DATA_TYPE = CHARACTER; START_BYTE = 1; BYTES = 10; END_OBJECT;
				OBJECT = COLUMN; NAME = CENTER_LATITUDE; DATA_TYPE = ASCII_REAL; START_BYTE = 12; BYTES = 1; END_OBJECT;
				OBJECT = COLUMN; NAME = CENTER_LONGITUDE; DATA_TYPE = ASCII_REAL; START_BYTE = 14; BYTES = 2; END_OBJECT; END_OBJECT`,
		}
		trial{label: label, files: row, defaults: map[string]string{"DATA_SET_ID": id, "TARGET_NAME": "MARS"}}.check(t,
			"/bbox", want)
	}
	trial{label: label, config: "datasets: {defaults: {data_set_id: 0010}}"}.check(t, fields, "P 0010 0010 -")
}

func TestUserRules(t *testing.T) {
	const label = dated +
		`ORBIT_NUMBER = 12; MODE_ID = 0010; LAB:RANGE = 1500 <m>; FLAG = "Y"; SET = (3, 1, 3); T = 20 <degC>; NOTE = "a b/c"`
	for _, c := range []struct{ rules, want string }{
		{`x: mode_id`, "0010"},
		{`x: {from: MODE_ID, type: integer}`, "10"},
		{`x: {from: "LAB:RANGE", unit: km}`, "1.5"},
		{`x: {from: T, unit: K}`, "293.15"},
		{`x: {from: ORBIT_NUMBER, unit: s, source_unit: min}`, "720"},
		{`x: [{from: ORBIT_NUMBER, missing: 12.0, type: number}, {value: 7}]`, "7"},
		{`x: {from: ORBIT_NUMBER, range: [0, 10]}`, "-"},
		{`x: {from: FLAG, type: boolean}`, "true"},
		{`x: {from: SET, type: number, list: true}`, "[3,1,3]"},
		{`x: {from: SET, single: true}`, "-"},
		{`x: {from: IMAGE.LINES, type: integer}`, "1"},
		{`x: {from: MODE_ID, table: {"01*": b, "0010": a}}`, "a"},
		{`x: {from: FLAG, table: {N: "no"}, table_only: true}`, "-"},
		{`x: {from: NOTE, type: number}`, "- !value-unreadable"},
		{`x: {value: {a: [1]}}`, "{a:[1]}"},
		{`x: {expr: ORBIT_NUMBER % 5 + number("LAB:RANGE")}`, "1502"},
		{`x: {expr: 'let n = lower(stem); n + MODE_ID + dir'}`, "p0010DATA"},
		{`x: {expr: 'map(list("SET"), # + "!")'}`, "[3!,1!]"},
		{`x: {expr: time("START_TIME").Year()}`, "2001"},
		{`x: {expr: ABSENT * 2}`, "-"},
		{`x: {expr: 'ABSENT ?? "none"'}`, "none"},
		{`x: {expr: NOTE * 2}`, "- !expression-failed"},
		{`x: {expr: ORBIT_NUMBER / 0}`, "- !expression-failed"},
		{`x: [{when: ORBIT_NUMBER > 20, value: late}, {when: has("FLAG"), value: early}]`, "early"},
		{`x: {template: "${id}-${MODE_ID}-${LAB:RANGE}-${ORBIT_NUMBER + 1}"}`, "P1-0010-1500-13"},
		{`x: {template: "${ABSENT}"}`, "-"},
		{`x: {expr: property("y") * 2}, y: {from: pds3:orbit_number, in: item, type: number}`, "24"},
		{`x: {expr: property("x")}`, "-"},
	} {
		trial{label: label, config: "datasets: {properties: {" + c.rules + "}}"}.check(t, "x", c.want)
	}
	for _, c := range []struct{ settings, paths, want string }{
		{`properties: {gsd: "LAB:RANGE", instruments: {value: X}, pds3:orbit_number: null}`, "gsd instruments pds3:orbit_number", "1500 [X] -"},
		{`properties: {pds3:orbit_number: [inherit: true, MODE_ID], pds3:phase_angle: [inherit: true, MODE_ID]}`, "pds3:orbit_number pds3:phase_angle", "12 10"},
		{`properties: {processing:level: {value: Partially calibrated}, description: {value: "**mine**"}}`, "processing:level description", "Partially calibrated **mine**"},
		{`match: "OTHER-*", id: no`, "/collection", "ex-m-cam-3-rdr-v1.0"},
		{`id: "lab/${lower(data_set)}", item_id: "${stem} ${MODE_ID}"`, "/collection /id", "lab_ex-m-cam-3-rdr-v1.0 P_0010"},
		{`id: "${MODE_ID}"`, "/id", "- !config-value"},
		{`properties: {version: {value: 1.10}, x: {value: 1.10}, gsd: {value: 1e2}}`, "version x gsd", "1.10 1.1 100"},
		{`properties: {sat:absolute_orbit: MODE_ID, view:azimuth: [inherit: true, MODE_ID], deprecated: FLAG}`, "sat:absolute_orbit view:azimuth deprecated", "10 10 true"},
		{`item_id: "${ABSENT}"`, "/id", "P1 !id-fallback"},
		{`exclude: "data/*"`, "/id", "-"},
		{`exclude: {when: ABSENT > 1}`, "/id", "P1"},
		{`include: {paths: "DATA/*", when: ORBIT_NUMBER > 20}`, "/id", "-"},
		{`item_links: [{rel: xyz, href: "https://a.org/${NOTE}/{z}/{x}/{y}"}, {rel: via, href: "https://a.org/${ABSENT}"}]`, "/links", "[{href:https://a.org/a%20b/c/{z}/{x}/{y},rel:xyz}]"},
		{`item_links: {rel: wms, href: "https://a.org", layers: "${id}"}`, "/links", "[{href:https://a.org,rel:wms,wms:layers:[P1]}]"},
		{`item_assets: {cog: "https://a.org/${id}.tif"}`, "/assets/cog", "{href:https://a.org/P1.tif,type:image/tiff}"},
		{`item_credits: {license: MIT, doi: "https://doi.org/10.5555/1"}`, "license sci:doi /links", "MIT 10.5555/1 [{href:https://doi.org/10.5555/1,rel:cite-as}]"},
	} {
		trial{label: label, config: "datasets: {" + c.settings + "}"}.check(t, c.paths, c.want)
	}
	trial{label: dated + "TARGET_NAME = ROCKY", config: "bodies: {name: Rocky, class: asteroid, radius: 500}"}.check(t,
		"ssys:targets ssys:target_class proj:code", "[Rocky] asteroid null")
}

const pdssp = "profile: pdssp\ncatalog: {license: MIT, host: Host, laboratory: {name: Lab, url: 'https://lab.org'}, " +
	"providers: {name: Lab, roles: processor}}\n"

func TestPDSSPItems(t *testing.T) {
	files := described(`DATA_SET_RELEASE_DATE = 2007-01-01; CITATION_DESC = "Cite me."; PRODUCER_FULL_NAME = "THE TEAM"`)
	const sponsor = "[{href:https://pdssp.ias.universite-paris-saclay.fr,rel:sponsored,title:Sponsored by " +
		"PDSSP,type:text/html}]"
	trial{label: dated, config: pdssp, files: files}.check(t, "/collection /links license description",
		"urn:pdssp:lab:collection:ex-m-cam-3-rdr-v1.0 "+sponsor+" - Product P1 of the PDS3 data set "+
			"EX-M-CAM-3-RDR-V1.0.")
	trial{label: dated + "PRODUCER_INSTITUTION_NAME = OWN",
		config: pdssp + "datasets: {properties: {pds3:processing_level_id: {value: 5}}}", files: files}.check(t,
		"license providers sci:citation contacts",
		"MIT [{name:OWN,roles:[producer]},{name:Lab,roles:[processor]},{name:Host,roles:[host]}] Cite me. "+
			"[{name:THE TEAM,roles:[producer]}]")
	trial{label: dated, config: "profile: pdssp"}.check(t, "/id", "- !config-incomplete")

	trial{label: dated + `DATA_SET_ID = "MEX-M-X-3-RDR-V1.0"`, config: pdssp}.check(t,
		"created updated pds3:created_source",
		"2001-02-03T04:05:06Z 2001-02-03T04:05:06Z observation_time !created-fallback")

	r := trial{label: dated + "PRODUCT_CREATION_TIME = 2002-01-01", config: pdssp}.run(t)
	if want := "give --default INSTRUMENT_HOST_NAME=VALUE and --default MISSION_NAME=VALUE"; len(r.items) > 0 ||
		r.findings[0].Hint != want {
		t.Errorf("got %d items and %+v", len(r.items), r.findings)
	}
}

func TestSTACPlanetItems(t *testing.T) {
	const table = `!` + dated +
		`DATA_SET_ID = "EX-M-X-%s-Y-V2.0"; PRODUCT_ID = A; ^TABLE = "P.IMG"; %s; OBJECT = TABLE; OBJECT = COLUMN; NAME = %s; END_OBJECT; END_OBJECT`
	for _, c := range []struct{ label, want string }{
		{dated, "Image Calibrated V1.0"},
		{dated + "BANDS = 200; PRODUCT_VERSION_ID = 3", "Spectral Cube Calibrated 3"},
		{dated + "MAP_SCALE = 1 <km>", "Map Calibrated V1.0"},
		{fmt.Sprintf(table, "1", "", "UTC"), "Time Series Raw V2.0"},
		{fmt.Sprintf(table, "4", `PRODUCT_TYPE = "TYPE SPECTRUM"`, "X"), "Spectrum Derived V2.0"},
		{fmt.Sprintf(table, "4/5", "", "X"), "Catalog Derived V2.0"},
		{fmt.Sprintf(table, "7", "", "X"), "Catalog Ancillary V2.0"},
		{dated + "TARGET_NAME = CERES", "- - - !profile-vocabulary"},
	} {
		trial{label: c.label, config: "profile: stacplanet"}.check(t, "product:type processing:level version", c.want)
	}
	other := func(target string) string { return dated + "TARGET_NAME = " + target + ";" + usual }
	r := trial{label: dated, config: "profile: stacplanet", files: map[string]string{"DATA/Q.LBL": other("PHOBOS"),
		"DATA/R.LBL": other("DEIMOS"), "DATA/S.LBL": other("PHOBOS")}}.run(t)
	if len(r.findings) != 1 || !strings.Contains(r.findings[0].Message, "ssys:targets Deimos, Phobos;") {
		t.Errorf("got %v", r.findings)
	}
}

func TestCollection(t *testing.T) {
	files := described(`DATA_SET_NAME = "THE;  PICTURES"; DATA_SET_RELEASE_DATE = 2007-01-01; ABSTRACT_DESC = "In <short>."; DATA_SET_DESC = ";Use;===;Call 555-010-1234.";
		CITATION_DESC = "Team, https://doi.org/10.5555/ds1."`)
	for _, c := range []struct {
		trial
		paths, want string
	}{
		{trial{}, "/title /description /license /keywords /providers", "CAM: calibrated data of Mars (EX-M-CAM-3-RDR-V1.0) Calibrated data of Mars from CAM. The PDS3 data set is EX-M-CAM-3-RDR-V1.0. other [Mars,CAM,PDS3] -"},
		{trial{files: map[string]string{"DATA/Q.LBL": dated + `DATA_SET_NAME = "B";` + usual, "DATA/R.LBL": dated + `DATA_SET_NAME = "A;  Z";` + usual}}, "/title", "A Z"},
		{trial{files: described(`ABSTRACT_DESC = "One two three. Four five."; DATA_SET_DESC = "One two three.;;Four five. Six."`)}, "/description", `One two three.\n\nFour five. Six.`},
		{trial{config: "stac_version: 1.0.0"}, "/license", "proprietary"},
		{trial{files: files}, "/title /description /providers", `THE PICTURES In \\<short\\>.\n\n## Use\n\nCall (telephone number removed). [{name:MAKER,roles:[producer]}]`},
		{trial{files: files}, "/sci:doi /sci:publications", "10.5555/ds1 [{citation:A paper (doi:10.5555/x1), 2000.,doi:10.5555/x1}]"},
		{trial{files: files}, "/pds3:described_by /pds3:release_date /contacts", "CATALOG/DATASET.CAT 2007-01-01T00:00:00Z -"},
		{trial{files: files, config: pdssp + "datasets: {acknowledgment: Thanks.}"}, "/acknowledgment /license", "Thanks. Based on the data obtained from the PDSSP facility. MIT"},
		{trial{config: "datasets: {title: T, keywords: k, group: orbit, extra: {a: 1}, contacts: {organization: O, phone: '+33 1 23'}}"},
			"/title /keywords /pds3:group_by /a /contacts", "T [k] orbit 1 " +
				"[{name:O,organization:O,phones:[{value:+33123}]}]"},
	} {
		c.label = dated
		r := c.run(t)
		if got := r.pick(r.Collection(r.items[0].Collection).Document(), c.paths); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.paths, got, c.want)
		}
	}
}

func TestFindDOI(t *testing.T) {
	for text, want := range map[string]config.DOI{
		"doi:10.1029/2009JE003352, 2009.":      "10.1029/2009JE003352",
		"(doi:10.1016/0019-1035(89)90001-1).":  "10.1016/0019-1035(89)90001-1",
		"doi:10.1126/ science.1159699":         "10.1126/science.1159699",
		"doi:10.1007/s11214- 007-9210-y":       "",
		"doi:10.1016/j.icarus. 2009.04.002":    "",
		"sampled at 10.25/s, version 10.1000.": "",
	} {
		if got := findDOI(text); got != want {
			t.Errorf("findDOI(%q) = %q, want %q", text, got, want)
		}
	}
}
