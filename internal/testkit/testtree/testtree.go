// Package testtree makes small volumes and examines written catalogues, for tests.
package testtree

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Write creates a file and its folders.
func Write(t testing.TB, name, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// Volume makes an empty volume of one data set in the folder id of dir.
func Volume(t testing.TB, dir, id, dataSet string) string {
	t.Helper()
	Write(t, filepath.Join(dir, id, "VOLDESC.CAT"), fmt.Sprintf(
		"PDS_VERSION_ID = PDS3\nOBJECT = VOLUME\nVOLUME_ID = %s\nDATA_SET_ID = %q\nEND_OBJECT = VOLUME\nEND\n",
		id, dataSet))
	return filepath.Join(dir, id)
}

// Product writes a product with an attached label at DATA/name.IMG. Each
// statement, "KEY = VALUE", adds a keyword or replaces a usual one.
func Product(t testing.TB, volume, name string, statements ...string) {
	t.Helper()
	keywords := map[string]string{
		"PRODUCT_ID": fmt.Sprintf("%q", path.Base(name)), "TARGET_NAME": "MARS",
		"START_TIME": "2005-06-07T08:09:10", "PRODUCT_CREATION_TIME": "2006-01-01", "^IMAGE": "1 <BYTES>",
	}
	for _, statement := range statements {
		key, value, _ := strings.Cut(statement, " = ")
		keywords[key] = value
	}
	text := "PDS_VERSION_ID = PDS3\n"
	for _, key := range slices.Sorted(maps.Keys(keywords)) {
		text += key + " = " + keywords[key] + "\n"
	}
	Write(t, filepath.Join(volume, "DATA", name+".IMG"), text+"END\n")
}

// Files returns the contents of a catalogue's files by slash path, without its
// state. An empty folder is listed too, with a closing slash.
func Files(t testing.TB, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	root := os.DirFS(dir)
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name == ".pds3stac":
			return fs.SkipDir
		case entry.IsDir():
			if inside, _ := fs.ReadDir(root, name); len(inside) == 0 {
				files[name+"/"] = ""
			}
			return nil
		}
		data, err := fs.ReadFile(root, name)
		files[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// Same fails the test unless two catalogues have the same files and bytes.
func Same(t testing.TB, gotDir, wantDir string) {
	t.Helper()
	got, want := Files(t, gotDir), Files(t, wantDir)
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if text, ok := got[name]; !ok || text != want[name] {
			t.Fatalf("%s is\n%.3000s\nwant\n%.3000s", name, text, want[name])
		}
		delete(got, name)
	}
	if len(got) > 0 {
		t.Fatalf("extra files: %.500v", fmt.Sprint(slices.Sorted(maps.Keys(got))))
	}
}

// Sound fails the test unless every JSON file under dir is whole, and each of
// its relative links, and each copied asset, leads to a file.
func Sound(t testing.TB, dir string) {
	t.Helper()
	files := Files(t, dir)
	for name, text := range files {
		if path.Ext(name) != ".json" {
			continue
		}
		var doc struct {
			Links  []struct{ Href string }
			Assets map[string]struct{ Href string }
		}
		if err := json.Unmarshal([]byte(text), &doc); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, link := range slices.AppendSeq(doc.Links, maps.Values(doc.Assets)) {
			target, err := url.Parse(link.Href)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			resolved := path.Join(path.Dir(name), target.Path)
			if _, ok := files[resolved]; !ok && !target.IsAbs() && !strings.HasPrefix(resolved, "../") {
				t.Fatalf("%s links to %s, which is not there", name, resolved)
			}
		}
	}
}

// Times returns when each file under dir, the state included, was last written.
func Times(t testing.TB, dir string) map[string]int64 {
	t.Helper()
	times := map[string]int64{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			times[name] = info.ModTime().UnixNano()
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return times
}
