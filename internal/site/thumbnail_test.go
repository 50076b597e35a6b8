package site

import (
	"testing"

	"github.com/pds3stac/pds3stac/stac"
)

func TestAThumbnailStandsInForALargePostcardOnlyInLists(t *testing.T) {
	both := []string{"thumbnail", "overview"}
	l := linker{"a/index.html", "a/item.json"}
	assets := map[string]stac.Asset{
		"browse":    {Href: "large.jpg", Type: "image/jpeg", Title: "Map", Roles: both, Extra: stac.Fields{"file:size": 9}},
		"thumbnail": {Href: "small.jpg", Type: "image/jpeg", Title: "Map", Roles: both},
	}
	c := card{Pictures: l.pictures("X", assets), thumbnail: l.thumbnail("X", assets)}
	if c.postcard().URL != "small.jpg" || c.hasSecondary() || c.Pictures[0].URL != "large.jpg" {
		t.Errorf("the postcard is %v, and the gallery %v", c.postcard(), c.Pictures)
	}

	assets["browse"] = stac.Asset{Href: "absent.jpg", Type: "image/jpeg", Roles: both}
	if gallery := l.pictures("X", assets); len(gallery) != 2 || gallery[0].URL != "small.jpg" {
		t.Errorf("beside a postcard that is not on disk, the gallery is %v", gallery)
	}
}
