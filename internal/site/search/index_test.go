package search_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
)

func TestIndexDependsOnTheRowsAlone(t *testing.T) {
	catalog := openSite(t)
	rows := frameRows(5000)
	want := indexFiles(t, search.NewIndex(), catalog, rows)

	spilling := search.NewIndex()
	spilling.HoldInMemory(10_000)
	slices.Reverse(rows)
	if got := indexFiles(t, spilling, catalog, rows); !maps.Equal(got, want) {
		t.Error("the files differ when the rows come in another order and wait in a file")
	}

	rows[2500].Facts = rows[0].Facts
	changed := indexFiles(t, search.NewIndex(), catalog, rows)
	maps.DeleteFunc(changed, func(name, text string) bool { return want[name] == text })
	if len(changed) == 0 || len(changed) > 8 {
		t.Errorf("one product changes %d of %d files: %q", len(changed), len(want), slices.Sorted(maps.Keys(changed)))
	}
}

func TestAGlobalFootprintDoesNotShadeTheMap(t *testing.T) {
	catalog := openSite(t)
	shading := func(rows []search.Row) string {
		for name, text := range indexFiles(t, search.NewIndex(), catalog, rows) {
			if strings.Contains(name, "/coverage/") {
				return text
			}
		}
		return ""
	}
	item := &published.Item{Item: *product("GLOBAL", box(-180, -90, 180, 90), nil)}
	global := search.RowOf(item, "", "", "")
	if shading(append(frameRows(3), global)) != shading(frameRows(3)) {
		t.Error("a global footprint changes the shading of others")
	}
	if !strings.Contains(shading([]search.Row{global}), strings.Repeat("1", 180)) {
		t.Error("a global footprint alone gives no shading")
	}
}

func TestQueryEncode(t *testing.T) {
	across := orb.Bound{Min: orb.Point{170, -5.5}, Max: orb.Point{-170, 1e-7}}
	for want, query := range map[string]search.Query{
		"":                                {},
		"?collection=a%26b+%23c":          {Collection: "a&b #c"},
		"?body=67P%2FC":                   {Body: "67P/C"},
		"?box=170,-5.5,-170,0.0000001":    {Box: &across},
		"?collection=c&from=2020&to=2021": {Collection: "c", From: "2020", To: "2021"},
	} {
		if got := query.Encode(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
