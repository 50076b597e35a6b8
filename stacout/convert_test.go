package stacout_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/stacout"
)

func ExampleConvert() {
	dir, err := os.MkdirTemp("", "catalogue")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	counts, result, err := stacout.Convert(context.Background(), []string{"../testdata/sample"}, dir,
		stacout.ConvertOptions{
			Read: convert.Options{
				ConfigText: []byte("catalog: {title: Our archive}"),
				AssetBase:  "https://example.org/pds/",
				Report:     func(f diag.Finding) { fmt.Println(f) },
			},
			Write: stacout.Options{CopyBrowse: true},
		})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Written, "written,", counts.Rejected, "rejected")
	// Output: 12 written, 0 rejected
}

var samplePaths = []string{"../testdata/sample"}

func TestConvertTakesAConfigurationAsBytes(t *testing.T) {
	dir := t.TempDir()
	options := stacout.ConvertOptions{Read: convert.Options{ConfigText: []byte("catalog: {title: From bytes}")}}
	if _, _, err := stacout.Convert(t.Context(), samplePaths, dir, options); err != nil {
		t.Fatal(err)
	}
	if root, _ := os.ReadFile(filepath.Join(dir, "catalog.json")); !strings.Contains(string(root), `"From bytes"`) {
		t.Errorf("the root catalogue is %s", root)
	}

	options.Read.ConfigText = []byte("catalog:\n  titel: Mine\n")
	_, _, err := stacout.Convert(t.Context(), samplePaths, dir, options)
	if f, _ := errors.AsType[diag.Finding](err); f.Code != "config-unknown-key" || f.Line != 2 {
		t.Errorf("a mistyped key gives %v", err)
	}
}

func TestConvertWritesNothingUnapproved(t *testing.T) {
	dir, no := t.TempDir(), errors.New("no")
	_, _, err := stacout.Convert(t.Context(), samplePaths, dir,
		stacout.ConvertOptions{Approve: func() error { return no }})
	if _, absent := os.Stat(filepath.Join(dir, "catalog.json")); !errors.Is(err, no) || absent == nil {
		t.Errorf("got the error %v, and %v for catalog.json", err, absent)
	}
}

func TestCopyBrowseAloneDecidesWhereImagesAre(t *testing.T) {
	for _, copyBrowse := range []bool{false, true} {
		// LocalBrowse is set against CopyBrowse.
		job, err := convert.New(samplePaths, convert.Options{AssetBase: "https://h/", LocalBrowse: !copyBrowse})
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		tree, err := stacout.Open(t.Context(), dir, stacout.Options{Root: job.Root(), CopyBrowse: copyBrowse})
		if err != nil {
			t.Fatal(err)
		}
		_, err = job.Run(t.Context(), tree, convert.Cache{})
		if err == nil {
			_, err = tree.Commit(t.Context())
		}
		if err := errors.Join(err, tree.Close()); err != nil {
			t.Fatal(err)
		}
		items, _ := filepath.Glob(filepath.Join(dir, "collections/*/items/*/*0112_[rR].json"))
		if len(items) != 1 {
			t.Fatalf("found the items %v", items)
		}
		want := `"href": "https://h/BROWSE/`
		if copyBrowse {
			want = `"href": "../../browse/`
		}
		if text, _ := os.ReadFile(items[0]); !strings.Contains(string(text), want) {
			t.Errorf("with CopyBrowse %v, the item lacks %s:\n%s", copyBrowse, want, text)
		}
	}
}
