package published

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestItemTellsABadFileFromAFailureToRead(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) error { return os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666) }
	const good = `{"type": "Feature", "id": "a"}`
	err := errors.Join(
		write("good", good), write("cut", good[:9]), write("catalog", `{"type": "Catalog"}`),
		write("huge", good), os.Truncate(filepath.Join(dir, "huge"), MaxFileSize),
		os.Mkdir(filepath.Join(dir, "folder"), 0o777),
	)
	if err != nil {
		t.Fatal(err)
	}
	if item, err := (&Catalog{Dir: dir}).Item("good"); err != nil || item.ID != "a" || string(item.Raw) != good {
		t.Errorf("got %+v, %v", item, err)
	}
	for name, cause := range map[string]string{
		"cut": "JSON", "catalog": `type is "Catalog"`, "huge": "too large", "folder": "not a regular file",
	} {
		_, err := (&Catalog{Dir: dir}).Item(name)
		invalid, ok := errors.AsType[*InvalidError](err)
		if !ok || filepath.Base(invalid.File) != name || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	_, err = (&Catalog{Dir: dir}).Item("absent")
	if _, isInvalid := errors.AsType[*InvalidError](err); isInvalid || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("absent: got %v", err)
	}
}
