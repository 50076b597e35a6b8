package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// maxJUnit is the size that a JUnit report keeps under. GitLab refuses one of 30 MB.
const maxJUnit = 25_000_000

// A suite writes test cases, and counts them.
type suite struct {
	w                     io.Writer
	size, tests, failures int
}

// writeJUnit writes one test case for each finding, failed if the finding
// fails the run. A clean run has one passing case, as CI servers refuse none.
func (r *Report) writeJUnit(w io.Writer, summary []Count) error {
	limit := r.errors + r.warnings
	var trial suite
	for {
		trial = suite{w: io.Discard}
		if err := r.writeCases(&trial, limit); err != nil {
			return err
		}
		if trial.size < maxJUnit || limit == 0 {
			break
		}
		limit = int(0.9 * float64(limit) * maxJUnit / float64(trial.size))
	}
	name := escape(r.options.Name)
	totals := fmt.Sprintf(`name="%s" tests="%d" failures="%d" errors="0"`, name, max(trial.tests, 1), trial.failures)
	fmt.Fprintf(w, "%s<testsuites %s>\n  <testsuite %[2]s>\n    <properties>\n", xml.Header, totals)
	for _, count := range summary {
		fmt.Fprintf(w, "      <property name=\"%s\" value=\"%d\"/>\n", escape(count.Name), count.N)
	}
	fmt.Fprintln(w, "    </properties>")
	if trial.tests == 0 {
		fmt.Fprintf(w, "    <testcase classname=\"%s\" name=\"no findings\"/>\n", name)
	}
	err := r.writeCases(&suite{w: w}, limit)
	fmt.Fprintln(w, "  </testsuite>\n</testsuites>")
	return err
}

// writeCases writes at most limit findings, and then one case for the rest of each cause.
func (r *Report) writeCases(s *suite, limit int) error {
	leftOut, err := r.sample(limit, func(f diag.Finding) error { return s.writeCase(f, r.fails(f)) })
	for _, c := range r.causes.sorted() {
		if leftOut[c] > 0 && err == nil {
			f := diag.Finding{Code: c.Code, Severity: c.Severity, Hint: c.Remedy}
			f.Message = fmt.Sprintf("%d more like %s", leftOut[c], c.Example.Error())
			err = s.writeCase(f, r.fails(f))
		}
	}
	return err
}

func (s *suite) writeCase(f diag.Finding, fails bool) error {
	// CI servers merge cases of one name, so the name holds the whole finding.
	name := escape(f.Error())
	text := escape(fmt.Sprintf("%s %s: ", f.Severity, f.Code)) + name
	if f.Hint != "" {
		text += "\nhint: " + escape(f.Hint)
	}
	body := "<system-out>" + text + "</system-out>"
	if fails {
		body = fmt.Sprintf(`<failure type="%s" message="%s">%s</failure>`, escape(f.Code), escape(f.Message), text)
		s.failures++
	}
	n, err := fmt.Fprintf(s.w, "    <testcase classname=\"%s\" name=\"%s\" file=\"%s\">%s</testcase>\n",
		escape(f.Code), name, escape(f.File), body)
	s.size += n
	s.tests++
	return err
}

func escape(text string) string {
	var out strings.Builder
	xml.EscapeText(&out, []byte(Plain(shorten(text)))) // a Builder cannot fail
	return out.String()
}
