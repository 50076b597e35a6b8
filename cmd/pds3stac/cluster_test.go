//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// The scripts run under testdata/slurm/sbatch, which runs each job at once.
func TestTheSlurmScripts(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "bash")
	dir := t.TempDir()
	for n := range 5 { // versions and clashes of ids, across parts
		volume := testtree.Volume(t, filepath.Join(dir, "the archive"), fmt.Sprint("V", n), "TST-M-CAM-3-RDR-V1.0")
		testtree.Product(t, volume, "P", fmt.Sprint("PRODUCT_VERSION_ID = ", n))
		testtree.Product(t, volume, fmt.Sprint("C", n), "PRODUCT_ID = C")
		testtree.Product(t, volume, fmt.Sprint("OWN", n))
	}
	run := func(program string, args ...string) (int, string) {
		command := exec.Command(program, args...)
		command.Dir = dir
		command.Env = append(os.Environ(), "PATH="+testenv.Repo("cmd/pds3stac/testdata/slurm")+":"+os.Getenv("PATH"),
			"PART_OPTIONS=--time=5 --mem=1G")
		return exitOf(command)
	}
	flags := []string{"the archive", "--checksum", "sha256", "--prune", "--default", "MISSION_NAME=TWO WORDS"}
	submit := func(catalogue, want string) {
		t.Helper()
		os.Remove(filepath.Join(dir, "jobs"))
		if code, text := run(testenv.Repo("scripts/slurm/submit.sh"),
			append([]string{"4", "the work", catalogue}, flags...)...); code != 0 {
			t.Fatalf("exit %d\n%s", code, text)
		}
		if jobs, _ := os.ReadFile(filepath.Join(dir, "jobs")); strings.TrimSpace(string(jobs)) != want {
			t.Fatalf("the jobs ended as\n%swant\n%s\n%v",
				jobs, want, testtree.Files(t, filepath.Join(dir, "the work/logs")))
		}
	}
	sameAsOneRun := func() {
		t.Helper()
		run("pds3stac", append([]string{"convert", "-o", "single"}, flags...)...)
		testtree.Same(t, filepath.Join(dir, "merged"), filepath.Join(dir, "single"))
	}

	code, text := run(testenv.Repo("scripts/slurm/submit.sh"), "5", "the work", "merged", "the archive")
	if code != 2 || !strings.Contains(text, "MaxArraySize is 5") || present(filepath.Join(dir, "jobs")) {
		t.Errorf("too many parts gave exit %d\n%s", code, text)
	}

	submit("merged", "1 exit 0\n2 exit 0")
	sameAsOneRun()

	// A rejected product shows in the merge's status, and does not prevent it.
	testtree.Write(t, filepath.Join(dir, "the archive/V1/DATA/EMPTY.LBL"), "")
	os.Remove(filepath.Join(dir, "the archive/V2/DATA/OWN2.IMG"))
	submit("merged", "1 exit 0\n2 exit 1")
	sameAsOneRun()

	// A part that cannot run does.
	os.RemoveAll(filepath.Join(dir, "the work/part-3-of-4"))
	testtree.Write(t, filepath.Join(dir, "the work/part-3-of-4/notes.txt"), "")
	submit("never", "1 exit 2\n2 cancelled")
}
