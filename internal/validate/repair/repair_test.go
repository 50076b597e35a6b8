package repair

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
	"github.com/pds3stac/pds3stac/internal/validate/diff"
	"github.com/pds3stac/pds3stac/schemas"
)

const root, collection, item = "catalog.json", "c/collection.json", "c/i/item.json"

var sound = map[string]string{
	root: `{"type": "Catalog", "stac_version": "1.1.0", "id": "root", "description": "d",
		"links": [{"rel": "root", "href": "./catalog.json"}, {"rel": "child", "href": "./c/collection.json"}]}`,
	collection: `{"type": "Collection", "stac_version": "1.1.0", "id": "c", "description": "d", "license": "MIT",
		"extent": {"spatial": {"bbox": [[-180, -90, 180, 90]]}, "temporal": {"interval": [["2020-01-01T00:00:00Z", "2021-01-01T00:00:00Z"]]}},
		"links": [{"rel": "root", "href": "../catalog.json"}, {"rel": "parent", "href": "../catalog.json"}, {"rel": "item", "href": "./i/item.json"}]}`,
	item: `{"type": "Feature", "stac_version": "1.1.0", "id": "i", "collection": "c",
		"geometry": {"type": "Point", "coordinates": [1, 2]}, "bbox": [1, 2, 1, 2],
		"properties": {"datetime": "2020-06-01T00:00:00Z", "own": null}, "assets": {"data": {"href": "data.txt"}},
		"links": [{"rel": "root", "href": "../../catalog.json"}, {"rel": "parent", "href": "../collection.json"}, {"rel": "collection", "href": "../collection.json"}]}`,
	"c/i/data.txt": "abc",
}

var validator, _ = schemas.New(schemas.Options{})

// spoiled writes the sound catalogue with edits, which alternate with the names of their files.
func spoiled(t *testing.T, edits ...string) string {
	dir := filepath.Join(t.TempDir(), "in")
	for name, text := range sound {
		testtree.Write(t, filepath.Join(dir, name), text)
	}
	for pair := range slices.Chunk(edits, 2) {
		name := filepath.Join(dir, pair[0])
		text, _ := json.MarshalIndent(jsontest.Edit(t, jsontest.Read(t, name), pair[1]), "", "  ")
		testtree.Write(t, name, string(text))
	}
	return dir
}

type outcome struct {
	dir     string
	changes []report.Change
	errors  []diag.Finding
}

func repairTo(t *testing.T, in, out string) (o outcome) {
	t.Helper()
	o.dir = out
	_, err := Run(t.Context(), in, out, Options{
		Validator: validator,
		Change:    func(c report.Change) { o.changes = append(o.changes, c) },
		Report: func(f diag.Finding) {
			if f.Severity == diag.Error {
				o.errors = append(o.errors, f)
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// repaired also holds the run to its promises: the input is untouched, a second
// run changes nothing, and diff sees just the changes that were listed.
func repaired(t *testing.T, in string) outcome {
	t.Helper()
	before := testtree.Files(t, in)
	o := repairTo(t, in, in+"-out")
	if !reflect.DeepEqual(before, testtree.Files(t, in)) {
		t.Error("the input was changed")
	}
	if again := repairTo(t, o.dir, in+"-again"); again.changes != nil {
		t.Errorf("after %v, a second run makes %v", o.changes, again.changes)
	}
	testtree.Same(t, in+"-again", o.dir)
	var seen []report.Change
	_, err := diff.Compare(t.Context(), in, o.dir, diff.Options{
		Crawl:  crawl.Options{Forgiving: true},
		Change: func(c ...report.Change) { seen = append(seen, c...) }, Report: func(diag.Finding) {},
	})
	allIn := func(these, those []report.Change) bool {
		return !slices.ContainsFunc(these, func(a report.Change) bool {
			return !slices.ContainsFunc(those, func(b report.Change) bool {
				return a.File == b.File && (isUnder(a.Pointer, b.Pointer) || isUnder(b.Pointer, a.Pointer))
			})
		})
	}
	if err != nil || !allIn(seen, o.changes) || !allIn(o.changes, seen) {
		t.Errorf("repair lists %v, but diff %v, %v", o.changes, seen, err)
	}
	return o
}

func (o outcome) kinds() string {
	var kinds []string
	for _, c := range o.changes {
		kinds = append(kinds, c.Kind)
	}
	return strings.Join(kinds, " ")
}

// expect spoils a file, and wants changes of some kinds, which amount to further edits, and no error.
func expect(t *testing.T, file, edits, kinds, mends string, otherEdits ...string) {
	t.Helper()
	in := spoiled(t, append(otherEdits, file, edits)...)
	o := repaired(t, in)
	got, want := jsontest.Read(t, filepath.Join(o.dir, file)), jsontest.Edit(t, jsontest.Read(t, filepath.Join(in, file)), mends)
	if o.kinds() != kinds || o.errors != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %v\nwant %v\nchanges %v\nerrors %v", edits, got, want, o.changes, o.errors)
	}
}

// expectLeft wants a fault to stay, with a reason.
func expectLeft(t *testing.T, file, edits, reason string) {
	t.Helper()
	o := repaired(t, spoiled(t, file, edits))
	if o.changes != nil || o.errors == nil || !strings.Contains(o.errors[0].Hint, reason) {
		t.Errorf("%s: changes %v, errors %#v", edits, o.changes, o.errors)
	}
}

func TestASoundCatalogueIsCopiedByteForByte(t *testing.T) {
	in := spoiled(t)
	testtree.Same(t, repaired(t, in).dir, in)
}

func shapeOf(kind, coordinates, bbox string) string {
	return fmt.Sprintf(`/geometry = {"type": %q, "coordinates": %s}; /bbox = %s`, kind, coordinates, bbox)
}

func TestGeometry(t *testing.T) {
	const square = `[[[0,0],[1,0],[1,1],[0,1],[0,0]]]`
	mends := func(kind, coordinates, bbox, kinds, mends string) {
		t.Helper()
		expect(t, item, shapeOf(kind, coordinates, bbox), kinds, mends)
	}
	mends("Polygon", `[[[0,0],[0,1],[1,1],[1,0],[0,0]]]`, `[0,0,1,1]`, "winding", "/geometry/coordinates = "+square)
	mends("Polygon", `[[[0,0,7],[0,1,8],[1,1,9]]]`, `[0,0,7,1,1,9]`, "ring winding", "/geometry/coordinates = [[[0,0,7],[1,1,9],[0,1,8],[0,0,7]]]")
	mends("Polygon", `[[[0,0],[9,0],[9,9],[0,0]], [[5,1],[6,1],[6,2],[5,1]]]`, `[0,0,9,9]`, "winding", "/geometry/coordinates/1 = [[5,1],[6,2],[6,1],[5,1]]")
	mends("Polygon", `[[[-100,0],[-100,1],[100,1],[-100,0]]]`, `[-100,0,100,1]`, "winding", "/geometry/coordinates = [[[-100,0],[100,1],[-100,1],[-100,0]]]")
	mends("Polygon", square, `[0,0,5,5]`, "bbox", "/bbox = [0,0,1,1]")
	mends("Polygon", square, `null`, "bbox", "/bbox = [0,0,1,1]")
	mends("Point", `[350.1,2,3]`, `[350.1,2,3,350.1,2,3]`, "longitude bbox", shapeOf("Point", `[-9.9,2,3]`, `[-9.9,2,3,-9.9,2,3]`))
	mends("MultiPoint", `[[179,0],[-179,1]]`, `[-179,0,179,1]`, "bbox", "/bbox = [179,0,-179,1]")
	mends("Polygon", `[[[350,0],[10,0],[10,1],[350,0]]]`, `[350,0,10,1]`, "longitude bbox", shapeOf("Polygon", `[[[-10,0],[10,0],[10,1],[-10,0]]]`, `[-10,0,10,1]`))
	mends("LineString", `[[170,0,10],[190,2,20]]`, `[170,0,190,2]`, "antimeridian bbox",
		shapeOf("MultiLineString", `[[[170,0,10],[180,1,15]],[[-180,1,15],[-170,2,20]]]`, `[170,0,-170,2]`))
	mends("LineString", `[[-170,2],[170,0]]`, `[170,0,-170,2]`, "antimeridian",
		shapeOf("MultiLineString", `[[[-170,2],[-180,1]],[[180,1],[170,0]]]`, `[170,0,-170,2]`))

	expectLeft(t, item, shapeOf("Polygon", `[[[0,0],[1,1],[1,0],[0,1],[0,0]]]`, `[0,0,1,1]`), "more than 1%")
	expectLeft(t, item, shapeOf("Polygon", `[[[0,0],[1,0],[2,0],[0,0]]]`, `[0,0,2,0]`), "no valid shape")
	expectLeft(t, item, shapeOf("Polygon", `[[[170,0],[-170,0],[-170,1],[170,1],[170,0]]]`, `[-170,0,170,1]`), "either way")
	expectLeft(t, item, shapeOf("Polygon", `[[[5,-60],[125,-61],[245,-59],[355,-60],[5,-60]]]`, `[5,-61,355,-59]`), "round a pole")
	expectLeft(t, item, shapeOf("Point", `[10,120]`, `[10,120,10,120]`), "swapped")
}

func TestCutAreas(t *testing.T) {
	for _, c := range []struct {
		coordinates, bbox, wantBox string
		parts                      int
		area                       float64
	}{
		{`[[[170,0],[190,0],[190,2],[170,2],[170,0]]]`, `[170,0,190,2]`, `[170,0,-170,2]`, 2, 40},
		{`[[[170,0],[-170,0],[-170,2],[170,2],[170,0]]]`, `[170,0,-170,2]`, `[170,0,-170,2]`, 2, 40},
		{`[[[170,0],[180,0],[-180,0],[-170,0],[-170,2],[170,2],[170,0]]]`, `[170,0,-170,2]`, `[170,0,-170,2]`, 2, 40},
		{`[[[170,0],[-170,0],[-170,9],[170,9],[170,0]], [[-175,1],[-175,2],[-174,2],[-174,1],[-175,1]]]`, `[170,0,-170,9]`, `[170,0,-170,9]`, 2, 179},
		{`[[[0,-90],[360,-90],[360,90],[0,90],[0,-90]]]`, `[0,-90,360,90]`, `[-180,-90,180,90]`, 1, 64800},
		{`[[[0,80],[120,80],[-120,80],[0,80]]]`, `[-180,80,180,90]`, `[-180,80,180,90]`, 1, 3600},
		{`[[[0,0,5],[2,0,5],[2,2,5],[2,5,5],[2,2,5],[0,2,5],[0,0,5]]]`, `[0,0,2,5]`, `[0,0,2,2]`, 1, 4},
		{`[[[0,0],[1,0],[1,1],[2,1],[2,2],[1,2],[1,1],[0,1],[0,0]]]`, `[0,0,2,2]`, `[0,0,2,2]`, 2, 2},
	} {
		o := repaired(t, spoiled(t, item, shapeOf("Polygon", c.coordinates, c.bbox)))
		got := jsontest.Read(t, filepath.Join(o.dir, item))
		s, _ := readShape(jsonval.Object(got["geometry"]))
		if area := planar.Area(s.area()); o.errors != nil || len(s.parts) != c.parts || math.Abs(area-c.area) > 1e-9 || show(got["bbox"]) != c.wantBox {
			t.Errorf("%s: area %v of %s in %v; %v", c.coordinates, area, show(got["geometry"]), got["bbox"], o.errors)
		}
	}
}

func TestACutLeavesNoPointPast180(t *testing.T) {
	const ring = `[[[183.648395,-21.321904],[162.608927,-26.48185],[153.298392,-5.681163],[161.673447,16.739823],
		[190.811567,22.366555],[209.25138,-5.681163],[183.648395,-21.321904]]]`
	o := repaired(t, spoiled(t, item, shapeOf("Polygon", strings.Join(strings.Fields(ring), ""), `null`)))
	if o.errors != nil {
		t.Errorf("left %v", o.errors)
	}
}

// TestShapelySeesTheSameGround mends stars that are wound either way, left open, spiked and laid anywhere from -200 to 380.
func TestShapelySeesTheSameGround(t *testing.T) {
	testenv.Shared(t, "tools/python")
	random, in := rand.New(rand.NewPCG(1, 2)), spoiled(t)
	links := ""
	for i := range 60 {
		var ring [][2]float64
		x, y := -200+580*random.Float64(), -60+120*random.Float64()
		for angle := 0.0; angle < 6; angle += 0.3 + random.Float64() {
			radius := 5 + 20*random.Float64()
			ring = append(ring, [2]float64{x + radius*math.Cos(angle), y + radius*math.Sin(angle)})
		}
		if i%2 == 0 {
			slices.Reverse(ring)
		}
		if i%3 == 0 {
			ring = slices.Insert(ring, 2, [2]float64{(x + ring[1][0]) / 2, (y + ring[1][1]) / 2}, ring[1])
		}
		coordinates, _ := json.Marshal([][][2]float64{ring})
		doc := jsontest.Edit(t, jsontest.Read(t, filepath.Join(in, item)), fmt.Sprintf(`/id = "%d"; `, i)+shapeOf("Polygon", string(coordinates), "[0,0,0,0]"))
		text, _ := jsonval.Line(doc)
		testtree.Write(t, filepath.Join(in, fmt.Sprintf("c/i/star%d.json", i)), text)
		links += fmt.Sprintf(`{"rel": "item", "href": "./i/star%d.json"}, `, i)
	}
	testtree.Write(t, filepath.Join(in, collection), strings.Replace(sound[collection], `{"rel": "item"`, links+`{"rel": "item"`, 1))
	o := repaired(t, in)
	if got := testenv.Python(t, "testdata/same_ground.py", in, o.dir); o.errors != nil || !strings.HasPrefix(got, "60 changed, 0 invalid, 0 differ") {
		t.Errorf("%s%v", got, o.errors)
	}
}

func TestValues(t *testing.T) {
	const md5, file = "900150983cd24fb0d6963f7d28e17f72", `["https://stac-extensions.github.io/file/v2.1.0/schema.json"]`
	expect(t, item, `/properties/description = null; /assets/data/title = null`, "null null", `/properties/description; /assets/data/title`)
	expect(t, item, `/properties/datetime = "2020-06-01T00:00:00.1230"`, "time", `/properties/datetime = "2020-06-01T00:00:00.1230Z"`)
	expect(t, item, `/properties/created = "2020-06-01 00:30:00+01:00"`, "time", `/properties/created = "2020-05-31T23:30:00Z"`)
	expect(t, item, `/properties = {"start_datetime": "2020-06-01T00:00:00Z", "end_datetime": "2020-06-02T00:00:00Z"}`, "time", `/properties/datetime = null`)
	expect(t, item, `/assets/data/roles = "data"`, "list", `/assets/data/roles = ["data"]`)
	expect(t, collection, `/summaries = {"own": "a, b", "gsd": 3, "none": null}`, "summary null summary", `/summaries = {"own": ["a, b"], "gsd": [3]}`)
	expect(t, item, `/assets/data/file:checksum = "`+strings.ToUpper(md5)+`"`, "checksum extension",
		`/assets/data/file:checksum = "d50110`+md5+`"; /stac_extensions = `+file)
	expect(t, item, `/stac_extensions = ["file"]; /assets/data/file:size = 3`, "extension", `/stac_extensions = `+file)
	expect(t, item, `/properties/proj:epsg = 4326; /properties/proj:shape = null`, "extension null",
		`/properties/proj:shape; /stac_extensions = ["https://stac-extensions.github.io/projection/v1.1.0/schema.json"]`)
	expect(t, item, `/properties/eo:cloud_cover = 300`, "", "")

	expectLeft(t, item, `/properties/datetime = "2020-06-01"`, "does not show")
	expectLeft(t, item, `/properties/datetime = null`, "does not show")
	expectLeft(t, item, `/properties/gsd = 0; /properties/instruments = "a, b"`, "does not show")
	expectLeft(t, collection, `/description = null`, "does not show")
	expectLeft(t, item, `/stac_extensions = `+file+`; /assets/data/file:checksum = "`+md5+md5+`"`, "does not show")
}

func TestLinks(t *testing.T) {
	expect(t, item, `/assets/data/href = "sub\\a b%20c 5%.txt"`, "href-encoding", `/assets/data/href = "sub/a%20b%20c%205%25.txt"`)
	expect(t, item, `/links/- = {"rel": "xyz", "href": "https://example.org/a b/{z}"}`, "href-encoding", `/links/3/href = "https://example.org/a%20b/{z}"`)
	expect(t, collection, `/links/2/href = ".\\i\\item.json"`, "href-encoding", `/links/2/href = "./i/item.json"`)
	expect(t, item, `/links/0/href = "../collection.json"; /links/1/href = "lost.json"`, "link link",
		`/links/0/href = "../../catalog.json"; /links/1/href = "../collection.json"`)
	expect(t, item, `/links/1/href = "../../catalog.json"`, "link", `/links/1/href = "../collection.json"`)
	expect(t, root, `/links/0/href = "c/collection.json"`, "link", `/links/0/href = "./catalog.json"`)
	expect(t, item, `/links/2; /collection`, "link link",
		`/collection = "c"; /links/- = {"rel": "collection", "href": "../collection.json", "type": "application/json"}`)
	expect(t, item, `/links/1/href = "https://example.org/c.json"`, "", "")
	expectLeft(t, item, `/collection = "other"`, "does not show")
	expectLeft(t, collection, `/links/2/href = "lost.json"`, "does not show")
}

func TestExtents(t *testing.T) {
	const boxes, interval = "/extent/spatial/bbox = ", "/extent/temporal/interval/0 = "
	expect(t, collection, boxes+`[[5,5,6,6]]`, "extent", boxes+`[[1,2,6,6]]`)
	expect(t, collection, boxes+`[0,0,6,6]`, "extent", boxes+`[[0,0,6,6]]`)
	expect(t, collection, boxes+`[[0,-90,360,90]]`, "extent", boxes+`[[-180,-90,180,90]]`)
	expect(t, collection, boxes+`[[0,9,6,0]]`, "extent", boxes+`[[1,2,1,2]]`)
	expect(t, collection, boxes+`[[0,0,-170,9]]`, "", "")
	expect(t, collection, boxes+`[[170,0,175,9]]`, "extent", boxes+`[[-180,0,180,9],[170,0,180,9],[-180,0,-175,9]]`,
		item, shapeOf("Point", `[-175,1]`, `[-175,1,-175,1]`))
	expect(t, collection, interval+`["2020-01-01T00:00:00", "2020-02-01T00:00:00Z"]`, "time extent", interval+`["2020-01-01T00:00:00Z", "2020-06-01T00:00:00Z"]`)
	expect(t, collection, interval+`["1677-09-21T00:12:43Z", null]`, "extent", interval+`["2020-06-01T00:00:00Z", null]`)
	expect(t, collection, `/extent`, "extent",
		`/extent = {"spatial": {"bbox": [[1,2,1,2]]}, "temporal": {"interval": [["2020-06-01T00:00:00Z", "2020-06-01T00:00:00Z"]]}}`)
}

func TestWhatIsUnchangedKeepsItsBytes(t *testing.T) {
	const before = "\ufeff{\r\n\t\"z\" : 12345678901234567890,\r\n\t\"drop\": null,\r\n\t\"q\\\"\": [\"]\\\\\", 1.50, {}],\r\n\t\"list\": [1, 2]\r\n}\n"
	const after = "\ufeff{\r\n\t\"z\" : 12345678901234567890,\r\n\t\"q\\\"\": [\"]\\\\\", 1.50, {\"a\":\"<\"}],\r\n\t\"list\": [1, 2, 3],\r\n\t\"new\": true\r\n}\n"
	var was map[string]any
	json.Unmarshal([]byte(before[3:]), &was)
	now := jsontest.Edit(t, clone(was), `/drop; /q"/2/a = "<"; /list/- = 3; /new = true`)
	if got := string(rewrite([]byte(before), was, now)); got != after {
		t.Errorf("got %q", got)
	}
}

func TestSpoiledAtRandom(t *testing.T) {
	mutator := jsontest.NewMutator(t, testenv.Repo("schemas/embedded"))
	for i := range 90 {
		file, dir := []string{item, item, collection}[i%3], spoiled(t)
		_, edit := mutator.Mutate(jsontest.Read(t, filepath.Join(dir, file)))
		t.Run(edit, func(t *testing.T) { repaired(t, spoiled(t, file, edit)) })
	}
}

func TestFilesOutsideStayWithinReach(t *testing.T) {
	in := spoiled(t, item, `/assets/data/href = "../../../archive/a%20b.img"`)
	testtree.Write(t, filepath.Join(in, "../archive/a b.img"), "x")
	if err := os.Symlink("../archive", filepath.Join(in, "link")); err != nil {
		t.Skip(err)
	}
	o := repairTo(t, in, filepath.Join(in, "../deeper/out"))
	got := jsonval.At(jsontest.Read(t, filepath.Join(o.dir, item)), "/assets/data/href")
	if got != "../../../../archive/a%20b.img" || o.kinds() != "href-base" || !exists(filepath.Join(o.dir, "link/a b.img")) {
		t.Errorf("got %v after %v", got, o.changes)
	}
}

func TestAnOutputThatCouldDoHarmIsRefused(t *testing.T) {
	in := spoiled(t)
	before := testtree.Files(t, filepath.Dir(in))
	for out, want := range map[string]string{in: "lies in", in + "/new": "lies in", filepath.Dir(in): "not empty"} {
		if _, err := Run(t.Context(), in, out, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", out, err)
		}
	}
	if !reflect.DeepEqual(before, testtree.Files(t, filepath.Dir(in))) {
		t.Error("a refused run left something behind")
	}
}
