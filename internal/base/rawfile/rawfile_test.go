package rawfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func TestWhatIsWrittenIsRead(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	for _, text := range []string{strings.Repeat("label ", 500), "short", ""} {
		if err := errors.Join(Write(name, []byte("longer than the next")), Write(name, []byte(text))); err != nil {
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
		want, wantErr := os.Stat(at(base))
		if describe(got) != describe(want) || errors.Is(err, fs.ErrNotExist) != errors.Is(wantErr, fs.ErrNotExist) {
			t.Errorf("%s: got %v, %v; want %v, %v", base, got, err, want, wantErr)
		}
	}
}

func describe(info fs.FileInfo) string {
	if info == nil {
		return ""
	}
	return fmt.Sprint(info.Name(), info.Size(), info.Mode(), info.ModTime().UnixNano(), info.IsDir())
}

func TestErrorsNameTheFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "absent", "a")
	folder := OpenDir(filepath.Dir(name))
	defer folder.Close()
	_, openErr := Open(name)
	_, statErr := folder.Stat("a")
	for _, err := range []error{openErr, statErr, Write(name, nil)} {
		if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v", err)
		}
	}
}
