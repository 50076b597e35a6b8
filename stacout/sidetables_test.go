package stacout_test

import (
	"encoding/csv"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// items returns the catalogue's items by id, with their bbox among their properties.
func (a *attempt) items(t *testing.T) map[string]map[string]any {
	items := map[string]map[string]any{}
	check(t, filepath.WalkDir(a.dir, func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".json") {
			doc := jsontest.Read(t, name)
			if properties, ok := doc["properties"].(map[string]any); ok {
				properties["bbox"] = doc["bbox"]
				items[doc["id"].(string)] = properties
			}
		}
		return err
	}))
	return items
}

func TestGalileoHasTheBoundsOfItsSummaries(t *testing.T) {
	for volume, footprints := range map[string]int{"GO_0018": 513, "GO_0020": 632} {
		dir := testenv.Shared(t, "side-tables/galileo_ssi/"+volume)
		got := convertFresh(t, dir, convert.Options{})
		items := got.items(t)
		checked := 0
		for _, table := range []string{"_jupiter_summary.tab", "_moon_summary.tab"} {
			text, err := os.ReadFile(filepath.Join(dir, volume+table))
			check(t, err)
			rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
			check(t, err)
			for _, row := range rows {
				number := func(i int) float64 {
					x, _ := strconv.ParseFloat(strings.TrimSpace(row[i]), 64)
					return x
				}
				item := items[strings.TrimSuffix(filepath.Base(strings.TrimSpace(row[1])), ".LBL")]
				body := strings.TrimSpace(row[3])
				if item["pds3:target_name"] != body {
					if !strings.Contains(strings.ToUpper(fmt.Sprint(item["pds3:other_bodies"])), body) {
						t.Errorf("%s does not list %s", item["title"], body)
					}
					continue
				}
				box, ok := item["bbox"].([]any)
				if !ok {
					continue
				}
				checked++
				for i, want := range []float64{-number(9), number(4), -number(8), number(5)} { // longitudes grow west
					side, _ := strconv.ParseFloat(fmt.Sprint(box[i]), 64)
					isFullTurn := i%2 == 0 && number(9)-number(8) == 360
					if math.Abs(math.Remainder(side-want, 360)) > 1e-6 && !isFullTurn {
						t.Errorf("%s has the bbox %v, and the row %v", item["title"], box, row[4:10])
					}
				}
			}
		}
		if checked != footprints || got.has("side-row-unmatched") || got.has("side-row-missing") {
			t.Errorf("%s has %d footprints, want %d", volume, checked, footprints)
		}
	}
}

func TestAnIndexLabelSpeaksForItsRows(t *testing.T) {
	items := convertFresh(t, testenv.Shared(t, "side-tables/cassini_cirs"), convert.Options{}).items(t)
	for id, item := range items {
		if fmt.Sprint(item["instruments"], item["platform"]) != "[CIRS]CASSINI ORBITER" {
			t.Fatalf("%s has %v on %v", id, item["instruments"], item["platform"])
		}
	}
	if len(items) != 675 {
		t.Errorf("there are %d items", len(items))
	}
}

func TestASupplementIsJoinedFromWhereverItLies(t *testing.T) {
	volume := filepath.Join(t.TempDir(), "v")
	check(t, os.CopyFS(volume, os.DirFS(testenv.Shared(t, "cases/companion-index"))))
	verify := func(path string, tables ...string) {
		t.Helper()
		got := convertFresh(t, path, convert.Options{Tables: tables})
		items := got.items(t)
		if a := fmt.Sprint(items["A"]["pds3:phase_angle"], items["A"]["bbox"]); !strings.Contains(a, "12.5") || !strings.Contains(a, "[20 10 20 10]") {
			t.Errorf("%s: A has %s", path, a)
		}
		if items["B"] == nil || len(got.findings) != 1 || !got.has("side-row-missing") || got.counts.Unused != 0 {
			t.Errorf("%s: %v", path, got.findings)
		}
	}
	verify(volume)
	verify(filepath.Join(volume, "INDEX/INDEX.LBL"))
	apart := t.TempDir()
	for _, name := range []string{"SUPPLEMENTAL_INDEX.LBL", "SUPPLEMENTAL_INDEX.TAB"} {
		check(t, os.Rename(filepath.Join(volume, "INDEX", name), filepath.Join(apart, name)))
	}
	verify(volume, apart)
	verify(volume, filepath.Join(apart, "SUPPLEMENTAL_INDEX.TAB"), apart)
}

func TestAProvidersTableServesSeveralVolumesAndUpdates(t *testing.T) {
	archive, out := t.TempDir(), t.TempDir()
	first := testtree.Volume(t, filepath.Join(archive, "V1"), "V1", "X-M-CAM-3-RDR-V1.0")
	second := testtree.Volume(t, filepath.Join(archive, "V2"), "V2", "X-M-CAM-3-RDR-V1.0")
	testtree.Product(t, first, "A", "PHASE_ANGLE = 1")
	testtree.Product(t, second, "B")
	table := filepath.Join(first, "mine.csv")
	options := stacout.ConvertOptions{Read: convert.Options{Tables: []string{table}}}
	for _, angle := range []string{"7,5", "7,5", "18,5"} { // The second run skips both volumes.
		if old, _ := os.ReadFile(table); !strings.Contains(string(old), angle) {
			testtree.Write(t, table, "Id;Phase angle;Latitude;Longitude;WKT\nZ;1\nA;2;10,5;350\nB;"+angle+";;;LINESTRING(1 2, 3 4)\n")
		}
		got := try(t.Context(), archive, out, options)
		check(t, got.err)
		items := got.items(t)
		values := fmt.Sprintf("%v %v %v %v", items["A"]["pds3:phase_angle"], items["A"]["bbox"], items["B"]["pds3:phase_angle"], items["B"]["bbox"])
		if want := "1 [-10 10.5 -10 10.5] " + strings.Replace(angle, ",", ".", 1) + " [1 2 3 4]"; values != want {
			t.Errorf("got %s, want %s", values, want)
		}
		var said []string
		for _, f := range got.findings {
			said = append(said, fmt.Sprint(f.Code, " ", f.File, ":", f.Line))
		}
		if !slices.Equal(said, []string{"side-row-unmatched " + table + ":2"}) {
			t.Errorf("the findings are %q", said)
		}
	}
	for _, bad := range []string{filepath.Join(archive, "absent.csv"), t.TempDir(), filepath.Join(first, "VOLDESC.CAT")} {
		options.Read.Tables = []string{bad}
		if got := try(t.Context(), archive, out, options); got.err == nil || !strings.Contains(got.err.Error(), bad) {
			t.Errorf("--table %s gives %v", bad, got.err)
		}
	}
}

func TestAProvidersHeaderGivesTheDirections(t *testing.T) {
	archive := t.TempDir()
	testtree.Product(t, testtree.Volume(t, archive, "V1", "X-M-CAM-3-RDR-V1.0"), "A")
	table := filepath.Join(t.TempDir(), "mine.csv")
	for header, want := range map[string]string{ // RFC 7946 counts east and north
		"Latitude (°N),Longitude (°E)":       "[20 10 20 10]",
		"Latitude (°N),Longitude (°W)":       "[-20 10 -20 10]",
		"Latitude (°S),Longitude (west)":     "[-20 -10 -20 -10]",
		"Latitude [deg],Longitude [0-360 W]": "[-20 10 -20 10]",
		"lat,lon":                            "[20 10 20 10]",
		"Lat (deg south),Long (deg west)":    "[-20 -10 -20 -10]",
	} {
		testtree.Write(t, table, "Id,"+header+"\nA,10,20\n")
		items := convertFresh(t, archive, convert.Options{Tables: []string{table}}).items(t)
		if got := fmt.Sprint(items["A"]["bbox"]); got != want {
			t.Errorf("%s gives %s, want %s", header, got, want)
		}
	}
}
