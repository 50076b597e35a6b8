package server

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/stac"
)

func startVersions(t *testing.T) *vault {
	t.Parallel()
	version := func(id string, isDeprecated bool) stac.Item {
		item := archived(id, id+".IMG")
		item.Properties["pds3:product_id"], item.Properties["deprecated"] = "X", isDeprecated
		return item
	}
	v := newVault(t, newSet("D", "", "", version("x_v1", true), version("x", false), archived("y", "y.IMG")),
		newSet("EMPTY", "", ""))
	v.write("archive/x_v1.IMG", "archive/x.IMG", "archive/y.IMG")
	return v.start(v.options())
}

func TestPDAPGivesEarlierVersionsOnlyWhenAsked(t *testing.T) {
	v := startVersions(t)
	v.expect(products, [][2]string{
		{"", "x y"}, {"LAST_TRACK_VERSION=true", "x y"}, {"last_track_version=False", "x_v1 x y"},
		{"PRODUCT_ID=X", "x"}, {"PRODUCT_ID=x*", "x"}, {"PRODUCT_ID=X&LAST_TRACK_VERSION=false", "x_v1 x"},
		{"PRODUCT_ID=X_V1,y", "x_v1 y"}, {"URN=d/x_v1", "x_v1"}, {"URN=d/*", "x y"},
		{"QUERY=deprecated == true", "x_v1"}, {"QUERY=deprecated == true&LAST_TRACK_VERSION=true", ""},
		{"LAST_TRACK_VERSION=no", `ERROR: LAST_TRACK_VERSION: "no" is neither true nor false`},
	})
	v.expect("RESOURCE_CLASS=DATA_SET", [][2]string{{"", "D EMPTY"}})
	for ids, want := range map[string]string{
		"DATA_SET_ID=D": "archive/x.IMG archive/y.IMG", "URN=d/x_v1": "archive/x_v1.IMG",
		"PRODUCT_ID=X&LAST_TRACK_VERSION=false": "archive/x_v1.IMG archive/x.IMG",
	} {
		if got := v.download("/pdap/product?" + ids); got != want {
			t.Errorf("%s: got %s", ids, got)
		}
	}
}

func TestTheSTACAPIGivesEarlierVersionsOnlyWhenAsked(t *testing.T) {
	v := startVersions(t)
	for target, want := range map[string]string{
		"search": "x y", "collections/d/items": "x y", "search?filter=id<>'y'": "x", "search?ids=x_v1,y": "x_v1 y",
		"search?filter=deprecated=true":                              "x_v1",
		"search?filter=deprecated+IS+NULL+OR+deprecated+IS+NOT+NULL": "x x_v1 y",
		"collections/d/items?filter=properties.deprecated=true":      "x_v1",
	} {
		var page struct {
			Features      []struct{ ID string }
			NumberMatched int
		}
		must(t, json.Unmarshal([]byte(v.get("/stac/"+target).body), &page))
		var ids []string
		for _, item := range page.Features {
			ids = append(ids, item.ID)
		}
		if got := strings.Join(ids, " "); got != want || page.NumberMatched != len(ids) {
			t.Errorf("%s: got %s, of %d", target, got, page.NumberMatched)
		}
	}
	v.expectStatus("", "/stac/collections/d/items/x_v1", 200)
}
