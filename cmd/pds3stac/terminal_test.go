package main

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// Each ~ becomes an escape sequence, a bell, DEL, a C1 control and a direction mark.
var steeringFiles = map[string]string{
	"VOLDESC.CAT": `PDS_VERSION_ID = PDS3; OBJECT = VOLUME; VOLUME_ID = "V~"; DATA_SET_ID = "D~"; END_OBJECT; END`,
	"DATA/A.LBL": `PDS_VERSION_ID = PDS3; DATA_SET_ID = "D~"; PRODUCT_ID = "A~"; TARGET_NAME = "T~"; NOTE = "N~"
		INSTRUMENT_NAME = "I~"; START_TIME = 2010-01-01; PHASE_ANGLE = "1~"; X = 1 <U~>; ^IMAGE = "A~.IMG"
		^DESCRIPTION = "G~.TXT"; OBJECT = "O~"; END_OBJECT = "P~"; END`,
	"DATA/B.LBL": `PDS_VERSION_ID = PDS3; PRODUCT_ID = B; START_TIME = 2010-01-01; TARGET_NAME = "T~"; END`,
	"INDEX/INDEX.LBL": `PDS_VERSION_ID = PDS3; ^INDEX_TABLE = INDEX.TAB; OBJECT = INDEX_TABLE
		OBJECT = COLUMN; NAME = FILE_SPECIFICATION_NAME; END_OBJECT; OBJECT = COLUMN; NAME = "C~"; END_OBJECT
		END_OBJECT; END`,
	"INDEX/INDEX.TAB": "DATA/A.LBL,\"a~b\"\nDATA/R~.LBL,b\nbad~\n",
	"BROWSE/A.LBL":    `PDS_VERSION_ID = PDS3; SOURCE_PRODUCT_ID = "S~"; BROWSE_USAGE_ID = "U~"; ^IMAGE = "I~.PNG"; END`,
}

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	dir := t.TempDir()
	for name, text := range steeringFiles {
		text = strings.ReplaceAll(text, "~", "\x1b[31m\a\x7f\u009b\u202ez")
		testtree.Write(t, filepath.Join(dir, "v", filepath.FromSlash(name)), text+"\n")
	}
	steers := func(c rune) bool { return unicode.IsControl(c) && c != '\n' || c == '\u202e' }
	for _, command := range []string{
		"inspect v/DATA/A.LBL", "inspect v/INDEX/INDEX.TAB", "inspect --item v/DATA/A.LBL", "init v", "check v",
		"index v -o index", "convert v -o out --dry-run", "convert v -o out", "validate out", "site out",
		"export out --to ndjson", "export out --to ndjson --collections", "export out --to epntap",
		"export out --to opendata", "export out --to geoparquet -o items.parquet",
	} {
		run := exec.Command("pds3stac", strings.Fields(command)...)
		run.Dir = dir
		out, _ := run.CombinedOutput()
		if at := bytes.IndexFunc(out, steers); at >= 0 {
			t.Errorf("%s prints %q", command, out[max(at-60, 0):at+3])
		}
		if run.ProcessState.ExitCode() == 2 && !strings.HasPrefix(command, "index") || len(out) == 0 {
			t.Errorf("%s did not run: %s", command, out)
		}
	}
}
