package stacout_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func (a *archive) ids(out string) string {
	return strings.Join(slices.Sorted(maps.Keys(a.items(out))), " ")
}

// cumulativeIndex writes an index of "VOLUME PATH" rows, with no PRODUCT_ID.
func cumulativeIndex(a *archive, volume string, rows ...string) string {
	label, table := filepath.Join(volume, "INDEX/CUMINDEX.LBL"), ""
	for _, row := range rows {
		table += strings.ReplaceAll(row, " ", ",") + ",2005-06-07\r\n"
	}
	column := func(name string, start, bytes int) string {
		return fmt.Sprintf("OBJECT = COLUMN\nNAME = %s\nSTART_BYTE = %d\nBYTES = %d\nEND_OBJECT\n", name, start, bytes)
	}
	testtree.Write(a, label, "PDS_VERSION_ID = PDS3\n^INDEX_TABLE = \"CUMINDEX.TAB\"\nOBJECT = INDEX_TABLE\nINDEX_TYPE = CUMULATIVE\n"+
		column("VOLUME_ID", 1, 2)+column("FILE_SPECIFICATION_NAME", 4, 10)+column("START_TIME", 15, 10)+"END_OBJECT\nEND\n")
	testtree.Write(a, filepath.Join(volume, "INDEX/CUMINDEX.TAB"), table)
	return label
}

func TestLabelsTakeOverFromACumulativeIndex(t *testing.T) {
	a := newArchive(t)
	v1, v2 := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v1, "A", "PRODUCT_ID = OTHER")
	testtree.Product(t, v2, "B")
	index := cumulativeIndex(a, v2, "V1 DATA/A.IMG", "V2 DATA/B.IMG")
	a.convert("out", index)
	expect(t, "from the index", a.ids("out"), "A B")
	a.pruning("out", v2)
	expect(t, "after pruning the volume that holds the index", a.ids("out"), "A B")
	a.convert("out", v1)
	expect(t, "with the label", a.ids("out"), "B OTHER")
	expect(t, "superseded", a.convert("out", index).Superseded, 1)
	expect(t, "with the index again", a.ids("out"), "B OTHER")
}

func TestPruneSparesWhatLiesBehindALink(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "MOUNTED/A")
	testtree.Product(t, v, "B")
	a.convert("out", v)
	os.Rename(filepath.Join(v, "DATA/MOUNTED"), a.path("elsewhere"))
	if err := os.Symlink(a.path("elsewhere"), filepath.Join(v, "DATA/MOUNTED")); err != nil {
		t.Skip("skipped:", err)
	}
	a.pruning("out", v)
	expect(t, "items", a.ids("out"), "A B")
	expect(t, "a part of a volume", slices.Contains(a.pruning("out", filepath.Join(v, "DATA")).codes, "prune-withheld"), true)
}

func TestAProductFollowsItsFile(t *testing.T) {
	for name, to := range map[string]string{"moved": "NEW/A", "renamed": "OLD/B", "in another case": "OLD/a"} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			v := a.volume("V1")
			testtree.Product(t, v, "OLD/A", "PRODUCT_CREATION_TIME = 2060-01-01")
			a.convert("out", v)
			os.RemoveAll(filepath.Join(v, "DATA"))
			testtree.Product(t, v, to, "PRODUCT_ID = A")
			expect(t, "findings", fmt.Sprint(a.convert("out", v).codes), "[]")
			a.sameAsFresh("out", v)
		})
	}
}

func TestAChangeOfConfigurationMakesNoDuplicates(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	a.convert("out", v)
	a.options.Config = a.path("config.yaml")

	testtree.Write(t, a.options.Config, "datasets: [{match: '*', item_id: 'new_${PRODUCT_ID}'}]")
	expect(t, "findings", fmt.Sprint(a.convert("out", v).codes), "[id-kept]")
	expect(t, "items", a.ids("out"), "A")

	testtree.Write(t, a.options.Config, "datasets: [{match: '*', id: camera}]")
	a.convert("out", v)
	a.sameAsFresh("out", v)
}

func TestOtherSettingsAreNoticed(t *testing.T) {
	a := newArchive(t)
	v1, v2 := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v1, "A")
	testtree.Product(t, v2, "B")
	a.output.BaseURL = "https://example.org/"
	a.convert("out", v1)
	expect(t, "with the same", fmt.Sprint(a.convert("out", v2).codes), "[]")
	a.output.BaseURL = ""
	expect(t, "without", fmt.Sprint(a.convert("out", v2).codes), "[settings-differ]")
}

func describeDataSet(t *testing.T, volume, year string) {
	testtree.Write(t, filepath.Join(volume, "CATALOG/DATASET.CAT"), fmt.Sprintf("PDS_VERSION_ID = PDS3\nOBJECT = DATA_SET\nDATA_SET_ID = %q\n"+
		"OBJECT = DATA_SET_INFORMATION\nDATA_SET_NAME = \"OF %s\"\nDATA_SET_RELEASE_DATE = %[2]s-01-01\nEND_OBJECT\nEND_OBJECT\nEND\n", dataSet, year))
}

// A flag that changes no item here stands for any other settings or release.
func TestOtherSettingsDoNotChooseACollectionsText(t *testing.T) {
	for name, late := range map[string]struct{ id, year string }{
		"with no catalog file": {"V2", ""}, "an earlier volume": {"V2", "2011"}, "an earlier release": {"V1", "2011"},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			first, second := a.volume("V1"), testtree.Volume(t, a.path("late"), late.id, dataSet)
			testtree.Product(t, first, "A")
			testtree.Product(t, second, "B")
			if describeDataSet(t, first, "2012"); late.year != "" {
				describeDataSet(t, second, late.year)
			}
			a.convert("out", first)
			a.options.Checksum = "none"
			a.convert("out", second)
			a.sameAsFresh("out", first, second)
		})
	}
}

func TestReleasesOfOneVolumeInEitherOrder(t *testing.T) {
	a := newArchive(t)
	var releases []string
	for _, year := range []string{"2011", "2012"} {
		v := testtree.Volume(t, a.path(year), "V1", dataSet)
		testtree.Product(t, v, "A", "PRODUCT_CREATION_TIME = "+year+"-01-01", "RELEASE_ID = "+year)
		describeDataSet(t, v, year)
		releases = append(releases, v)
	}
	for out, order := range map[string][2]int{"forward": {0, 1}, "backward": {1, 0}} {
		a.convert(out, releases[order[0]])
		a.convert(out, releases[order[1]])
		a.sameAsFresh(out, releases...)
	}
}

func TestCopiesOfOurFilesAreNotOurs(t *testing.T) {
	a := newArchive(t)
	v := indexVolume(a, "V1", 0, 3, oneDataSet)
	a.options.Config = a.path("config.yaml")
	testtree.Write(t, a.options.Config, "tree: {group: date}")
	a.convert("out", v)
	for name, text := range testtree.Files(t, a.path("out")) {
		testtree.Write(t, a.path("out/"+strings.TrimSuffix(name, ".json")+"-copy.json"), text)
	}
	before := testtree.Files(t, a.path("out"))
	os.RemoveAll(a.path("out/.pds3stac"))
	a.pruning("out", v)
	expect(t, "all files are as they were", maps.Equal(testtree.Files(t, a.path("out")), before), true)
}

func TestADamagedItemOfAnotherVolumeIsReported(t *testing.T) {
	a := newArchive(t)
	v1, v2 := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v1, "A")
	testtree.Product(t, v2, "B")
	a.convert("out", v1, v2)
	os.Truncate(a.path("out/"+a.items("out")["A"].Path), 0)
	expect(t, "findings", fmt.Sprint(a.convert("out", v2).codes), "[item-lost]")
}

func TestNamesThatAreNotUTF8StayApart(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	if err := os.Mkdir(filepath.Join(v, "\xe9"), 0o777); err != nil {
		t.Skip("skipped:", err)
	}
	testtree.Product(t, v, "n\xe8", "PRODUCT_ID = NULL")
	testtree.Product(t, v, "n\xe9", "PRODUCT_ID = NULL")
	expect(t, "written", a.convert("out", v).Written, 2)
}
