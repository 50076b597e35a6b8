package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "file")
	if err := WriteBytes(name, []byte("old")); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("failure")
	err := Write(name, func(w io.Writer) error {
		w.Write(make([]byte, 1<<20))
		return failure
	})
	text, _ := os.ReadFile(name)
	files, _ := os.ReadDir(dir)
	if !errors.Is(err, failure) || string(text) != "old" || len(files) != 1 {
		t.Errorf("error %v, contents %.10q, files %v", err, text, files)
	}
}
