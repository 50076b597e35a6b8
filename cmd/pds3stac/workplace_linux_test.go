package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

const (
	camera   = "TST-M-CAM-3-RDR-V1.0"
	tinyGIF  = "GIF89a\x01\x00\x01\x00\x00\x00\x00;"
	oneLabel = "PDS_VERSION_ID = PDS3\n"
)

// A workplace is a folder in which the program runs, with archives and catalogues side by side.
type workplace struct {
	*testing.T
	dir string
}

func newWorkplace(t *testing.T) workplace {
	t.Parallel()
	return workplace{t, t.TempDir()}
}

func (w workplace) path(name string) string { return filepath.Join(w.dir, filepath.FromSlash(name)) }

func (w workplace) write(name, text string) { testtree.Write(w, w.path(name), text) }

func (w workplace) read(name string) string {
	w.Helper()
	text, err := os.ReadFile(w.path(name))
	must(w.T, err)
	return string(text)
}

func (w workplace) remove(name string) { must(w.T, os.RemoveAll(w.path(name))) }

func (w workplace) rename(from, to string) { must(w.T, os.Rename(w.path(from), w.path(to))) }

func (w workplace) copy(from, to string) {
	w.remove(to)
	must(w.T, os.CopyFS(w.path(to), os.DirFS(w.path(from))))
}

func (w workplace) describe(folder, id, dataSet string) {
	w.write(folder+"/VOLDESC.CAT",
		oneLabel+"OBJECT = VOLUME\nVOLUME_ID = "+id+"\nDATA_SET_ID = \""+dataSet+"\"\nEND_OBJECT = VOLUME\nEND\n")
}

func (w workplace) product(folder, name string, statements ...string) {
	testtree.Product(w, w.path(folder), name, statements...)
}

// volume makes a volume in a folder of its name, with products of those names.
func (w workplace) volume(folder string, products ...string) {
	w.describe(folder, filepath.Base(folder), camera)
	for _, name := range products {
		w.product(folder, name)
	}
}

// forbid takes away every permission on a file or folder, until allow is called.
func (w workplace) forbid(name string) (allow func()) {
	must(w.T, os.Chmod(w.path(name), 0))
	allow = func() { os.Chmod(w.path(name), 0o755) }
	w.Cleanup(allow)
	return allow
}

// command runs as a user to whom permissions apply, even if the test runs as root.
func (w workplace) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(program, args...)
	command.Dir = w.dir
	if os.Geteuid() == 0 {
		asUser := []syscall.SysProcIDMap{{ContainerID: 1000, HostID: 0, Size: 1}}
		command.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER, UidMappings: asUser, GidMappings: asUser}
	}
	return command
}

type ending struct {
	exit        int
	text        string
	Summary     map[string]int
	Diagnostics []diag.Finding
}

func (e ending) codes() string {
	var codes []string
	for _, f := range e.Diagnostics {
		codes = append(codes, f.Code)
	}
	slices.Sort(codes)
	return strings.Join(codes, " ")
}

// try runs a command line, whose first word is the program.
func (w workplace) try(line string) (e ending) {
	w.Helper()
	w.remove("report.json")
	words := append(strings.Fields(line), "--report", "report.json")
	command := w.command(words[0], words[1:]...)
	e.exit, e.text = exitOf(command)
	if command.Process == nil {
		w.Skipf("skipped: %s cannot be started as an ordinary user", words[0])
	}
	if text, err := os.ReadFile(w.path("report.json")); err == nil {
		must(w.T, json.Unmarshal(text, &e))
	}
	return e
}

// run expects an exit status and exactly those findings, in alphabetical order.
func (w workplace) run(args string, exit int, codes string) ending {
	w.Helper()
	e := w.try("pds3stac " + args)
	if e.exit != exit || e.codes() != codes {
		w.Fatalf("%s: exit %d with [%s], want %d with [%s]\n%s", args, e.exit, e.codes(), exit, codes, e.text)
	}
	return e
}

func (w workplace) refused(args, why string) {
	w.Helper()
	if e := w.run(args, 2, ""); !strings.Contains(e.text, why) {
		w.Errorf("%s: the refusal lacks %q:\n%s", args, why, e.text)
	}
}

// isFresh holds a catalogue against a new conversion with those arguments.
func (w workplace) isFresh(out, args string) {
	w.Helper()
	w.remove("fresh")
	w.try("pds3stac convert -o fresh " + args)
	testtree.Same(w, w.path(out), w.path("fresh"))
}

func (w workplace) holds(out, ids string) {
	w.Helper()
	testtree.Sound(w, w.path(out))
	var got []string
	for _, item := range itemsIn(w.T, w.path(out)) {
		got = append(got, item.ID)
	}
	slices.Sort(got)
	if strings.Join(got, " ") != ids {
		w.Fatalf("%s holds %v, want %s", out, got, ids)
	}
}

func (w workplace) itemFile(out, id string) string {
	names, _ := filepath.Glob(w.path(out + "/collections/*/items/*/" + id + ".json"))
	if len(names) != 1 {
		w.Fatalf("item %s is in %v", id, names)
	}
	name, _ := filepath.Rel(w.dir, names[0])
	return name
}

// index writes INDEX/INDEX.TAB with cells of 24 bytes, and a label that states so many rows.
func (w workplace) index(folder, columns string, stated int, rows ...string) {
	label := fmt.Sprintf("%s^INDEX_TABLE = \"INDEX.TAB\"\nOBJECT = INDEX_TABLE\nINTERCHANGE_FORMAT = ASCII\n"+
		"ROWS = %d\nROW_BYTES = %d\n", oneLabel, stated, 25*len(strings.Fields(columns))+1)
	for i, name := range strings.Fields(columns) {
		label += fmt.Sprintf("OBJECT = COLUMN\nNAME = %s\nSTART_BYTE = %d\nBYTES = 24\nEND_OBJECT\n", name, 1+25*i)
	}
	w.write(folder+"/INDEX/INDEX.LBL", label+"END_OBJECT\nEND\n")
	var table strings.Builder
	for _, row := range rows {
		cells := strings.Fields(row)
		for i := range cells {
			cells[i] = fmt.Sprintf("%-24s", cells[i])
		}
		table.WriteString(strings.Join(cells, ",") + "\r\n")
	}
	w.write(folder+"/INDEX/INDEX.TAB", table.String())
}
