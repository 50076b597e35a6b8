package footprint

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/geo"
)

var geometryColumns = []string{"PATH_NAME", "FILE_NAME", "PRODUCT_ID", "RELEASE_ID", "CHANGE_MODE", "N", "I",
	"START_POINT_LON", "START_POINT_LAT", "END_POINT_LON", "END_POINT_LAT", "CENTER_LON", "CENTER_LAT"}

// geometryVolume has the product DATA/A and a geometry index of Mars. A row
// without a path is of that product, and one without a centre has fill there.
func geometryVolume(label string, rows []string) map[string]string {
	var table strings.Builder
	for _, row := range rows {
		if !strings.Contains(row, "/") {
			row = "DATA/ A.IMG A " + row
		}
		if len(strings.Fields(row)) < len(geometryColumns) {
			row += " 999.999 999.999"
		}
		table.WriteString(tableRow(strings.ReplaceAll(row, "_", "-999.999")))
	}
	return map[string]string{
		"DATA/A.LBL":         productLabel(label + "PRODUCT_ID = A"),
		"INDEX/GEO_MARS.LBL": tableLabel("GEO_MARS.TAB", "REFERENCE_TARGET_NAME = MARS", len(rows), geometryColumns...),
		"INDEX/GEO_MARS.TAB": table.String(),
	}
}

func TestGeometryIndex(t *testing.T) {
	const first, second = "1 N 2 1 10 0 12 0; 1 N 2 2 10 5 12 5; ", "geometry_index Polygon 20 0 22 5"
	for _, c := range []struct{ name, label, rows, want string }{
		{"swath", square, first, "geometry_index Polygon 10 0 12 5"},
		{"a ring comes first", ring("1,2,2", "1,1,2"), first, "ring Polygon 1 1 2 2"},
		{"across 180", "", "1 X 2 1 179 0 181 0; 1 X 2 2 179 5 181 5", "geometry_index MultiPolygon 179 0 -179 5"},
		{"across 0", "", "1 X 2 1 359 0 1 0; 1 X 2 2 359 5 1 5", "geometry_index Polygon -1 0 1 5"},
		{"over a pole", "", "1 N 2 1 350 80 10 80; 1 N 2 2 190 80 170 80", "geometry_index Polygon -180 80 180 90"},
		{"in order of I", "", "1 N 3 1 _ _ _ _ 1 1; 1 N 3 3 _ _ _ _ 3 1; 1 N 3 2 _ _ _ _ 2 4", "geometry_index LineString 1 1 3 4"},
		{"fill", "", "1 N 4 1 _ _ _ _; 1 N 4 2 10 0 12 0; 1 N 4 3 10 5 12 5; 1 N 4 4 0 0 0 0", "geometry_index Polygon 10 0 12 5"},
		{"a row of fill is bridged", "", "1 N 3 1 10 0 12 0; 1 N 3 2 _ _ _ _; 1 N 3 3 10 5 12 5", "geometry_index Polygon 10 0 12 5"},
		{"a long gap is not", "", "1 N 8 1 10 0 12 0; 1 N 8 2 10 1 12 1; 1 N 8 3 _ _ _ _; 1 N 8 4 _ _ _ _; 1 N 8 5 _ _ _ _; 1 N 8 6 _ _ _ _; " +
			"1 N 8 7 10 40 12 40; 1 N 8 8 10 41 12 41", "geometry_index MultiPolygon 10 0 12 41"},
		{"nothing but fill", square, "1 N 1 1 _ _ _ _", "corners Polygon 1 1 2 2"},
		{"one line", "", "1 N 1 1 10 0 12 0", "geometry_index LineString 10 0 12 0"},
		{"lines end to end", "", "1 N 3 1 10 0 10.1 2; 1 N 3 2 10.1 2 10.3 4; 1 N 3 3 10.3 4 10.6 6", "geometry_index LineString 10 0 10.6 6"},
		{"ends that change sides", "", "1 N 3 1 10 0 12 0; 1 N 3 2 12 2 10 2; 1 N 3 3 10 5 12 5", "geometry_index Polygon 10 0 12 5"},
		{"one centre", "", "1 N 1 1 _ _ _ _ 350 4", "geometry_index Point -10 4 -10 4"},
		{"separate centres", "", "1 N 1 1 _ _ _ _ 5 4; 1 N 1 1 _ _ _ _ 7 6", "geometry_index MultiPoint 5 4 7 6"},
		{"two runs", "", first + "1 N 2 1 20 0 22 0; 1 N 2 2 20 5 22 5", "geometry_index MultiPolygon 10 0 22 5"},
		{"runs that overlap", "", first + "1 N 2 1 11 1 14 1; 1 N 2 2 11 6 14 6", "geometry_index Polygon 10 0 14 6"},
		{"a run cut short", "", "1 N 9 1 10 0 12 0; 1 N 9 2 10 5 12 5; 1 N 9 1 20 0 22 0; 1 N 9 2 20 5 22 5", "geometry_index MultiPolygon 10 0 22 5"},
		{"interleaved", "", "1 N 2 1 20 0 22 0; DATA/ B.IMG B 1 N 1 1 50 0 52 0; 1 N 2 2 20 5 22 5", second},
		{"updated", "", first + "1 U 2 1 20 0 22 0; 1 U 2 2 20 5 22 5", second},
		{"updated twice", "", strings.ReplaceAll(first, "N", "U") + "2 U 2 1 20 0 22 0; 2 U 2 2 20 5 22 5", second},
		{"update listed first", "", "2 U 2 1 20 0 22 0; 2 U 2 2 20 5 22 5; " + first, second},
		{"deleted", square, first + "2 D 1 1 10 0 12 0", "corners Polygon 1 1 2 2"},
		{"deleted and new again", "", first + "2 D 1 1 10 0 12 0; 3 N 2 1 20 0 22 0; 3 N 2 2 20 5 22 5", second},
		{"by the label's path", "", "data/ a.lbl Z 1 N 1 1 10 0 12 0", "geometry_index LineString 10 0 12 0"},
		{"by id", "", "MOVED/ Z.IMG A 1 N 1 1 10 0 12 0", "geometry_index LineString 10 0 12 0"},
		{"by an id that is not unique", "", "X/ Z.IMG A 1 N 1 1 10 0 12 0; Y/ Z.IMG A 1 N 1 1 20 0 22 0", "none"},
		{"of another body", "TARGET_NAME = PHOBOS; ", first, "none"},
	} {
		files := geometryVolume(c.label, strings.Split(strings.TrimSuffix(c.rows, "; "), "; "))
		if got := only(t, findAll(t, writeVolume(t, files), Rules{})).String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

var square = reticle("1,2,1,2", "1,1,2,2")

func TestUnusableGeometryIndex(t *testing.T) {
	for name, spoil := range map[string]func(files map[string]string){
		"no table": func(files map[string]string) { delete(files, "INDEX/GEO_MARS.TAB") },
		"no coordinates": func(files map[string]string) {
			files["INDEX/GEO_MARS.LBL"] = tableLabel("GEO_MARS.TAB", "A = 1", 1, "N")
		},
	} {
		files := geometryVolume(square, []string{"1 N 1 1 10 0 12 0"})
		spoil(files)
		got := fmt.Sprint(findAll(t, writeVolume(t, files), Rules{}))
		want := "map[DATA/A.LBL:corners Polygon 1 1 2 2 INDEX/GEO_MARS.LBL:none geometry-index-unusable]"
		if got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

// westEdge is that of a winding strip, two degrees wide.
func westEdge(lat float64) float64 { return 100 + 3*math.Sin(lat/10) }

func stripRows(product string, n int) (rows []string) {
	for i := range n {
		lat := -60 + 120*float64(i)/float64(n-1)
		rows = append(rows, fmt.Sprintf("DATA/ %s.IMG %[1]s 1 N %d %d %.4f %.4f %.4f %.4f", product, n, i+1,
			westEdge(lat), lat, westEdge(lat)+2, lat))
	}
	return rows
}

func TestLongRunsAreThinnedWithinTheTolerance(t *testing.T) {
	rows := stripRows("A", 5000)
	strip, ok := only(t, findAll(t, writeVolume(t, geometryVolume("", rows)), Rules{})).Geometry.(orb.Polygon)
	if !ok || len(strip[0]) > 600 {
		t.Fatalf("got %d rings: %.20v", len(strip), strip)
	}
	for lat := -59.9; lat < 60; lat += 0.1 {
		margin := 1.6 * geo.Tolerance / math.Cos(lat*math.Pi/180)
		for east, want := range map[float64]bool{-margin: false, margin: true, 2 - margin: true, 2 + margin: false} {
			if p := (orb.Point{westEdge(lat) + east, lat}); planar.PolygonContains(strip, p) != want {
				t.Fatalf("wrong at %v", p)
			}
		}
	}
}

func BenchmarkGeometryIndex(b *testing.B) {
	const products, lines = 200, 500
	var rows []string
	for i := range products {
		rows = append(rows, stripRows(fmt.Sprint("P", i), lines)...)
	}
	report := func(f diag.Finding) { b.Fatal(f) }
	volumes, err := volume.Discover(context.Background(), []string{writeVolume(b, geometryVolume("", rows))}, volume.Options{}, report)
	if err != nil {
		b.Fatal(err)
	}
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	var finder *Finder
	before := heap()
	for b.Loop() {
		if finder, err = New(b.Context(), volumes[0], report); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*products*lines), "ns/row")
	b.ReportMetric((heap()-before)/(products*lines), "kept-B/row")
	runtime.KeepAlive(finder)
}
