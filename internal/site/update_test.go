package site

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// An archive is volumes, their catalogue and its site.
type archive struct {
	*testing.T
	volumes, volume, dir, config string
	asOf                         time.Time
}

// The first volume of an archive fills two sheets, and starts a third.
const archiveSize = 2*shortSheet + 4

func newArchive(t *testing.T) *archive {
	top := t.TempDir()
	a := &archive{T: t, volumes: filepath.Join(top, "volumes"), dir: filepath.Join(top, "catalogue")}
	a.volume = testtree.Volume(t, a.volumes, "V1", "A")
	for i := range archiveSize {
		a.put(fmt.Sprintf("P%03d", i), fmt.Sprintf("CENTER_LONGITUDE = %d", i), "CENTER_LATITUDE = 0")
	}
	a.convert()
	a.update("the first build", archiveSize)
	return a
}

func (a *archive) put(name string, statements ...string) {
	testtree.Product(a.T, a.volume, name, statements...)
}

func (a *archive) remove(name string) {
	must(a.T, os.Remove(filepath.Join(a.volume, "DATA", name+".IMG")))
}

func (a *archive) file(name string) string { return filepath.Join(a.dir, name) }

func (a *archive) convert() {
	a.Helper()
	options := stacout.ConvertOptions{
		Read: convert.Options{ConfigText: []byte(a.config)}, Write: stacout.Options{Prune: true},
	}
	counts, _, err := stacout.Convert(a.Context(), []string{a.volumes}, a.dir, options)
	if err != nil || counts.Rejected > 0 {
		a.Fatal(counts, err)
	}
}

// anyNumber stands for a count of items read that the test leaves open.
const anyNumber = -1

// update builds the site, which must read so many items and equal a fresh one.
func (a *archive) update(after string, reads int) Result {
	a.Helper()
	result := buildShort(a.T, a.dir, Options{AsOf: a.asOf})
	if reads != anyNumber && result.Read != reads {
		a.Errorf("after %s, %d items were read; want %d", after, result.Read, reads)
	}
	fresh := a.TempDir()
	for name, text := range testtree.Files(a.T, a.dir) {
		if name != homePage && !strings.HasPrefix(name, siteDir+"/") && !strings.HasSuffix(name, "/") {
			testtree.Write(a.T, filepath.Join(fresh, name), text)
		}
	}
	want := buildShort(a.T, fresh, Options{AsOf: a.asOf})
	testtree.Same(a.T, a.dir, fresh)
	if result.Products != want.Products || result.Written+result.Unchanged != want.Written {
		a.Errorf("after %s, the result is %+v; a fresh one is %+v", after, result, want)
	}
	return result
}

func TestAnUpdateReadsWhatChanged(t *testing.T) {
	a := newArchive(t)
	before := testtree.Times(t, a.dir)
	a.update("no change", 0)
	if fmt.Sprint(before) != fmt.Sprint(testtree.Times(t, a.dir)) {
		t.Error("a build with nothing to do wrote a file")
	}
	for _, step := range []struct {
		name   string
		change func()
		reads  int
	}{
		{"a changed label", func() { a.put("P008", "TARGET_NAME = PHOBOS", "START_TIME = 2011-01-01") }, shortSheet},
		{"an addition at the end", func() { a.put("P900") }, 5},
		{"an addition in the middle", func() { a.put("P009A") }, shortSheet + 6},
		{"a removal of the first of a sheet", func() { a.remove("P011") }, shortSheet + 5},
		{"a new collection", func() { testtree.Product(t, testtree.Volume(t, a.volumes, "V2", "B"), "Q") }, 1},
		{"the removal of a sheet", func() {
			for _, name := range []string{"P012", "P013", "P014", "P015", "P900"} {
				a.remove(name)
			}
		}, shortSheet},
		{"a licence", func() { a.config = "catalog: {license: CC0-1.0}" }, anyNumber},
		{"a new title", func() { a.config = "catalog: {title: Ours}" }, 2*shortSheet + 1},
		{"regrouping", func() { a.config = "catalog: {title: Ours}\ntree: {group: date}" }, 2*shortSheet + 1},
	} {
		step.change()
		a.convert()
		a.update(step.name, step.reads)
	}
	_, err := stacout.Withdraw(t.Context(), a.dir, stacout.Withdrawal{Volume: "V1"}, stacout.Options{})
	must(t, err)
	a.update("the withdrawal of a collection", anyNumber)
	if left, _ := os.ReadDir(a.file(memoryDir)); len(left) != 3 {
		t.Errorf("the memory holds %v; want the memos of a sheet and an overview, and the revision", left)
	}
}

func TestWhatIsInDoubtIsReadAgain(t *testing.T) {
	a := newArchive(t)
	item := layout.ItemPath("a", "P001")
	edit := func(name, old, new string) {
		testtree.Write(t, a.file(name), strings.Replace(read(t, a.dir, name), old, new, 1))
	}
	memos, _ := filepath.Glob(a.file(memoryDir + "/*-1"))
	for _, step := range []struct {
		name   string
		damage func()
		reads  int
	}{
		{"an edit to a page", func() { edit(productPage(item), "<h1>", "<h1>Mine") }, shortSheet},
		{"the loss of a page", func() { os.Remove(a.file(productPage(item))) }, shortSheet},
		{"the loss of the search", func() { os.RemoveAll(a.file("site/search")) }, 0},
		{"the loss of the site", func() { os.RemoveAll(a.file(siteDir)) }, archiveSize},
		{"damage to a memo", func() { edit(memoryDir+"/"+filepath.Base(memos[0]), "P001", "P00X") }, shortSheet},
		{"the loss of the memory", func() { os.RemoveAll(a.file(memoryDir)) }, archiveSize},
		{"two runs of convert", func() {
			a.put("P014", "FILTER_NAME = RED")
			a.convert()
			a.put("P900")
			a.convert()
		}, 5},
		{"the loss of the changes", func() {
			a.remove("P900")
			a.convert()
			must(t, os.Remove(a.file(published.ChangesFile)))
		}, archiveSize},
		{"an edit to a collection", func() { edit(layout.CollectionPath("a"), `"PDS3"`, `"Edited"`) }, 0},
		{"an edit to an item", func() { edit(item, `"title": "P001"`, `"title": "Edited"`) }, shortSheet},
	} {
		step.damage()
		a.update(step.name, step.reads)
	}

	// Only a full pass finds an edit that keeps the file's size and time.
	info, err := os.Stat(a.file(item))
	must(t, err)
	edit(item, "Edited", "Hidden")
	must(t, os.Chtimes(a.file(item), time.Time{}, info.ModTime()))
	result, err := Build(t.Context(), a.dir, Options{IsFull: true, sheetSize: shortSheet})
	if err != nil || result.Read != archiveSize || !strings.Contains(read(t, a.dir, productPage(item)), "Hidden") {
		t.Errorf("a full pass gives %+v, %v", result, err)
	}
}

func TestTheListOfChangesIsFollowedWhereTimesSayNothing(t *testing.T) {
	a := newArchive(t)
	item := a.file(layout.ItemPath("a", "P001"))
	info, err := os.Stat(item)
	must(t, err)
	a.put("P001", "CENTER_LONGITUDE = 2", "CENTER_LATITUDE = 0")
	a.convert()
	must(t, os.Chtimes(item, time.Time{}, info.ModTime()))
	a.update("a change of the same size", shortSheet)
}

// The pages of an unfinished build name a product that has gone again by the next.
func TestAnUnfinishedBuildOfAChangeThatWasUndone(t *testing.T) {
	a := newArchive(t)
	a.put("P900")
	a.convert()
	must(t, os.Remove(a.file("site/search.html")))
	testtree.Write(t, a.file("site/search.html"), "mine")
	if _, err := Build(t.Context(), a.dir, Options{sheetSize: shortSheet}); err == nil {
		t.Fatal("the build did not stop at a foreign file")
	}
	must(t, os.Remove(a.file("site/search.html")))
	a.remove("P900")
	a.convert()
	a.update("an unfinished build", 4)
}

func TestAKilledBuildIsFinishedByTheNext(t *testing.T) {
	const variable = "PDS3STAC_TEST_SITE"
	if dir := os.Getenv(variable); dir != "" {
		buildShort(t, dir, Options{})
		return
	}
	a := newArchive(t)
	a.config = "catalog: {title: Ours}"
	a.remove("P010")
	a.convert()
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+a.dir)
	must(t, child.Start())
	first := productPage(layout.ItemPath("a", "P000"))
	for start := time.Now(); !strings.Contains(read(t, a.dir, first), "Ours") && time.Since(start) < time.Minute; {
		time.Sleep(100 * time.Microsecond)
	}
	child.Process.Kill()
	child.Wait()
	a.update("a kill", anyNumber)
}

func TestTheSiteOfAnEarlierReleaseIsTakenOver(t *testing.T) {
	a := newArchive(t)
	product := productPage(layout.ItemPath("a", "P001"))
	for _, name := range []string{"site/find/1.js", "site/site.js", homePage, product} {
		released := "Written by pds3stac site as " + name + "; edits will be lost."
		testtree.Write(t, a.file(name), fmt.Sprintf(openings[filepath.Ext(name)], released)+"old")
	}
	must(t, os.RemoveAll(a.file(memoryDir)))
	if result := a.update("an earlier release", archiveSize); result.Removed != 1 || result.Written != 3 {
		t.Errorf("got %+v", result)
	}
}
