package cql2

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

var comparisons = map[string]func(order int) bool{
	"=":  func(order int) bool { return order == 0 },
	"<>": func(order int) bool { return order != 0 },
	"<":  func(order int) bool { return order < 0 },
	"<=": func(order int) bool { return order <= 0 },
	">":  func(order int) bool { return order > 0 },
	">=": func(order int) bool { return order >= 0 },
}

// compare orders two values, unless one is null or they are of different types.
func compare(a, b *filter.Value) (order int, known bool) {
	switch {
	case a.Kind == filter.Text && b.Kind == filter.Text:
		return strings.Compare(a.Text, b.Text), true
	case a.Kind == filter.Time || b.Kind == filter.Time:
		first, isFirst := momentOf(a)
		second, isSecond := momentOf(b)
		if isFirst && isSecond {
			return first.compare(second), true
		}
		return strings.Compare(a.Text, b.Text), isText(a) && isText(b)
	}
	return cmp.Compare(a.Number, b.Number), a.Kind == b.Kind && (a.Kind == filter.Numeric || a.Kind == filter.Bool)
}

// isText is also true of text that spells a time.
func isText(v *filter.Value) bool { return v.Kind == filter.Text || v.Kind == filter.Time }

// needAlike refuses two terms that could never be compared, which would silently find nothing.
func needAlike(op string, a, b term) error {
	if err := need(op, scalarTypes, a, b); err != nil {
		return err
	}
	switch {
	case a.types&b.types != 0:
		return nil
	case a.types&timeType != 0 && b.types&textType != 0:
		return needTime(op, b)
	case b.types&timeType != 0 && a.types&textType != 0:
		return needTime(op, a)
	}
	return fmt.Errorf("%s cannot be compared with %s", a, b)
}

func comparison(op string, args []term) (term, error) {
	holds := comparisons[op]
	t := binary(args, func(a, b *filter.Value) truth {
		order, known := compare(a, b)
		if !known {
			return unknown
		}
		return truthFor(holds(order))
	})
	return t, needAlike(op, args[0], args[1])
}

func between(op string, args []term) (term, error) {
	subject, low, high := args[0], args[1], args[2]
	if err := cmp.Or(needAlike(op, subject, low), needAlike(op, subject, high)); err != nil {
		return term{}, err
	}
	// The comparisons cannot fail, since their arguments have been checked.
	above, _ := comparison(">=", []term{subject, low})
	below, _ := comparison("<=", []term{subject, high})
	return junction("and", []term{above, below})
}

func in(op string, args []term) (term, error) {
	subject, choices := args[0], args[1].list
	if len(choices) == 0 {
		return term{}, fmt.Errorf("IN takes a list of one value or more, not %s; "+
			"search a property that is a list with A_CONTAINS", args[1])
	}
	texts := map[string]bool{}
	onlyTexts := true
	for _, choice := range choices {
		if err := needAlike(op, subject, choice); err != nil {
			return term{}, err
		}
		onlyTexts = onlyTexts && choice.isConstant && choice.value().Kind == filter.Text
		if onlyTexts {
			texts[choice.value().Text] = true
		}
	}
	return binary(args, func(v, list *filter.Value) truth {
		if onlyTexts && v.Kind == filter.Text { // A list of thousands of ids is then as quick as one.
			return truthFor(texts[v.Text])
		}
		return isAmong(v, list.List)
	}), nil
}

func isAmong(v *filter.Value, list []filter.Value) truth {
	result := no
	for i := range list {
		order, known := compare(v, &list[i])
		if !known {
			result = unknown
		} else if order == 0 {
			return yes
		}
	}
	return result
}

var calculations = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"/":   func(a, b float64) float64 { return a / b },
	"div": func(a, b float64) float64 { return math.Trunc(a / b) },
	"%":   math.Mod,
	"^":   math.Pow,
}

// calculation gives null for what is no finite number, such as a division by zero.
func calculation(op string, args []term) (term, error) {
	calculate := calculations[op]
	bind := func(table filter.Table) evaluator {
		sides, result := bindEach(args, table), &filter.Value{Kind: filter.Numeric}
		return func(row int) *filter.Value {
			a, b := sides[0](row), sides[1](row)
			result.Number = calculate(a.Number, b.Number)
			isFinite := !math.IsNaN(result.Number) && !math.IsInf(result.Number, 0)
			if a.Kind != filter.Numeric || b.Kind != filter.Numeric || !isFinite {
				return null
			}
			return result
		}
	}
	return term{types: numberType, bind: bind}, need(op, numberType, args...)
}

// arrayRelations take lists for sets, as CQL2 does.
var arrayRelations = map[string]func(a, b []filter.Value) bool{
	"a_equals":      sameSet,
	"a_contains":    func(a, b []filter.Value) bool { return isSubset(b, a) },
	"a_containedby": isSubset,
	"a_overlaps": func(a, b []filter.Value) bool {
		return slices.ContainsFunc(a, func(member filter.Value) bool { return hasMember(b, &member) })
	},
}

func sameSet(a, b []filter.Value) bool { return isSubset(a, b) && isSubset(b, a) }

func isSubset(a, b []filter.Value) bool {
	for i := range a {
		if !hasMember(b, &a[i]) {
			return false
		}
	}
	return true
}

func hasMember(list []filter.Value, v *filter.Value) bool {
	if v.Kind != filter.List {
		return isAmong(v, list) == yes
	}
	for _, member := range list {
		if member.Kind == filter.List && sameSet(member.List, v.List) {
			return true
		}
	}
	return false
}

// arrayRelation takes a single value for a list of one, since a property may be
// a list in only some items.
func arrayRelation(op string, args []term) (term, error) {
	for i, arg := range args {
		if arg.types&listType == 0 {
			return term{}, fmt.Errorf("%s takes two lists, such as ('a', 'b'), not %s", strings.ToUpper(op), arg)
		}
		if err := mayShareMembers(arg, args[1-i]); err != nil {
			return term{}, err
		}
	}
	holds := arrayRelations[op]
	return term{types: boolType, bind: func(table filter.Table) evaluator {
		sides, values := bindEach(args, table), make([]filter.Value, 2)
		return func(row int) *filter.Value {
			var lists [2][]filter.Value
			for i, side := range sides {
				values[i] = *side(row)
				switch values[i].Kind {
				case filter.Null:
					return unknown.value()
				case filter.List:
					lists[i] = values[i].List
				default:
					lists[i] = values[i : i+1]
				}
			}
			return truthFor(holds(lists[0], lists[1])).value()
		}
	}}, nil
}

// mayShareMembers refuses a written list of which no member is of a type that a property's members have.
func mayShareMembers(written, property term) error {
	wanted := property.members | listType
	if wanted&(textType|timeType) != 0 {
		wanted |= textType | timeType
	}
	fits := func(member term) bool { return member.types&wanted != 0 }
	if property.members == 0 || len(written.list) == 0 || slices.ContainsFunc(written.list, fits) {
		return nil
	}
	return fmt.Errorf("the members of %s (%s) cannot be compared with %s",
		property.name, property.members, written.list[0])
}
