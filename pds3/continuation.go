package pds3

import (
	"regexp"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/hyphen"
)

// This file deals with a hyphen at the end of a line, which continues a value on the next.

var (
	hyphenBreak  = regexp.MustCompile(`-[ \t\r]*\n\s*`)
	doubledBreak = regexp.MustCompile(`--[ \t\r]*\n\s*`)
)

// namesSomething knows the keywords whose values are ids or file names, in which every hyphen counts.
func namesSomething(key string) bool {
	return strings.HasPrefix(key, "^") || strings.HasSuffix(key, "_ID") || strings.HasSuffix(key, "PATH_NAME") ||
		strings.HasSuffix(key, "FILE_NAME") || strings.HasSuffix(key, "SPECIFICATION_NAME")
}

// continuation returns how many bytes lie between the hyphen that ends a bare
// value's line and the rest of that value, or 0 if the value ends there.
func continuation(value, after string) int {
	if len(value) < 2 || value[len(value)-1] != '-' || isBlank(value[len(value)-2]) {
		return 0
	}
	next := trimIndent(nextLine(after))
	if next == "" || !keyBytes[next[0]] && next[0] != '+' || strings.HasPrefix(next, "/*") || startsStatement(next) {
		return 0
	}
	return len(after) - len(next)
}

// unbroken returns the text of a scalar, with what hyphens break over lines made whole.
func (v Value) unbroken() string {
	text := trimBlanks(v.Raw)
	if strings.IndexByte(text, '\n') < 0 || strings.IndexByte(text, '-') < 0 {
		return text
	}
	if v.isName {
		return hyphenBreak.ReplaceAllString(withSingleHyphens(text), "-")
	}
	if whole := wholeMeasure(text); whole != "" {
		return whole
	}
	if v.Quoted {
		return hyphen.Mend(text)
	}
	return hyphenBreak.ReplaceAllString(hyphen.Mend(text), "")
}

// withSingleHyphens joins an id whose own hyphen is followed by one that marks the break.
func withSingleHyphens(text string) string {
	if !strings.Contains(text, "--") {
		return text
	}
	return doubledBreak.ReplaceAllString(text, "-")
}

// wholeMeasure returns the one time or number that text is when its lines are joined, or "".
// The hyphen of a date or an exponent stays, and one that only marks the break goes.
func wholeMeasure(text string) string {
	const longest = 1000
	if len(text) > longest {
		return ""
	}
	kept, dropped := hyphenBreak.ReplaceAllString(text, "-"), hyphenBreak.ReplaceAllString(text, "")
	if strings.Contains(kept, "\n") {
		return ""
	}
	if _, hasSignedExponent := parseFloat(kept); hasSignedExponent {
		return kept
	}
	for _, whole := range []string{dropped, kept} {
		_, isNumber := parseFloat(whole)
		_, isTime := Value{Raw: whole}.Time()
		if isTime || isNumber {
			return whole
		}
	}
	return ""
}
