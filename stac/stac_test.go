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
		Version:  "1.1.0",
		ID:       "GALE",
		Geometry: orb.Point{137.4, -4.6},
		BBox:     []float64{137.4, -4.6, 137.4, -4.6},
		Properties: stac.Fields{
			"ssys:targets": []string{"Mars"},
			"datetime":     time.Date(2012, 8, 6, 0, 0, 0, 0, time.UTC),
		},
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

// roundTrip checks that value, however it is held, is written as the JSON in
// want, and that want reads back to the same.
func roundTrip[T any](t *testing.T, value T, want string) {
	t.Helper()
	var back T
	if err := json.Unmarshal([]byte(want), &back); err != nil {
		t.Fatalf("%T: %v", value, err)
	}
	for form, held := range map[string]any{
		`%s`: value, `[%s]`: []*T{&value}, `{"key":%s}`: map[string]T{"key": value}, `[[%s]]`: [][]T{{back}},
	} {
		if got, err := json.Marshal(held); err != nil || string(got) != fmt.Sprintf(form, want) {
			t.Errorf("%T: got %s, %v; want %s", held, got, err, want)
		}
	}
}

func TestEveryTypeIsWrittenAndReadAsSTAC(t *testing.T) {
	link := stac.Link{Rel: "via", Href: "a.html", Title: "A", Extra: stac.Fields{"method": "GET"}}
	const linkText = `{"rel":"via","href":"a.html","title":"A","method":"GET"}`
	asset := stac.Asset{Href: "a.png", Type: "image/png", Roles: []string{"data"}, Extra: stac.Fields{"file:size": 3}}
	const assetText = `{"href":"a.png","type":"image/png","roles":["data"],"file:size":3}`
	extent := stac.Extent{BBoxes: [][]float64{{0, 1, 2, 3}}, Intervals: [][2]string{{"2001-01-01T00:00:00Z", ""}}}
	const extentText = `{"spatial":{"bbox":[[0,1,2,3]]},"temporal":{"interval":[["2001-01-01T00:00:00Z",null]]}}`
	catalog := stac.Catalog{Version: "1.1.0", ID: "c", Description: "d", Links: []stac.Link{link}}
	const head = `"stac_version":"1.1.0","id":"c","description":"d"`
	noon := time.Date(2001, 1, 1, 13, 0, 0, 0, time.FixedZone("CET", 3600))

	roundTrip(t, link, linkText)
	roundTrip(t, asset, assetText)
	roundTrip(t, extent, extentText)
	roundTrip(t, stac.Provider{Name: "ESA", Roles: []string{"host"}}, `{"name":"ESA","roles":["host"]}`)
	roundTrip(t, stac.Fields{"created": noon}, `{"created":"2001-01-01T12:00:00Z"}`)
	roundTrip(t, catalog, `{"type":"Catalog",`+head+`,"links":[`+linkText+`]}`)
	roundTrip(t, stac.Collection{Catalog: catalog, License: "other", Extent: extent},
		`{"type":"Collection",`+head+`,"license":"other","extent":`+extentText+`,"links":[`+linkText+`]}`)
	roundTrip(t, stac.Item{Version: "1.1.0", ID: "i", Properties: stac.Fields{"x:thumb": asset}},
		`{"type":"Feature","stac_version":"1.1.0","id":"i","geometry":null,"properties":{"x:thumb":`+assetText+
			`},"assets":{},"links":[]}`)
}

func TestMalformedParts(t *testing.T) {
	for text, into := range map[string]any{
		`{"href": 7}`: new(stac.Link), `{"roles": "data"}`: new(stac.Asset), `[]`: new(stac.Provider),
		`{"spatial": {"bbox": [1]}}`: new(stac.Extent),
	} {
		if json.Unmarshal([]byte(text), into) == nil {
			t.Errorf("%s was read as a %T", text, into)
		}
	}
}
