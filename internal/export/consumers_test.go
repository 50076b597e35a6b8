package export

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// pypgstac halves each pair of backslashes before it parses a line, and PostgreSQL has no NUL.
func TestLinesSurviveTheLoaderOfPgstac(t *testing.T) {
	const stored, want = `"a\\_b \\\\n \\u0000 \"\\\" \u0000 \u009b\\"`, "a\\_b \\\\n \\u0000 \"\\\" \ufffd \u009b\\"
	r := open(t, catalogue(t, `"title": `+stored+`,`, item("a", `"title": `+stored, "")), "")
	must(t, r.Items(t.Context(), Stdout))
	must(t, r.Collections(Stdout))
	for line := range strings.Lines(r.out.String()) {
		var document struct {
			Title      string
			Properties struct{ Title string }
		}
		must(t, json.Unmarshal([]byte(strings.ReplaceAll(line, `\\`, `\`)), &document))
		if got := document.Title + document.Properties.Title; got != want {
			t.Errorf("got %q", got)
		}
		if strings.ContainsFunc(strings.TrimSpace(line), unicode.IsControl) {
			t.Errorf("%q has a control character", line)
		}
	}
}

func TestItemsWithNoGeometry(t *testing.T) {
	dir := catalogue(t, "", item("a", "", ""), item("b", "", box(0, 0, 1, 1)))
	for choice, want := range map[Unplaced]string{
		KeepUnplaced: "a: b:Polygon ", SkipUnplaced: "b:Polygon ", EmptyUnplaced: "a:MultiPolygon b:Polygon ",
	} {
		r := open(t, dir, "https://example.org/")
		r.options.Unplaced = choice
		must(t, r.Items(t.Context(), Stdout))
		got := ""
		for line := range strings.Lines(r.out.String()) {
			var item struct {
				ID       string
				Geometry struct{ Type string }
			}
			must(t, json.Unmarshal([]byte(line), &item))
			got += item.ID + ":" + item.Geometry.Type + " "
		}
		if got != want || r.Files()[0].Rows != strings.Count(want, ":") || len(r.Notes()) != 1 {
			t.Errorf("%s: got %q, %v, %q", choice, got, r.Files(), r.Notes())
		}
	}
}

func TestGeoParquetOfAnotherToolsItems(t *testing.T) {
	t.Parallel()
	const point = `"geometry": {"type": "Point", "coordinates": [1, 2]}`
	name := filepath.Join(t.TempDir(), "p.parquet")
	r := open(t, catalogue(t, "",
		item("high", `"proj:geometry": {"type": "LineString", "coordinates": [[5e5, 4e6, 1], [6e5, 4e6, 2]]}`, point+`, "bbox": [1, 2, -5, 1, 2, 5]`),
		item("flat", `"proj:geometry": null`, point+`, "bbox": [1, 2, 1, 2]`)), "")
	must(t, r.GeoParquet(t.Context(), name))
	got := testenv.Python(t, "-c", `
import json, sys, shapely, pyarrow.parquet as pq
table = pq.read_table(sys.argv[1])
for row in table.to_pylist():
    print(*row["bbox"].values(), shapely.from_wkb(row["proj:geometry"]))
column = json.loads(table.schema.metadata[b"geo"])["columns"]["proj:geometry"]
print(*row["bbox"], column["encoding"], column["crs"])`, name)
	const want = `1.0 2.0 -5.0 1.0 2.0 5.0 LINESTRING Z (500000 4000000 1, 600000 4000000 2)
1.0 2.0 None 1.0 2.0 None None
xmin ymin zmin xmax ymax zmax WKB None
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}
