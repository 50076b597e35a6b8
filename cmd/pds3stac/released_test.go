package main

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// These tests open what ca026b3 stored, in testdata/released. Its README says what the archive holds.

// clashingID is the id that the release gave to the second product that asked for TILE_1.
const clashingID = "TILE_1_3396dee9"

var releasedIDs = []string{"FRAME", "SCENE", "TILE_1", clashingID}

// releasedSummaries are the values of the archive's labels. No two properties have the same.
const releasedSummaries = `{
	"ssys:targets": ["Mars"], "ssys:target_class": ["planet"],
	"mission": ["EXAMPLE SURVEY"], "platform": ["EXAMPLE PROBE"], "instruments": ["CAM"],
	"processing:level": ["Calibrated"], "product:type": ["picture"], "proj:code": ["IAU_2015:49900"],
	"pds3:filter_name": ["BLUE", "GREEN"],
	"gsd": {"minimum": 6, "maximum": 6},
	"pds3:orbit_number": {"minimum": 102, "maximum": 103},
	"pds3:map_scale": {"minimum": 59274.7, "maximum": 59274.7},
	"pds3:solar_longitude": {"minimum": 250, "maximum": 250},
	"pds3:incidence_angle": {"minimum": 41, "maximum": 41},
	"pds3:emission_angle": {"minimum": 12, "maximum": 12},
	"pds3:phase_angle": {"minimum": 53, "maximum": 53}
}`

func TestTheReleasedCatalogueTakesAVolume(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	r.remove("archive")
	r.expectOutput(r.convert("later"), "holds 5 items: 1 added, 0 changed, 0 removed")

	r.expectCatalogue("catalogue", append([]string{"LATE"}, releasedIDs...), `{
		"pds3:filter_name": ["BLUE", "GREEN", "RED"], "pds3:orbit_number": {"minimum": 102, "maximum": 104},
		"pds3:solar_longitude": {"minimum": 84.63, "maximum": 250}}`) // LATE states none, so it is computed
	expectFields(t, r.collection("catalogue").Extent, `{
		"spatial": {"bbox": [[11, -11, 42, 22]]},
		"temporal": {"interval": [["2010-01-02T00:00:00Z", "2010-05-01T00:00:00Z"]]}}`)
	// These come from the rules of the configuration.
	expectFields(t, r.item("LATE").Properties, `{
		"example:quality": "good", "example:distance": 2.5, "example:pixels": 4, "example:origin": "PRB_0003/LATE",
		"product:type": "picture", "pds3:mission_phase_name": "CRUISE"}`)
	var collection map[string]any
	readJSON(t, r.path("catalogue/collections/camera/collection.json"), &collection)
	expectFields(t, collection, `{
		"title": "Camera frames", "license": "CC-BY-4.0", "sci:doi": "10.5555/12345678",
		"example:funding": "Example Space Agency"}`)
}

func TestTheReleasedCatalogueIsUpdated(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	r.edit("archive/PRB_0002/DATA/FRAME.LBL", "BLUE", "VIOLET")
	r.expectOutput(r.convert("archive/PRB_0002"), "holds 4 items: 0 added")
	r.expectCatalogue("catalogue", releasedIDs, `{
		"pds3:filter_name": ["GREEN", "VIOLET"], "pds3:solar_longitude": {"minimum": 32.08, "maximum": 250}}`)
	expectFields(t, r.item("FRAME").Properties, `{
		"version": "2", "created": "2010-06-01T00:00:00Z", "updated": "2011-06-01T00:00:00Z"}`)
	expectFields(t, r.item(clashingID).Properties, `{"pds3:product_id": "TILE/1", "pds3:clashing_id": "TILE_1"}`)

	r.convert("archive")
	r.convert("archive", "-o", "fresh")
	testtree.Same(t, r.path("catalogue"), r.path("fresh"))
}

func TestTheReleasedCatalogueIsPruned(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	// Without its volume, the first version of FRAME is in the state alone.
	r.remove("archive/PRB_0001", "archive/PRB_0002/DATA/FRAME.LBL", "archive/PRB_0002/DATA/FRAME.IMG")
	r.convert("archive/PRB_0002", "--prune")
	r.expectCatalogue("catalogue", releasedIDs, `{
		"pds3:filter_name": ["AMBER", "GREEN"], "pds3:orbit_number": {"minimum": 101, "maximum": 103},
		"pds3:solar_longitude": {"minimum": 71.51, "maximum": 250}}`)
	frame := r.item("FRAME")
	expectFields(t, frame.Properties, `{
		"version": "1", "datetime": "2010-01-01T00:00:00Z", "pds3:source_volume": "PRB_0001"}`)
	expectFields(t, frame.Assets["data"], `{"href": "https://data.example.org/PRB_0001/DATA/FRAME.IMG"}`)
}

func TestTheReleasedPartsMerge(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	r.remove("archive", "catalogue")
	r.expectOutput(r.run("merge", "parts/1", "parts/2", "-o", "catalogue"), "4 written, 1 superseded")
	r.expectCatalogue("catalogue", releasedIDs, `{}`)
	expectFields(t, r.item("FRAME").Properties, `{"version": "2", "created": "2010-06-01T00:00:00Z"}`)
}

func TestTheReleasedCatalogueIsExported(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	export := func(format, file string, more ...string) []byte {
		r.run(append([]string{"export", "catalogue", "--to", format, "-o", file}, more...)...)
		data, err := os.ReadFile(r.path(file))
		must(t, err)
		return data
	}

	var ids []string
	for line := range bytes.Lines(export("ndjson", "items.ndjson")) {
		var item document
		must(t, json.Unmarshal(line, &item))
		ids = append(ids, item.ID)
	}
	expectSet(t, "NDJSON", ids, releasedIDs)

	type idRow struct {
		ID string `parquet:"id"`
	}
	data := export("geoparquet", "items.parquet")
	rows, err := parquet.Read[idRow](bytes.NewReader(data), int64(len(data)))
	must(t, err)
	ids = nil
	for _, row := range rows {
		ids = append(ids, row.ID)
	}
	expectSet(t, "GeoParquet", ids, releasedIDs)

	granules := csvRows(t, export("epntap", "granules.csv"))
	expectSet(t, "EPN-TAP", columnOf(granules, "c2min"), []string{"-11", "0", "0", "10"})
	list := csvRows(t, export("opendata", "list.csv", "-c", "config.yaml"))
	expectSet(t, "open data", columnOf(list, "NOMBRE_RESSOURCES"), []string{"4"})
	expectSet(t, "open data", columnOf(list, "COLL_SIRET"), []string{"01234567800012"})
	r.expectOutput(r.run("site", "catalogue"), "shows 4 products")
}

func TestTheReleasedCatalogueIsServed(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	base := serveInBackground(t, r.path("catalogue"))
	for query, want := range map[string][]string{
		"MISSION_NAME=EXAMPLE+SURVEY":    {"FRAME", "SCENE", "TILE 1", "TILE/1"},
		"LONGITUDE=29/31&LATITUDE=11/15": {"TILE/1"},
		"START_TIME=2010-01-02":          {"FRAME"},
		"START_TIME=2010-01-01":          nil, // that of the superseded version
	} {
		expectSet(t, query, columnOf(search(t, base, "RESOURCE_CLASS=PRODUCT&"+query), "PRODUCT_ID"), want)
	}
	scene := search(t, base, "RESOURCE_CLASS=PRODUCT&PRODUCT_ID=SCENE")[0]
	_, got := request(t, "GET", scene["ICON_ACCESS_REFERENCE"])
	want, err := os.ReadFile(r.path("archive/PRB_0001/QUICKLOOK/SCENE_SMALL.PNG"))
	must(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("the postcard is %q", got)
	}
}

// A release is a copy of testdata/released, in which commands run.
type release struct {
	t   *testing.T
	dir string
}

// A document is the part of an item, collection or catalogue that these tests look at.
type document struct {
	Type, ID                      string
	Properties, Summaries, Extent map[string]any
	Assets                        map[string]map[string]any
}

func copyRelease(t *testing.T) release {
	r := release{t, t.TempDir()}
	must(t, os.CopyFS(r.dir, os.DirFS(testenv.Repo("testdata/released"))))
	return r
}

func (r release) path(name string) string { return filepath.Join(r.dir, filepath.FromSlash(name)) }

func (r release) run(args ...string) string {
	r.t.Helper()
	command := exec.Command("pds3stac", args...)
	command.Dir = r.dir
	out, err := command.CombinedOutput()
	if err != nil {
		r.t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return string(out)
}

// convert updates the catalogue, with the flags that wrote it.
func (r release) convert(args ...string) string {
	r.t.Helper()
	const command = "convert -o catalogue -c config.yaml --asset-base https://data.example.org/{volume}/ --copy-browse"
	return r.run(append(strings.Fields(command), args...)...)
}

func (r release) edit(name, before, after string) {
	r.t.Helper()
	text, err := os.ReadFile(r.path(name))
	if err != nil || !strings.Contains(string(text), before) {
		r.t.Fatalf("%s does not hold %s: %v", name, before, err)
	}
	testtree.Write(r.t, r.path(name), strings.ReplaceAll(string(text), before, after))
}

func (r release) remove(names ...string) {
	for _, name := range names {
		must(r.t, os.RemoveAll(r.path(name)))
	}
}

// itemFiles returns the path of each item of a catalogue, by id.
func (r release) itemFiles(catalogue string) map[string]string {
	files := map[string]string{}
	for name := range testtree.Files(r.t, r.path(catalogue)) {
		if strings.Contains(name, "/items/") {
			files[strings.TrimSuffix(filepath.Base(name), ".json")] = catalogue + "/" + name
		}
	}
	return files
}

func (r release) item(id string) (item document) {
	r.t.Helper()
	readJSON(r.t, r.path(r.itemFiles("catalogue")[id]), &item)
	return item
}

func (r release) collection(catalogue string) (collection document) {
	r.t.Helper()
	readJSON(r.t, r.path(catalogue+"/collections/camera/collection.json"), &collection)
	return collection
}

func (r release) expectOutput(out, want string) {
	r.t.Helper()
	if !strings.Contains(out, want) {
		r.t.Errorf("the output lacks %q:\n%s", want, out)
	}
}

// expectCatalogue expects a valid catalogue of the given items, with the released summaries but for those changed.
func (r release) expectCatalogue(catalogue string, ids []string, changedSummaries string) {
	r.t.Helper()
	r.run("validate", catalogue)
	testtree.Sound(r.t, r.path(catalogue))
	expectSet(r.t, "items", slices.Collect(maps.Keys(r.itemFiles(catalogue))), ids)
	expectFields(r.t, r.collection(catalogue).Summaries, releasedSummaries, changedSummaries)
}

// expectFields expects the members of some JSON objects, of which later ones win. It allows further members.
func expectFields(t *testing.T, got map[string]any, objects ...string) {
	t.Helper()
	want := map[string]any{}
	for _, object := range objects {
		must(t, json.Unmarshal([]byte(object), &want))
	}
	for name, value := range want {
		if !reflect.DeepEqual(got[name], value) {
			t.Errorf("%s is %v, want %v", name, got[name], value)
		}
	}
}

func expectSet(t *testing.T, what string, got, want []string) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("%s: %q, want %q", what, got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readJSON(t *testing.T, file string, into any) {
	t.Helper()
	text, err := os.ReadFile(file)
	must(t, err)
	must(t, json.Unmarshal(text, into))
}

// csvRows returns the cells of each row by the name of their column.
func csvRows(t *testing.T, text []byte) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 {
		t.Fatalf("this is no table: %v\n%s", err, text)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func columnOf(rows []map[string]string, name string) (cells []string) {
	for _, row := range rows {
		cells = append(cells, row[name])
	}
	return cells
}

// serveInBackground runs serve until the test ends, and returns its address.
func serveInBackground(t *testing.T, args ...string) string {
	t.Helper()
	args = append([]string{"serve", "--addr", "127.0.0.1:0"}, args...)
	server := exec.CommandContext(t.Context(), "pds3stac", args...)
	server.Stderr = os.Stderr
	stdout, err := server.StdoutPipe()
	must(t, err)
	must(t, server.Start())
	t.Cleanup(func() { server.Wait() })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	return strings.TrimSpace(strings.TrimPrefix(line, "Serving on "))
}

func request(t *testing.T, method, address string) (*http.Response, []byte) {
	t.Helper()
	if !strings.HasPrefix(address, "http://127.0.0.1:") {
		t.Fatalf("%q is not on the test's server", address)
	}
	outgoing, err := http.NewRequestWithContext(t.Context(), method, address, nil)
	must(t, err)
	response, err := http.DefaultClient.Do(outgoing)
	must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	return response, body
}

// search returns the rows of a PDAP answer.
func search(t *testing.T, base, query string) []map[string]string {
	t.Helper()
	response, body := request(t, "GET", base+"/pdap/metadata?RETURN_TYPE=CSV&"+query)
	if response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s\n%s", query, response.Status, body)
	}
	return csvRows(t, body)
}
