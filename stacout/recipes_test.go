package stacout_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
	"github.com/pds3stac/pds3stac/stacout"
)

// A watchedTree notes which items a job makes, rather than keeps.
type watchedTree struct {
	*stacout.Tree
	mu   sync.Mutex
	made []string
}

func (w *watchedTree) Item(v *convert.Volume, item *stac.Item) error {
	w.mu.Lock()
	w.made = append(w.made, item.ID)
	w.mu.Unlock()
	return w.Tree.Item(v, item)
}

// remade updates a catalogue, and returns the ids of the items that were made.
func (v *changingVolume) remade() string {
	job, err := convert.New([]string{v.source}, v.options)
	v.check(err)
	tree, err := stacout.Open(v.Context(), v.path("out"), stacout.Options{Root: job.Root(), Prune: true})
	v.check(err)
	watched := &watchedTree{Tree: tree}
	_, err = job.Run(v.Context(), watched, convert.Cache{Dir: tree.CacheDir()})
	v.check(err)
	_, err = tree.Commit(v.Context())
	v.check(errors.Join(err, tree.Close()))
	slices.Sort(watched.made)
	return strings.Join(watched.made, " ")
}

func TestOnlyWhatDependsOnAChangeIsMadeAgain(t *testing.T) {
	t.Run("on disk", func(t *testing.T) { newChangingVolume(t, 1).changeEachKindOfFile() })
	t.Run("on a server", func(t *testing.T) {
		v := newChangingVolume(t, 1)
		v.serve()
		v.changeEachKindOfFile()
	})
}

func (v *changingVolume) changeEachKindOfFile() {
	v.writeFormat("LABEL/T.FMT")
	v.writeCatalog()
	for _, name := range []string{"A/P0", "A/P1", "B/P2"} {
		v.writeLabel(name)
		v.setRow("INDEX", name)
	}
	v.setRow("INDEX", "B/P3") // It has no label.
	const all = "P0 P1 P2 P3"
	expect(v, "a first run", v.remade(), all)
	for _, step := range []struct {
		what   string
		change func()
		want   string
	}{
		{"a note", func() { v.write("ERRATA.TXT", "None.") }, ""},
		{"a label", func() { v.writeLabel("A/P1") }, "P1"},
		{"a data file that was missing", func() { v.writeData("A/P0") }, "P0"},
		{"the data file of a row", func() { v.writeData("B/P3") }, "P3"},
		{"a release", func() { v.writeLabel("B/P4"); v.setRow("INDEX", "B/P4"); v.writeDescription() }, "P4"},
		{"a row", func() { v.setRow("INDEX", "B/P2") }, "P2"},
		{"a row before the others", func() { v.setRow("INDEX", "A/O") }, "O"},
		{"a side table", func() { v.setRow("SUPPLEMENTAL_INDEX", "A/P1") }, "P1"},
		{"a geometry index", func() { v.setRow("GEO_MARS", "A/P0") }, "P0"},
		{"a checksum", func() { v.stateChecksum("DATA/A/P0.TAB") }, "P0"},
		{"an image by name", func() { v.writeImage("BROWSE/P2.PNG") }, "P2"},
		{"an image by label", func() { v.writeBrowseLabel("Q0", "P0"); v.writeImage("BROWSE/Q0.PNG") }, "P0"},
		{"that image", func() { v.writeImage("BROWSE/Q0.PNG") }, "P0"},
		{"its source", func() { v.writeBrowseLabel("Q0", "P1") }, "P0 P1"},
		{"a nearer format file", func() { v.writeFormat("DATA/A/T.FMT") }, "P0 P1 P2 P4"},
		{"a catalog file", v.writeCatalog, "O " + all + " P4"},
		{"a setting", func() { v.options.AllKeywords = true }, "O " + all + " P4"},
		{"a cache cut short", func() { v.write("ERRATA.TXT", "Some."); v.spoilRecipes("out") }, "O " + all + " P4"},
	} {
		step.change()
		expect(v, step.what, v.remade(), step.want)
		v.sameAsFresh("out", v.source)
	}
}

// A listing gives times to the minute, so a file that is read in the minute of its last
// change may change again with no sign. That holds with no cache of what servers send too.
func TestASecondChangeWithinAMinuteIsSeen(t *testing.T) {
	v := newChangingVolume(t, 1)
	now := time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC)
	v.serve().SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		w.Header().Set("Date", now.Format(http.TimeFormat))
		serve(w, r)
	})
	v.writeLabel("A/P0")
	for _, filter := range []string{"RED", "TAN", "SKY"} {
		v.writeLabel("A/P1", "FILTER_NAME = "+filter)
		v.check(os.Chtimes(v.file("DATA/A/P1.LBL"), now, now))
		made := v.remade()
		if filter != "RED" {
			expect(t, "what is made again", made, "P1")
		}
		v.sameAsFresh("out", v.source)
		v.check(os.RemoveAll(v.path("out/.pds3stac/cache/fetched")))
	}
}

func (v *changingVolume) spoilRecipes(out string) {
	names, _ := filepath.Glob(v.path(out + "/.pds3stac/cache/recipes-*"))
	for _, name := range names {
		v.check(os.Truncate(name, 20))
	}
}

// account updates a catalogue, and returns all that the run tells but for the changes to files.
func (v *changingVolume) account(out string) string {
	var told bytes.Buffer
	options := stacout.ConvertOptions{Read: v.options, Write: v.output, Inventory: &told}
	options.Read.Report = func(f diag.Finding) { fmt.Fprintf(&told, "%#v\n", f) }
	counts, result, err := stacout.Convert(v.Context(), []string{v.source}, v.path(out), options)
	fmt.Fprintln(&told, counts, result.Written, result.Superseded, result.Items, result.Vanished, err)
	return told.String()
}

// Even seeds are held against a fresh conversion. Odd ones also do what makes an update
// differ from that, and are held against an update that has lost its recipes.
// Half of each are read from a server. PDS3STAC_HISTORIES asks for more seeds than the usual few.
func TestAnUpdateEndsAsIfEveryProductWereRead(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("PDS3STAC_HISTORIES"))
	for seed := range uint64(max(seeds, 4)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			v := newChangingVolume(t, seed)
			isTame := seed%2 == 0
			if seed%4 >= 2 {
				v.serve()
			}
			v.output.Prune = isTame || v.IntN(2) == 0
			v.output.CopyBrowse, v.options.Thumbnails = v.IntN(2) == 0, v.IntN(2) == 0
			v.options.Checksum = []string{"archive", "archive", "md5"}[v.IntN(3)]
			v.options.ConfigText = []byte("datasets: [{properties: {'pds3:rare': {from: RARE}}}]")
			v.writeLabel("A/STAYS")
			for step := range 12 {
				edits := 1 + v.IntN(2)
				if step == 0 {
					edits = 40
				}
				for range edits {
					v.edit(isTame)
				}
				if isTame {
					v.check(os.RemoveAll(v.path("other")))
				}
				v.spoilRecipes("other")
				if got, want := v.account("out"), v.account("other"); got != want {
					t.Fatalf("step %d tells\n%s\nwant\n%s", step, got, want)
				}
				testtree.Same(t, v.path("out"), v.path("other"))
			}
		})
	}
}

func (v *changingVolume) oneOf(choices ...string) string { return choices[v.IntN(len(choices))] }

// edit makes one random change.
func (v *changingVolume) edit(isTame bool) {
	number := v.IntN(6)
	id, other := fmt.Sprint("P", number), fmt.Sprint("Q", v.IntN(3))
	name := []string{"A/", "B/"}[number%2] + id
	table := v.oneOf("INDEX", "INDEX", "SUPPLEMENTAL_INDEX", "GEO_MARS")
	format := v.oneOf("LABEL/T.FMT", "DATA/A/T.FMT", "DATA/LABEL/t.fmt", "LABEL/INNER.FMT")
	image := v.oneOf("BROWSE/"+id+".PNG", "BROWSE/"+other+".PNG", "EXTRAS/BROWSE/"+id+".png")
	edits := []func(){
		func() { v.writeLabel(name) },
		func() { v.writeLabel(name, "RARE = 1") },
		func() { v.writeLabel(name, "EXPOSURE_DURATION = 3", "DATA_SET_NAME = "+other) },
		func() { v.writeData(name) },
		func() { v.remove("DATA/" + name + v.oneOf(".LBL", ".TAB")) },
		func() { v.setRow(table, name) },
		func() { v.setRow(table, name) },
		func() { v.dropRow(table, name) },
		func() { v.writeFormat(format) },
		func() { v.writeImage(image) },
		func() { v.writeImage(image) },
		func() { v.remove(v.oneOf(format, image, "BROWSE/"+other+".LBL", "CATALOG/DATASET.CAT")) },
		func() { v.writeBrowseLabel(other, id) },
		func() { v.setRow("BROWSE_INDEX", other+"/"+id) },
		func() { v.stateChecksum(v.oneOf("DATA/"+name+".TAB", "DATA/"+name+".LBL", image)) },
		v.writeDescription,
		v.writeCatalog,
	}
	if !isTame {
		edits = append(edits,
			func() { v.write("DATA/"+name+".LBL", "PDS_VERSION_ID = PDS3\nOBJECT =") },
			func() { v.write(image, "This is no image.") },
			func() { v.writeLabel("C/"+id, "PRODUCT_VERSION_ID = "+v.oneOf("1", "2")) },
			func() { v.writeLabel("C/" + other + "/" + id) },
			func() { v.writeLabel(name, "PRODUCT_ID = "+v.oneOf("P0", "P1")) },
			func() { v.writeLabel(name, `PRODUCT_CREATION_TIME = "N/A"`, `START_TIME = "N/A"`) },
			func() { v.writeLabel(name, `DATA_SET_ID = "OTHER"`) },
			func() { v.remove("DATA/C") },
			func() { v.setRow("INDEX", "C/"+id) },
			func() { v.remove("DATA/" + name + ".TAB"); os.Symlink("gone", v.file("DATA/"+name+".TAB")) },
		)
	}
	edits[v.IntN(len(edits))]()
}

func newChangingVolume(t *testing.T, seed uint64) *changingVolume {
	a := newArchive(t)
	v := &changingVolume{archive: a, Rand: rand.New(rand.NewPCG(seed, 21)), root: a.path("V1")}
	v.source = v.root
	v.tables, v.checksums = map[string]map[string][]string{}, map[string]string{}
	v.writeDescription()
	return v
}
