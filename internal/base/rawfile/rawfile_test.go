package rawfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func TestWhatIsWrittenIsRead(t *testing.T) {
	dir := t.TempDir()
	temp, name := filepath.Join(dir, "new"), filepath.Join(dir, "a")
	for _, text := range []string{strings.Repeat("label ", 500), "short", ""} {
		if err := errors.Join(Write(temp, []byte("longer than the next")), Write(temp, []byte(text)), Rename(temp, name)); err != nil {
			t.Fatal(err)
		}
		file, err := Open(name)
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(iotest.TestReader(file, []byte(text)), file.Close()); err != nil {
			t.Error(err)
		}
		if err := file.Close(); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("a second Close gives %v", err)
		}
	}
}

func TestStatAgreesWithOS(t *testing.T) {
	dir := t.TempDir()
	at := func(base string) string { return filepath.Join(dir, base) }
	if err := errors.Join(os.WriteFile(at("file"), []byte("abc"), 0o640), os.Mkdir(at("folder"), 0o755),
		os.WriteFile(at("setgid"), nil, 0o600), os.Chmod(at("setgid"), 0o755|fs.ModeSetgid)); err != nil {
		t.Fatal(err)
	}
	os.Symlink("file", at("link")) // Windows may refuse, and then it is absent to both
	folder := OpenDir(dir)
	defer folder.Close()
	for _, base := range []string{"file", "folder", "setgid", "link", "absent"} {
		got, err := folder.Stat(base)
		want, wantErr := InfoOf(os.Stat(at(base)))
		if got != want || errors.Is(err, fs.ErrNotExist) != errors.Is(wantErr, fs.ErrNotExist) {
			t.Errorf("%s: got %v, %v; want %v, %v", base, got, err, want, wantErr)
		}
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "absent", "a")
	folder := OpenDir(filepath.Dir(name))
	defer folder.Close()
	_, openErr := Open(name)
	_, statErr := folder.Stat("a")
	for _, err := range []error{openErr, statErr, Write(name, nil), Rename(name, name+"b")} {
		if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v", err)
		}
	}
}

func TestHolds(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	texts := []string{"", "item", "items", "iten"}
	for _, content := range texts {
		Write(name, []byte(content))
		for _, data := range texts {
			if same, err := Holds(name, []byte(data)); same != (data == content) || err != nil {
				t.Errorf("%q against %q: %v, %v", content, data, same, err)
			}
		}
	}
	if same, err := Holds(filepath.Dir(name), nil); same || err == nil {
		t.Errorf("a folder: %v, %v", same, err)
	}
}
