package stacout_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func TestUnchangedInputIsNeitherReadNorWritten(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	testtree.Write(t, filepath.Join(v, "DATA/BAD.LBL"), "")
	first := a.convert("out", v)
	before := testtree.Times(t, a.path("out"))

	// Only a run that reads the label again could notice this.
	label := filepath.Join(v, "DATA/A.IMG")
	info, _ := os.Stat(label)
	testtree.Write(t, label, strings.Repeat("?", int(info.Size())))
	os.Chtimes(label, time.Time{}, info.ModTime())

	second := a.convert("out", v)
	expect(t, "counts", second.Counts, first.Counts)
	expect(t, "written", second.Written, 1)
	expect(t, "rejected", second.Rejected, 1)
	expect(t, "findings", fmt.Sprint(second.codes), fmt.Sprint(first.codes))
	expect(t, "no file is rewritten", maps.Equal(testtree.Times(t, a.path("out")), before), true)
}

func TestAChangeRewritesOnlyWhatDependsOnIt(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	testtree.Product(t, v, "B")
	a.convert("out", v)
	testtree.Product(t, v, "B", "START_TIME = 2001-01-01")
	expect(t, "changes", fmt.Sprint(a.convert("out", v).changes), "[change B.json change collection.json]")
	a.sameAsFresh("out", v)
}

func TestVanishedProducts(t *testing.T) {
	a := newArchive(t)
	v, other := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v, "STAYS")
	testtree.Product(t, v, "GOES", "TARGET_NAME = PHOBOS")
	testtree.Product(t, other, "ELSEWHERE")
	a.convert("out", v, other)
	foreign := filepath.Join(filepath.Dir(a.path("out/"+a.items("out")["GOES"].Path)), "mine.json")
	testtree.Write(t, foreign, "{}")
	os.Remove(filepath.Join(v, "DATA/GOES.IMG"))

	for range 2 { // the second run skips the volume, and must say the same
		o := a.convert("out", v)
		expect(t, "vanished", o.Vanished, 1)
		expect(t, "reported", slices.Contains(o.codes, "product-vanished"), true)
	}
	expect(t, "removed by a part of the volume", a.pruning("out", filepath.Join(v, "DATA")).Removed, 0)

	before := testtree.Times(t, a.path("out"))
	a.output.DryRun = true
	planned := a.pruning("out", v).changes
	expect(t, "a dry run writes nothing", maps.Equal(testtree.Times(t, a.path("out")), before), true)
	a.output.DryRun = false
	expect(t, "changes", fmt.Sprint(a.pruning("out", v).changes), fmt.Sprint(planned))
	expect(t, "planned", slices.Contains(planned, "remove GOES.json"), true)

	if err := os.Remove(foreign); err != nil {
		t.Fatalf("a file that is not ours is gone: %v", err)
	}
	os.Remove(filepath.Dir(foreign))
	a.sameAsFresh("out", v, other)
}

func TestPruneSparesALabelThatCannotBeRead(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "GOES")
	testtree.Write(t, filepath.Join(v, "DATA/A.LBL"), "PDS_VERSION_ID = PDS3\nPRODUCT_ID = A\nSTART_TIME = 2001-01-01\nEND\n")
	a.convert("out", v)
	os.Remove(filepath.Join(v, "DATA/GOES.IMG"))
	testtree.Write(t, filepath.Join(v, "DATA/A.LBL"), "")
	expect(t, "rejected", a.pruning("out", v).Rejected, 1)
	expect(t, "items", fmt.Sprint(slices.Sorted(maps.Keys(a.items("out")))), "[A]")
}

func TestVolumesThatShareAnIDDoNotPruneEachOther(t *testing.T) {
	a := newArchive(t)
	raw := testtree.Volume(t, a.path("raw"), "V1", "TST-M-CAM-2-EDR-V1.0")
	calibrated := a.volume("V1")
	testtree.Product(t, raw, "RAW")
	testtree.Product(t, calibrated, "CALIBRATED")
	a.convert("out", raw)
	a.pruning("out", calibrated)
	a.sameAsFresh("out", raw, calibrated)
}

func TestTheLatestVersionWinsAndComesBack(t *testing.T) {
	a := newArchive(t)
	v1, v2 := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v1, "A_9", "PRODUCT_ID = A", `PRODUCT_VERSION_ID = "v1.9"`, "PRODUCT_CREATION_TIME = 2006-01-01")
	testtree.Product(t, v2, "A_10", "PRODUCT_ID = A", `PRODUCT_VERSION_ID = "V1.10"`, "PRODUCT_CREATION_TIME = 2008-01-01")
	testtree.Product(t, v2, "B")
	a.convert("late", v2)
	expect(t, "superseded", a.convert("late", v1).Superseded, 1)
	a.convert("out", v1)
	a.convert("out", v2)
	testtree.Same(t, a.path("late"), a.path("out"))
	p := a.items("out")["A"].Properties
	expect(t, "item", p.String("version")+" "+p.String("created")+" "+p.String("updated"), "V1.10 2006-01-01T00:00:00Z 2008-01-01T00:00:00Z")

	os.Remove(filepath.Join(v2, "DATA/A_10.IMG"))
	a.pruning("out", v2)
	a.sameAsFresh("out", v1, v2)
}

func TestHistoryShowsInIDsAndCreationAlone(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "SECOND", "PRODUCT_ID = X")
	a.convert("out", v)
	os.RemoveAll(a.path("out/.pds3stac"))
	testtree.Product(t, v, "FIRST", "PRODUCT_ID = X")
	testtree.Product(t, v, "SECOND", "PRODUCT_ID = X", "PRODUCT_CREATION_TIME = 2010-10-10")
	expect(t, "reported", slices.Contains(a.convert("out", v).codes, "id-clash"), true)
	items := a.items("out")
	p := items["X"].Properties
	expect(t, "items", len(items), 2)
	expect(t, "X", p.String("pds3:source_path")+" "+p.String("created")+" "+p.String("updated"), "DATA/SECOND.IMG 2006-01-01T00:00:00Z 2010-10-10T00:00:00Z")
}

func TestDamageIsMended(t *testing.T) {
	for name, damage := range map[string]func(out, item string){
		"lost item":       func(_, item string) { os.Remove(item) },
		"emptied item":    func(_, item string) { os.Truncate(item, 0) },
		"lost root":       func(out, _ string) { os.Remove(out + "/catalog.json") },
		"lost collection": func(out, _ string) { os.RemoveAll(out + "/collections") },
		"damaged records": func(out, _ string) { os.Truncate(out+"/.pds3stac/records", 30) },
		"damaged state":   func(out, _ string) { os.Truncate(out+"/.pds3stac/state.json", 30) },
		"lost cache":      func(out, _ string) { os.RemoveAll(out + "/.pds3stac/cache") },
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			v := a.volume("V1")
			testtree.Product(t, v, "A")
			testtree.Product(t, v, "B")
			a.convert("out", v)
			damage(a.path("out"), a.path("out/"+a.items("out")["A"].Path))
			expect(t, "written", a.convert("out", v).Written, 2)
			a.sameAsFresh("out", v)
		})
	}
}

// Random deliveries, with and without the state and the earlier versions,
// end where one run would. Each product keeps its creation time, since that is
// where history may show.
func TestUpdatesEqualAFreshConversion(t *testing.T) {
	seeds := uint64(12)
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			a := newArchive(t)
			random := rand.New(rand.NewPCG(seed, 1))
			volumes := []string{a.volume("V1"), a.volume("V2"), testtree.Volume(t, a.dir, "V3", "TST-M-CAM-5-DDR-V1.0")}
			stateIsLost := seed%3 == 0
			a.output.KeepVersions = seed%2 == 1
			for i, v := range volumes {
				testtree.Product(t, v, fmt.Sprint("ALWAYS", i))
				a.convert("out", v)
			}
			for range 10 {
				v := volumes[random.IntN(len(volumes))]
				for range 1 + random.IntN(4) {
					name := fmt.Sprint("P", random.IntN(5))
					if random.IntN(3) == 0 {
						os.Remove(filepath.Join(v, "DATA", name+".IMG"))
						continue
					}
					testtree.Product(t, v, name,
						fmt.Sprint("PRODUCT_VERSION_ID = ", random.IntN(12)),
						fmt.Sprint("START_TIME = ", 1990+random.IntN(15), "-01-01"),
						fmt.Sprint("ORBIT_NUMBER = ", 1+random.IntN(999)),
						"TARGET_NAME = "+[]string{"MARS", "PHOBOS"}[random.IntN(2)],
						fmt.Sprint("CENTER_LATITUDE = ", 1+random.IntN(80)),
						fmt.Sprint("CENTER_LONGITUDE = ", random.IntN(360)),
						fmt.Sprintf("NOTE = %q", strings.Repeat("x", random.IntN(1000)))) // a new size, however coarse the clock
				}
				if stateIsLost {
					os.RemoveAll(a.path("out/.pds3stac"))
				}
				a.pruning("out", v)
				testtree.Sound(t, a.path("out"))
			}
			if stateIsLost && !a.output.KeepVersions { // superseded versions went with it
				a.convert("out", volumes...)
			}
			a.sameAsFresh("out", volumes...)
		})
	}
}
