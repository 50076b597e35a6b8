package filter

import (
	"slices"
	"time"

	"github.com/paulmach/orb"
)

// A Table is a run of a few hundred products, in rows that count from 0.
type Table interface {
	// Column returns a property as the items spell it, or their "id" or "collection". It is never nil.
	Column(property string) *Column
	// LooseColumn returns a property by its name in lower case. Its values also hold
	// the pieces of joined text, and the other names of a target or an instrument.
	LooseColumn(property string) *Column
	// Words returns the folded words on a topic.
	Words(topic Topic) *Column
	// Range returns a product's values of a quantity, if it has any.
	Range(row int, quantity Quantity) (r Range, known bool)
	// Period returns the start and the stop of an observation, which are zero if unknown.
	Period(row int) (start, stop time.Time)
	// Boxes returns the [Boxes] of a product's footprint.
	Boxes(row int) []orb.Bound
	// Footprint reads a product's footprint from the disk. It is nil if there is none.
	Footprint(row int) orb.Geometry
}

// A Column holds one value for each row, and keeps a repeated value once. The
// zero column is null in every row.
type Column struct {
	Values []Value
	Codes  []uint16 // by row: the place of its value in Values
}

// At returns the value in a row.
func (c *Column) At(row int) Value {
	if c.IsEmpty() {
		return Value{}
	}
	return c.Values[c.Codes[row]]
}

// IsEmpty reports whether no row has a value.
func (c *Column) IsEmpty() bool { return len(c.Codes) == 0 }

// Remember speeds up a test that depends on this column alone, by asking it
// once for each distinct value.
func (c *Column) Remember(test Test) Test {
	if c.IsEmpty() {
		holds := test(0)
		return func(int) bool { return holds }
	}
	answers := make([]struct{ known, holds bool }, len(c.Values))
	return func(row int) bool {
		answer := &answers[c.Codes[row]]
		if !answer.known {
			answer.known, answer.holds = true, test(row)
		}
		return answer.holds
	}
}

// A Kind is a type of JSON value.
type Kind uint8

// The kinds.
const (
	Null    Kind = iota // also a missing property
	Bool                // Number is 0 or 1
	Numeric             // in Number
	Text                // in Text
	Time                // RFC 3339 in Text, and Unix microseconds in Number
	List                // in List
	Object              // its members are not kept
)

// Kinds is a set of kinds.
type Kinds uint8

// Set returns the set of this kind alone.
func (k Kind) Set() Kinds { return 1 << k }

// Has reports whether a kind is in the set.
func (s Kinds) Has(k Kind) bool { return s&k.Set() != 0 }

// Only reports whether a kind is in the set, and no other.
func (s Kinds) Only(k Kind) bool { return s == k.Set() }

// KindsOf returns the kind of a value, and for a list also those of its members. Null has none.
func KindsOf(v Value) Kinds {
	kinds := v.Kind.Set() &^ Null.Set()
	for _, member := range v.List {
		kinds |= KindsOf(member)
	}
	return kinds
}

// A Value is a JSON value, read once so that it is quick to compare.
type Value struct {
	Kind   Kind    `json:"k,omitempty"`
	Number float64 `json:"n,omitempty"`
	Text   string  `json:"t,omitempty"`
	List   []Value `json:"l,omitempty"`
}

// ValueOf takes what encoding/json decodes, or a list of strings.
func ValueOf(decoded any) Value {
	switch v := decoded.(type) {
	case nil:
		return Value{}
	case bool:
		if v {
			return Value{Kind: Bool, Number: 1}
		}
		return Value{Kind: Bool}
	case float64:
		return Value{Kind: Numeric, Number: v}
	case string:
		return textValue(v)
	case []string:
		return listValue(v)
	case []any:
		return listValue(v)
	}
	return Value{Kind: Object}
}

func textValue(text string) Value {
	if len(text) >= len("2006-01-02T15:04:05Z") && text[4] == '-' {
		t, err := time.Parse(time.RFC3339Nano, text)
		if err == nil {
			return Value{Kind: Time, Text: text, Number: float64(t.UnixMicro())}
		}
	}
	return Value{Kind: Text, Text: text}
}

func listValue[T any](members []T) Value {
	list := make([]Value, len(members))
	for i, member := range members {
		list[i] = ValueOf(member)
	}
	return Value{Kind: List, List: list}
}

// has reports whether the value, or a member of it, is one that is wanted.
func (v Value) has(wanted func(Value) bool) bool {
	if v.Kind == List {
		return slices.ContainsFunc(v.List, wanted)
	}
	return v.Kind != Null && wanted(v)
}
