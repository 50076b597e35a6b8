package schemas

import (
	"maps"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// TestExtensionsAgreeWithPublished puts an extension's fields in each place of each type of document, and then
// spoils them at random.
func TestExtensionsAgreeWithPublished(t *testing.T) {
	const (
		histogram = `{"count": 3, "min": 0, "max": 9, "buckets": [1, 2, 3]}`
		eoBands   = `"eo:cloud_cover": 5, "eo:bands": [{"name": "b", "common_name": "red", "center_wavelength": 0.6}]`
		raster    = `"raster:bands": [{"nodata": 0, "data_type": "uint8", "statistics": {"mean": 1}, "histogram": ` + histogram + `}]`
		times     = `"published": "2020-01-01T00:00:00Z", "expires": "2030-01-01T00:00:00Z"`
		orbit     = `"sat:absolute_orbit": 4, "sat:orbit_state": "ascending"`
		vectors   = `"sat:orbit_state_vectors": {"2020-01-01T00:00:00Z": [1, 2, 3, 4, 5, 6]}`
	)
	official := testenv.Shared(t, "official-schemas")
	published, embedded := newValidator(t, Options{Dir: official}), newValidator(t, Options{})
	for extension, fields := range map[string]string{
		"eo/v1.0.0": eoBands, "eo/v1.1.0": eoBands,
		"eo/v2.0.0":     `"eo:snow_cover": 5, "bands": [{"eo:common_name": "green05"}]`,
		"raster/v1.0.0": raster, "raster/v1.1.0": raster,
		"raster/v2.0.0":     `"raster:scale": 2, "bands": [{"raster:histogram": ` + histogram + `}]`,
		"table/v1.2.0":      `"table:row_count": 2, "table:columns": [{"name": "a", "type": "int"}], "table:tables": [{"name": "t"}]`,
		"timestamps/v1.0.0": times, "timestamps/v1.1.0": times,
		"sat/v1.0.0": orbit, "sat/v1.1.0": orbit + ", " + vectors,
		"sat/v1.2.0": `"sat:acquisition_station": "x", "sat:orbit_state": "crossing", ` + vectors,
	} {
		const item = `/type = "Feature"; /geometry = null; /assets = {}; /properties = {"datetime": "2020-01-01T00:00:00Z"`
		const collection = `/type = "Collection"; /description = "d"; /license = "MIT"; /extent = ` +
			`{"spatial": {"bbox": [[0, 0, 1, 1]]}, "temporal": {"interval": [[null, null]]}}`
		asset := `{"a": {"href": "a", ` + fields + `}}`
		atTop := func(edits string) string { return edits + "; /top = {" + fields + "}" } // moved up below
		mutator := jsontest.NewMutator(t, official+"/stac-extensions.github.io/"+strings.Split(extension, "/")[0])
		verdicts := map[bool]int{}
		for _, edits := range []string{
			item + ", " + fields + "}", item + "}; /assets = " + asset, item + ", " + fields + "}; /assets = " + asset,
			atTop(collection), collection + "; /assets = " + asset, collection + "; /summaries = {" + fields + "}",
			collection + `; /item_assets = {"a": {"title": "a", ` + fields + `}}`,
			atTop(`/type = "Catalog"; /description = "d"; /links/0 = {"rel": "a", "href": "b", ` + fields + `}`),
		} {
			seed := jsontest.Edit(t, map[string]any{}, `/id = "x"; /stac_version = "1.1.0"; /links = [{"rel": "a", "href": "b"}]; `+edits)
			if top, ok := seed["top"].(map[string]any); ok {
				maps.Copy(seed, top)
				delete(seed, "top")
			}
			doc, edit := seed, "unchanged"
			for range 12 * *mutations {
				doc["stac_extensions"] = []any{"https://stac-extensions.github.io/" + extension + "/schema.json"}
				want := accepts(published, doc)
				verdicts[want]++
				if accepts(embedded, doc) != want {
					t.Errorf("%s, %s, %s: the published schema says %v", extension, edits, edit, want)
				}
				delete(seed, "stac_extensions")
				doc, edit = mutator.Mutate(seed)
			}
		}
		if verdicts[true] < 20 || verdicts[false] < 20 {
			t.Errorf("%s: too few of one verdict: %v", extension, verdicts)
		}
	}
}
