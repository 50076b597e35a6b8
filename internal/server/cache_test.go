package server

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

func numbered(count int) set {
	return set{id: "D", count: count, item: func(i int) stac.Item { return product(fmt.Sprint("p", i), "2000-01-01T00:00:00Z", "", nil) }}
}

// eventually waits for a refresh, however busy the machine.
func (c client) eventually(query, want string) {
	c.Helper()
	for deadline := time.Now().Add(time.Minute); c.search(query).outcome() != want; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.Fatalf("got %s, want %s", c.search(query).outcome(), want)
		}
	}
}

func indexFile(t testing.TB, dir string) string {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(dir, ".pds3stac", "pdap", "*.index"))
	if len(files) != 1 {
		t.Fatalf("index files: %q", files)
	}
	return files[0]
}

func TestIndexIsRebuiltOnlyWhenStaleOrDamaged(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd ?#%41 name")
	writeCatalog(t, dir, numbered(2))
	run := func(name, wantIDs string, wantBuild bool, wantLog string) {
		t.Helper()
		var log bytes.Buffer
		t.Run(name, func(t *testing.T) {
			start(t, Options{Dir: dir, Log: &log}).expect(products, [][2]string{{"", wantIDs}})
		})
		if strings.Contains(log.String(), "building") != wantBuild || !strings.Contains(log.String(), wantLog) {
			t.Errorf("%s: log %q", name, &log)
		}
	}
	run("first", "p0 p1", true, "indexed 2 products")
	run("again", "p0 p1", false, "")

	data, err := os.ReadFile(indexFile(t, dir))
	must(t, err)
	writeFile(t, indexFile(t, dir), strings.ReplaceAll(string(data), `"p1"`, `"p7"`))
	run("damaged", "p0 p1", true, "")

	writeJSON(t, filepath.Join(dir, "d", "p1.json"), product("edited", "2000-01-01T00:00:00Z", "", nil))
	run("edited by hand", "p0 edited", true, "")

	writeFile(t, filepath.Join(dir, "d", "p0.json"), "{")
	run("bad item", "edited", true, "d/p0.json: searches will not find this item")
	run("bad item again", "edited", false, "[item-not-indexed]")
	indexFile(t, dir)
}

func TestCatalogueThatCannotBeWritten(t *testing.T) {
	dir := t.TempDir()
	writeCatalog(t, dir, numbered(1))
	blocked := filepath.Join(dir, ".pds3stac")
	setAll := func(t *testing.T, value string, names ...string) {
		for _, name := range names {
			t.Setenv(name, value)
		}
	}
	setAll(t, t.TempDir(), "XDG_CACHE_HOME", "HOME", "LocalAppData")
	writeFile(t, blocked, "a file stops even the superuser")
	start(t, Options{Dir: dir}).expect(products, [][2]string{{"", "p0"}})

	temporary := t.TempDir()
	t.Run("nor the cache", func(t *testing.T) {
		setAll(t, blocked, "XDG_CACHE_HOME", "HOME", "LocalAppData")
		setAll(t, temporary, "TMPDIR", "TMP")
		start(t, Options{Dir: dir}).expect(products, [][2]string{{"", "p0"}})
	})
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestRefreshDropsNoRequest(t *testing.T) {
	dir := t.TempDir()
	writeCatalog(t, dir, numbered(1))
	c := start(t, Options{Dir: dir})
	done := make(chan struct{})
	var readers sync.WaitGroup
	defer readers.Wait()
	defer close(done)
	for range 4 {
		readers.Go(func() {
			for {
				select {
				case <-done:
					return
				default:
				}
				if r, err := c.try("GET", "/pdap?"+products, ""); err != nil || !strings.Contains(r.body, "<TD>p0</TD>") {
					t.Errorf("%v\n%s", err, r.body)
					return
				}
			}
		})
	}
	journal, want := filepath.Join(dir, published.JournalFile), "p0"
	for count := 2; count <= 5; count++ {
		writeFile(t, journal, "")
		writeCatalog(t, dir, numbered(count))
		writeFile(t, filepath.Join(dir, published.StateFile), strings.Repeat(" ", count))
		c.expect(products, [][2]string{{"", want}}) // a change is not seen half done
		must(t, os.Remove(journal))
		want += fmt.Sprint(" p", count-1)
		c.eventually(products, want)
	}
}

func TestRunningServerRecovers(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeCatalog(t, dir, numbered(2))
	c := start(t, Options{Dir: dir})
	must(t, os.Truncate(indexFile(t, dir), 0))
	c.eventually(products+"PRODUCT_ID=p*", "p0 p1")

	writeFile(t, filepath.Join(dir, "catalog.json"), "{")
	c.expect(products, [][2]string{{"", "p0 p1"}})
	writeCatalog(t, dir, numbered(3))
	c.eventually(products, "p0 p1 p2")

	writeJSON(t, filepath.Join(dir, "d", "p1.json"), product("edited", "2000-01-01T00:00:00Z", "", nil))
	c.eventually(products, "p0 edited p2")
}
