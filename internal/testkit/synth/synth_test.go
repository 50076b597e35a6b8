package synth

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"sync/atomic"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
)

// generated returns the files that write makes, once they have read as that many
// products, with no finding or, if allowed, only warnings.
func generated(t *testing.T, write func(string, int) error, products int, warnings bool) map[string][]byte {
	dir := t.TempDir()
	if err := write(dir, products); err != nil {
		t.Fatal(err)
	}
	report := func(f diag.Finding) {
		if !warnings || f.Severity == diag.Error {
			t.Errorf("%s: %v", f.Code, f)
		}
	}
	volumes, err := volume.Discover(t.Context(), []string{dir}, volume.Options{}, report)
	if err != nil {
		t.Fatal(err)
	}
	var placed atomic.Int64
	err = volumes[0].Products(t.Context(), nil, func(p *volume.Product) error {
		if _, ok := p.Get("LOWER_LEFT_LONGITUDE"); ok && p.Row != nil {
			placed.Add(1)
		}
		return nil
	}, report)
	if err != nil || int(placed.Load()) != products {
		t.Fatalf("%d products with corners, want %d: %v", placed.Load(), products, err)
	}
	files := map[string][]byte{}
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = fs.ReadFile(os.DirFS(dir), name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestPSA(t *testing.T) {
	files := generated(t, PSA, 210, false)
	if want := 6*210 + 2*11 + 9; len(files) != want {
		t.Errorf("%d files, want %d", len(files), want)
	}
	if size := len(files["DATA/0001/BMC_0000200.LBL"]); size < 2800 || size > 3300 {
		t.Errorf("a label has %d bytes, want about 3 KB", size)
	}
	if !maps.EqualFunc(files, generated(t, PSA, 210, false), bytes.Equal) {
		t.Error("two runs differ")
	}
}

func TestIndexOnly(t *testing.T) {
	if files := generated(t, IndexOnly, 500, true); len(files) != 2 {
		t.Errorf("%d files, want a table and its label", len(files))
	}
}
