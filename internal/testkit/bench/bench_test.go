//go:build linux

package bench

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

var (
	products = flag.Int("products", 20_000, "products in the labelled volume")
	rows     = flag.Int("rows", 1_000_000, "rows in the index-only volume")
	rounds   = flag.Int("rounds", 3, "rounds, of whose times the median counts")
	tmpfs    = flag.String("tmpfs", "/dev/shm", "a folder in memory; the disk is that of $TMPDIR")
)

// pythonSample is how many products Python gets; its rate is then scaled.
const pythonSample = 1000

// onEachStorage runs a benchmark in memory and on disk.
func onEachStorage(b *testing.B, run func(*workshop)) {
	b.Run("tmpfs", func(b *testing.B) {
		dir, err := os.MkdirTemp(*tmpfs, "pds3stac-")
		if err != nil {
			b.Skip("skipped:", err)
		}
		defer os.RemoveAll(dir)
		run(workshopIn(b, dir))
	})
	b.Run("disk", func(b *testing.B) { run(newWorkshop(b)) })
}

// BenchmarkVolume compares a first convert with the floor, and each later step with
// its first run. A release adds a hundredth to the products, and to the indexes.
func BenchmarkVolume(b *testing.B) {
	onEachStorage(b, func(w *workshop) {
		volume := w.path("volume")
		w.check(synth.PSA(volume, *products))
		for w.Loop() {
			times, memory, size := map[string][]float64{}, 0.0, *products
			for range *rounds {
				out := w.fresh()
				step := func(name string, args ...string) {
					run := w.run(args...)
					times[name] = append(times[name], run.seconds)
					if args[0] == "convert" {
						memory = max(memory, run.megabytes)
					}
				}
				convert := []string{"convert", volume, "-o", out}
				times["floor"] = append(times["floor"], w.floor(w.warm(volume), w.fresh(), size))
				step("first", convert...)
				step("rerun", convert...)
				step("site", "site", out)
				w.editLabel(volume)
				step("change", convert...)
				step("site again", "site", out)
				w.check(synth.Release(volume, size, size+size/100))
				size += size / 100
				step("release", convert...)
			}
			ratio := func(of, to, unit string) { w.ReportMetric(median(times[of])/median(times[to]), unit) }
			w.ReportMetric(float64(*products)/median(times["first"]), "products/s")
			w.ReportMetric(memory, "peak-MB")
			ratio("first", "floor", "first/floor")
			ratio("rerun", "first", "rerun/first")
			ratio("change", "first", "one-label/first")
			ratio("release", "first", "release/first")
			ratio("site", "first", "site/first")
			ratio("site again", "site", "site-after-one-label/site")
		}
	})
}

// BenchmarkIngest compares the ingestion of a volume with its conversion, and with
// another delivery of the same folder after one label has changed.
func BenchmarkIngest(b *testing.B) {
	onEachStorage(b, func(w *workshop) {
		volume := w.path("area/storage/volume")
		w.check(synth.PSA(volume, *products))
		deliveries := 0
		ingest := func(out string) float64 {
			deliveries++
			request := w.path(fmt.Sprintf("area/requests/%d.xml", deliveries))
			testtree.Write(w, request, `<request path_root="volume"/>`)
			w.check(os.Chtimes(request, time.Time{}, time.Now().Add(-time.Minute))) // A fresh one is waited for.
			return w.run("ingest", w.path("area"), "-o", out).seconds
		}
		for w.Loop() {
			var convert, first, again []float64
			for range *rounds {
				convert = append(convert, w.run("convert", w.warm(volume), "-o", w.fresh()).seconds)
				out := w.fresh()
				first = append(first, ingest(out))
				w.editLabel(volume)
				again = append(again, ingest(out))
			}
			w.ReportMetric(median(first)/median(convert), "ingest/convert")
			w.ReportMetric(median(again)/median(first), "one-label/ingest")
		}
	})
}

// BenchmarkScript compares convert and validate with a provider's script in Python.
func BenchmarkScript(b *testing.B) {
	schemas := testenv.Shared(b, "official-schemas")
	onEachStorage(b, func(w *workshop) {
		volume := w.path("volume")
		w.check(synth.PSA(volume, *products))
		for w.Loop() {
			var first, validate, script, jsonschema []float64
			for range *rounds {
				out := w.fresh()
				first = append(first, w.run("convert", w.warm(volume), "-o", out).seconds)
				validate = append(validate, w.run("validate", out).seconds)
				script = append(script, w.python("convert", schemas, volume, w.fresh()))
				jsonschema = append(jsonschema, w.python("validate", schemas, out))
			}
			w.ReportMetric(float64(*products)/median(script), "script-products/s")
			w.ReportMetric(median(script)/median(first), "x-faster-than-script")
			w.ReportMetric(median(jsonschema)/median(validate), "x-faster-validate")
		}
	})
}

// BenchmarkGrowth converts a labelled volume and a tenth of it, once each.
func BenchmarkGrowth(b *testing.B) {
	w := newWorkshop(b)
	w.check(synth.PSA(w.path("volume"), *products))
	w.check(synth.PSA(w.path("tenth"), *products/10))
	for b.Loop() {
		small := w.run("convert", w.path("tenth"), "-o", w.fresh())
		large := w.run("convert", w.path("volume"), "-o", w.fresh())
		b.ReportMetric(large.seconds/small.seconds, "x-time-for-10x-products")
		b.ReportMetric(large.megabytes, "peak-MB")
	}
}

// BenchmarkSmallVolumes converts a tenth of the products, in volumes of five.
func BenchmarkSmallVolumes(b *testing.B) {
	onEachStorage(b, func(w *workshop) {
		for n := range *products / 50 {
			volume := testtree.Volume(w, w.path("archive"), fmt.Sprint("V", n), "TST-M-CAM-3-RDR-V1.0")
			for p := range 5 {
				testtree.Product(w, volume, fmt.Sprint("P", n, "_", p))
			}
		}
		for w.Loop() {
			run := w.run("convert", w.path("archive"), "-o", w.fresh())
			w.ReportMetric(100*run.cpuSeconds/run.seconds/float64(runtime.NumCPU()), "%-of-all-cores")
			w.ReportMetric(float64(*products/50)/run.seconds, "volumes/s")
		}
	})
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
