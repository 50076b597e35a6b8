package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/tiff"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

// frame writes a product of 16 lines, whose pixels follow from a seed.
func (w workplace) frame(folder, id string, seed int, statements ...string) {
	pixels := make([]byte, 16*16)
	for i := range pixels {
		pixels[i] = byte(1 + i*i*seed%251)
	}
	w.write(folder+"/DATA/"+id+".IMG", string(pixels))
	w.write(folder+"/DATA/"+id+".LBL", fmt.Sprintf(`%sDATA_SET_ID = "%s"
PRODUCT_ID = %s
START_TIME = 2020-01-01T00:00:00
TARGET_NAME = MARS
%s
^IMAGE = "%[3]s.IMG"
OBJECT = IMAGE
LINES = 16
LINE_SAMPLES = 16
SAMPLE_TYPE = UNSIGNED_INTEGER
SAMPLE_BITS = 8
END_OBJECT
END
`, oneLabel, camera, id, strings.Join(statements, "\n")))
}

// thumbnails returns the size and the roles of each thumbnail, by the id of its item or
// as "collection". It fails unless these are all the pictures in the catalogue.
func (w workplace) thumbnails(out string) map[string]string {
	w.Helper()
	files := testtree.Files(w, w.path(out))
	found, linked := map[string]string{}, map[string]bool{}
	for name, text := range files {
		var doc struct {
			ID, Type string
			Assets   map[string]stac.Asset
		}
		if path.Ext(name) != ".json" || json.Unmarshal([]byte(text), &doc) != nil ||
			doc.Assets["thumbnail"].Href == "" {
			continue
		}
		asset := doc.Assets["thumbnail"]
		target := path.Join(path.Dir(name), asset.Href)
		config, format, err := image.DecodeConfig(strings.NewReader(files[target]))
		size, _ := asset.Extra.Number("file:size")
		if err != nil || asset.Type != "image/"+format || int(size) != len(files[target]) {
			w.Fatalf("%s has the thumbnail %v: %v", name, asset, err)
		}
		if doc.Type == "Collection" {
			doc.ID = "collection"
		}
		found[doc.ID], linked[target] = fmt.Sprint(config.Width, config.Height, asset.Roles), true
	}
	for name := range files {
		if strings.Contains(name, "/thumbnails/") && !linked[name] {
			w.Errorf("nothing links to %s", name)
		}
	}
	return found
}

func (w workplace) pictured(out, ids string) {
	w.Helper()
	if got := strings.Join(slices.Sorted(maps.Keys(w.thumbnails(out))), " "); got != ids {
		w.Fatalf("there are pictures of [%s], want [%s]", got, ids)
	}
}

func TestWhatAPictureIsMadeOf(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V")
	for i, id := range []string{"PLAIN", "SMALL", "LARGE", "TIFF", "BROKEN", "PDS", "SHORT", "ABSENT"} {
		w.frame("V", id, i+1)
	}
	var small, large, unshowable bytes.Buffer
	png.Encode(&small, image.NewGray(image.Rect(0, 0, 600, 10)))
	png.Encode(&large, image.NewGray(image.Rect(0, 0, 1024, 200)))
	tiff.Encode(&unshowable, image.NewGray(image.Rect(0, 0, 300, 150)), nil)
	w.write("V/BROWSE/SMALL.PNG", small.String())
	w.write("V/BROWSE/LARGE.PNG", large.String())
	w.write("V/BROWSE/TIFF.TIF", unshowable.String())
	w.write("V/BROWSE/BROKEN.TIF", "II*\x00 and no more")
	w.write("V/BROWSE/Q.IBG", strings.Repeat("abcdefg", 200))
	w.write("V/BROWSE/Q.LBL", oneLabel+"SOURCE_PRODUCT_ID = PDS\n^IMAGE = \"Q.IBG\"\nOBJECT = IMAGE\nLINES = 7\n"+
		"LINE_SAMPLES = 200\nSAMPLE_TYPE = UNSIGNED_INTEGER\nSAMPLE_BITS = 8\nEND_OBJECT\nEND\n")
	w.write("V/DATA/SHORT.IMG", "a few bytes")
	w.remove("V/DATA/ABSENT.IMG")

	const findings = "data-missing picture-damaged picture-file-short"
	w.run("convert V -o out --thumbnails --asset-base https://example.org/V/ --base-url https://example.org/out/", 0,
		findings)
	got := w.thumbnails("out")
	delete(got, "collection")
	want := map[string]string{
		"PLAIN": "256 256 [thumbnail overview]", "BROKEN": "256 256 [thumbnail overview]",
		"LARGE": "512 100 [thumbnail overview]", "TIFF": "300 150 [thumbnail overview]",
		"PDS": "200 7 [thumbnail overview]",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if item := w.read(w.itemFile("out", "LARGE")); !strings.Contains(item, "https://example.org/V/BROWSE/LARGE.PNG") {
		t.Errorf("the postcard is no longer an asset:\n%s", item)
	}
	w.try("pds3stac export out --to epntap -o table.csv")
	if table := w.read("table.csv"); strings.Contains(table, "LARGE.PNG") || !strings.Contains(table, "SMALL.PNG") ||
		strings.Count(table, "https://example.org/out/collections/") < len(want) {
		t.Errorf("thumbnail_url is not the picture:\n%s", table)
	}
}

func TestPicturesGoWithTheirItems(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V1")
	w.volume("V2")
	w.frame("V1", "A", 1, "PRODUCT_VERSION_ID = 1")
	w.frame("V1", "B", 2)
	w.frame("V1", "TWIN", 2)
	w.frame("V2", "A", 3, "PRODUCT_VERSION_ID = 2")
	w.run("convert V1 -o out --thumbnails --dry-run", 0, "")
	if _, err := os.Stat(w.path("out")); err == nil {
		t.Error("a dry run made the folder")
	}
	w.run("convert V1 -o out --thumbnails --workers 1", 0, "")
	w.pictured("out", "A B TWIN collection")

	w.frame("V1", "B", 4)
	w.run("convert V1 -o out --thumbnails", 0, "")
	w.isFresh("out", "V1 --thumbnails")
	w.remove("V1/DATA/TWIN.LBL")
	w.remove("V1/DATA/TWIN.IMG")
	w.run("convert V1 -o out --thumbnails --prune", 0, "")
	w.isFresh("out", "V1 --thumbnails")

	w.run("convert V2 -o out --thumbnails", 0, "")
	w.isFresh("out", "V1 V2 --thumbnails")
	w.pictured("out", "A B collection")
	w.run("convert V1 -o part1 --thumbnails", 0, "")
	w.run("convert V2 -o part2 --thumbnails", 0, "")
	w.run("merge part1 part2 -o merged", 0, "product-superseded")
	testtree.Same(t, w.path("merged"), w.path("out"))

	// The superseded version comes back with its picture, though neither volume nor part is at hand.
	w.rename("V1", "away")
	w.rename("part1", "first")
	for _, out := range []string{"out", "merged"} {
		w.run("withdraw "+out+" --volume V2", 0, "")
		testtree.Same(t, w.path(out), w.path("first"))
		if kept, _ := os.ReadDir(w.path(out + "/.pds3stac/pictures")); len(kept) != 1 {
			t.Errorf("%s keeps %v, and not just its collection's picture", out, kept)
		}
	}
	w.rename("away", "V1")
	w.run("convert V1 -o out", 0, "")
	w.isFresh("out", "V1")
}

func TestAPictureIsMadeOnceAndMendedWhenHarmed(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V")
	w.frame("V", "A", 1)
	w.run("convert V -o out --thumbnails", 0, "")
	first, _ := filepath.Glob(w.path("out/collections/*/browse/thumbnails/*/*"))

	// The volume is read again, but not this file, whose size and time are the same.
	allow := w.forbid("V/DATA/A.IMG")
	w.frame("V", "B", 2)
	w.run("convert V -o out --thumbnails", 0, "")
	w.pictured("out", "A B collection")

	w.remove("out/.pds3stac/cache")
	if e := w.try("pds3stac convert V -o out --thumbnails --prune"); e.exit != 1 || e.Summary["rejected"] != 1 {
		t.Errorf("a failure to read ends with %d:\n%s", e.exit, e.text)
	}
	w.pictured("out", "A B collection")
	allow()

	for _, harm := range []func(){
		func() { os.Remove(first[0]) },
		func() { os.WriteFile(first[0], []byte("cut"), 0o666) },
		func() { w.remove("out/.pds3stac") },
	} {
		harm()
		w.try("pds3stac convert V -o out --thumbnails")
		w.isFresh("out", "V --thumbnails")
	}
}

func TestACollectionOfPostcardsHasAPictureOfItsOwn(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V")
	w.frame("V", "A", 1)
	for _, width := range []int{200, 300} {
		var postcard bytes.Buffer
		png.Encode(&postcard, image.NewGray(image.Rect(0, 0, width, 10)))
		w.write("V/BROWSE/A.PNG", postcard.String())
		w.run("convert V -o out --thumbnails", 0, "")
		covers, _ := filepath.Glob(w.path("out/collections/*/browse"))
		os.RemoveAll(covers[0])
		w.run("convert V -o out --thumbnails", 0, "")
		want := map[string]string{"collection": fmt.Sprint(width, " 10 [thumbnail]")}
		if got := w.thumbnails("out"); !maps.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		w.run("validate out --strict", 0, "")
		w.remove("out/.pds3stac")
	}
}

func TestRealRastersAndSpectraGetPictures(t *testing.T) {
	rasters, spectra := testenv.Shared(t, "rasters"), testenv.Shared(t, "corpus/volumes/sbn_iannini")
	testenv.Program(t, "opj_decompress")
	w := newWorkplace(t)
	e := w.try("pds3stac convert -o out --thumbnails --default START_TIME=2000-01-01 " + rasters + " " + spectra)
	if strings.Count(e.codes(), "picture-") != 1 || !strings.Contains(e.codes(), "picture-encoding") {
		t.Errorf("the findings are %s", e.codes())
	}
	got := w.thumbnails("out")
	delete(got, "collection")
	all := strings.Join(slices.Collect(maps.Values(got)), "")
	if images, plots := strings.Count(all, "overview"), strings.Count(all, "graphic"); images != 26 || plots != 11 {
		t.Errorf("%d images and %d plots:\n%s", images, plots, e.text)
	}
	testenv.Audit(t, w.path("out"))
}
