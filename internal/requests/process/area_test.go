//go:build unix

package process

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
	"github.com/pds3stac/pds3stac/stacout"
)

const copyData = `{command: [cp, "{data}", "{out}/copy"]}`

// A fixture is an area beside a catalogue, whose collections one and two both have a product SHARED.
type fixture struct {
	*testing.T
	dir string
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{t, t.TempDir()}
	one := testtree.Volume(t, f.path("archive"), "V1", "ONE")
	for _, name := range []string{"A", "B", "SHARED"} {
		testtree.Product(t, one, name, "INSTRUMENT_ID = CAM")
	}
	testtree.Product(t, one, "-o {out} $(x)", `PRODUCT_ID = "ODD ONE"`)
	testtree.Product(t, testtree.Volume(t, f.path("archive"), "V2", "TWO"), "SHARED")
	_, _, err := stacout.Convert(t.Context(), []string{f.path("archive")}, f.path("stac"), stacout.ConvertOptions{})
	f.must(err)
	f.must(os.Mkdir(f.path("area"), 0o777))
	f.offer(copyData)
	return f
}

func (f *fixture) path(name string) string { return filepath.Join(f.dir, name) }

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// offer configures the profile p.
func (f *fixture) offer(profile string) {
	testtree.Write(f, f.path("c.yaml"), "processing: {p: "+profile+"}")
}

func script(text string) string { return fmt.Sprintf("{command: [sh, -c, %q]}", text) }

// edit changes an item of the collection one.
func (f *fixture) edit(id string, change func(*stac.Item)) {
	files, _ := filepath.Glob(f.path("stac/collections/one/items/*/" + id + ".json"))
	data, err := os.ReadFile(files[0])
	var item stac.Item
	f.must(errors.Join(err, json.Unmarshal(data, &item)))
	change(&item)
	data, err = json.Marshal(item)
	f.must(errors.Join(err, os.WriteFile(files[0], data, 0o666)))
}

func (f *fixture) send(name, text string) {
	file := f.path("area/requests/" + name + ".xml")
	testtree.Write(f, file, text)
	f.must(os.Chtimes(file, time.Time{}, time.Now().Add(-time.Minute)))
}

func requestFor(product string) string {
	return `<REQUEST><OBSID VALUE="` + escape(product) + `"/><PROFILE VALUE="p"/></REQUEST>`
}

func (f *fixture) pass() error {
	area, err := Open(f.path("area"), Options{f.path("stac"), f.path("c.yaml"), log.New(io.Discard, "", 0)})
	if err != nil {
		return err
	}
	defer area.Close()
	return area.Pass(f.Context(), func(diag.Finding) {}, func(folder.Outcome) {})
}

// expect checks a result, and that there is a zip exactly after a success.
func (f *fixture) expect(name, state, message string) {
	f.Helper()
	data, err := os.ReadFile(f.path("area/" + name + ".result.xml"))
	var got readResult
	f.must(errors.Join(err, xml.Unmarshal(data, &got)))
	if got.STATE.VALUE != state || !strings.Contains(got.MESSAGE, message) || len(data) > 4000 {
		f.Errorf("want %s with %q, got\n%.4000s", state, message, data)
	}
	if info, err := os.Stat(f.path("area/products/" + got.DATA.VALUE)); (info != nil) != (state == success) {
		f.Errorf("the zip of %s: %v", name, err)
	}
}

// ask has one request answered, and then frees its id.
func (f *fixture) ask(product, state, message string) {
	f.Helper()
	f.send("request_1", requestFor(product))
	f.must(f.pass())
	f.expect("processed/request_1", state, message)
	if zips, _ := os.ReadDir(f.path("area/products")); state == failure && len(zips) > 0 {
		f.Errorf("a failure has left %v", zips)
	}
	f.must(os.RemoveAll(f.path("area/products")))
	f.must(os.RemoveAll(f.path("area/processed")))
}

func TestWhatOBSIDNames(t *testing.T) {
	f := newFixture(t)
	f.ask("A", success, "from one/A")
	f.ask("one/a", success, "from one/A")
	f.ask("ODD ONE", success, "from one/ODD")
	f.ask("two/SHARED", success, "from two/SHARED")
	f.ask("SHARED", failure, "such as one/SHARED or two/SHARED")
	for _, name := range []string{"two/A", "A*", "?", "../archive/V1/DATA/A.IMG", "--help"} {
		f.ask(name, failure, "process-product-unknown")
	}
	f.edit("B", func(it *stac.Item) { it.Properties[field.ProductID] = "A" })
	f.ask("A", success, "from one/A")
	f.edit("SHARED", func(it *stac.Item) { it.Properties[field.Deprecated] = true })
	f.ask("SHARED", success, "from two/SHARED")
	f.ask("one/SHARED", success, "from one/SHARED")
}

func TestClosedProductsAreRefused(t *testing.T) {
	f := newFixture(t)
	f.offer(script("touch ../../../../../ran; echo > x"))
	var data stac.Asset
	f.edit("A", func(it *stac.Item) {
		it.Properties[field.ProprietaryUntil], data = "2999-01-01T00:00:00Z", it.Assets["data"]
	})
	f.edit("B", func(it *stac.Item) { it.Assets["data_2"] = data })
	f.edit("SHARED", func(it *stac.Item) { it.Properties[field.ProprietaryUntil] = "soon" })
	f.ask("A", failure, "one/A is proprietary until 2999-01-01")
	f.ask("B", failure, "one/B shares a file with a product that is proprietary until 2999-01-01")
	// A hard link has another name, and any asset of a closed product is closed.
	items, _ := filepath.Glob(f.path("stac/collections/one/items/*/A.json"))
	f.must(os.Link(filepath.Join(filepath.Dir(items[0]), data.Href), f.path("alias")))
	alias := stac.Asset{Href: "../../../../../alias", Roles: []string{"data"}}
	f.edit("B", func(it *stac.Item) { it.Assets["data_2"] = alias })
	f.ask("B", failure, "one/B shares a file")
	f.ask("one/SHARED", failure, "process-product-closed")
	if _, err := os.Stat(f.path("ran")); err == nil {
		t.Error("the command ran")
	}
	f.ask("two/SHARED", success, "") // Its file has only the name of a closed one.
	f.must(os.Remove(f.path("ran")))
	f.edit("A", func(it *stac.Item) { it.Properties[field.ProprietaryUntil] = "2001-01-01T00:00:00Z" })
	f.ask("A", success, "")
	f.ask("B", success, "")

	f.must(os.WriteFile(items[0], []byte("{"), 0o666))
	f.ask("B", failure, "an item of the catalogue cannot be read")
}

func TestFilesThatAreNotAtHand(t *testing.T) {
	f := newFixture(t)
	for want, asset := range map[string]stac.Asset{
		"none of http":            {Href: "file:///A.IMG"},
		"no zip":                  {Href: "../../../../catalog.json", Extra: stac.Fields{field.Member: "A.IMG"}},
		"not that of a file":      {Href: "A.zip", Extra: stac.Fields{field.Member: ".."}},
		"no such file":            {Href: "A.IMG"},
		"is not a plain file":     {Href: "../"},
		"is not among its assets": {},
	} {
		asset.Roles = []string{"data"}
		f.edit("A", func(it *stac.Item) { it.Assets["data"] = asset })
		f.ask("A", failure, want)
	}
}

func TestCommandsThatFail(t *testing.T) {
	f := newFixture(t)
	for _, c := range []struct{ profile, want string }{
		{script("echo > x; echo '<no> & \\033'\"$PWD\" >&2; exit 3"),
			`status 3; its output ends with: <no> & \u001b{out}`},
		{script("yes | head -c 5000000; echo last; exit 1"), "y\nlast"},
		{script("kill -9 $$"), "sh ended with signal: killed"},
		{script("echo nothing to do; mkdir d; touch d/empty"),
			"no file with any content; its output ends with: nothing"},
		{script("echo > x; ln -s ../../../../../c.yaml link"), `"link", which is a link`},
		{script("mkdir d; echo > d/x; ln -s d link"), `"link", which is a link`},
		{script("echo > x; mkfifo pipe"), `"pipe", which is a link or a special file`},
		{script("cd ..; mv out old; ln -s ../../../../archive out"), "process-no-output"},
		{script(`echo > '..\x'`), "not safe in a zip"},
		{script("echo > item.json"), "the name of the zip's STAC item"},
		{script("echo > x; sleep 600 &"), "left a process running"},
		{`{command: [sleep, 600], timeout: 50ms}`, "sleep was killed at its time limit of 50ms"},
		{`{command: [no-such-program]}`, "no-such-program cannot be started: executable file not found"},
		{`{command: [./c.yaml]}`, "c.yaml cannot be started: permission denied"},
	} {
		f.offer(c.profile)
		f.ask("A", failure, c.want)
	}
	if left, _ := os.ReadDir(f.path("area/.pds3stac")); len(left) != 1 {
		t.Errorf("more than the lock is left: %v", left)
	}
}

func TestTheZipHoldsTheOutputsAndTheirItem(t *testing.T) {
	f := newFixture(t)
	const work = `test -z "$(ls -A)" && test "$PWD" = "$2" && ` +
		`mkdir d && cp "$1" "d/-a b.img" && printf %s "$1" > arg.txt`
	f.offer(fmt.Sprintf(`{command: [sh, -c, %q, sh, "{label}", "{out}"], types: {"*.img": image/x-pds}}`, work))
	f.send("request_1", `<REQUEST><REQID VALUE="../2"/><OBSID VALUE="ODD ONE"/><PROFILE VALUE="p"/></REQUEST>`)
	f.send("request_2", `<REQUEST><OBSID VALUE="A"/><INSTRUMENT VALUE="x"/><PROFILE VALUE="p"/></REQUEST>`)
	f.must(f.pass())
	f.expect("processed/request_1", success, "warning process-id-differs")
	f.expect("processed/request_2", success, `INSTRUMENT is "x", but one/A is from CAM`)

	archive, err := zip.OpenReader(f.path("area/products/request_1.zip"))
	f.must(err)
	defer archive.Close()
	read := func(name string) []byte {
		data, err := fs.ReadFile(archive, name)
		f.must(err)
		return data
	}
	source, err := filepath.EvalSymlinks(f.path("archive/V1/DATA/-o {out} $(x).IMG"))
	if got := string(read("arg.txt")); err != nil || got != source {
		t.Errorf("the command was given %q, not %q", got, source)
	}
	var item stac.Item
	f.must(json.Unmarshal(read("item.json"), &item))
	if len(archive.File) != 3 || len(item.Assets) != 2 || item.Assets["d/-a b.img"].Type != "image/x-pds" {
		t.Errorf("%d members, with the assets %v", len(archive.File), item.Assets)
	}
	for _, asset := range item.Assets {
		name, _ := published.Resolve("item.json", asset.Href)
		size, _ := asset.Extra.Number("file:size")
		checksum := fmt.Sprintf("1220%x", sha256.Sum256(read(name)))
		if int(size) != len(read(name)) || asset.Extra.String("file:checksum") != checksum {
			t.Errorf("%s is described as %v", name, asset.Extra)
		}
	}
	linked, isFile := strings.CutPrefix(item.Links[0].Href, "file://")
	if _, err := os.Stat(linked); err != nil || !isFile || item.Links[0].Rel != "derived_from" {
		t.Errorf("the link is %v", item.Links)
	}
	if !slices.Contains(item.Extensions, "https://stac-extensions.github.io/processing/v1.2.0/schema.json") {
		t.Errorf("the extensions are %v", item.Extensions)
	}
}

func TestAnIDSucceedsOnce(t *testing.T) {
	f := newFixture(t)
	for _, step := range []struct{ name, text, dir, state, message string }{
		{"request_1", "<REQUEST/>", "processed", failure, "no OBSID"},
		{"request_1", strings.Replace(requestFor("A"), `"p"`, `"sh"`, 1), "processed", failure, "offers p"},
		{"request_1", requestFor("A"), "processed", success, "one/A"},
		{"request_1", requestFor("B"), "failed", failure, "request-duplicate"},
		{"other", requestFor("B"), "failed", failure, "not named request_ID.xml"},
	} {
		f.send(step.name, step.text)
		f.must(f.pass())
		f.expect(step.dir+"/"+step.name, step.state, step.message)
	}
	f.expect("processed/request_1", success, "one/A")
}

func TestTheOperatorsFaultsFailNoRequest(t *testing.T) {
	f := newFixture(t)
	f.send("request_1", requestFor("A"))
	testtree.Write(t, f.path("stac/"+published.JournalFile), "")
	if err := f.pass(); err == nil || !strings.Contains(err.Error(), "is under way") {
		t.Errorf("got %v", err)
	}
	f.must(os.Remove(f.path("stac/" + published.JournalFile)))
	f.must(f.pass())
	f.expect("processed/request_1", success, "")
}

// A folder in the place of a file stops the filing at that file.
func TestFilingMayStopAtAnyStep(t *testing.T) {
	f := newFixture(t)
	files := []string{"products/request_0.zip", "processed/request_1.result.xml", "processed/request_2.xml"}
	for i, file := range files {
		name := fmt.Sprint("request_", i)
		f.offer(script("echo > x; mkdir " + f.path("area/"+file)))
		f.send(name, requestFor("A"))
		if err := f.pass(); err == nil {
			t.Fatalf("%s was written", file)
		}
		f.must(os.Remove(f.path("area/" + file)))
		f.offer(script("echo it ran again; exit 1"))
		f.must(f.pass())
		f.expect("processed/"+name, success, "")
	}
}
