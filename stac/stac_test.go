package stac_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/stac"
)

func ExampleItem_MarshalJSON() {
	item := stac.Item{
		Version:    "1.1.0",
		ID:         "GALE",
		Geometry:   orb.Point{137.4, -4.6},
		BBox:       []float64{137.4, -4.6, 137.4, -4.6},
		Properties: stac.Fields{"ssys:targets": []string{"Mars"}, "datetime": time.Date(2012, 8, 6, 0, 0, 0, 0, time.UTC)},
	}
	text, _ := item.MarshalJSON()
	fmt.Printf("%s", text)
	// Output:
	// {
	//   "type": "Feature",
	//   "stac_version": "1.1.0",
	//   "id": "GALE",
	//   "bbox": [137.4, -4.6, 137.4, -4.6],
	//   "geometry": {
	//     "type": "Point",
	//     "coordinates": [137.4, -4.6]
	//   },
	//   "properties": {
	//     "datetime": "2012-08-06T00:00:00Z",
	//     "ssys:targets": ["Mars"]
	//   },
	//   "assets": {},
	//   "links": []
	// }
}

func TestOfficialExamplesSurviveARoundTrip(t *testing.T) {
	names, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "stac-examples/stac-spec"), "*", "*.json"))
	if len(names) < 10 {
		t.Fatalf("only %d examples", len(names))
	}
	for _, name := range names {
		text, _ := os.ReadFile(name)
		var want map[string]any
		json.Unmarshal(text, &want)
		if list, ok := want["stac_extensions"].([]any); ok && len(list) == 0 {
			delete(want, "stac_extensions")
		}
		object := map[any]interface{ Document() map[string]any }{
			"Feature": new(stac.Item), "Collection": new(stac.Collection), "Catalog": new(stac.Catalog),
		}[want["type"]]
		if err := json.Unmarshal(text, object); err != nil || !reflect.DeepEqual(object.Document(), want) {
			t.Errorf("%s: error %v, got %v", name, err, object.Document())
		}
	}
}

func TestMalformedItems(t *testing.T) {
	for text, want := range map[string]string{
		`null`:                                `type is ""`,
		`{"type": "Catalog"}`:                 `type is "Catalog"`,
		`{"type": "Feature", "id": 7}`:        `"id" holds`,
		`{"type": "Feature", "links": [[]]}`:  `"links" holds`,
		`{"type": "Feature", "geometry": {}}`: `"geometry" holds`,
		`{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[1]]]}}`: `"geometry" holds`,
	} {
		if err := new(stac.Item).UnmarshalJSON([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %s", text, err, want)
		}
	}
}
