package cql2

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A term is a checked expression.
type term struct {
	name       string // for messages
	types      types  // what its value may be, besides null
	members    types  // what its members may be, if it is a list
	list       []term // its members, if it is written as a list
	isConstant bool
	bind       func(filter.Table) evaluator
}

// An evaluator gives the value of a term in a row of the table that it is bound to.
// That value must not be changed, and lasts only until the evaluator is called again.
type evaluator func(row int) *filter.Value

func constant(name string, t types, value filter.Value) term {
	evaluate := func(int) *filter.Value { return &value }
	return term{name: name, types: t, isConstant: true, bind: func(filter.Table) evaluator { return evaluate }}
}

func (t term) varies() bool { return !t.isConstant }

// value is for a term that depends on no property.
func (t term) value() *filter.Value { return t.bind(nil)(0) }

func (t term) String() string { return fmt.Sprintf("%s (%s)", t.name, t.types) }

func bindEach(terms []term, table filter.Table) []evaluator {
	evaluators := make([]evaluator, len(terms))
	for i, t := range terms {
		evaluators[i] = t.bind(table)
	}
	return evaluators
}

// unary makes a condition of a test on one value.
func unary(arg term, test func(*filter.Value) truth) term {
	return term{types: boolType, bind: func(table filter.Table) evaluator {
		value := arg.bind(table)
		return func(row int) *filter.Value { return test(value(row)).value() }
	}}
}

// binary makes a condition of a test on two values.
func binary(args []term, test func(a, b *filter.Value) truth) term {
	return term{types: boolType, bind: func(table filter.Table) evaluator {
		a, b := args[0].bind(table), args[1].bind(table)
		return func(row int) *filter.Value { return test(a(row), b(row)).value() }
	}}
}

// types is a set of the types of CQL2.
type types uint8

const (
	boolType types = 1 << iota
	numberType
	textType
	timeType
	listType
	objectType
	geometryType

	scalarTypes = boolType | numberType | textType | timeType
)

var typeNames = []string{"true or false", "a number", "text", "a time", "a list", "an object", "a geometry"}

func (t types) String() string {
	var names []string
	for i, name := range typeNames {
		if t&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

// typesOf lets a property that no item has be of any type.
func typesOf(kinds filter.Kinds) (t types) {
	switch {
	case kinds == 0:
		return scalarTypes | listType
	case kinds.Has(filter.List): // The other kinds are those of its members.
		return listType
	}
	byKind := map[filter.Kind]types{
		filter.Bool: boolType, filter.Numeric: numberType, filter.Text: textType,
		filter.Time: timeType, filter.Object: objectType,
	}
	for kind, each := range byKind {
		if kinds.Has(kind) {
			t |= each
		}
	}
	return t
}

// need refuses the arguments that cannot be of the wanted types.
func need(op string, wanted types, args ...term) error {
	for _, arg := range args {
		switch {
		case arg.types&wanted != 0:
		case arg.types == listType:
			return fmt.Errorf("%s cannot take %s; search a list with A_CONTAINS or A_OVERLAPS",
				strings.ToUpper(op), arg)
		default:
			return fmt.Errorf("%s takes %s, not %s", strings.ToUpper(op), wanted, arg)
		}
	}
	return nil
}

// A truth is a value of three-valued logic. AND is the least of two, and OR the greatest.
type truth int8

const (
	no truth = iota - 1
	unknown
	yes
)

func truthFor(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

func truthOf(v *filter.Value) truth {
	if v.Kind != filter.Bool {
		return unknown
	}
	return truthFor(v.Number != 0)
}

var (
	null        = &filter.Value{}
	truthValues = [...]*filter.Value{{Kind: filter.Bool}, null, {Kind: filter.Bool, Number: 1}}
)

func (t truth) value() *filter.Value { return truthValues[t-no] }

func junction(op string, args []term) (term, error) {
	deciding := truthFor(op == "or")
	bind := func(table filter.Table) evaluator {
		members := bindEach(args, table)
		return func(row int) *filter.Value {
			result := -deciding
			for _, member := range members {
				switch truthOf(member(row)) {
				case deciding:
					return deciding.value()
				case unknown:
					result = unknown
				}
			}
			return result.value()
		}
	}
	return term{types: boolType, bind: bind}, need(op, boolType, args...)
}

func negation(op string, args []term) (term, error) {
	opposite := func(v *filter.Value) truth { return -truthOf(v) }
	return unary(args[0], opposite), need(op, boolType, args...)
}

func isNull(_ string, args []term) (term, error) {
	lacks := func(v *filter.Value) truth { return truthFor(v.Kind == filter.Null) }
	return unary(args[0], lacks), nil
}

func arrayOf(members []term) term {
	array := term{name: "the list", types: listType, list: members}
	array.bind = func(table filter.Table) evaluator {
		evaluators := bindEach(members, table)
		list := &filter.Value{Kind: filter.List, List: make([]filter.Value, len(members))}
		return func(row int) *filter.Value {
			for i, member := range evaluators {
				list.List[i] = *member(row)
			}
			return list
		}
	}
	if !slices.ContainsFunc(members, term.varies) {
		array = constant(array.name, listType, *array.value())
		array.list = members
	}
	return array
}
