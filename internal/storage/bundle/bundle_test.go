package bundle

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/testkit/testbundle"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// prose is text that compresses, but not to nothing.
func prose(size int) string {
	random := rand.New(rand.NewPCG(1, uint64(size)))
	var text []byte
	for len(text) < size {
		text = fmt.Appendf(text, "%d,", random.IntN(1000))
	}
	return string(text[:size])
}

// counted is a file system that counts the bytes that are read from it.
type counted struct {
	fstest.MapFS
	read atomic.Int64
}

type countedFile struct {
	storage.File
	read *atomic.Int64
}

func (c *counted) Open(name string) (fs.File, error) {
	file, err := storage.OpenRanged(c.MapFS, name)
	return countedFile{file, &c.read}, err
}

func (f countedFile) ReadAt(buffer []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(buffer, offset)
	f.read.Add(int64(n))
	return n, err
}

func openBytes(t *testing.T, name string, data []byte) (*Bundle, *counted, error) {
	files := &counted{MapFS: fstest.MapFS{name: {Data: data}}}
	b, err := new(Opener).Open(t.Context(), storage.Place{Storage: storage.FromFS(files)}, name)
	return b, files, err
}

func viewOf(t *testing.T, name string, data []byte) *storage.View {
	t.Helper()
	b, _, err := openBytes(t, name, data)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return b.Root().View(t.Context())
}

func folderOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		testtree.Write(t, filepath.Join(dir, name), text)
	}
	return dir
}

func pack(t *testing.T, dir, ending string, options ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(testbundle.Pack(t, filepath.Join(t.TempDir(), "v"+ending), dir, ".", options...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func holds(t *testing.T, view *storage.View, files map[string]string) {
	t.Helper()
	if names := slices.Sorted(view.FilesUnder("")); !slices.Equal(names, slices.Sorted(maps.Keys(files))) {
		t.Fatalf("it lists %q", names)
	}
	for name, want := range files {
		file, err := view.OpenStored(name)
		if err != nil {
			t.Fatal(err)
		}
		from := len(want) * 2 / 3
		tail, tailErr := io.ReadAll(io.NewSectionReader(file, int64(from), 1<<30))
		all, err := io.ReadAll(file)
		size, sizeErr := view.Size(name)
		err = errors.Join(tailErr, err, sizeErr, file.Close())
		if err != nil || string(tail) != want[from:] || string(all) != want || size != int64(len(want)) {
			t.Errorf("%s: %d and %d bytes of %d: %v", name, len(tail), len(all), size, err)
		}
	}
}

func gzipped(parts ...[]byte) []byte {
	var packed bytes.Buffer
	for _, part := range parts {
		w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		w.Write(part)
		w.Close()
	}
	return packed.Bytes()
}

func TestEveryKindHoldsWhatWasPacked(t *testing.T) {
	files := map[string]string{
		"VOLDESC.CAT": "v", "EMPTY": "", "DATA/A.IMG": prose(1_300_000), "DATA/B.IMG": prose(1_100_001),
		"DATA/a long name, in é.lbl": "PDS_VERSION_ID = PDS3\n" + prose(9000), "1/2/3/4/5/6/7/8/9/deep.txt": "deep",
	}
	dir := folderOf(t, files)
	for _, c := range [][]string{
		{".zip"}, {".zip", "-0", "-D"}, {".zip", "-fz"}, {".tar"}, {".tar", "--format=pax"}, {".tar.gz"}, {".iso"},
		{".iso", "--norock", "-J"}, {".iso", "-rr_reloc_dir", "/"},
	} {
		t.Run(strings.Join(c, " "), func(t *testing.T) { holds(t, viewOf(t, "v"+c[0], pack(t, dir, c[0], c[1:]...)), files) })
	}
	plain := pack(t, dir, ".tar")
	holds(t, viewOf(t, "streams.tgz", append(gzipped(plain[:700_000], plain[700_000:]), 0, 0, 0)), files)
	holds(t, viewOf(t, "unpacked.tar.gz", plain), files)
}

// What does not compress is stored as it is, in blocks of another kind.
func TestATarOfNoiseAndTextIsReadFromEveryMark(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	files := map[string]string{}
	for n := range 24 {
		noise := make([]byte, 200_000)
		random.Read(noise)
		files[fmt.Sprint(n, ".IMG")] = prose(20_000+n) + string(noise)
	}
	holds(t, viewOf(t, "v.tar.gz", pack(t, folderOf(t, files), ".tar.gz", "--sort=name")), files)
}

func TestADiscOfTheNineties(t *testing.T) {
	data := pack(t, folderOf(t, map[string]string{"A.LBL": strings.Repeat("X", sector) + "label", "README": "r"}), ".iso", "--norock")
	// The file's first block becomes its extended attribute record, as in ECMA-119 9.1.2.
	record := data[bytes.Index(data, []byte("A.LBL;1"))-33:]
	record[1] = 1
	binary.LittleEndian.PutUint32(record[10:], 5)
	binary.BigEndian.PutUint32(record[14:], 5)
	holds(t, viewOf(t, "v.iso", data), map[string]string{"A.LBL": "label", "README": "r"})
}

func TestLinksStayInside(t *testing.T) {
	dir := folderOf(t, map[string]string{"D/A": "a"})
	for name, target := range map[string]string{"in": "D/A", "alias": "D", "out": "../x", "root": "/x", "gone": "x", "self": "self"} {
		if err := os.Symlink(target, filepath.Join(dir, name)); err != nil {
			t.Skip(err)
		}
	}
	if err := os.Link(filepath.Join(dir, "D/A"), filepath.Join(dir, "hard")); err != nil {
		t.Skip(err)
	}
	for _, ending := range testbundle.Endings {
		view := viewOf(t, "v"+ending, pack(t, dir, ending))
		holds(t, view, map[string]string{"D/A": "a", "in": "a", "hard": "a"})
		for name, want := range map[string]storage.Refusal{
			"out": storage.LinkOutside, "root": storage.LinkOutside, "gone": storage.LinkBroken, "self": storage.LinkBroken,
			"alias/A": storage.Accepted,
		} {
			if _, e, err := view.Find(name); err != nil || e.Refusal != want {
				t.Errorf("%s: %s is %+v: %v", ending, name, e, err)
			}
		}
	}
}

func zipOf(headers ...zip.FileHeader) []byte {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, header := range headers {
		w.CreateRaw(&header)
	}
	w.Close()
	return data.Bytes()
}

func TestNamesStayInside(t *testing.T) {
	outside := []string{"../x", "/x", `..\x`, "C:/x", "a/../../x"}
	headers := []zip.FileHeader{{Name: `D\A`}}
	for _, name := range outside {
		headers = append(headers, zip.FileHeader{Name: name})
	}
	b, _, err := openBytes(t, "v.zip", zipOf(headers...))
	if err != nil || !slices.Equal(b.Outside, outside) {
		t.Fatalf("%+v, %v", b, err)
	}
	holds(t, b.Root().View(t.Context()), map[string]string{"D/A": ""})
}

func TestWhatIsRefused(t *testing.T) {
	dir := folderOf(t, map[string]string{"A": prose(30_000), "B": prose(30_001)})
	var huge bytes.Buffer
	tar.NewWriter(&huge).WriteHeader(&tar.Header{Name: "A", Size: 2 << 30})
	plain, packed, disc := pack(t, dir, ".tar"), pack(t, dir, ".tar.gz"), pack(t, dir, ".iso", "-no-pad")
	flipped := slices.Clone(packed)
	flipped[len(flipped)-6]++
	for _, c := range []struct {
		name string
		data []byte
		want string
	}{
		{"v.zip", zipOf(zip.FileHeader{Name: "A", Method: zip.Deflate, UncompressedSize64: 2 << 30}), "expand past the limit"},
		{"v.tgz", gzipped(huge.Bytes()), "expand past the limit"},
		{"v.zip", zipOf(zip.FileHeader{Name: strings.Repeat("a/", 70) + "b"}), "limit of 64 folders"},
		{"v.zip", zipOf(zip.FileHeader{Name: "A", Flags: 1}), "encrypted"},
		{"v.zip", zipOf(zip.FileHeader{Name: "A"}, zip.FileHeader{Name: "A/B"}), "both as a folder and as a file"},
		{"v.zip", pack(t, dir, ".zip")[:9000], "cut short"},
		{"v.tar", plain[:40_000], "cut short"},
		{"v.tar", plain[:1024+30_208], "cut short"}, // between two members
		{"v.tgz", packed[:len(packed)/2], "cut short"},
		{"v.tgz", packed[:len(packed)-8], "cut short"},
		{"v.tgz", flipped, "damaged"},
		{"v.tar", slices.Concat(plain, plain), "goes on after its end"},
		{"v.tgz", slices.Concat(packed, packed), "goes on after its end"},
		{"v.tar", slices.Concat(plain[:30_000], make([]byte, 4096), plain[34_096:]), "goes on after its end"},
		{"v.tar", slices.Concat(plain[:30_000], make([]byte, 5<<20)), "goes on after its end"},
		{"v.iso", disc[:len(disc)-40_000], "cut short"},
		{"v.iso", plain, "not an ISO 9660 image"},
		{"v.tar", []byte(prose(2000)), "not a tar file"},
	} {
		if _, _, err := openBytes(t, c.name, c.data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %d bytes: got %v, want %q", c.name, len(c.data), err, c.want)
		}
	}
}

func TestDamageNeverPanics(t *testing.T) {
	dir := folderOf(t, map[string]string{"D/A.LBL": prose(3000), "B": "b"})
	random := rand.New(rand.NewPCG(3, 4))
	for _, ending := range testbundle.Endings {
		sound := pack(t, dir, ending)
		var used []int
		for i, c := range sound {
			if c != 0 && c != ' ' {
				used = append(used, i)
			}
		}
		for range 300 {
			data := slices.Clone(sound)
			for range 4 {
				data[used[random.IntN(len(used))]] = byte(random.Uint32())
			}
			b, _, err := openBytes(t, "v"+ending, data)
			if err != nil {
				continue
			}
			view := b.Root().View(t.Context())
			for name := range view.FilesUnder("") {
				text, err := fs.ReadFile(view, name)
				hasChecksums := ending == ".zip" || ending == ".tar.gz"
				if hasChecksums && err == nil && name == "D/A.LBL" && len(text) > 0 && string(text) != prose(3000) {
					t.Errorf("%s: damaged content is read without an error", ending)
				}
			}
		}
	}
}

func TestACompressedIndexIsReadOnce(t *testing.T) {
	table := prose(1_200_000)
	data := pack(t, folderOf(t, map[string]string{"INDEX.TAB": table}), ".zip")
	b, files, err := openBytes(t, "v.zip", data)
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		file, _ := b.Root().View(t.Context()).OpenStored("INDEX.TAB")
		row := make([]byte, 600)
		for at := len(table) - len(row); at >= 0; at -= len(row) {
			if _, err := file.ReadAt(row, int64(at)); err != nil || string(row) != table[at:at+len(row)] {
				t.Fatalf("the row at %d is wrong: %v", at, err)
			}
		}
		file.Close()
	}
	if read := files.read.Load(); read > int64(len(data))*11/10 {
		t.Errorf("%d bytes were read of %d", read, len(data))
	}
}

func TestAnUnchangedTarIsNotReadThroughAgain(t *testing.T) {
	files := map[string]string{"D/A.LBL": prose(3000), "D/A.IMG": prose(1_500_000), "B.IMG": prose(200_000)}
	served := &counted{MapFS: fstest.MapFS{"v.tgz": {Data: pack(t, folderOf(t, files), ".tar.gz")}}}
	dir := t.TempDir()
	expect := func(step string, readsThrough bool) {
		served.read.Store(0)
		opener := &Opener{Dir: dir}
		b, err := opener.Open(t.Context(), storage.Place{Storage: storage.FromFS(served)}, "v.tgz")
		if err != nil || (served.read.Load() > 0) != readsThrough {
			t.Fatalf("%s: %d bytes were read: %v", step, served.read.Load(), err)
		}
		opener.Keep(dir)
		holds(t, b.Root().View(t.Context()), files)
	}
	expect("at first", true)
	expect("unchanged", false)
	files["C"] = "c"
	served.MapFS["v.tgz"].Data = pack(t, folderOf(t, files), ".tar.gz")
	expect("changed", true)
	for name, text := range testtree.Files(t, dir) {
		testtree.Write(t, filepath.Join(dir, name), "X"+text[1:])
	}
	expect("with a damaged cache", true)
}
