package index_test

import (
	"flag"
	"io"
	"log"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
	"github.com/pds3stac/pds3stac/stacout"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func follow(t testing.TB, dir string) *index.Live {
	t.Helper()
	live, err := index.Follow(t.Context(), dir, log.New(io.Discard, "", 0))
	must(t, err)
	t.Cleanup(func() { live.Close() })
	live.StopRoutineChecks()
	return live
}

// deliver converts a volume of so many rows from top/volume into top/stac, and returns that.
func deliver(t testing.TB, top string, rows int) string {
	t.Helper()
	volume, dir := filepath.Join(top, "volume"), filepath.Join(top, "stac")
	must(t, synth.IndexOnly(volume, rows))
	_, _, err := stacout.Convert(t.Context(), []string{volume}, dir, stacout.ConvertOptions{})
	must(t, err)
	return dir
}

func TestARefreshReadsOnlyTheRunsThatChanged(t *testing.T) {
	top := t.TempDir()
	dir := deliver(t, top, 1600)
	live := follow(t, dir)
	before := live.Stamps()

	// An edit by hand is in no list of changes, so it shows whether its run was looked at.
	catalog, err := published.Open(dir)
	must(t, err)
	var first string
	must(t, catalog.ItemPaths(catalog.Collections[0], func(name string) bool {
		first = filepath.Join(dir, name)
		return false
	}))
	deliver(t, top, 1604)
	must(t, os.Chtimes(first, time.Time{}, time.Now().Add(-time.Hour)))

	updated := testsearch.Dump(t, live)
	after := live.Stamps()
	if len(before) < 3 || !slices.Equal(before[:len(before)-1], after[:len(before)-1]) || slices.Equal(before, after) {
		t.Errorf("the stamps were %v and are %v", before, after)
	}
	must(t, os.RemoveAll(filepath.Join(dir, published.StateDir, "pdap")))
	if updated != testsearch.Dump(t, follow(t, dir)) || strings.Count(updated, `"Item"`) != 1604 {
		t.Error("the refreshed index differs from a new one")
	}
}

var benchItems = flag.Int("items", 200_000, "the size of the benchmark's catalogue")

// BenchmarkRefresh times the refresh after 4 products are added to one collection, against a first build.
func BenchmarkRefresh(b *testing.B) {
	top, rows := b.TempDir(), *benchItems
	dir := deliver(b, top, rows)
	began := time.Now()
	live := follow(b, dir)
	build := time.Since(began)
	var refresh time.Duration
	for b.Loop() {
		rows += 4
		deliver(b, top, rows)
		began := time.Now()
		live.Await(b.Context())
		refresh += time.Since(began)
	}
	b.ReportMetric(build.Seconds(), "build-s")
	b.ReportMetric(refresh.Seconds()/float64(b.N), "refresh-s")
}

func FuzzADamagedIndexIsNotUsed(f *testing.F) {
	dir := deliver(f, f.TempDir(), 2)
	follow(f, dir)
	names, _ := filepath.Glob(filepath.Join(dir, published.StateDir, "*", "*.index"))
	whole, err := os.ReadFile(names[0])
	must(f, err)
	want, err := index.Contents(names[0])
	must(f, err)
	// Each fuzzing process builds an index of its own, so the input is only the damage.
	f.Add(uint(0), []byte{}, uint(0))
	f.Add(uint(len(whole)/2), []byte("damage"), uint(0))
	f.Add(uint(0), []byte{}, uint(len(whole)/2))
	f.Fuzz(func(t *testing.T, at uint, patch []byte, lost uint) {
		size := uint(len(whole))
		data := slices.Clone(whole)
		copy(data[at%size:], patch)
		name := filepath.Join(t.TempDir(), "index")
		must(t, os.WriteFile(name, data[:size-lost%size], 0o666))
		got, err := index.Contents(name)
		if err == nil && !reflect.DeepEqual(got, want) {
			t.Error("other contents were taken for sound")
		}
	})
}
