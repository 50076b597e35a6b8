package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// NFSv4 refuses an exclusive lock on a file that is open for reading alone.
func TestLockFilesAreOpenForWriting(t *testing.T) {
	strace := testenv.Program(t, "strace")
	w := newWorkplace(t)
	w.volume("area/storage/V1", "A")
	putRequest(t, w.path("area"), "r1", "V1")
	w.try(strace + " -f -o calls -e trace=openat pds3stac ingest area -o out --site")
	opened := regexp.MustCompile(`lock", O_\w+`).FindAllString(w.read("calls"), -1)
	if len(opened) != 3 || strings.Count(strings.Join(opened, ""), "O_RDWR") != 3 {
		t.Errorf("the locks of the area, the catalogue and the site were opened as %q", opened)
	}
}

func TestAFileSystemWithoutLocksGetsAMarker(t *testing.T) {
	strace := testenv.Program(t, "strace")
	for _, errno := range []string{"ENOSYS", "ENOLCK", "EBADF"} {
		t.Run(errno, func(t *testing.T) {
			w := newWorkplace(t)
			w.volume("V1", "A")
			lockless := strace + " -f -o /dev/null -e inject=flock:error=" + errno + " pds3stac convert V1 -o out --site"
			if e := w.try(lockless); e.exit != 0 || present(w.path("out/.pds3stac/lock.held")) {
				t.Fatalf("exit %d\n%s", e.exit, e.text)
			}
			w.write("out/.pds3stac/lock.held", "process 7 on node12\n")
			for _, line := range []string{lockless, lockless + " --dry-run", "pds3stac convert V1 -o out"} {
				e := w.try(line)
				if e.exit != 2 || !strings.Contains(e.text, "process 7 on node12") || !strings.Contains(e.text, "lock.held") {
					t.Errorf("%s: exit %d\n%s", line, e.exit, e.text)
				}
			}
		})
	}
}

func TestIngestSyncsBeforeItFiles(t *testing.T) {
	strace := testenv.Program(t, "strace")
	w := newWorkplace(t)
	w.volume("area/storage/V1", "A")
	putRequest(t, w.path("area"), "r1", "V1")
	failing := strace + " -f -o /dev/null -P " + w.path("out") + " -e inject=syncfs:error=EIO pds3stac ingest area -o out"
	os.Mkdir(w.path("out"), 0o777)
	if e := w.try(failing); e.exit != 2 || present(w.path("area/processed/r1.xml")) {
		t.Fatalf("the request was filed without a sync: exit %d\n%s", e.exit, e.text)
	}

	w.volume("area/storage/V2", "B")
	putRequest(t, w.path("area"), "r2", "V2")
	w.try(strace + " -f -y -o calls -e trace=/^(rename|syncfs) pds3stac ingest area -o out")
	steps := regexp.MustCompile(`out/\.pds3stac/records"|syncfs\(\d+<[^>]*/(out|processed)>|processed/r2.xml"`).
		FindAllString(w.read("calls"), -1)
	order := regexp.MustCompile(`records" syncfs\S*/out> processed/r2.xml" syncfs\S*/processed>$`)
	if !order.MatchString(strings.Join(steps, " ")) {
		t.Errorf("the steps were %q", steps)
	}
}

func TestIngestClearsWhatAKillLeft(t *testing.T) {
	strace := testenv.Program(t, "strace")
	w := newWorkplace(t)
	w.volume("area/storage/V1", "A")
	putRequest(t, w.path("area"), "r1", "V1")
	os.Mkdir(w.path("temp"), 0o777)
	w.try("env TMPDIR=" + w.path("temp") + " " + strace + " -f -o /dev/null -e inject=pwrite64:signal=KILL pds3stac ingest area -o out")
	if left, _ := os.ReadDir(w.path("out/.pds3stac/tmp")); len(left) == 0 {
		t.Fatal("the run was not killed while it converted")
	}
	w.run("ingest area -o out --ignore label-unindexed", 0, "")
	if left, _ := os.ReadDir(w.path("temp")); len(left) > 0 || present(w.path("area/.pds3stac/tmp")) ||
		present(w.path("out/.pds3stac/tmp")) {
		t.Errorf("temporary files are left; the system's folder holds %v", left)
	}
}
