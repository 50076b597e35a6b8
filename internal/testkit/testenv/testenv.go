// Package testenv finds what tests need outside their own package. A test that
// needs the shared material or an outside program is skipped where that is
// absent, and fails instead when PDS3STAC_REQUIRE_TOOLS is set, as .ci/run does.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Repo returns the absolute form of a slash-separated path in the repository.
func Repo(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "..", filepath.FromSlash(name))
}

// Shared returns the absolute form of a path under ../shared. The tests that
// read it are the long ones, so -short skips them.
func Shared(t testing.TB, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("skipped: -short leaves out ../shared")
	}
	path, err := filepath.EvalSymlinks(Repo("../shared/" + name))
	if err != nil {
		absent(t, "../shared/"+name)
	}
	return path
}

// Program returns the path of an outside program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		absent(t, name)
	}
	return path
}

// Python runs the Python that has the outside readers, and returns its
// standard output.
func Python(t testing.TB, args ...string) string {
	t.Helper()
	return runTool(t, "python", args...)
}

// Audit fails the test if the outside readers find a fault in a catalogue.
func Audit(t testing.TB, dir string) {
	t.Helper()
	runTool(t, "audit", dir)
}

func runTool(t testing.TB, name string, args ...string) string {
	t.Helper()
	command := exec.Command(Shared(t, "tools/"+name), args...)
	Program(t, "micromamba") // the tools install their readers with it
	var stderr bytes.Buffer
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", name, err, out, &stderr)
	}
	return string(out)
}

func absent(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("PDS3STAC_REQUIRE_TOOLS") != "" {
		t.Fatalf("%s is absent, and PDS3STAC_REQUIRE_TOOLS is set", what)
	}
	t.Skipf("skipped: %s is absent", what)
}

// Browser is [Program] for a web browser, which -short leaves out.
func Browser(t testing.TB, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the browsers")
	}
	return Program(t, name)
}
