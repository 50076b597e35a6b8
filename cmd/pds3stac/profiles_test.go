package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// Each profile, and each key of the example, must satisfy the official schemas.
func TestProfilesPassTheOutsideReaders(t *testing.T) {
	example := testenv.Repo("testdata/pdssp.yaml")
	text, err := os.ReadFile(example)
	if err != nil {
		t.Fatal(err)
	}
	detailed := filepath.Join(t.TempDir(), "detailed.yaml")
	applied := strings.NewReplacer("YOUR-M-CAMERA-5-MOSAIC-V1.0", "*", "\ncatalog:\n", `
catalog:
  doi: 10.5555/1
  keywords: [Mars]
  assets: {logo: "https://example.org/logo.png"}
`, "    links:\n", `    links:
      - {rel: wmts, href: "https://example.org/wmts", layers: "${collection}"}
`, "      email:", "      phone: '+33 1 00 00 00 00'\n      email:").Replace(string(text))
	if err := os.WriteFile(detailed, []byte(applied), 0o666); err != nil {
		t.Fatal(err)
	}
	sample, crism := testenv.Repo("testdata/sample"), testenv.Shared(t, "corpus/volumes/mrocr_8001")
	for _, c := range []struct {
		profile string
		args    []string
	}{
		{"pdssp", []string{sample, crism, "-c", example}},
		{"pdssp", []string{sample, "-c", detailed}},
		{"stacplanet", []string{sample, crism, "--profile", "stacplanet"}},
	} {
		dir := t.TempDir()
		for _, args := range [][]string{append([]string{"convert", "-o", dir}, c.args...),
			{"validate", dir, "--profile", c.profile}} {
			if out, err := exec.Command("pds3stac", args...).CombinedOutput(); err != nil {
				t.Fatalf("%v: %v\n%s", args, err, out)
			}
		}
		testenv.Audit(t, dir)
	}
}
