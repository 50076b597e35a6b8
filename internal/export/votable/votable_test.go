package votable

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func sample(t *testing.T, version Version) string {
	var out bytes.Buffer
	w := NewWriter(&out, Head{
		Version: version, Description: "a <b> & c", Table: "t",
		Infos:  []Info{{Name: "QUERY_STATUS", Value: "OK", Text: "]]>"}},
		Params: []Param{{Field: Field{Name: "p"}, Value: `"x"`, Options: []string{`"x"`, "y"}}},
		Fields: []Field{{Name: "text"}, {Name: "wide", Type: Unicode}, {Name: "x", Type: Double, Unit: "deg"}},
	})
	name := filepath.Join(t.TempDir(), "t.xml")
	missing := map[Version]string{V11: "NaN", V14: ""}[version]
	err := errors.Join(w.Row("</TD>&\"\n.", "Cérès\x00", "1.5"), w.Row("", "", missing), w.Close())
	if err := errors.Join(err, os.WriteFile(name, out.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestAstropyReadsEachVersion(t *testing.T) {
	got := testenv.Python(t, "-c", `
import sys
from astropy.io.votable import parse
for name in sys.argv[1:]:
    v = parse(name, verify="exception")
    r = v.resources[0]
    print(v.version, r.description, r.infos[0].content, r.params[0].value,
          ascii(r.tables[0].array.data.tolist()[0]), r.tables[0].array.mask[1][2])
`, sample(t, V11), sample(t, V14))
	const line = ` a <b> & c ]]> "x" ('</TD>&"\n.', 'C\xe9r\xe8s\ufffd', 1.5) True` + "\n"
	if want := "1.1" + line + "1.4" + line; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestVotlintFindsNothing(t *testing.T) {
	stilts := testenv.Program(t, "stilts")
	for _, version := range []Version{V11, V14} {
		if out, err := exec.Command(stilts, "votlint", sample(t, version)).CombinedOutput(); err != nil || len(out) > 0 {
			t.Errorf("%s: %v\n%s", version, err, out)
		}
	}
}

func TestRowOfTheWrongLength(t *testing.T) {
	if NewWriter(io.Discard, Head{Version: V14, Fields: []Field{{Name: "a"}}}).Row("1", "2") == nil {
		t.Error("two cells were taken for one field")
	}
}
