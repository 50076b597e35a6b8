package rule

import (
	"reflect"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm/runtime"

	"github.com/pds3stac/pds3stac/pds3"
)

// A keyword's type is known only from its value, and expr-lang finds values of
// different types unequal. This file makes RELEASE_ID == 0001 mean what it says:
// text that is compared with a number, a time or a truth value is read as one.

var comparisons = map[string]func(a, b any) bool{
	"==": runtime.Equal,
	"!=": func(a, b any) bool { return !runtime.Equal(a, b) },
	"<":  runtime.Less,
	"<=": runtime.LessOrEqual,
	">":  runtime.More,
	">=": runtime.MoreOrEqual,
}

// compareFunction has a name that no expression can spell.
const compareFunction = "compare values"

// comparingOptions make an expression compare as this file says.
func comparingOptions() []expr.Option {
	call := func(arguments ...any) (any, error) {
		operator, _ := arguments[0].(string)
		return compare(operator, arguments[1], arguments[2]), nil
	}
	signature := new(func(string, any, any) bool)
	return []expr.Option{expr.Function(compareFunction, call, signature), expr.Patch(comparisonPatcher{})}
}

// A comparisonPatcher turns each comparison into a call of compare.
type comparisonPatcher struct{}

func (comparisonPatcher) Visit(node *ast.Node) {
	n, ok := (*node).(*ast.BinaryNode)
	if !ok || comparisons[n.Operator] == nil && n.Operator != "in" {
		return
	}
	ast.Patch(node, &ast.CallNode{
		Callee:    &ast.IdentifierNode{Value: compareFunction},
		Arguments: []ast.Node{&ast.StringNode{Value: n.Operator}, n.Left, n.Right},
	})
}

func compare(operator string, a, b any) bool {
	if operator != "in" {
		return comparisons[operator](readLike(a, b), readLike(b, a))
	}
	list := reflect.ValueOf(b)
	if list.Kind() != reflect.Slice {
		return runtime.In(a, b)
	}
	for i := range list.Len() {
		if compare("==", a, list.Index(i).Interface()) {
			return true
		}
	}
	return false
}

// readLike reads text as the type of another value, if it can. Any other value stays as it is.
func readLike(value, other any) any {
	text, isText := value.(string)
	if !isText {
		return value
	}
	var like Rule
	switch other.(type) {
	case int, int64, float64:
		if whole, ok := pds3.Scalar(text).Int(); ok {
			return whole
		}
		like.Type = Number
	case time.Time:
		like.Type = Time
	case bool:
		like.Type = Boolean
	default:
		return value
	}
	if read, _ := like.read(pds3.Scalar(text)); read != nil {
		return read
	}
	return value
}
