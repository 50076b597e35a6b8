package server

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/stac"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFile(t testing.TB, name, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(name), 0o777))
	must(t, os.WriteFile(name, []byte(content), 0o666))
}

func writeJSON(t testing.TB, name string, document json.Marshaler) {
	t.Helper()
	data, err := document.MarshalJSON()
	must(t, err)
	writeFile(t, name, string(data))
}

// A set is a collection to write. Its items are at ID/ITEM.json.
type set struct {
	id, start, stop string
	count           int
	item            func(i int) stac.Item
}

func newSet(id, start, stop string, items ...stac.Item) set {
	return set{id, start, stop, len(items), func(i int) stac.Item { return items[i] }}
}

func writeCatalog(t testing.TB, dir string, sets ...set) {
	t.Helper()
	root := stac.Catalog{ID: "root", Title: "Test <archive>"}
	for _, s := range sets {
		id := strings.ToLower(strings.ReplaceAll(s.id, "/", "_"))
		c := stac.Collection{
			Catalog: stac.Catalog{ID: id, Title: "Name of " + s.id, Extra: stac.Fields{"pds3:data_set_id": s.id, "pds3:release_date": "2007-06-29"}},
			License: "CC-BY-4.0", Extent: stac.Extent{Intervals: [][2]string{{s.start, s.stop}}},
			Providers: []stac.Provider{{Name: "A LABORATORY", Roles: []string{"producer"}}},
		}
		for i := range s.count {
			item := s.item(i)
			writeJSON(t, filepath.Join(dir, id, item.ID+".json"), item)
			c.Links = append(c.Links, stac.Link{Rel: "item", Href: "./" + item.ID + ".json"})
		}
		writeJSON(t, filepath.Join(dir, id, "collection.json"), c)
		root.Links = append(root.Links, stac.Link{Rel: "child", Href: "./" + id + "/collection.json"})
	}
	writeJSON(t, filepath.Join(dir, "catalog.json"), root)
}

// product makes an item from pairs of a PDS3 keyword and its value.
func product(id, start, stop string, footprint orb.Geometry, pairs ...any) stac.Item {
	fields := stac.Fields{"datetime": start}
	if stop != "" {
		fields["start_datetime"], fields["end_datetime"] = start, stop
	}
	for pair := range slices.Chunk(pairs, 2) {
		fields["pds3:"+pair[0].(string)] = pair[1]
	}
	return stac.Item{ID: id, Geometry: footprint, Properties: fields}
}

// withFiles gives an item its data, label and postcard, as far as hrefs go.
func withFiles(item stac.Item, hrefs ...string) stac.Item {
	item.Assets = map[string]stac.Asset{}
	for i, href := range hrefs {
		item.Assets[[]string{"data", "label", "browse"}[i]] = stac.Asset{Href: href, Roles: []string{[]string{"data", "metadata", "thumbnail"}[i]}}
	}
	return item
}

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

const (
	hrsc    = "MEX-M-HRSC-3-RDR-V2.0"
	clouds  = "MR9/VO1/VO2-M-ISS/VIS-5-CLOUD-V1.0"
	comet   = "TSK-C-RCC-CAL-RSAWIRTANENV1.0"
	vims    = "CO-S-VIMS-2-V1.0"
	titan   = "CO-T-RADAR-2-V1.0"
	apollo  = "A12A-L-SWS-3-SOLAR-WIND-28S-RES-V1.0"
	awkward = `=1+1 <b>&"[x]'`
)

// archive writes TOP/stac, whose hrefs lead to TOP/archive, and returns TOP.
// Its ids are those of the examples in the two PDAP documents.
func archive(t testing.TB) string {
	top := t.TempDir()
	for _, name := range []string{"H1.IMG", "H1.LBL", "h1 small.jpg", "H2.IMG", "SHARED.LBL", "H3.IMG"} {
		writeFile(t, filepath.Join(top, "archive", "DATA", name), "content of "+name)
	}
	const here, there = "../../archive/DATA/", "https://data.example/vims/"
	camera := func(pairs ...any) []any {
		return append([]any{"instrument_name", "HIGH RESOLUTION STEREO CAMERA", "instrument_id", "HRSC", "instrument_type", "CCD CAMERA",
			"instrument_host_name", "MARS EXPRESS", "instrument_host_id", "MEX", "mission_name", "MARS EXPRESS",
			"target_name", "MARS", "target_type", "PLANET"}, pairs...)
	}
	infrared := []any{"target_name", "SATURN", "instrument_name", "VISUAL AND INFRARED MAPPING SPECTROMETER", "instrument_id", "VIMS"}
	polar := product("cap", "1971-11-14T00:00:00Z", "", box(-180, 80, 180, 90), "target_name", "MARS", "instrument_name", "CAMERA, WIDE ANGLE")
	polar.Properties["ssys:target_class"], polar.Properties["ssys:targets"] = "dwarf_planet", []string{"Ceres"}
	writeCatalog(t, filepath.Join(top, "stac"),
		newSet(hrsc, "2005-02-26T14:36:19.316Z", "2006-01-01T00:00:00Z",
			withFiles(product("h1", "2005-02-26T14:36:19.316Z", "2005-02-26T14:46:09.236Z", box(34, 24, 36, 26), camera("product_id", "H1483_000_P22.IMG",
				"orbit_number", 1, "minimum_wavelength", 0.585, "maximum_wavelength", 0.765, "spacecraft_altitude", 300.5)...),
				here+"H1.IMG", here+"H1.LBL", here+"h1%20small.jpg"),
			withFiles(product("h2", "2005-03-01T00:00:00Z", "", orb.Polygon{{{30, 20}, {41, 20}, {30, 29}, {30, 20}}}, camera("orbit_number", 2,
				"target_name", "PHOBOS", "target_type", "SATELLITE", "center_filter_wavelength", 0.97, "spacecraft_altitude", 2000)...),
				here+"H2.IMG", here+"SHARED.LBL"),
			withFiles(product("h3", "2006-01-01T00:00:00Z", "", orb.MultiPolygon{box(170, -10, 180, 10), box(-180, -10, -160, 10)}, camera("orbit_number", 3)...),
				here+"H3.IMG", here+"SHARED.LBL", here+"absent.jpg")),
		newSet(clouds, "1971-11-14T00:00:00Z", "",
			polar,
			product("spot", "1976-07-20T11:53:06Z", "", orb.Point{-9.9, -45}, "target_name", "MARS, DEIMOS", "product_id", awkward,
				"filter_name", []string{"RED", "BLUE"}, "instrument_name", "ONE, TWO", "instrument_id", "A, B")),
		newSet(comet, "1997-03-03T16:18:39Z", "1997-03-11T19:29:36Z",
			product("tsk", "1997-03-03T16:18:39Z", "1997-03-11T19:29:36Z", nil, "product_id", "TSK_C_RCC_3_19970303T165718",
				"target_name", "5797 BIVOJ", "target_type", "COMET", "instrument_type", "POLARIMETER", "instrument_id", "HIFI", "type", "TYPE1")),
		newSet(vims, "2004-07-01T00:00:00Z", "2012-01-01T00:00:00Z",
			withFiles(product("v1", "2004-07-01T00:00:00Z", "", nil, infrared...), there+"a/V1.QUB", there+"a/V1.LBL", there+"a/V1.jpg"),
			withFiles(product("v2", "2012-01-01T00:00:00Z", "", nil, infrared...), there+"b/V2.QUB")),
		newSet(titan, "2012-06-01T00:00:00Z", "2012-06-01T00:00:00Z", product("t1", "2012-06-01T00:00:00Z", "", nil, "target_name", "TITAN")),
		newSet(apollo, "1969-11-19T18:42:13Z", "1976-03-25T08:35:57Z"))
	return top
}

// A client talks to a server of its own, on loopback.
type client struct {
	testing.TB
	*httptest.Server
}

func start(t testing.TB, o Options) client {
	t.Helper()
	s, err := New(t.Context(), o)
	must(t, err)
	web := httptest.NewServer(s)
	t.Cleanup(func() {
		web.Close()
		must(t, s.Close())
	})
	web.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return client{t, web}
}

func startArchive(t testing.TB) client {
	top := archive(t)
	return start(t, Options{Dir: filepath.Join(top, "stac"), Assets: []string{filepath.Join(top, "archive")}, Publisher: "AN AGENCY"})
}

type reply struct {
	*http.Response
	body string
}

func (c client) try(method, target, body string, headers ...string) (reply, error) {
	request, err := http.NewRequest(method, c.URL+strings.TrimPrefix(target, c.URL), strings.NewReader(body))
	if err != nil {
		return reply{}, err
	}
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	response, err := c.Client().Do(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	return reply{response, string(data)}, err
}

func (c client) do(method, target, body string, headers ...string) reply {
	c.Helper()
	r, err := c.try(method, target, body, headers...)
	must(c, err)
	return r
}

func (c client) get(target string) reply { return c.do("GET", target, "") }

// metadata sends a query, in which blanks need no encoding.
func (c client) metadata(parameters string) reply {
	return c.get("/pdap/metadata?" + strings.ReplaceAll(parameters, " ", "+"))
}

type element struct {
	ID        string `xml:",attr"`
	Name      string `xml:"name,attr"`
	Value     string `xml:"value,attr"`
	UType     string `xml:"utype,attr"`
	DataType  string `xml:"datatype,attr"`
	ArraySize string `xml:"arraysize,attr"`
	Text      string `xml:",chardata"`
}

type table struct {
	Infos  []element               `xml:"RESOURCE>INFO"`
	Params []element               `xml:"RESOURCE>PARAM"`
	Fields []element               `xml:"RESOURCE>TABLE>FIELD"`
	Rows   []struct{ TD []string } `xml:"RESOURCE>TABLE>DATA>TABLEDATA>TR"`
}

func (c client) parse(r reply) (t table) {
	c.Helper()
	if err := xml.Unmarshal([]byte(r.body), &t); err != nil {
		c.Fatalf("%v in %s", err, r.body)
	}
	return t
}

func (c client) search(parameters string) table { return c.parse(c.metadata(parameters)) }

func (t table) named(name string) element {
	for _, e := range slices.Concat(t.Infos, t.Params) {
		if e.Name == name {
			return e
		}
	}
	return element{}
}

func (t table) column(name string) (cells []string) {
	if i := slices.IndexFunc(t.Fields, func(f element) bool { return f.Name == name }); i >= 0 {
		for _, row := range t.Rows {
			cells = append(cells, row.TD[i])
		}
	}
	return cells
}

// outcome returns the item ids or the data set ids of the rows, or the error.
func (t table) outcome() string {
	if status := t.named("QUERY_STATUS"); status.Value != "OK" {
		return fmt.Sprintf("%s: %s", status.Value, status.Text)
	}
	ids := t.column("URN")
	for i, urn := range ids {
		_, ids[i], _ = strings.Cut(urn, "/")
	}
	if ids == nil {
		ids = t.column("DATA_SET_ID")
	}
	return strings.Join(ids, " ")
}

// expect holds the outcome of each query, after a common prefix, to its pair.
func (c client) expect(prefix string, cases [][2]string) {
	c.Helper()
	for _, pair := range cases {
		if got := c.search(prefix + pair[0]).outcome(); got != pair[1] {
			c.Errorf("%s\n got %s\nwant %s", pair[0], got, pair[1])
		}
	}
}
