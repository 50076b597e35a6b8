// Package glob matches data set ids and file names against patterns. Unlike
// path.Match it ignores letter case, and a slash is a character like any other.
package glob

import "slices"

// Match reports whether text fits a pattern, whatever the case of ASCII
// letters. In the pattern * is any text and ? any one byte.
func Match(pattern, text string) bool {
	p, t, star, resume := 0, 0, -1, 0
	for t < len(text) {
		switch {
		case p < len(pattern) && pattern[p] == '*':
			p++
			star, resume = p, t
		case p < len(pattern) && (pattern[p] == '?' || upper(pattern[p]) == upper(text[t])):
			p, t = p+1, t+1
		case star >= 0: // the last * takes one more byte
			resume++
			p, t = star, resume
		default:
			return false
		}
	}
	for p < len(pattern) && pattern[p] == '*' {
		p++
	}
	return p == len(pattern)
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
