package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
)

// CheckFile says, before any work, why [Report.WriteFile] could not write name.
func CheckFile(name string) error {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return fmt.Errorf("the report %s is a folder", name)
	} else if err == nil && !info.Mode().IsRegular() {
		return nil // such as /dev/stdout, which is written in place
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	probe, err := os.CreateTemp(filepath.Dir(name), ".report-*.tmp")
	if err != nil {
		cause := errors.Unwrap(err) // without the name of the probe
		return fmt.Errorf("cannot write the report %s in %s: %w", name, filepath.Dir(name), cause)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// WriteFile replaces name with the whole report in one step: JUnit XML if the
// name ends in .xml, else JSON.
func (r *Report) WriteFile(name string, counts ...Count) error {
	return atomicfile.Write(name, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(name), ".xml") {
			return r.WriteJUnit(w, counts...)
		}
		return r.WriteJSON(w, counts...)
	})
}

// WriteJSON writes the summary, in the order given, and every finding.
func (r *Report) WriteJSON(w io.Writer, counts ...Count) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	out := bufio.NewWriter(w)
	var figures []string
	for _, count := range r.summary(counts) {
		figures = append(figures, fmt.Sprintf("%q: %d", count.Name, count.N))
	}
	fmt.Fprintf(out, "{\n  \"summary\": {%s},\n  \"diagnostics\": [", strings.Join(figures, ", "))
	before, end := "\n    ", "]\n}\n"
	err := r.all.each(func(line []byte) error {
		out.WriteString(before)
		before, end = ",\n    ", "\n  ]\n}\n"
		_, err := out.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	out.WriteString(end)
	return out.Flush()
}

// WriteJUnit writes one test case for each finding, failed if the finding
// fails the run. A clean run has one passing case, as CI servers refuse none.
func (r *Report) WriteJUnit(w io.Writer, counts ...Count) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	out := bufio.NewWriter(w)
	findings := r.errors + r.warnings
	totals := fmt.Sprintf(`name="%s" tests="%d" failures="%d" errors="0"`,
		escape(r.options.Name), max(findings, 1), r.failures())
	fmt.Fprintf(out, "%s<testsuites %s>\n  <testsuite %[2]s>\n    <properties>\n", xml.Header, totals)
	for _, count := range r.summary(counts) {
		fmt.Fprintf(out, "      <property name=\"%s\" value=\"%d\"/>\n", escape(count.Name), count.N)
	}
	fmt.Fprintln(out, "    </properties>")
	if findings == 0 {
		fmt.Fprintf(out, "    <testcase classname=\"%s\" name=\"no findings\"/>\n", escape(r.options.Name))
	}
	err := r.all.each(func(line []byte) error {
		var f diag.Finding
		if err := json.Unmarshal(line, &f); err != nil {
			return err
		}
		return r.writeCase(out, f)
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "  </testsuite>\n</testsuites>")
	return out.Flush()
}

func (r *Report) writeCase(w io.Writer, f diag.Finding) error {
	// CI servers merge cases of one name, so the name holds the whole finding.
	name := escape(f.Error())
	text := escape(fmt.Sprintf("%s %s: ", f.Severity, f.Code)) + name
	if f.Hint != "" {
		text += "\nhint: " + escape(f.Hint)
	}
	body := "<system-out>" + text + "</system-out>"
	if f.Severity != diag.Warning || r.options.Strict {
		body = fmt.Sprintf(`<failure type="%s" message="%s">%s</failure>`, escape(f.Code), escape(f.Message), text)
	}
	_, err := fmt.Fprintf(w, "    <testcase classname=\"%s\" name=\"%s\" file=\"%s\">%s</testcase>\n",
		escape(f.Code), name, escape(f.File), body)
	return err
}

// toJSON writes one of this package's values on one line. Since a report may be sent to a terminal, it
// also escapes the control characters that JSON allows.
func toJSON(value any) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.Encode(value) // strings and whole numbers cannot fail
	line := bytes.TrimSpace(text.Bytes())
	if !bytes.ContainsFunc(line, unicode.IsControl) {
		return line
	}
	var escaped []byte
	for _, c := range string(line) {
		if unicode.IsControl(c) {
			escaped = fmt.Appendf(escaped, `\u%04x`, c)
		} else {
			escaped = utf8.AppendRune(escaped, c)
		}
	}
	return escaped
}

func escape(text string) string {
	var out strings.Builder
	xml.EscapeText(&out, []byte(Plain(text))) // a Builder cannot fail
	return out.String()
}
