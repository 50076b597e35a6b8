package words

import (
	"fmt"
	"strings"
	"unicode"
)

// SpellControls writes each control character of a text as \u001b and the like, so that the text
// cannot steer a terminal. Line feeds and tabs stay. JSON keeps its meaning.
func SpellControls(text string) string {
	steers := func(c rune) bool {
		if c > unicode.MaxLatin1 {
			return unicode.Is(unicode.Bidi_Control, c)
		}
		return unicode.IsControl(c) && c != '\n' && c != '\t'
	}
	if !strings.ContainsFunc(text, steers) {
		return text
	}
	var out strings.Builder
	for _, c := range text {
		if steers(c) {
			fmt.Fprintf(&out, `\u%04x`, c)
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}
