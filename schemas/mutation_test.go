package schemas

import (
	"encoding/json"
	"flag"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/testkit/jsontest"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

var mutations = flag.Int("mutations", 5, "mutations of each example to hold against the published schemas")

// accepts gives the schemas' verdict, without the cost of explaining it.
func accepts(v *Validator, doc map[string]any) bool {
	p := v.planFor(&check{doc: doc, kind: jsonval.Text(doc["type"])})
	return p != nil && len(withCode(p.findings, "schema")) == 0 && p.screen.passes(doc)
}

// TestEmbeddedAgreeWithPublished spoils documents at random, with the names and
// values that the published schemas themselves mention.
func TestEmbeddedAgreeWithPublished(t *testing.T) {
	official := testenv.Shared(t, "official-schemas")
	published, embedded := newValidator(t, Options{Dir: official}), newValidator(t, Options{})
	seeds, _ := filepath.Glob("testdata/*.json")
	err := filepath.WalkDir(testenv.Shared(t, "stac-examples"), func(name string, _ fs.DirEntry, err error) error {
		if filepath.Ext(name) == ".json" && !strings.Contains(name, "psup") {
			seeds = append(seeds, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	mutator := jsontest.NewMutator(t, official)
	verdicts := map[bool]int{}
	for _, name := range seeds {
		for _, version := range []string{"1.0.0", "1.1.0"} {
			seed := jsontest.Read(t, name)
			seed["stac_version"] = version
			seed["stac_extensions"] = slices.DeleteFunc(append([]any{}, jsonval.List(seed["stac_extensions"])...), func(url any) bool {
				_, found := embedded.library.embedded(url.(string), "item")
				return !found
			})
			if !accepts(published, seed) {
				continue
			}
			rounds := *mutations
			if strings.HasPrefix(name, "testdata") {
				rounds *= 10
			}
			for range rounds {
				doc, edit := mutator.Mutate(seed)
				want := accepts(published, doc)
				if verdicts[want]++; accepts(embedded, doc) != want {
					t.Errorf("%s as %s, %s:\n  embedded: %v\n  published: %v", name, version, edit,
						withCode(embedded.Check("", doc), "schema"), withCode(published.Check("", doc), "schema"))
				}
			}
		}
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("too few of one verdict: %v", verdicts)
	}
}

// TestScreenAgreesWithParts guards the one walk that a valid document gets.
func TestScreenAgreesWithParts(t *testing.T) {
	v := newValidator(t, Options{Profile: &Profile{Item: []byte(`{
		"properties": {"assets": {"properties": {"data": {"maxProperties": 8}}}, "id": {"format": "uri-reference", "minLength": 2},
			"links": {"items": [{"required": ["type"]}], "contains": {"required": ["type"]}}, "geometry": {"properties": {"type": {}, "coordinates": {}}, "additionalProperties": false}},
		"if": {"required": ["bbox"]}, "then": {"required": ["collection"]}}`)}})
	mutator := jsontest.NewMutator(t, "embedded")
	for _, noun := range []string{"item", "collection", "catalog"} {
		seed := spoiled(t, noun, "")
		for range 400 {
			doc, edit := mutator.Mutate(seed)
			p := v.planFor(&check{doc: doc, kind: jsonval.Text(doc["type"])})
			if p != nil && p.screen.passes(doc) == slices.ContainsFunc(p.parts, func(p part) bool { return p.schema.Validate(doc) != nil }) {
				t.Errorf("%s, %s: the screen says %v", noun, edit, p.screen.passes(doc))
			}
		}
	}
}

func FuzzCheck(f *testing.F) {
	v := newValidator(f, Options{})
	for _, noun := range []string{"item", "collection", "catalog"} {
		text, _ := json.Marshal(spoiled(f, noun, ""))
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var doc map[string]any
		if json.Unmarshal(text, &doc) == nil && !slices.Equal(v.Check("f", doc), v.Check("f", doc)) {
			t.Error("two checks differ")
		}
	})
}
