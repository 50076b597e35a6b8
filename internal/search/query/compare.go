package query

import (
	"cmp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// A scalar is a value, in each of the ways in which it can be compared.
type scalar struct {
	text             string // folded; empty for a number
	number           float64
	time             time.Time
	isText, isNumber bool // both for text that spells a number
	isTime           bool
}

func appendScalars(list []scalar, value any) []scalar {
	switch v := value.(type) {
	case float64:
		return append(list, scalar{number: v, isNumber: true})
	case bool:
		return appendScalars(list, strconv.FormatBool(v))
	case string:
		s := scalar{text: Fold(v), isText: true}
		s.number, s.isNumber = finite(s.text)
		if len(v) > 4 && v[4] == '-' {
			s.time, _, s.isTime = period(s.text)
		}
		return append(list, s)
	case []any:
		for _, member := range v {
			list = appendScalars(list, member)
		}
	}
	return list
}

// compare orders two values. Beside a time, a number is a year. A number and a
// word have no order.
func (a scalar) compare(b scalar) (order int, ok bool) {
	switch {
	case a.isTime && b.isTime:
		return a.time.Compare(b.time), true
	case a.isText && b.isText:
		return strings.Compare(a.text, b.text), true
	case a.isNumber && b.isNumber:
		return cmp.Compare(a.number, b.number), true
	case a.isTime && b.isNumber:
		return cmp.Compare(float64(a.time.UTC().Year()), b.number), true
	case a.isNumber && b.isTime:
		return cmp.Compare(a.number, float64(b.time.UTC().Year())), true
	}
	return 0, false
}

// An operand gives one side of a comparison: nothing for a missing property,
// several values for a list.
type operand func(values []any) []scalar

func literal(value any) operand {
	fixed := appendScalars(nil, value)
	return func([]any) []scalar { return fixed }
}

func property(i int) operand {
	return func(values []any) []scalar { return appendScalars(nil, values[i]) }
}

// relations say which orders satisfy each symbol; != is the negation of its entry.
var relations = map[string]func(order int) bool{
	"==": func(o int) bool { return o == 0 },
	"!=": func(o int) bool { return o == 0 },
	"<":  func(o int) bool { return o < 0 },
	"<=": func(o int) bool { return o <= 0 },
	">":  func(o int) bool { return o > 0 },
	">=": func(o int) bool { return o >= 0 },
}

// relate holds when any members of the two sides are so related; for !=, when
// none are equal. It never holds for a missing property.
func relate(left operand, symbol string, right operand) condition {
	holds, negated := relations[symbol], symbol == "!="
	return func(values []any) bool {
		as, bs := left(values), right(values)
		for _, a := range as {
			for _, b := range bs {
				if order, ok := a.compare(b); ok && holds(order) {
					return !negated
				}
			}
		}
		return negated && len(as) > 0 && len(bs) > 0
	}
}

func like(subject operand, pattern string, negated bool) condition {
	pattern = strings.ToUpper(pattern)
	return func(values []any) bool {
		members := subject(values)
		for _, s := range members {
			if !s.isText {
				s.text = strconv.FormatFloat(s.number, 'f', -1, 64)
			}
			if match(pattern, s.text, '%', '_') {
				return !negated
			}
		}
		return negated && len(members) > 0
	}
}

// MatchWord reports whether text matches one of a filter's patterns.
func MatchWord(pattern, text string) bool { return match(pattern, Fold(text), '*', '?') }

// match applies a pattern with wildcards for many characters and for one. It
// only ever goes back to the last many, so no pattern takes longer than the
// product of the two lengths.
func match(pattern, text string, many, one rune) bool {
	var afterMany, retry string
	seenMany := false
	for text != "" {
		p, pSize := utf8.DecodeRuneInString(pattern)
		t, tSize := utf8.DecodeRuneInString(text)
		switch {
		case p == many:
			pattern = pattern[pSize:]
			afterMany, retry, seenMany = pattern, text, true
		case pSize > 0 && (p == one || p == t):
			pattern, text = pattern[pSize:], text[tSize:]
		case seenMany:
			_, size := utf8.DecodeRuneInString(retry)
			retry = retry[size:]
			pattern, text = afterMany, retry
		default:
			return false
		}
	}
	return strings.Trim(pattern, string(many)) == ""
}
