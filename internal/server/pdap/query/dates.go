package query

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// This file keeps a date in an expression from being compared as mere text,
// which would select rows by its spelling.

// typeOf returns what a property holds, or "" if that is not known.
func (p *parser) typeOf(name string) field.Type {
	for _, spelling := range Spellings(name) {
		switch spelling {
		case "start_time", "stop_time":
			return field.Time
		case "id", "collection":
			return field.Text
		}
		if known := field.Lookup(spelling).Type; known != "" {
			return known
		}
		if p.kinds[spelling].Only(filter.Time) {
			return field.Time
		}
	}
	return ""
}

var (
	// dateLike matches text that a reader would take for a date, in any order.
	dateLike = regexp.MustCompile(`(?i)^\s*(` +
		`(19|20)\d\d([-/.]\d\d?[-/.]\d\d?|-\d{1,3})|` + // the year first
		`(\d\d?[-/.]){1,2}(19|20)\d\d|(\d\d?[-/]){2}\d\d|` + // the year last
		`(\d+[-/. ]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/., ]+\d[\d/.,-]*` +
		`)([T Z].*)?$`)
	timeName = regexp.MustCompile(`(time|date)$`)
)

// meansTime reports whether a value is meant as a time beside a property. Where
// the property's type is unknown, the value must look like a date.
func (p *parser) meansTime(property string, value any, relation filter.Relation) bool {
	if known := p.typeOf(property); known != "" {
		return known == field.Time
	}
	text, _ := value.(string)
	return dateLike.MatchString(text) && (relation != filter.Equal || timeName.MatchString(property))
}

// mirror returns the relation that holds when the two sides change places.
func mirror(r filter.Relation) filter.Relation {
	if r == filter.Equal {
		return r
	}
	return r ^ (filter.Less | filter.Greater)
}

// compare joins two sides. A value that stands beside a time must be a time or a year.
func (p *parser) compare(left, right side, relation filter.Relation, negated bool) filter.Node {
	if left.property == "" && right.property != "" {
		left, right, relation = right, left, mirror(relation)
	}
	plain := filter.Compare{Left: left.operand(), Right: right.operand(), Relation: relation, Negated: negated}
	if left.property == "" || right.property != "" || !p.meansTime(left.property, right.value, relation) {
		return plain
	}
	text, isText := right.value.(string)
	if !isText {
		year, isNumber := right.value.(float64)
		if !isNumber || year != math.Trunc(year) || year < 1000 || year > 9999 {
			p.failAt(right.start, fmt.Errorf("%s is a time: give a year, or a date in quotes such as '2021-07-01'",
				left.property))
		}
		return plain
	}
	when, err := readPeriod(text)
	if err != nil {
		p.failAt(right.start, err)
		return plain
	}
	return p.compareTime(plain, text, when)
}

// compareTime sets the right side of a comparison. A date is its first instant,
// except to ==, != and <=, which take in all of its day, month or year.
func (p *parser) compareTime(c filter.Compare, text string, when period) filter.Node {
	at := func(relation filter.Relation, t time.Time) filter.Compare {
		right := filter.Literal(t.UTC().Format(time.RFC3339Nano))
		return filter.Compare{Left: c.Left, Right: right, Relation: relation}
	}
	const atMost, atLeast = filter.Less | filter.Equal, filter.Greater | filter.Equal
	last := when.next.Add(-time.Nanosecond)
	first, final := spellTime(float64(when.start.UnixMilli())), spellTime(float64(last.UnixMilli()))
	switch {
	case !when.isCutShort() || (c.Relation != filter.Equal && c.Relation != atMost):
		p.readAs(text, first)
		c.Right = at(c.Relation, when.start).Right
		return c
	case c.Relation == atMost:
		p.readAs(text, final)
		return at(atMost, last)
	}
	p.readAs(text, first+" to "+final)
	if c.Negated {
		return filter.Or{at(filter.Less, when.start), at(filter.Greater, last)}
	}
	return filter.And{at(atLeast, when.start), at(atMost, last)}
}

func (p *parser) readAs(text, meaning string) {
	note := fmt.Sprintf("'%s' is %s UTC", text, meaning)
	if !slices.Contains(p.dates, note) {
		p.dates = append(p.dates, note)
	}
}

// fitsTime reports whether a pattern of like is spelled as items spell their times.
func fitsTime(pattern string) bool {
	const shape = "0000-00-00T00:00:00"
	start, _, isOpen := strings.Cut(pattern, "%")
	for i, c := range []byte(start[:min(len(start), len(shape))]) {
		isDigit := '0' <= c && c <= '9'
		if c != '_' && c != shape[i] && !(isDigit && shape[i] == '0') {
			return false
		}
	}
	return (isOpen || len(pattern) > len(shape)) && strings.Trim(pattern, "0123456789-T:.Z%_") == ""
}
