package stacout_test

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// threeVersions returns an archive that keeps versions, and three folders with a version of A
// each. They are three volumes or, with asReleases, three releases of one.
func threeVersions(t *testing.T, asReleases bool) (*archive, []string) {
	a := newArchive(t)
	a.output.KeepVersions, a.output.CopyBrowse, a.output.BaseURL = true, true, "https://example.org/stac/"
	var volumes []string
	for n := 1; n <= 3; n++ {
		name := fmt.Sprint("V", n)
		if asReleases {
			name = "V"
		}
		v := testtree.Volume(t, a.path(fmt.Sprint("in", n)), name, dataSet)
		testtree.Product(t, v, "A", fmt.Sprint("PRODUCT_VERSION_ID = ", n),
			fmt.Sprintf("PRODUCT_CREATION_TIME = 201%d-01-01", n))
		testtree.Write(t, filepath.Join(v, "BROWSE/A.GIF"), imageOf(n))
		volumes = append(volumes, v)
	}
	return a, volumes
}

func imageOf(version int) string {
	return "GIF89a\x01\x00\x01\x00\x00\x00\x00" + strings.Repeat(";", version)
}

// versions describes each item by its version, with a mark if it is deprecated, and then by
// the versions that its links lead to. It checks that each has its own browse image.
func (a *archive) versions(out string) string {
	a.Helper()
	testtree.Sound(a, a.path(out))
	byPath := map[string]*published.Item{}
	for _, item := range a.items(out) {
		byPath[item.Path] = item
	}
	var lines []string
	for name, item := range byPath {
		line := item.Properties.String("version")
		image, _ := os.ReadFile(a.path(path.Join(out, path.Dir(name), item.Assets["browse"].Href)))
		expect(a, "the image of "+item.ID, string(image), imageOf(int(line[0]-'0')))
		expect(a, item.ID+" is deprecated", item.Properties["deprecated"] == true, item.ID != "A")
		if item.ID != "A" {
			line += "!"
		}
		for _, link := range item.Links {
			if kind, ok := strings.CutSuffix(link.Rel, "-version"); ok {
				line += " " + kind + "=" + byPath[path.Join(path.Dir(name), link.Href)].Properties.String("version")
			}
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

const allThree = "1! successor=2 latest=3; 2! predecessor=1 successor=3 latest=3; 3 predecessor=2"

func TestEarlierVersionsStayInAnyOrder(t *testing.T) {
	for _, asReleases := range []bool{false, true} {
		t.Run(fmt.Sprint("releases ", asReleases), func(t *testing.T) {
			a, v := threeVersions(t, asReleases)
			o := a.convert("all", v...)
			expect(t, "written, superseded, items", fmt.Sprint(o.Written, o.Superseded, o.Items), "1 2 3")
			expect(t, "versions", a.versions("all"), allThree)
			expect(t, "changes of a second run", len(a.convert("all", v...).changes), 0)
			for _, order := range []string{"012", "021", "102", "120", "201", "210"} {
				for _, i := range order {
					a.convert(order, v[i-'0'])
					if order[0] == '1' {
						os.RemoveAll(a.path(order + "/.pds3stac"))
					}
				}
				// Of releases that state no date, the last to come describes the collection.
				items := "/collections/" + strings.ToLower(dataSet) + "/items"
				testtree.Same(t, a.path(order+items), a.path("all"+items))
				expect(t, order, a.versions(order), allThree)
			}
		})
	}
}

func TestAnEarlierVersionKeepsItsID(t *testing.T) {
	a, v := threeVersions(t, true)
	// The digits open the SHA-256 of "A", "/a", "1", "", "", the creation time and "", joined by NULs.
	const id = "A_v1_2bc29ccc"
	a.convert("out", v[0])
	for _, release := range v[1:] {
		a.pruning("out", release)
		if a.items("out")[id] == nil {
			t.Fatalf("%s is lacking after %s", id, release)
		}
	}
	expect(t, "versions", a.versions("out"), allThree)
	a.pruning("out", v[1])
	expect(t, "taken back", a.versions("out"), "1! successor=2 latest=2; 2 predecessor=1")
}

func TestWithdrawingAVersionMendsTheChain(t *testing.T) {
	a, v := threeVersions(t, false)
	for i := range v {
		out := fmt.Sprint("without", i)
		a.convert(out, v...)
		chosen := stacout.Withdrawal{Volume: filepath.Base(v[i])}
		if _, err := stacout.Withdraw(t.Context(), a.path(out), chosen, stacout.Options{}); err != nil {
			t.Fatal(err)
		}
		if i > 0 { // The first leaves its creation time behind.
			a.sameAsFresh(out, slices.Delete(slices.Clone(v), i, i+1)...)
		}
	}
	expect(t, "without the first", a.versions("without0"), "2! successor=3 latest=3; 3 predecessor=2")
	expect(t, "without the latest", a.versions("without2"), "1! successor=2 latest=2; 2 predecessor=1")
}

func TestKeepingVersionsLastsUntilItIsTurnedOff(t *testing.T) {
	a, v := threeVersions(t, false)
	a.convert("kept", v...)
	a.output.KeepVersions = false
	a.convert("plain", v...)
	a.convert("out", v...)
	for range 2 {
		a.output.KeepVersions, a.output.HideVersions = true, false
		expect(t, "brought out", a.convert("out", v[2]).Added, 2)
		testtree.Same(t, a.path("out"), a.path("kept"))

		a.output.KeepVersions = false
		expect(t, "findings without the option", len(a.convert("out", v[2]).codes), 0)
		testtree.Same(t, a.path("out"), a.path("kept"))

		a.output.HideVersions = true
		expect(t, "hidden", a.convert("out", v[2]).Removed, 2)
		testtree.Same(t, a.path("out"), a.path("plain"))
	}
	a.output.HideVersions = false
	os.Remove(a.path("kept/catalog.json"))
	a.convert("kept", v[2])
	expect(t, "after the root was lost", a.versions("kept"), allThree)
}

func TestAVanishedEarlierVersionWaitsForAPrune(t *testing.T) {
	a, v := threeVersions(t, false)
	testtree.Product(t, v[1], "B")
	a.convert("out", v...)
	os.Remove(filepath.Join(v[1], "DATA/A.IMG"))
	o := a.convert("out", v[1])
	expect(t, "vanished, removed", fmt.Sprint(o.Vanished, o.Removed), "1 0")
	expect(t, "pruned", a.pruning("out", v[1]).Removed, 1)
	a.sameAsFresh("out", v...)
}

func TestACopyOfAVersionGetsNoItem(t *testing.T) {
	a := newArchive(t)
	a.output.KeepVersions = true
	v1, v2 := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v1, "A", "PRODUCT_VERSION_ID = 1")
	testtree.Product(t, v2, "A", "PRODUCT_VERSION_ID = 01")
	o := a.convert("out", v1, v2)
	expect(t, "superseded, items", fmt.Sprint(o.Superseded, o.Items), "1 1")
}

func TestMergingJoinsVersions(t *testing.T) {
	a, v := threeVersions(t, false)
	a.convert("all", v...)
	for _, isMergeThatKeeps := range []bool{false, true} {
		name := fmt.Sprint(isMergeThatKeeps)
		a.output.KeepVersions = !isMergeThatKeeps
		a.convert(name+"1", v[0], v[1])
		a.convert(name+"2", v[2])
		parts := []string{a.path(name + "1"), a.path(name + "2")}
		_, err := stacout.Merge(t.Context(), parts, a.path(name), stacout.Options{KeepVersions: isMergeThatKeeps})
		if err != nil {
			t.Fatal(err)
		}
		testtree.Same(t, a.path(name), a.path("all"))
	}
}

func TestEarlierVersionsOutliveAnInterruption(t *testing.T) {
	a, v := threeVersions(t, true)
	a.convert("out", v[0], v[1])
	a.convert("all", v...)
	outs := a.interruptions("out", v[2])
	expect(t, "interrupted at several points", len(outs) > 3, true)
	for _, out := range outs {
		testtree.Sound(t, a.path(out))
		a.convert(out, v[2])
		testtree.Same(t, a.path(out), a.path("all"))
	}
}
