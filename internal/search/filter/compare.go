package filter

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/glob"
)

// A scalar is a value, in each of the ways in which it can be compared.
type scalar struct {
	text             string // folded; empty for a number
	number           float64
	time             time.Time
	isText, isNumber bool // text that spells a number is both
	isTime           bool
}

func appendScalars(list []scalar, v Value) []scalar {
	switch v.Kind {
	case Numeric:
		return append(list, scalar{number: v.Number, isNumber: true})
	case Bool:
		return append(list, scalar{text: Fold(strconv.FormatBool(v.Number != 0)), isText: true})
	case Time:
		return append(list, scalar{text: v.Text, isText: true, time: time.UnixMicro(int64(v.Number)), isTime: true})
	case Text:
		s := scalar{text: Fold(v.Text), isText: true}
		s.number, s.isNumber = Number(s.text)
		if len(v.Text) > 4 && v.Text[4] == '-' {
			s.time, _, s.isTime = Period(s.text)
		}
		return append(list, s)
	case List:
		for _, member := range v.List {
			list = appendScalars(list, member)
		}
	}
	return list
}

// relationTo orders two values. Beside a time, a number is a year. A number and
// a word have no order, so they are in the empty relation.
func (a scalar) relationTo(b scalar) Relation {
	var order int
	switch {
	case a.isTime && b.isTime:
		order = a.time.Compare(b.time)
	case a.isText && b.isText:
		order = strings.Compare(a.text, b.text)
	case a.isNumber && b.isNumber:
		order = cmp.Compare(a.number, b.number)
	case a.isTime && b.isNumber:
		order = cmp.Compare(float64(a.time.UTC().Year()), b.number)
	case a.isNumber && b.isTime:
		order = cmp.Compare(a.number, float64(b.time.UTC().Year()))
	default:
		return 0
	}
	return [...]Relation{Less, Equal, Greater}[order+1]
}

// An Operand is one side of a comparison: a [Literal] or a [Property].
type Operand struct {
	constant   []scalar
	properties []string
}

// Literal is a string, a float64 or a bool.
func Literal(value any) Operand { return Operand{constant: appendScalars(nil, ValueOf(value))} }

// Property is the value of the first of these properties that a product has.
func Property(names ...string) Operand { return Operand{properties: names} }

// A side is an operand that is bound to a table.
type side struct {
	constant []scalar
	columns  []*Column // without the empty ones
	buffer   []scalar
}

func (o Operand) bind(t Table) *side {
	s := &side{constant: o.constant}
	for _, name := range o.properties {
		column := t.LooseColumn(name)
		if !column.IsEmpty() {
			s.columns = append(s.columns, column)
		}
	}
	return s
}

// at returns nothing for a missing property, and several values for a list.
// They last until the next call.
func (s *side) at(row int) []scalar {
	for _, column := range s.columns {
		value := column.At(row)
		if value.Kind != Null {
			s.buffer = appendScalars(s.buffer[:0], value)
			return s.buffer
		}
	}
	return s.constant
}

// remember speeds up a test that reads one column at most.
func remember(columns []*Column, test Test) Test {
	switch len(columns) {
	case 0:
		return new(Column).Remember(test)
	case 1:
		return columns[0].Remember(test)
	}
	return test
}

// A Relation is a set of the orders in which two values may stand.
type Relation uint8

// The orders. Less | Equal is "at most".
const (
	Less Relation = 1 << iota
	Equal
	Greater
)

// Compare holds when any values of the two sides are in the relation or, if it
// is negated, when none are. It never holds for a missing property.
type Compare struct {
	Left, Right Operand
	Relation    Relation
	Negated     bool
}

func (c Compare) Bind(t Table) Test {
	left, right := c.Left.bind(t), c.Right.bind(t)
	test := func(row int) bool { return c.holds(left.at(row), right.at(row)) }
	return remember(slices.Concat(left.columns, right.columns), test)
}

func (c Compare) holds(left, right []scalar) bool {
	for _, a := range left {
		for _, b := range right {
			if a.relationTo(b)&c.Relation != 0 {
				return !c.Negated
			}
		}
	}
	return c.Negated && len(left) > 0 && len(right) > 0
}

// Like holds when any value of its subject matches a pattern or, if it is
// negated, when none does. It never holds for a missing property.
type Like struct {
	Subject Operand
	Pattern string // in upper case, with % for any text and _ for one character
	Negated bool
}

func (l Like) Bind(t Table) Test {
	subject := l.Subject.bind(t)
	return remember(subject.columns, func(row int) bool { return l.holds(subject.at(row)) })
}

func (l Like) holds(values []scalar) bool {
	for _, value := range values {
		if !value.isText {
			value.text = strconv.FormatFloat(value.number, 'f', -1, 64)
		}
		if glob.MatchWith(l.Pattern, value.text, '%', '_') {
			return !l.Negated
		}
	}
	return l.Negated && len(values) > 0
}
