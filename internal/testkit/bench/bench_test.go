//go:build linux

package bench

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

var (
	products = flag.Int("products", 20_000, "products in the labelled volume")
	rows     = flag.Int("rows", 1_000_000, "rows in the index-only volume")
)

// pythonSample is how many products Python gets; its rate is then scaled.
const pythonSample = 1000

// BenchmarkVolume compares convert and validate with their yardsticks. Each
// time is the median of three rounds, on a warm page cache.
func BenchmarkVolume(b *testing.B) {
	w := newWorkshop(b)
	volume, tenth := w.path("volume"), w.path("tenth")
	w.check(synth.PSA(volume, *products))
	w.check(synth.PSA(tenth, *products/10))
	schemas := testenv.Shared(b, "official-schemas")
	for b.Loop() {
		var floor, first, rerun, update, small, validate, script, jsonschema, memory []float64
		for range 3 {
			out := w.fresh()
			floor = append(floor, w.floor(w.warm(volume), w.fresh()))
			convert := func(times *[]float64) {
				run := w.run("convert", volume, "-o", out)
				*times, memory = append(*times, run.seconds), append(memory, run.megabytes)
			}
			w.warm(volume)
			convert(&first)
			convert(&rerun)
			w.touch(w.warm(volume))
			convert(&update)
			validate = append(validate, w.run("validate", w.warm(out)).seconds)
			small = append(small, w.run("convert", w.warm(tenth), "-o", w.fresh()).seconds)
			script = append(script, w.python("convert", schemas, w.warm(volume), w.fresh()))
			jsonschema = append(jsonschema, w.python("validate", schemas, w.warm(out)))
		}
		b.ReportMetric(float64(*products)/median(first), "products/s")
		b.ReportMetric(float64(*products)/median(script), "script-products/s")
		b.ReportMetric(median(script)/median(first), "x-faster-than-script")
		b.ReportMetric(median(first)/median(floor), "x-time-of-floor")
		b.ReportMetric(median(first)/median(rerun), "x-faster-on-rerun")
		b.ReportMetric(median(update)/median(first), "x-time-after-a-change")
		b.ReportMetric(median(first)/median(small), "x-time-for-10x-products")
		b.ReportMetric(median(jsonschema)/median(validate), "x-faster-validate")
		b.ReportMetric(slices.Max(memory), "peak-MB")
	}
}

// BenchmarkIndex converts an index alone, once, and a tenth of it three times.
func BenchmarkIndex(b *testing.B) {
	w := newWorkshop(b)
	w.check(synth.IndexOnly(w.path("index"), *rows))
	w.check(synth.IndexOnly(w.path("tenth"), *rows/10))
	for b.Loop() {
		tenth := func() float64 { return w.run("convert", w.path("tenth"), "-o", w.fresh()).seconds }
		out, before := w.fresh(), tenth()
		first := w.run("convert", w.path("index"), "-o", out)
		small := median([]float64{before, tenth(), tenth()})
		rerun := w.run("convert", w.path("index"), "-o", out)
		w.touch(w.path("index"))
		update := w.run("convert", w.path("index"), "-o", out)
		b.ReportMetric(first.seconds, "seconds")
		b.ReportMetric(first.seconds/small, "x-time-for-10x-products")
		b.ReportMetric(first.seconds/rerun.seconds, "x-faster-on-rerun")
		b.ReportMetric(update.seconds/first.seconds, "x-time-after-a-change")
		b.ReportMetric(max(first.megabytes, rerun.megabytes), "peak-MB")
		b.ReportMetric(update.megabytes, "peak-MB-after-a-change")
	}
}

// BenchmarkChecksums hashes 2 GiB in 32 files, and again after a label changes.
func BenchmarkChecksums(b *testing.B) {
	w := newWorkshop(b)
	volume := testtree.Volume(b, w.dir, "V1", "TST-M-CAM-3-RDR-V1.0")
	for i := range 32 {
		testtree.Product(b, volume, strconv.Itoa(i))
		w.check(os.Truncate(filepath.Join(volume, "DATA", strconv.Itoa(i)+".IMG"), 64<<20))
	}
	for b.Loop() {
		out := w.fresh()
		first := w.run("convert", volume, "-o", out, "--checksum", "sha256")
		testtree.Product(b, volume, filepath.Base(out))
		second := w.run("convert", volume, "-o", out, "--checksum", "sha256")
		b.ReportMetric(100*first.cpuSeconds/first.seconds/float64(runtime.NumCPU()), "%-of-all-cores")
		b.ReportMetric(first.seconds/second.seconds, "x-faster-after-one-change")
	}
}

// A workshop is a scratch folder with the program built in it.
type workshop struct {
	*testing.B
	dir     string
	outputs int
}

func newWorkshop(b *testing.B) *workshop {
	w := &workshop{B: b, dir: b.TempDir()}
	if out, err := exec.Command("go", "build", "-o", w.path("pds3stac"), testenv.Repo("cmd/pds3stac")).CombinedOutput(); err != nil {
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

// touch makes a volume look changed, so that it is all read again.
func (w *workshop) touch(volume string) {
	w.check(os.Chtimes(filepath.Join(volume, "INDEX", "INDEX.TAB"), time.Time{}, time.Now()))
}

type cost struct{ seconds, cpuSeconds, megabytes float64 }

func (w *workshop) run(args ...string) cost {
	syscall.Sync() // or the writes of the step before would be charged to this one
	command := exec.Command(w.path("pds3stac"), args...)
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

// floor does the least that any converter must: list the volume, read the data
// labels, stat the other files, and write 4 KB a product by rename.
func (w *workshop) floor(volume, out string) float64 {
	syscall.Sync()
	item, written := make([]byte, 4096), 0
	start := time.Now()
	w.check(filepath.WalkDir(volume, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if !strings.HasPrefix(name, volume+"/DATA/") || !strings.HasSuffix(name, ".LBL") {
			_, err := entry.Info()
			return err
		}
		if _, err := os.ReadFile(name); err != nil {
			return err
		}
		dir := filepath.Join(out, strconv.Itoa(written/200))
		if written++; written%200 == 1 {
			w.check(os.MkdirAll(dir, 0o777))
		}
		w.check(os.WriteFile(filepath.Join(dir, "new"), item, 0o666))
		return os.Rename(filepath.Join(dir, "new"), filepath.Join(dir, entry.Name()+".json"))
	}))
	if written != *products {
		w.Fatalf("the floor met %d data labels", written)
	}
	return time.Since(start).Seconds()
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
