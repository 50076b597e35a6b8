package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
)

// CheckFile says, before any work, why [Report.WriteFile] could not write name.
func CheckFile(name string) error {
	if err := atomicfile.Probe(name); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	return nil
}

// IsPage says whether a report of this name is written as a web page.
func IsPage(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return extension == ".html" || extension == ".htm"
}

// WriteFile replaces name with the whole report in one step, in the format that its ending asks for.
func (r *Report) WriteFile(name string, counts ...Count) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	write := r.writeJSON
	switch lower := strings.ToLower(name); {
	case strings.HasSuffix(lower, ".xml"):
		write = r.writeJUnit
	case strings.HasSuffix(lower, ".sarif"), strings.HasSuffix(lower, ".sarif.json"):
		write = r.writeSARIF
	case IsPage(name):
		write = r.writePage
	}
	// The file is buffered, and its buffer keeps the first failure to write.
	return atomicfile.Write(name, func(w io.Writer) error { return write(w, r.summary(counts)) })
}

// writeJSON writes the summary in the order given, the causes, and every finding and change.
func (r *Report) writeJSON(w io.Writer, summary []Count) error {
	fmt.Fprintf(w, "{\n  \"summary\": %s", countsJSON(summary))
	writeList(w, "causes", eachOf(r.causes.sorted()))
	if r.changes.tallies != nil {
		writeList(w, "fields", eachOf(r.changes.sorted()))
		if err := writeList(w, "changes", r.changes.all.each); err != nil {
			return err
		}
	}
	err := writeList(w, "diagnostics", r.all.each)
	fmt.Fprint(w, "\n}\n")
	return err
}

func countsJSON(counts []Count) string {
	var figures []string
	for _, count := range counts {
		figures = append(figures, fmt.Sprintf("%s: %d", toJSON(count.Name), count.N))
	}
	return "{" + strings.Join(figures, ", ") + "}"
}

// A source calls visit with the JSON of each member of a list.
type source func(visit func(line []byte) error) error

func eachOf[T any](list []T) source {
	return func(visit func([]byte) error) error {
		for _, member := range list {
			if err := visit(toJSON(member)); err != nil {
				return err
			}
		}
		return nil
	}
}

// writeList adds a list to an open object, with a line for each member.
func writeList(w io.Writer, name string, each source) error {
	fmt.Fprintf(w, ",\n  %q: [", name)
	before, end := "\n    ", "]"
	err := each(func(line []byte) error {
		io.WriteString(w, before)
		before, end = ",\n    ", "\n  ]"
		_, err := w.Write(line)
		return err
	})
	io.WriteString(w, end)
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
