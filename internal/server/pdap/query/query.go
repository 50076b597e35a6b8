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
}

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
	return normal
}

// Parse reads normalized parameters. With an error, the request still has the
// format in which to report it.
func Parse(form url.Values) (*Request, error) {
	format, formatErr := choose(formatParameter, form)
	class, classErr := choose(classParameter, form)
	r := &Request{Format: Format(format), Class: Class(class)}
	if err := errors.Join(formatErr, classErr); err != nil || r.Class == Metadata {
		return r, err
	}
	if r.Class == MapProjected {
		r.Filter = append(r.Filter, filter.HasFootprint{})
	}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		if err := r.read(name, form[name]); err != nil {
			return r, fmt.Errorf("%s: %w", name, err)
		}
	}
	if !form.Has(Longitude) && !form.Has(Latitude) {
		return r, nil
	}
	boxes, err := regions(form[Longitude], form[Latitude])
	r.Filter = append(r.Filter, &filter.Regions{Boxes: boxes})
	return r, err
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
		return nil
	}
	for _, value := range values {
		if !utf8.ValidString(value) || strings.ContainsRune(value, 0) {
			return fmt.Errorf("%q is not UTF-8 text", value)
		}
	}
	switch {
	case p.Topic != "":
		return r.readWords(p.Topic, values)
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
		return p.Options[0], fmt.Errorf("%s: %w", p.Name, errRepeated)
	case !slices.Contains(p.Options, filter.Fold(values[0])):
		return p.Options[0], fmt.Errorf("%s: %q is not one of %s", p.Name, values[0], strings.Join(p.Options, ", "))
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

func (r *Request) readWords(topic filter.Topic, values []string) error {
	words, err := Members(values...)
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
	r.Filter = append(r.Filter, &filter.Words{Topic: topic, Patterns: words})
	return err
}

func readRanges(quantity filter.Quantity, parse func(string) (filter.Range, error)) func(*Request, []string) error {
	return func(r *Request, values []string) error {
		list, err := rangeList(values, parse)
		r.Filter = append(r.Filter, &filter.Ranges{Quantity: quantity, List: list})
		return err
	}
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
	condition, names, err := parseExpression(values...)
	r.Filter, r.Properties = append(r.Filter, condition), names
	return err
}
