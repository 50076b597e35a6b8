//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func putRequest(t *testing.T, area, name, folder string) {
	t.Helper()
	temp := filepath.Join(area, "requests", "."+name)
	testtree.Write(t, temp, fmt.Sprintf("<request id=%q path_root=%q/>", name, folder))
	os.Chtimes(temp, time.Time{}, time.Now().Add(-time.Minute))
	if err := os.Rename(temp, filepath.Join(area, "requests", name+".xml")); err != nil {
		t.Fatal(err)
	}
}

// newArea holds a release, a faulty volume, and a release that adds, changes
// and removes products. It returns the arguments that ingest them into dir/out.
func newArea(t *testing.T, dir string) (args []string) {
	area := filepath.Join(dir, "area")
	for i, name := range []string{"r1", "r2", "r3"} {
		volume := testtree.Volume(t, filepath.Join(area, "storage", name), "V1", "TST-M-CAM-3-RDR-V1.0")
		for n := range 12 {
			testtree.Product(t, volume, fmt.Sprint("P", n+2*i), fmt.Sprint("ORBIT_NUMBER = ", i*(n%2)))
		}
		putRequest(t, area, name, name+"/V1")
	}
	testtree.Write(t, filepath.Join(area, "storage/r2/V1/DATA/EMPTY.LBL"), "")
	return []string{"ingest", area, "-o", filepath.Join(dir, "out"), "--prune", "--strict", "--ignore",
		"label-unindexed", "--asset-base", "https://example.org/"}
}

// sameEnd compares the catalogues, requests, results and reports of two runs.
func sameEnd(t *testing.T, dir, want string) {
	t.Helper()
	for _, folder := range []string{"out", "area/requests", "area/processing", "area/processed", "area/failed"} {
		testtree.Same(t, filepath.Join(dir, folder), filepath.Join(want, folder))
	}
}

func exitOf(command *exec.Cmd) (int, string) {
	text, _ := command.CombinedOutput()
	return command.ProcessState.ExitCode(), string(text)
}

func present(names ...string) bool {
	_, err := os.Stat(filepath.Join(names...))
	return err == nil
}

// killAt lets a command on by short steps, and signals it a seeded number of steps
// after a file that fits a pattern shows that it has reached some stage.
func killAt(t *testing.T, command *exec.Cmd, pattern string, signal os.Signal, random *rand.Rand) {
	must(t, command.Start())
	for steps := 1 + random.IntN(4); steps > 0; time.Sleep(time.Duration(random.IntN(300)) * time.Microsecond) {
		command.Process.Signal(syscall.SIGSTOP)
		var status syscall.WaitStatus
		_, err := syscall.Wait4(command.Process.Pid, &status, syscall.WUNTRACED, nil)
		if err != nil || !status.Stopped() {
			break
		}
		if found, _ := filepath.Glob(pattern); found != nil {
			steps--
			if steps == 0 {
				command.Process.Signal(signal)
			}
		}
		command.Process.Signal(syscall.SIGCONT)
	}
	command.Wait()
}

func TestIngestMayDieAtAnyInstant(t *testing.T) {
	t.Parallel()
	want := t.TempDir()
	if code, text := exitOf(exec.Command("pds3stac", newArea(t, want)...)); code != 1 ||
		!present(want, "area/processed/r3.xml") {
		t.Fatalf("exit %d\n%s", code, text)
	}
	stages := []string{"area/processing/r1.xml", "area/.pds3stac/pending", "out/.pds3stac/journal", "out/catalog.json",
		"area/processed/r1.report.json", "area/failed/r2.report.json", "area/processing/r3.xml"}
	midway := 0
	for seed := range uint64(14) {
		random, dir := rand.New(rand.NewPCG(seed, 9)), t.TempDir()
		args := newArea(t, dir)
		for _, stage := range []string{stages[seed%7], "out/.pds3stac/journal"} {
			signal := []os.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGINT}[seed%3]
			killAt(t, exec.Command("pds3stac", args...), filepath.Join(dir, stage), signal, random)
			if present(dir, "out/.pds3stac/journal") {
				midway++
			}
		}
		if code, text := exitOf(exec.Command("pds3stac", args...)); code > 1 {
			t.Fatalf("seed %d: exit %d\n%s", seed, code, text)
		}
		sameEnd(t, dir, want)
	}
	t.Logf("%d runs died while writing", midway)
	if midway == 0 {
		t.Error("no run was caught writing")
	}
}

// A limit on file size fails a write as a full disk does.
func TestAFullDiskFailsNoDelivery(t *testing.T) {
	t.Parallel()
	shell, want := testenv.Program(t, "sh"), t.TempDir()
	exitOf(exec.Command("pds3stac", newArea(t, want)...))
	for _, blocks := range []int{0, 1, 8} {
		dir := t.TempDir()
		args := newArea(t, dir)
		code, text := exitOf(exec.Command(shell,
			append([]string{"-c", fmt.Sprintf(`ulimit -f %d; exec pds3stac "$@"`, blocks), "sh"}, args...)...))
		if code != 2 || !strings.Contains(text, "file too large") || !present(dir, "area/processing/r1.xml") {
			t.Fatalf("%d blocks: exit %d\n%s", blocks, code, text)
		}
		exitOf(exec.Command("pds3stac", args...))
		sameEnd(t, dir, want)
	}
}

func TestWatchOutlastsFaultsAndEndsOnASignal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args := newArea(t, dir)
	testtree.Write(t, filepath.Join(dir, "out/.pds3stac/lock"), "")
	lock := flock.New(filepath.Join(dir, "out/.pds3stac/lock"))
	if err := lock.Lock(); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pds3stac", append(args, "--watch", "--interval", "20ms")...)
	output, _ := command.StdoutPipe()
	command.Stderr = command.Stdout
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(2*time.Minute, func() { command.Process.Kill() }).Stop()
	lines := bufio.NewScanner(output)
	await := func(text string) {
		t.Helper()
		for lines.Scan() {
			if strings.Contains(lines.Text(), text) {
				return
			}
		}
		t.Fatalf("the run ended before it said %q", text)
	}
	await("another run is using it; trying again")
	if code, text := exitOf(exec.Command("pds3stac", args...)); code != 2 || !strings.Contains(text, "another run") {
		t.Errorf("a second ingest: exit %d\n%s", code, text)
	}
	lock.Unlock()
	await("r1: processed")
	await("r2: failed")
	await("r3: processed")
	putRequest(t, args[1], "r4", "r1/V1")
	await("r4: processed")
	command.Process.Signal(syscall.SIGTERM)
	rest, _ := io.ReadAll(output)
	if err := command.Wait(); err != nil {
		t.Errorf("%v\n%s", err, rest)
	}
}
