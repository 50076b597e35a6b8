package pds3

import (
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
)

// enclosed reads a symbol, or text in a word processor's quotes.
func (p *parser) enclosed(opener, closers string) Value {
	p.take(len(opener))
	for at := 0; ; {
		i := strings.IndexAny(p.rest[at:], closers)
		if i < 0 {
			return p.unclosed(len(p.rest))
		}
		end := at + i
		_, size := utf8.DecodeRuneInString(p.rest[end:])
		if statementLine(p.rest[at:end]) >= 0 {
			return p.unclosed(end)
		}
		at = end + size
		if at == len(p.rest) || !isLetter(p.rest[at]) { // before a letter, it is an apostrophe
			return p.text(end, size)
		}
	}
}

// text consumes n bytes of text and the quote after them.
func (p *parser) text(n, quote int) Value {
	v := Value{Line: p.line, Quoted: true}
	v.Raw = p.take(n)
	p.rest = p.rest[quote:]
	return v
}

// quoted reads text in double quotes. The next quote ends it, unless what
// surrounds that quote shows it to open the next value or to be part of the text.
func (p *parser) quoted(inList bool) Value {
	p.rest = p.rest[1:]
	s := p.rest
	end := strings.IndexByte(s, '"')
	if end < 0 {
		return p.unclosed(len(s))
	}
	text, after := s[:end], trimIndent(s[end+1:])
	oneLine := strings.IndexByte(text, '\n') < 0
	if oneLine && (inList || strings.HasPrefix(after, "\n")) {
		return p.text(end, 1)
	}
	next := skipTrivia(after)
	switch {
	case !p.final && strings.IndexByte(next, '\n') < 0 && len(next) < 200:
		p.needMore()
		return Value{}
	case strings.IndexByte(text, 0) >= 0 && passesEnd(text):
		return p.unclosed(end)
	case endsValue(next), inList && strings.IndexByte(",)}", next[0]) >= 0:
		return p.text(end, 1)
	case opensValue(text) || passesEnd(text):
		return p.unclosed(end)
	case inList || after[0] == '<':
		return p.text(end, 1)
	}
	last := p.lastQuote(end)
	if p.err != nil {
		return Value{}
	}
	v := p.text(last, 1)
	if last != end {
		p.warn(diag.Warnf("label-inner-quote", p.label.File, v.Line+strings.Count(text, "\n"),
			"a double quote inside text is kept as part of it").WithHint("use single quotes inside text"))
	}
	return v
}

// lastQuote finds the end of a text that has quotes inside it: the first later
// quote that a statement follows. It returns first if the next value opens sooner.
func (p *parser) lastQuote(first int) int {
	const mostQuotes, lookahead = 1000, 1000
	last := first
	for range mostQuotes {
		between, after, found := strings.Cut(p.rest[last+1:], `"`)
		if passesEnd(between) || found && opensValue(between) {
			return first
		}
		if !found {
			p.needMore()
			return first
		}
		last += 1 + len(between)
		if endsValue(after[:min(len(after), lookahead)]) {
			return last
		}
	}
	return first
}

// endsValue reports whether a statement comes next.
func endsValue(after string) bool {
	next := skipTrivia(after)
	return next == "" || next[0] == ';' || startsStatement(next)
}

// opensValue reports whether the last lines of text are those of a keyword
// waiting for its value.
func opensValue(text string) bool {
	text, ok := strings.CutSuffix(strings.TrimRight(text, " \t\r\n({"), "=")
	start := strings.LastIndexByte(text, '\n')
	key := trimBlanks(text[start+1:])
	return ok && start >= 0 && key != "" && key == leadingKey(key)
}

// passesEnd reports whether text runs past the END of a label.
func passesEnd(text string) bool {
	for rest := nextLine(text); rest != ""; rest = nextLine(rest) {
		if isEndLine(rest) {
			return true
		}
	}
	return false
}

// statementLine returns the offset of the first line that is a statement rather
// than prose, or -1. The opening line does not count.
func statementLine(text string) int {
	for rest := nextLine(text); rest != ""; rest = nextLine(rest) {
		line := trimIndent(rest)
		key := leadingKey(line)
		isKeyword := len(key) > 2 && key == strings.ToUpper(key) || strings.Contains(key, "_")
		if isKeyword && startsAssignment(line) || isCloser(key) || isEndLine(line) {
			return len(text) - len(rest)
		}
	}
	return -1
}

// unclosed ends text that lacks its closing quote at the first statement in
// the next n bytes.
func (p *parser) unclosed(n int) Value {
	text, line := p.rest[:n], p.line
	end := statementLine(text)
	if n == len(p.rest) {
		if !strings.Contains(text, "\x00") {
			p.needMore() // no data has begun, so an END may be just a word of the text
		}
		if end < 0 || !p.fragment && !passesEnd(text) {
			p.truncated(line, "in the text that opens here")
		}
	}
	if p.err != nil {
		return Value{}
	}
	if end < 0 {
		end = len(firstLine(text))
	}
	v := p.text(len(trimRight(text[:end])), 0)
	v.Raw = strings.TrimSuffix(v.Raw, "”")
	p.warn(diag.Warnf("label-open-quote", p.label.File, line,
		"a quote is not closed, and its text is taken to end on line %d", p.line).WithHint("add the closing quote"))
	return v
}
