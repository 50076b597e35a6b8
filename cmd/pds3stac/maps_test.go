package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/stacout"
)

func TestGDALOpensMapsFromTheirItems(t *testing.T) {
	out := t.TempDir()
	paths := []string{testenv.Shared(t, "rasters/lro_lola"), testenv.Repo("testdata/sample")}
	if _, _, err := stacout.Convert(t.Context(), paths, out, stacout.ConvertOptions{}); err != nil {
		t.Fatal(err)
	}
	got := testenv.Python(t, "testdata/open_maps.py", out)
	if strings.Count(got, "same\n") != 4 {
		t.Errorf("not all of 4 maps read through their items as through their labels:\n%s", got)
	}
}

func TestSTACPlanetDraftTakesStarsAndMoons(t *testing.T) {
	for name, want := range map[string]int{"indexes/mro_ctx_cumindex": 53, "labels/mex_hrsc": 6} {
		options := stacout.ConvertOptions{Read: convert.Options{Profile: "stacplanet-1.1", Report: func(diag.Finding) {}}}
		paths := []string{testenv.Shared(t, "corpus/"+name)}
		_, result, err := stacout.Convert(t.Context(), paths, filepath.Join(t.TempDir(), "out"), options)
		if err != nil || result.Written != want {
			t.Errorf("%s: %d items, want %d: %v", name, result.Written, want, err)
		}
	}
}
