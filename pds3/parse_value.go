package pds3

import (
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// assigned reads what follows an equals sign, which may be nothing.
func (p *parser) assigned(key string) Value {
	line := p.line
	p.key = key
	p.rest = trimIndent(p.rest)
	if len(p.rest) > 1 && p.rest[0] == '#' && !isBlank(p.rest[1]) {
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
	v.isName = v.Items == nil && strings.IndexByte(v.Raw, '\n') >= 0 && namesSomething(p.key)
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
		if end < i && !isBlank(c) && endsPhrase(s[:end], s[i:], i-end, inList) {
			break
		}
		switch c {
		case ' ', '\t', '\r':
			continue
		case '\n':
			gap := continuation(s[:end], s[i:])
			if gap == 0 {
				break scan
			}
			i += gap
		case ';':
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
	v := Value{Raw: s[:end], Line: p.line}
	p.take(end)
	return v
}

func endsPhrase(phrase, next string, blanks int, inList bool) bool {
	if startsAssignment(next) || strings.HasPrefix(next, "# ") || strings.HasPrefix(next, "//") {
		return true
	}
	if !inList {
		// Records with no line ends put END on the last value's line.
		isEnd := strings.HasPrefix(next, "END") && isEndLine(next)
		return isCloser(leadingKey(next)) || isEnd && (blanks > 1 || !isLetter(phrase[0]))
	}
	if next[0] == '"' || next[0] == '(' && !isLetter(phrase[0]) {
		return true
	}
	// Two numbers may lack their comma: 1 2E3 is two members, but 1992 UY4 is one name.
	_, isNumber := parseFloat(phrase)
	isNameLetter := func(r rune) bool { return isLetter(byte(r)) && r != 'e' && r != 'E' }
	return isNumber && strings.Contains("0123456789+-.", next[:1]) &&
		!strings.ContainsFunc(leadingKey(next), isNameLetter)
}

// list reads a set or a sequence.
func (p *parser) list(depth int) Value {
	v := Value{Line: p.line}
	from, keptBefore := len(p.members), p.keptMembers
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
				p.keep(Value{Line: p.line})
			}
			p.rest, awaited = p.rest[1:], true
			continue
		}
		closesOnNewLine := p.line > line && (isCloser(leadingKey(p.rest)) || isEndLine(p.rest))
		if startsAssignment(p.rest) || p.rest[0] == ';' || isBinary(p.rest[0]) || closesOnNewLine {
			p.warn(diag.Warnf("label-open-list", p.label.File, v.Line,
				"a list is not closed, and is taken to end before line %d", p.line))
			break
		}
		p.keep(p.value(depth))
		awaited = false
	}
	if p.err != nil || p.keptMembers > maxParts {
		p.members = p.members[:from]
		if depth == 1 && p.err == nil {
			p.keptMembers = keptBefore
			p.warn(diag.Warnf("label-long-list", p.label.File, v.Line,
				"the value of %s is left out: the label's lists pass the limit of %d members", p.key, maxParts).
				WithHint("move so many values into a table"))
		}
		return v
	}
	v.Items, p.members = popped(p.members, from)
	if v.Items == nil {
		v.Items = []Value{}
	}
	return v
}

// keep adds a member to the open list. Past the limit it only counts, so that memory stays bounded.
func (p *parser) keep(member Value) {
	p.keptMembers++
	if p.keptMembers <= maxParts {
		p.members = pushed(p.members, member)
	}
}
