package server

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

const (
	observed  = "2029-01-01T00:00:00Z"
	opening   = "2031-01-01T00:00:00Z"
	inArchive = "../../archive/"
)

func closed(item stac.Item, until string, groups ...string) stac.Item {
	item.Properties["pds3:proprietary_until"], item.Properties["pds3:proprietary_groups"] = until, groups
	return item
}

// archived makes an item with a data file, a label and a postcard, as far as paths in the archive go.
func archived(id string, paths ...string) stac.Item {
	for i, name := range paths {
		if !strings.Contains(name, "://") {
			paths[i] = inArchive + name
		}
	}
	return withFiles(product(id, observed, "", nil), paths...)
}

// A vault is an archive with closed products, and a server whose clock the test sets.
type vault struct {
	client
	top     string
	seconds atomic.Int64
}

func (v *vault) path(name string) string { return filepath.Join(v.top, filepath.FromSlash(name)) }

func (v *vault) write(names ...string) {
	for _, name := range names {
		writeFile(v, v.path(name), "content of "+filepath.Base(name))
	}
}

func (v *vault) setClock(text string) {
	now, err := time.Parse(time.RFC3339, text)
	must(v, err)
	v.seconds.Store(now.Unix())
}

// userLine gives a user the password that is its name and " pass ".
func userLine(t testing.TB, name, groups string) string {
	hash, err := bcrypt.GenerateFromPassword([]byte(name+" pass "), bcrypt.MinCost)
	must(t, err)
	return fmt.Sprintf("%s:%s:%s\n", name, hash, groups)
}

// as returns the header with which a user logs in, and none for nobody.
func as(name string) []string {
	if name == "" {
		return nil
	}
	return []string{"Authorization", "Basic " + base64.StdEncoding.EncodeToString([]byte(name+":"+name+" pass "))}
}

func newVault(t *testing.T, sets ...set) *vault {
	v := &vault{client: client{TB: t}, top: t.TempDir()}
	v.setClock("2030-12-31T00:00:00Z")
	v.write("archive/AAREADME.TXT")
	writeFile(t, v.path("users"), userLine(t, "ann", "guests,team")+userLine(t, "bob", "guests"))
	writeCatalog(t, v.path("stac"), sets...)
	return v
}

func (v *vault) options() Options {
	return Options{Dir: v.path("stac"), Assets: []string{v.path("archive")}, Users: v.path("users"),
		Now: func() time.Time { return time.Unix(v.seconds.Load(), 0) }}
}

func (v *vault) start(o Options) *vault {
	v.client = start(v.TB, o)
	return v
}

// expectStatus waits for the status of a target, however busy the machine.
func (v *vault) expectStatus(user, target string, want int) {
	v.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		r := v.do("GET", target, "", as(user)...)
		if r.StatusCode == want {
			return
		}
		if r.StatusCode == http.StatusOK || time.Now().After(deadline) {
			v.Fatalf("%s as %q: got %d, want %d\n%s", target, user, r.StatusCode, want, r.body)
		}
	}
}

func mixedVault(t *testing.T) *vault {
	withFormat := func(item stac.Item) stac.Item {
		item.Assets["format"] = stac.Asset{Href: inArchive + "LABEL/ROW.FMT", Roles: []string{"metadata"}}
		return item
	}
	inside := withFiles(product("inside", observed, "", nil), "../stac/held.dat", "../held.json")
	shut := []stac.Item{
		withFormat(archived("c1", "DATA/C1.IMG", "DATA/C1.LBL", "BROWSE/both%20of.jpg")),
		archived("c2", "DATA/ALIAS.IMG", "DATA/BOTH.LBL"), archived("plain", "DATA/IMAGE.DAT"),
		archived("miscased", "data/upper.dat"), archived("copied", "https://data.example/pub/MIRROR/COPY.DAT"),
		inside, archived("bundled", "BUNDLE.ZIP", "BUNDLE.ZIP"),
	}
	for _, item := range shut {
		closed(item, opening, "team")
	}
	linking := archived("o4", "https://this.example/archive/DATA/O4.IMG")
	linking.Links = []stac.Link{{Rel: "describedby", Href: inArchive + "DOCUMENT/IMAGE.TXT"}}
	v := newVault(t,
		newSet("MIXED", "", "", append(shut,
			withFormat(archived("o1", "DATA/O1.IMG", "DATA/O1.LBL", "BROWSE/both%20of.jpg")),
			archived("o2", "DATA/O2.IMG", "DATA/BOTH.LBL"), archived("o3", "BUNDLE.ZIP"), linking,
			archived("c1_b", "DATA/C1_B.IMG", "DATA/C1_B.LBL", "BROWSE/C1_B.JPG"))...),
		newSet("FAR", "", "", closed(archived("f1", "https://data.example/far/F1.IMG"), opening, "team"),
			archived("f2", "https://data.example/far/F2.IMG")))
	for _, name := range strings.Fields(`DATA/C1.IMG DATA/C1.LBL DATA/C1.IMG.aux.xml EXTRAS/c1_small.png DATA/BOTH.LBL
		STORE/blob DATA/IMAGE.DAT DATA/IMAGE.HDR DATA/UPPER.DAT MIRROR/COPY.DAT BUNDLE.ZIP UNPACKED/B77.IMG
		vol_0007.tar.gz DATA/O1.IMG DATA/O1.LBL DATA/O2.IMG DATA/C1_B.IMG DATA/C1_B.LBL BROWSE/C1_B.JPG
		LABEL/ROW.FMT DOCUMENT/IMAGE.TXT DATA/C10.IMG DATA/O4.IMG OLD/DATA/O4.IMG DATA/o1.img DATA/O1.IMG.gz`) {
		v.write("archive/" + name)
	}
	v.write("archive/BROWSE/both of.jpg", "stac/stac/held.dat", "stac/held.json", "stac/stray.dat")
	must(t, os.Symlink("../STORE/blob", v.path("archive/DATA/ALIAS.IMG")))
	must(t, os.Symlink("DATA/C1.IMG", v.path("archive/soft")))
	must(t, os.Symlink("DATA", v.path("archive/door")))
	must(t, os.Symlink("../archive/DATA/C1.IMG", v.path("stac/soft.json")))
	must(t, os.Link(v.path("archive/DATA/C1.IMG"), v.path("archive/hard")))
	must(t, os.Link(v.path("archive/DATA/C1.IMG"), v.path("stac/hard.html")))
	must(t, os.Link(v.path("archive/DATA/IMAGE.HDR"), v.path("archive/header")))
	return v
}

// closedTargets have the status with which each is given to those who may have it.
var closedTargets = map[int][]string{
	200: {
		"/archive/DATA/C1.IMG", "/archive/DATA/C1.LBL", "/%61rchive/DATA%2FC1%2eIMG", "/archive/DATA/C1.IMG?x=1",
		"/archive/soft", "/archive/hard", "/archive/door/C1.IMG", "/soft.json", "/hard.html", "/archive/STORE/blob",
		"/archive/DATA/UPPER.DAT", "/archive/MIRROR/COPY.DAT", "/stac/held.dat", "/held.json",
		// Open products name these too.
		"/archive/BROWSE/both%20of.jpg", "/archive/DATA/BOTH.LBL", "/archive/BUNDLE.ZIP",
		"/pdap/product?PRODUCT_ID=o2", "/pdap/product?PRODUCT_ID=o3",
		// No asset names these.
		"/archive/DATA/C1.IMG.aux.xml", "/archive/EXTRAS/c1_small.png", "/archive/DATA/IMAGE.HDR", "/archive/header",
		"/archive/UNPACKED/B77.IMG", "/archive/vol_0007.tar.gz", "/archive/DATA/C10.IMG", "/archive/AAREADME.TXT",
		"/archive/DATA/o1.img", "/archive/DATA/O1.IMG.gz", "/archive/OLD/DATA/O4.IMG", "/stray.dat",
		"/pdap/product?URN=mixed/c1", "/pdap/product/?productID=C1", "/pdap/product?PRODUCT_ID=o1,c1",
		"/pdap/product?PRODUCT_ID=*", "/pdap/product?DATA_SET_ID=MIXED",
	},
	302: {"/pdap/product?URN=far/f1", "/pdap/product?DATA_SET_ID=FAR"},
	300: {"/pdap/product?PRODUCT_ID=f1,f2"},
}

var openTargets = []string{
	"/", "/catalog.json", "/mixed/c1.json", "/stac/search", "/stac/collections/mixed/items/c1", "/pdap/files",
	"/pdap/metadata?RESOURCE_CLASS=PRODUCT_METADATA&URN=mixed/c1", "/archive/DATA/O1.IMG", "/archive/door/O1.IMG",
	"/archive/DATA/O2.IMG", "/archive/DATA/C1_B.IMG", "/archive/BROWSE/C1_B.JPG", "/archive/DATA/O4.IMG",
	"/archive/LABEL/ROW.FMT", "/archive/DOCUMENT/IMAGE.TXT", "/pdap/product?PRODUCT_ID=o1,c1_b",
}

// expectRefusal asks for a target in every manner, and wants to learn nothing but that it is closed.
func (v *vault) expectRefusal(user, target string, status int) {
	v.Helper()
	for _, manner := range [][]string{
		{"GET"}, {"HEAD"}, {"GET", "Range", "bytes=0-9"}, {"GET", "Range", "bytes=999-"}, {"GET", "If-None-Match", "*"},
		{"GET", "If-Modified-Since", "Fri, 01 Jan 2100 00:00:00 GMT"}, {"GET", "Origin", "https://other.example"},
	} {
		r := v.do(manner[0], target, "", append(manner[1:], as(user)...)...)
		isWorded := manner[0] == "HEAD" || strings.HasPrefix(r.body, "Proprietary Error: ")
		isChallenge := strings.HasPrefix(r.Header.Get("WWW-Authenticate"), "Basic ")
		var leak string
		for _, name := range []string{"ETag", "Last-Modified", "Location", "Content-Range", "Content-Disposition"} {
			leak += r.Header.Get(name)
		}
		if r.StatusCode != status || !isWorded || isChallenge != (status == 401) || leak != "" || !isPrivate(r) {
			v.Errorf("%s %q as %q: %d %v\n%s", target, manner, user, r.StatusCode, r.Header, r.body)
			return
		}
	}
}

func isPrivate(r reply) bool {
	return r.Header.Get("Cache-Control") == "private, no-store" && r.Header.Get("Access-Control-Allow-Origin") == ""
}

func TestEveryRouteForEveryone(t *testing.T) {
	t.Parallel()
	v := mixedVault(t)
	v.start(v.options())
	alone := mixedVault(t)
	o := alone.options()
	o.Users = ""
	alone.start(o)

	for status, targets := range closedTargets {
		for _, target := range targets {
			v.expectRefusal("", target, 401)
			v.expectRefusal("bob", target, 403)
			alone.expectRefusal("", target, 403)
			alone.expectRefusal("ann", target, 403)
			if r := v.do("GET", target, "", as("ann")...); r.StatusCode != status || !isPrivate(r) {
				t.Errorf("%s for the team: %d %v\n%s", target, r.StatusCode, r.Header, r.body)
			}
		}
	}
	for _, target := range openTargets {
		for _, r := range []reply{v.get(target), v.do("GET", target, "", as("bob")...), alone.get(target)} {
			if r.StatusCode != 200 {
				t.Errorf("%s is not open: %d %s", target, r.StatusCode, r.body)
			}
		}
	}
	for _, target := range []string{
		"/archive/DATA/../DATA/C1.IMG", "/archive/./DATA/C1.IMG", "/../archive/DATA/C1.IMG", "//archive/DATA/C1.IMG",
		"/archive/DATA/%2e%2e/DATA/C1.IMG", "/archive/data/c1.img", "/archive/DATA/C1.IMG/", "/archive/DATA/C1.IMG%00",
		"/stac/../../archive/DATA/C1.IMG", "/stac/./held.dat", "/stac/%2e%2e/held.json", `/archive/DATA%5CC1.IMG`,
	} {
		if r := v.get(target); r.StatusCode != 404 && r.StatusCode != 401 {
			t.Errorf("%s: %d %s", target, r.StatusCode, r.body)
		}
	}
	if r := v.do("POST", "/pdap/product", "URN=mixed/c1", formType...); r.StatusCode != 401 {
		t.Errorf("a POST: %d", r.StatusCode)
	}
	if r := v.do("GET", "/archive/soft", "", "Sec-Fetch-Dest", "image"); r.StatusCode != 403 {
		t.Errorf("a picture in a page: %d", r.StatusCode)
	}
	const withheld = "O1.IMG archive/LABEL/ROW.FMT O1.LBL NOT_INCLUDED.txt " +
		"mixed/o1 ../../archive/BROWSE/both%20of.jpg Proprietary Error:"
	if got := v.download("/pdap/product?PRODUCT_ID=o1"); !strings.HasPrefix(got, withheld) {
		t.Errorf("the tar of an open product with a closed picture: %s", got)
	}

	v.setClock("2030-12-31T23:59:59Z")
	v.expectRefusal("", "/archive/hard", 401)
	for _, each := range []*vault{v, alone} {
		each.setClock(opening)
		for status, targets := range closedTargets {
			for _, target := range targets {
				if r := each.get(target); r.StatusCode != status || r.Header.Get("Access-Control-Allow-Origin") != "*" {
					t.Errorf("%s after the date: %d %v\n%s", target, r.StatusCode, r.Header, r.body)
				}
			}
		}
	}
}

func TestResultsTellWhatMayBeHad(t *testing.T) {
	t.Parallel()
	v := mixedVault(t)
	v.start(v.options())
	if v.search(products).column("HAS_ACCESS") != nil {
		t.Error("HAS_ACCESS was not asked for")
	}
	for _, user := range []string{"", "bob", "ann"} {
		for route, link := range map[string]string{
			"metadata?RESOURCE_CLASS=PRODUCT": "DATA_ACCESS_REFERENCE", "files?FILENAME=*.LBL": "Reference",
			"metadata?RESOURCE_CLASS=DATA_SET": "DATA_ACCESS_REFERENCE",
		} {
			r := v.do("GET", "/pdap/"+route+"&SHOW_PROPRIETARY=true", "", as(user)...)
			rows := v.parse(r)
			if last := rows.Fields[len(rows.Fields)-1]; last.ID != "HAS_ACCESS" || isPrivate(r) != (user != "") {
				t.Errorf("%s: the last field is %v, and the headers are %v", route, last, r.Header)
			}
			for i, address := range rows.column(link) {
				status := v.do("HEAD", address, "", as(user)...).StatusCode
				if got := rows.column("HAS_ACCESS")[i]; got != fmt.Sprint(status != 401 && status != 403) {
					t.Errorf("%s as %q: HAS_ACCESS is %s, and the status %d", address, user, got, status)
				}
			}
		}
	}

	const page = "/pdap/metadata?RESOURCE_CLASS=PRODUCT&RETURN_TYPE=HTML&PRODUCT_ID=c1,o1,o2,c1_b"
	for user, want := range map[string][4]int{"": {1, 2, 2, 3}, "bob": {1, 2, 2, 0}, "ann": {3, 0, 4, 0}} {
		body := v.do("GET", page, "", as(user)...).body
		var got [4]int
		for i, text := range []string{"<img", "Postcard withheld", ">Download<", ">Log in<"} {
			got[i] = strings.Count(body, text)
		}
		if got != want || !strings.Contains(body, "Proprietary until 2031-01-01<") {
			t.Errorf("as %q: got %v, want %v\n%s", user, got, want, body)
		}
	}
	v.expect(products, [][2]string{{"SHOW_PROPRIETARY=1", `ERROR: SHOW_PROPRIETARY: "1" is neither true nor false`}})
}

func TestAFileOfSeveralPeriodsNeedsThemAll(t *testing.T) {
	t.Parallel()
	v := newVault(t, newSet("D", "", "",
		closed(archived("a", "A.IMG", "BOTH.LBL"), opening, "guests"),
		closed(archived("b", "B.IMG", "BOTH.LBL"), "2032-01-01T00:00:00Z", "team"),
		closed(archived("undated", "U.IMG"), "next year", "team"), closed(archived("private", "P.IMG"), opening)))
	v.write("archive/A.IMG", "archive/B.IMG", "archive/BOTH.LBL", "archive/U.IMG", "archive/P.IMG")
	v.start(v.options())
	v.expectStatus("bob", "/archive/A.IMG", 200)
	v.expectStatus("bob", "/archive/BOTH.LBL", 403)
	v.expectStatus("ann", "/archive/BOTH.LBL", 200)
	v.expectStatus("ann", "/archive/P.IMG", 403)
	v.setClock(opening)
	v.expectStatus("", "/archive/A.IMG", 200)
	v.expectStatus("", "/archive/BOTH.LBL", 401)
	v.setClock("2999-01-01T00:00:00Z")
	v.expectStatus("", "/archive/BOTH.LBL", 200)
	v.expectStatus("", "/archive/U.IMG", 401)
	v.expectStatus("ann", "/archive/U.IMG", 200)
}

func TestFilesThatComeLaterAreClosedToo(t *testing.T) {
	t.Parallel()
	v := newVault(t, newSet("D", "", "", closed(archived("a", "A.IMG", "LATE.LBL"), opening, "team"),
		archived("open", "hard", "blob")))
	v.write("archive/A.IMG")
	v.start(v.options())
	v.expectStatus("", "/archive/A.IMG", 401)

	v.write("archive/new", "archive/blob")
	must(t, os.Rename(v.path("archive/new"), v.path("archive/A.IMG")))
	must(t, os.Link(v.path("archive/A.IMG"), v.path("archive/hard")))
	v.expectStatus("", "/archive/hard", 401)
	must(t, os.Symlink("blob", v.path("archive/LATE.LBL")))
	v.expectStatus("", "/archive/blob", 401)
}

func TestAFileThatNothingListsNeedsEveryPeriod(t *testing.T) {
	t.Parallel()
	sharing := archived("o", "O.IMG", "https://this.example/below/archive/O.LBL", "OVERVIEW.JPG")
	picture := sharing.Assets["browse"]
	picture.Extra = stac.Fields{"pds3:proprietary_until": opening}
	sharing.Assets["browse"] = picture
	v := newVault(t, newSet("D", "", "", sharing, closed(archived("g", "G.IMG"), "2030-12-31T12:00:00Z", "guests")))
	v.write("archive/O.IMG", "archive/O.LBL", "archive/OVERVIEW.JPG", "archive/G.IMG", "archive/STRAY.IMG",
		"archive/LICENCE.TXT", "stac/logo.png", "stac/mars.jpg")
	writeFile(t, v.path("stac/catalog.json"), `{"type": "Catalog", "id": "root",
		"links": [{"rel": "child", "href": "d/collection.json"}, {"rel": "license", "href": "../archive/LICENCE.TXT"}],
		"assets": {"logo": {"href": "logo.png"}}, "pds3:base_pictures": [{"href": "mars.jpg"}],
		"pds3:unlisted_files": {"pds3:proprietary_until": "`+opening+`", "pds3:proprietary_groups": ["team"]}}`)
	must(t, os.Link(v.path("stac/d/o.json"), v.path("snapshot.json")))
	o := v.options()
	o.BaseURL = "https://this.example/below/"
	v.start(o)
	for _, now := range []string{"2030-12-31T00:00:00Z", "2030-12-31T18:00:00Z"} { // Then no item is closed.
		v.setClock(now)
		for _, target := range []string{
			"/archive/O.IMG", "/archive/O.LBL", "/archive/LICENCE.TXT", "/logo.png", "/mars.jpg", "/d/o.json",
		} {
			v.expectStatus("", target, 200)
		}
		for _, target := range []string{"/archive/STRAY.IMG", "/archive/OVERVIEW.JPG"} {
			v.expectRefusal("", target, 401)
			v.expectRefusal("bob", target, 403)
			v.expectStatus("ann", target, 200)
		}
		if got := v.download("/pdap/product?URN=d/o"); !strings.Contains(got, "OVERVIEW.JPG Proprietary Error:") {
			t.Errorf("the tar: %s", got)
		}
	}
	v.setClock(opening)
	v.expectStatus("", "/archive/STRAY.IMG", 200)
}

func TestDoubtDenies(t *testing.T) {
	t.Parallel()
	shut := func(id string) stac.Item { return closed(archived(id, id+".IMG"), opening, "team") }
	for _, hasUsers := range []bool{true, false} {
		v := newVault(t, newSet("D", "", "", shut("a"), archived("b", "b.IMG"), archived("c", "c.IMG")))
		v.write("archive/a.IMG", "archive/b.IMG", "archive/c.IMG")
		o, denied := v.options(), 401
		if !hasUsers {
			o.Users, denied = "", 403
		}
		v.start(o)
		expectDoubt := func() {
			t.Helper()
			v.expectStatus("ann", "/archive/c.IMG", 503)
			v.expectStatus("ann", "/pdap/product?URN=d/c", 503)
			v.expectStatus("", "/d/c.json", 200)
			v.expectStatus("", "/pdap/metadata?RESOURCE_CLASS=PRODUCT&RETURN_TYPE=HTML", 200)
		}
		changes := 0
		endChange := func() {
			changes++
			writeFile(t, v.path("stac/"+published.StateFile), strings.Repeat(" ", changes))
			must(t, os.RemoveAll(v.path("stac/"+published.JournalFile)))
		}

		writeFile(t, v.path("stac/"+published.JournalFile), "")
		writeJSON(t, v.path("stac/d/b.json"), shut("b"))
		expectDoubt()
		endChange()
		v.expectStatus("", "/archive/b.IMG", denied)
		v.expectStatus("", "/archive/c.IMG", 200)

		collection, err := os.ReadFile(v.path("stac/d/collection.json"))
		must(t, err)
		writeFile(t, v.path("stac/d/collection.json"), "{")
		endChange()
		expectDoubt()

		writeFile(t, v.path("stac/d/collection.json"), string(collection))
		writeFile(t, v.path("stac/d/a.json"), "{")
		writeFile(t, v.path("stac/d/b.json"), "{")
		endChange()
		expectDoubt()
		v.expectStatus("", "/archive/a.IMG", 503)

		writeFile(t, v.path("stac/d/a.json"), `{"properties": {"pds3:proprietary_until": "2031-`)
		v.start(o)
		expectDoubt()
	}
}

func TestAnOpenCatalogueKnowsNoDoubt(t *testing.T) {
	t.Parallel()
	v := newVault(t, newSet("D", "", "", archived("a", "a.IMG"), archived("b", "b.IMG"),
		closed(archived("once", "a.IMG"), observed, "team")))
	v.write("archive/a.IMG", "archive/b.IMG")
	writeFile(t, v.path("stac/d/b.json"), "{")
	writeFile(t, v.path("stac/"+published.JournalFile), "")
	o := v.options()
	o.Users = ""
	v.start(o)
	for _, target := range []string{"/archive/a.IMG", "/archive/b.IMG", "/pdap/product?URN=d/a"} {
		r := v.do("GET", target, "", as("a proxy's user")...)
		if r.StatusCode != 200 || r.Header.Get("Access-Control-Allow-Origin") != "*" || r.Header.Get("Vary") != "" {
			t.Errorf("%s: %d %v", target, r.StatusCode, r.Header)
		}
	}
	v.expectStatus("", "/pdap/login", 404)
}

func TestOpenProductsOutlastAnItemThatCannotBeRead(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		hasUsers, isSealed bool
		stray              int // the status of a file that no sound item names
	}{{false, false, 200}, {false, true, 503}, {true, false, 503}, {true, true, 503}} {
		v := newVault(t, newSet("D", "", "", archived("a", "a.IMG"), archived("b", "b.IMG")))
		v.write("archive/a.IMG", "archive/b.IMG")
		must(t, os.Remove(v.path("stac/d/b.json")))
		if c.isSealed {
			must(t, os.Symlink("b.json", v.path("stac/d/b.json")))
		}
		o := v.options()
		if !c.hasUsers {
			o.Users = ""
		}
		v.start(o)
		want := map[string]int{"/archive/a.IMG": 200, "/pdap/product?URN=d/a": 200, "/archive/b.IMG": c.stray}
		for target, status := range want {
			if r := v.get(target); r.StatusCode != status {
				t.Errorf("%+v, %s: %d %s", c, target, r.StatusCode, r.body)
			}
		}
	}
}
