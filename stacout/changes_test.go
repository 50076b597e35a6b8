package stacout_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// A snapshot is a catalogue as a reader once saw it.
type snapshot struct {
	revision string
	files    map[string]string
}

func (a *archive) snapshot(out string) snapshot {
	revision, _ := published.Revision(a.path(out))
	return snapshot{revision, testtree.Files(a, a.path(out))}
}

// follows expects the listed changes to bring each snapshot up to date.
func (a *archive) follows(out string, snapshots ...snapshot) {
	a.Helper()
	now := a.snapshot(out)
	for i, then := range snapshots {
		changes, ok := published.ChangesSince(a.path(out), then.revision)
		files := maps.Clone(then.files)
		for _, name := range changes.Written {
			files[name] = now.files[name]
		}
		for _, name := range changes.Removed {
			delete(files, name)
		}
		if !ok || changes.Revision != now.revision || !maps.Equal(files, now.files) {
			a.Fatalf("the changes since snapshot %d are %v, %v", i, changes, ok)
		}
	}
}

func TestTheChangesOfSeveralRunsAreListed(t *testing.T) {
	a := newArchive(t)
	v, other := a.volume("V1"), a.volume("V2")
	testtree.Product(t, v, "A")
	testtree.Product(t, v, "B")
	testtree.Product(t, other, "C", `DATA_SET_ID = "OTHER"`)
	a.convert("out", v)
	a.convert("part", other)
	var seen []snapshot
	for _, change := range []func(){
		func() { testtree.Product(t, v, "B", "TARGET_NAME = PHOBOS"); a.convert("out", v) },
		func() { a.convert("out", v) },
		func() { stacout.Merge(t.Context(), []string{a.path("part")}, a.path("out"), stacout.Options{}) },
		func() { os.Remove(filepath.Join(v, "DATA/A.IMG")); a.pruning("out", v) },
		func() {
			stacout.Withdraw(t.Context(), a.path("out"), stacout.Withdrawal{Volume: "V2"}, stacout.Options{})
		},
		func() { testtree.Product(t, v, "A"); a.convert("out", v) },
	} {
		seen = append(seen, a.snapshot("out"))
		change()
		a.follows("out", seen...)
	}
	changes, _ := published.ChangesSince(a.path("out"), seen[len(seen)-1].revision)
	isB := func(name string) bool { return strings.HasSuffix(name, "/B.json") }
	expect(t, "an untouched item is listed", slices.ContainsFunc(changes.Written, isB), false)
	changes, _ = published.ChangesSince(a.path("out"), seen[3].revision)
	expect(t, "the files of the withdrawn collection", len(changes.Removed), 2)
}

func TestChangesInDoubtAreNotListed(t *testing.T) {
	later := time.Now().Add(time.Hour)
	for name, spoil := range map[string]func(a *archive){
		"a journal":      func(a *archive) { testtree.Write(a, a.path("out/"+published.JournalFile), "") },
		"a lost state":   func(a *archive) { os.Remove(a.path("out/" + published.StateFile)) },
		"another writer": func(a *archive) { os.Chtimes(a.path("out/"+published.StateFile), later, later) },
		"a damaged list": func(a *archive) { testtree.Write(a, a.path("out/"+published.ChangesFile), "[{") },
		"many runs": func(a *archive) {
			for n := range 32 {
				testtree.Product(a, a.path("V1"), fmt.Sprint("N", n))
				a.convert("out", a.path("V1"))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			v := a.volume("V1")
			testtree.Product(t, v, "A")
			a.convert("out", v)
			first := a.snapshot("out")
			testtree.Product(t, v, "B")
			a.convert("out", v)
			spoil(a)
			_, ok := published.ChangesSince(a.path("out"), first.revision)
			expect(t, "listed", ok, false)

			testtree.Product(t, v, "C")
			a.convert("out", v)
			_, ok = published.ChangesSince(a.path("out"), first.revision)
			expect(t, "listed after a further run", ok, false)
		})
	}
}
