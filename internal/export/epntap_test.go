package export

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

var granuleCases = []struct{ properties, fields, want, warning string }{
	{"", "", "granule_uid=c:a|granule_gid=c|obs_id=a|service_title=epn_2_moons|dataproduct_type=im|processing_level=2|spatial_frame_type=none|c1min=|s_region=", ""},
	{"", "", "time_min=2451545|time_max=2451545|creation_date=2001-02-03T04:05:06|modification_date=2001-02-03T04:05:06|release_date=2001-02-03T04:05:06", ""},
	{"", "", "access_url=https://example.org/a%20b.img|file_name=a b.img|access_estsize=|publisher=Hôte|bib_reference=10.1/x", ""},
	{`"start_datetime": "1858-11-17T00:00:00Z", "end_datetime": "1858-11-17T07:00:00+01:00"`, "", "time_min=2400000.5|time_max=2400000.75", ""},
	{`"updated": "2003-01-01T00:00:00.25Z"`, "", "modification_date=2003-01-01T00:00:00.25", ""},
	{`"created": null`, "", "creation_date=2000-01-01T12:00:00|release_date=2000-01-01T12:00:00", "creation-date-unknown"},

	{"", box(-10.1, -5, 10, 5), "spatial_frame_type=body|c1min=349.9|c1max=10|c2min=-5|c2max=5", ""},
	{"", box(-10, 0, 0, 5), "c1min=350|c1max=360", ""},
	{"", box(0, 0, 0.1, 0.1), "c1min=0|c1max=0.1|s_region=0 0 0.1 0 0.1 0.1 0 0.1", ""},
	{"", box(-180, -90, 180, 90), "c1min=0|c1max=360|c2min=-90|c2max=90", ""},
	{"", box(-180, 80, 180, 90), "c1min=0|c1max=360|c2min=80|c2max=90", ""},
	{"", across180, "c1min=170|c1max=190", ""},
	{"", `"geometry": {"type": "Point", "coordinates": [0, 0]}, "bbox": [0, 0, -1, 0, 0, 1]`, "c1min=0|c1max=0|c2max=0|s_region=", ""},

	{`"processing:level": "Reformatted Data Record"`, "", "processing_level=5|processing_level_desc=Reformatted Data Record", ""},
	{`"processing:level": "Raw", "pds3:processing_level_id": "1"`, "", "processing_level=1", ""},
	{`"processing:level": "L1B", "pds3:processing_level_id": "3"`, "", "processing_level=3", ""},
	{`"processing:level": null`, "", "processing_level=", "processing-level-unknown"},
	{`"product:type": "Spectral Cube"`, "", "dataproduct_type=sc", ""},
	{`"pds3:object_type": null`, "", "dataproduct_type=im", ""},
	{`"pds3:object_type": "TABLE", "pds3:instrument_type": "IMAGING SPECTROMETER"`, "", "dataproduct_type=sp", ""},
	{`"pds3:object_type": "TEXT"`, `"assets": {"data": {"href": "ftp://h/a.txt", "roles": ["data"]}}`, "dataproduct_type=ca", "dataproduct-type-unknown"},
	{`"ssys:targets": ["Mars", "Phobos"], "pds3:target_name": ["MARS", "M1"]`, "", "target_name=Mars#Phobos|target_class=planet|alt_target_name=M1", ""},
	{`"ssys:targets": ["Mars", "Ceres"], "pds3:target_name": "MARS, 1 CERES"`, "", "target_name=Mars#Ceres|alt_target_name=1 CERES", ""},
	{`"pds3:filter_name": "CL1, RED", "pds3:instrument_type": "SPECTROMETER, IMAGER"`, "", "filter=CL1#RED|instrument_type=SPECTROMETER#IMAGER", ""},
	{`"platform": "ONE, TWO", "pds3:instrument_host_id": "A, B"`, "", "instrument_host_name=ONE#TWO", ""},
	{`"platform": "SURFACE, SPACE", "pds3:instrument_host_id": "A"`, "", "instrument_host_name=SURFACE, SPACE", ""},
	{`"pds3:phase_angle": 5, "pds3:minimum_phase_angle": 1, "pds3:maximum_phase_angle": 9`, "", "phase_min=1|phase_max=9", ""},
	{`"pds3:minimum_local_time": 23, "pds3:maximum_local_time": 1`, "", "local_time_min=23|local_time_max=1", ""},
	{`"ssys:targets": null, "ssys:target_class": null`, "", "target_name=|target_class=sky", "target-class-unknown"},

	{`"published": "2005-01-01T00:00:00Z"`, "", "release_date=2005-01-01T00:00:00|creation_date=2001-02-03T04:05:06", ""},
	{`"instruments": ["CTX"], "pds3:instrument_name": "CONTEXT CAMERA"`, "", "instrument_name=CTX#CONTEXT CAMERA", ""},
	{`"instruments": ["Camera"], "pds3:instrument_name": "CAMERA"`, "", "instrument_name=Camera", ""},
	{`"pds3:object_type": "SPICE_KERNEL"`, "", "dataproduct_type=ci", ""},
	{`"pds3:object_type": null`, `"assets": {"data": {"href": "ftp://h/a.BSP", "roles": ["data"]}}`, "dataproduct_type=ci", ""},
	{`"pds3:object_type": null, "instruments": ["SPICE"]`, `"assets": {}`, "dataproduct_type=ci", "access-url-missing"},
	{`"ssys:targets": ["S RINGS"], "ssys:target_class": null`, "", "target_name=Saturn|target_class=planet|target_region=ring|alt_target_name=S RINGS", ""},
	{`"ssys:targets": ["F RING", "Uranus"], "ssys:target_class": null`, "", "target_name=Uranus|target_class=planet|target_region=ring", ""},
	{`"ssys:targets": ["Saturn"], "pds3:target_region": "rings"`, "", "target_name=Saturn|target_region=ring", ""},
	{`"ssys:targets": ["9P/Tempel 1"], "ssys:target_class": "comet"`, "", "target_name=9P|alt_target_name=Tempel 1#9P/Tempel 1", ""},
	{`"ssys:targets": ["Jupiter", "D/1993 F2 (Shoemaker-Levy 9)"]`, "", "target_name=Jupiter#D/1993 F2|target_class=planet", ""},
	{`"ssys:targets": ["C/LINEAR (1999 S4)"], "ssys:target_class": "comet"`, "", "target_name=C/1999 S4", ""},
	{`"ssys:targets": ["1620 GEOGRAPHOS"], "ssys:target_class": "asteroid"`, "", "target_name=Geographos|alt_target_name=1620 GEOGRAPHOS", ""},
	{`"ssys:targets": ["2004 XP14"], "ssys:target_class": "asteroid"`, "", "target_name=2004 XP14", ""},

	{`"pds3:emission_angle": 0, "pds3:incidence_angle": [50, 40], "pds3:phase_angle": 3`, "", "emergence_min=0|emergence_max=0|incidence_min=40|incidence_max=50|phase_max=3", ""},
	{`"pds3:exposure_duration": 0.5, "pds3:solar_longitude": 270, "pds3:local_time": 14.5`, "", "time_exp_min=0.5|solar_longitude_max=270|local_time_min=14.5", ""},
	{`"pds3:minimum_wavelength": 1, "pds3:maximum_wavelength": 2`, "", "spectral_range_min=149896229000000|spectral_range_max=299792458000000", ""},
	{`"pds3:filter_name": ["CL#1", 2], "platform": "=1<2 & é\u0001"`, "", "filter=CL 1#2|instrument_host_name='=1<2 & é\x01", ""},

	{`"pds3:map_scale": 250`, `"assets": {"data": {"href": "ftp://h/a.img", "roles": ["data"], "proj:wkt2": "PROJCRS", "proj:shape": [2, 3]}}`,
		"dataproduct_type=ma|map_projection=PROJCRS|map_height=2|map_width=3|pixelscale_min=0.25", ""},
	{"", `"assets": {"data": {"href": "ftp://h/a", "roles": ["data"], "file:size": 9}, "browse": {"href": "b.jpg", "roles": ["thumbnail"]},
		"data_2": {"href": "ftp://h/b", "type": "Text/Plain", "roles": ["data"], "file:size": 2001, "file:checksum": "d50110d41d8cd98f00b204e9800998ecf8427e"}}`,
		"access_url=ftp://h/b|access_format=text/plain|access_estsize=3|access_md5=d41d8cd98f00b204e9800998ecf8427e|thumbnail_url=./c/items/b.jpg", ""},
	{"", `"assets": {"data": {"href": "../../../v/a", "roles": ["data"], "file:checksum": "1220ab"}}`, "access_url=../v/a|access_md5=", "access-url-relative"},
	{"", `"assets": {"data": {"href": "a", "roles": ["data"]}}, "links": [{"rel": "self", "href": "https://h/i.json"}]`, "access_url=https://h/a|external_link=https://h/i.json", ""},
	{"", `"assets": {}`, "access_url=", "access-url-missing"},
}

const hosted = `"sci:doi": "10.1/x", "providers": [{"name": "Hôte", "roles": ["host"]}],`

func TestGranules(t *testing.T) {
	name := filepath.Join(t.TempDir(), "t.csv")
	for _, c := range granuleCases {
		r := open(t, catalogue(t, hosted, item("a", c.properties, c.fields)), "")
		must(t, r.EPNTAP(t.Context(), name, ""))
		expectCells(t, c.properties+c.fields, readCSV(t, name)[0], c.want)
		if got := strings.Join(r.codes, " "); got != c.warning {
			t.Errorf("%s%s: warns %q, want %q", c.properties, c.fields, got, c.warning)
		}
	}
}

func TestReleaseIsNotBeforeCreation(t *testing.T) {
	name := filepath.Join(t.TempDir(), "t.csv")
	for release, want := range map[string]string{"2002-01-01": "2002-01-01T00:00:00", "2000-06-01": "2001-02-03T04:05:06"} {
		r := open(t, catalogue(t, `"pds3:release_date": "`+release+`T00:00:00Z",`, item("a", "", "")), "")
		must(t, r.EPNTAP(t.Context(), name, ""))
		expectCells(t, release, readCSV(t, name)[0], "creation_date=2001-02-03T04:05:06|release_date="+want)
	}
}

func TestVOTableReaders(t *testing.T) {
	t.Parallel()
	var items []string
	for _, c := range granuleCases {
		items = append(items, item("a", c.properties, c.fields))
	}
	dir := t.TempDir()
	r := open(t, catalogue(t, hosted, items...), "")
	must(t, r.EPNTAP(t.Context(), filepath.Join(dir, "t.csv"), ""))
	must(t, r.EPNTAP(t.Context(), filepath.Join(dir, "a&b[1].xml"), "mine"))
	testenv.Python(t, "testdata/read_votable.py", dir)
	out, err := exec.Command(testenv.Program(t, "stilts"), "votlint", filepath.Join(dir, "a&b[1].xml")).CombinedOutput()
	if err != nil || len(out) > 0 {
		t.Errorf("votlint: %v\n%s", err, out)
	}
}
