package repair

import (
	"path"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// versions lists, for each extension whose schemas are embedded, those to try in turn.
var versions = map[string][]string{
	"contacts": {"1.0.0", "0.1.1"}, "eo": {"1.1.0", "2.0.0"}, "file": {"2.1.0"}, "processing": {"1.2.0"},
	"product": {"1.0.0"}, "projection": {"2.0.0", "1.1.0"}, "raster": {"1.1.0", "2.0.0"}, "sat": {"1.1.0", "1.2.0"},
	"scientific": {"1.0.0"}, "ssys": {"1.1.1"}, "table": {"1.2.0"}, "timestamps": {"1.1.0"}, "version": {"1.2.0"},
	"view": {"1.1.0"}, "web-map-links": {"1.2.0"},
}

// extensions declares, by URL, those that the document uses or names by a bare word.
func (m *mending) extensions() {
	if !m.had("extension-un", "") && !m.had("extension-url", "") {
		return
	}
	for i, value := range jsonval.List(m.body["stac_extensions"]) {
		if word := jsonval.Text(value); versions[word] != nil {
			m.declare(word, i)
		} else if name := field.ExtensionOf(word + ":"); name != "" {
			m.declare(name, i)
		}
	}
	for _, f := range m.Validator.Check(m.Name, m.body) {
		declared, isList := m.body["stac_extensions"].([]any)
		if f.Code == "extension-undeclared" && (isList || m.body["stac_extensions"] == nil) {
			m.declare(field.ExtensionOf(jsonval.Unescape(path.Base(f.Pointer))), len(declared))
		}
	}
}

// declare puts at an index of stac_extensions the first version that the document's fields fit, once
// their own forms are mended. If none fits, a declaration would claim what is not so.
func (m *mending) declare(name string, index int) {
	before := m.schemaFaults()
	for _, version := range versions[name] {
		url := "https://stac-extensions.github.io/" + name + "/v" + version + "/schema.json"
		trial := *m
		trial.body, trial.changes = clone(m.body), slices.Clip(m.changes)
		pointer := jsonval.Pointer("stac_extensions", index)
		if declared := jsonval.List(trial.body["stac_extensions"]); index < len(declared) {
			trial.replace("extension", pointer, url)
		} else {
			trial.body["stac_extensions"] = append(declared, url)
			trial.note("extension", pointer, "declared %s", url)
		}
		trial.reform()
		isNew := func(f diag.Finding) bool { return !slices.Contains(before, f) }
		if !slices.ContainsFunc(trial.schemaFaults(), isNew) {
			*m = trial
			return
		}
	}
}
