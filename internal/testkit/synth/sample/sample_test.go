package sample

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func read(t *testing.T, fsys fs.FS) map[string][]byte {
	files := map[string][]byte{}
	err := fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = fs.ReadFile(fsys, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// Text must be the same to the byte. Pictures need only look the same, since
// rounding differs between processors and compression between versions of Go.
func TestFilesAreWhatTheGeneratorWrites(t *testing.T) {
	fsys, err := Volume()
	if err != nil {
		t.Fatal(err)
	}
	fresh, kept := read(t, fsys), read(t, os.DirFS(testenv.Repo("testdata/sample")))
	if a, b := slices.Sorted(maps.Keys(fresh)), slices.Sorted(maps.Keys(kept)); !slices.Equal(a, b) {
		t.Fatalf("generated %q\nkept %q", a, b)
	}
	total := 0
	for name, data := range kept {
		total += len(data)
		same := bytes.Equal(data, fresh[name])
		switch ext := path.Ext(name); {
		case same:
		case ext == ".IMG":
			same = slices.EqualFunc(data, fresh[name], func(a, b byte) bool { return max(a, b)-min(a, b) <= 1 })
		case ext == ".PNG" || ext == ".JPG":
			same = lookAlike(t, data, fresh[name])
		case name == "INDEX/CHECKSUM.TAB":
			same = len(data) == len(fresh[name]) // its sums are checked below
		}
		if !same {
			t.Errorf("%s differs: run go generate ./internal/testkit/synth/sample", name)
		}
		if row := fmt.Sprintf(`"%x","%s`, md5.Sum(data), name); !strings.HasPrefix(name, "INDEX/CHECKSUM.") && !bytes.Contains(kept["INDEX/CHECKSUM.TAB"], []byte(row)) {
			t.Errorf("CHECKSUM.TAB lacks %s", row)
		}
	}
	if total > 400_000 {
		t.Errorf("the sample has grown to %d bytes", total)
	}
}

func lookAlike(t *testing.T, a, b []byte) bool {
	var pixels [2][]byte
	for i, data := range [][]byte{a, b} {
		picture, _, err := image.Decode(bytes.NewReader(data))
		if err != nil {
			t.Fatal(err)
		}
		pixels[i] = samples(picture, picture.Bounds().Dx()/8, picture.Bounds().Dy()/8)
	}
	return slices.EqualFunc(pixels[0], pixels[1], func(a, b byte) bool { return max(a, b)-min(a, b) <= 4 })
}

// GDAL places each map's corners by its offsets and scale; they must be the extents that its label states.
func TestOutsideReadersAgree(t *testing.T) {
	const script = `
import glob, sys, pdr, pvl, pyproj
from osgeo import gdal
gdal.UseExceptions()
root = sys.argv[1]
for name in glob.glob(root + "/**/*.LBL", recursive=True) + glob.glob(root + "/**/*.CAT", recursive=True):
    pvl.load(name, parser=pvl.parser.ODLParser(), grammar=pvl.grammar.ODLGrammar(), decoder=pvl.decoder.ODLDecoder())
for path in pdr.read(root + "/INDEX/INDEX.LBL")["INDEX_TABLE"]["FILE_SPECIFICATION_NAME"]:
    name = root + "/" + path.strip()
    label, pixels = pvl.load(name), pdr.read(name)["IMAGE"]
    assert pixels.shape == (label["IMAGE"]["LINES"], label["IMAGE"]["LINE_SAMPLES"]) and pixels.std() > 5, name
    if stated := label.get("IMAGE_MAP_PROJECTION"):
        raster = gdal.Open(name)
        crs = pyproj.CRS(raster.GetProjection())
        inverse = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform
        (west, north), (east, south) = (inverse(*gdal.ApplyGeoTransform(raster.GetGeoTransform(), *p)) for p in [(0, 0), pixels.shape[::-1]])
        found = {"MINIMUM_LATITUDE": south}
        if "POLAR" not in stated["MAP_PROJECTION_TYPE"]:
            found |= {"MAXIMUM_LATITUDE": north, "WESTERNMOST_LONGITUDE": west % 360, "EASTERNMOST_LONGITUDE": east % 360}
        assert all(abs(stated[key].value - value) < 0.001 for key, value in found.items()), (name, found)
    print(bool(stated), end=" ")
`
	if got, want := testenv.Python(t, "-c", script, testenv.Repo("testdata/sample")), strings.Repeat("False ", 9)+strings.Repeat("True ", 3); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
