package report

import (
	"cmp"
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

const (
	maxLine        = 600 // characters of one finding that a terminal gets
	maxPrinted     = 40  // causes
	maxAnnotations = 10  // GitHub shows no more of one step
	// A run with more findings than this shows fewer examples of each cause, so that all fit a screen or two.
	fewFindings = 60
)

// Print writes the findings for a person to read: each cause with its total,
// its first cases and its remedy. It writes nothing when there is nothing to say.
func (r *Report) Print(w io.Writer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	shown, others := r.causes.leading(maxPrinted)
	examples := maxExamples
	if r.errors+r.warnings > fewFindings {
		examples = max(1, 2*maxExamples/len(shown))
	}
	isCut := len(others) > 0
	said := map[string]bool{}
	for _, c := range shown {
		c.print(w, examples, said)
		isCut = isCut || c.Count > min(examples, len(c.examples))
	}
	if len(others) > 0 {
		var codes []string
		for _, c := range others {
			codes = append(codes, c.Code)
		}
		slices.Sort(codes)
		fmt.Fprintf(w, "... and %s: %s\n",
			words.Count(len(others), "more cause"), strings.Join(slices.Compact(codes), ", "))
	}
	r.printTotals(w, isCut)
}

// print leaves out a hint that has been said already.
func (c *cause) print(w io.Writer, most int, said map[string]bool) {
	fmt.Fprintf(w, "%s %s (%d)\n", c.Severity, c.Code, c.Count)
	examples := c.examples[:min(most, len(c.examples))]
	for _, f := range examples {
		// The dash keeps a file's name from starting a line, where a CI
		// runner would take "::" for a command.
		fmt.Fprintf(w, "  - %s\n", Plain(shorten(f.Error())))
	}
	if more := c.Count - len(examples); more > 0 {
		fmt.Fprintf(w, "  ... and %d more%s\n", more, Plain(shorten(c.places())))
	}
	for _, f := range examples {
		hint := cmp.Or(f.Hint, c.Remedy)
		if hint != "" && !said[hint] {
			fmt.Fprintf(w, "  hint: %s\n", Plain(hint))
		}
		said[hint] = true
	}
}

func (r *Report) printTotals(w io.Writer, isCut bool) {
	known := r.options.Known
	if r.errors+r.warnings+r.ignored == 0 && known == nil {
		return
	}
	fmt.Fprintf(w, "%s, %s", words.Count(r.errors, "error"), words.Count(r.warnings, "warning"))
	if r.ignored > 0 {
		fmt.Fprintf(w, ", %d ignored", r.ignored)
	}
	if known != nil {
		fmt.Fprintf(w, "; of the baseline, %d known and %d gone", r.known, known.left(r.options.Ignore))
	}
	if isCut && r.options.Brief {
		fmt.Fprint(w, "; --report FILE lists them all")
	}
	fmt.Fprintln(w)
}

// Annotate writes an example of each of the leading causes as a GitHub Actions annotation.
func (r *Report) Annotate(w io.Writer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	data := strings.NewReplacer("%", "%25")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	shown, _ := r.causes.leading(maxAnnotations)
	for _, c := range shown {
		f := c.Example
		fmt.Fprintf(w, "::%s ", c.Severity)
		if f.File != "" {
			fmt.Fprintf(w, "file=%s,", property.Replace(Plain(r.options.Locate(f.File))))
		}
		if f.Line > 0 {
			fmt.Fprintf(w, "line=%d,", f.Line)
		}
		if f.Column > 0 {
			fmt.Fprintf(w, "col=%d,", f.Column)
		}
		message := diag.Finding{Pointer: f.Pointer, Message: f.Message}.Error()
		fmt.Fprintf(w, "title=%s::%s", property.Replace(c.Code), data.Replace(Plain(shorten(message))))
		if c.Count > 1 {
			fmt.Fprintf(w, "%%0A%d such in all%s", c.Count, data.Replace(Plain(shorten(c.places()))))
		}
		if c.Remedy != "" {
			fmt.Fprint(w, "%0Ahint: ", data.Replace(Plain(c.Remedy)))
		}
		fmt.Fprintln(w)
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
