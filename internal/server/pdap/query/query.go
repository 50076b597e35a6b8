// Package query turns the parameters of a PDAP request into a filter tree.
package query

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// maxValues bounds the members of one parameter's lists.
const maxValues = 500

// A Request is a metadata query. A count that was not given is 0.
type Request struct {
	Class                       Class
	Format                      Format
	PageSize, PageNumber, Limit int
	Unknown                     []string // the parameters that were not understood
	Properties                  []string // the names in its QUERY, in lower case
	Filter                      filter.And
	Reading                     []string // what the filter asks, in plain phrases
	FromForm                    bool     // a person sent it from the search form
	ShowProprietary             bool

	allVersions bool
	kinds       Kinds
	arcs, bands []filter.Range // of longitude and of latitude
}

// Kinds tells what each property of a catalogue holds, by its name in lower case.
type Kinds map[string]filter.Kinds

// misspeltClass is what ESA's client psa_utils sends when it lists data sets.
const misspeltClass = "RESOURE_CLASS"

// Normalize puts names in upper case, trims names and values, and drops the
// empty values that a form sends.
func Normalize(form url.Values) url.Values {
	normal := url.Values{}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		for _, value := range form[name] {
			value = strings.TrimSpace(value)
			if value != "" {
				normal.Add(filter.Fold(name), value)
			}
		}
	}
	if normal.Has(misspeltClass) && !normal.Has(ResourceClass) {
		normal[ResourceClass] = normal[misspeltClass]
		normal.Del(misspeltClass)
	}
	return normal
}

// Parse reads normalized parameters. Its error is [Faults], and the request
// then still has the format in which to report it.
func Parse(form url.Values, kinds Kinds) (*Request, error) {
	var faults Faults
	format, err := choose(formatParameter, form)
	faults.add(ReturnType, err)
	class, err := choose(classParameter, form)
	faults.add(ResourceClass, err)
	r := &Request{Format: Format(format), Class: Class(class), FromForm: form.Has(Form), kinds: kinds}
	if r.Class != Metadata {
		r.readConstraints(form, &faults)
	}
	if faults != nil {
		return r, faults
	}
	return r, nil
}

func (r *Request) readConstraints(form url.Values, faults *Faults) {
	if r.Class == MapProjected {
		r.Filter = append(r.Filter, filter.HasFootprint{})
		r.say("has a footprint")
	}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		faults.add(name, r.read(name, form[name]))
	}
	hasPeriod := form.Has(PeriodFrom) || form.Has(PeriodTo)
	if hasPeriod && !faults.has(PeriodFrom, PeriodTo) {
		faults.add(PeriodTo, r.addPeriod(form.Get(PeriodFrom), form.Get(PeriodTo)))
	}
	if r.arcs != nil || r.bands != nil {
		boxes, err := regions(r.arcs, r.bands)
		faults.add(Longitude, err)
		r.Filter = append(r.Filter, &filter.Regions{Boxes: boxes})
	}
	r.leaveOutEarlierVersions(form)
	switch {
	case r.FromForm && r.Format == HTML:
		r.PageNumber = max(r.PageNumber, 1)
	case r.FromForm:
		r.PageSize, r.PageNumber = 0, 0 // a saved file could not say that it is only a page
	}
}

// Lookup returns the parameter with a name, or the zero value.
func Lookup(name string) Parameter {
	for _, p := range Parameters {
		if p.Name == name {
			return p
		}
	}
	return Parameter{}
}

// read adds the values of one parameter to a request.
func (r *Request) read(name string, values []string) error {
	p := Lookup(name)
	if p.Name == "" {
		r.Unknown = append(r.Unknown, name)
		r.Filter = append(r.Filter, filter.Or{}) // the protocol wants an empty table
		r.say("has %s, which nothing has", name)
		return nil
	}
	for _, value := range values {
		if !utf8.ValidString(value) || strings.ContainsRune(value, 0) {
			return fmt.Errorf("%q is not UTF-8 text", value)
		}
	}
	switch {
	case p.Topic != "":
		return r.readWords(p, values)
	case p.read != nil:
		return p.read(r, values)
	}
	return nil
}

var errRepeated = errors.New("may be given only once")

// choose returns the option that the form picks, else the default.
func choose(p Parameter, form url.Values) (string, error) {
	values := form[p.Name]
	switch {
	case len(values) == 0:
		return p.Options[0], nil
	case len(values) > 1:
		return p.Options[0], errRepeated
	case !slices.Contains(p.Options, filter.Fold(values[0])):
		return p.Options[0], fmt.Errorf("%q is not one of %s", values[0], strings.Join(p.Options, ", "))
	}
	return filter.Fold(values[0]), nil
}

// Members splits a parameter's values at their commas.
func Members(values ...string) ([]string, error) {
	var members []string
	for _, value := range values {
		for member := range strings.SplitSeq(value, ",") {
			member = strings.TrimSpace(member)
			if member != "" {
				members = append(members, member)
			}
		}
	}
	if len(members) == 0 || len(members) > maxValues {
		return nil, fmt.Errorf("a list holds 1 to %d values, not %d", maxValues, len(members))
	}
	return members, nil
}

func (r *Request) readWords(p Parameter, values []string) error {
	words, err := Members(values...)
	r.say("%s is %s", strings.ToLower(p.Label), spellAny(words, strconv.Quote))
	for _, value := range values {
		// A comma may also belong to a name, as in "CAMERA, WIDE ANGLE".
		if parts, _ := Members(value); len(parts) > 1 && len(value) <= filter.MaxPattern {
			words = append(words, value)
		}
	}
	for i, word := range words {
		if len(word) > filter.MaxPattern {
			return fmt.Errorf("a value is longer than %d bytes", filter.MaxPattern)
		}
		words[i] = filter.Fold(word)
	}
	r.Filter = append(r.Filter, &filter.Words{Topic: p.Topic, Patterns: words})
	return err
}

// A measure is a quantity, with the way in which it is read and told.
type measure struct {
	quantity filter.Quantity
	parse    func(string) (filter.Range, error)
	spell    func(float64) string
	phrase   string // has %s for the ranges
}

func (m measure) read(r *Request, values []string) error {
	list, err := rangeList(values, m.parse)
	r.Filter = append(r.Filter, &filter.Ranges{Quantity: m.quantity, List: list})
	r.say(m.phrase, spellAny(list, func(each filter.Range) string { return spellRange(each, m.spell) }))
	return err
}

func readCount(count func(*Request) *int) func(*Request, []string) error {
	return func(r *Request, values []string) error {
		if len(values) > 1 {
			return errRepeated
		}
		n, err := strconv.ParseInt(values[0], 10, 32)
		if err != nil || n < 1 {
			return fmt.Errorf("%q is not a whole number from 1 to 2147483647", values[0])
		}
		*count(r) = int(n)
		return nil
	}
}

func readExpression(r *Request, values []string) error {
	condition, found, err := parseExpression(r.kinds, values...)
	r.Filter, r.Properties = append(r.Filter, condition), found.names
	phrase := strings.Join(values, " or ")
	if found.dates != nil {
		phrase += ", where " + strings.Join(found.dates, " and ")
	}
	r.say("%s", phrase)
	return err
}
