package store

import (
	"errors"
	"testing"
)

func TestAPendingFolderIsSeenOnlyOncePublished(t *testing.T) {
	for situation, movable := range map[string]bool{"moved whole": true, "moved file by file": false} {
		t.Run(situation, func(t *testing.T) {
			f, err := openFolder(t.TempDir(), false, "")
			if err != nil {
				t.Fatal(err)
			}
			defer f.close()
			a, unused := f.pending("c/items"), f.pending("d/items")
			files := map[string]string{"c/items/00/a.json": "a", "c/items/ff/b.json": "b"}
			for name, text := range files {
				if err := a.write(name, []byte(text)); err != nil || f.exists(name) {
					t.Fatalf("%s: error %v, visible %v", name, err, f.exists(name))
				}
			}
			if !movable { // no system moves a folder onto one that has files
				files["c/items/00/notes.txt"] = "theirs"
				f.write("c/items/00/notes.txt", []byte("theirs"))
			}
			if err := errors.Join(a.publish(), unused.publish()); err != nil {
				t.Fatal(err)
			}
			for name, want := range files {
				if got, err := f.read(name); string(got) != want {
					t.Errorf("%s holds %q, %v; want %q", name, got, err, want)
				}
			}
			if f.exists("d") {
				t.Error("an empty folder was published")
			}
		})
	}
}
