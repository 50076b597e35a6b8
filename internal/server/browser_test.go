package server

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// withOnlyLoopback runs the test again in a network of its own, and reports whether this is that run.
// SAMP has a fixed port, at which a developer may have a hub of their own.
func withOnlyLoopback(t *testing.T) bool {
	const inside = "PDS3STAC_TEST_ONLY_LOOPBACK"
	if os.Getenv(inside) != "" {
		return true
	}
	command := exec.Command(testenv.Program(t, "unshare"), "--map-root-user", "--net",
		"sh", "-c", `"$0" link set lo up && exec "$@"`, testenv.Program(t, "ip"), os.Args[0], "-test.run=^"+t.Name()+"$")
	command.Env = append(os.Environ(), inside+"=1")
	if out, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
	return false
}

// startHub returns a function that reads the next line of testdata/samp_hub.py, and one that lets it go on.
func startHub(t *testing.T, python string) (read func() string, step func()) {
	hub := exec.CommandContext(t.Context(), python, "testdata/samp_hub.py", filepath.Join(t.TempDir(), "lock"))
	hub.Stderr = os.Stderr
	in, err := hub.StdinPipe()
	must(t, err)
	out, err := hub.StdoutPipe()
	must(t, err)
	must(t, hub.Start())
	t.Cleanup(func() { hub.Wait() })
	lines := bufio.NewScanner(out)
	read = func() string {
		lines.Scan()
		return lines.Text()
	}
	return read, func() { fmt.Fprintln(in) }
}

func TestTheFormAndSAMPInABrowser(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "chromium")
	python := testenv.Shared(t, "tools/python")
	if !withOnlyLoopback(t) {
		return
	}
	read, step := startHub(t, python)
	expect := func(want string) {
		t.Helper()
		if got := read(); got != want {
			t.Fatalf("the hub's side says %q, not %q", got, want)
		}
	}
	c, b := startArchive(t), testbrowser.Start(t)
	b.Phone()
	b.Visit(c.URL + "/")
	b.Tap(".branches a")
	b.Write("#LATITUDE", "10-20")
	b.Await(`$("#RETURN_TYPE").value = "CSV"`)
	b.Press("Enter")
	b.Await(`$("#LATITUDE[aria-invalid]").value === "10-20" && $("#RETURN_TYPE").value === "CSV"`)

	b.Await(`($("#LATITUDE").value = "", $("#PAGE_SIZE").value = "2", $("#RETURN_TYPE").value = "HTML")`)
	b.Write("#PERIOD_FROM", "2005-1-1")
	b.Write("#PERIOD_TO", "2006")
	b.Tap("form button")
	b.Await(`$("h1").textContent === "3 products" && $$("tbody tr").length === 2`)
	const inView = `$$("tbody :is(.frame, .button)").filter((e) => e.getBoundingClientRect().right <= %d).length === 4`
	b.Await(fmt.Sprintf(inView, 390) + ` && document.documentElement.scrollWidth <= 390`)
	b.Laptop()
	b.Await(fmt.Sprintf(inView, 1280))
	b.Await(`performance.getEntriesByType("resource").every((e) => e.name.startsWith(location.origin))`)

	press := func(want string) {
		t.Helper()
		b.Click("#samp")
		got := b.Await(`!$("#samp").disabled && $("#samp-status").textContent`).(string)
		if !strings.HasPrefix(got, want) {
			t.Fatalf("the page says %q, not %q", got, want)
		}
	}
	press("No SAMP hub is running")
	step()
	expect("the hub runs")
	press("A SAMP hub is running, but no program on it takes tables")
	step()
	expect("the viewer runs")
	press("Sent to Viewer.")
	expect("H1483_000_P22.IMG h2 h3") // every row, not only those of the page
	step()
	expect("1 other client") // the hub itself, since the page has left
}
