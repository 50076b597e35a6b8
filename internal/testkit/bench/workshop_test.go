//go:build linux

package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// A workshop is a scratch folder with the program built in it.
type workshop struct {
	*testing.B
	dir, program string
	outputs      int
}

func newWorkshop(b *testing.B) *workshop { return workshopIn(b, b.TempDir()) }

func workshopIn(b *testing.B, dir string) *workshop {
	w := &workshop{B: b, dir: dir, program: filepath.Join(b.TempDir(), "pds3stac")} // A tmpfs may forbid programs.
	out, err := exec.Command("go", "build", "-o", w.program, testenv.Repo("cmd/pds3stac")).CombinedOutput()
	if err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return w
}

func (w *workshop) path(name string) string { return filepath.Join(w.dir, name) }

// fresh names a new output folder. None is removed before the end, since a
// file system is slow to reuse what was just freed.
func (w *workshop) fresh() string {
	w.outputs++
	return w.path(fmt.Sprint("out", w.outputs))
}

func (w *workshop) check(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

// warm reads a folder into the page cache, so that no contender pays for the
// disk where another did not.
func (w *workshop) warm(dir string) string {
	var names []string
	w.check(filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	}))
	w.check(parallel.Each(w.Context(), 16, slices.Values(names), func(name string) error {
		_, err := os.ReadFile(name)
		return err
	}))
	return dir
}

// editLabel gives the first product another revision.
func (w *workshop) editLabel(volume string) {
	name := filepath.Join(volume, "DATA", "0000", "BMC_0000000.LBL")
	text, err := os.ReadFile(name)
	w.check(err)
	edited := revision.ReplaceAll(text, fmt.Appendf(nil, "${1}%04d", w.outputs))
	if bytes.Equal(edited, text) {
		w.Fatal("the label has no REVISION_ID")
	}
	w.check(os.WriteFile(name, edited, 0o666))
}

var revision = regexp.MustCompile(`(\nREVISION_ID *= *"?)\d+`)

// touch makes an index look changed.
func (w *workshop) touch(volume string) {
	w.check(os.Chtimes(filepath.Join(volume, "INDEX", "INDEX.TAB"), time.Time{}, time.Now()))
}

type cost struct{ seconds, cpuSeconds, megabytes float64 }

func (w *workshop) run(args ...string) cost {
	syscall.Sync() // or the writes of the step before would be charged to this one
	command := exec.Command(w.program, args...)
	start := time.Now()
	if out, err := command.CombinedOutput(); err != nil {
		w.Fatalf("%v: %v\n%s", args, err, out)
	}
	state := command.ProcessState
	return cost{
		seconds:    time.Since(start).Seconds(),
		cpuSeconds: (state.UserTime() + state.SystemTime()).Seconds(),
		megabytes:  float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6,
	}
}

// python returns the seconds that the script would take for all the products,
// not counting its start-up.
func (w *workshop) python(args ...string) float64 {
	out := testenv.Python(w, slices.Concat([]string{"testdata/provider.py", strconv.Itoa(pythonSample)}, args)...)
	each, err := strconv.ParseFloat(strings.TrimSpace(out), 64)
	w.check(err)
	return each * float64(*products)
}

// floor does the least that any converter must, on every core: list the volume, read the
// data labels, stat the other files, and write 4 KB a product by rename.
func (w *workshop) floor(volume, out string, products int) float64 {
	syscall.Sync()
	start := time.Now()
	folders, err := filepath.Glob(filepath.Join(volume, "[BD]*", "*")) // those in BROWSE and DATA
	w.check(err)
	folders = append(folders, filepath.Join(volume, "CATALOG"), filepath.Join(volume, "INDEX"))
	written := 0
	w.check(parallel.MapBatched(w.Context(), 0, 1, slices.Values(folders),
		func(folder string) (int, error) { return floorOf(folder, filepath.Join(out, filepath.Base(folder))) },
		func(n int) error {
			written += n
			return nil
		}))
	if written != products {
		w.Fatalf("the floor met %d data labels", written)
	}
	return time.Since(start).Seconds()
}

func floorOf(folder, out string) (written int, err error) {
	entries, err := os.ReadDir(folder)
	isData := filepath.Base(filepath.Dir(folder)) == "DATA"
	if err == nil && isData {
		err = os.MkdirAll(out, 0o777)
	}
	item, temp := make([]byte, 4096), filepath.Join(out, "new")
	for _, entry := range entries {
		switch {
		case err != nil:
		case isData && strings.HasSuffix(entry.Name(), ".LBL"):
			_, err = os.ReadFile(filepath.Join(folder, entry.Name()))
			name := filepath.Join(out, entry.Name()+".json")
			err = cmp.Or(err, os.WriteFile(temp, item, 0o666), os.Rename(temp, name))
			written++
		default:
			_, err = entry.Info()
		}
	}
	return written, err
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
