package server

import (
	"archive/tar"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// download sums up the answer to a request for data.
func (c client) download(target string) string {
	c.Helper()
	r := c.get(target)
	if r.Header.Get("Content-Type") != "application/x-tar" {
		return strings.Join(strings.Fields(fmt.Sprint(r.StatusCode, " ", r.Header.Get("Location"), r.body)), " ")
	}
	var names []string
	for reader := tar.NewReader(strings.NewReader(r.body)); ; {
		header, err := reader.Next()
		if err == io.EOF {
			return strings.Join(names, " ")
		}
		must(c, err)
		content, err := io.ReadAll(reader)
		must(c, err)
		names = append(names, strings.TrimPrefix(header.Name, "archive/DATA/"))
		if header.Name == "NOT_INCLUDED.txt" {
			names = append(names, strings.Fields(string(content[strings.IndexByte(string(content), '\n'):]))...)
		} else if string(content) != "content of "+path.Base(header.Name) {
			c.Errorf("%s holds %q", header.Name, content)
		}
	}
}

const notHere = "404 the data is not on this server: it is in no folder named by --assets, and the catalogue gives no URL for it"

func TestDataRetrieval(t *testing.T) {
	c := startArchive(t)
	const h1 = "h1 small.jpg H1.IMG H1.LBL"
	const all = h1 + " H2.IMG SHARED.LBL H3.IMG NOT_INCLUDED.txt mex-m-hrsc-3-rdr-v2.0/h3 ../../archive/DATA/absent.jpg"
	for _, tc := range [][2]string{
		{"dataSetID=" + hrsc + "&productID=H1483_000_P22.IMG&PROTOCOL=HTTP", h1},
		{"dataSetID=" + hrsc + "&PROTOCOL=HTTP", all},
		{"PRODUCT_ID=h1,h2", h1 + " H2.IMG SHARED.LBL"},
		{"PRODUCT_ID=h1&PRODUCT_ID=v2", h1 + " NOT_INCLUDED.txt co-s-vims-2-v1.0/v2 https://data.example/vims/b/V2.QUB"},
		{"urn=co-s-vims-2-v1.0/v1", "302 https://data.example/vims/a/V1.QUB"},
		{"DATA_SET_ID=" + vims, "302 https://data.example/vims/"},
		{"PRODUCT_ID=v?", `300 # "co-s-vims-2-v1.0/v1" https://data.example/vims/a/V1.QUB https://data.example/vims/a/V1.LBL # "co-s-vims-2-v1.0/v2" https://data.example/vims/b/V2.QUB`},
		{"PRODUCT_ID=h1,h9", `404 no product matches PRODUCT_ID="h9"`},
		{"PRODUCT_ID=../../archive/DATA/H1.IMG", `404 no product matches PRODUCT_ID="../../archive/DATA/H1.IMG"`},
		{"PRODUCT_ID=cap", notHere},
		{"", "400 give DATA_SET_ID, PRODUCT_ID or URN"},
		{"TARGET_NAME=MARS", `400 "TARGET_NAME" is not a parameter of /pdap/product: give DATA_SET_ID, PRODUCT_ID or URN`},
	} {
		if got := c.download("/pdap/product?" + tc[0]); got != tc[1] {
			t.Errorf("%s\n got %s\nwant %s", tc[0], got, tc[1])
		}
	}

	first := c.search(products)
	for target, want := range map[string]string{
		first.column("DATA_ACCESS_REFERENCE")[0]:              h1,
		first.column("ICON_ACCESS_REFERENCE")[0]:              "200 content of h1 small.jpg",
		c.search(dataSets).column("DATA_ACCESS_REFERENCE")[0]: all,
	} {
		if got := c.download(target); got != want {
			t.Errorf("%s\n got %s\nwant %s", target, got, want)
		}
	}
	if got := c.get(first.column("STAC_REFERENCE")[0]).body; !strings.Contains(got, "H1483_000_P22.IMG") {
		t.Errorf("STAC_REFERENCE leads to %s", got)
	}
	posted := c.do("POST", "/pdap/product", "PRODUCT_ID=h2", "Content-Type", "application/x-www-form-urlencoded")
	if got := posted.Header.Get("Content-Disposition"); got != "attachment; filename=h2.tar" {
		t.Errorf("POST: %s", got)
	}
}

func TestOnlyTheServedFoldersAreRead(t *testing.T) {
	top := archive(t)
	in := func(name string) string { return filepath.Join(top, filepath.FromSlash(name)) }
	for _, name := range []string{"private/key", "archive-2/key", "archive/.git/key", "stac/.key"} {
		writeFile(t, in(name), "not for clients")
	}
	must(t, os.Remove(in("archive/DATA/H1.IMG")))
	for link, target := range map[string]string{"archive/DATA/H1.IMG": "private/key", "stac/out": "private", "stac/shown": "stac/.key", "archive/alias": "archive/DATA/H2.IMG"} {
		if err := os.Symlink(in(target), in(link)); err != nil {
			t.Skip(err)
		}
	}
	c := start(t, Options{Dir: in("stac"), Assets: []string{in("archive")}})
	for _, target := range []string{"/private/key", "/../private/key", "/%2e%2e/private/key", "/..%2fprivate/key", "/archive/../private/key", "/archive-2/key",
		"/archive/.git/key", "/.key", "/stac/.key", "/shown", "/out/key", "/archive/DATA/H1.IMG", "/archive/DATA/", "/archive/DATA",
		"/.pds3stac/pdap/.gitignore", "/catalog.json%00", filepath.ToSlash(in("private/key")), "/" + filepath.ToSlash(in("private/key"))} {
		if r := c.get(target); r.StatusCode != 404 {
			t.Errorf("%s: %d %s", target, r.StatusCode, r.body)
		}
	}
	if got := c.download("/archive/alias"); got != "200 content of H2.IMG" {
		t.Errorf("a link that stays inside: %s", got)
	}
	if got, want := c.download("/pdap/product?PRODUCT_ID=h1"), "h1 small.jpg H1.LBL NOT_INCLUDED.txt mex-m-hrsc-3-rdr-v2.0/h1 ../../archive/DATA/H1.IMG"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}

	closed := start(t, Options{Dir: in("stac")})
	if got := closed.download("/pdap/product?PRODUCT_ID=h2"); got != notHere || closed.get("/archive/DATA/H2.IMG").StatusCode != 404 {
		t.Errorf("without --assets: %s", got)
	}
}

func TestAssetsBelowAHiddenFolder(t *testing.T) {
	top := t.TempDir()
	dir, volume := filepath.Join(top, "stac"), filepath.Join(top, ".cache", "volume")
	for _, name := range []string{"A.JPG", ".git/config", "../other"} {
		writeFile(t, filepath.Join(volume, name), "content")
	}
	if err := os.Symlink("A.JPG", filepath.Join(volume, ".link")); err != nil {
		t.Log(err)
	}
	writeCatalog(t, dir, newSet("D", "", "", withFiles(product("a", "2005-01-01T00:00:00Z", "", nil), "../../.cache/volume/A.JPG")))
	for assets, want := range map[string]int{volume: 200, top: 404} {
		var log strings.Builder
		c := start(t, Options{Dir: dir, Assets: []string{assets}, Log: &log})
		if told := strings.Contains(log.String(), "give --assets"); told != (want == 404) {
			t.Errorf("with %s, the log is %q", assets, &log)
		}
		for name, want := range map[string]int{"volume/A.JPG": want, "volume/.git/config": 404, "volume/.link": 404, "other": 404} {
			if got := c.get("/.cache/" + name).StatusCode; got != want {
				t.Errorf("with %s, %s gives %d", assets, name, got)
			}
		}
	}
}

func TestStaticFiles(t *testing.T) {
	dir := filepath.Join(archive(t), "stac")
	c := start(t, Options{Dir: dir, BaseURL: "https://search.example/mars/"})
	writeFile(t, filepath.Join(dir, "index.html"), "top")
	writeFile(t, filepath.Join(dir, "site", "index.html"), "inner")
	for target, want := range map[string]string{"/": "200 top", "/index.html": "200 top", "/site": "302 site/", "/site/": "200 inner"} {
		if got := c.download(target); got != want {
			t.Errorf("%s: got %s, want %s", target, got, want)
		}
	}
	etag := c.get("/catalog.json").Header.Get("ETag")
	for _, tc := range []struct {
		reply
		status        int
		header, value string
	}{
		{c.get("/catalog.json"), 200, "Content-Type", "application/json"},
		{c.do("GET", "/index.html", "", "Range", "bytes=1-"), 206, "Content-Range", "bytes 1-2/3"},
		{c.do("GET", "/catalog.json", "", "If-None-Match", etag), 304, "ETag", etag},
		{c.do("OPTIONS", "/pdap", "", "Access-Control-Request-Headers", "range"), 204, "Access-Control-Allow-Headers", "range"},
		{c.do("PUT", "/catalog.json", "{}"), 405, "Allow", "GET, HEAD, OPTIONS"},
		{c.do("DELETE", "/pdap/product", ""), 405, "Allow", "GET, HEAD, POST, OPTIONS"},
	} {
		if tc.StatusCode != tc.status || tc.Header.Get(tc.header) != tc.value || tc.Header.Get("Access-Control-Allow-Origin") != "*" {
			t.Errorf("%s %s: %d %v", tc.Request.Method, tc.Request.URL, tc.StatusCode, tc.Header)
		}
	}
	if got := c.search(products).column("STAC_REFERENCE")[0]; got != "https://search.example/mars/mex-m-hrsc-3-rdr-v2.0/h1.json" {
		t.Errorf("behind a proxy: %s", got)
	}
}
