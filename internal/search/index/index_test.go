package index

import (
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// Searching is tested through the server, in internal/server.

func TestIndexedLeavesHoldAnywhereInATree(t *testing.T) {
	dir := t.TempDir()
	documents := map[string]string{
		"catalog.json": `{"type": "Catalog", "links": [{"rel": "child", "href": "c.json"}]}`,
		"c.json": `{"type": "Collection", "id": "c", "links": [
			{"rel": "item", "href": "0.json"}, {"rel": "item", "href": "1.json"}, {"rel": "item", "href": "2.json"}]}`,
		"0.json": `{"type": "Feature", "id": "a", "properties": {"mission": "Viking", "gsd": 5}}`,
		"1.json": `{"type": "Feature", "id": "b", "properties": {"gsd": 50},
			"geometry": {"type": "LineString", "coordinates": [[0, 0], [20, 20]]}}`,
		"2.json": `{"type": "Feature", "id": "c", "properties": {},
			"geometry": {"type": "Point", "coordinates": [1, 1]}}`,
	}
	for name, text := range documents {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	live, err := Follow(t.Context(), dir, log.New(io.Discard, "", 0))
	if err != nil {
		t.Fatal(err)
	}
	defer live.Close()
	viking := &filter.Words{Topic: filter.Mission, Patterns: []string{"VIK*"}}
	near := &filter.Regions{Boxes: []orb.Bound{{Max: orb.Point{2, 2}}}}
	far := &filter.Regions{Boxes: []orb.Bound{{Min: orb.Point{15, 15}, Max: orb.Point{30, 30}}}}
	coarse := filter.Compare{Left: filter.Property("gsd"), Relation: filter.Greater, Right: filter.Literal(10.0)}
	for i, c := range []struct {
		filter filter.And
		want   []int
	}{
		{filter.And{filter.Or{viking, far}}, []int{0, 1}},
		{filter.And{filter.Not{Member: filter.HasFootprint{}}}, []int{0}},
		{filter.And{near, far}, []int{1}},
		{filter.And{filter.Xor{near, coarse}}, []int{2}},
		{filter.And{&filter.Ranges{Quantity: filter.Start}}, nil},
	} {
		got, err := live.current.Search(t.Context(), c.filter)
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("case %d: got %v, %v, want %v", i, got, err, c.want)
		}
	}
}

func TestCommonFolder(t *testing.T) {
	for _, c := range [][3]string{
		{"https://h/a/b1/x", "https://h/a/b2/x", "https://h/a/"},
		{"https://h/get?f=a/x", "https://h/get?f=a/y", "https://h/"},
		{"https://h1/a", "https://h2/a", ""},
		{"https://h/a/", "../a/x", ""},
		{"", "https://h/a", ""},
	} {
		if got := commonFolder(c[0], c[1]); got != c[2] {
			t.Errorf("commonFolder(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
