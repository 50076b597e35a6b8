// Package glob matches data set ids and file names against patterns. Unlike
// path.Match it ignores letter case, and a slash is a character like any other.
package glob

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Match reports whether text fits a pattern, whatever the case of ASCII
// letters. In the pattern * is any text and ? any one character.
func Match(pattern, text string) bool { return MatchWith(pattern, text, '*', '?') }

// MatchWith is [Match] with other wildcards. It only ever goes back to the last
// many, so no pattern takes longer than the product of the two lengths.
func MatchWith(pattern, text string, many, one byte) bool {
	after := func(at int) int {
		_, size := utf8.DecodeRuneInString(text[at:])
		return at + size
	}
	p, t, star, resume := 0, 0, -1, 0
	for t < len(text) {
		switch {
		case p < len(pattern) && pattern[p] == many:
			p++
			star, resume = p, t
		case p < len(pattern) && pattern[p] == one:
			p, t = p+1, after(t)
		case p < len(pattern) && upper(pattern[p]) == upper(text[t]):
			p, t = p+1, t+1
		case star >= 0: // the last many takes one more character
			resume = after(resume)
			p, t = star, resume
		default:
			return false
		}
	}
	return strings.Trim(pattern[p:], string(rune(many))) == ""
}

// MatchAny reports whether text fits one of the patterns.
func MatchAny(patterns []string, text string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { return Match(pattern, text) })
}

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}
