package config

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
)

func TestBasePicturesReachTheRoot(t *testing.T) {
	c := mustLoad(t, `catalog:
  base_pictures:
    MARS: {href: ./maps/mars 1.jpg, credit: Our survey}
    1 CERES: {href: "https://maps.example.org/wms?layers=ceres"}`)
	got, _ := json.Marshal(c.Layout().Root.Extra[field.BasePictures])
	const want = `[{"body":"Ceres","href":"https://maps.example.org/wms?layers=ceres"},` +
		`{"body":"Mars","credit":"Our survey","href":"maps/mars%201.jpg"}]`
	if string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestBasePicturesThatNoPageCouldShow(t *testing.T) {
	for href, want := range map[string]string{
		"/data/mars.jpg":       "nor a path within the catalogue's folder",
		"maps/../../mars.jpg":  "nor a path within the catalogue's folder",
		"s3://bucket/mars.jpg": "is neither an http or https URL",
		"https:///mars.jpg":    "is not the URL of a picture",
		"mars.tif":             "a browser cannot show",
	} {
		_, err := load(t, "catalog:\n  base_pictures:\n    Mars: {href: '"+href+"'}")
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "c.yaml:3") {
			t.Errorf("%s: got %v", href, err)
		}
	}
}
