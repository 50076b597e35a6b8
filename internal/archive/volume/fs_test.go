package volume

import (
	"fmt"
	"testing"
	"testing/fstest"
)

func TestResolve(t *testing.T) {
	f := NewFS(tree{"data/a.lbl": "", "data/A.LBL": "", "DATA/b.img;1": "", "README.;1": "", "caf\xc3\xa9.txt": ""}.fs())
	for name, want := range map[string]string{
		"data/a.lbl":         "data/a.lbl",
		"data/A.LBL":         "data/A.LBL",
		"DATA/a.lbl":         "data/a.lbl",
		"Data/B.IMG":         "DATA/b.img;1",
		"data/a.lbl;1":       "data/A.LBL",
		"readme":             "README.;1",
		"CAF\xc3\xa9.TXT":    "caf\xc3\xa9.txt",
		".":                  ".",
		"":                   "",
		"data/c":             "",
		"data/a.lbl/x":       "",
		"/data/a.lbl":        "",
		"../data/a.lbl":      "",
		"data/../data/a.lbl": "",
	} {
		if got, ok := f.Resolve(name); got != want || ok != (want != "") {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestFSIsAFileSystem(t *testing.T) {
	if err := fstest.TestFS(NewFS(tree{"a/B.LBL": "x", "a/a.img": "y", "c": ""}.fs()), "a/B.LBL", "c"); err != nil {
		t.Error(err)
	}
}

func TestCacheIsBounded(t *testing.T) {
	f := NewFS(tree{"a/b": ""}.fs())
	for i := range cachedEntries / 4 {
		f.Resolve(fmt.Sprintf("%d/x", i))
	}
	if _, ok := f.Resolve("A/B"); !ok || f.entries > cachedEntries || len(f.cache) > cachedEntries/8 {
		t.Errorf("found %v, with %d entries in %d folders", ok, f.entries, len(f.cache))
	}
}

func TestSizesAreRememberedFromTheStamp(t *testing.T) {
	files := tree{"DATA/a.img": "1", "DATA/A.IMG": "22", "data/A.IMG": "333", "DATA/EMPTY": "", "DATA/.hidden": "4444"}
	disk := files.fs()
	v := New(disk, "v", noFindings(t))
	check := func(when string) {
		for name, text := range files {
			if size, ok := v.FS.Size(name); !ok || size != int64(len(text)) {
				t.Errorf("%s: %s has %d bytes (%v), want %d", when, name, size, ok, len(text))
			}
		}
		for _, name := range []string{"DATA", "DATA/B.IMG"} {
			if _, ok := v.FS.Size(name); ok {
				t.Errorf("%s: %s has a size", when, name)
			}
		}
	}
	check("before the stamp")
	if _, _, err := v.Stamp(t.Context()); err != nil {
		t.Fatal(err)
	}
	disk["DATA/a.img"].Data = []byte("grown since")
	check("after the stamp")
}
