package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestMissingLicenceIsNoted(t *testing.T) {
	for config, want := range map[string]int{
		"version: 1":                           1,
		"catalog: {license: CC0-1.0}":          0,
		"catalog: {license: MIT OR CC-BY-4.0}": 0,
		`datasets: [{links: [{rel: license, href: "https://example.org/terms"}]}]`: 0,
	} {
		dir := t.TempDir()
		file, out := filepath.Join(dir, "c.yaml"), filepath.Join(dir, "out")
		if err := os.WriteFile(file, []byte(config), 0o666); err != nil {
			t.Fatal(err)
		}
		for _, run := range []string{"first", "unchanged"} {
			said := succeed(t, "convert", testenv.Repo("testdata/sample"), "-c", file, "-o", out)
			if got := strings.Count(said, "catalog.license"); got != want {
				t.Errorf("%s, %s run: said %q", config, run, said)
			}
		}
	}
}
