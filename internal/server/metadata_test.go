package server

import (
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/stac"
)

const (
	products = "RESOURCE_CLASS=PRODUCT&"
	dataSets = "RESOURCE_CLASS=DATA_SET&"
)

func TestIPDAExamples(t *testing.T) {
	c := startArchive(t)
	c.expect("", [][2]string{
		{"TARGET_NAME=MARS&RESOURCE_CLASS=DATA_SET", hrsc + " " + clouds},
		{products + "TARGET_NAME=MARS&DATA_SET_ID=" + comet, ""},
		{products + "DATA_SET_ID=" + comet, "tsk"},
		{dataSets + "DATA_SET_ID=" + clouds, clouds},
		{products + "DATA_SET_ID=" + clouds, "cap spot"},
		{products + "PRODUCT_ID=TSK_C_RCC_3_19970303T165718", "tsk"},
		{products + "INSTRUMENT_TYPE=POLARIMETER", "tsk"},
		{products + "INSTRUMENT_NAME=HIGH RESOLUTION STEREO CAMERA", "h1 h2 h3"},
		{products + "INSTRUMENT_HOST_NAME=MARS%20EXPRESS", "h1 h2 h3"},
		{products + "START_TIME=1997-03-03T16:18:39.000", "tsk"},
		{products + "STOP_TIME=1997-03-11T19:29:36.000", "tsk"},
		{products + "TARGET_TYPE=SATELLITE", "h2"},
		{products + "TARGET_NAME=5797 BIVOJ", "tsk"},
		{products + "WAVELENGTH=0.2/0.8", "h1"},
		{products + " SPACECRAFT_ALTITUDE =/1000", "h1"},
		{"TARGET_NAME=MARS&LATITUDE=25/30&LONGITUDE=35/40&RESOURCE_CLASS=MAP_PROJECTED", "h1"},
	})
	page := c.metadata("TARGET_NAME=MARS&LATITUDE=25/30&LONGITUDE=35/40&RESOURCE_CLASS=MAP_PROJECTED&RETURN_TYPE=HTML").body
	if strings.Count(page, "<tr><td>") != 1 || !strings.Contains(page, ">POLYGON(34:24,36:24,36:26,34:26)<") {
		t.Errorf("the example in HTML:\n%s", page)
	}
}

func TestNASAExamples(t *testing.T) {
	startArchive(t).expect(dataSets, [][2]string{
		{"TARGET_NAME=SATURN", vims},
		{"TARGET_NAME=SATURN,TITAN", vims + " " + titan},
		{"TARGET_NAME=SATURN&TARGET_NAME=TITAN", vims + " " + titan},
		{"TARGET_NAME=SATURN&INSTRUMENT_NAME=*INFRARED*", vims},
		{"TARGET_NAME=SATURN&INSTRUMENT_NAME=VIMS", vims},
		{"TARGET_NAME=SATURN&PAGE_SIZE=20&PAGE_NUMBER=2", ""},
		{"TARGET_NAME=SATURN&START_TIME=2001-01-01T00:00:00.000Z/2011-12-31T23:59:59.999Z", vims},
		{"TARGET_NAME=SATURN&START_TIME=2001-01-01T00:00:00.000Z/", vims},
		{"DATA_SET_ID=" + apollo, apollo},
		{"RETURN_TYPE=VOTABLE", strings.Join([]string{hrsc, clouds, comet, vims, titan, apollo}, " ")},
	})
}

func TestHerschelExamples(t *testing.T) {
	c := startArchive(t)
	c.expect(products, [][2]string{
		{"QUERY=instrument_id%3D%3D'HIFI'%20and%20type%3D%3D'TYPE1'", "tsk"},
		{"QUERY=instrument_id%3D%3D'HIFI'%20and%20type%3D%3D'TYPE1'&LIMIT=5000", "tsk"},
		{"QUERY=orbit_number <= 2 and not (target_name == 'PHOBOS')", "h1"},
		{"QUERY=PDS3:Orbit_Number > 1&TARGET_NAME=MARS", "h3"},
		{"QUERY=pds3:datetime >= '2012' or id == 'cap'", "cap v2 t1"},
		{"QUERY=start_time < '1976-202T11:53:06' or stop_time == '1997-03-11T19:29:36'", "cap tsk"},
		{"QUERY=orbit_number == 1&QUERY=orbit_number == 3", "h1 h3"},
		{"QUERY=target_name == 'deimos' and target_name == 'MARS, DEIMOS' and filter_name == 'blue'", "spot"},
		{"urn=mex-m-hrsc-3-rdr-v2.0/h2", "h2"},
	})
	c.expect(dataSets, [][2]string{{"QUERY=orbit_number > 2", hrsc}})
	if got := c.search(products + "QUERY=orbit == 1").named("WARNING").Value; got != `no item has the property "orbit"` {
		t.Errorf("warning %q", got)
	}
}

func TestWords(t *testing.T) {
	startArchive(t).expect(products, [][2]string{
		{"TARGET_NAME=mArS", "h1 h3 cap spot"},
		{"target_name=deimos, phobos", "h2 spot"},
		{"TARGET_NAME=MAR", ""},
		{"TARGET_NAME=ceres&TARGET_TYPE=DWARF PLANET", "cap"},
		{"TARGET_NAME=M?RS&TARGET_TYPE=p*", "h1 h3"},
		{"TARGET_NAME=M_RS,%25", ""},
		{"TARGET_NAME=&PRODUCT_ID=h?", "h1 h2 h3"},
		{"INSTRUMENT_NAME=camera, wide angle", "cap"},
		{"INSTRUMENT_HOST_NAME=mex&INSTRUMENT_ID=hrsc&MISSION_NAME=mars*&PRODUCT_ID=*.img", "h1"},
		{"DATA_SET_ID=mr9/*", "cap spot"},
		{"DATA_SET_ID=mr9_vo1_vo2-m-iss_vis-5-cloud-v1.0", "cap spot"},
		{"DATA_SET_ID=A/Z", ""},
		{"PRODUCT_ID=" + url.QueryEscape(awkward), "spot"},
		{"PRODUCT_ID=*[x]*", "spot"},
		{"PRODUCT_ID=h[12]*", ""},
		{"PRODUCT_ID=x' OR '1'='1", ""},
		{"PRODUCT_ID=" + strings.Repeat("q*,", 499) + "h2", "h2"},
	})
}

func TestJoinedValues(t *testing.T) {
	got := startArchive(t).search(dataSets + "INSTRUMENT_NAME=two")
	if words := slices.Concat(got.column("INSTRUMENT_NAME"), got.column("TARGET_NAME")); !slices.Equal(words, []string{"CAMERA, WIDE ANGLE,ONE,TWO", "DEIMOS,MARS"}) {
		t.Errorf("got %q", words)
	}
}

func TestRanges(t *testing.T) {
	c := startArchive(t)
	c.expect(products, [][2]string{
		{"START_TIME=2005-02-26T14:36:19.316", "h1"},
		{"START_TIME=2005-02-26T14:36:19.317", ""},
		{"START_TIME=2005-02-26T14:36:19", "h1"},
		{"START_TIME=2005/2005-02-26T14:36:19", ""},
		{"START_TIME=2005/2005-02-26", "h1"},
		{"START_TIME=2005", "h1 h2"},
		{"START_TIME=2005-060", "h2"},
		{"START_TIME=2005-03-01T02:00:00+02:00", "h2"},
		{"START_TIME=/1976-07-20T11:53:06,2012-01-01T00:00:00/", "cap spot v2 t1"},
		{"START_TIME=/1997-03-05&STOP_TIME=1997-03-05/", "tsk"},
		{"WAVELENGTH=0.6", "h1"},
		{"WAVELENGTH=0.1/0.2,0.9/", "h2"},
		{"SPACECRAFT_ALTITUDE=300.5,2e3", "h1 h2"},
		{"SPACECRAFT_ALTITUDE=" + strings.Repeat("1,", 499) + "2000", "h2"},
	})
	c.expect(dataSets, [][2]string{
		{"START_TIME=2012/", titan}, // a data set's own start, not that of its products
		{"STOP_TIME=/1980", apollo},
		{"WAVELENGTH=0.9/1&DATA_SET_ID=mex*", hrsc},
	})
}

func TestRegions(t *testing.T) {
	startArchive(t).expect("RESOURCE_CLASS=MAP_PROJECTED&", [][2]string{
		{"", "h1 h2 h3 cap spot"},
		{"LONGITUDE=38/40&LATITUDE=26/28", ""}, // in the box of h2, but not in its triangle
		{"LONGITUDE=31&LATITUDE=21", "h2"},
		{"LONGITUDE=36/37&LATITUDE=26/27", "h1"},
		{"LONGITUDE=190/195&LATITUDE=/0", "h3"},
		{"LONGITUDE=-170/-165&LATITUDE=/0", "h3"},
		{"LONGITUDE=175/-175&LATITUDE=-5/5", "h3"},
		{"LONGITUDE=0/100&LATITUDE=-5/5", ""},
		{"LONGITUDE=350/31&LATITUDE=/50", "h2 spot"},
		{"LONGITUDE=350.1&LATITUDE=-45", "spot"},
		{"LONGITUDE=300/", "cap spot"},
		{"LONGITUDE=0/360", "h1 h2 h3 cap spot"},
		{"LATITUDE=90", "cap"},
		{"LATITUDE=-50/-40,85/&DATA_SET_ID=MR9*&PRODUCT_ID=spot", "spot"},
	})
}

func TestPolesAndLeapSeconds(t *testing.T) {
	dir := t.TempDir()
	writeCatalog(t, dir, newSet("D", "", "",
		product("pole", "2005-12-31T23:59:59.999Z", "", orb.Point{0, 90}),
		product("wedge", "2005-06-01T10:00:30Z", "", box(100, 80, 120, 90))))
	start(t, Options{Dir: dir}).expect("RESOURCE_CLASS=PRODUCT&", [][2]string{
		{"LONGITUDE=200&LATITUDE=90", "pole wedge"},
		{"LONGITUDE=200/210&LATITUDE=85/", "pole"},
		{"LONGITUDE=0/110&LATITUDE=85/89", "wedge"},
		{"START_TIME=2005-12-31T23:59:60.5Z", "pole"},
		{"START_TIME=2005-06-01T11:00%2B01:00", "wedge"},
		{"START_TIME=2005-152T10", "wedge"},
	})
}

func TestQueryFindsWhatParametersFind(t *testing.T) {
	several, derived := product("several", "2005-01-01T00:00:00Z", "", nil, "target_name", "1 CERES, PHOBOS"), product("derived", "2005-01-01T00:00:00Z", "", nil)
	maps.Copy(several.Properties, stac.Fields{"ssys:targets": []string{"Ceres", "Phobos"}, "ssys:target_class": "dwarf_planet"})
	maps.Copy(derived.Properties, stac.Fields{"ssys:targets": []string{"Mars"}, "ssys:target_class": "planet", "instruments": []string{"CAM"}})
	dir := t.TempDir()
	writeCatalog(t, dir, newSet("D", "", "", several, derived))
	c := start(t, Options{Dir: dir})
	for _, tc := range [][3]string{
		{"TARGET_NAME", "ceres", "several"}, {"TARGET_NAME", "1 CERES", "several"}, {"TARGET_NAME", "MARS", "derived"},
		{"TARGET_TYPE", "SATELLITE", "several"}, {"TARGET_TYPE", "dwarf planet", "several"}, {"TARGET_TYPE", "planet", "derived"},
		{"INSTRUMENT_ID", "cam", "derived"},
	} {
		c.expect("RESOURCE_CLASS=PRODUCT&", [][2]string{{tc[0] + "=" + tc[1], tc[2]}, {"QUERY=" + tc[0] + "=='" + tc[1] + "'", tc[2]}})
	}
}

func TestUnknownParameterGivesAnEmptyTable(t *testing.T) {
	c := startArchive(t)
	for _, class := range []string{"DATA_SET", "PRODUCT", "MAP_PROJECTED", "PRODUCT_METADATA"} {
		got := c.search("RESOURCE_CLASS=" + class + "&COLOUR=RED")
		if got.outcome() != "" || len(got.Rows) > 0 || len(got.Fields) < 3 || !strings.Contains(got.named("WARNING").Value, "COLOUR") {
			t.Errorf("%s: %+v", class, got)
		}
	}
}

func TestBadQueries(t *testing.T) {
	c := startArchive(t)
	c.expect("", [][2]string{
		{"RESOURCE_CLASS=X", `ERROR: RESOURCE_CLASS: "X" is not one of METADATA, DATA_SET, PRODUCT, MAP_PROJECTED, PRODUCT_METADATA`},
		{"RETURN_TYPE=KML", `ERROR: RETURN_TYPE: "KML" is not one of VOTABLE, XML, CSV, HTML`},
	})
	c.expect(products, [][2]string{
		{"RESOURCE_CLASS=DATA_SET", "ERROR: RESOURCE_CLASS: may be given only once"},
		{"PAGE_SIZE=1&PAGE_SIZE=2", "ERROR: PAGE_SIZE: may be given only once"},
		{"PAGE_NUMBER=0", `ERROR: PAGE_NUMBER: "0" is not a whole number from 1 to 2147483647`},
		{"START_TIME=2005-02-30", `ERROR: START_TIME: "2005-02-30" is not a time of the form YYYY-MM-DDThh:mm:ss[.fff]`},
		{"START_TIME=2006/2005", `ERROR: START_TIME: the range "2006/2005" ends before it starts`},
		{"WAVELENGTH=/", "ERROR: WAVELENGTH: a range needs at least one end"},
		{"WAVELENGTH=NaN", `ERROR: WAVELENGTH: "NaN" is not a number`},
		{"LATITUDE=0/91", "ERROR: LATITUDE: 91 is not between -90 and 90"},
		{"LONGITUDE=1/2/3", `ERROR: LONGITUDE: "2/3" is not a number`},
		{"LONGITUDE=1,2,3,4,5,6,7,8,9&LATITUDE=1,2,3,4,5,6,7,8", "ERROR: LONGITUDE and LATITUDE describe 72 regions; the most is 64"},
		{"TARGET_NAME=a%00", `ERROR: TARGET_NAME: "a\x00" is not UTF-8 text`},
		{"TARGET_NAME=" + strings.Repeat("a,", 501), "ERROR: TARGET_NAME: a list holds 1 to 500 values, not 501"},
		{"QUERY=a = 1", `ERROR: QUERY: at character 3: expected ==, !=, <, <=, >, >= or like, found "="`},
		{"QUERY=a like '%x'", `ERROR: the parameters cannot be read: invalid URL escape "%x'" (write % as %25 and ; as %3B)`},
	})
}

func TestPagination(t *testing.T) {
	c := startArchive(t)
	for _, tc := range [][2]string{ // total, page, rows
		{"", "9 1 9: h1 h2 h3 cap spot tsk v1 v2 t1"},
		{"PAGE_SIZE=4", "9 1 4: h1 h2 h3 cap"},
		{"PAGE_SIZE=4&PAGE_NUMBER=2", "9 2 4: spot tsk v1 v2"},
		{"PAGE_SIZE=4&PAGE_NUMBER=3", "9 3 1: t1"},
		{"PAGE_SIZE=2147483647&PAGE_NUMBER=2147483647", "9 2147483647 0: "},
		{"PAGE_NUMBER=1&TARGET_NAME=SATURN", "2 1 2: v1 v2"},
	} {
		r := c.search(products + tc[0])
		if got := r.named("TOTAL_RECORDS").Value + " " + r.named("PAGE_NUMBER").Value + " " + r.named("PAGE_SIZE").Value + ": " + r.outcome(); got != tc[1] {
			t.Errorf("%s: got %s, want %s", tc[0], got, tc[1])
		}
	}
}

func TestLimits(t *testing.T) {
	const overServer = "ERROR 605: 9 records match, and the server's limit is 3 in one answer: narrow the query, or page with a PAGE_SIZE of at most that"
	start(t, Options{Dir: filepath.Join(archive(t), "stac"), Limit: 3}).expect(products, [][2]string{
		{"PRODUCT_ID=h?&LIMIT=3", "h1 h2 h3"},
		{"PRODUCT_ID=h?&LIMIT=2", "ERROR 606: 3 records match, which is more than LIMIT=2"},
		{"LIMIT=2", "ERROR 606: 9 records match, which is more than LIMIT=2"},
		{"LIMIT=5&PAGE_SIZE=1", "ERROR 606: 9 records match, which is more than LIMIT=5"},
		{"", overServer},
		{"LIMIT=5", overServer},
		{"PAGE_SIZE=4", overServer},
		{"PAGE_SIZE=3&PAGE_NUMBER=3", "v1 v2 t1"},
		{"PAGE_NUMBER=2", "cap spot tsk"},
	})
}

func TestRequiredFields(t *testing.T) {
	c := startArchive(t)
	reference := func(class string) []string {
		return []string{class + ".REFERENCE_FORMAT=PDS3", class + ".PUBLISHER=AN AGENCY", class + ".CONTRIBUTOR=A LABORATORY",
			class + ".PUBLISHING_DATE=2007-06-29T00:00:00.000", class + ".RIGHTS=CC-BY-4.0", class + ".MINIMUM_WAVELENGTH=0.585",
			"DATA_SET.DATA_SET_ID=" + hrsc, "DATA_SET.DATA_SET_NAME=Name of " + hrsc, "DATA_SET.INSTRUMENT_HOST_NAME=MARS EXPRESS"}
	}
	product := append(reference("PRODUCT"), "PRODUCT.PRODUCT_ID=H1483_000_P22.IMG", "PRODUCT.START_TIME=2005-02-26T14:36:19.316",
		"PRODUCT.STOP_TIME=2005-02-26T14:46:09.236", "PRODUCT.MAXIMUM_WAVELENGTH=0.765", "PRODUCT.SPACECRAFT_ALTITUDE=300.5",
		"DATA_ACCESS_REFERENCE="+c.URL+"/pdap/product?URN=mex-m-hrsc-3-rdr-v2.0/h1", "ICON_ACCESS_REFERENCE="+c.URL+"/archive/DATA/h1%20small.jpg")
	for class, wanted := range map[string][]string{
		"DATA_SET": append(reference("DATA_SET"), "DATA_SET.START_TIME=2005-02-26T14:36:19.316", "DATA_SET.STOP_TIME=2006-01-01T00:00:00.000",
			"DATA_SET.TARGET_NAME=MARS,PHOBOS", "DATA_SET.MAXIMUM_WAVELENGTH=0.97", "DATA_SET.SPACECRAFT_ALTITUDE=300.5/2000",
			"DATA_ACCESS_REFERENCE="+c.URL+"/pdap/product?DATA_SET_ID=mex-m-hrsc-3-rdr-v2.0"),
		"PRODUCT": product,
		"MAP_PROJECTED": append(slices.Clone(product), "MAP_PROJECTED.FOOTPRINT=POLYGON(34:24,36:24,36:26,34:26)", "MAP_PROJECTED.CENTER_LONGITUDE=35",
			"MAP_PROJECTED.CENTER_LATITUDE=25", "MAP_PROJECTED.COORDINATE_SYSTEM_NAME=PLANETOCENTRIC", "MAP_PROJECTED.COORDINATE_SYSTEM_TYPE=BODY-FIXED ROTATING"),
	} {
		r := c.metadata("RESOURCE_CLASS=" + class)
		got := c.parse(r)
		if r.Header.Get("Content-Type") != "application/x-votable+xml" || got.named("PDAP_VERSION").Value != "1.0" ||
			!strings.Contains(r.body, `<VOTABLE version="1.1"`) || !strings.Contains(r.body, `<RESOURCE type="results">`) {
			t.Errorf("%s: %v\n%s", class, r.Header, r.body)
		}
		for _, pair := range append(wanted, "RESOURCE_CLASS="+class) {
			id, want, _ := strings.Cut(pair, "=")
			var values []string
			for i, f := range got.Fields {
				if f.ID == id && f.UType == "pdap:"+id && f.DataType == "char" && f.ArraySize == "*" {
					values = append(values, got.Rows[0].TD[i])
				}
			}
			if !slices.Equal(values, []string{want}) {
				t.Errorf("%s %s: got %q, want exactly %q", class, id, values, want)
			}
		}
	}
}

func TestServiceMetadata(t *testing.T) {
	c := startArchive(t)
	for _, target := range []string{"/pdap", "/pdap/", "/pdap/metadata?RESOURCE_CLASS=metadata&START_TIME=bad&COLOUR=RED",
		"/pdap?TARGET_NAME=MARS&DATA_SET_ID=" + comet} {
		got := c.parse(c.get(target))
		if got.named("QUERY_STATUS").Value != "OK" || got.named("PDAP_VERSION").Value == "" {
			t.Errorf("%s: %+v", target, got.Infos)
		}
		for name := range strings.FieldsSeq(`INSTRUMENT_TYPE INSTRUMENT_NAME INSTRUMENT_HOST_NAME START_TIME STOP_TIME TARGET_TYPE TARGET_NAME RETURN_TYPE
			RESOURCE_CLASS WAVELENGTH SPACECRAFT_ALTITUDE DATA_SET_ID PRODUCT_ID LONGITUDE LATITUDE PAGE_SIZE PAGE_NUMBER QUERY LIMIT`) {
			if got.named("INPUT:"+name).Name == "" {
				t.Errorf("%s does not list %s", target, name)
			}
		}
	}
}

func TestProductMetadata(t *testing.T) {
	c := startArchive(t)
	var got []string
	for _, row := range c.search("RESOURCE_CLASS=PRODUCT_METADATA&PRODUCT_ID=spot").Rows {
		got = append(got, strings.Join(row.TD, " "))
	}
	want := []string{"id STRING spot", "collection STRING mr9_vo1_vo2-m-iss_vis-5-cloud-v1.0", "datetime DATE 1976-07-20T11:53:06Z",
		`pds3:filter_name JSON ["RED","BLUE"]`, "pds3:instrument_id STRING A, B", "pds3:instrument_name STRING ONE, TWO",
		"pds3:product_id STRING " + awkward, "pds3:target_name STRING MARS, DEIMOS"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if types := c.search("RESOURCE_CLASS=PRODUCT_METADATA&PRODUCT_ID=h2").column("TYPE"); !slices.Contains(types, "LONG") || !slices.Contains(types, "DOUBLE") {
		t.Errorf("types %q", types)
	}
	c.expect("RESOURCE_CLASS=PRODUCT_METADATA&", [][2]string{
		{"PRODUCT_ID=none", ""},
		{"PRODUCT_ID=h?", "ERROR: PRODUCT_METADATA describes one product, but 3 match: give DATA_SET_ID and PRODUCT_ID, or URN"},
	})
}

func TestPost(t *testing.T) {
	c := startArchive(t)
	const form = "application/x-www-form-urlencoded"
	for _, tc := range [][3]string{
		{form, "TARGET_NAME=TITAN", "t1"},
		{"multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; name=\"TARGET_NAME\"\r\n\r\nTITAN\r\n--b--\r\n", "t1"},
		{"application/json", "{}", `ERROR: the parameters cannot be read: the body is of type "application/json"`},
		{form, "QUERY=" + strings.Repeat("(", maxRequest), "ERROR: the request is larger than 65536 bytes"},
	} {
		if got := c.parse(c.do("POST", "/pdap?RESOURCE_CLASS=PRODUCT", tc[1], "Content-Type", tc[0])).outcome(); !strings.HasPrefix(got, tc[2]) {
			t.Errorf("%s: got %s, want %s", tc[0], got, tc[2])
		}
	}
}
