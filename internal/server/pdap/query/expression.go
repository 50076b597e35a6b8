package query

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// Limits of an expression.
const (
	maxDepth       = 32
	maxComparisons = 200
)

// The notes on an expression tell what was found in it.
type notes struct {
	names []string // of the properties in it
	dates []string // how each date in it was read
}

// parseExpression reads conditions, any of which may hold. From the tightest
// binding: parentheses, comparisons, not, and, xor, or.
func parseExpression(kinds Kinds, texts ...string) (condition filter.Or, found notes, err error) {
	p := parser{kinds: kinds}
	for _, text := range texts {
		p.text, p.next = text, 0
		p.advance()
		condition = append(condition, p.logic(0))
		if p.token.kind != endToken {
			p.expected("and, xor, or or the end")
		}
	}
	return condition, p.notes, p.err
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

// A parser keeps its first error, after which it sees only the end.
type parser struct {
	notes
	kinds              Kinds
	text               string
	next               int // the offset after token
	token              token
	depth, comparisons int
	err                error
}

func (p *parser) fail(err error) { p.failAt(p.token.start, err) }

func (p *parser) failAt(offset int, err error) {
	if p.err == nil {
		p.err = fmt.Errorf("at character %d: %w", utf8.RuneCountInString(p.text[:offset])+1, err)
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
	left := p.side()
	negated := p.accept("not")
	if p.accept("like") {
		pattern := strings.ToUpper(p.token.text)
		if p.token.kind != stringToken || len(pattern) > filter.MaxPattern {
			p.expected(fmt.Sprintf("a pattern in quotes, of at most %d bytes", filter.MaxPattern))
		}
		if p.typeOf(left.property) == field.Time && !fitsTime(pattern) {
			p.expected("a pattern for times such as 2021-07-01T12:00:00Z, like '2021-07-%'")
		}
		p.advance()
		return filter.Like{Subject: left.operand(), Pattern: pattern, Negated: negated}
	}
	if negated {
		p.expected("like")
	}
	symbol := p.token.text
	if p.token.kind != symbolToken || relations[symbol] == 0 {
		p.expected("==, !=, <, <=, >, >= or like")
	}
	p.advance()
	return p.compare(left, p.side(), relations[symbol], symbol == "!=")
}

// A side of a comparison is a property or a value.
type side struct {
	property string
	value    any
	start    int // its offset in the text
}

func (s side) operand() filter.Operand {
	if s.property == "" {
		return filter.Literal(s.value)
	}
	return filter.Property(Spellings(s.property)...)
}

func (p *parser) side() side {
	defer p.advance()
	s, text := side{start: p.token.start}, p.token.text
	number, isNumber := filter.Number(text)
	switch {
	case p.token.kind == stringToken:
		s.value = text
	case p.token.kind == numberToken && isNumber:
		s.value = number
	case p.token.kind != wordToken || slices.Contains([]string{"not", "and", "xor", "or", "like"}, text):
		p.expected("a property, a number or a string in quotes")
	case text == "true" || text == "false":
		s.value = text == "true"
	default:
		s.property = text
		if !slices.Contains(p.names, text) {
			p.names = append(p.names, text)
		}
	}
	return s
}
