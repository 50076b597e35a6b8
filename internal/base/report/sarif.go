package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/docs/findings"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/version"
)

// maxResults is the most that GitHub's code scanning accepts in one run.
const maxResults = 25_000

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

type object = map[string]any

func sarifText(text string) object { return object{"text": text} }

// writeSARIF writes one run, with a rule for each code and a result for each finding.
func (r *Report) writeSARIF(w io.Writer, summary []Count) error {
	var codes []string
	rules := []object{}
	for _, c := range r.causes.sorted() {
		if !slices.Contains(codes, c.Code) {
			codes = append(codes, c.Code)
			rules = append(rules, sarifRule(c))
		}
	}
	invocation := object{"executionSuccessful": true}
	if total := r.errors + r.warnings; total > maxResults {
		note := fmt.Sprintf("Of %d findings, %d are listed, with every cause among them.", total, maxResults)
		invocation["toolExecutionNotifications"] = []object{{"level": "note", "message": sarifText(note)}}
	}
	driver := object{"name": "pds3stac", "version": version.String(), "rules": rules}
	fmt.Fprintf(w, "{\"$schema\": %q, \"version\": \"2.1.0\", \"runs\": [{\n", sarifSchema)
	fmt.Fprintf(w, "  \"tool\": {\"driver\": %s},\n  \"invocations\": [%s],\n", toJSON(driver), toJSON(invocation))
	fmt.Fprintf(w, "  \"columnKind\": \"unicodeCodePoints\",\n  \"properties\": {\"summary\": %s}", countsJSON(summary))
	err := writeList(w, "results", func(visit func([]byte) error) error {
		_, err := r.sample(maxResults, func(f diag.Finding) error {
			return visit(toJSON(r.sarifResult(f, slices.Index(codes, f.Code))))
		})
		return err
	})
	fmt.Fprint(w, "\n}]}\n")
	return err
}

func sarifRule(c *cause) object {
	meaning, remedy := findings.Explain(c.Code)
	description := sarifText(cmp.Or(meaning, c.Code))
	return object{
		"id": c.Code, "shortDescription": description, "fullDescription": description,
		"help": sarifText(cmp.Or(remedy, c.Code)), "defaultConfiguration": object{"level": c.Severity},
	}
}

// literal keeps a viewer from reading a message's brackets as a link, and its braces as a placeholder.
var literal = strings.NewReplacer("](", "] (", "{", "{{", "}", "}}")

func (r *Report) sarifResult(f diag.Finding, rule int) object {
	message := diag.Finding{Pointer: f.Pointer, Message: f.Message}.Error()
	if f.Hint != "" {
		message += "; " + f.Hint
	}
	result := object{
		"ruleId": f.Code, "ruleIndex": rule, "level": f.Severity, "message": sarifText(literal.Replace(message)),
	}
	if r.options.Known != nil {
		result["baselineState"] = "new"
	}
	// Code scanning refuses a result that has no place, so one about the whole run gets the first input.
	file := r.options.Locate(f.File)
	if f.File == "" && len(r.options.Inputs) > 0 {
		file = r.options.Inputs[0]
	}
	if file == "" {
		return result
	}
	region := object{"startLine": max(f.Line, 1)}
	if f.Column > 0 {
		region["startColumn"] = f.Column
	}
	location := object{"physicalLocation": object{"artifactLocation": object{"uri": uriOf(file)}, "region": region}}
	if f.Pointer != "" {
		location["logicalLocations"] = []object{{"fullyQualifiedName": f.Pointer, "kind": "property"}}
	}
	result["locations"] = []object{location}
	return result
}

func uriOf(file string) string {
	switch {
	case href.IsRemote(file):
		return file
	case filepath.IsAbs(file):
		return strings.TrimSuffix(href.Dir(file), "/")
	}
	return href.Escape(filepath.ToSlash(file))
}
