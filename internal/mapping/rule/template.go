package rule

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
)

// A Template is text in which ${KEYWORD} stands for a keyword's source text and
// ${expression} for a result. Plain braces, as in {z}/{x}/{y}, stay.
type Template struct {
	source string
	texts  []string // one more than holes
	holes  []*Expr
}

// UnmarshalText compiles the template.
func (t *Template) UnmarshalText(text []byte) error {
	*t = Template{source: string(text)}
	for rest := t.source; ; {
		before, after, found := strings.Cut(rest, "${")
		t.texts = append(t.texts, before)
		if !found {
			return nil
		}
		end := closingBrace(after)
		if end < 0 {
			return fmt.Errorf("bad template %q: ${ is not closed", text)
		}
		source, hole := strings.TrimSpace(after[:end]), new(Expr)
		if isKeyword(source) {
			source = "text(" + strconv.Quote(source) + ")"
		}
		if err := hole.UnmarshalText([]byte(source)); err != nil {
			return err
		}
		t.holes, rest = append(t.holes, hole), after[end+1:]
	}
}

func closingBrace(text string) int {
	depth := 0
	for i, c := range text {
		switch {
		case c == '{':
			depth++
		case c == '}' && depth == 0:
			return i
		case c == '}':
			depth--
		}
	}
	return -1
}

func (t *Template) String() string { return t.source }

// Text fills the template. It is false when the template is empty or a hole has no value.
func (t *Template) Text(s Source) (string, bool) { return t.fill(s, false) }

// URL is [Template.Text] with each value percent-encoded, but for its slashes.
func (t *Template) URL(s Source) (string, bool) { return t.fill(s, true) }

func (t *Template) fill(s Source, escape bool) (string, bool) {
	var out strings.Builder
	for i, hole := range t.holes {
		text := ValueOf(hole.Value(s)).Text()
		if text == "" {
			return "", false
		}
		if escape {
			text = strings.ReplaceAll(strings.ReplaceAll(url.QueryEscape(text), "+", "%20"), "%2F", "/")
		}
		out.WriteString(t.texts[i])
		out.WriteString(text)
	}
	return out.String() + t.texts[len(t.holes)], t.source != ""
}

// Outline returns the template with "x" for each hole, to check its form.
func (t *Template) Outline() string { return strings.Join(t.texts, "x") }

// Constant reports whether the template has no holes.
func (t *Template) Constant() bool { return len(t.holes) == 0 }
