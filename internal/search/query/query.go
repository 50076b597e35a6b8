// Package query turns the parameters of a PDAP request into a typed filter.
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

	"github.com/paulmach/orb"
)

// maxValues bounds the members of one parameter's lists.
const maxValues = 500

// A Request is a metadata query. A count that was not given is 0.
type Request struct {
	Class                       Class
	Format                      Format
	PageSize, PageNumber, Limit int
	Unknown                     []string // the parameters that were not understood
	Filter
}

// A Filter selects products. A product must meet every entry, and meets an
// entry by meeting any of its members.
type Filter struct {
	Words      map[string][]string // by parameter: upper-case patterns with * and ?
	Ranges     map[string][]Range  // by parameter
	Regions    []orb.Bound         // within -180 to 180 degrees; nil for anywhere
	Expression *Expression
	Footprint  bool // only products that have one
}

// Normalize puts names in upper case, trims names and values, and drops the
// empty values that a form sends.
func Normalize(form url.Values) url.Values {
	normal := url.Values{}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		for _, value := range form[name] {
			if value = strings.TrimSpace(value); value != "" {
				normal.Add(Fold(name), value)
			}
		}
	}
	return normal
}

// Fold returns the form in which text is compared.
func Fold(text string) string { return strings.ToUpper(strings.TrimSpace(text)) }

// Parse reads normalized parameters. With an error, the request still has the
// format in which to report it.
func Parse(form url.Values) (*Request, error) {
	r := &Request{Filter: Filter{Words: map[string][]string{}, Ranges: map[string][]Range{}}}
	format, formatErr := choose(formatParameter, form)
	class, classErr := choose(classParameter, form)
	r.Format, r.Class = Format(format), Class(class)
	if err := errors.Join(formatErr, classErr); err != nil || r.Class == Metadata {
		return r, err
	}
	r.Footprint = r.Class == MapProjected

	for _, name := range slices.Sorted(maps.Keys(form)) {
		i := slices.IndexFunc(Parameters, func(p Parameter) bool { return p.Name == name })
		if i < 0 {
			r.Unknown = append(r.Unknown, name)
			continue
		}
		err := checkValues(form[name])
		if read := Parameters[i].read; err == nil && read != nil {
			err = read(r, name, form[name])
		}
		if err != nil {
			return r, fmt.Errorf("%s: %w", name, err)
		}
	}
	var err error
	r.Regions, err = regions(form[Longitude], form[Latitude])
	return r, err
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
	case !slices.Contains(p.Options, Fold(values[0])):
		return p.Options[0], fmt.Errorf("%s: %q is not one of %s", p.Name, values[0], strings.Join(p.Options, ", "))
	}
	return Fold(values[0]), nil
}

func checkValues(values []string) error {
	for _, value := range values {
		if !utf8.ValidString(value) || strings.ContainsRune(value, 0) {
			return fmt.Errorf("%q is not UTF-8 text", value)
		}
	}
	return nil
}

// Members splits a parameter's values at their commas.
func Members(values ...string) ([]string, error) {
	var members []string
	for _, value := range values {
		for member := range strings.SplitSeq(value, ",") {
			if member = strings.TrimSpace(member); member != "" {
				members = append(members, member)
			}
		}
	}
	if len(members) == 0 || len(members) > maxValues {
		return nil, fmt.Errorf("a list holds 1 to %d values, not %d", maxValues, len(members))
	}
	return members, nil
}

// maxWord keeps a pattern well within what SQLite matches.
const maxWord = 1000

func readWords(r *Request, name string, values []string) error {
	words, err := Members(values...)
	for _, value := range values {
		// A comma may also belong to a name, as in "CAMERA, WIDE ANGLE".
		if parts, _ := Members(value); len(parts) > 1 && len(value) <= maxWord {
			words = append(words, value)
		}
	}
	for _, word := range words {
		if len(word) > maxWord {
			return fmt.Errorf("a value is longer than %d bytes", maxWord)
		}
		r.Words[name] = append(r.Words[name], Fold(word))
	}
	return err
}

func readRanges(parse func(string) (Range, error)) func(*Request, string, []string) error {
	return func(r *Request, name string, values []string) (err error) {
		r.Ranges[name], err = rangeList(values, parse)
		return err
	}
}

func readCount(field func(*Request) *int) func(*Request, string, []string) error {
	return func(r *Request, _ string, values []string) error {
		if len(values) > 1 {
			return errRepeated
		}
		n, err := strconv.ParseInt(values[0], 10, 32)
		if err != nil || n < 1 {
			return fmt.Errorf("%q is not a whole number from 1 to 2147483647", values[0])
		}
		*field(r) = int(n)
		return nil
	}
}

func readExpression(r *Request, _ string, values []string) (err error) {
	r.Expression, err = parseExpression(values...)
	return err
}
