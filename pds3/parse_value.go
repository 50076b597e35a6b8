package pds3

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// assigned reads what follows an equals sign, which may be nothing.
func (p *parser) assigned(key string) Value {
	line := p.line
	if p.rest = trimIndent(p.rest); len(p.rest) > 1 && p.rest[0] == '#' && !isBlank(p.rest[1]) {
		return p.bare(false) // #3 is no comment here
	}
	p.skip()
	if p.line > line && startsStatement(p.rest) {
		return Value{Line: line}
	}
	if p.rest == "" && !isCloser(key) {
		p.truncated(line, "before the value of %s", key)
	}
	v := p.value(0)
	// The last digits of a bare value may be lost without a trace.
	if p.rest == "" && !v.Quoted && v.Items == nil && v.Unit == "" && !p.fragment && !isCloser(key) {
		p.truncated(line, "in the value of %s", key)
	}
	v.Line = line
	return v
}

// value reads a value and its unit, inside depth sets or sequences.
func (p *parser) value(depth int) (v Value) {
	switch {
	case p.rest == "":
	case p.rest[0] == '(' || p.rest[0] == '{':
		v = p.list(depth + 1)
	case p.rest[0] == '"':
		v = p.quoted(depth > 0)
	case p.rest[0] == '\'':
		v = p.enclosed("'", "'")
	case strings.HasPrefix(p.rest, "“"), strings.HasPrefix(p.rest, "”"):
		v = p.enclosed("“", `”“"`)
	case strings.HasPrefix(p.rest, "‘"):
		v = p.enclosed("‘", "’'")
	default:
		v = p.bare(depth > 0)
	}
	if rest := trimLeft(p.rest); strings.HasPrefix(rest, "<") {
		if n := strings.IndexAny(rest[1:], "<>=\n") + 1; rest[n] == '>' {
			v.Unit = trimBlanks(rest[1:n])
			p.take(len(p.rest) - len(rest) + n + 1)
		}
	}
	return v
}

// bare reads an unquoted value. It may be a phrase, so a blank ends it only
// where something else plainly starts.
func (p *parser) bare(inList bool) Value {
	s, end := p.rest, 0
scan:
	for i := 0; i < len(s); i++ {
		c := s[i]
		if end < i && !isBlank(c) && endsPhrase(s[:end], s[i:], inList) {
			break
		}
		switch c {
		case ' ', '\t', '\r':
			continue
		case '\n', ';':
			break scan
		case '<':
			if i > 0 {
				break scan
			}
		case ',', ')', '}':
			if inList {
				break scan
			}
		case '/':
			if strings.HasPrefix(s[i:], "/*") {
				break scan
			}
		default:
			if c < ' ' {
				break scan
			}
		}
		end = i + 1
	}
	p.rest = s[end:]
	return Value{Raw: s[:end], Line: p.line}
}

func endsPhrase(phrase, next string, inList bool) bool {
	if startsAssignment(next) || strings.HasPrefix(next, "# ") || strings.HasPrefix(next, "//") {
		return true
	}
	if !inList {
		// Records with no line ends put END on the last value's line.
		return isCloser(leadingKey(next)) || phrase != "" && strings.HasPrefix(next, "END") && isEndLine(next) && !isLetter(phrase[0])
	}
	if next[0] == '"' || next[0] == '(' && !isLetter(phrase[0]) {
		return true
	}
	_, isNumber := parseFloat(phrase)
	return isNumber && strings.IndexByte("0123456789+-.", next[0]) >= 0 && !strings.ContainsFunc(leadingKey(next), func(r rune) bool {
		return isLetter(byte(r)) && r|0x20 != 'e' // 1992 UY4 is one name, and 1 2E3 two numbers
	})
}

// list reads a set or a sequence.
func (p *parser) list(depth int) Value {
	v := Value{Line: p.line}
	from := len(p.members)
	p.take(1)
	p.checkNesting(depth)
	for awaited := true; ; {
		line := p.line
		p.skip()
		if p.rest == "" {
			p.truncated(v.Line, "in the list that opens here")
			break
		}
		if p.rest[0] == ')' || p.rest[0] == '}' {
			p.rest = p.rest[1:]
			break
		}
		if p.rest[0] == ',' {
			if awaited { // an empty member keeps its place
				p.members = append(p.members, Value{Line: p.line})
			}
			p.rest, awaited = p.rest[1:], true
			continue
		}
		if startsAssignment(p.rest) || p.rest[0] == ';' || isBinary(p.rest[0]) || p.line > line && (isCloser(leadingKey(p.rest)) || isEndLine(p.rest)) {
			p.warn(diag.Warnf("label-open-list", p.label.File, v.Line, "a list is not closed, and is taken to end before line %d", p.line))
			break
		}
		member := p.value(depth)
		p.members, awaited = append(p.members, member), false
	}
	if v.Items, p.members = popped(p.members, from); v.Items == nil {
		v.Items = []Value{}
	}
	return v
}

// enclosed reads a symbol, or text in a word processor's quotes.
func (p *parser) enclosed(opener, closers string) Value {
	p.take(len(opener))
	for at := 0; ; {
		i := strings.IndexAny(p.rest[at:], closers)
		if i < 0 {
			return p.unclosed(len(p.rest))
		}
		end, size := at+i, len("”")
		if p.rest[end] < 0x80 {
			size = 1
		}
		if statementLine(p.rest[at:end]) >= 0 {
			return p.unclosed(end)
		}
		if at = end + size; at == len(p.rest) || !isLetter(p.rest[at]) { // else an apostrophe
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
	switch {
	case after == "":
		p.needMore()
		return p.text(min(end, len(p.rest)), min(1, len(p.rest)))
	case oneLine && (inList || after[0] == '\n'):
		return p.text(end, 1)
	case inList && strings.IndexByte(",)}", after[0]) >= 0, endsValue(after):
		return p.text(end, 1)
	case !oneLine && (opensValue(text) || passesEnd(text)):
		return p.unclosed(end)
	case inList || after[0] == '\n' || after[0] == '<':
		return p.text(end, 1)
	}
	for last := end; ; {
		i := strings.IndexByte(s[last+1:], '"')
		if i < 0 || opensValue(s[last:last+1+i]) || passesEnd(s[last:last+1+i]) {
			if i < 0 && !passesEnd(s[last:]) {
				p.needMore()
			}
			return p.text(min(end, len(p.rest)), min(1, len(p.rest)))
		}
		if last += 1 + i; endsValue(s[last+1:]) {
			v := p.text(last, 1)
			p.warn(diag.Warnf("label-inner-quote", p.label.File, v.Line+strings.Count(text, "\n"), "a double quote inside text is kept as part of it").
				WithHint("use single quotes inside text"))
			return v
		}
	}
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
	return slices.ContainsFunc(strings.Split(text, "\n")[1:], isEndLine)
}

// statementLine returns where the first line of text, after its opening one,
// starts that is a statement rather than prose, or -1.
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
		if data := strings.IndexByte(text, 0); data < 0 {
			p.needMore() // END may be a word of the text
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
	p.warn(diag.Warnf("label-open-quote", p.label.File, line, "a quote is not closed, and its text is taken to end on line %d", p.line).
		WithHint("add the closing quote"))
	return v
}
