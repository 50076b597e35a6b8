//go:build unix

package process

import (
	"archive/zip"
	"errors"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
	"github.com/pds3stac/pds3stac/stacout"
)

// readAll fails unless the label, the data and the format file lie as they do in the volume.
const readAll = `{command: [sh, -c, 'cd "${1%/*}" && cat "$1" T.TAB ../LABEL/T.FMT "$2" > "$3/all"', ` +
	`sh, "{label}", "{data}", "{out}"]}`

// distant adds a volume with the table T, also as a zip, and serves the archive.
func (f *fixture) distant(intercept func(http.ResponseWriter, *http.Request) bool) (url string) {
	volume := testtree.Volume(f, f.path("far"), "V 3", "ONE")
	testtree.Write(f, volume+"/DATA/T.LBL", "PDS_VERSION_ID = PDS3\nPRODUCT_ID = T\nSTART_TIME = 2020-01-01\n"+
		"^TABLE = \"T.TAB\"\nOBJECT = TABLE\n^STRUCTURE = \"T.FMT\"\nEND_OBJECT\nEND\n")
	testtree.Write(f, volume+"/DATA/T.TAB", "the rows\n")
	testtree.Write(f, volume+"/LABEL/T.FMT", "OBJECT = COLUMN\nNAME = A\nEND_OBJECT\n")
	testtree.Product(f, volume, "U")
	file, err := os.Create(f.path("far/packed.zip"))
	f.must(err)
	packed := zip.NewWriter(file)
	f.must(errors.Join(packed.AddFS(os.DirFS(volume)), packed.Close(), file.Close()))
	files := http.FileServer(http.Dir(f.path("far")))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !intercept(w, r) {
			files.ServeHTTP(w, r)
		}
	}))
	f.Cleanup(server.Close)
	f.offer(readAll)
	return server.URL
}

func (f *fixture) catalogueOf(path string) {
	f.must(os.RemoveAll(f.path("stac")))
	_, _, err := stacout.Convert(f.Context(), []string{path}, f.path("stac"), stacout.ConvertOptions{})
	f.must(err)
}

func TestFilesAreFetchedFromServersAndBundles(t *testing.T) {
	f := newFixture(t)
	url := f.distant(func(http.ResponseWriter, *http.Request) bool { return false })
	for _, path := range []string{url + "/V%203/", url + "/packed.zip", f.path("far/packed.zip")} {
		f.catalogueOf(path)
		f.send("request_1", requestFor("T"))
		f.must(f.pass())
		f.expect("processed/request_1", success, "from one/T")
		made, err := zip.OpenReader(f.path("area/products/request_1.zip"))
		f.must(err)
		all, err := fs.ReadFile(made, "all")
		f.must(errors.Join(err, made.Close()))
		if len(made.File) != 2 || strings.Count(string(all), "the rows") != 2 {
			t.Errorf("%s: %d members, and the text %s", path, len(made.File), all)
		}
		f.must(errors.Join(os.RemoveAll(f.path("area/products")), os.RemoveAll(f.path("area/processed"))))

		data := stac.Asset{}
		f.edit("T", func(it *stac.Item) { data = it.Assets["data"] })
		f.edit("U", func(it *stac.Item) {
			it.Properties[field.ProprietaryUntil], it.Assets["data"] = "2999-01-01T00:00:00Z", data
		})
		f.ask("T", failure, "one/T shares a file")
	}
	if left, _ := os.ReadDir(f.path("area/.pds3stac")); len(left) != 1 {
		t.Errorf("more than the lock is left: %v", left)
	}
}

func TestAFileThatCannotBeFetchedFailsItsRequest(t *testing.T) {
	f := newFixture(t)
	var answer atomic.Pointer[http.HandlerFunc]
	f.catalogueOf(f.distant(func(w http.ResponseWriter, r *http.Request) bool {
		handle := answer.Load()
		isTaken := handle != nil && strings.HasSuffix(r.URL.Path, "T.TAB")
		if isTaken {
			(*handle)(w, r)
		}
		return isTaken
	}) + "/V%203/")
	page := func(w http.ResponseWriter, _ *http.Request) { w.Write([]byte("<!DOCTYPE html><html>Log in</html>")) }
	for want, handle := range map[string]http.HandlerFunc{"404": http.NotFound, "a web page": page} {
		answer.Store(&handle)
		f.ask("T", failure, want)
	}
	answer.Store(new(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })))
	f.offer(`{command: [cp, "{data}", copy], timeout: 50ms}`)
	f.ask("T", failure, "the files of one/T were not fetched within 50ms")
}
