//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// BenchmarkThumbnails compares a whole conversion with GDAL making only the pictures,
// on copies of the real products that GDAL can read. JPEG 2000 is left out, since
// both hand it to OpenJPEG. Each time is the median of three rounds.
func BenchmarkThumbnails(b *testing.B) {
	const copies = 20
	w := newWorkshop(b)
	rasters := testenv.Shared(b, "rasters")
	table, err := os.ReadFile(filepath.Join(rasters, "EXPECTED.tsv"))
	w.check(err)
	var labels []string
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		if name, _, _ := strings.Cut(row, "\t"); !strings.Contains(name, "JP2") {
			labels = append(labels, filepath.Join(rasters, name))
		}
	}
	gdal := func(way string, rounds int) (seconds float64, readable []string) {
		args := append([]string{"testdata/gdal_thumbnails.py", way, strconv.Itoa(rounds)}, labels...)
		lines := strings.Split(strings.TrimSpace(testenv.Python(b, args...)), "\n")
		seconds, err := strconv.ParseFloat(lines[0], 64)
		w.check(err)
		return seconds, lines[1:]
	}
	_, labels = gdal("numpy", 0)
	for i, label := range labels {
		files, _ := filepath.Glob(strings.TrimSuffix(label, filepath.Ext(label)) + ".*")
		for _, file := range files {
			data, err := os.ReadFile(file)
			w.check(err)
			for n := range copies {
				testtree.Write(b, w.path(fmt.Sprintf("archive/%d/%d/%s", n, i, filepath.Base(file))), string(data))
			}
		}
	}
	for b.Loop() {
		var wall, cpu, translate, numpy []float64
		for range 3 {
			run := w.run("convert", w.warm(w.path("archive")), "-o", w.fresh(), "--thumbnails",
				"--default", "START_TIME=2000-01-01")
			wall, cpu = append(wall, run.seconds), append(cpu, run.cpuSeconds)
			seconds, _ := gdal("translate", copies)
			translate = append(translate, seconds)
			seconds, _ = gdal("numpy", copies)
			numpy = append(numpy, seconds)
		}
		b.ReportMetric(float64(len(labels)), "products")
		b.ReportMetric(float64(copies*len(labels))/median(wall), "pictures/s")
		b.ReportMetric(median(translate)/median(wall), "x-faster-than-translate")
		b.ReportMetric(median(numpy)/median(wall), "x-faster-than-numpy")
		b.ReportMetric(median(translate)/median(cpu), "x-less-CPU-than-translate")
		b.ReportMetric(median(numpy)/median(cpu), "x-less-CPU-than-numpy")
	}
}

// BenchmarkHugeImage makes the picture of 2 GiB of noise.
func BenchmarkHugeImage(b *testing.B) {
	const side = 1 << 15
	w := newWorkshop(b)
	testtree.Write(b, w.path("map/MAP.LBL"), fmt.Sprintf(`PDS_VERSION_ID = PDS3
START_TIME = 2020-01-01
^IMAGE = "MAP.IMG"
OBJECT = IMAGE
  LINES = %d
  LINE_SAMPLES = %[1]d
  SAMPLE_TYPE = LSB_INTEGER
  SAMPLE_BITS = 16
END_OBJECT
END
`, side))
	file, err := os.Create(w.path("map/MAP.IMG"))
	w.check(err)
	line, noise := make([]byte, 2*side), rand.NewChaCha8([32]byte{})
	for range side {
		noise.Read(line)
		_, err := file.Write(line)
		w.check(err)
	}
	w.check(file.Close())
	for b.Loop() {
		out := w.fresh()
		run := w.run("convert", w.path("map"), "-o", out, "--thumbnails")
		if made, _ := filepath.Glob(out + "/collections/*/browse/thumbnails/*/*.jpg"); len(made) != 1 {
			b.Fatalf("the pictures are %v", made)
		}
		b.ReportMetric(run.seconds, "seconds")
		b.ReportMetric(run.megabytes, "peak-MB")
	}
}
