package footprint

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestCTXLiesWhereItsNameSays(t *testing.T) {
	placed, cruise := 0, 0
	for name, got := range findAll(t, testenv.Shared(t, "corpus/indexes/mro_ctx_cumindex/cumindex.lbl"), Rules{}) {
		var lat, lon float64
		var hemisphere rune
		if _, err := fmt.Sscanf(strings.ToUpper(name[strings.LastIndex(name, "_")+1:]), "%2f%c%3fW", &lat, &hemisphere,
			&lon); err != nil {
			t.Fatal(name, err)
		}
		if lon == 999 {
			if cruise++; got.Geometry != nil || got.codes != nil {
				t.Errorf("%s: got %s, want nothing", name, got)
			}
			continue
		}
		// A name cuts the centre's coordinates down to whole degrees.
		named := orb.Point{-lon - 0.5, lat + 0.5}
		if hemisphere == 'S' {
			named[1] = -named[1]
		}
		if placed++; got.Source != fromCorners || got.codes != nil {
			t.Fatalf("%s: got %s", name, got)
		}
		// The named square, and the third of a degree between the two kinds of latitude.
		b := got.BBox
		width, fromWest := math.Mod(b[2]-b[0]+360, 360), math.Mod(named[0]+0.5-b[0]+720, 360)
		if fromWest > width+1 || named[1] < b[1]-0.85 || named[1] > b[3]+0.85 ||
			width*math.Cos(named[1]*math.Pi/180) > 15 {
			t.Errorf("%s: got %v", name, b)
		}
	}
	if placed < 30 || cruise < 10 {
		t.Errorf("only %d placed and %d cruise images", placed, cruise)
	}
}

func TestLROCBesideThePoleIsSmall(t *testing.T) {
	polar := 0
	for name, got := range findAll(t, testenv.Shared(t, "corpus/indexes/lro_lroc_cumindex/CUMINDEX.LBL"), Rules{}) {
		if got.Source != fromCorners || got.codes != nil {
			t.Fatalf("%s: got %s", name, got)
		}
		if !strings.Contains(strings.ToUpper(name), "M101013931") {
			continue
		}
		polar++
		// 52,224 lines of 1.1 m by 2,532 samples of 0.86 m are 0.14 square degrees of the Moon.
		middle, area := planar.CentroidArea(got.Geometry)
		area *= math.Cos(middle.Lat() * math.Pi / 180)
		_, ok := got.Geometry.(orb.Polygon)
		if !ok || got.BBox[1] < -89.6 || got.BBox[3] > -88.5 || math.Abs(area-0.14) > 0.02 {
			t.Errorf("%s: got %s with an area of %v", name, got, area)
		}
	}
	if polar != 2 {
		t.Errorf("%d polar rows", polar)
	}
}

func TestShapelyAcceptsTheCorpus(t *testing.T) {
	type feature struct {
		Geometry map[string]any `json:"geometry"`
		BBox     []float64      `json:"bbox"`
	}
	features := map[string]feature{}
	indexes, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "corpus/indexes"), "*", "*.[Ll][Bb][Ll]"))
	for _, root := range append(indexes, testenv.Shared(t, "corpus/labels"), testenv.Shared(t, "corpus/volumes")) {
		for name, got := range findAll(t, root, Rules{}) {
			if got.Geometry != nil {
				features[name] = feature{map[string]any{"type": got.Geometry.GeoJSONType(),
					"coordinates": got.Geometry}, got.BBox}
			}
			// Some corners of the VIMS cubes are off the limb.
			if strings.Contains(got.String(), "footprint-") &&
				(!strings.Contains(root, "vims") || got.Source != fromBounds) {
				t.Errorf("%s: %s", name, got)
			}
		}
	}
	file := filepath.Join(t.TempDir(), "footprints.json")
	text, err := json.Marshal(features)
	if err != nil || os.WriteFile(file, text, 0o600) != nil || len(features) < 140 {
		t.Fatalf("%d footprints: %v", len(features), err)
	}
	if faults := testenv.Python(t, "testdata/verdict.py", file); faults != "" {
		t.Error(faults)
	}
}
