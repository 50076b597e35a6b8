package remote

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
	"github.com/pds3stac/pds3stac/internal/testkit/testserver"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func noise(size int) string {
	data := make([]byte, size)
	rand.NewChaCha8([32]byte{}).Read(data)
	return string(data)
}

var files = map[string]string{
	"A.LBL": "PDS_VERSION_ID = PDS3\r\nEND\r\n", "EMPTY.DAT": "", "DATA/BLOCK.IMG": noise(firstBlock),
	"DATA/BIG.IMG": noise(700_001), "INDEX/INDEX.TAB": strings.Repeat("a row\r\n", 40_000), "DATA/X.IMG;1": "x",
	"a b/100% <é> #1?&+:.txt": "odd", "DATA/" + strings.Repeat("LONG_", 20) + ".LBL": "long",
}

// archive writes the files into the folder "vol" of the one that it returns.
func archive(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range files {
		testtree.Write(t, filepath.Join(dir, "vol", name), text)
	}
	testserver.Age(t, dir)
	return dir
}

func quick() *Network {
	return Through(&fetch.Client{Pause: time.Millisecond, PerHost: DefaultLanes, Persist: true})
}

func open(t *testing.T, n *Network, address string) *storage.View {
	t.Helper()
	target, err := n.Locate(t.Context(), address)
	if err != nil || target.File != "" {
		t.Fatalf("%s: %+v, %v", address, target, err)
	}
	return target.Folder.View(t.Context())
}

// holdsFiles reads every file in every way.
func holdsFiles(t *testing.T, view *storage.View) {
	t.Helper()
	names := slices.Sorted(view.FilesUnder(""))
	if !slices.Equal(names, slices.Sorted(maps.Keys(files))) {
		t.Fatalf("it lists %q: %v", names, view.Failures())
	}
	for name, want := range files {
		if size, err := view.Size(name); err != nil || size != int64(len(want)) {
			t.Errorf("%s has the size %d: %v", name, size, err)
		}
		file, err := view.OpenStored(name)
		if err != nil {
			t.Fatal(err)
		}
		from := len(want) * 2 / 3
		tail, tailErr := io.ReadAll(io.NewSectionReader(file, int64(from), 1<<30))
		read, readErr := io.ReadAll(file)
		var streamed strings.Builder
		_, streamErr := storage.Copy(t.Context(), &streamed, file)
		err = errors.Join(tailErr, readErr, streamErr, file.Close())
		if err != nil || string(tail) != want[from:] || string(read) != want || streamed.String() != want {
			t.Errorf("%s: %d, %d and %d bytes of %d: %v", name, len(tail), len(read), streamed.Len(), len(want), err)
		}
	}
}

func TestRealServers(t *testing.T) {
	dir := archive(t)
	for name, start := range map[string]func(*testing.T) string{
		"nginx":         func(t *testing.T) string { return testserver.Nginx(t, dir, "autoindex on;") },
		"nginx rounded": func(t *testing.T) string { return testserver.Nginx(t, dir, "autoindex on; autoindex_exact_size off;") },
		"nginx json":    func(t *testing.T) string { return testserver.Nginx(t, dir, "autoindex on; autoindex_format json;") },
		"nginx gzip": func(t *testing.T) string {
			return testserver.Nginx(t, dir, "autoindex on; gzip on; gzip_types *; max_ranges 0;")
		},
		"apache": func(t *testing.T) string { return testserver.Apache(t, dir, "") },
		"apache fancy": func(t *testing.T) string {
			return testserver.Apache(t, dir, "IndexOptions FancyIndexing IconsAreLinks")
		},
		"apache table": func(t *testing.T) string { return testserver.Apache(t, dir, "IndexOptions FancyIndexing HTMLTable") },
		"apache deflating": func(t *testing.T) string {
			return testserver.Apache(t, dir, "SetOutputFilter DEFLATE\nIndexOptions FancyIndexing")
		},
		"python":     func(t *testing.T) string { return testserver.Python(t, dir) },
		"s3":         func(t *testing.T) string { testserver.S3(t, dir, false); return "s3:/" },
		"s3 private": func(t *testing.T) string { testserver.S3(t, dir, true); return "s3:/" },
	} {
		t.Run(name, func(t *testing.T) {
			root, cache := start(t), t.TempDir()
			var sizes [2]int64
			for run := range sizes {
				n := quick()
				n.UseCache(cache, false)
				view := open(t, n, root+"/vol")
				for _, name := range []string{"A.LBL", "INDEX/INDEX.TAB"} {
					if text, err := fs.ReadFile(view, name); string(text) != files[name] {
						t.Errorf("%s: %d bytes, %v", name, len(text), err)
					}
				}
				_, received := n.Traffic()
				sizes[run] = received
				holdsFiles(t, view)
			}
			if sizes[1] > sizes[0]/10 {
				t.Errorf("the first run received %d bytes, and the second %d", sizes[0], sizes[1])
			}
			target, err := quick().Locate(t.Context(), root+"/vol/A.LBL")
			if err != nil || target.File != "A.LBL" || target.Folder.Location() != root+"/vol" {
				t.Errorf("a file is located as %+v: %v", target, err)
			}
			if _, err := quick().Locate(t.Context(), root+"/vol/ABSENT.LBL"); err == nil {
				t.Error("an absent file is located")
			}
		})
	}
}

func compress(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
	reply := httptest.NewRecorder()
	serve(reply, r)
	maps.Copy(w.Header(), reply.Header())
	w.Header().Del("Content-Length")
	w.Header().Set("Content-Encoding", "gzip")
	w.WriteHeader(reply.Code)
	packed := gzip.NewWriter(w)
	packed.Write(reply.Body.Bytes())
	packed.Close()
}

func TestAwkwardServersAreCopedWith(t *testing.T) {
	dir := archive(t)
	elsewhere := testserver.NewMirror(t, dir)
	for name, fault := range map[string]testserver.Fault{
		"429":       testserver.At("", 2, testserver.Status(429)),
		"503":       testserver.At("", 2, testserver.Status(503)),
		"500":       testserver.At("", 2, testserver.Status(500)),
		"resets":    testserver.At("", 2, testserver.Reset),
		"truncated": testserver.At("", 3, testserver.Truncate),
		"stall":     testserver.At("A.LBL", 1, testserver.Stall),
		"no ranges": testserver.IgnoreRanges,
		"gzip":      compress,
		"redirects": func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
			http.Redirect(w, r, elsewhere.URL+r.URL.EscapedPath(), http.StatusFound)
		},
		"no HEAD": func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
			if r.Method == http.MethodHead {
				w.WriteHeader(http.StatusNotImplemented)
				return
			}
			serve(w, r)
		},
		"short ranges": func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
			var from int
			if n, _ := fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-", &from); n == 1 {
				r.Header.Set("Range", fmt.Sprintf("bytes=%d-%d", from, from+9999))
			}
			serve(w, r)
		},
	} {
		t.Run(name, func(t *testing.T) {
			mirror, n := testserver.NewMirror(t, dir), quick()
			mirror.SetFault(fault)
			if name == "stall" {
				n.client.Timeout = time.Second
			}
			holdsFiles(t, open(t, n, mirror.URL+"/vol/"))
		})
	}
}

func TestAFailureIsNoAbsenceAndIsNotCached(t *testing.T) {
	mirror := testserver.NewMirror(t, archive(t))
	for want, fault := range map[string]testserver.Fault{
		"503": testserver.Status(503), "429": testserver.Status(429), "403": testserver.Status(403),
		"404": testserver.Status(404), "EOF": testserver.Reset, "broke off": testserver.Truncate,
		"web page": testserver.ErrorPage,
	} {
		cache := t.TempDir()
		for _, broken := range []string{"/A.LBL", "/DATA/"} {
			mirror.SetFault(testserver.At(broken, -1, fault))
			n := quick()
			n.UseCache(cache, false)
			view := open(t, n, mirror.URL+"/vol/")
			name := map[string]string{"/A.LBL": "A.LBL", "/DATA/": "DATA/BIG.IMG"}[broken]
			_, err := fs.ReadFile(view, name)
			_, noted := view.FailureAt(name)
			if !storage.IsFailure(err) || errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), want) || !noted {
				t.Errorf("%s at %s: %v, noted %v", want, broken, err, noted)
			}
		}
		mirror.SetFault(nil)
		n := quick()
		n.UseCache(cache, false)
		holdsFiles(t, open(t, n, mirror.URL+"/vol/"))
	}
}

func TestAMessageIsNotTakenForTheFile(t *testing.T) {
	mirror := testserver.NewMirror(t, archive(t))
	const listing = `<title>Index of /vol/</title><pre><a href="A.LBL">A.LBL</a> 01-Jan-2020 00:00 28`
	for _, c := range []struct {
		kind, text string
		chunked    bool
	}{
		{"text/plain", "Busy", false}, {"text/plain", "Busy", true}, {"text/html", "", false},
		{"Text/HTML", "<p>Please come back later</p>", false},
		{"application/xhtml+xml", "<p>Please come back later</p>", false},
	} {
		cache := t.TempDir()
		for _, broken := range []bool{true, false} {
			mirror.SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
				switch {
				case r.URL.Path == "/vol/":
					io.WriteString(w, listing)
				case broken:
					w.Header().Set("Content-Type", c.kind)
					if c.chunked {
						http.NewResponseController(w).Flush()
					}
					io.WriteString(w, c.text)
				default:
					serve(w, r)
				}
			})
			n := quick()
			n.UseCache(cache, false)
			text, err := fs.ReadFile(open(t, n, mirror.URL+"/vol/"), "A.LBL")
			if storage.IsFailure(err) != broken || !broken && string(text) != files["A.LBL"] {
				t.Errorf("%+v, broken %v: read %q, %v", c, broken, text, err)
			}
		}
	}
}

func TestRoundedSizes(t *testing.T) {
	for line, size := range map[string]int64{
		"2020-01-01 00:00 6.8K": 6912, "01-Jan-2020 00:00 10K": 10_700, "1/1/2020 9:27 AM 1234": 1234,
		"2020-01-01 00:00 1.0G": 1_000_000_000, "2020-01-01 00:00 0": 0,
	} {
		if about := roughSizeIn(line); about.excludes(size) || !about.excludes(3*size+2) {
			t.Errorf("%s gives %+v", line, about)
		}
	}
	if about := roughSizeIn("Wed Jan 1 10:00:00 2020"); about.excludes(5) {
		t.Errorf("a year gives %+v", about)
	}
}

func TestAnotherListingOrHalfOfOneIsAFailure(t *testing.T) {
	dir := archive(t)
	testtree.Write(t, filepath.Join(dir, "other/NOTE.TXT"), "moved")
	mirror := testserver.NewMirror(t, dir)
	for want, fault := range map[string]testserver.Fault{
		"a folder above": func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
			http.Redirect(w, r, "/", http.StatusFound)
		},
		"another name": func(w http.ResponseWriter, r *http.Request, _ http.HandlerFunc) {
			http.Redirect(w, r, "/other/", http.StatusFound)
		},
		"broke off": func(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) {
			io.WriteString(w, `<html><title>Index of /vol/DATA/</title><pre><a href="BIG.IMG">BIG.IMG</a>`)
		},
	} {
		mirror.SetFault(testserver.At("/DATA/", -1, fault))
		l := open(t, quick(), mirror.URL+"/vol/").List("DATA")
		if !storage.IsFailure(l.Err) || !strings.Contains(l.Err.Error(), want) {
			t.Errorf("got %v and %v, want %q", l.Entries, l.Err, want)
		}
	}
}

func TestTwoContentsAreNeverMixed(t *testing.T) {
	dir, cache := archive(t), t.TempDir()
	mirror := testserver.NewMirror(t, dir)
	read := func(offset int64, between func()) (string, error) {
		n := quick()
		n.UseCache(cache, false)
		file, _ := open(t, n, mirror.URL+"/vol/").OpenStored("DATA/BIG.IMG")
		text := make([]byte, 3)
		file.ReadAt(text, 0)
		between()
		_, err := file.ReadAt(text, offset)
		return string(text), err
	}
	change := func() { testtree.Write(t, filepath.Join(dir, "vol/DATA/BIG.IMG"), strings.Repeat("n", 700_001)) }
	if _, err := read(500_000, change); err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("a file that changes gives %v", err)
	}
	if text, err := read(0, func() {}); text != "nnn" {
		t.Errorf("the next run reads %q: %v", text, err)
	}
}

func TestAChangeWithinTheMinuteIsSeen(t *testing.T) {
	dir, cache := t.TempDir(), t.TempDir()
	mirror := testserver.NewMirror(t, dir)
	tokens := map[string]bool{}
	for _, text := range []string{"one", "two", "six"} {
		testtree.Write(t, filepath.Join(dir, "A.LBL"), text)
		n := quick()
		n.UseCache(cache, false)
		view := open(t, n, mirror.URL)
		view.DescribeFiles(view.List(""), 0, 1, func(_ string, info storage.Info, _ error) { tokens[info.Token()] = true })
		if got, err := fs.ReadFile(view, "A.LBL"); string(got) != text && time.Now().Second() > 1 {
			t.Errorf("got %q, not %q: %v", got, text, err)
		}
	}
	if len(tokens) != 3 && time.Now().Second() > 1 {
		t.Errorf("the tokens are %v", tokens)
	}
}

func TestOnlyWhatIsNeededIsFetched(t *testing.T) {
	dir := archive(t)
	if err := os.Truncate(filepath.Join(dir, "vol/DATA/BIG.IMG"), 1<<30); err != nil {
		t.Fatal(err)
	}
	mirror := testserver.NewMirror(t, dir)
	for _, fault := range []testserver.Fault{nil, testserver.IgnoreRanges} {
		mirror.SetFault(fault)
		n := quick()
		view := open(t, n, mirror.URL+"/vol/")
		for range 2 {
			product, _ := view.Open("DATA/BIG.IMG")
			io.ReadFull(product, make([]byte, 256<<10))
			fs.ReadFile(view, "INDEX/INDEX.TAB")
		}
		size, _ := view.Size("DATA/BIG.IMG")
		asked := strings.Join(mirror.Asked(), "\n")
		if _, received := n.Traffic(); size != 1<<30 || received > 2<<20 || strings.Count(asked, "INDEX.TAB") != 1 {
			t.Errorf("the size is %d, after %d bytes in\n%s", size, received, asked)
		}
	}
}

func TestListings(t *testing.T) {
	const title = "<title>Index of /v</title>"
	for text, want := range map[string]string{
		// IIS
		`<html><head><title>example.org - /v/</title></head><body><H1>example.org - /v/</H1><hr>
<pre><A HREF="/">[To Parent Directory]</A><br><br> 3/14/2011  9:26 AM        &lt;dir&gt; <A HREF="/v/DATA/">DATA</A><br>` +
			` 3/14/2011  9:27 AM         1234 <A HREF="/V/A%20B.LBL">A B.LBL</A><br></pre><hr></body></html>`: "DATA/ A B.LBL[3/14/2011 9:27 AM 1234]",
		title + `<a href="../">up</a><a href="/other/">o</a><a href="http://127.0.0.2/v/X">x</a><a href="?C=N">n</a>` +
			`<a href="%2e%2e/">d</a><a href="..%2fX">e</a><a href="..%5cX">f</a><a href="D/E">g</a><a href="#top">t</a>` +
			`<a href="//127.0.0.2/v/Y">y</a><a href="mailto:a">m</a><a href="http://127.0.0.1/v/OK">OK</a>`: "OK",
		title + `<a href="50%.TXT">50%.TXT</a>`: "50%.TXT",
		title:                                   "",
		`<a href="A.LBL">A.LBL</a> <a href="D/">D/</a>`:              "A.LBL D/",
		`<h1>Welcome</h1><a href="AAREADME.TXT">Read this first</a>`: "the server sent a web page that is no listing",
		`Service unavailable`:                  "the server sent a web page that is no listing",
		`<html>` + title + `<a href="A">A</a>`: "the reply broke off: the listing has no end",
		`[{"name":"D","type":"directory"},{"name":"A","type":"file","size":1,"mtime":"t"}]`: "D/ A[1 t]",
	} {
		entries, err := parseListing([]byte(text), &url.URL{Scheme: "http", Host: "127.0.0.1", Path: "/v/"}, "/v/", false)
		var got []string
		for _, e := range entries {
			got = append(got, e.Name+map[bool]string{true: "/"}[e.IsDir]+strings.TrimSuffix("["+e.Token+"]", "[]"))
		}
		if err != nil {
			got = []string{err.Error()}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestALinkToAFolderAboveEnds(t *testing.T) {
	dir := archive(t)
	if err := os.Symlink("..", filepath.Join(dir, "vol/DATA/up")); err != nil {
		t.Skip(err)
	}
	holdsFiles(t, open(t, quick(), testserver.Nginx(t, dir, "autoindex on;")+"/vol/"))
	view := open(t, quick(), testserver.Python(t, dir)+"/vol/")
	if files := slices.Collect(view.FilesUnder("")); len(files) > 100 || len(view.Failures()) != 1 {
		t.Errorf("without times, there are %d files and the failures %v", len(files), view.Failures())
	}
}

func TestListingsWaitInTheSpool(t *testing.T) {
	var ls listings
	for i := range 3 * storage.MaxDepth {
		ls.put(fmt.Sprint(i), listing{entries: slices.Repeat([]entry{{Name: fmt.Sprint(i), Size: -1}}, 2000)})
	}
	if l := ls.held("0"); len(l.entries) != 2000 || l.entries[0] != (entry{Name: "0", Size: -1}) || ls.entries > entriesInMemory {
		t.Errorf("%d entries are back, and %d in memory", len(l.entries), ls.entries)
	}
}

func TestProbesFindTheLetterCase(t *testing.T) {
	dir := t.TempDir()
	testtree.Write(t, filepath.Join(dir, "V/data/a.lbl"), "a")
	testtree.Write(t, filepath.Join(dir, "V/data/B.IMG"), "b")
	for _, directives := range []string{"", "error_page 404 =403 /;", `error_page 403 404 =200 /e; location /e { default_type text/html; return 200 "<p>No"; }`} {
		view := open(t, quick(), testserver.Nginx(t, dir, directives)+"/V/")
		for name, want := range map[string]string{"DATA/A.LBL": "data/a.lbl", "DATA/B.IMG": "data/B.IMG", "DATA/C.LBL": "", "../V/data/a.lbl": ""} {
			if got, _ := view.Probe(name); got != want {
				t.Errorf("%q: %s is found as %q", directives, name, got)
			}
		}
		view.Refresh()
		if got := slices.Collect(view.FilesUnder("")); len(got) != 2 || view.Unlisted("") == nil || view.Failures() != nil {
			t.Errorf("%q: it lists %q, with %v", directives, got, view.Failures())
		}
	}
}

func TestABucketIsListedInPages(t *testing.T) {
	dir := t.TempDir()
	for i := range 1010 {
		testtree.Write(t, filepath.Join(dir, "vol", fmt.Sprint(i)), "")
	}
	testserver.S3(t, dir, false)
	n := quick()
	l := open(t, n, "s3://vol").List("")
	if requests, _ := n.Traffic(); len(l.Entries) != 1010 || requests != 2 {
		t.Errorf("%d entries in %d requests: %v", len(l.Entries), requests, l.Err)
	}
}

func TestCredentialsAreUsedAndNeverShown(t *testing.T) {
	dir, cache := archive(t), t.TempDir()
	testserver.S3(t, dir, true)
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	if _, err := quick().Locate(t.Context(), "s3://vol"); err == nil {
		t.Error("a private bucket is read without credentials")
	}
	shared := os.Getenv("AWS_SHARED_CREDENTIALS_FILE")
	profile := "[default]\naws_access_key_id = " + testserver.AccessKey + "\naws_secret_access_key = " + testserver.SecretKey
	testtree.Write(t, shared, profile+"-mistyped\n")
	_, err := quick().Locate(t.Context(), "s3://vol")
	if err == nil || !strings.Contains(err.Error(), "SignatureDoesNotMatch") {
		t.Fatalf("a wrong key gives %v", err)
	}
	shown := []byte(err.Error())

	testtree.Write(t, shared, profile+"\n")
	mirror := testserver.NewMirror(t, dir)
	mirror.SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		if _, password, _ := r.BasicAuth(); password == testserver.SecretKey {
			serve(w, r)
		}
	})
	guarded := strings.Replace(mirror.URL, "//", "//me:"+testserver.SecretKey+"@", 1) + "/vol/"
	for _, address := range []string{"s3://vol", guarded} {
		n := quick()
		n.UseCache(cache, false)
		holdsFiles(t, open(t, n, address))
		target, _ := n.Locate(t.Context(), address)
		shown = append(shown, target.Folder.Location()+Shown(address)...)
	}
	for _, text := range testtree.Files(t, cache) {
		shown = append(shown, text...)
	}
	if bytes.Contains(shown, []byte(testserver.AccessKey)) || bytes.Contains(shown, []byte(testserver.SecretKey)) {
		t.Error("a message, a location or the cache holds a key")
	}
}
