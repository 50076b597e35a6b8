// Package hyphen joins the words that a hyphen breaks at the end of a line.
//
// ODL drops every such hyphen. Writers also wrap lines at the hyphen of a
// compound or an id, so it stays wherever the text shows it to be one of those.
package hyphen

import (
	"slices"
	"strings"
	"unicode"
)

// Mend moves the second half of each broken word up to the first. The text
// keeps its other line breaks and its indents.
func Mend(text string) string {
	if !strings.Contains(text, "\n") || !strings.Contains(text, "-") {
		return text
	}
	m := mender{text: text, hasLowerCase: strings.ContainsFunc(text, unicode.IsLower)}
	var out []byte
	var previous string // the last word written, if it is broken
	wordEnd := 0        // where that word ends in out
	for line := range strings.Lines(text) {
		words := strings.TrimSpace(line)
		second := firstWord(words)
		if previous != "" && continues(previous, words) {
			out = out[:wordEnd]
			if !m.keeps(previous[:len(previous)-1], second) {
				out = out[:wordEnd-1]
			}
			rest := strings.TrimLeft(words[len(second):], " \t")
			indent, end, _ := strings.Cut(line, words)
			line = second + end
			if rest != "" {
				line = second + "\n" + indent + rest + end
			}
		}
		out = append(out, line...)
		previous = brokenWord(words)
		wordEnd = len(out) - len(line) + len(strings.TrimRightFunc(line, unicode.IsSpace))
	}
	return string(out)
}

func firstWord(line string) string {
	if end := strings.IndexAny(line, " \t"); end >= 0 {
		return line[:end]
	}
	return line
}

// brokenWord returns the last word of a line if a hyphen follows its last letter or digit, and else "".
func brokenWord(line string) string {
	half, isBroken := strings.CutSuffix(line, "-")
	if !isBroken || half == "" || strings.TrimRightFunc(half, isMark) != half {
		return ""
	}
	return line[strings.LastIndexAny(line, " \t")+1:]
}

// continues reports whether a line starts with the rest of a broken word. It
// does not in "S- and X-band", nor under a range of numbers in a table.
func continues(broken, line string) bool {
	word := firstWord(line)
	switch {
	case word == "" || strings.TrimLeftFunc(word, isMark) != word:
		return false
	case word == "and" || word == "or" || word == "AND" || word == "OR":
		return false
	}
	return !strings.Contains(line, "   ") || !strings.ContainsFunc(broken, unicode.IsDigit)
}

func isMark(r rune) bool      { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
func isNotLetter(r rune) bool { return !unicode.IsLetter(r) }

// A mender judges the hyphens of one text.
type mender struct {
	text         string
	hasLowerCase bool
	words        map[string]bool // all those of the text in lower case, once they are needed
}

// keeps reports whether the hyphen between two halves is part of the word.
func (m *mender) keeps(first, second string) bool {
	first, second = strings.TrimLeftFunc(first, isMark), strings.TrimRightFunc(second, isMark)
	second = strings.TrimSuffix(second, "'s")
	isID := strings.ContainsFunc(first+second, isNotLetter)
	hasCapital := strings.ContainsFunc(first[1:]+second, unicode.IsUpper) // as in "IR-lit" and "Reed-Solomon"
	if isID || len(first) == 1 || m.hasLowerCase && hasCapital {
		return true
	}
	first, second = strings.ToLower(first), strings.ToLower(second)
	if m.holds(first + second) {
		return false
	}
	return m.holds(first+"-"+second) || slices.Contains(openers, first) || slices.Contains(closers, second)
}

func (m *mender) holds(word string) bool {
	if m.words == nil {
		m.words = map[string]bool{}
		isBreak := func(r rune) bool { return r != '-' && isMark(r) }
		for word := range strings.FieldsFuncSeq(strings.ToLower(m.text), isBreak) {
			m.words[word] = true
		}
	}
	return m.words[word]
}

// These words commonly open or close a compound, and are seldom part of a longer word.
var (
	openers = strings.Fields(`low lower high higher near far long short wide narrow mid non post self half full
		two three four dual single double left right cross closed open line field gamma visible earth major fe mg`)
	closers = strings.Fields(`dependent controlled corrected centered based pointing pointed orbiting looking
		facing fixed shaped related specific scale level resolution angle band axis return frequency`)
)
