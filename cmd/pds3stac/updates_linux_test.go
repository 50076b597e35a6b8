package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// pull replaces a clone's files with another's, and leaves its state.
func (w workplace) pull(from, to string) {
	w.rename(to+"/.pds3stac", "state")
	w.copy(from, to)
	w.remove(to + "/.pds3stac")
	w.rename("state", to+"/.pds3stac")
}

func TestAStaleStateIsRebuilt(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V1", "A")
	w.volume("V2", "B")
	w.volume("V3", "C")
	w.product("V2", "A", "PRODUCT_VERSION_ID = 2")
	w.run("convert V1 -o ours", 0, "")
	w.copy("ours", "theirs")
	w.remove("theirs/.pds3stac")
	w.run("convert V2 -o theirs", 0, "")
	w.pull("theirs", "ours")
	w.run("convert V3 -o ours", 0, "state-stale")
	w.isFresh("ours", "V1 V2 V3")

	// What the other clone withdraws does not come back from this one's superseded versions.
	w.run("convert V1 -o ours", 0, "product-superseded")
	w.copy("ours", "theirs")
	w.run("withdraw theirs --volume V1", 0, "")
	w.run("withdraw theirs --volume V2", 0, "")
	w.pull("theirs", "ours")
	w.run("convert V3 -o ours", 0, "state-stale")
	w.isFresh("ours", "V3")
}

func TestAFailureToReadIsNotRemembered(t *testing.T) {
	strace := testenv.Program(t, "strace")
	for file, codes := range map[string]string{
		"VOLDESC.CAT":         "catalog-unreadable prune-withheld volume-unidentified",
		"CATALOG/DATASET.CAT": "catalog-unreadable prune-withheld",
		"DATA/A.IMG":          "prune-withheld read-failed",
		"DATA":                "folder-unreadable prune-withheld",
		"BROWSE/A.GIF":        "browse-image-unreadable prune-withheld",
	} {
		t.Run(file, func(t *testing.T) {
			w := newWorkplace(t)
			w.volume("archive/V1", "A", "B")
			w.volume("archive/V2", "C")
			w.write("archive/V1/BROWSE/A.GIF", tinyGIF)
			w.write("archive/V1/CATALOG/DATASET.CAT", oneLabel+"OBJECT = DATA_SET\nDATA_SET_ID = \""+camera+
				"\"\nOBJECT = DATA_SET_INFORMATION\nDATA_SET_NAME = Pictures\nEND_OBJECT\nEND_OBJECT\nEND\n")
			const args = "archive --prune --copy-browse"
			failing := fmt.Sprintf("%s -f -o /dev/null -P %s -e inject=read,pread64,getdents64:error=EIO pds3stac convert %s",
				strace, w.path("archive/V1/"+file), args)

			// The fault meets a first run, and then one that has to read the product again.
			for range 2 {
				if e := w.try(failing + " -o out"); e.codes() != codes {
					t.Fatalf("got [%s], want [%s]\n%s", e.codes(), codes, e.text)
				}
				if present(w.path("fresh")) {
					testtree.Same(t, w.path("out"), w.path("fresh"))
				}
				w.run("convert -o out "+args, 0, "")
				w.isFresh("out", args)
				must(t, os.Chtimes(w.path("archive/V1/DATA/A.IMG"), time.Time{}, time.Now()))
				must(t, os.Chtimes(w.path("archive/V1/BROWSE/A.GIF"), time.Time{}, time.Now()))
			}
		})
	}
}

func TestTooFewDescriptorsDoNoLastingHarm(t *testing.T) {
	w := newWorkplace(t)
	sample := testenv.Repo("testdata/sample")
	for limit := 7; limit <= 14; limit++ {
		w.remove("out")
		w.command("sh", "-c", fmt.Sprintf("ulimit -n %d; exec pds3stac convert %s -o out", limit, sample)).Run()
		w.run("convert -o out "+sample, 0, "")
		w.isFresh("out", sample)
	}
}

func TestACorrectedVolumeLeavesNoGhosts(t *testing.T) {
	anonymous := func(w workplace, folder string) {
		w.remove(folder + "/VOLDESC.CAT")
		w.write(folder+"/CATALOG/REF.CAT", oneLabel+"OBJECT = REFERENCE\nREFERENCE_KEY_ID = X\nEND_OBJECT\nEND\n")
	}
	for name, test := range map[string]struct{ prepare, correct func(workplace) }{
		"data set": {correct: func(w workplace) { w.describe("a/ZED", "ZED", "TST-M-CAM-4-RDR-V1.0") }},
		"volume":   {correct: func(w workplace) { w.describe("a/ZED", "ABE", camera) }},
		"both":     {correct: func(w workplace) { w.describe("a/ZED", "ABE", "TST-M-CAM-4-RDR-V1.0") }},
		"moved":    {correct: func(w workplace) { w.rename("a/ZED", "a/elsewhere") }},
		"folder":   {func(w workplace) { anonymous(w, "a/ZED") }, func(w workplace) { w.rename("a/ZED", "a/ABE") }},
	} {
		for _, state := range []string{"kept", "lost"} {
			t.Run(name+", state "+state, func(t *testing.T) {
				w := newWorkplace(t)
				w.volume("a/ZED", "A", "B", "C")
				if test.prepare != nil {
					test.prepare(w)
				}
				w.run("convert a -o out --ignore data-set-missing", 0, "")
				if state == "lost" {
					w.remove("out/.pds3stac")
				}
				w.remove("a/ZED/DATA/C.IMG")
				test.correct(w)
				w.run("convert a -o out --prune --ignore data-set-missing", 0, "")
				w.isFresh("out", "a")
			})
		}
	}
}

func TestNamesakesDoNotPruneEachOther(t *testing.T) {
	for _, variant := range []string{"described", "bare", "state lost", "on the web"} {
		t.Run(variant, func(t *testing.T) {
			w := newWorkplace(t)
			for _, year := range []string{"2005", "2006"} {
				folder := "a/" + year + "/data"
				w.write(folder+"/CATALOG/NOTE.CAT", oneLabel+"OBJECT = REFERENCE\nEND_OBJECT\nEND\n")
				if variant != "bare" {
					w.describe(folder, "V1", camera)
				}
				w.product(folder, "Y"+year, "START_TIME = "+year+"-01-01")
				w.product(folder, "FIRST", "PRODUCT_ID = F"+year, "START_TIME = "+year+"-01-01")
			}
			first, second := "a", "a/2006/data"
			if variant == "on the web" {
				first, second = "a --asset-base https://example.org/", second+" --asset-base https://example.org/2006/data"
			}
			w.run("convert -o out --ignore data-set-missing "+first, 0, "volume-collision volume-collision")
			if variant == "state lost" || variant == "on the web" {
				w.remove("out/.pds3stac")
			}
			w.remove("a/2006/data/DATA/Y2006.IMG")
			w.run("convert -o out --ignore data-set-missing --prune "+second, 0, "volume-collision")
			w.holds("out", "F2005 F2006 Y2005")
		})
	}
}

func TestDiscsInOneDriveAllStay(t *testing.T) {
	w := newWorkplace(t)
	for _, year := range []string{"2005", "2006"} {
		w.remove("drive")
		w.describe("drive", "V"+year, camera)
		w.product("drive", "Y"+year, "START_TIME = "+year+"-01-01")
		w.try("pds3stac convert drive -o out --prune --asset-base https://example.org/{volume}/")
	}
	w.holds("out", "Y2005 Y2006")
}

func TestAShortIndexWithholdsThePrune(t *testing.T) {
	w := newWorkplace(t)
	var rows []string
	for n := range 100 {
		rows = append(rows, fmt.Sprintf("DATA/P%d.IMG 2005-01-01", n))
	}
	const columns, update = "FILE_SPECIFICATION_NAME START_TIME", "convert V1 -o out --prune --ignore label-missing"
	w.volume("V1", "A")
	w.index("V1", columns, 100, rows...)
	w.run(update, 0, "")
	removes := func(codes string, want int) {
		t.Helper()
		if got := w.run(update, 0, codes).Summary["removed"]; got != want {
			t.Errorf("with [%s], %d items were removed, want %d", codes, got, want)
		}
	}
	w.index("V1", columns, 100, rows[:10]...)
	removes("prune-withheld table-row-count", 0)
	removes("prune-withheld table-row-count", 0) // It is now skipped as unchanged.
	w.remove("V1/INDEX/INDEX.TAB")
	removes("index-missing prune-withheld", 0)
	w.index("V1", columns, 10, rows[:10]...)
	removes("", 90)
}

func TestAMergeNeedsEveryPart(t *testing.T) {
	w := newWorkplace(t)
	for n := range 6 {
		w.volume(fmt.Sprint("a/V", n), fmt.Sprint("P", n))
	}
	for _, part := range []string{"1/3", "2/3", "3/3", "2/2"} {
		w.run("convert a --part "+part+" -o p"+strings.Replace(part, "/", "of", 1), 0, "")
	}
	w.refused("merge p1of3 p3of3 -o out", "lacks part 2/3")
	w.refused("merge p1of3 p2of2 p3of3 -o out", "p1of3 is a part of 3 and p2of2 a part of 2")
	if present(w.path("out")) {
		t.Error("a refused merge wrote something")
	}
	w.run("merge p1of3 p3of3 -o some --partial", 0, "")
	w.refused("merge some -o out", "lacks part 2/3")
	w.run("merge some p2of3 -o out", 0, "")
	w.isFresh("out", "a")

	// A folder that is given the parts one by one ends as a whole catalogue.
	w.run("convert a --part 1/2 -o p2of2", 0, "")
	w.isFresh("p2of2", "a")
}

func TestUnreadableBrowseImagesDeleteNothing(t *testing.T) {
	for forbidden, code := range map[string]string{"BROWSE/A.GIF": "browse-image-unreadable", "BROWSE": "browse-label-unreadable"} {
		t.Run(forbidden, func(t *testing.T) {
			w := newWorkplace(t)
			w.volume("V1", "A", "B")
			w.write("V1/BROWSE/A.GIF", tinyGIF)
			w.write("V1/BROWSE/B.GIF", tinyGIF)
			w.run("convert V1 -o out --copy-browse", 0, "")
			w.copy("out", "before")
			allow := w.forbid("V1/" + forbidden)
			w.run("convert V1 -o out --copy-browse", 0, code)
			testtree.Same(t, w.path("out"), w.path("before"))
			w.run("convert V1 -o first --copy-browse", 0, code)
			w.holds("first", "A B")
			allow()
			w.run("convert V1 -o first --copy-browse", 0, "")
			testtree.Same(t, w.path("first"), w.path("before"))
		})
	}
}

func TestDamageOfTheSameSizeIsMended(t *testing.T) {
	for name, test := range map[string]struct{ from, to, code string }{
		"zeros":   {code: "item-lost"},
		"target":  {`"Mars"`, `"Moon"`, "item-altered"},
		"origin":  {`"V1"`, `"V9"`, "item-altered"},
		"created": {`"2006-01-01`, `"1906-01-01`, "item-altered"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorkplace(t)
			w.volume("V1", "A", "B")
			w.volume("V2", "C")
			w.run("convert V1 V2 -o out", 0, "")
			file := w.itemFile("out", "A")
			damage := func() {
				info, _ := os.Stat(w.path(file))
				text := strings.Repeat("\x00", int(info.Size()))
				if test.from != "" {
					text = strings.ReplaceAll(w.read(file), test.from, test.to)
				}
				w.write(file, text)
				os.Chtimes(w.path(file), info.ModTime(), info.ModTime())
			}
			damage()
			w.try("pds3stac convert V1 -o out")
			w.isFresh("out", "V1 V2")
			damage()
			w.run("convert V2 -o out", 0, test.code)
			w.run("convert V1 -o out", 0, "")
			w.isFresh("out", "V1 V2")
		})
	}
}

func TestAVolumeThatLeftIsReportedAndWithdrawn(t *testing.T) {
	w := newWorkplace(t)
	w.volume("a/V1", "A")
	w.product("a/V1", "B", "PRODUCT_VERSION_ID = 1")
	w.volume("a/V2", "C")
	w.product("a/V2", "B", "PRODUCT_VERSION_ID = 2")
	w.write("a/V2/BROWSE/C.GIF", tinyGIF)
	w.describe("a/V3", "V3", "TST-M-SPEC-2-EDR-V1.0")
	w.product("a/V3", "D")
	const args = "a --copy-browse --base-url https://example.org/stac/"
	w.run("convert -o out "+args, 0, "product-superseded")
	w.remove("a/V2")
	w.run("convert -o out --prune "+args, 0, "product-superseded volume-vanished")
	w.holds("out", "A B C D")

	w.refused("withdraw out", "needs --volume NAME or --collection ID")
	w.refused("withdraw out --volume V1 --volume V2", "one volume")
	w.refused("withdraw out --volume V4", `no item of the volume "V4"; it has V1, V2, V3`)
	w.refused("withdraw out --collection x", `no collection "x"`)
	w.refused("withdraw a --volume V1", "not a catalogue")
	if e := w.run("withdraw out --volume v2 --dry-run", 0, ""); !strings.Contains(e.text, "C.GIF") {
		t.Errorf("the dry run does not list the copy:\n%s", e.text)
	}
	w.holds("out", "A B C D")
	w.run("withdraw out --volume v2", 0, "")
	w.isFresh("out", args)

	w.run("withdraw out --collection tst-m-spec-2-edr-v1.0", 0, "")
	w.holds("out", "A B")
	w.run("convert -o out "+args, 0, "")
	w.isFresh("out", args)
}

func TestANamesakeIsWithdrawnByItsFolder(t *testing.T) {
	w := newWorkplace(t)
	w.volume("2005/V1", "A")
	w.volume("2006/V1", "B")
	w.run("convert 2005 2006 -o out", 0, "volume-collision volume-collision")
	w.refused("withdraw out --volume V1", "several volumes are called V1")
	w.run("withdraw out --volume 2005/V1", 0, "")
	w.isFresh("out", "2006")
}

// The run is killed at each of its renames and removals in turn.
func TestAKilledWithdrawalIsFinishedByAnyRun(t *testing.T) {
	strace := testenv.Program(t, "strace")
	w := newWorkplace(t)
	w.volume("V1", "A")
	w.product("V1", "B", "PRODUCT_VERSION_ID = 1")
	w.volume("V2", "C", "D")
	w.product("V2", "B", "PRODUCT_VERSION_ID = 2")
	w.write("V2/BROWSE/C.GIF", tinyGIF)
	w.run("convert V1 V2 -o before --copy-browse", 0, "product-superseded")
	w.run("convert V1 -o after --copy-browse", 0, "")
	paths := []string{
		w.itemFile("before", "B"), w.itemFile("before", "C"), w.itemFile("before", "D"),
		"before/collections/tst-m-cam-3-rdr-v1.0/collection.json",
		"before/collections/tst-m-cam-3-rdr-v1.0/browse/V2/BROWSE/C.GIF",
		"before/.pds3stac/state.json", "before/.pds3stac/records", "before/.pds3stac/journal",
	}
	for _, path := range paths {
		for _, next := range []string{"withdraw out --volume V2", "convert V1 -o out --copy-browse"} {
			w.copy("before", "out")
			w.run("convert V1 V2 -o out --copy-browse", 0, "product-superseded")
			w.try(fmt.Sprintf("%s -f -o /dev/null -P %s -e inject=/^(rename|unlink):signal=KILL pds3stac withdraw out --volume V2",
				strace, w.path("out"+strings.TrimPrefix(path, "before"))))
			if !present(w.path("out/.pds3stac/journal")) {
				t.Fatalf("the run was not killed at %s", path)
			}
			testtree.Sound(t, w.path("out"))
			w.run(next, 0, "")
			testtree.Same(t, w.path("out"), w.path("after"))
		}
	}
}

func TestAVolumeIsKnownByAFolderThatCannotBeRead(t *testing.T) {
	w := newWorkplace(t)
	w.write("a/V1/CATALOG/REF.CAT", oneLabel+"OBJECT = REFERENCE\nEND_OBJECT\nEND\n")
	w.product("a/V1", "A")
	allow := w.forbid("a/V1/CATALOG")
	w.try("pds3stac convert a -o out")
	allow()
	w.run("convert a -o out", 0, "data-set-missing")
	w.isFresh("out", "a")
}

func TestAGarbledCollectionGoesWithItsItems(t *testing.T) {
	w := newWorkplace(t)
	w.volume("V1", "A")
	w.run("convert V1 -o out", 0, "")
	w.write("out/collections/tst-m-cam-3-rdr-v1.0/collection.json", "\x00\x00")
	w.describe("V1", "V1", "TST-M-CAM-4-RDR-V1.0")
	w.run("convert V1 -o out --prune", 0, "state-stale")
	w.isFresh("out", "V1")
}
