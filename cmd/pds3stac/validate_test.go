package main

import (
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/schemas"
)

// ownOutputs converts the sample volume in each of its forms, and visits the
// result with the name of its profile.
func ownOutputs(t *testing.T, visit func(dir, profile string)) {
	for _, args := range [][]string{
		{"--profile", "stac", "--checksum", "sha256"},
		{"--profile", "stac", "--stac-version", "1.0.0", "--base-url", "https://example.org/stac", "--copy-browse"},
		{"--profile", "stacplanet"},
		{"--profile", "pdssp", "-c", testenv.Repo("testdata/pdssp.yaml")},
	} {
		dir := filepath.Join(t.TempDir(), "out")
		if out, err := exec.Command("pds3stac", append([]string{"convert", testenv.Repo("testdata/sample"), "-o", dir},
			args...)...).CombinedOutput(); err != nil {
			t.Fatalf("%q: %v\n%s", args, err, out)
		}
		visit(dir, args[1])
	}
}

func TestOwnOutputPassesStrictly(t *testing.T) {
	ownOutputs(t, func(dir, profile string) {
		if out, err := exec.Command("pds3stac", "validate", dir, "--assets", "--strict", "--profile",
			profile).CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", profile, err, out)
		}
		if out, err := exec.Command("pds3stac", "validate", dir, "--profile",
			"pdssp").CombinedOutput(); err == nil != (profile == "pdssp") {
			t.Errorf("%s as pdssp: %v\n%s", profile, err, out)
		}
	})
}

func TestSchemaVerdictsOnSpoiledOutput(t *testing.T) {
	official := testenv.Shared(t, "official-schemas")
	rejecter := func(o schemas.Options) func(map[string]any) bool {
		validator, err := schemas.New(o)
		if err != nil {
			t.Fatal(err)
		}
		return func(doc map[string]any) bool {
			return slices.ContainsFunc(validator.Check("", doc), func(f diag.Finding) bool {
				return f.Code == "schema"
			})
		}
	}
	embedded, published := rejecter(schemas.Options{}), rejecter(schemas.Options{Dir: official})
	mutator, verdicts := jsontest.NewMutator(t, official), map[bool]int{}
	ownOutputs(t, func(dir, profile string) {
		err := filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
			if filepath.Ext(name) != ".json" || filepath.Base(filepath.Dir(name)) == ".pds3stac" {
				return err
			}
			seed := jsontest.Read(t, name)
			if published(seed) {
				t.Errorf("%s: the published schemas reject %s", profile, name)
			}
			for range 8 {
				doc, edit := mutator.Mutate(seed)
				want := published(doc)
				verdicts[want]++
				if embedded(doc) != want {
					t.Errorf("%s, %s, %s: only one set of schemas rejects it (published: %v)",
						profile, filepath.Base(name), edit, want)
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	})
	if verdicts[true] < 50 || verdicts[false] < 50 {
		t.Errorf("too few of one verdict: %v", verdicts)
	}
}
