package cql2

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// ParseText reads a filter in CQL2 text.
func ParseText(source string) (Expr, error) {
	if len(source) > MaxSize {
		return nil, errTooLarge
	}
	if !utf8.ValidString(source) {
		return nil, errors.New("it is not UTF-8")
	}
	tokens, err := scan(source)
	if err != nil {
		return nil, err
	}
	p := &parser{source: source, tokens: tokens}
	tree := p.expression()
	if p.peek().kind != endToken {
		p.expected("AND, OR or the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return tree, nil
}

// A parser has a method for each level of precedence, from the loosest down. It
// keeps its first error, after which it sees only the end.
type parser struct {
	source string
	tokens []token // those not yet read
	depth  int
	err    error
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	first := p.peek()
	if first.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return first
}

// accept reads the next token if it has one of some spellings, and returns that spelling or "".
func (p *parser) accept(spellings ...string) string {
	i := slices.IndexFunc(spellings, p.peek().is)
	if i < 0 {
		return ""
	}
	p.next()
	return spellings[i]
}

func (p *parser) skip(spelling string) bool { return p.accept(spelling) != "" }

func (p *parser) expect(spelling string) {
	if !p.skip(spelling) {
		p.expected(`"` + strings.ToUpper(spelling) + `"`)
	}
}

func (p *parser) expected(what string) {
	p.check(p.peek(), fmt.Errorf("expected %s, found %s", what, p.peek()))
}

func (p *parser) check(at token, err error) {
	if err != nil && p.err == nil {
		p.err = locate(p.source, at, err)
		p.tokens = p.tokens[len(p.tokens)-1:]
	}
}

// descend counts one level of nesting, and returns what undoes that.
func (p *parser) descend() (ascend func()) {
	p.depth++
	if p.depth > MaxDepth {
		p.check(p.peek(), errTooDeep)
	}
	return func() { p.depth-- }
}

func (p *parser) expression() Expr  { return p.joined("or", p.conjunction) }
func (p *parser) conjunction() Expr { return p.joined("and", p.negation) }

func (p *parser) joined(op string, member func() Expr) Expr {
	members := []Expr{member()}
	for p.skip(op) {
		members = append(members, member())
	}
	if len(members) == 1 {
		return members[0]
	}
	return Call{op, members}
}

func (p *parser) negation() Expr {
	if !p.skip("not") {
		return p.predicate()
	}
	defer p.descend()()
	return NewCall("not", p.negation())
}

func (p *parser) predicate() Expr {
	subject := p.sum()
	comparison := p.accept("=", "<>", "<", "<=", ">", ">=")
	if comparison != "" {
		return NewCall(comparison, subject, p.sum())
	}
	if p.skip("is") {
		negated := p.skip("not")
		p.expect("null")
		return negateIf(negated, NewCall("isnull", subject))
	}
	negated := p.skip("not")
	switch p.accept("like", "between", "in") {
	case "like":
		return negateIf(negated, NewCall("like", subject, p.sum()))
	case "between":
		low := p.sum()
		p.expect("and")
		return negateIf(negated, NewCall("between", subject, low, p.sum()))
	case "in":
		return negateIf(negated, NewCall("in", subject, Array(list(p, p.sum))))
	}
	if negated {
		p.expected("LIKE, BETWEEN or IN")
	}
	return subject
}

func negateIf(negated bool, condition Expr) Expr {
	if negated {
		return NewCall("not", condition)
	}
	return condition
}

func (p *parser) sum() Expr     { return p.chain(p.product, "+", "-") }
func (p *parser) product() Expr { return p.chain(p.power, "*", "/", "%", "div") }

// chain reads operations that group from the left.
func (p *parser) chain(operand func() Expr, ops ...string) Expr {
	left := operand()
	for {
		op := p.accept(ops...)
		if op == "" {
			return left
		}
		left = NewCall(op, left, operand())
	}
}

// power reads one exponent at most, as the grammar of CQL2 has it.
func (p *parser) power() Expr {
	base := p.signed()
	if p.skip("^") {
		return NewCall("^", base, p.signed())
	}
	return base
}

func (p *parser) signed() Expr {
	if p.accept("-", "+") != "-" {
		return p.primary()
	}
	operand := p.primary()
	if number, ok := operand.(Number); ok {
		return -number
	}
	return NewCall("*", Number(-1), operand)
}

// list reads what lies between parentheses and commas.
func list[Member any](p *parser, member func() Member) (members []Member) {
	defer p.descend()()
	p.expect("(")
	if p.skip(")") {
		return nil
	}
	for more := p.err == nil; more; more = p.skip(",") {
		members = append(members, member())
	}
	p.expect(")")
	return members
}
