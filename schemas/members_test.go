package schemas

import (
	"testing"

	"github.com/pds3stac/pds3stac/internal/jsontest"
)

func TestARememberedValueIsNotTheCallers(t *testing.T) {
	v, doc := newValidator(t, Options{}), jsontest.Read(t, "testdata/item.json")
	for range 2 {
		if findings := v.Check("item.json", doc); len(findings) > 0 {
			t.Fatal(findings)
		}
	}
	doc["links"].([]any)[0].(map[string]any)["title"] = 7.0
	for range 2 {
		if got := places(v.Check("item.json", doc)); got != "schema /links/0/title" {
			t.Errorf("got %s", got)
		}
	}
}
