package cql2

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

type tokenKind int

const (
	endToken    tokenKind = iota
	wordToken             // a keyword, or the name of a function or a property
	nameToken             // a name in double quotes
	textToken             // text in single quotes
	numberToken           // without its sign
	signToken             // an operator, a parenthesis or a comma
)

var tokenForms = []struct {
	kind tokenKind
	form *regexp.Regexp
}{
	{numberToken, regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`)},
	{wordToken, regexp.MustCompile(`^[\pL_:][\pL\pM\pN_:.]*`)},
	{nameToken, regexp.MustCompile(`^"[^"]+"`)},
	{textToken, regexp.MustCompile(`(?s)^'([^'\\]|''|\\.)*'`)},
	{signToken, regexp.MustCompile(`^(<>|<=|>=|[-+*/%^=<>(),])`)},
}

// unescaper leaves every other backslash for LIKE to read.
var unescaper = strings.NewReplacer(`''`, `'`, `\'`, `'`, `\\`, `\\`)

type token struct {
	kind   tokenKind
	text   string // as it was written
	offset int
}

// is reports whether the token is a sign, or a keyword in any letter case.
func (t token) is(spelling string) bool { return strings.EqualFold(t.text, spelling) }

func (t token) unquoted() string { return t.text[1 : len(t.text)-1] }

func (t token) String() string {
	if t.kind == endToken {
		return "the end"
	}
	return jsonval.Quote(t.text)
}

// scan splits a filter into tokens, of which the last is an endToken.
func scan(source string) (tokens []token, err error) {
	for rest := source; ; {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		next := token{offset: len(source) - len(rest)}
		if rest == "" {
			return append(tokens, next), nil
		}
		for _, f := range tokenForms {
			if text := f.form.FindString(rest); text != "" {
				next.kind, next.text = f.kind, text
				break
			}
		}
		if next.text == "" {
			return nil, locate(source, next, unreadable(rest))
		}
		tokens = append(tokens, next)
		rest = rest[len(next.text):]
	}
}

func unreadable(rest string) error {
	first, _ := utf8.DecodeRuneInString(rest)
	switch {
	case first == '\'' || first == '"':
		return errors.New("the quotation is empty or is not closed")
	case first == '{':
		return errors.New("this looks like JSON, but the language is cql2-text")
	case strings.HasPrefix(rest, "!="):
		return errors.New(`write <> for "not equal"`)
	}
	return fmt.Errorf("%q has no meaning outside quotes", first)
}

func locate(source string, at token, err error) error {
	return fmt.Errorf("at character %d: %w", utf8.RuneCountInString(source[:at.offset])+1, err)
}
