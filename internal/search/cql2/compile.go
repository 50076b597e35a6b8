package cql2

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// GeometryProperty names an item's footprint.
const GeometryProperty = "geometry"

// A Schema returns the kinds of value that a property has in a catalogue, and
// none for a property that no item has.
type Schema func(property string) filter.Kinds

// A Filter is a checked expression. It holds for the products where that is
// true, and not where it is false or, for want of a value, unknown.
type Filter struct {
	filter.Node
	// Absent lists the properties that it names and that no item has.
	Absent []string

	undecided atomic.Int64
}

// Undecided counts the comparisons so far that failed on a footprint which is not valid.
func (f *Filter) Undecided() int { return int(f.undecided.Load()) }

// Compile checks the operations and the types in an expression. Once ctx has ended,
// the filter compares no more footprints, and what it finds must not be used.
func Compile(ctx context.Context, e Expr, schema Schema) (*Filter, error) {
	c := &compiler{ctx: ctx, schema: schema, result: &Filter{}}
	node, err := c.node(e)
	if err != nil {
		return nil, err
	}
	c.result.Node = node
	return c.result, nil
}

type compiler struct {
	ctx        context.Context
	schema     Schema
	result     *Filter
	operations int
	named      map[string]bool // the properties of the condition under way
}

// node hands the outer ANDs and ORs to package filter, since there unknown is as good as false.
func (c *compiler) node(e Expr) (filter.Node, error) {
	call, _ := e.(Call)
	if region := regionOf(call); region != nil && c.operations < MaxOperations {
		c.operations++
		return region, nil
	}
	if (call.Op != "and" && call.Op != "or") || len(call.Args) == 0 {
		return c.condition(e)
	}
	members, err := compileEach(call.Args, c.node)
	if call.Op == "and" {
		return filter.And(members), err
	}
	return filter.Or(members), err
}

func compileEach[Result any](list []Expr, compile func(Expr) (Result, error)) (results []Result, err error) {
	for _, e := range list {
		result, err := compile(e)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// A condition is a term that is true, false or null.
type condition struct {
	term
	properties []string
}

func (c *compiler) condition(e Expr) (filter.Node, error) {
	c.named = map[string]bool{}
	t, err := c.term(e)
	if err == nil && t.types&boolType == 0 {
		err = fmt.Errorf("%s is not a condition; compare it with something", t)
	}
	return condition{t, slices.Collect(maps.Keys(c.named))}, err
}

func (c condition) Bind(t filter.Table) filter.Test {
	value := c.bind(t)
	test := func(row int) bool { return truthOf(value(row)) == yes }
	if len(c.properties) == 1 && c.properties[0] != GeometryProperty {
		return t.Column(c.properties[0]).Remember(test)
	}
	return test
}

func (c *compiler) term(e Expr) (term, error) {
	switch e := e.(type) {
	case Call:
		return c.call(e)
	case Property:
		return c.property(e)
	case Text:
		return constant(fmt.Sprintf("'%.60s'", e), textType, filter.ValueOf(string(e))), nil
	case Number:
		return constant(fmt.Sprint(e), numberType, filter.ValueOf(float64(e))), nil
	case Bool:
		return constant(strings.ToUpper(fmt.Sprint(e)), boolType, filter.ValueOf(bool(e))), nil
	case Instant:
		return constant(e.value().Text, timeType, e.value()), nil
	case Array:
		members, err := compileEach(e, c.term)
		return arrayOf(members), err
	case Interval:
		return term{}, errors.New("an interval can only be given to a T_ function, such as T_INTERSECTS")
	}
	return term{}, errors.New("a geometry can only be given to an S_ function, such as S_INTERSECTS")
}

// column returns the name under which the index has a property. Clients may write it as a path in the item.
func (p Property) column() string { return strings.TrimPrefix(string(p), "properties.") }

func (c *compiler) property(p Property) (term, error) {
	name := p.column()
	c.named[name] = true
	if name == GeometryProperty {
		return term{name: name, types: geometryType, bind: bindFootprint}, nil
	}
	kinds := c.schema(name)
	if kinds == 0 && !slices.Contains(c.result.Absent, name) {
		c.result.Absent = append(c.result.Absent, name)
	}
	bind := func(t filter.Table) evaluator {
		column := t.Column(name)
		if column.IsEmpty() {
			return func(int) *filter.Value { return null }
		}
		return func(row int) *filter.Value { return &column.Values[column.Codes[row]] }
	}
	return term{name: name, types: typesOf(kinds), members: typesOf(kinds &^ filter.List.Set()), bind: bind}, nil
}

// bindFootprint tells only whether there is a footprint.
func bindFootprint(t filter.Table) evaluator {
	present := &filter.Value{Kind: filter.Object}
	return func(row int) *filter.Value {
		if len(t.Boxes(row)) == 0 {
			return null
		}
		return present
	}
}

// An operation makes a term of its arguments. It takes any number of them if its
// arity is 0, even a single one, which CQL2 forbids but STAC Browser sends.
type operation struct {
	arity int
	build func(op string, args []term) (term, error)
}

var operations = map[string]operation{
	"and": {0, junction}, "or": {0, junction}, "not": {1, negation},
	"isnull": {1, isNull}, "like": {2, like}, "between": {3, between}, "in": {2, in},
	"casei": {1, insensitive}, "accenti": {1, insensitive},
}

func operationOf(op string) (o operation, known bool) {
	switch {
	case comparisons[op] != nil:
		return operation{2, comparison}, true
	case calculations[op] != nil:
		return operation{2, calculation}, true
	case arrayRelations[op] != nil:
		return operation{2, arrayRelation}, true
	case temporalRelations[op] != nil || spatialRelations[op] != nil:
		return operation{arity: 2}, true // Their arguments are more than terms.
	}
	o, known = operations[op]
	return o, known
}

func (c *compiler) call(call Call) (t term, err error) {
	c.operations++
	o, known := operationOf(call.Op)
	name := fmt.Sprintf("%.60s", strings.ToUpper(call.Op))
	switch {
	case c.operations > MaxOperations:
		return t, errTooMany
	case !known:
		return t, fmt.Errorf("%q is not an operator or a function of CQL2, and there are no others", name)
	case len(call.Args) == 0:
		return t, fmt.Errorf("%s has no arguments", name)
	case o.arity != 0 && len(call.Args) != o.arity:
		return t, fmt.Errorf("%s takes %s, not %d", name, words.Count(o.arity, "argument"), len(call.Args))
	case temporalRelations[call.Op] != nil:
		t, err = c.temporalRelation(call)
	case spatialRelations[call.Op] != nil:
		t, err = c.spatialRelation(call)
	default:
		t, err = c.apply(o, call)
	}
	t.name = "the result of " + name
	return t, err
}

// apply works out at once what depends on no property.
func (c *compiler) apply(o operation, call Call) (term, error) {
	args, err := compileEach(call.Args, c.term)
	if err != nil {
		return term{}, err
	}
	t, err := o.build(call.Op, args)
	if err != nil || slices.ContainsFunc(args, term.varies) {
		return t, err
	}
	return constant("", t.types, *t.value()), nil
}
