package query

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits of an expression.
const (
	maxDepth       = 32
	maxComparisons = 200
)

// An Expression is a condition on the properties of an item.
type Expression struct {
	Names []string // the properties that it reads, in lower case
	test  condition
}

// Match reports whether the condition holds. values are the JSON values of
// Names, nil where the item has none.
func (e *Expression) Match(values []any) bool { return e.test(values) }

type condition func(values []any) bool

// parseExpression reads conditions, any of which may hold. From the tightest
// binding: parentheses, comparisons, not, and, xor, or.
func parseExpression(texts ...string) (*Expression, error) {
	var p parser
	var alternatives []condition
	for _, text := range texts {
		p.text, p.next = text, 0
		p.advance()
		alternatives = append(alternatives, p.logic(0))
		if p.token.kind != endToken {
			p.expected("and, xor, or or the end")
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Expression{Names: p.names, test: func(values []any) bool {
		return slices.ContainsFunc(alternatives, func(c condition) bool { return c(values) })
	}}, nil
}

type tokenKind int

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	stringToken
	symbolToken
)

type token struct {
	kind  tokenKind
	text  string // a word in lower case, a string without its quotes
	start int
}

// A parser keeps its first error, after which it sees only the end.
type parser struct {
	text               string
	next               int // the offset after token
	token              token
	names              []string
	depth, comparisons int
	err                error
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = fmt.Errorf("at character %d: %w", utf8.RuneCountInString(p.text[:p.token.start])+1, err)
	}
	p.token.kind, p.next = endToken, len(p.text)
}

func (p *parser) expected(what string) {
	found := "the end"
	if p.token.kind != endToken {
		found = fmt.Sprintf("%q", p.text[p.token.start:p.next])
	}
	p.fail(fmt.Errorf("expected %s, found %s", what, found))
}

func (p *parser) advance() {
	rest := strings.TrimLeftFunc(p.text[p.next:], unicode.IsSpace)
	p.token = token{start: len(p.text) - len(rest)}
	first, size := utf8.DecodeRuneInString(rest)
	run := func(others string) int {
		return len(rest) - len(strings.TrimLeftFunc(rest, func(r rune) bool {
			return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(others, r)
		}))
	}
	switch {
	case rest == "":
	case first == '\'' || first == '"':
		p.token.kind = stringToken
		if p.token.text, size = unquote(rest); size == 0 {
			p.fail(errors.New("the string is not closed"))
			return
		}
	case unicode.IsLetter(first) || first == '_':
		size = run("_:.-")
		p.token.kind, p.token.text = wordToken, strings.ToLower(rest[:size])
	case unicode.IsDigit(first) || strings.ContainsRune("+-.", first):
		size = run("+-.:_")
		p.token.kind, p.token.text = numberToken, rest[:size]
	default:
		if len(rest) > 1 && relations[rest[:2]] != nil {
			size = 2
		}
		p.token.kind, p.token.text = symbolToken, rest[:size]
	}
	p.next = p.token.start + size
}

// unquote reads the string at the start of text, in which a backslash escapes
// a quote or itself. size is 0 if the string is not closed.
func unquote(text string) (value string, size int) {
	var b strings.Builder
	for i := 1; i < len(text); i++ {
		if text[i] == text[0] {
			return b.String(), i + 1
		}
		if text[i] == '\\' && i+1 < len(text) && strings.IndexByte(`\'"`, text[i+1]) >= 0 {
			i++
		}
		b.WriteByte(text[i])
	}
	return "", 0
}

// accept moves past a keyword or a symbol, if it comes next.
func (p *parser) accept(text string) bool {
	found := (p.token.kind == wordToken || p.token.kind == symbolToken) && p.token.text == text
	if found {
		p.advance()
	}
	return found
}

// connectives are listed from the loosest binding.
var connectives = []struct {
	word string
	join func(a, b condition) condition
}{
	{"or", func(a, b condition) condition { return func(v []any) bool { return a(v) || b(v) } }},
	{"xor", func(a, b condition) condition { return func(v []any) bool { return a(v) != b(v) } }},
	{"and", func(a, b condition) condition { return func(v []any) bool { return a(v) && b(v) } }},
}

func (p *parser) logic(level int) condition {
	if level == len(connectives) {
		return p.factor()
	}
	left := p.logic(level + 1)
	for p.accept(connectives[level].word) {
		left = connectives[level].join(left, p.logic(level+1))
	}
	return left
}

func (p *parser) factor() condition {
	if p.depth > maxDepth {
		p.fail(fmt.Errorf("nested more than %d deep", maxDepth))
	}
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.accept("not"):
		inner := p.factor()
		return func(v []any) bool { return !inner(v) }
	case p.accept("("):
		inner := p.logic(0)
		if !p.accept(")") {
			p.expected("a closing parenthesis")
		}
		return inner
	}
	return p.comparison()
}

func (p *parser) comparison() condition {
	if p.comparisons++; p.comparisons > maxComparisons {
		p.fail(fmt.Errorf("more than %d comparisons", maxComparisons))
	}
	left := p.operand()
	negated := p.accept("not")
	if p.accept("like") {
		pattern := p.token.text
		if p.token.kind != stringToken || len(pattern) > maxWord {
			p.expected(fmt.Sprintf("a pattern in quotes, of at most %d bytes", maxWord))
		}
		p.advance()
		return like(left, pattern, negated)
	}
	if negated {
		p.expected("like")
	}
	symbol := p.token.text
	if p.token.kind != symbolToken || relations[symbol] == nil {
		p.expected("==, !=, <, <=, >, >= or like")
	}
	p.advance()
	return relate(left, symbol, p.operand())
}

func (p *parser) operand() operand {
	defer p.advance()
	text := p.token.text
	switch number, isNumber := finite(text); {
	case p.token.kind == stringToken:
		return literal(text)
	case p.token.kind == numberToken && isNumber:
		return literal(number)
	case p.token.kind != wordToken || slices.Contains([]string{"not", "and", "xor", "or", "like"}, text):
		p.expected("a property, a number or a string in quotes")
		return literal(nil)
	case text == "true" || text == "false":
		return literal(text == "true")
	}
	if !slices.Contains(p.names, text) {
		p.names = append(p.names, text)
	}
	return property(slices.Index(p.names, text))
}
