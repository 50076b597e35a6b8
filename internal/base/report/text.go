package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/words"
)

// maxLine is how many characters of one finding a terminal gets.
const maxLine = 600

// Print writes the findings for a person to read: each code with its total
// and its first cases. It writes nothing when there are none.
func (r *Report) Print(w io.Writer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	cut := false
	for _, g := range r.sorted() {
		fmt.Fprintf(w, "%s %s (%d)\n", g.severity, g.code, g.count)
		var hints []string
		for _, f := range g.examples {
			// The dash keeps a file's name from starting a line, where a CI
			// runner would take "::" for a command.
			fmt.Fprintf(w, "  - %s\n", Plain(shorten(f.Error())))
			if f.Hint != "" && !slices.Contains(hints, f.Hint) {
				hints = append(hints, f.Hint)
			}
		}
		if more := g.count - len(g.examples); more > 0 {
			fmt.Fprintf(w, "  ... and %d more\n", more)
			cut = true
		}
		for _, hint := range hints {
			fmt.Fprintf(w, "  hint: %s\n", Plain(hint))
		}
	}
	if r.errors+r.warnings+r.ignored == 0 {
		return
	}
	fmt.Fprintf(w, "%s, %s", words.Count(r.errors, "error"), words.Count(r.warnings, "warning"))
	if r.ignored > 0 {
		fmt.Fprintf(w, ", %d ignored", r.ignored)
	}
	if cut && r.options.Brief {
		fmt.Fprint(w, "; --report FILE lists them all")
	}
	fmt.Fprintln(w)
}

// Annotate writes the examples of each code as GitHub Actions annotations.
// locate turns a finding's file into a path from the working directory.
func (r *Report) Annotate(w io.Writer, locate func(file string) string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	data := strings.NewReplacer("%", "%25")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	for _, g := range r.sorted() {
		for _, f := range g.examples {
			fmt.Fprintf(w, "::%s ", g.severity)
			if f.File != "" {
				fmt.Fprintf(w, "file=%s,", property.Replace(Plain(locate(f.File))))
			}
			if f.Line > 0 {
				fmt.Fprintf(w, "line=%d,", f.Line)
			}
			if f.Column > 0 {
				fmt.Fprintf(w, "col=%d,", f.Column)
			}
			message := diag.Finding{Pointer: f.Pointer, Message: f.Message}.Error()
			fmt.Fprintf(w, "title=%s::%s", property.Replace(g.code), data.Replace(Plain(shorten(message))))
			if f.Hint != "" {
				fmt.Fprint(w, "%0Ahint: ", data.Replace(Plain(f.Hint)))
			}
			fmt.Fprintln(w)
		}
	}
}

// Plain returns text as one line that cannot steer a terminal or a CI runner:
// control characters, direction marks and stray bytes are spelt out.
func Plain(text string) string {
	var out strings.Builder
	for i, c := range text {
		switch {
		case c == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			fmt.Fprintf(&out, `\x%02x`, text[i])
		case c == '[' && strings.HasSuffix(text[:i], "##"): // GitHub's older commands, read anywhere in a line
			out.WriteString(`\[`)
		case unicode.IsGraphic(c):
			out.WriteRune(c)
		default:
			out.WriteString(strings.Trim(strconv.QuoteRune(c), "'"))
		}
	}
	return out.String()
}

// PlainLines is [Plain] for text of several lines, such as joined errors. A later line that a CI runner
// could take for a command is continued from the one before.
func PlainLines(text string) string {
	var out strings.Builder
	for i, line := range strings.Split(text, "\n") {
		switch {
		case i == 0:
		case strings.HasPrefix(strings.TrimSpace(line), "::"):
			out.WriteString(`\n`)
		default:
			out.WriteByte('\n')
		}
		out.WriteString(Plain(line))
	}
	return out.String()
}

func shorten(text string) string {
	if utf8.RuneCountInString(text) > maxLine {
		return fmt.Sprintf("%.*s...", maxLine, text)
	}
	return text
}
