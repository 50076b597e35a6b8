package schemas

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func newValidator(t testing.TB, o Options) *Validator {
	t.Helper()
	v, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func withCode(findings []diag.Finding, code string) []diag.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f diag.Finding) bool { return f.Code != code })
}

func TestVerdictsOnOfficialExamples(t *testing.T) {
	examples := testenv.Shared(t, "stac-examples")
	published := newValidator(t, Options{Dir: testenv.Shared(t, "official-schemas")})
	embedded := newValidator(t, Options{})
	table, err := os.ReadFile(filepath.Join(examples, "VERDICTS.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	compared := 0
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		name, invalid := cells[0], cells[1] == "invalid"
		doc := jsontest.Read(t, filepath.Join(examples, name))

		findings := published.Check(name, doc)
		if faults := withCode(findings, "schema"); len(faults) > 0 != invalid {
			t.Errorf("%s is %s, but the published schemas give %v", name, cells[1], faults)
		}
		if got, want := len(withCode(findings, "schema-unchecked")), strings.Count(row, "NOSCHEMA"); got != want {
			t.Errorf("%s: %d schemas are unchecked, want %d: %v", name, got, want, findings)
		}
		if fallbacks := withCode(findings, "schema-fallback"); len(fallbacks) > 0 {
			t.Errorf("a published schema was not used: %v", fallbacks)
		}

		findings = embedded.Check(name, doc)
		faults, whole := withCode(findings, "schema"), len(withCode(findings, "schema-unchecked")) == 0
		if len(faults) > 0 && !invalid || len(faults) == 0 && invalid && whole {
			t.Errorf("%s is %s, but the embedded schemas give %v", name, cells[1], faults)
		}
		if whole {
			compared++
		}
	}
	if compared < 60 {
		t.Errorf("only %d examples have all their schemas embedded", compared)
	}
}

func BenchmarkCheck(b *testing.B) {
	v, doc := newValidator(b, Options{}), jsontest.Read(b, "testdata/item.json")
	b.ReportAllocs()
	for b.Loop() {
		if findings := v.Check("item.json", doc); len(findings) > 0 {
			b.Fatal(findings)
		}
	}
}
