package report

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

var awkward = diag.Errorf("bad", "::a,b.lbl", 3, "100%% <\"\x1b[2J\n::error::x ##[group] \u202e \xff é").WithHint("mend it")

func TestPrint(t *testing.T) {
	r := New(Options{Ignore: []string{"noise"}, Brief: true})
	for i := range 7 {
		r.Add(diag.Warnf("doubt", fmt.Sprint(i), 0, "hm").WithHint("look"))
	}
	r.Add(awkward)
	r.Add(diag.Errorf("noise", "", 0, "x"))
	var out strings.Builder
	r.Print(&out)
	const want = `warning doubt (7)
  - 0: hm
  - 1: hm
  - 2: hm
  - 3: hm
  - 4: hm
  ... and 2 more
  hint: look
error bad (1)
  - ::a,b.lbl:3: 100% <"\x1b[2J\n::error::x ##\[group] \u202e \xff é
  hint: mend it
1 error, 7 warnings, 1 ignored; --report FILE lists them all
`
	if out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}

func TestAnnotate(t *testing.T) {
	r := New(Options{Locate: func(file string) string { return "vol/" + file }})
	r.Add(awkward)
	var out strings.Builder
	r.Annotate(&out)
	const want = `::error file=vol/%3A%3Aa%2Cb.lbl,line=3,title=bad::100%25 <"\x1b[2J\n::error::x ##\[group] \u202e \xff é%0Ahint: mend it` + "\n"
	if out.String() != want {
		t.Errorf("got %s", &out)
	}
}

func written(t *testing.T, r *Report, name string) []byte {
	t.Helper()
	name = filepath.Join(t.TempDir(), name)
	if err := r.WriteFile(name, Count{"products", 2}); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestJSONHoldsEveryFindingInOrder(t *testing.T) {
	for _, n := range []int{0, 1, 30_000} {
		r := New(Options{})
		defer r.Close()
		want := []diag.Finding{}
		for i := range n {
			want = append(want, diag.Warnf("doubt", "a.lbl", i+1, "a line\nand another"))
			r.Add(want[i])
		}
		var got struct {
			Summary     map[string]int
			Diagnostics []diag.Finding
		}
		err := json.Unmarshal(written(t, r, "r.json"), &got)
		if err != nil || !reflect.DeepEqual(got.Diagnostics, want) || !reflect.DeepEqual(got.Summary, map[string]int{"products": 2, "errors": 0, "warnings": n}) {
			t.Errorf("%d findings: %v, %v, %d read", n, err, got.Summary, len(got.Diagnostics))
		}
		if r.all.recent.Len() > spoolMemory {
			t.Errorf("%d bytes stayed in memory", r.all.recent.Len())
		}
	}
}

func TestJUnit(t *testing.T) {
	doubt := diag.Warnf("doubt", "", 0, "\x00]]>")
	for _, c := range []struct {
		strict          bool
		findings        []diag.Finding
		tests, failures int
	}{
		{false, nil, 1, 0},
		{false, []diag.Finding{doubt}, 1, 0},
		{false, []diag.Finding{awkward, doubt}, 2, 1},
		{true, []diag.Finding{awkward, doubt}, 2, 2},
	} {
		r := New(Options{Strict: c.strict})
		for _, f := range c.findings {
			r.Add(f)
		}
		var got struct {
			Tests    int        `xml:"tests,attr"`
			Failures int        `xml:"failures,attr"`
			Failed   []struct{} `xml:"testsuite>testcase>failure"`
		}
		err := xml.Unmarshal(written(t, r, "r.XML"), &got)
		if err != nil || got.Tests != c.tests || got.Failures != c.failures || len(got.Failed) != c.failures || r.Failed() != (c.failures > 0) {
			t.Errorf("%+v: got %+v, %v", c, got, err)
		}
	}
}

func TestCheckFile(t *testing.T) {
	dir := t.TempDir()
	for name, ok := range map[string]bool{"r.json": true, ".": false, "absent/r.json": false} {
		if err := CheckFile(filepath.Join(dir, name)); err == nil != ok {
			t.Errorf("%s: %v", name, err)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
