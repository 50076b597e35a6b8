package mapper

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// keepKeywords gives a field to each keyword of the label's top level and to each
// column of its rows, if the configuration asks for that.
func (r *reading) keepKeywords() {
	p := r.product
	if r.set.AllKeywords == nil || !*r.set.AllKeywords {
		return
	}
	if p.Label != nil {
		for _, s := range p.Label.Statements {
			r.keep(s.Key, s.Value, Origin{Source: "label", Keyword: s.Key, File: p.Path, Line: s.Value.Line})
		}
	}
	for row := range p.Rows() {
		for i, column := range row.Table.Columns {
			origin := Origin{Source: "row", Keyword: column.Name, File: row.Table.File, Line: row.Line}
			r.keep(column.Name, row.Cell(i), origin)
		}
	}
}

// keep leaves alone a field that has a rule or a meaning of its own.
func (r *reading) keep(keyword string, value pds3.Value, origin Origin) {
	name := field.Prefix + strings.ToLower(strings.Join(strings.Fields(keyword), "_"))
	isFree := func(name string) bool {
		_, hasRule := r.set.positions[name]
		return !hasRule && r.properties[name] == nil && field.Lookup(name).Name == ""
	}
	if keyword == "" || strings.HasPrefix(keyword, "^") || value.Null() || !isFree(name) {
		return
	}
	r.properties[name] = typed(value, isSpelling(name))
	if unit := value.List()[0].Unit; unit != "" && isFree(name+"_unit") {
		r.properties[name+"_unit"] = unit
	}
	if r.origins != nil {
		r.origins[name] = origin
	}
}

// isSpelling reports whether a field's values are text even where they look like numbers.
func isSpelling(name string) bool {
	isClock := strings.Contains(name, "clock") && strings.HasSuffix(name, "_count")
	return isClock || strings.HasSuffix(name, "_id") || strings.HasSuffix(name, "_name")
}

// typed returns a value as a list, a time, a number or text without contact details.
func typed(v pds3.Value, asText bool) any {
	const exactDigits = 15 // a longer whole number would not survive as a JSON number
	if v.Items != nil {
		members := make([]any, len(v.Items))
		for i, member := range v.Items {
			members[i] = typed(member, asText)
		}
		return members
	}
	text := v.Text()
	number, isNumber := v.Float()
	instant, isTime := v.Time()
	switch {
	case v.Null():
		return nil
	case asText:
	case isNumber:
		if !v.Quoted && (len(text) <= exactDigits || strings.ContainsAny(text, ".eE#")) {
			return number
		}
	case isTime && len(text) >= len("2001-001"):
		return instant
	}
	return prose.Line(text)
}

// A watchedRule is one of the user's, and whether any product has had its keywords.
type watchedRule struct {
	property string
	rule     *rule.Rule
	met      *atomic.Bool
}

// watch returns the user's rules for a data set that read keywords of products.
func (m *Mapper) watch(d *dataSet) (watched []watchedRule) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, property := range d.Properties {
		for _, r := range property.Value {
			if r.From == nil || slices.Contains(r.In, rule.Item) || !m.config.IsUsers(r) {
				continue
			}
			if _, ok := m.watched[r.Place]; !ok {
				m.watched[r.Place] = watchedRule{property.Key, r, new(atomic.Bool)}
			}
			watched = append(watched, m.watched[r.Place])
		}
	}
	return watched
}

func (r *reading) noteRulesInUse() {
	for _, w := range r.set.watched() {
		r.trace.rulesMet = append(r.trace.rulesMet, r.hasAny(w.rule))
	}
	r.set.noteRulesMet(&r.trace)
}

func (d *dataSet) noteRulesMet(t *Trace) {
	for i, w := range d.watched() {
		if t.rulesMet[i] && !w.met.Load() {
			w.met.Store(true)
		}
	}
}

func (r *reading) hasAny(of *rule.Rule) bool {
	scopes := of.In
	if scopes == nil || slices.Contains(scopes, rule.Product) {
		scopes = append([]rule.Scope{rule.Label, rule.Row, rule.Default}, scopes...)
	}
	for _, in := range scopes {
		for _, keyword := range of.From {
			if _, origin := r.Find(in, keyword); origin.In != "" {
				return true
			}
		}
	}
	return false
}

// UnusedRules returns, after all items, a warning for each of the user's rules
// whose keywords had a value in no product.
func (m *Mapper) UnusedRules() (warnings []diag.Finding) {
	m.mu.Lock()
	defer m.mu.Unlock()
	inOrder := func(a, b strictyaml.Place) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) }
	for _, place := range slices.SortedFunc(maps.Keys(m.watched), inOrder) {
		if w := m.watched[place]; !w.met.Load() {
			warnings = append(warnings, place.Mark(diag.Warnf("rule-unused", "", 0,
				"no product of %s has a value for %s, so this rule gives no %s",
				m.volume.Name, strings.Join(w.rule.From, " or "), w.property)).
				WithHint("check the spelling, or limit the rule with match; 'pds3stac init' lists the keywords"))
		}
	}
	return warnings
}
