package stacout_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/md5"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testbundle"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testserver"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

const publicBase = "https://example.org/pds/"

// An attempt is a conversion and all that it told.
type attempt struct {
	dir       string
	counts    convert.Counts
	result    stacout.Result
	findings  []diag.Finding
	inventory string
	err       error
}

func try(ctx context.Context, path, dir string, options stacout.ConvertOptions) *attempt {
	a := &attempt{dir: dir}
	var inventory strings.Builder
	options.Inventory = &inventory
	options.Read.Report = func(f diag.Finding) { a.findings = append(a.findings, f) }
	a.counts, a.result, a.err = stacout.Convert(ctx, []string{path}, dir, options)
	a.inventory = inventory.String()
	return a
}

func convertFresh(t *testing.T, path string, read convert.Options) *attempt {
	t.Helper()
	a := try(t.Context(), path, t.TempDir(), stacout.ConvertOptions{Read: read})
	if a.err != nil {
		t.Fatalf("%s: %v", path, a.err)
	}
	return a
}

func (a *attempt) has(code string) bool {
	return slices.ContainsFunc(a.findings, func(f diag.Finding) bool { return f.Code == code })
}

func (a *attempt) failed() bool {
	return a.err != nil || slices.ContainsFunc(a.findings, func(f diag.Finding) bool { return f.Severity == diag.Error })
}

// text returns all that the catalogue's files hold.
func (a *attempt) text(t *testing.T) string {
	return strings.Join(slices.Collect(maps.Values(testtree.Files(t, a.dir))), "")
}

func (a *attempt) holds(t *testing.T, texts ...string) {
	t.Helper()
	all := a.text(t)
	for _, text := range texts {
		if !strings.Contains(all, text) {
			t.Errorf("the catalogue lacks %s", text)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheCorpusIsTheSameFromEverywhere(t *testing.T) {
	corpus := testenv.Shared(t, "corpus/volumes")
	testserver.S3(t, filepath.Dir(corpus), true)
	servers := []string{
		testserver.Nginx(t, corpus, "autoindex on;"), testserver.Apache(t, corpus, "IndexOptions FancyIndexing"), "s3://volumes",
	}
	volumes, err := os.ReadDir(corpus)
	check(t, err)
	for i, volume := range volumes {
		t.Run(volume.Name(), func(t *testing.T) {
			name := volume.Name()
			var paths []string
			for _, server := range servers {
				paths = append(paths, server+"/"+name+"/")
			}
			for j, ending := range testbundle.Endings {
				bundle := filepath.Join(t.TempDir(), name+ending)
				if (i+j)%2 == 0 {
					paths = append(paths, testbundle.Pack(t, bundle, corpus, name))
				} else {
					paths = append(paths, testbundle.Pack(t, bundle, filepath.Join(corpus, name), "."))
				}
			}
			options := stacout.ConvertOptions{Read: convert.Options{AssetBase: publicBase}}
			want := try(t.Context(), filepath.Join(corpus, name), t.TempDir(), options)
			for _, path := range paths {
				got := try(t.Context(), path, t.TempDir(), options)
				if (got.err == nil) != (want.err == nil) || !slices.Equal(got.findings, want.findings) || got.inventory != want.inventory {
					t.Fatalf("%s: %v, with the findings\n%v\nand not\n%v", path, got.err, got.findings, want.findings)
				}
				testtree.Same(t, got.dir, want.dir)
			}
		})
	}
}

// served returns a mirror of a folder that holds the volume "v", which has been at rest.
func served(t *testing.T, products int) (mirror *testserver.Mirror, volume string) {
	dir := t.TempDir()
	volume = filepath.Join(dir, "v")
	check(t, synth.PSA(volume, products))
	testserver.Age(t, dir)
	return testserver.NewMirror(t, dir), volume
}

func TestARerunAsksOnlyWhatHasChanged(t *testing.T) {
	t.Parallel()
	mirror, volume := served(t, 30)
	first := convertFresh(t, mirror.URL+"/v/", convert.Options{})
	first.holds(t, `"href": "`+mirror.URL+`/v/DATA/0000/BMC_0000007.IMG"`)
	asked := mirror.Asked()
	if slices.ContainsFunc(asked, func(request string) bool { return !strings.Contains(request, " /v/") }) ||
		len(slices.Compact(slices.Sorted(slices.Values(asked)))) != len(asked) {
		t.Errorf("it leaves its URL, or asks twice: %q", asked)
	}
	rerun := func() (files []string) {
		if a := try(t.Context(), mirror.URL+"/v/", first.dir, stacout.ConvertOptions{}); a.failed() {
			t.Fatal(a.err, a.findings)
		}
		return slices.DeleteFunc(mirror.Asked(), func(request string) bool { return strings.HasSuffix(request, "/") })
	}
	if files := rerun(); len(files) > 0 {
		t.Errorf("a rerun asks for %q", files)
	}
	label := filepath.Join(volume, "DATA/0000/BMC_0000007.LBL")
	text, err := os.ReadFile(label)
	check(t, err)
	testtree.Write(t, label, strings.Replace(string(text), "PRODUCT_ID", "FILTER_NAME = MAUVE\r\nPRODUCT_ID", 1))
	if files := rerun(); !slices.Equal(files, []string{"GET /v/DATA/0000/BMC_0000007.LBL"}) {
		t.Errorf("after one change it asks for %q", files)
	}
	first.holds(t, "MAUVE")
}

func TestAKilledRunResumes(t *testing.T) {
	t.Parallel()
	mirror, _ := served(t, 30)
	want := convertFresh(t, mirror.URL+"/v/", convert.Options{})
	all := len(mirror.Asked())

	ctx, kill := context.WithCancel(t.Context())
	var requests atomic.Int32
	mirror.SetFault(func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		if int(requests.Add(1)) == all*3/4 {
			kill()
		}
		serve(w, r)
	})
	dir := t.TempDir()
	if killed := try(ctx, mirror.URL+"/v/", dir, stacout.ConvertOptions{}); killed.err == nil {
		t.Fatal("the run was not killed")
	}
	mirror.Asked()
	resumed := try(t.Context(), mirror.URL+"/v/", dir, stacout.ConvertOptions{})
	if asked := len(mirror.Asked()); resumed.failed() || asked > all/2 {
		t.Errorf("%d requests of %d: %v", asked, all, resumed.err)
	}
	testtree.Same(t, dir, want.dir)
}

// askAgain is a 503 that gives the host up at once, so that the test need not wait for retries.
func askAgain(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) {
	w.Header().Set("Retry-After", "86400")
	w.WriteHeader(http.StatusServiceUnavailable)
}

func TestAFailedRequestCostsNoItemAndNoField(t *testing.T) {
	t.Parallel()
	own := []string{"/DATA/", "/DATA/0000/", "0002.LBL", "0002.IMG", "0002_QL.PNG", "0002_QL.LBL", "/BROWSE/0000/"}
	shared := []string{"/v/", "/VOLDESC.CAT", "/INDEX/", "/INDEX.LBL", "/INDEX.TAB", "/BROWSE_INDEX.TAB", "/CATALOG/", "/DATASET.CAT"}
	mirror, volume := served(t, 4)
	want := convertFresh(t, mirror.URL+"/v/", convert.Options{})
	options := stacout.ConvertOptions{Write: stacout.Options{Prune: true}}
	dir := convertFresh(t, mirror.URL+"/v/", convert.Options{}).dir
	touched, _ := filepath.Glob(filepath.Join(volume, "*", "0000", "*0002*"))
	for _, name := range touched { // The product is to be read again.
		check(t, os.Chtimes(name, time.Time{}, time.Unix(1e9, 0)))
	}
	faults := []testserver.Fault{testserver.Status(403), testserver.Status(404), testserver.ErrorPage}
	for i, broken := range slices.Concat(own, shared) {
		for j, fault := range []testserver.Fault{askAgain, faults[i%len(faults)]} {
			check(t, os.RemoveAll(filepath.Join(dir, ".pds3stac", "cache", "fetched")))
			mirror.SetFault(testserver.At(broken, -1, fault))
			got := try(t.Context(), mirror.URL+"/v/", dir, options)
			if !got.failed() && !got.has("listing-absent") || got.has("data-missing") || got.has("label-missing") {
				t.Errorf("fault %d at %s: %v", j, broken, got.findings)
			}
			if !maps.Equal(testtree.Files(t, dir), testtree.Files(t, want.dir)) {
				t.Fatalf("fault %d at %s changes the catalogue: %+v", j, broken, got.result)
			}
		}
	}
	mirror.SetFault(nil)
	if mended := try(t.Context(), mirror.URL+"/v/", dir, options); mended.failed() {
		t.Errorf("once the server is back: %v, %v", mended.err, mended.findings)
	}
	testtree.Same(t, dir, want.dir)

	// What is really gone is pruned.
	check(t, os.RemoveAll(filepath.Join(volume, "INDEX")))
	check(t, os.Remove(filepath.Join(volume, "DATA/0000/BMC_0000002.LBL")))
	if got := try(t.Context(), mirror.URL+"/v/", dir, options); got.result.Removed != 1 {
		t.Errorf("%+v: %v", got.result, got.err)
	}
}

func TestAFileThatChangesMidRun(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	volume := testtree.Volume(t, dir, "V", "TST-M-CAM-3-RDR-V1.0")
	long := `NOTE = "` + strings.Repeat("word ", 8000) + `"` // more than the first request brings
	testtree.Product(t, volume, "A", long, "ORBIT_NUMBER = 1")
	testtree.Product(t, volume, "B")
	testserver.Age(t, dir)
	mirror := testserver.NewMirror(t, dir)
	mirror.SetFault(testserver.At("A.IMG", 1, func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		serve(w, r)
		testtree.Product(t, volume, "A", long, "ORBIT_NUMBER = 2")
	}))
	first := convertFresh(t, mirror.URL+"/V/", convert.Options{})
	if first.counts.Rejected != 1 || first.result.Items != 1 || !strings.Contains(fmt.Sprint(first.findings), "changed") {
		t.Errorf("%+v: %v", first.counts, first.findings)
	}
	try(t.Context(), mirror.URL+"/V/", first.dir, stacout.ConvertOptions{}).holds(t, `"pds3:orbit_number": 2`)
}

func TestAServerWithoutListings(t *testing.T) {
	t.Parallel()
	volume := filepath.Join(t.TempDir(), "v")
	check(t, synth.PSA(volume, 4))
	lower := filepath.Join(t.TempDir(), "v")
	for name, text := range testtree.Files(t, volume) {
		testtree.Write(t, filepath.Join(lower, strings.ToLower(name)), text)
	}
	mirrored := filepath.Join(t.TempDir(), "v") // Its images have neither labels nor an index.
	for name, text := range testtree.Files(t, volume) {
		if !strings.Contains(name, "BROWSE") || strings.HasSuffix(name, "_QL.PNG") {
			testtree.Write(t, filepath.Join(mirrored, strings.Replace(name, "_QL", "", 1)), text)
		}
	}
	for root, index := range map[string]string{volume: "INDEX/INDEX.LBL", mirrored: "INDEX/INDEX.TAB", lower: "index/index.lbl"} {
		read := convert.Options{AssetBase: publicBase}
		server := testserver.Nginx(t, filepath.Dir(root), "")
		for _, path := range []string{"", index} {
			got := convertFresh(t, server+"/v/"+path, read)
			if got.failed() || got.has("listing-absent") != (path == "") {
				t.Errorf("%s: %v", path, got.findings)
			}
			testtree.Same(t, got.dir, convertFresh(t, filepath.Join(root, path), read).dir)
		}
		if a := try(t.Context(), server+"/absent/", t.TempDir(), stacout.ConvertOptions{}); !strings.Contains(fmt.Sprint(a.err), "404") {
			t.Errorf("an absent folder gives %v", a.err)
		}
	}
}

func TestAPartOfAVolumeOnAServer(t *testing.T) {
	t.Parallel()
	mirror, volume := served(t, 4)
	read := convert.Options{AssetBase: publicBase}
	for _, part := range []string{"DATA", "DATA/0000/", "DATA/0000/BMC_0000001.LBL", "INDEX/INDEX.TAB"} {
		testtree.Same(t, convertFresh(t, mirror.URL+"/v/"+part, read).dir, convertFresh(t, filepath.Join(volume, part), read).dir)
	}
}

func TestBundlesInAFolderAreAsIfUnpacked(t *testing.T) {
	t.Parallel()
	unpacked, packed := t.TempDir(), filepath.Join(t.TempDir(), "data", "archive")
	check(t, os.MkdirAll(filepath.Join(packed, "set"), 0o777))
	for i, ending := range testbundle.Endings {
		name := fmt.Sprint("V", i)
		volume := testtree.Volume(t, filepath.Join(unpacked, "set"), name, "TST-M-CAM-3-RDR-V1.0")
		testtree.Product(t, volume, "P"+name)
		if i%2 == 0 {
			testbundle.Pack(t, filepath.Join(packed, "set", "release_"+name+ending), filepath.Dir(volume), name)
		} else {
			testbundle.Pack(t, filepath.Join(packed, "set", name+ending), volume, ".")
		}
	}
	read := convert.Options{AssetBase: publicBase, Checksum: "sha256"}
	want := convertFresh(t, unpacked, read)
	mirror := testserver.NewMirror(t, filepath.Dir(filepath.Dir(packed)))
	whole := testbundle.Pack(t, filepath.Join(t.TempDir(), "all.tgz"), filepath.Dir(unpacked), filepath.Base(unpacked))
	for _, path := range []string{packed, mirror.URL + "/data/archive/", whole} {
		got := convertFresh(t, path, read)
		if got.findings != nil || got.counts != want.counts {
			t.Errorf("%s: %+v, %v", path, got.counts, got.findings)
		}
		testtree.Same(t, got.dir, want.dir)
	}
	if asked := mirror.Asked(); slices.Contains(asked, "GET /data/") {
		t.Errorf("it leaves its URL: %q", asked)
	}

	testtree.Write(t, filepath.Join(packed, "set", "release_V0.zip"), "PK")
	got := try(t.Context(), packed, want.dir, stacout.ConvertOptions{Read: read, Write: stacout.Options{Prune: true}})
	if !got.has("bundle-unreadable") || got.result.Items != 4 {
		t.Errorf("with a damaged bundle: %+v, %v, %v", got.result, got.err, got.findings)
	}
}

func TestAZipThatALabelListsIsAProduct(t *testing.T) {
	t.Parallel()
	dir, inner := t.TempDir(), t.TempDir()
	testtree.Product(t, inner, "INNER")
	for label, zip := range map[string]string{"A": "A.ZIP", "B": "OTHER.ZIP"} {
		check(t, os.Rename(testbundle.Pack(t, filepath.Join(dir, "x.zip"), inner, "."), filepath.Join(dir, zip)))
		testtree.Write(t, filepath.Join(dir, label+".LBL"), "PDS_VERSION_ID = PDS3\nDATA_SET_ID = X\nPRODUCT_ID = "+label+
			"\nSTART_TIME = 2001-01-01\nOBJECT = COMPRESSED_FILE\nFILE_NAME = \""+zip+"\"\nEND_OBJECT\nEND\n")
	}
	for path, items := range map[string]int{dir: 2, filepath.Join(dir, "A.ZIP"): 1} {
		if got := convertFresh(t, path, convert.Options{}); got.result.Items != items || strings.Contains(got.text(t), "INNER") {
			t.Errorf("%s: %+v", path, got.result)
		}
	}
}

func TestWithoutAnAssetBaseAnHrefIsTheBundles(t *testing.T) {
	t.Parallel()
	mirror, volume := served(t, 2)
	dir := filepath.Dir(volume)
	bundle := testbundle.Pack(t, filepath.Join(dir, "a b.zip"), dir, "v")
	for path, want := range map[string]string{bundle: "../../../../../a%20b.zip", mirror.URL + "/a%20b.zip": mirror.URL + "/a%20b.zip"} {
		got := try(t.Context(), path, filepath.Join(dir, fmt.Sprint("out", len(want))), stacout.ConvertOptions{})
		check(t, got.err)
		got.holds(t, `"href": "`+want+`"`, `"pds3:member": "v/DATA/0000/BMC_0000001.IMG"`, `"type": "application/zip"`)
		if strings.Contains(got.text(t), "file:size") {
			t.Error("a member's size passes for the bundle's")
		}
		testtree.Sound(t, got.dir)
	}
}

func TestBrowseImagesAreCopiedFromEverywhere(t *testing.T) {
	t.Parallel()
	mirror, volume := served(t, 3)
	options := stacout.ConvertOptions{Read: convert.Options{AssetBase: publicBase}, Write: stacout.Options{CopyBrowse: true}}
	want := try(t.Context(), volume, t.TempDir(), options)
	want.holds(t, "IHDR")
	for _, path := range []string{mirror.URL + "/v", testbundle.Pack(t, filepath.Join(t.TempDir(), "v.tar.gz"), volume, ".")} {
		dir := t.TempDir()
		for _, options.Write.DryRun = range []bool{true, false, false} {
			check(t, try(t.Context(), path, dir, options).err)
		}
		testtree.Same(t, dir, want.dir)
	}
}

func gzipFile(t *testing.T, name string) []byte {
	text, err := os.ReadFile(name)
	check(t, err)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write(text)
	check(t, w.Close())
	testtree.Write(t, name+".gz", packed.String())
	return packed.Bytes()
}

func TestAGzippedFileStandsForItsContent(t *testing.T) {
	t.Parallel()
	mirror, volume := served(t, 3)
	read := convert.Options{AssetBase: publicBase}
	plain := convertFresh(t, volume, read)
	var names []string
	check(t, filepath.WalkDir(volume, func(name string, e fs.DirEntry, err error) error {
		if !e.IsDir() && filepath.Ext(name) != ".PNG" {
			names = append(names, name)
			gzipFile(t, name)
		}
		return err
	}))
	twins := convertFresh(t, volume, read)
	if !slices.Equal(twins.findings, plain.findings) {
		t.Errorf("twins give %v", twins.findings)
	}
	testtree.Same(t, twins.dir, plain.dir)

	for _, name := range names {
		check(t, os.Remove(name))
	}
	packed := convertFresh(t, volume, read)
	testtree.Same(t, convertFresh(t, mirror.URL+"/v/", read).dir, packed.dir)
	packed.holds(t, publicBase+`DATA/0000/BMC_0000001.IMG.gz",`+"\n      "+`"type": "application/gzip"`,
		publicBase+`DATA/0000/BMC_0000001.LBL.gz",`+"\n      "+`"type": "application/gzip"`)
	// Nothing differs but the names, types and sizes of the files.
	essence := func(a *attempt) map[string]string {
		files := testtree.Files(t, a.dir)
		for name, text := range files {
			isOfFile := func(line string) bool { return strings.Contains(line, `"type"`) || strings.Contains(line, "file:size") }
			files[name] = strings.ReplaceAll(strings.Join(slices.DeleteFunc(strings.Split(text, "\n"), isOfFile), "\n"), ".gz", "")
		}
		return files
	}
	if !maps.Equal(essence(packed), essence(plain)) || strings.ReplaceAll(packed.inventory, ".gz", "") != plain.inventory ||
		len(packed.findings) != len(plain.findings) {
		t.Errorf("it differs from the plain volume: %v\n%s", packed.findings, packed.inventory)
	}
}

func TestAChecksumIsOfTheFileThatExists(t *testing.T) {
	t.Parallel()
	volume := testtree.Volume(t, t.TempDir(), "V", "TST-M-CAM-3-RDR-V1.0")
	testtree.Product(t, volume, "A")
	name := filepath.Join(volume, "DATA", "A.IMG")
	text, err := os.ReadFile(name)
	check(t, err)
	testtree.Write(t, filepath.Join(volume, "MD5.TXT"), fmt.Sprintf("%x  DATA/A.IMG\n", md5.Sum(text)))
	packed := gzipFile(t, name)
	check(t, os.Remove(name))
	if strings.Contains(convertFresh(t, volume, convert.Options{}).text(t), "file:checksum") {
		t.Error("A.IMG.gz has the checksum of A.IMG")
	}
	convertFresh(t, volume, convert.Options{Checksum: "md5"}).holds(t, fmt.Sprintf("d50110%x", md5.Sum(packed)))

	testtree.Write(t, name+".gz", string(packed[:len(packed)/2]))
	if got := try(t.Context(), volume, t.TempDir(), stacout.ConvertOptions{}); !strings.Contains(fmt.Sprint(got.findings), "cut short") {
		t.Errorf("half a file gives %v", got.findings)
	}
}

func TestUnlabelledAndGzipped(t *testing.T) {
	t.Parallel()
	got := convertFresh(t, testenv.Shared(t, "cases/unlabelled-and-gzipped"), convert.Options{AssetBase: publicBase})
	got.holds(t, `"id": "B"`, publicBase+"DATA/D.IMG.gz")
	for _, line := range []string{"DATA/B.IMG.gz,,written", "DATA/C.IMG,,unused,,,file-unused", "DATA/D.IMG.gz,,asset"} {
		if !strings.Contains(got.inventory, line) || !got.has("file-unused") {
			t.Errorf("the inventory lacks %s:\n%s", line, got.inventory)
		}
	}
}

func TestAnIndexAlone(t *testing.T) {
	t.Parallel()
	volume, alone := testenv.Shared(t, "corpus/volumes/mrocr_8001"), t.TempDir()
	check(t, os.CopyFS(alone, os.DirFS(filepath.Join(volume, "index"))))
	check(t, os.Remove(filepath.Join(alone, "indxinfo.txt")))
	crism := convertFresh(t, filepath.Join(alone, "index.lbl"), convert.Options{AssetBase: publicBase, PathCase: "lower"})
	links := strings.Split(crism.text(t), `"href": "`+publicBase)[1:]
	for _, link := range links {
		name, _, _ := strings.Cut(link, `"`)
		_, err := os.Stat(filepath.Join(volume, name))
		check(t, err)
	}
	if len(links) != 2*31 {
		t.Errorf("31 labels and their tables have %d links", len(links))
	}

	for index, want := range map[string]string{
		"lro_lroc_cumindex/CUMINDEX.LBL":  "LROLRC_1001/DATA/COM/2009181/WAC/M101013765CC.IMG",
		"vg2_iss_neptune/RAWIMAGES_8.LBL": "/DATA/C08966XX/C0896631_RAW.IMG",
		"ody_rss/INDEX.LBL":               "ODRS_0039/AGK/3274274A.AGK",
	} {
		got := convertFresh(t, testenv.Shared(t, "corpus/indexes/"+index), convert.Options{AssetBase: publicBase + "{volume}/"})
		if !strings.HasPrefix(want, "/") {
			want = publicBase + want
		}
		got.holds(t, want+`"`)
	}
}

func TestAVolumeThatHasLeftAServerIsReported(t *testing.T) {
	t.Parallel()
	archive, out := t.TempDir(), t.TempDir()
	for _, name := range []string{"V1", "V2"} {
		testtree.Product(t, testtree.Volume(t, filepath.Join(archive, name), name, "X-M-CAM-3-RDR-V1.0"), "P"+name)
	}
	server := httptest.NewServer(http.FileServer(http.Dir(archive)))
	defer server.Close()
	for _, hasLeft := range []bool{false, true} {
		got := try(t.Context(), server.URL+"/", out, stacout.ConvertOptions{})
		if got.failed() || got.has("volume-vanished") != hasLeft || got.result.Items != 2 {
			t.Errorf("%d items, %v, %v", got.result.Items, got.findings, got.err)
		}
		check(t, os.RemoveAll(filepath.Join(archive, "V2")))
	}
}

func TestABundleThatFailsHasNotLeft(t *testing.T) {
	t.Parallel()
	unpacked, packed := t.TempDir(), t.TempDir()
	for _, name := range []string{"V1", "V2"} {
		testtree.Product(t, testtree.Volume(t, unpacked, name, "TST-M-CAM-3-RDR-V1.0"), "P"+name)
		testbundle.Pack(t, filepath.Join(packed, name+".zip"), unpacked, name)
	}
	mirror := testserver.NewMirror(t, packed)
	dir := convertFresh(t, mirror.URL, convert.Options{}).dir
	mirror.SetFault(testserver.At("V2.zip", -1, testserver.Status(http.StatusForbidden)))
	got := try(t.Context(), mirror.URL, dir, stacout.ConvertOptions{})
	if !got.has("bundle-unreadable") || got.has("volume-vanished") || got.result.Items != 2 {
		t.Errorf("%+v, %v, %v", got.result, got.err, got.findings)
	}
}

func TestABundleThatIsPassedOverIsReported(t *testing.T) {
	t.Parallel()
	unpacked := t.TempDir()
	testtree.Product(t, testtree.Volume(t, unpacked, "V1", "TST-M-CAM-3-RDR-V1.0"), "A")
	for _, other := range []string{"V1.tar.gz", "V1.zip"} {
		packed := t.TempDir()
		testbundle.Pack(t, filepath.Join(packed, "V1.tar"), unpacked, "V1")
		testbundle.Pack(t, filepath.Join(packed, other), unpacked, "V1")
		if got := convertFresh(t, packed, convert.Options{}); !got.has("file-unused") || got.counts.Unused != 1 {
			t.Errorf("%s: %+v, %v", other, got.counts, got.findings)
		}
	}
}
