//go:build unix

package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// A redelivery is a catalogue and an update that adds, changes, supersedes and
// removes items, browse copies and sub-catalogues, and adds a collection.
type redelivery struct {
	dir, before, after string
	args               []string // of the update, but for -o
}

func newRedelivery(t *testing.T) redelivery {
	dir := t.TempDir()
	r := redelivery{dir: dir, before: filepath.Join(dir, "before"), after: filepath.Join(dir, "after")}
	archive, config := filepath.Join(dir, "archive"), filepath.Join(dir, "config.yaml")
	testtree.Write(t, config, "tree: {group: date, derived_from: true}")
	r.args = []string{"convert", archive, "-c", config, "--copy-browse", "--prune"}

	const dataSet = "TST-M-CAM-3-RDR-V1.0"
	v1 := testtree.Volume(t, archive, "V1", dataSet)
	product := func(volume string, n, year int, more ...string) {
		testtree.Product(t, volume, fmt.Sprint("P", n), append(more, fmt.Sprintf("START_TIME = %d-01-01", year))...)
		testtree.Write(t, filepath.Join(volume, fmt.Sprintf("BROWSE/P%d.GIF",
			n)), "GIF89a\x01\x00\x01\x00\x00\x00\x00;")
	}
	for n := range 60 {
		product(v1, n, 1990+n/10, "PRODUCT_VERSION_ID = 1")
	}
	succeed(t, append(r.args, "-o", r.before)...)

	v2 := testtree.Volume(t, archive, "V2", dataSet)
	for n := range 20 {
		os.Remove(filepath.Join(v1, fmt.Sprintf("DATA/P%d.IMG", n)))
		os.Remove(filepath.Join(v1, fmt.Sprintf("BROWSE/P%d.GIF", n)))
		product(v2, 20+n, 2000+n/10, "PRODUCT_VERSION_ID = 2", fmt.Sprint("SOURCE_PRODUCT_ID = P", 100+n))
		product(v2, 100+n, 2005+n/10, fmt.Sprint("SOURCE_PRODUCT_ID = P", 101+n))
	}
	v3 := testtree.Volume(t, archive, "V3", "TST-M-CAM-5-DDR-V1.0")
	for n := range 20 {
		product(v3, 200+n, 2010)
	}
	succeed(t, append(r.args, "-o", r.after)...)
	return r
}

// finishes checks what a broken run left, and that the next one ends the job.
func (r redelivery) finishes(t *testing.T, out string) {
	t.Helper()
	testtree.Sound(t, out)
	succeed(t, append(r.args, "-o", out)...)
	testtree.Same(t, out, r.after)
	names := func(dir string) []string {
		return slices.Sorted(maps.Keys(testtree.Times(t, filepath.Join(dir, ".pds3stac"))))
	}
	if got, want := names(out), names(r.after); !slices.Equal(got, want) {
		t.Fatalf("the state folder holds %v, want %v", got, want)
	}
}

// The run is stopped and resumed over and over, so that it is examined at many
// instants of its writing, and then killed or interrupted at a seeded one.
func TestARunMayDieAtAnyInstant(t *testing.T) {
	t.Parallel()
	r := newRedelivery(t)
	midway := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 2))
		out := filepath.Join(r.dir, fmt.Sprint("out", seed))
		if err := os.CopyFS(out, os.DirFS(r.before)); err != nil {
			t.Fatal(err)
		}
		if seed%4 == 3 { // a first conversion
			os.RemoveAll(out)
			os.Mkdir(out, 0o777)
		}
		command := exec.Command("pds3stac", append(r.args, "-o", out)...)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		process := command.Process
		journal, trigger := filepath.Join(out, ".pds3stac/journal"), "journal"
		if seed%5 == 4 { // while it reads
			trigger = "tmp"
		}
		for stops := 1 + random.IntN(12); stops > 0; {
			process.Signal(syscall.SIGSTOP)
			var status syscall.WaitStatus
			if _, err := syscall.Wait4(process.Pid, &status, syscall.WUNTRACED, nil); err != nil || !status.Stopped() {
				break
			}
			if _, err := os.Stat(filepath.Join(out, ".pds3stac", trigger)); err == nil {
				testtree.Sound(t, out)
				stops--
				if stops == 0 {
					process.Signal([]os.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGINT}[seed%3])
				}
			}
			process.Signal(syscall.SIGCONT)
			time.Sleep(time.Duration(random.IntN(1500)) * time.Microsecond)
		}
		command.Wait()
		if _, err := os.Stat(journal); err == nil {
			midway++
		}
		r.finishes(t, out)
	}
	t.Logf("%d runs died while writing", midway)
	if midway == 0 {
		t.Error("no run was caught writing")
	}
}

// A limit on file size fails a write as a full disk does, and needs no privilege.
func TestAWriteMayFail(t *testing.T) {
	t.Parallel()
	shell := testenv.Program(t, "sh")
	r := newRedelivery(t)
	for _, blocks := range []int{0, 1, 20, 100} {
		out := filepath.Join(r.dir, fmt.Sprint("out", blocks))
		if err := os.CopyFS(out, os.DirFS(r.before)); err != nil {
			t.Fatal(err)
		}
		command := exec.Command(shell, slices.Concat([]string{"-c",
			fmt.Sprintf(`ulimit -f %d; exec pds3stac "$@"`, blocks), "sh"}, r.args, []string{"-o", out})...)
		if text, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != 2 ||
			!strings.Contains(string(text), "file too large") {
			t.Fatalf("%d blocks: exit %d\n%s", blocks, command.ProcessState.ExitCode(), text)
		}
		r.finishes(t, out)
	}
}

// The disk is a small tmpfs, which grows until the update fits. Mounting it needs
// privilege and changes the machine, so the test runs only on request.
func TestTheDiskMayFill(t *testing.T) {
	if os.Getenv("PDS3STAC_TEST_MOUNT") == "" {
		t.Skip("skipped: set PDS3STAC_TEST_MOUNT=1 to let this test mount a tmpfs")
	}
	t.Parallel()
	r := newRedelivery(t)
	out := filepath.Join(r.dir, "out")
	os.Mkdir(out, 0o777)
	if text, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", out).CombinedOutput(); err != nil {
		t.Fatalf("cannot mount a tmpfs: %v\n%s", err, text)
	}
	defer exec.Command("umount", out).Run()
	failures := 0
	for room := 0; room < 1<<20; room += 24 << 10 {
		entries, _ := os.ReadDir(out)
		for _, entry := range entries {
			os.RemoveAll(filepath.Join(out, entry.Name()))
		}
		if err := os.CopyFS(out, os.DirFS(r.before)); err != nil {
			t.Fatal(err)
		}
		var disk syscall.Statfs_t
		syscall.Statfs(out, &disk)
		filler := filepath.Join(out, "filler")
		os.WriteFile(filler, make([]byte, int(disk.Bavail)*int(disk.Bsize)-room), 0o666)
		command := exec.Command("pds3stac", append(r.args, "-o", out)...)
		text, err := command.CombinedOutput()
		os.Remove(filler)
		r.finishes(t, out)
		if err == nil {
			break
		}
		failures++
		if command.ProcessState.ExitCode() != 2 || !strings.Contains(string(text), "no space left") {
			t.Fatalf("with %d bytes free: %v\n%s", room, err, text)
		}
	}
	if failures < 5 {
		t.Errorf("the disk filled only %d times", failures)
	}
}

func TestASecondRunIsRefused(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	args := []string{"convert", testenv.Repo("testdata/sample"), "-o", out}
	succeed(t, args...)
	lock := flock.New(filepath.Join(out, ".pds3stac/lock"))
	if err := lock.Lock(); err != nil {
		t.Fatal(err)
	}
	command := exec.Command("pds3stac", args...)
	if text, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != 2 ||
		!strings.Contains(string(text), "another run") {
		t.Errorf("exit %d\n%s", command.ProcessState.ExitCode(), text)
	}
	lock.Unlock()
	succeed(t, args...)
}
