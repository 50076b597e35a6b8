package published

import (
	"testing"

	"github.com/pds3stac/pds3stac/stac"
)

func TestAssetFollowsRolesAndNumbers(t *testing.T) {
	assets := map[string]stac.Asset{
		"a":       {Href: "label", Roles: []string{"metadata"}},
		"data_10": {Href: "ten", Roles: []string{"data"}},
		"data_2":  {Href: "two", Roles: []string{"data"}},
	}
	if got := Asset(assets, "thumbnail", "data", "metadata").Href; got != "two" {
		t.Errorf("got %q", got)
	}
}
