package pds3

import (
	"errors"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
)

const (
	maxNesting  = 64
	maxSlips    = 200  // a file with more warnings is damaged, not just careless
	maxBadLines = 2000 // more of them in a row are taken for data after a missing END
)

// maxParts bounds the statements and objects of a label, and also the members of its lists.
// Each takes some 80 bytes of memory, though it may take two of the file.
const maxParts = 1 << 20

// errStarved says that the text ran out, so more of the file must be read.
var errStarved = errors.New("the label goes on")

// A parser reads ODL. Every string it returns is a slice of its input.
type parser struct {
	rest     string // the text not yet read
	line     int
	final    bool // nothing follows rest in the file
	fragment bool // it is a format file, which needs no END
	label    *Label
	err      error

	key            string // whose value is being read
	assignments    int
	keptMembers    int
	sawOpenComment bool

	// Stacks of what is still open, so that each object and sequence gets one
	// slice of the right size when it closes.
	open       []openObject
	statements []Statement
	objects    []*Object
	members    []Value
}

type openObject struct {
	*Object
	statements, objects int // the heights of those stacks when it opened
}

func (p *parser) parse(text, name string, final, fragment bool) (*Label, error) {
	label := &Label{File: name}
	*p = parser{
		rest: text, line: 1, final: final, fragment: fragment, label: label,
		open:       append(p.open[:0], openObject{Object: &label.Object}),
		statements: p.statements[:0], objects: p.objects[:0], members: p.members[:0],
	}
	for p.err == nil && p.statement() {
	}
	if p.err != nil {
		return nil, p.err
	}
	for len(p.open) > 0 {
		p.pop()
	}
	return label, nil
}

// fail keeps the first error, and stops every loop by emptying the input.
func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.rest = ""
}

// needMore is called on meeting the end of the text, where that may not be the
// end of the file.
func (p *parser) needMore() {
	if !p.final {
		p.fail(errStarved)
	}
}

func (p *parser) truncated(line int, format string, args ...any) {
	p.needMore()
	p.fail(diag.Errorf("label-truncated", p.label.File, line, "the label is cut off "+format, args...).
		WithHint("fetch the file again"))
}

func (p *parser) warn(f diag.Finding) {
	p.label.Findings = append(p.label.Findings, f)
	if len(p.label.Findings) > maxSlips {
		p.fail(diag.Errorf("label-damaged", p.label.File, p.label.Findings[0].Line,
			"the label has more than %d faults; the first: %s", maxSlips, p.label.Findings[0].Message))
	}
}

func (p *parser) checkNesting(depth int) {
	if depth > maxNesting {
		p.fail(tooDeep(p.label.File, p.line))
	}
}

func tooDeep(file string, line int) error {
	return diag.Errorf("label-too-deep", file, line, "nesting passes the limit of %d", maxNesting)
}

// take consumes n bytes, which may span lines.
func (p *parser) take(n int) string {
	text := p.rest[:n]
	p.rest = p.rest[n:]
	p.line += strings.Count(text, "\n")
	return text
}

// skip consumes blanks and comments.
func (p *parser) skip() {
	for {
		s, i := p.rest, 0
		for ; i < len(s) && (s[i] == ' ' || '\t' <= s[i] && s[i] <= '\r'); i++ {
			if s[i] == '\n' {
				p.line++
			}
		}
		p.rest = s[i:]
		switch {
		case p.rest == "" || isLetter(s[i]):
			return
		case strings.HasPrefix(p.rest, "/*"):
			p.comment()
		case startsLineComment(p.rest):
			p.take(len(firstLine(p.rest)))
		case strings.HasPrefix(p.rest, "\u00a0"):
			p.take(len("\u00a0"))
		default:
			return
		}
	}
}

func (p *parser) comment() {
	n, closed, certain := commentLength(p.rest)
	line := p.line
	p.take(n)
	if !certain {
		p.needMore()
	}
	// Labels of one era leave every comment open, so one warning stands for all.
	if !closed && !p.sawOpenComment {
		p.sawOpenComment = true
		p.warn(diag.Warnf("label-open-comment", p.label.File, line,
			"a comment is not closed, and is taken to end with its line"))
	}
}

// statement reads one statement, and reports whether more may follow.
func (p *parser) statement() bool {
	p.skip()
	if p.rest == "" {
		p.needMore()
		return p.missingEnd()
	}
	key := leadingKey(p.rest)
	after := trimIndent(p.rest[len(key):])
	if key == "END" {
		if kind := leadingKey(after); kind == "OBJECT" || kind == "GROUP" {
			key, after = "END_"+kind, trimIndent(after[len(kind):])
		}
	}
	if strings.HasPrefix(after, "\n") && !startsEnd(p.rest) {
		if below := trimLeft(after); strings.HasPrefix(below, "=") {
			p.take(len(p.rest) - len(below)) // the sign is on a line of its own
			after = below
		}
	}
	switch {
	case key != "" && strings.HasPrefix(after, "="):
		p.rest = after[1:]
		p.assignment(withoutSFDU(strings.ToUpper(key)))
	case isCloser(key):
		p.rest = after
		p.close(strings.EqualFold(key, "END_GROUP"), "")
	case startsEnd(p.rest):
		p.rest = after
		return p.end()
	case startsSFDU(p.rest):
		p.take(strings.IndexFunc(p.rest[:min(len(p.rest), 200)]+" ", func(r rune) bool { return r <= ' ' }))
	case p.rest[0] == ';':
		p.take(1)
	default:
		return p.badLines()
	}
	return true
}

// withoutSFDU frees a first keyword from the SFDU labels glued to it.
func withoutSFDU(key string) string {
	if startsSFDU(key) && strings.HasSuffix(key, "PDS_VERSION_ID") {
		return "PDS_VERSION_ID"
	}
	return key
}

func (p *parser) assignment(key string) {
	line := p.line
	value := p.assigned(key)
	p.assignments++
	if p.assignments > maxParts {
		p.fail(diag.Errorf("label-too-large", p.label.File, line,
			"the label passes the limit of %d statements", maxParts))
		return
	}
	switch key {
	case "OBJECT", "BEGIN_OBJECT", "GROUP", "BEGIN_GROUP":
		object := &Object{Name: strings.ToUpper(value.Text()), Group: strings.HasSuffix(key, "GROUP"), Line: line}
		p.checkNesting(len(p.open))
		p.objects = append(p.objects, object)
		p.open = append(p.open, openObject{object, len(p.statements), len(p.objects)})
	case "END_OBJECT", "END_GROUP":
		p.close(key == "END_GROUP", strings.ToUpper(value.Text()))
	default:
		p.statements = pushed(p.statements, Statement{key, value})
	}
}

// close ends the innermost object. If the name is that of an outer object, it
// ends that one and all inside it.
func (p *parser) close(group bool, name string) {
	if len(p.open) == 1 {
		p.unbalanced(p.line, "the end of %q closes nothing, and is ignored", name)
		return
	}
	inner := p.open[len(p.open)-1]
	if name != "" && name != inner.Name {
		if slices.ContainsFunc(p.open, func(o openObject) bool { return o.Name == name && o.Group == group }) {
			p.unbalanced(inner.Line, "%s is not closed, and is taken to end with %s on line %d",
				inner.Name, name, p.line)
			for p.open[len(p.open)-1].Name != name {
				p.pop()
			}
		} else {
			p.unbalanced(p.line, "the end of %s is taken for that of %s, opened on line %d",
				name, inner.Name, inner.Line)
		}
	}
	p.pop()
}

func (p *parser) unbalanced(line int, format string, args ...any) {
	p.warn(diag.Warnf("label-unbalanced", p.label.File, line, format, args...))
}

func (p *parser) pop() {
	o := p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	o.Statements, p.statements = popped(p.statements, o.statements)
	o.Objects, p.objects = popped(p.objects, o.objects)
}

// pushed is append, but doubles a full stack, which leaves far less garbage behind a long one.
func pushed[T any](stack []T, top T) []T {
	if len(stack) == cap(stack) {
		stack = append(make([]T, 0, max(2*len(stack), 16)), stack...)
	}
	return append(stack, top)
}

// popped moves the top of a stack, from the given height, to a slice of its own.
func popped[T any](stack []T, from int) (top, rest []T) {
	top = append(top, stack[from:]...)
	return slices.Clip(top), stack[:from]
}

// end handles END, which inside an object may be that of a format file that
// was pasted in.
func (p *parser) end() (more bool) {
	if p.rest == "" {
		p.needMore()
	}
	if len(p.open) == 1 {
		return false
	}
	next := skipTrivia(p.rest)
	if startsStatement(next) {
		return true
	}
	if len(next) < 80 {
		p.needMore()
	}
	inner := p.open[len(p.open)-1]
	p.unbalanced(inner.Line, "%s is not closed, and is taken to end with the label", inner.Name)
	return false
}

func (p *parser) missingEnd() (more bool) {
	inner := p.open[len(p.open)-1]
	switch {
	case len(p.open) > 1 && p.isTemplate():
		p.unbalanced(inner.Line, "%s is not closed, and is taken to end with the file", inner.Name)
	case len(p.open) > 1:
		p.fail(diag.Errorf("label-truncated", p.label.File, inner.Line,
			"the label is cut off at line %d, inside the %s that opens here", p.line, inner.Name).
			WithHint("fetch the file again"))
	case !p.fragment:
		p.warn(diag.Warnf("label-no-end", p.label.File, p.line, "the label has no END").
			WithHint("check that the file is complete"))
	}
	return false
}

// isTemplate recognises a catalog file from before PDS3. Those have no END, and
// some never closed their last objects.
func (p *parser) isTemplate() bool {
	return filename.HasExt(p.label.File, "CAT") && p.open[1].statements == 0
}

// badLines skips to the next statement, and reports whether there is one. If
// there is none, what was skipped is the data behind a label with no END.
func (p *parser) badLines() (more bool) {
	next := trimLeft(p.rest)
	blanks := p.rest[:len(p.rest)-len(next)]
	isPadding := p.rest[0] == 0 && strings.Trim(blanks, "\x00 \r\n") == ""
	if isPadding && startsStatement(skipTrivia(next)) {
		p.take(len(blanks))
		return true
	}
	if key := leadingKey(p.rest); key != "" && trimRight(p.rest) == key && !strings.Contains(p.rest, "\n") {
		p.truncated(p.line, "in the keyword %s", excerpt(p.rest))
		return false
	}
	rest, binary := p.rest, 0
	for range maxBadLines {
		if hasBinary(firstLine(rest)) {
			binary++
		}
		rest = trimIndent(nextLine(rest))
		if rest == "" && binary == 0 {
			p.needMore()
		}
		if rest == "" || binary > 1 {
			break
		}
		resumes := startsStatement(rest) || strings.HasPrefix(rest, "/*")
		if resumes && (binary == 0 || !hasBinary(firstLine(rest))) {
			first, text := p.line, excerpt(p.rest)
			p.take(len(p.rest) - len(rest))
			p.skipped(first, text)
			return true
		}
	}
	if binary == 0 && p.fragment {
		p.skipped(p.line, excerpt(p.rest))
	}
	return p.missingEnd()
}

func (p *parser) skipped(line int, text string) {
	f := diag.Warnf("label-bad-line", p.label.File, line, "%q is no statement, and is skipped", text)
	if p.line > line+1 {
		f.Message += " with what follows it, as far as the next one"
	}
	p.warn(f.WithHint("write KEYWORD = VALUE, or make it a /* comment */"))
}
