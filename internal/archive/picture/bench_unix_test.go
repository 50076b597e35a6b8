//go:build unix

package picture

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/pds3"
)

func cpuSeconds() float64 {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// BenchmarkAgainstGDAL compares CPU time on the real products that GDAL can read.
// JPEG 2000 is left out, since both hand it to OpenJPEG.
func BenchmarkAgainstGDAL(b *testing.B) {
	for _, way := range []string{"translate", "numpy"} {
		b.Run(way, func(b *testing.B) { compare(b, way) })
	}
}

func compare(b *testing.B, way string) {
	const rounds = 10
	dir := testenv.Shared(b, "rasters")
	table, err := os.ReadFile(filepath.Join(dir, "EXPECTED.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	args := []string{"testdata/gdal_thumbnails.py", way, strconv.Itoa(rounds)}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		if name, _, _ := strings.Cut(row, "\t"); !strings.Contains(name, "JP2") {
			args = append(args, filepath.Join(dir, name))
		}
	}
	fsys := volume.NewFS(os.DirFS(dir))
	files := raster.Files{FS: fsys, Labels: pds3.NewLoader(fsys)}
	var ours, theirs, pictures float64
	for b.Loop() {
		lines := strings.Split(strings.TrimSpace(testenv.Python(b, args...)), "\n")
		seconds, _ := strconv.ParseFloat(lines[0], 64)
		start := cpuSeconds()
		for range rounds {
			for _, path := range lines[1:] {
				label, err := files.Labels.Label(strings.TrimPrefix(path, dir+"/"))
				if err == nil {
					_, err = OfLabel(b.Context(), files, label)
				}
				if err != nil {
					b.Fatal(err)
				}
				pictures++
			}
		}
		ours, theirs = ours+cpuSeconds()-start, theirs+seconds
	}
	b.ReportMetric(pictures/rounds/float64(b.N), "products")
	b.ReportMetric(1000*ours/pictures, "ms/picture")
	b.ReportMetric(1000*theirs/pictures, "GDAL-ms/picture")
	b.ReportMetric(theirs/ours, "x-GDAL")
}
