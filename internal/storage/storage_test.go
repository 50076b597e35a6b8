package storage

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"time"
)

// filesNamed returns files that each hold their own name.
func filesNamed(names ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for _, name := range names {
		files[name] = &fstest.MapFile{Data: []byte(name)}
	}
	return files
}

// eachStorage runs a test on the same files in every kind of storage.
func eachStorage(t *testing.T, files fstest.MapFS, test func(*testing.T, Storage)) {
	dir := t.TempDir()
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	if err := errors.Join(os.CopyFS(dir, files), w.AddFS(files), w.Close()); err != nil {
		t.Fatal(err)
	}
	sequential, err := zip.NewReader(bytes.NewReader(zipped.Bytes()), int64(zipped.Len()))
	if err != nil {
		t.Fatal(err)
	}
	folder := locateOne(t, dir).Folder
	t.Run("disk", func(t *testing.T) { test(t, folder.Storage.Sub(folder.Name)) })
	t.Run("memory", func(t *testing.T) { test(t, FromFS(files)) })
	t.Run("zip", func(t *testing.T) { test(t, FromFS(sequential)) })
}

func locateOne(t *testing.T, path string) Target {
	t.Helper()
	targets, err := Locate(t.Context(), Options{}, path)
	if err != nil {
		t.Fatal(err)
	}
	return targets[0]
}

func TestEveryStorageKeepsTheContract(t *testing.T) {
	eachStorage(t, filesNamed("v/data/a.img", "v/B.LBL"), func(t *testing.T, s Storage) {
		s = s.Sub("v")
		file, err := s.Open(t.Context(), "data/a.img")
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if err := iotest.TestReader(file, []byte("v/data/a.img")); err != nil {
			t.Error(err)
		}
		_, listErr := s.List(t.Context(), "absent")
		_, statErr := s.Stat(t.Context(), "absent")
		_, openErr := s.Open(t.Context(), "absent")
		for _, err := range []error{listErr, statErr, openErr} {
			if !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("an absent name gives %v", err)
			}
		}
		if got := filepath.ToSlash(s.Location("B.LBL")); !strings.HasSuffix(got, "v/B.LBL") {
			t.Errorf("the location is %s", got)
		}
		var walked []string
		err = fs.WalkDir(NewView(t.Context(), s), ".", func(name string, _ fs.DirEntry, err error) error {
			walked = append(walked, name)
			return err
		})
		if got := strings.Join(walked, " "); err != nil || got != ". B.LBL data data/a.img" {
			t.Errorf("a walk meets %s, and ends with %v", got, err)
		}
	})
}

func TestLocate(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "a.lbl")
	if err := errors.Join(os.WriteFile(name, []byte("abc"), 0o666), os.Chtimes(name, time.Time{}, time.Unix(5, 0))); err != nil {
		t.Fatal(err)
	}
	target := locateOne(t, name)
	if target.File != "a.lbl" || target.Folder.Location() != dir || target.Folder.Parent().Location() != filepath.Dir(dir) {
		t.Errorf("got %s in %s", target.File, target.Folder.Location())
	}
	// Stored digests are found by this very text.
	if info, err := target.Folder.View(t.Context()).Describe("A.LBL"); err != nil || info.Token() != "3 5000000000" {
		t.Errorf("got %v, %v", info, err)
	}
	for _, absent := range []string{"", filepath.Join(dir, "absent")} {
		if _, err := Locate(t.Context(), Options{}, absent); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%q gives %v", absent, err)
		}
	}
}

func TestResolve(t *testing.T) {
	files := filesNamed("data/a.lbl", "data/A.LBL", "DATA/b.img;1", "README.;1", "caf\xc3\xa9.txt")
	view := NewView(t.Context(), FromFS(files))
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
		if got, ok := view.Resolve(name); got != want || ok != (want != "") {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	view := NewView(t.Context(), FromFS(filesNamed("a/b")))
	for i := range cachedEntries / 4 {
		view.Resolve(fmt.Sprintf("%d/x", i))
	}
	_, ok := view.Resolve("A/B")
	if c := view.cache; !ok || c.entries > cachedEntries || len(c.folders) > cachedEntries/8 {
		t.Errorf("found %v, with %d entries in %d folders", ok, c.entries, len(c.folders))
	}
}

var errDown = errors.New("the server is down")

// flaky cannot list the folder "bad".
type flaky struct{ Storage }

func (s flaky) List(ctx context.Context, dir string) ([]Entry, error) {
	if dir == "bad" {
		return nil, errDown
	}
	return s.Storage.List(ctx, dir)
}

func TestAFailureIsNoAbsence(t *testing.T) {
	view := NewView(t.Context(), flaky{FromFS(filesNamed("bad/a", "bad/deep/er/a", "good/a"))})
	for name, want := range map[string]error{
		"bad/a": errDown, "BAD/DEEP/ER/A": errDown, "good/b": fs.ErrNotExist, "gone/a": fs.ErrNotExist, "good/a": nil,
	} {
		if _, err := view.Stat(name); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
}
