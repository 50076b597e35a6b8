package volume

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/storage"
)

var smallVolume = voldesc("V_1").with(mainTable("DATA/X/A.LBL|A", "DATA/X/GONE.LBL|GONE", "DATA/Y/B.IMG|B"), tree{
	"DATA/X/A.LBL": detached("A", "A.IMG"), "DATA/X/A.IMG": "x", "DATA/Y/B.IMG": attached("B"),
	"DATA/Y/ALL.LBL": detached("C", "C.IMG"), "DATA/Y/C.IMG": "x", "EXTRAS/E.IMG": attached("E"),
})

// survey outlines the volumes that paths under top lead to.
func survey(t *testing.T, o Options, top, paths string) string {
	t.Helper()
	var args, lines []string
	for path := range strings.FieldsSeq(paths) {
		args = append(args, filepath.Join(top, path))
	}
	for _, v := range discover(t, o, args...) {
		extent := "part"
		if v.Whole {
			extent = "whole"
		}
		lines = append(lines, fmt.Sprintf("%s(%s,%s,%s) %s", v.Name, extent, v.Rel, v.Below, outline(t, v)))
	}
	return strings.Join(lines, "; ")
}

func TestDiscover(t *testing.T) {
	top := smallVolume.under("set/one").with(
		table("INDEX/CUMINDEX", pathAndID+"|VOLUME_ID", "DATA/A.IMG|OLD|V_0", "DATA/A.IMG|A|V_2").with(voldesc("V_2"), tree{"DATA/A.IMG": attached("A")}).under("set/deep/two"),
		tree{"set/L.IMG": attached("L"), "loose/P.IMG": attached("P"), "loose/sub/Q.IMG": attached("Q"), "loose/noise.dat": "x"},
		table("bare/INDEX", pathAndID, "DATA/A.IMG|A"), tree{"bare/UNLISTED.IMG": attached("U")},
		table("unnamed/LISTS/FRAMES", pathAndID, "DATA/A.IMG|A"), tree{"unnamed/DATA/A.IMG": attached("A")},
		table("tables/odd/FRAMES", pathAndID, "DATA/A.IMG|A"),
	).write(t)
	const (
		a, b, c, gone = "DATA/X/A.LBL@1[A.IMG]", "DATA/Y/B.IMG@3[B.IMG]", "DATA/Y/ALL.LBL[C.IMG]", "DATA/X/GONE.LBL@2[]"
		all           = a + " " + gone + " " + c + " " + b + " label-missing"
	)
	for _, c := range [][2]string{
		{"set/one", "V_1(whole,,) " + all},
		{"set", "set(whole,,) L.IMG[L.IMG]; V_2(whole,deep/two,) DATA/A.IMG@2[A.IMG]; V_1(whole,one,) " + all},
		{"set/deep", "V_2(whole,two,) DATA/A.IMG@2[A.IMG]"},
		{"set/one/DATA/X", "V_1(part,,DATA/X) " + a + " " + gone + " label-missing"},
		{"set/one/DATA/X/A.LBL", "V_1(part,,DATA/X) " + a},
		{"set/one/DATA/X/A.IMG", "V_1(part,,DATA/X) " + a},
		{"set/one/DATA/Y/C.IMG", "V_1(part,,DATA/Y) " + c},
		{"set/one/DATA/Y/B.IMG set/one/DATA/X/A.LBL set/one/DATA/X/A.IMG", "V_1(part,,DATA) " + a + " " + b},
		{"set/one/DATA/X/A.LBL set/one/DATA set/one set/one/INDEX/INDEX.LBL", "V_1(whole,,) " + all},
		{"set/one/EXTRAS/E.IMG", "V_1(part,,EXTRAS) EXTRAS/E.IMG[E.IMG]"},
		{"set/one/VOLDESC.CAT", "V_1(part,,) not-a-product"},
		{"set/one/INDEX/INDEX.LBL", "V_1(part,,INDEX) " + a + " " + gone + " " + b + " label-missing"},
		{"set/one/INDEX/INDEX.TAB", "V_1(part,,INDEX) " + a + " " + gone + " " + b + " label-missing"},
		{"set/one/INDEX", "V_1(part,,INDEX) " + a + " " + gone + " " + b + " label-missing"},
		{"set/deep/two/INDEX/CUMINDEX.LBL", "V_2(part,,INDEX) DATA/A.IMG@2[A.IMG] DATA/A.IMG@1[A.IMG?] label-missing"},
		{"bare/INDEX.LBL", "bare(part,,) DATA/A.IMG@1[A.IMG?] label-missing"},
		{"tables", "odd(whole,odd,) DATA/A.IMG@1[A.IMG?] label-missing"},
		{"unnamed", "unnamed(whole,,) DATA/A.IMG[A.IMG] index-unused"},
		{"loose", "loose(whole,,) P.IMG[P.IMG] sub/Q.IMG[Q.IMG]"},
		{"loose/P.IMG", "loose(part,,) P.IMG[P.IMG]"},
		{"loose/sub/Q.IMG loose/sub loose loose", "loose(whole,,) P.IMG[P.IMG] sub/Q.IMG[Q.IMG]"},
		{"loose/noise.dat", "loose(part,,) !noise.dat[] not-a-label"},
	} {
		if got := survey(t, Options{}, top, c[0]); got != c[1] {
			t.Errorf("%s:\n got %s\nwant %s", c[0], got, c[1])
		}
	}
	if got, want := survey(t, Options{Skip: filepath.Join(top, "loose", "sub")}, top, "loose"), "loose(whole,,) P.IMG[P.IMG]"; got != want {
		t.Errorf("with a folder to skip: got %s", got)
	}
	if _, err := Discover(t.Context(), []string{filepath.Join(top, "absent")}, Options{}, noFindings(t)); err == nil || !strings.Contains(err.Error(), "absent") {
		t.Errorf("an absent path: %v", err)
	}
}

// A recorder is a storage that is no disk. It notes the folders that are listed.
type recorder struct {
	storage.Storage
	listed map[string]bool
}

func (r recorder) Sub(dir string) storage.Storage { return recorder{r.Storage.Sub(dir), r.listed} }

func (r recorder) List(ctx context.Context, dir string) ([]storage.Entry, error) {
	r.listed[r.Location(dir)] = true
	return r.Storage.List(ctx, dir)
}

func discoverIn(t *testing.T, s storage.Storage, dir, file string) []*Volume {
	t.Helper()
	target := storage.Target{Folder: storage.Place{Storage: s, Name: dir}, File: file}
	volumes, err := newDiscovery(Options{Workers: 1}, noFindings(t)).discover(t.Context(), []storage.Target{target})
	if err != nil {
		t.Fatal(err)
	}
	return volumes
}

func TestDiscoveryNeedsNoDisk(t *testing.T) {
	s := storage.FromFS(smallVolume.under("set/one").with(smallVolume.under("set/two")).fs())
	if volumes := discoverIn(t, s, "set", ""); len(volumes) != 2 || volumes[1].Root != "set/two" || !volumes[1].Whole {
		t.Errorf("a folder of volumes gives %+v", volumes)
	}
	v := discoverIn(t, s, "set/one/DATA/X", "A.IMG")[0]
	if got := outline(t, v); got != "DATA/X/A.LBL@1[A.IMG]" || v.Root != "set/one" || v.Below != "DATA/X" {
		t.Errorf("a file gives %s in %s below %s", got, v.Below, v.Root)
	}
}

func TestLoneLabelWalksNothing(t *testing.T) {
	files := tree{"P.IMG": attached("P"), "sub/Q.IMG": attached("Q")}
	s := recorder{storage.FromFS(files.fs()), map[string]bool{}}
	v := discoverIn(t, s, "", "P.IMG")[0]
	productsOf(t, v)
	v.Catalogs(noFindings(t))
	v.Checksums(noFindings(t))
	if _, err := v.Stamp(t.Context()); err != nil || s.listed["sub"] || !s.listed["."] {
		t.Errorf("listed %v, and got %v", s.listed, err)
	}
}

func TestStamp(t *testing.T) {
	top := smallVolume.write(t)
	stamp := func(path string) string {
		stamp, err := discover(t, Options{Skip: filepath.Join(top, "out")}, filepath.Join(top, path))[0].Stamp(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return stamp.Digest
	}
	in := func(name string) string { return filepath.Join(top, name) }
	for _, c := range []struct {
		name    string
		change  func() error
		matters bool
	}{
		{"nothing", func() error { return nil }, false},
		{"the output", func() error { return os.CopyFS(in("out"), tree{"catalog.json": "{}"}.fs()) }, false},
		{"a visit by Finder", func() error { return os.WriteFile(in(".DS_Store"), nil, 0o666) }, false},
		{"a hidden file", func() error { return os.WriteFile(in("DATA/X/.A.IMG"), nil, 0o666) }, true},
		{"a time", func() error { return os.Chtimes(in("DATA/X/A.IMG"), time.Time{}, time.Unix(1e9, 0)) }, true},
		{"a name", func() error { return os.Rename(in("EXTRAS/E.IMG"), in("EXTRAS/F.IMG")) }, true},
		{"an empty folder", func() error { return os.Mkdir(in("www"), 0o777) }, false},
		{"a folder's name", func() error { return os.Rename(in("DATA/X"), in("DATA/XX")) }, true},
		{"a removal", func() error { return os.Remove(in("DATA/Y/C.IMG")) }, true},
	} {
		before := stamp(".")
		if err := c.change(); err != nil {
			t.Fatal(err)
		}
		if changed := stamp(".") != before; changed != c.matters {
			t.Errorf("%s: changed is %v", c.name, changed)
		}
	}
	if stamp(".") == stamp("DATA") {
		t.Error("the selection does not count")
	}
}
