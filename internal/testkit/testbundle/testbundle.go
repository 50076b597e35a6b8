// Package testbundle packs folders with the programs that archives use, for tests.
package testbundle

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// Endings are those of the bundles that [Pack] makes.
var Endings = []string{".zip", ".tar", ".tar.gz", ".iso"}

// Pack makes the bundle at an absolute path. It holds member, which is a folder in
// dir, or with "." what dir holds. Options go to the program.
func Pack(t testing.TB, bundle, dir, member string, options ...string) string {
	t.Helper()
	var arguments []string
	switch filepath.Ext(bundle) {
	case ".zip":
		arguments = []string{"zip", "-qry", bundle, member}
	case ".tar":
		arguments = []string{"tar", "-cf", bundle, member}
	case ".gz", ".tgz":
		arguments = []string{"tar", "-czf", bundle, member}
	case ".iso":
		graft := strings.TrimPrefix(member+"/=", ".") + member
		arguments = []string{"xorrisofs", "-quiet", "-o", bundle, "-graft-points", graft}
	}
	command := exec.Command(testenv.Program(t, arguments[0]), append(arguments[1:], options...)...)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
	return bundle
}
