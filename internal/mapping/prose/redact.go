package prose

import (
	"regexp"
	"strings"
)

var (
	mailAddress = regexp.MustCompile(`(?i)(mailto:)?[\pL0-9._%+'-]+` +
		`(@\s*[a-z0-9-]+(\.[a-z0-9-]+)*\.[a-z]{2,}|@[a-z][a-z0-9-]+|\s*[(\[]at[)\]]\s*[a-z0-9-]+(\.[a-z0-9-]+)+)`)
	announcedPhone = regexp.MustCompile(`(?i)\b((?:tele)?phone|tel|fax|telefax)` +
		`((?:[\s_]+(?:number|no)\b)?[\s.:#=]*)([+(]*\d[\d ()./-]{5,}\d)`)
	americanPhone = regexp.MustCompile(`(\+?\b1[ .-])?` +
		`(\(\d{3}\)\s*\d{3}[ .-]|\b\d{3}[-/]\s*\d{3}-|\b\d{3} \d{3}-|\b\d{3}\.\d{3}\.)\d{4}\b`)
	internationalPhone = regexp.MustCompile(`\B\+[1-9]\d*([ -]?\(\d+\) ?\d+|[ -]\d+)*`)
)

const (
	noMail  = "(e-mail address removed)"
	noPhone = "(telephone number removed)"
)

// redact takes e-mail addresses and telephone numbers out of a text.
func redact(text string) string {
	if strings.Contains(text, "@") || strings.Contains(text, "(at)") || strings.Contains(text, "[at]") {
		text = mailAddress.ReplaceAllLiteralString(text, noMail)
	}
	if !hasDigitGroups(text) {
		return text
	}
	text = announcedPhone.ReplaceAllString(text, "${1}${2}"+noPhone)
	text = replaceAlone(text, americanPhone)
	return replaceAlone(text, internationalPhone)
}

// replaceAlone removes the matches of 10 to 15 digits, unless they are part of a longer id, DOI or number.
func replaceAlone(text string, pattern *regexp.Regexp) string {
	var out strings.Builder
	copied := 0
	for _, at := range pattern.FindAllStringIndex(text, -1) {
		start, end := at[0], at[1]
		count := 0
		for i := start; i < end; i++ {
			if isDigit(text[i]) {
				count++
			}
		}
		joinedBefore := start > 1 && strings.Contains("-./_", text[start-1:start]) && isWord(text[start-2])
		joinedAfter := end+1 < len(text) && strings.Contains("-./_", text[end:end+1]) && isDigit(text[end+1])
		if count >= 10 && count <= 15 && !joinedBefore && !joinedAfter {
			out.WriteString(text[copied:start] + noPhone)
			copied = end
		}
	}
	return out.String() + text[copied:]
}

// hasDigitGroups keeps ordinary text away from the regular expressions: any
// telephone number has seven digits with only punctuation between them.
func hasDigitGroups(text string) bool {
	count := 0
	for i := range len(text) {
		switch c := text[i]; {
		case isDigit(c):
			count++
			if count == 7 {
				return true
			}
		case isWord(c) || c == ',':
			count = 0
		}
	}
	return false
}
