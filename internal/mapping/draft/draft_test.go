package draft

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
)

// Whatever a label holds, its draft loads, and sets nothing but a title.
func FuzzDraftLoads(f *testing.F) {
	for _, text := range []string{"plain", "a: b # c", `back\slash \x \u12 \`, "'", "x\nprofile: pdssp",
		"\u2028\u0085\ufeff\ufdd0", "caf\xe9", "\t\x01", "${x} *y &z !t", "---\n..."} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = `"A` + strings.ReplaceAll(text, `"`, "") + `"`
		const head = "PDS_VERSION_ID = PDS3\n"
		files := fstest.MapFS{
			"P.LBL": {Data: []byte(head + "PRODUCT_ID = P\nDATA_SET_ID = " + text + "\nNOTE = " + text +
				"\nEND\n")},
			"CATALOG/DS.CAT": {Data: []byte(head + "OBJECT = DATA_SET\nDATA_SET_ID = " + text +
				"\nOBJECT = DATA_SET_INFORMATION\nDATA_SET_NAME = " + text + "\nEND_OBJECT\nEND_OBJECT\nEND\n")},
		}
		dir := filepath.Join(t.TempDir(), "v")
		if err := os.CopyFS(dir, files); err != nil {
			t.Fatal(err)
		}
		volumes, err := volume.Discover(t.Context(), []string{dir}, volume.Options{}, func(diag.Finding) {})
		if err != nil {
			t.Fatal(err)
		}
		drafted, err := Write(t.Context(), volumes, "")
		if err != nil {
			t.Fatal(err)
		}
		file := filepath.Join(t.TempDir(), "c.yaml")
		if err := os.WriteFile(file, drafted, 0o666); err != nil {
			t.Fatal(err)
		}
		if cfg, err := config.Load(file, "", ""); err != nil || cfg.Profile.Name != "stac" {
			t.Errorf("%v in:\n%s", err, drafted)
		}
	})
}
