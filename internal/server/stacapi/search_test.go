package stacapi_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

func TestGetAndPostFindTheSameItemsOnAnyNumberOfPages(t *testing.T) {
	f := newFixture(t)
	const pole = `{"type": "Point", "coordinates": [-120, 90]}`
	const sharp = `{"op": "<", "args": [{"property": "gsd"}, 10]}`
	for _, c := range []struct{ query, body, want string }{
		{"bbox=", `"bbox": null`, "a/b c?,across,corner,pole"},
		{"ids=pole,corner,none", `"ids": ["pole", "corner", "none"]`, "corner,pole"},
		{"bbox=179,-5,1,5", `"bbox": [179, -5, 1, 5]`, "across,corner"},
		{"bbox=6,6,-1,160,10,1", `"bbox": [6, 6, -1, 160, 10, 1]`, ""}, // only in the boxes of both
		{"bbox=50,89,51,90", `"bbox": [50, 89, 51, 90]`, "pole"},
		{"intersects=" + pole, `"intersects": ` + pole, "pole"},
		{"datetime=2001-06-01T00:00:00+02:00", `"datetime": "2001-06-01T00:00:00Z"`, "across"},
		{"datetime=2001-12-31T00:00:00Z/2002-01-01T00:00:00.4999Z", `"datetime": "2001-01-01T00:00:00Z"`, "across"},
		{"datetime=2002-01-01T00:00:00.5Z/", `"datetime": "2002-01-01T00:00:00.5Z/.."`, "corner,pole"},
		{"datetime=2002-01-01T/..", `"datetime": "2002-01-01/2003-01-01"`, "corner,pole"},
		{"filter=gsd < 10", `"filter": {"op": "and", "args": [` + sharp + "]}", "across,pole"},
		{"filter-lang=cql2-json&filter=" + sharp, `"filter-lang": "cql2-text", "filter": "gsd<10"`, "across,pole"},
		{"filter=id = 'x'' OR ''1''=''1'", `"filter": false`, ""},
		{"sortby=-gsd,+properties.id", `"sortby": [{"field": "gsd", "direction": "desc"}]`,
			"corner,across,pole,a/b c?"},
		{"sortby=gsd,-id", `"sortby": [{"field": "gsd"}, {"field": "id", "direction": "desc"}]`,
			"pole,across,corner,a/b c?"},
	} {
		for _, limit := range []int{1, 3, 1e6} {
			query := escaped(fmt.Sprintf("%s&limit=%d", c.query, limit))
			for _, first := range []map[string]any{
				f.document("/stac/search?collections=mars&"+query, ""),
				f.document("/stac/collections/mars/items?collections=mars&"+query, ""),
				f.document("/stac/search", fmt.Sprintf(`{%s, "collections": ["mars"], "limit": %d}`, c.body, limit)),
			} {
				matched := float64(len(strings.FieldsFunc(c.want, func(r rune) bool { return r == ',' })))
				if got := f.idsFrom(first); got != c.want || first["numberMatched"] != matched {
					t.Errorf("%s: got %q of %v, want %q",
						jsonval.At(first, "/links/0"), got, first["numberMatched"], c.want)
				}
			}
		}
	}
}

func TestPagingNeitherRepeatsNorSkipsWhileTheCatalogueChanges(t *testing.T) {
	f := newFixture(t)
	first := f.document("/stac/collections/mars/items?limit=2", "")
	items := maps.Clone(marsItems)
	items["0"], items["1"], items["zenith"] = items["pole"], items["pole"], items["pole"]
	delete(items, "across") // the last item of the first page
	f.writeCollection("mars", `"description": "New."`, "[0, 0, 1, 1]", "2000", items)
	f.touchRoot()
	if got, want := f.idsFrom(first), "a/b c?,across,corner,pole,zenith"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// touchRoot tells the server that the catalogue has changed.
func (f *fixture) touchRoot() {
	text, err := os.ReadFile(filepath.Join(f.dir, "catalog.json"))
	if err != nil {
		f.Fatal(err)
	}
	f.write("catalog.json", string(text)+"\n")
}

func TestAnItemThatHasJustGoneLeavesNoEmptyPage(t *testing.T) {
	f := newFixture(t)
	if err := os.Remove(filepath.Join(f.dir, "mars", fmt.Sprintf("%x.json", "a/b c?"))); err != nil {
		t.Fatal(err)
	}
	page := f.document("/stac/collections/mars/items?limit=1", "")
	if jsonval.At(page, "/features/0/id") != "across" || page["warnings"] == nil {
		t.Errorf("got %v", page)
	}
}

func TestAProbableSlipIsNamedInAWarning(t *testing.T) {
	page := newFixture(t).document("/stac/search?"+escaped("collections=Mars&filter=GSD > 1"), "")
	want := []string{`there is no collection "Mars"`, `no item has the property "GSD"; did you mean gsd?`}
	if got := jsonval.Texts(page["warnings"]); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestFieldsChooseThePartsOfAnItem(t *testing.T) {
	f := newFixture(t)
	const all = "assets.copy assets.data bbox geometry.coordinates geometry.type links "
	for _, c := range []struct{ query, body, want string }{
		{"", `{}`, all + "properties.datetime"},
		{"bbox,+properties.gsd", `{"include": ["bbox", "gsd"]}`, "bbox properties.gsd"},
		{"-gsd,-properties.instruments", `{"exclude": ["gsd", "instruments"]}`, all + "properties.datetime"},
		{"bbox,links,datetime", `{"include": [], "exclude": ["assets", "geometry"]}`, "bbox links properties.datetime"},
		{"gsd,-properties", `{"include": ["gsd"], "exclude": ["properties.gsd"]}`, "properties.gsd"},
		{"assets,-assets.copy", `{"include": ["assets.data.href"]}`, "assets.data"},
	} {
		for _, page := range []map[string]any{
			f.document("/stac/search?ids=corner&"+escaped("fields="+c.query), ""),
			f.document("/stac/search", `{"ids": ["corner"], "fields": `+c.body+"}"),
		} {
			item := jsonval.Object(jsonval.At(page, "/features/0"))
			var paths []string
			for key, value := range item {
				for inner := range jsonval.Object(value) {
					paths = append(paths, key+"."+inner)
				}
				if jsonval.List(value) != nil {
					paths = append(paths, key)
				}
			}
			slices.Sort(paths)
			if got := strings.Join(paths, " "); got != c.want || item["id"] != "corner" {
				t.Errorf("%s: got %q, want %q", jsonval.At(page, "/links/0"), got, c.want)
			}
		}
	}
}

func TestCollectionsAreSearchedAndPaged(t *testing.T) {
	f := newFixture(t)
	for query, want := range map[string]string{
		"q=":                               "mars,moon,top",
		"q=LUNAR,context":                  "mars,moon",
		"q=grey strips of elysium":         "mars",
		"q=hirise":                         "mars",
		"q=%":                              "",
		"ids=moon":                         "moon",
		"bbox=-175,-15,-174,-14":           "moon,top",
		"datetime=../1995-01-01T00:00:00Z": "moon,top",
		`intersects={"type": "Point", "coordinates": [0, 5]}`: "mars,top",
	} {
		if got := f.idsFrom(f.document("/stac/collections?limit=1&"+escaped(query), "")); got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

func TestErrorsAreJSONWithTheCause(t *testing.T) {
	f := newFixture(t)
	cursor := jsonval.Text(jsonval.At(f.document("/stac/search?limit=1&sortby=gsd", ""), "/links/2/href"))
	search := func(query string) string { return "/stac/search?" + escaped(query) }
	for _, c := range []struct {
		address, body string
		status        int
		cause         string
	}{
		{"/stac/nothing", "", 404, "there is no route"},
		{"/stac/collections/none", "", 404, `there is no collection "none"`},
		{"/stac/collections/none/items", "", 404, "there is no collection"},
		{"/stac/collections/none/queryables", "", 404, "there is no collection"},
		{"/stac/collections/moon/items/pole", "", 404, `has no item "pole"`},
		{"/stac/collections/mars/items/..%2F..%2Fcatalog.json", "", 404, "has no item"},
		{"/stac/collections", "{}", 405, "only GET, HEAD, OPTIONS"},
		{"/stac/search?limit=%", "", 400, "cannot be read"},
		{search("box=1,2,3,4"), "", 400, `"box" is unknown; this address takes collections, bbox`},
		{search("ids=a&ids=b"), "", 400, "ids: it is given twice"},
		{search("limit=0"), "", 400, "limit: expected a whole number"},
		{search("bbox=1,2,3"), "", 400, "bbox: a box is 4 numbers"},
		{search("bbox=1,2,3,NaN"), "", 400, `"NaN" is not a number`},
		{search("bbox=200,0,210,1"), "", 400, "take 360"},
		{search("datetime=2001-01-01"), "", 400, "is not a time such as"},
		{search("datetime=../.."), "", 400, "only one end"},
		{search("datetime=2002-01-01T00:00:00Z/2001-01-01T00:00:00Z"), "", 400, "is after the end"},
		{search("filter=gsd <"), "", 400, "filter: at character 6"},
		{search("filter=instruments = 'CTX'"), "", 400, "A_CONTAINS"},
		{search("filter-lang=sql"), "", 400, "expected cql2-text or cql2-json"},
		{search("filter-crs=EPSG:3857"), "", 400, "CRS84"},
		{search("sortby=gds"), "", 400, `no item has a property "gds"`},
		{search("cursor=e30"), "", 400, "cursor: it is not from a link"},
		{strings.Replace(cursor, "sortby=", "sortby=-", 1), "", 400, "cursor: it is not from a link"},
		{"/stac/search", "{\"ids\": [\"Crat\xe8re\"]}", 400, "not UTF-8"},
		{"/stac/search", `[]`, 400, "must be a JSON object"},
		{"/stac/search", `{"limit": 1} 2`, 400, "not JSON"},
		{"/stac/search", `{"query": {}}`, 400, `"query" is unknown`},
		{"/stac/search", `{"ids": [1]}`, 400, "ids: expected a list of text"},
		{"/stac/search", `{"bbox": [1, 2, 3, null]}`, 400, "is not a number"},
		{"/stac/search", `{"fields": {"includes": []}}`, 400, "fields: expected an object"},
		{"/stac/search", `{"sortby": [{"field": "id", "direction": "up"}]}`, 400, "asc or desc"},
		{"/stac/search", `{"filter-lang": "cql2-text", "filter": {}}`, 400, "it is JSON"},
		{"/stac/search", `{"bbox": [0, 0, 1, 1], "intersects": {"type": "Point", "coordinates": [0, 0]}}`, 400, "both"},
		{"/stac/search", `{"intersects": {"type": "Polygon", "coordinates": [[[0,0], [1,1], [1,0], [0,1], [0,0]]]}}`,
			400, "intersects: the geometry is not valid"},
		{"/stac/search", strings.Repeat(" ", 1<<17), 413, "larger than 65536 bytes"},
	} {
		answer := f.send(c.address, c.body)
		var got struct{ Code, Description string }
		err := json.Unmarshal(answer.Body.Bytes(), &got)
		if err != nil || answer.Code != c.status || got.Code == "" || !strings.Contains(got.Description, c.cause) {
			t.Errorf("%s %.80s: got %d %s, want %d %s", c.address, c.body, answer.Code, answer.Body, c.status, c.cause)
		}
	}
}
