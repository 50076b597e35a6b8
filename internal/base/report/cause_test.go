package report

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

func at(file, pointer, rule, message string) diag.Finding {
	collection, _, _ := strings.Cut(file, "/")
	return diag.Finding{Code: "schema", Severity: diag.Error, File: file, Pointer: pointer, Rule: rule, Message: message,
		Collection: collection}
}

func inLabel(line int, message string) diag.Finding {
	return diag.Warnf("doubt", "A.LBL", line, "%s", message)
}

func TestWhatMakesOneCause(t *testing.T) {
	expect := func(want int, a, b diag.Finding) {
		t.Helper()
		r := New(Options{})
		r.Add(a)
		r.Add(b)
		if got := len(r.causes.byKey); got != want {
			t.Errorf("%v and %v make %d causes", a, b, got)
		}
	}
	expect(1, at("a", "/links/1/href", "type", "href must be text, not 1"), at("b", "/links/22/href", "type", "href must be text, not null"))
	expect(1, at("a", "/assets/data", "required type", `data lacks "type"`), at("a", "/assets/label", "required type", `label lacks "type"`))
	expect(1, at("a", "/geometry/coordinates/0", "", "it is clockwise"), at("a", "/geometry/coordinates/3/0", "", "it is clockwise"))
	expect(1, at("a", "/bbox", "", "the box [1, 2, 3, 4] is odd"), at("a", "/bbox", "", "the box [-5.5, 2, 3, 4] is odd"))
	expect(2, at("a", "/properties", "required a", `it lacks "a"`), at("a", "/properties", "required b", `it lacks "b"`))
	expect(2, at("a", "/properties/a", "type", "it must be text"), at("a", "/properties/b", "type", "it must be text"))
	expect(1, inLabel(1, `START_TIME "a b" of X/A.IMG on MARS is no time`), inLabel(9, `START_TIME "c" of B1 on IO is no time`))
	expect(2, inLabel(1, `START_TIME "a" is no time`), inLabel(1, `STOP_TIME "a" is no time`))
	expect(2, inLabel(1, "a list is not closed"), inLabel(1, "a comment is not closed"))
}

// crowd has one large cause that comes last, and thirty small ones of which the errors are the smallest.
func crowd(large int) *Report {
	r := New(Options{})
	for i := range 30 {
		f := at("a/x.json", fmt.Sprintf("/f%d", i), "type", "it is wrong")
		r.Add(f)
		f.Severity = diag.Warning
		r.Add(f)
		r.Add(f)
	}
	for i := range large {
		r.Add(at(fmt.Sprintf("c%d/%d.json", i%2, i), "/big", "type", "it is "+strings.Repeat("very ", 100)+"wrong"))
	}
	return r
}

func TestTheLargestCauseComesFirst(t *testing.T) {
	r := crowd(100)
	var got struct{ Causes []cause }
	if err := json.Unmarshal(written(t, r, "r.json"), &got); err != nil {
		t.Fatal(err)
	}
	c := got.Causes[0]
	if len(got.Causes) != 61 || c.Count != 100 || c.Field != "/big" || c.Rule != "type" || c.Example.File != "c0/0.json" ||
		!slices.Equal(c.Collections, []string{"c0", "c1"}) || c.Remedy != "Correct the value at the pointer." {
		t.Errorf("of %d causes, the first is %+v", len(got.Causes), c)
	}
	var text, notes strings.Builder
	r.Print(&text)
	for _, want := range []string{"error schema (100)\n", "... and 99 more, in c0, c1\n", "/f29", "... and 21 more causes: schema\n"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in\n%s", want, &text)
		}
	}
	r.Annotate(&notes)
	lines := slices.Collect(strings.Lines(notes.String()))
	if len(lines) != 10 || strings.Count(notes.String(), "::error ") != 10 || !strings.Contains(lines[0], "100 such in all") {
		t.Errorf("got\n%s", &notes)
	}
}

func TestLongReportsKeepToTheServicesLimits(t *testing.T) {
	r := crowd(26_000)
	defer r.Close()
	text := written(t, r, "r.xml")
	var suites struct {
		Tests int `xml:"tests,attr"`
	}
	head, _, _ := strings.Cut(string(text), "\n  <testsuite ")
	err := xml.Unmarshal([]byte(head+"</testsuites>"), &suites)
	if err != nil || len(text) > 30e6 || len(text) < 15e6 || suites.Tests != strings.Count(string(text), "<testcase ") ||
		!strings.Contains(string(text), "/f29") || !strings.Contains(string(text), " more like c0/0.json") {
		t.Errorf("JUnit: %d bytes, %d tests, %v", len(text), suites.Tests, err)
	}
	sarif := string(written(t, r, "r.sarif"))
	if n := strings.Count(sarif, `"ruleId"`); n != 25_000 || !strings.Contains(sarif, "Of 26090 findings") {
		t.Errorf("SARIF has %d results", n)
	}
}

func TestCausesAreBounded(t *testing.T) {
	r := New(Options{})
	for i := range 1000 {
		r.Add(at("a", fmt.Sprintf("/f%d", i), "", "x"))
	}
	if first := r.causes.sorted()[0]; len(r.causes.byKey) != maxCauses+1 || first.Count != 800 {
		t.Errorf("%d causes, the first %+v", len(r.causes.byKey), first)
	}
	if n := strings.Count(string(written(t, r, "r.xml")), "<testcase "); n != 1000 {
		t.Errorf("%d cases", n)
	}
}

func TestBaseline(t *testing.T) {
	old := []diag.Finding{
		inLabel(3, `START_TIME "x" is no time`), inLabel(4, "a list is not closed"), awkward,
		at("c/d/\xff 1.json", "/links/1", "required type", "it lacks a type"), at("c/d/2.json", "/gsd", "minimum", "not 0"),
	}
	name := filepath.Join(t.TempDir(), "known.json")
	record := func(findings []diag.Finding) string {
		r := New(Options{Record: NewBaseline()})
		for _, f := range findings {
			r.Add(f)
		}
		if n, err := r.WriteBaseline(name); n != len(findings) || err != nil || r.Failed() {
			t.Fatal(n, err, r.Failed())
		}
		text, _ := os.ReadFile(name)
		return string(text)
	}
	reversed := slices.Clone(old)
	slices.Reverse(reversed)
	if record(reversed) != record(old) {
		t.Error("the order of findings shows in the baseline")
	}
	expect := func(want string, ignore []string, findings ...diag.Finding) {
		t.Helper()
		known, err := ReadBaseline(name)
		if err != nil {
			t.Fatal(err)
		}
		r := New(Options{Known: known, Ignore: ignore})
		for _, f := range findings {
			r.Add(f)
		}
		if got := fmt.Sprint(r.summary(nil)); got != want || r.Failed() != (r.Errors() > 0) {
			t.Errorf("%v: got %s", findings, got)
		}
	}
	expect("[{errors 0} {warnings 0} {known 5} {gone 0}]", nil, old...)
	expect("[{errors 0} {warnings 0} {known 0} {gone 3}]", []string{"doubt"})
	expect("[{errors 0} {warnings 0} {known 4} {gone 1}]", nil,
		inLabel(30, `cannot read "y" as START_TIME`), inLabel(1, "an open list"),
		at("c/d/\xff 1.json", "/links/7", "required type", "other words"), at("c/d/2.json", "/gsd", "minimum", "not -1"))
	expect("[{errors 1} {warnings 0} {known 1} {gone 4}]", nil, old[4], old[4])
	expect("[{errors 3} {warnings 1} {known 0} {gone 5}]", nil, inLabel(3, `STOP_TIME "x" is no time`),
		at("c/d/3.json", "/gsd", "minimum", ""), at("c/d/2.json", "/gsd", "type", ""), at("c/d/2.json", "/id", "minimum", ""))

	r := New(Options{Record: NewBaseline()})
	r.Add(diag.Errorf("nothing-checked", "", 0, "x"))
	if n, _ := r.WriteBaseline(name); n != 0 || !r.Failed() {
		t.Error("a baseline accepts a run that checked nothing")
	}
}

func TestABadBaselineIsRefused(t *testing.T) {
	name := filepath.Join(t.TempDir(), "b.json")
	for text, want := range map[string]string{
		"": "b.json:1 is not a baseline", "{\n<<<<<<<": "b.json:2 is not", `{"summary": {}}`: "--write-baseline makes one",
		`{"pds3stac_baseline": 2}`: "later", `{"pds3stac_baseline": 1, "groups": [{"findings": [{}]}]}`: "group 1 lacks",
	} {
		os.WriteFile(name, []byte(text), 0o666)
		if _, err := ReadBaseline(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestABaselineMayBeSavedAsUTF16(t *testing.T) {
	const text = `{"pds3stac_baseline": 1, "groups": [` + "\r\n" +
		`{"findings": [{"severity": "error", "code": "schema", "count": 2}], "files": {"a/": ["b.json"]}}]}`
	name := filepath.Join(t.TempDir(), "b.json")
	os.WriteFile(name, []byte("\xff\xfe"+strings.Join(strings.Split(text, ""), "\x00")+"\x00"), 0o666)
	known, err := ReadBaseline(name)
	if err != nil {
		t.Fatal(err)
	}
	if got := known.counts[faultInFile{file: "a/b.json"}]; got != 2 {
		t.Errorf("it accepts %d findings, want 2", got)
	}
}

func TestThePageShowsEverythingAsText(t *testing.T) {
	const markup = `<script>alert(1)</script>`
	r := New(Options{Inputs: []string{markup}})
	r.Add(at(markup, "/"+markup, markup, markup).WithHint(markup))
	r.SetCoverage([]Coverage{{Collection: markup, Items: 2000, Time: 1999, Target: 1, Footprint: 500, Picture: 2000}})
	page := string(written(t, r, "r.html"))
	for _, want := range []string{"Failed, with 1 error", "<dt>products</dt><dd>2</dd>", "&gt;99%", "&lt;1%", ">25%", ">100%", ">0%"} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q", want)
		}
	}
	if strings.Contains(page, "<script") {
		t.Error("text became markup")
	}
}
