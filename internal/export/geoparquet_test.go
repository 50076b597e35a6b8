package export

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// awkwardItems are all of Mars, and agree on as little as they can.
var awkwardItems = []string{
	item("zeros", `"count": 0, "gsd": 5, "flag": false, "text": "", "list": [], "either": "a", "any": 1, "stop_time": "2001-01-01T00:00:00Z",
		"nothing": null, "hollow": {}, "id": "inner", "created": "1600-01-01T00:00:00.000001Z"`, box(0, 0, 1, 1)),
	item("nested", `"count": 9007199254740992, "ratio": 1, "flag": true, "list": [1, null, 3], "either": ["b", "c"], "any": "1", "stop_time": "never",
		"grid": [[1, 2], [], [3]], "people": [{"name": "é", "mail": [{"to": "a"}, {"to": "b", "n": 0}]}, {"mail": []}, {"name": "z"}]`, across180),
	item("unplaced", `"ratio": 0.5, "any": {"a": ["<"]}, "either": "d"`, `"assets": {}, "links": [], "stac_extensions": ["https://h/s.json"]`),
}

func TestGeoParquetReaders(t *testing.T) {
	t.Parallel()
	wkt2, _ := bodies.New([]bodies.Body{{Name: `Rock "X"`, Radius: 1234.5}}).Lookup(`Rock "X"`, "").CRS()
	items := append(slices.Clone(awkwardItems),
		item("coded", `"ssys:targets": ["Phobos", "Mars"], "proj:code": "IAU_2015:40100"`, box(10, 10, 20, 20)),
		item("configured", fmt.Sprintf(`"ssys:targets": ["Rock \"X\""], "proj:code": null, "proj:wkt2": %q`, wkt2), box(0, 0, 1, 1)),
		item("unknown", `"ssys:targets": ["../rock/x"]`, box(0, 0, 1, 1)),
		item("aimless", `"ssys:targets": null`, `"assets": {}`))
	dir := t.TempDir()
	r := open(t, catalogue(t, "", items...), "")
	must(t, r.GeoParquet(t.Context(), filepath.Join(dir, "p.parquet")))
	must(t, r.Items(t.Context(), filepath.Join(dir, "items.ndjson")))
	must(t, open(t, catalogue(t, ""), "").GeoParquet(t.Context(), filepath.Join(dir, "empty.parquet")))
	if err := r.GeoParquet(t.Context(), Stdout); err == nil || r.out.Len() > 0 {
		t.Error("several bodies went to standard output")
	}
	t.Run("pyarrow and DuckDB", func(t *testing.T) { testenv.Python(t, "testdata/read_parquet.py", dir) })
	t.Run("GDAL", func(t *testing.T) {
		ogrinfo := parquetReader(t)
		for _, c := range []struct {
			file, filter, ids string
			radius            float64
		}{
			{"empty", "", "", 0},
			{"p-mars", "", "zeros nested unplaced", 3396190},
			{"p-mars", "-spat 175 5 176 15", "nested", 3396190},
			{"p-mars", "-spat -175 5 -174 15", "nested", 3396190},
			{"p-mars", "-spat 15 5 16 15", "", 3396190},
			{"p-phobos", "-spat 15 5 16 15", "coded", 11080},
			{"p-no-target", "", "aimless", 0},
			{"p-rock-x", "", "unknown", 0},
			{"p-rock-x_2", "", "configured", 1234.5},
		} {
			out, err := exec.Command(ogrinfo, append(strings.Fields("-ro -al "+c.filter), filepath.Join(dir, c.file+".parquet"))...).Output()
			must(t, err)
			var ids []string
			for _, match := range regexp.MustCompile(`(?m)^  id \(String\) = (\w+)`).FindAllSubmatch(out, -1) {
				ids = append(ids, string(match[1]))
			}
			var radius float64
			if match := wktEllipsoid.FindSubmatch(out); match != nil {
				radius, _ = strconv.ParseFloat(string(match[2]), 64)
			}
			if strings.Join(ids, " ") != c.ids || radius != c.radius {
				t.Errorf("%+v: got %q on a radius of %g", c, ids, radius)
			}
		}
	})
}

// parquetReader returns the first ogrinfo on the PATH that has the Parquet driver.
func parquetReader(t *testing.T) string {
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		if program, err := exec.LookPath(filepath.Join(dir, "ogrinfo")); err == nil && exec.Command(program, "--format", "Parquet").Run() == nil {
			return program
		}
	}
	return testenv.Program(t, "an ogrinfo with the Parquet driver") // which is absent
}

func TestRowGroupsAreBounded(t *testing.T) {
	large := item("a", `"text": "`+strings.Repeat("x", 10_000)+`"`, "")
	name := filepath.Join(t.TempDir(), "p.parquet")
	r := open(t, catalogue(t, "", slices.Repeat([]string{large}, 9)...), "")
	r.groupBytes = 40_000
	must(t, r.GeoParquet(t.Context(), name))
	data, err := os.ReadFile(name)
	must(t, err)
	file, err := parquet.OpenFile(strings.NewReader(string(data)), int64(len(data)))
	must(t, err)
	if file.NumRows() != 9 || len(file.RowGroups()) != 3 {
		t.Errorf("%d rows in %d groups", file.NumRows(), len(file.RowGroups()))
	}
}

func TestPathList(t *testing.T) {
	long := strings.Repeat("é", 200)
	names := []string{"c/a.json", "c/ab.json", "c/a", "c/a", "d", long + "1", long + "2"}
	var list pathList
	for _, name := range names {
		list.add(name)
	}
	if got := slices.Collect(list.all); !slices.Equal(got, names) {
		t.Errorf("got %q", got)
	}
}
