package query

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"
)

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
