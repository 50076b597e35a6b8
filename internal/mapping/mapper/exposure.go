package mapper

import (
	"cmp"
	"regexp"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/pds3"
)

const exposureKeyword = "EXPOSURE_DURATION"

var inTimeUnit = regexp.MustCompile(`(?i)\bin\s+(?:units\s+of\s+)?((?:milli|micro)?sec(?:ond)?s?|msecs?|ms)\b`)

// describedExposureUnit returns the unit that the description of an index's
// exposure column names, or "".
func (m *Mapper) describedExposureUnit(table *side.Table) string {
	if unit, ok := m.exposureUnits.Load(table); ok {
		return unit.(string)
	}
	var unit string
	for _, column := range table.Columns {
		if column.Name != exposureKeyword {
			continue
		}
		if match := inTimeUnit.FindStringSubmatch(column.Description); match != nil {
			unit = match[1]
		}
	}
	m.exposureUnits.Store(table, unit)
	return unit
}

// findExposure warns where the unit is only the data dictionary's default, which
// many archives ignore. That is so when the general rule has supplied it, and
// not a rule for the data set.
func (r *reading) findExposure() {
	origin := r.applyNamed(field.ExposureDuration)
	if origin.Keyword != exposureKeyword || origin.Rule.Place.File != "mappings/properties.yaml" {
		return
	}
	stated, _ := r.Find(origin.In, origin.Keyword)
	first := stated.List()[0]
	if first.Quoted && first.Unit == "" { // "3.5 <s>"
		first = pds3.Scalar(first.Raw)
	}
	hasUnit := !pds3.Value{Raw: first.Unit}.Null()
	if hasUnit || r.properties[field.ExposureDuration] == 0.0 {
		return
	}
	r.Report(diag.Warnf("unit-assumed", cmp.Or(origin.File, r.product.Path), origin.Line,
		"%s has no unit, so it is taken to be in milliseconds, as the data dictionary says", exposureKeyword).
		WithHint("state ms or s under the data set's properties in the configuration: " +
			"pds3:exposure_duration: {from: EXPOSURE_DURATION, unit: s, source_unit: ms}"))
}
