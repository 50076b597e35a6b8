package mapper

import (
	"cmp"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
	"github.com/pds3stac/pds3stac/stac"
)

// usualAssets are those whose title and role are the same in every item.
var usualAssets = map[string]struct{ title, role string }{
	"data":  {"Data", "data"},
	"label": {"PDS3 label", "metadata"},
	"map":   {"Map, for GDAL and its kin", "raster"},
}

// levelWords describe the CODMAC levels.
var levelWords = map[string]string{
	"1": "telemetry", "2": "raw data", "3": "calibrated data", "4": "resampled data", "5": "derived data",
	"6": "ancillary data",
}

// traitFields are the properties that may describe a data set.
var traitFields = [...]string{
	field.Mission, field.Platform, field.InstrumentName, field.Instruments, field.Targets, field.ProcessingLevelID,
}

// traceTraits notes in the trace what an item says of its data set.
func (r *reading) traceTraits(item *stac.Item) {
	for i, name := range traitFields {
		r.trace.traits[i] = strings.Join(item.Properties.Strings(name), ", ")
	}
	for key, usual := range usualAssets {
		if item.Assets[key].Title == usual.title {
			r.trace.assets = append(r.trace.assets, key)
		}
	}
	if r.set.catalog != nil || !r.set.named {
		return
	}
	if names := r.ids("DATA_SET_NAME"); len(names) == 1 {
		r.trace.dataSetName = names[0]
	}
}

// noteTraits keeps what all the items of a data set share, which of the usual assets
// any has, and the least of their titles for it. A trait in which two items differ is "".
func (d *dataSet) noteTraits(t *Trace) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for i, name := range traitFields {
		value := t.traits[i]
		if earlier, ok := d.traits[name]; !ok && value != "" {
			d.traits[name] = strings.Clone(value)
		} else if value != "" && value != earlier {
			d.traits[name] = ""
		}
	}
	for _, key := range t.assets {
		d.traits[key] = usualAssets[key].title
	}
	if t.dataSetName != "" && (d.name == "" || t.dataSetName < d.name) {
		d.name = strings.Clone(t.dataSetName)
	}
}

// itemAssets returns the definitions of the usual assets that the items have.
func (d *dataSet) itemAssets() map[string]any {
	definitions := map[string]any{}
	for key, usual := range usualAssets {
		if d.traits[key] != "" {
			definitions[key] = map[string]any{"title": usual.title, "roles": []any{usual.role}}
		}
	}
	return definitions
}

// subject says who observed what, for a data set that the archive does not
// describe. The observer is "" if nothing is known of it.
func (d *dataSet) subject() (observer, data string) {
	const longest = 80 // a longer trait is a list that would drown the rest
	trait := func(name string) string {
		if len(d.traits[name]) > longest {
			return ""
		}
		return prose.Line(strings.ReplaceAll(d.traits[name], "_", " "))
	}
	host := cmp.Or(trait(field.Platform), trait(field.Mission))
	instrument := cmp.Or(trait(field.InstrumentName), trait(field.Instruments), d.idParts["INSTRUMENT_ID"].Text())
	if strings.HasPrefix(instrument, host) {
		host = ""
	}
	data = cmp.Or(levelWords[trait(field.ProcessingLevelID)], "data")
	if target := trait(field.Targets); target != "" {
		data += " of " + target
	}
	return strings.TrimSpace(host + " " + instrument), data
}

// madeTitle ends with the id, which tells versions and kinds of product apart.
func (d *dataSet) madeTitle() string {
	observer, data := d.subject()
	if observer == "" {
		return d.id
	}
	return observer + ": " + data + " (" + d.id + ")"
}

func (d *dataSet) madeDescription() string {
	observer, data := d.subject()
	id := prose.Escape(d.id)
	if observer == "" {
		return "Products of the PDS3 data set " + id + "."
	}
	sentence := strings.ToUpper(data[:1]) + data[1:] + " from " + observer
	if mission := d.traits[field.Mission]; !strings.Contains(observer, mission) {
		sentence += ", of the mission " + mission
	}
	return prose.Escape(sentence) + ". The PDS3 data set is " + id + "."
}
