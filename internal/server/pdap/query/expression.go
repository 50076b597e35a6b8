package query

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// Limits of an expression.
const (
	maxDepth       = 32
	maxComparisons = 200
)

// parseExpression reads conditions, any of which may hold, and also returns the
// names of the properties in them. From the tightest binding: parentheses,
// comparisons, not, and, xor, or.
func parseExpression(texts ...string) (condition filter.Or, names []string, err error) {
	var p parser
	for _, text := range texts {
		p.text, p.next = text, 0
		p.advance()
		condition = append(condition, p.logic(0))
		if p.token.kind != endToken {
			p.expected("and, xor, or or the end")
		}
	}
	return condition, p.names, p.err
}

// Spellings returns the properties that a name in an expression stands for, the
// preferred first: itself, then with the prefix of PDS3 keywords added or removed.
func Spellings(name string) []string {
	if bare, hadPrefix := strings.CutPrefix(name, field.Prefix); hadPrefix {
		return []string{name, bare}
	}
	return []string{name, field.Prefix + name}
}

// relations are the symbols of comparisons. != is the negation of its entry.
var relations = map[string]filter.Relation{
	"==": filter.Equal, "!=": filter.Equal,
	"<": filter.Less, "<=": filter.Less | filter.Equal,
	">": filter.Greater, ">=": filter.Greater | filter.Equal,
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
	// run measures the letters, digits and other characters at the start of rest.
	run := func(others string) int {
		return len(rest) - len(strings.TrimLeftFunc(rest, func(r rune) bool {
			return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(others, r)
		}))
	}
	switch {
	case rest == "":
	case first == '\'' || first == '"':
		p.token.kind = stringToken
		p.token.text, size = unquote(rest)
		if size == 0 {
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
		if len(rest) > 1 && relations[rest[:2]] != 0 {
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
	join func(a, b filter.Node) filter.Node
}{
	{"or", func(a, b filter.Node) filter.Node { return filter.Or{a, b} }},
	{"xor", func(a, b filter.Node) filter.Node { return filter.Xor{a, b} }},
	{"and", func(a, b filter.Node) filter.Node { return filter.And{a, b} }},
}

func (p *parser) logic(level int) filter.Node {
	if level == len(connectives) {
		return p.factor()
	}
	left := p.logic(level + 1)
	for p.accept(connectives[level].word) {
		left = connectives[level].join(left, p.logic(level+1))
	}
	return left
}

func (p *parser) factor() filter.Node {
	if p.depth > maxDepth {
		p.fail(fmt.Errorf("nested more than %d deep", maxDepth))
	}
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.accept("not"):
		return filter.Not{Member: p.factor()}
	case p.accept("("):
		inner := p.logic(0)
		if !p.accept(")") {
			p.expected("a closing parenthesis")
		}
		return inner
	}
	return p.comparison()
}

func (p *parser) comparison() filter.Node {
	p.comparisons++
	if p.comparisons > maxComparisons {
		p.fail(fmt.Errorf("more than %d comparisons", maxComparisons))
	}
	left := p.operand()
	negated := p.accept("not")
	if p.accept("like") {
		pattern := p.token.text
		if p.token.kind != stringToken || len(pattern) > filter.MaxPattern {
			p.expected(fmt.Sprintf("a pattern in quotes, of at most %d bytes", filter.MaxPattern))
		}
		p.advance()
		return filter.Like{Subject: left, Pattern: strings.ToUpper(pattern), Negated: negated}
	}
	if negated {
		p.expected("like")
	}
	symbol := p.token.text
	if p.token.kind != symbolToken || relations[symbol] == 0 {
		p.expected("==, !=, <, <=, >, >= or like")
	}
	p.advance()
	return filter.Compare{Left: left, Right: p.operand(), Relation: relations[symbol], Negated: symbol == "!="}
}

func (p *parser) operand() filter.Operand {
	defer p.advance()
	text := p.token.text
	number, isNumber := filter.Number(text)
	switch {
	case p.token.kind == stringToken:
		return filter.Literal(text)
	case p.token.kind == numberToken && isNumber:
		return filter.Literal(number)
	case p.token.kind != wordToken || slices.Contains([]string{"not", "and", "xor", "or", "like"}, text):
		p.expected("a property, a number or a string in quotes")
		return filter.Literal(nil)
	case text == "true" || text == "false":
		return filter.Literal(text == "true")
	}
	if !slices.Contains(p.names, text) {
		p.names = append(p.names, text)
	}
	return filter.Property(Spellings(text)...)
}
