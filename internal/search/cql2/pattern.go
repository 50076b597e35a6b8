package cql2

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A pattern is characters and wildcards.
type pattern []rune

const (
	anyText      = -1
	anyCharacter = -2
)

func parsePattern(text string) (p pattern, err error) {
	escaped := false
	for _, r := range text {
		switch {
		case escaped:
			p, escaped = append(p, r), false
		case r == '\\':
			escaped = true
		case r == '%':
			p = append(p, anyText)
		case r == '_':
			p = append(p, anyCharacter)
		default:
			p = append(p, r)
		}
	}
	if escaped {
		return nil, errors.New(`the pattern of LIKE ends in a backslash; write \\ to find one`)
	}
	return p, nil
}

// matches only ever goes back to the last anyText, so it takes no longer than
// the product of the two lengths.
func (p pattern) matches(text string) bool {
	rest := p
	var retry pattern // what follows the last anyText
	retryText := ""
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case len(rest) > 0 && rest[0] == anyText:
			rest = rest[1:]
			retry, retryText = rest, text
		case len(rest) > 0 && (rest[0] == r || rest[0] == anyCharacter):
			rest, text = rest[1:], text[size:]
		case retryText != "":
			_, size = utf8.DecodeRuneInString(retryText)
			retryText = retryText[size:]
			rest, text = retry, retryText
		default:
			return false
		}
	}
	return !slices.ContainsFunc(rest, func(r rune) bool { return r != anyText })
}

func like(op string, args []term) (term, error) {
	if err := need(op, textType, args...); err != nil {
		return term{}, err
	}
	if args[1].varies() {
		return term{}, errors.New("the pattern of LIKE must be text in single quotes, not a property")
	}
	p, err := parsePattern(args[1].value().Text)
	return unary(args[0], func(v *filter.Value) truth {
		if !isText(v) {
			return unknown
		}
		return truthFor(p.matches(v.Text))
	}), err
}

// insensitive is CASEI or ACCENTI. On a list it works on each member, without
// which there would be no way to search one in any letter case.
func insensitive(op string, args []term) (term, error) {
	change := FoldCase
	if op == "accenti" {
		change = StripAccents
	}
	var apply func(v filter.Value) filter.Value
	apply = func(v filter.Value) filter.Value {
		if isText(&v) {
			return filter.Value{Kind: filter.Text, Text: change(v.Text)}
		}
		if v.Kind != filter.List {
			return filter.Value{}
		}
		members := make([]filter.Value, len(v.List))
		for i, member := range v.List {
			members[i] = apply(member)
		}
		return filter.Value{Kind: filter.List, List: members}
	}
	bind := func(table filter.Table) evaluator {
		value, result := args[0].bind(table), &filter.Value{}
		return func(row int) *filter.Value {
			*result = apply(*value(row))
			return result
		}
	}
	return term{types: args[0].types & (textType | listType), bind: bind}, need(op, textType|listType, args...)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// FoldCase is Unicode's full case folding.
func FoldCase(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	return norm.NFC.String(cases.Fold().String(norm.NFD.String(text)))
}

// StripAccents drops the marks from letters, but for the voicing marks of
// Japanese, which make another letter.
func StripAccents(text string) string {
	if isASCII(text) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) && r != '\u3099' && r != '\u309a' {
			return -1
		}
		return r
	}, norm.NFD.String(text)))
}
