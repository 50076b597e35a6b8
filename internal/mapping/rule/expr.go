package rule

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/types"
	"github.com/expr-lang/expr/vm"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// variables are the lower-case names that expressions and templates may use.
var variables = []string{"id", "collection", "data_set", "volume", "path", "dir", "file", "stem"}

// An evaluation is one run of an expression.
type evaluation struct {
	Source
	lacking bool // something that it read had no value
}

// functions read a keyword or a property by name.
var functions = map[string]func(*evaluation, string) any{
	"text":     func(e *evaluation, keyword string) any { return e.read(keyword, &Rule{}) },
	"number":   func(e *evaluation, keyword string) any { return e.read(keyword, &Rule{Type: Number}) },
	"time":     func(e *evaluation, keyword string) any { return e.read(keyword, &Rule{Type: Time}) },
	"list":     func(e *evaluation, keyword string) any { return e.read(keyword, &Rule{List: true}) },
	"has":      func(e *evaluation, keyword string) any { return !Find(e, keyword).Null() },
	"property": func(e *evaluation, name string) any { return e.noted(e.Property(name)) },
}

// Find returns the value that a product gives a keyword or, failing that, the
// value in the first of the other scopes to have one.
func Find(s Source, keyword string, others ...Scope) pds3.Value {
	keyword = strings.ToUpper(keyword)
	for _, in := range append(slices.Clip(productScopes), others...) {
		if value, origin := s.Find(in, keyword); origin.In != "" {
			return value
		}
	}
	return pds3.Value{}
}

func (e *evaluation) read(keyword string, as *Rule) any {
	value, _ := as.convert(Find(e, keyword))
	return e.noted(value)
}

// noted returns a value that was read, and remembers if it is none.
func (e *evaluation) noted(value any) any {
	e.lacking = e.lacking || value == nil
	return value
}

// keyword gives a number where the value is one, except for ids and names.
func (e *evaluation) keyword(name string) any {
	value := Find(e, name)
	if value.Null() {
		return e.noted(nil)
	}
	if !strings.HasSuffix(name, "_ID") && !strings.HasSuffix(name, "_NAME") {
		if whole, ok := value.Int(); ok {
			return int(whole)
		} else if number, ok := value.Float(); ok {
			return number
		}
	}
	return value.Text()
}

// An Expr is an expression of expr-lang, in which upper-case names are keywords.
type Expr struct {
	source  string
	names   []string
	program *vm.Program
}

// UnmarshalText compiles the expression.
func (x *Expr) UnmarshalText(text []byte) error {
	source := string(text)
	tree, err := parser.Parse(source)
	if err != nil {
		return badExpression(source, err)
	}
	names := nameSet{}
	ast.Walk(&tree.Node, names)
	*x = Expr{source: source}
	known := types.Map{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		_, isBuiltin := builtin.Index[name]
		switch {
		case !names[name] || isBuiltin:
			continue
		case functions[name] != nil:
			known[name] = types.TypeOf(func(string) any { return nil })
		case slices.Contains(variables, name):
			known[name] = types.String
		case isKeyword(name):
			known[name] = types.Any
		default:
			others := slices.Concat(variables, slices.Sorted(maps.Keys(functions)), builtin.Names)
			return fmt.Errorf("bad expression %q: unknown name %q; keywords are in upper case, "+
				"and the nearest other name is %q", source, name, strictyaml.Nearest(name, others))
		}
		x.names = append(x.names, name)
	}
	// The clock, the machine's time zones and the order of maps must not reach the output.
	options := []expr.Option{expr.Env(known)}
	for _, name := range []string{"now", "timezone", "keys", "values", "toPairs"} {
		options = append(options, expr.DisableBuiltin(name))
	}
	// The expression is first checked as it was written, since compare takes values of any types.
	_, err = expr.Compile(source, options...)
	if err == nil {
		x.program, err = expr.Compile(source, append(options, comparingOptions()...)...)
	}
	if err != nil {
		return badExpression(source, err)
	}
	return nil
}

func (x *Expr) String() string { return x.source }

func badExpression(source string, err error) error {
	return fmt.Errorf("bad expression %q: %s", source, cause(err))
}

func cause(err error) string {
	if fault, ok := errors.AsType[*file.Error](err); ok {
		return fault.Message
	}
	return err.Error()
}

// A nameSet holds the names in an expression. Those that it declares with let are false.
type nameSet map[string]bool

func (names nameSet) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		if _, seen := names[n.Value]; !seen {
			names[n.Value] = true
		}
	case *ast.VariableDeclaratorNode:
		names[n.Name] = false
	}
}

func isKeyword(name string) bool {
	return name != "" && 'A' <= name[0] && name[0] <= 'Z' &&
		strings.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_:.") == ""
}

// Value runs the expression. One that fails for want of a keyword gives nil;
// any other failure is also reported.
func (x *Expr) Value(s Source) any {
	e := &evaluation{Source: s}
	env := make(map[string]any, len(x.names))
	for _, name := range x.names {
		if function := functions[name]; function != nil {
			env[name] = func(argument string) any { return function(e, argument) }
		} else if isKeyword(name) {
			env[name] = e.keyword(name)
		} else {
			env[name] = s.Variable(name)
		}
	}
	result, err := expr.Run(x.program, env)
	if number, ok := result.(float64); ok && (math.IsNaN(number) || math.IsInf(number, 0)) {
		err = fmt.Errorf("the result is %v", number)
	}
	if err == nil {
		return result
	}
	if !e.lacking {
		s.Report(x.failed(s, cause(err)))
	}
	return nil
}

func (x *Expr) failed(s Source, why string) diag.Finding {
	return diag.Warnf("expression-failed", s.Variable("path"), 0, "the expression %q gives nothing: %s", x.source, why).
		WithHint(`read a keyword with text("KEYWORD") or number("KEYWORD") to fix its type`)
}

// A Condition is an expression that is true or false.
type Condition struct{ Expr }

// UnmarshalText compiles the condition.
func (c *Condition) UnmarshalText(text []byte) error {
	if err := c.Expr.UnmarshalText(text); err != nil {
		return err
	}
	if t := c.program.Node().Type(); t != nil && t.Kind() != reflect.Bool && t.Kind() != reflect.Interface {
		return fmt.Errorf("bad expression %q: it gives a %s, not true or false", text, t.Kind())
	}
	return nil
}

// Holds is false also when the condition cannot be worked out.
func (c *Condition) Holds(s Source) bool {
	result := c.Value(s)
	truth, ok := result.(bool)
	if !ok && result != nil {
		s.Report(c.failed(s, "it is neither true nor false"))
	}
	return truth
}
