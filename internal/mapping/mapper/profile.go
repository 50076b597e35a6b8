package mapper

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
)

func (m *Mapper) refuse(err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.faults[err.Error()] = diag.From(err, "config-value", "")
}

// inVocabulary notes the values of a property that the profile does not know.
func (r *reading) inVocabulary(name string) bool {
	words := r.config.Profile.Vocabularies[name]
	if words == nil {
		return true
	}
	known := true
	for _, value := range r.properties.Strings(name) {
		if !slices.Contains(words, value) {
			known = false
			r.mu.Lock()
			if r.unknownWords[name] == nil {
				r.unknownWords[name] = map[string]bool{}
			}
			r.unknownWords[name][strings.Clone(value)] = true
			r.mu.Unlock()
		}
	}
	if !known && name == field.Targets {
		r.noteRefusedTargets(words)
	}
	return known
}

func (r *reading) noteRefusedTargets(allowed []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, name := range r.ids("TARGET_NAME") {
		if !slices.Contains(allowed, r.config.Bodies.Lookup(name, "").Name) {
			r.refusedTargets[strings.Clone(name)] = true
		}
	}
}

// wayPast spells out the two files that get past a vocabulary.
func (m *Mapper) wayPast(name string) string {
	profile := m.config.Profile
	list := func(words []string) string {
		text, _ := json.Marshal(words) // Texts cannot fail, and YAML and expressions both read JSON.
		return string(text)
	}
	widened := slices.Concat(profile.Vocabularies[name], slices.Sorted(maps.Keys(m.unknownWords[name])))
	keep := fmt.Sprintf("to keep them, give --profile a file with: {name: ours, extends: %s, vocabularies: {%q: %s}}",
		cmp.Or(profile.Extends.Text, profile.Name), name, list(widened))
	if name != field.Targets || len(m.refusedTargets) == 0 {
		return "leave those products out with datasets[].exclude; " + keep
	}
	condition := `any(list("TARGET_NAME") ?? [], # in ` + list(slices.Sorted(maps.Keys(m.refusedTargets))) + ")"
	return fmt.Sprintf("to leave those products out, give -c a file with: datasets: [{exclude: {when: '%s'}}]; %s",
		strings.ReplaceAll(condition, "'", "''"), keep)
}

// Refusals returns, after all items, the faults that stop the whole run, and
// whether the first is the fault of the configuration and not of the archive.
func (m *Mapper) Refusals() (refusals []diag.Finding, misconfigured bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, message := range slices.Sorted(maps.Keys(m.faults)) {
		refusals = append(refusals, m.faults[message])
	}
	profile := m.config.Profile
	for _, name := range slices.Sorted(maps.Keys(m.unknownWords)) {
		const shown = 8
		values := slices.Sorted(maps.Keys(m.unknownWords[name]))
		if len(values) > shown {
			values = append(values[:shown], "and more")
		}
		refusals = append(refusals, diag.Errorf("profile-vocabulary", "", 0,
			"the %s profile does not know %s %s; it knows %s",
			profile.Name, name, strings.Join(values, ", "), strings.Join(profile.Vocabularies[name], ", ")).
			WithHint(m.wayPast(name)))
	}
	return refusals, len(m.faults) > 0
}

func (r *reading) meetsProfile() bool {
	lacking := r.lacking()
	if len(lacking) == 0 {
		return r.inVocabularies()
	}
	remedies := make([]string, len(lacking))
	for i, name := range lacking {
		remedies[i] = r.remedy(name)
	}
	r.Report(diag.Errorf("profile-field-missing", r.product.Path, 0,
		"the %s profile needs %s, which nothing in the archive gives",
		r.config.Profile.Name, strings.Join(lacking, ", ")).
		WithHint("give " + strings.Join(slices.Compact(remedies), " and ")))
	return false
}

func (r *reading) lacking() (names []string) {
	for _, name := range r.config.Profile.Required {
		if r.properties[name] == nil {
			names = append(names, name)
		}
	}
	return names
}

func (r *reading) inVocabularies() bool {
	known := true
	for name := range r.config.Profile.Vocabularies {
		known = r.inVocabulary(name) && known
	}
	return known
}

// remedy names the default that would fill a property.
func (r *reading) remedy(name string) string {
	for range len(r.set.Properties) { // rules may refer to each other in a circle
		position, ok := r.set.positions[name]
		if !ok || len(r.set.Properties[position].Value) == 0 {
			break
		}
		first := r.set.Properties[position].Value[0]
		// No default is suggested for a rule with a table, except for the level.
		if first.From == nil || first.Table != nil && name != field.ProcessingLevel {
			break
		}
		if slices.Contains(first.In, rule.Item) {
			name = first.From[0]
			continue
		}
		if first.In == nil || slices.Contains(first.In, rule.Product) || first.From[0] == "PROCESSING_LEVEL_ID" {
			return fmt.Sprintf("--default %s=VALUE", first.From[0])
		}
		break
	}
	return fmt.Sprintf("a rule for %s under datasets[].properties", name)
}

// A Trial is what mapping a product shows of its data set.
type Trial struct {
	DataSet string            // its id or, with none, the folder's name
	Origins Origins           // of the properties that have a value
	Gaps    map[string]string // the remedy for each required property that has none
}

// Try maps a product as if the provider had answered all that the profile asks.
func (m *Mapper) Try(p *volume.Product) Trial {
	d := m.dataSet(p.DataSetID())
	t := Trial{DataSet: d.id, Origins: Origins{}, Gaps: map[string]string{}}
	if d.DataSet == nil {
		return t
	}
	r := m.newReading(d, p)
	r.origins = t.Origins
	r.findTargets()
	if !r.findTime() {
		t.Gaps["datetime"] = r.remedy(field.StartDatetime)
	}
	r.findRest()
	if r.inVocabulary(field.Targets) {
		r.inVocabularies()
	}
	for _, name := range r.lacking() {
		t.Gaps[name] = r.remedy(name)
	}
	return t
}
