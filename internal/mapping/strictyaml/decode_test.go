package strictyaml

import (
	"errors"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

func TestANoBreakSpaceIsPointedOut(t *testing.T) {
	for text, want := range map[string]string{
		"a:\u00a0\nb: {c: d}\n":           "line 1 has a no-break space",
		"a:\r\n  b:\u00a0c\r\n":           "line 2 has a no-break space",
		"a:\n  b: c\n\u00a0\u00a0d: e\n":  "line 3 has a no-break space",
		"a:\n  b: Titre\u00a0!\n  c: [\n": "indent with spaces",
	} {
		err := Decode("a.yaml", []byte(text), new(map[string]map[string]string))
		if fault, _ := errors.AsType[diag.Finding](err); !strings.HasPrefix(fault.Hint, want) {
			t.Errorf("%q: %v has the hint %q, want %q", text, err, fault.Hint, want)
		}
	}
}
