package raster

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/pds3"
)

func openReal(t *testing.T, name string) (*Raster, *pds3.Label, error) {
	t.Helper()
	dir := testenv.Shared(t, "rasters")
	fsys := volume.NewFS(os.DirFS(dir))
	files := Files{FS: fsys, Labels: pds3.NewLoader(fsys), Dir: dir}
	label, err := files.Labels.Label(name)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Open(t.Context(), files, label, 0)
	if err == nil {
		t.Cleanup(r.Close)
	}
	return r, label, err
}

// valid returns the values of a band that are not special.
func valid(t *testing.T, r *Raster, band int) (all []float64) {
	t.Helper()
	err := r.Scan([]int{band}, Spread(r.Lines, r.Lines), func(_, _ int, values []float64) {
		for _, v := range values {
			if !math.IsNaN(v) && !math.IsInf(v, 0) {
				all = append(all, v)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestRealProductsHaveTheExpectedStatistics(t *testing.T) {
	table, err := os.ReadFile(filepath.Join(testenv.Shared(t, "rasters"), "EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) {
			if strings.Contains(cells[0], "JP2") {
				testenv.Program(t, openJPEG)
			}
			r, _, err := openReal(t, cells[0])
			if strings.Contains(row, "MOC predictive") {
				if code := diag.From(err, "", "").Code; code != "picture-encoding" {
					t.Fatalf("got %v", err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			values := valid(t, r, 0)
			if cells[6] == "" { // The row's remark gives band 97 instead.
				if len(values) > 0 {
					t.Errorf("the null band has %d values", len(values))
				}
				values = valid(t, r, 96)
				copy(cells[6:], []string{"1", "1546", "27.765625"})
			}
			sum := 0.0
			for _, v := range values {
				sum += v
			}
			for column, got := range map[int]float64{
				1: float64(r.Lines), 2: float64(r.Samples), 3: float64(r.Bands), 5: float64(r.Bits),
				6: slices.Min(values), 7: slices.Max(values), 8: sum / float64(len(values)),
			} {
				want, err := strconv.ParseFloat(cells[column], 64)
				if err != nil || math.Abs(got-want) > 2e-7*math.Abs(want) {
					t.Errorf("column %d is %v, want %s", column+1, got, cells[column])
				}
			}
		})
	}
}

func TestVoyagerPixelsMatchTheirOwnHistogram(t *testing.T) {
	for _, name := range []string{"voyager_iss/C3438954.IMQ", "voyager_iss/c4400436.imq"} {
		r, label, err := openReal(t, name)
		if err != nil {
			t.Fatal(err)
		}
		var got, want [256]uint32
		for _, v := range valid(t, r, 0) {
			got[int(v)]++
		}
		f, err := openFile(t.Context(), os.DirFS(testenv.Shared(t, "rasters")), name)
		if err != nil {
			t.Fatal(err)
		}
		records, _ := readRecords(f)
		f.close()
		stored := slices.Concat(records[count(&label.Object, "^IMAGE_HISTOGRAM")-1:]...)
		if _, err := binary.Decode(stored, binary.LittleEndian, &want); err != nil || got != want {
			t.Errorf("%s: the pixels count up to\n%v, and the file says\n%v (%v)", name, got, want, err)
		}
	}
}
