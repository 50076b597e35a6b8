//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testbundle"
	"github.com/pds3stac/pds3stac/internal/testkit/testserver"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// BenchmarkRemote converts 200 products, with their browse images, from a server that
// takes 50 ms to answer.
func BenchmarkRemote(b *testing.B) {
	w := newWorkshop(b)
	w.check(synth.PSA(w.path("served/volume"), 200))
	testserver.Age(b, w.path("served"))
	mirror := testserver.NewMirror(b, w.path("served"))
	mirror.SetFault(testserver.Delay(50 * time.Millisecond))
	for b.Loop() {
		url, out := mirror.URL+"/volume/", w.fresh()
		serial := w.run("convert", url, "-o", w.fresh(), "--workers", "1")
		mirror.Asked()
		parallel := w.run("convert", url, "-o", out, "--workers", "32")
		first := len(mirror.Asked())
		w.run("convert", url, "-o", out, "--workers", "32")
		b.ReportMetric(serial.seconds/parallel.seconds, "x-faster-than-one-at-a-time")
		b.ReportMetric(float64(first), "requests")
		b.ReportMetric(100*float64(len(mirror.Asked()))/float64(first), "%-of-requests-on-rerun")
	}
}

// BenchmarkLargeProduct converts one product of 1 GiB with an attached label.
func BenchmarkLargeProduct(b *testing.B) {
	dir := b.TempDir()
	volume := testtree.Volume(b, dir, "V1", "TST-M-CAM-3-RDR-V1.0")
	testtree.Product(b, volume, "A")
	if err := os.Truncate(filepath.Join(volume, "DATA", "A.IMG"), 1<<30); err != nil {
		b.Fatal(err)
	}
	mirror := testserver.NewMirror(b, dir)
	for b.Loop() {
		for unit, fault := range map[string]testserver.Fault{"kB": nil, "kB-without-ranges": testserver.IgnoreRanges} {
			mirror.SetFault(fault)
			var received atomic.Int64
			options := convert.Options{Workers: 1, Traffic: func(_, bytes int64) { received.Store(bytes) }}
			_, result, err := stacout.Convert(b.Context(), []string{mirror.URL + "/V1/"}, b.TempDir(),
				stacout.ConvertOptions{Read: options})
			if err != nil || result.Items != 1 {
				b.Fatal(result, err)
			}
			b.ReportMetric(float64(received.Load())/1000, unit)
		}
	}
}

// BenchmarkBundles compares each kind of bundle with the folder, and the gzipped tar
// file with gzip followed by the folder. The volume has 2,000 products of 128 KB.
func BenchmarkBundles(b *testing.B) {
	const count = 2000
	w := newWorkshop(b)
	volume := w.path("volume")
	w.check(synth.PSA(volume, count))
	pixels, random := make([]byte, 128<<10), rand.NewChaCha8([32]byte{})
	for i := range count {
		random.Read(pixels)
		for j := range pixels {
			pixels[j] &= 0x1f
		}
		w.check(os.WriteFile(filepath.Join(volume, fmt.Sprintf("DATA/%04d/BMC_%07d.IMG", i/200, i)), pixels, 0o666))
	}
	for _, ending := range testbundle.Endings {
		testbundle.Pack(b, volume+ending, w.dir, "volume")
	}
	for b.Loop() {
		times := map[string][]float64{}
		for range 3 {
			for _, ending := range append([]string{""}, testbundle.Endings...) {
				run := w.run("convert", volume+ending, "-o", w.fresh(), "--asset-base", "https://example.org/")
				times[ending] = append(times[ending], run.seconds)
			}
			start := time.Now()
			w.check(exec.Command("gzip", "--test", volume+".tar.gz").Run())
			times["gzip"] = append(times["gzip"], time.Since(start).Seconds())
		}
		for _, ending := range []string{".zip", ".tar", ".iso"} {
			b.ReportMetric(median(times[ending])/median(times[""]), "x-time-of-folder"+ending)
		}
		b.ReportMetric(median(times[".tar.gz"])/(median(times["gzip"])+median(times[""])), "x-time-of-gzip-and-folder")
	}
}
