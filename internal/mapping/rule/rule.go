// Package rule says how a keyword, a column or an expression becomes the value
// of a property. The built-in mappings and a user's are the same kind of rule.
package rule

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Scope is a place where keywords are looked for.
type Scope string

// The scopes.
const (
	Product    Scope = "product" // Label, then Row, then Default
	Label      Scope = "label"
	LabelTop   Scope = "label_top"
	DataObject Scope = "data_object"
	Row        Scope = "row"
	Default    Scope = "default"
	DataSet    Scope = "data_set"
	Mission    Scope = "mission"
	Host       Scope = "host"
	Instrument Scope = "instrument"
	Target     Scope = "target"
	Volume     Scope = "volume"
	DataSetID  Scope = "data_set_id"
	Derived    Scope = "derived"
	Item       Scope = "item"
)

var productScopes = []Scope{Label, Row, Default}

// A Source is a product, as rules see it.
type Source interface {
	// Find returns a keyword's value, unless it is absent or null.
	Find(in Scope, keyword string) (pds3.Value, Origin)
	// Variable returns the value of one of the variables.
	Variable(name string) string
	// Property returns another property of the item, or nil.
	Property(name string) any
	Report(diag.Finding)
}

// An Origin says where a value came from. It is zero for no value.
type Origin struct {
	In      Scope
	Keyword string
	File    string
	Line    int
	Rule    *Rule
}

// A Rule is one way to a property's value. It has one of from, expr, template,
// value and inherit.
type Rule struct {
	// Keywords or columns, of which the first with a usable value is taken.
	// OBJECT.KEYWORD looks inside an object.
	From []string `yaml:"from" shorthand:"true"`
	// Where from looks, in order. The default is product: the label, the index row, then the defaults.
	In []Scope `yaml:"in" enum:"product|label|label_top|data_object|row|default|data_set|mission|host|instrument|target|volume|data_set_id|derived|item"`
	// An expression that gives the value.
	Expr *Expr `yaml:"expr"`
	// Text in which each ${...} is replaced.
	Template *Template `yaml:"template"`
	// A constant.
	Value *Constant `yaml:"value"`
	// Stands for the rules that this list would otherwise replace.
	Inherit bool `yaml:"inherit"`
	// A condition without which the rule gives nothing.
	When *Condition `yaml:"when"`

	// What the value is read as. The default is the type of the rules it joins or replaces, else text.
	Type Type `yaml:"type" enum:"text|id|name|phrase|prose|number|integer|hours|boolean|time"`
	// Makes the property a list of all the values.
	List bool `yaml:"list"`
	// Gives nothing when there are several different values.
	Single bool `yaml:"single"`
	// Source values that stand for none.
	Missing []string `yaml:"missing"`
	// Replaces source values. Keys ignore case, and may hold * and ?.
	Table strictyaml.Map[string] `yaml:"table"`
	// Drops the values that the table does not list.
	TableOnly bool `yaml:"table_only"`

	// The unit to convert to.
	Unit *Unit `yaml:"unit"`
	// The unit of source values that state none. The default is unit.
	SourceUnit *Unit `yaml:"source_unit"`
	// Drops the source values that state no unit.
	NeedsUnit bool `yaml:"needs_unit"`
	// The least and greatest valid values, after conversion. Others are fill values.
	Range *[2]float64 `yaml:"range"`
	// Wraps valid values into 0 up to this number.
	Modulo float64 `yaml:"modulo"`

	Place strictyaml.Place

	scopes         []Scope
	missingNumbers []float64
}

// A Constant is any value of YAML. A number keeps its spelling too, because as
// a version 1.10 is not 1.1.
type Constant struct {
	value    any
	spelling string
}

// UnmarshalYAML reads the value.
func (c *Constant) UnmarshalYAML(read func(any) error) error {
	err := read(&c.value)
	if _, isNumber := c.value.(float64); isNumber {
		return read(&c.spelling)
	}
	return err
}

func (r *Rule) constant() any {
	if r.Type != "" && r.Value.spelling != "" {
		return r.Value.spelling
	}
	return r.Value.value
}

// Validate refuses a rule that cannot work, and prepares one that can.
func (r *Rule) Validate() error {
	sources := 0
	for _, given := range []bool{len(r.From) > 0, r.Expr != nil, r.Template != nil, r.Value != nil, r.Inherit} {
		if given {
			sources++
		}
	}
	measured := r.Unit != nil || r.Range != nil || r.Modulo != 0
	switch {
	case sources != 1:
		return errors.New("a rule needs exactly one of from, expr, template, value and inherit")
	case r.In != nil && r.From == nil:
		return errors.New("in needs from")
	case r.TableOnly && r.Table == nil:
		return errors.New("table_only needs a table")
	case r.Range != nil && r.Range[0] > r.Range[1]:
		return errors.New("range is [least, greatest]")
	case r.Modulo < 0:
		return errors.New("modulo must be positive")
	case r.SourceUnit != nil && r.Unit == nil:
		return errors.New("source_unit needs unit")
	case r.SourceUnit != nil && r.SourceUnit.quantity != r.Unit.quantity:
		return fmt.Errorf("%s cannot be converted to %s", r.SourceUnit.name, r.Unit.name)
	case measured && r.Type == "":
		r.Type = Number
	case measured && r.Type.JSON() != "number":
		return fmt.Errorf("unit, range and modulo need a numeric type, not %s", r.Type)
	}
	return r.prepare()
}

func (r *Rule) prepare() error {
	for _, in := range r.In {
		if in == Product {
			r.scopes = append(r.scopes, productScopes...)
		} else {
			r.scopes = append(r.scopes, in)
		}
	}
	if r.scopes == nil {
		r.scopes = productScopes
	}
	for _, text := range r.Missing {
		if number, ok := pds3.Scalar(text).Float(); ok {
			r.missingNumbers = append(r.missingNumbers, number)
		}
	}
	for i, keyword := range r.From {
		if strings.ContainsAny(keyword, "${}") {
			return fmt.Errorf("%q is no keyword; write {template: ...} or {expr: ...}", keyword)
		}
		if !slices.Contains(r.In, Item) {
			r.From[i] = strings.ToUpper(keyword)
		}
	}
	return nil
}

// Rules are tried in order until one gives a value. None leave a property out.
type Rules []*Rule

// Over lays rules over those they replace. A property keeps one JSON type, so
// rules with no type take it from their neighbours, and must not disagree.
func (rs Rules) Over(base Rules) (Rules, error) {
	var all Rules
	for _, r := range rs {
		if r.Inherit {
			all = append(all, base...)
		} else {
			all = append(all, r)
		}
	}
	model := &Rule{}
	known := slices.Concat(all, base)
	if i := slices.IndexFunc(known, func(r *Rule) bool { return r.Type != "" }); i >= 0 {
		model = known[i]
	}
	list := slices.ContainsFunc(known, func(r *Rule) bool { return r.List })
	for i, shared := range all {
		r := *shared
		r.Type, r.List = cmp.Or(r.Type, model.Type), list
		if shared.Type == "" && r.From != nil {
			r.Unit, r.Range, r.Modulo = model.Unit, model.Range, model.Modulo
		}
		if r.Type.JSON() != model.Type.JSON() {
			return nil, r.Place.Errorf("this rule gives a %s, and another for the same property a %s",
				r.Type.JSON(), model.Type.JSON())
		}
		for _, text := range r.Constants() {
			if _, err := r.read(pds3.Scalar(text)); err != nil {
				return nil, r.Place.Errorf("%v", err)
			}
		}
		all[i] = &r
	}
	return all, nil
}

// Constants returns the texts that the rule spells out as results.
func (r *Rule) Constants() []string {
	var texts []string
	if r.Value != nil && (r.Type != "" || r.List) {
		for _, member := range ValueOf(r.constant()).List() {
			texts = append(texts, member.Raw)
		}
	}
	for _, entry := range r.Table {
		if entry.Value != "" {
			texts = append(texts, entry.Value)
		}
	}
	return texts
}

// Apply returns the first value that a rule gives, or nil.
func (rs Rules) Apply(s Source) (any, Origin) {
	for _, r := range rs {
		if value, origin := r.apply(s); value != nil {
			origin.Rule = r
			return value, origin
		}
	}
	return nil, Origin{}
}

func (r *Rule) applies(s Source) bool { return r.When == nil || r.When.Holds(s) }

func (r *Rule) apply(s Source) (any, Origin) {
	if r.From == nil {
		if !r.applies(s) {
			return nil, Origin{}
		}
		return r.compute(s), Origin{}
	}
	for _, in := range r.scopes {
		for _, keyword := range r.From {
			found, origin := s.Find(in, keyword)
			if origin.In == "" {
				continue
			}
			if !r.applies(s) { // only now, since a condition costs more than a look-up
				return nil, Origin{}
			}
			value, err := r.convert(found)
			if value != nil {
				return value, origin
			}
			if err != nil {
				file := cmp.Or(origin.File, s.Variable("path"))
				s.Report(unreadable(file, origin.Line, keyword+" ("+string(in)+")", err))
			}
		}
	}
	return nil, Origin{}
}

func (r *Rule) compute(s Source) any {
	var result any
	if r.Value != nil {
		result = r.constant()
	} else if r.Expr != nil {
		result = r.Expr.Value(s)
	} else if r.Template != nil {
		if text, ok := r.Template.Text(s); ok {
			result = text
		}
	}
	plain := r.Type == "" && !r.List && r.Table == nil && r.Missing == nil
	_, isText := result.(string)
	isMarkdown := isText && r.Value != nil && r.Type == Prose // a constant is CommonMark already
	if result == nil || plain || isMarkdown {
		return result
	}
	value, err := r.convert(ValueOf(result))
	if value == nil && err != nil {
		s.Report(unreadable(s.Variable("path"), 0, fmt.Sprintf("the rule at %s:%d", r.Place.File, r.Place.Line), err))
	}
	return value
}

func unreadable(file string, line int, what string, err error) diag.Finding {
	return diag.Warnf("value-unreadable", file, line, "%s is left out: %v", what, err).
		WithHint("correct the value, or give its property a rule with missing, table or another type")
}
