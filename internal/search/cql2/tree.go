// Package cql2 reads filters in OGC's Common Query Language. [ParseText] and
// [ParseJSON] give the same tree, which [Compile] checks and turns into a
// condition for the index.
package cql2

import (
	"fmt"
	"regexp"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// The limits of one filter.
const (
	MaxSize       = 64 << 10 // bytes
	MaxDepth      = 50       // parentheses, operations and lists inside each other
	MaxOperations = 500
)

var (
	errTooLarge = fmt.Errorf("it is larger than the limit of %d bytes", MaxSize)
	errTooDeep  = fmt.Errorf("it is nested deeper than the limit of %d levels", MaxDepth)
	errTooMany  = fmt.Errorf("it has more than the limit of %d operations", MaxOperations)
)

// An Expr is a node of the tree.
type Expr interface{ isExpr() }

type (
	// A Call applies an operator or a function, named as in CQL2 JSON but in lower case.
	Call struct {
		Op   string
		Args []Expr
	}
	// A Property names a value of the item.
	Property string
	// Text is a character literal.
	Text string
	// A Number is a numeric literal.
	Number float64
	// A Bool is TRUE or FALSE.
	Bool bool
	// An Array is a list in parentheses.
	Array []Expr
	// An Instant is a timestamp or a date, in UTC.
	Instant struct {
		Time   time.Time
		IsDate bool
	}
	// An Interval includes both its ends. An open end is nil.
	Interval struct{ Start, End Expr }
	// A Geometry is a spatial literal, without its heights.
	Geometry struct{ orb.Geometry }
	// A Box is west, south, east and north. It crosses 180 degrees if west is the greater.
	Box [4]float64
)

func (Call) isExpr()     {}
func (Property) isExpr() {}
func (Text) isExpr()     {}
func (Number) isExpr()   {}
func (Bool) isExpr()     {}
func (Array) isExpr()    {}
func (Instant) isExpr()  {}
func (Interval) isExpr() {}
func (Geometry) isExpr() {}
func (Box) isExpr()      {}

// NewCall returns the call of an operator or a function.
func NewCall(op string, args ...Expr) Call { return Call{op, args} }

// timestampForm is RFC 3339, of which Go's own reader takes more than it should.
var timestampForm = regexp.MustCompile(`^\d{4}-\d\d-\d\d[Tt]\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]([01]\d|2[0-3]):[0-5]\d)$`)

// ParseTimestamp reads an RFC 3339 time.
func ParseTimestamp(text string) (Instant, error) {
	t, ok := jsonval.Time(text)
	if !ok || !timestampForm.MatchString(text) {
		return Instant{}, fmt.Errorf("%s is not a time such as 2006-03-24T04:48:39Z", jsonval.Quote(text))
	}
	return Instant{Time: t}, nil
}

func parseDate(text string) (Instant, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return Instant{}, fmt.Errorf("%s is not a date such as 2006-03-24", jsonval.Quote(text))
	}
	return Instant{Time: t, IsDate: true}, nil
}

func parseInstant(text string) (Instant, error) {
	if len(text) <= len(time.DateOnly) {
		return parseDate(text)
	}
	return ParseTimestamp(text)
}

// newInterval reads the ends that are given as text.
func newInterval(ends []Expr) (interval Interval, err error) {
	if len(ends) != 2 {
		return interval, fmt.Errorf("an interval has 2 ends, not %d", len(ends))
	}
	for i, end := range ends {
		text, isText := end.(Text)
		if text == ".." {
			ends[i] = nil
		} else if isText {
			ends[i], err = parseInstant(string(text))
		}
		if err != nil {
			return interval, err
		}
	}
	return Interval{ends[0], ends[1]}, nil
}

// NewBox takes four numbers, or six of which the third and the last are heights.
func NewBox(numbers []float64) (Box, error) {
	switch len(numbers) {
	case 4:
		return Box(numbers), nil
	case 6:
		if numbers[2] > numbers[5] {
			return Box{}, fmt.Errorf("the box's least height, %v, is above its greatest, %v", numbers[2], numbers[5])
		}
		return Box{numbers[0], numbers[1], numbers[3], numbers[4]}, nil
	}
	return Box{}, fmt.Errorf("a box is 4 numbers (west, south, east, north) or 6 with heights, not %d", len(numbers))
}

func boxOf(members []Expr) (Box, error) {
	numbers := make([]float64, len(members))
	for i, member := range members {
		number, ok := member.(Number)
		if !ok {
			return Box{}, fmt.Errorf("member %d of the box is not a number", i+1)
		}
		numbers[i] = float64(number)
	}
	return NewBox(numbers)
}
