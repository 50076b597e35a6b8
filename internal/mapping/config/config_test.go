package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/schemas"
)

// load reads text as c.yaml, beside the other files, given as name and content.
func load(t *testing.T, text string, others ...string) (*Config, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for files := append(others, "c.yaml", text); len(files) > 0; files = files[2:] {
		if err := os.WriteFile(files[0], []byte(files[1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return Load("c.yaml", "", "")
}

func mustLoad(t *testing.T, text string, others ...string) *Config {
	t.Helper()
	c, err := load(t, text, others...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestFaultsNameTheirPlace(t *testing.T) {
	const rule = "datasets:\n  - properties:\n      "
	for _, c := range []struct{ text, want string }{
		{"profil: pdssp", `1:1: unknown key "profil"; the nearest valid key is "profile"`},
		{"catalog:\r\n  title: x\r\n  licence: MIT", `3:3: unknown key "licence"; the nearest valid key is "license"`},
		{"\ufeffcatalogue: {}", `1:1: unknown key "catalogue"; the nearest valid key is "catalog"`},
		{"datasets:\n  - footprint: {longitdue: west}", `2:17: unknown key "longitdue"; the nearest valid key is "longitude"`},
		{"catalog:\n  title: [a]", `2:10: title takes text, not a list`},
		{"catalog: 5", `1:10: catalog takes keys with values, not "5"`},
		{"- a", `1:1: the file takes keys with values, not a list`},
		{"version: 2", `1:10: version cannot be "2"; it must be 1`},
		{"tree: {group: orbits}", `1:15: group cannot be "orbits"; the nearest of id, directory, date, orbit is "orbit"`},
		{"tree: flta", `1:7: tree cannot be "flta"`},
		{"tree: {derived_from: maybe}", `1:22: derived_from takes true or false, not "maybe"`},
		{"profile: pdsp", `1:10: profile "pdsp" is neither built in nor a file; the nearest of pdssp, stac, stacplanet, stacplanet-1.1 is "pdssp"`},
		{"profile: [a]", `1:10: profile takes text, not a list`},
		{"profile: pdssp\nstac_version: 1.1.0", `2:15: the pdssp profile writes STAC 1.0.0, not "1.1.0"`},
		{"catalog: {}\ncatalog: {}", `2:1: not valid YAML`},
		{"catalog:\n\ttitle: x", `2:1: not valid YAML`},
		{"version: 1\n---\nversion: 1", `3:8: not valid YAML: a second document`},
		{"datasets:\n  - match: *", `2:12: not valid YAML`},
		{strings.Repeat("[", 100000), `1:65: values are nested too deeply`},
		{strings.Repeat("- ", 100000), `1:513: values are nested too deeply`},
		{"catalog:\n  title: caf\xe9", `2: this line is not UTF-8 text`},
		{"catalog: {license: CC BY 4}", `1:20: license: "CC BY 4" is not an SPDX identifier`},
		{"catalog: {license: CC-BY-SA}", `1:20: license: "CC-BY-SA" is not an SPDX identifier without its version`},
		{"catalog: {host: {name: A, url: 'https://a.org/a|b'}}", `1:32: url: the URL "https://a.org/a|b" holds '|', which must be written %7C`},
		{"datasets: {item_assets: {a: 'https://a.org/{id}'}}", `1:29: a: the URL "https://a.org/{id}" holds '{'`},
		{"catalog: {publications: {doi: }}", `1:26: publications: a publication needs`},
		{"catalog: {doi: 10.1234.5/x}", `1:16: doi: "10.1234.5/x" is not a DOI`},
		{rule + "a: {expr: 'keys({b: 1})'}", `3:17: expr: bad expression`},
		{"catalog: {doi: abc}", `1:16: doi: "abc" is not a DOI`},
		{"catalog: {laboratory: {name: A}}", `1:24: laboratory needs the key "url"`},
		{"catalog: {host: {name: A, url: www.a.org}}", `1:32: url: "www.a.org" is not an absolute URL`},
		{"catalog: {providers: [{name: A, roles: host}, {name: B, roles: host}]}", `1:22: providers: only one provider can be the host`},
		{"catalog: {contacts: {name: A, email: nobody}}", `1:22: contacts: "nobody" is not an e-mail address`},
		{"catalog: {links: {rel: self, href: 'https://a.org'}}", `1:19: links: self links are made by pds3stac`},
		{"catalog: {id: '${data_set}'}", `1:11: catalog: ${...} has no value in the root catalogue`},
		{"datasets: {item_links: {rel: wms, href: 'https://a.org'}}", `1:25: item_links: wms and wmts links need layers`},
		{"datasets: {item_links: {rel: xyz, href: 'https://a.org'}}", `1:25: item_links: the href of an xyz link needs`},
		{"datasets: {extra: {links: []}}", `1:12: datasets: extra cannot hold "links"`},
		{"datasets: {item_id: '${PRODUCT_ID'}", `1:21: item_id: bad template`},
		{"datasets: {exclude: {when: 1 + 1}}", `1:28: when: bad expression "1 + 1": it gives a int, not true or false`},
		{"bodies: [{name: X, class: rock}]", `1:11: bodies: class "rock"`},
		{rule + "a: {expr: 1 +}", `3:17: expr: bad expression "1 +"`},
		{rule + "a: {expr: uper(stem)}", `3:17: expr: bad expression "uper(stem)": unknown name "uper"; keywords are in upper case, and the nearest other name is "upper"`},
		{rule + "a: {expr: stem * 2}", `3:17: expr: bad expression "stem * 2": invalid operation`},
		{rule + "a: {expr: now()}", `3:17: expr: bad expression "now()"`},
		{rule + "a: {from: A, unit: kilometer/h}", `3:26: unit: unknown unit`},
		{rule + "a: {from: A, unit: m, source_unit: s}", `3:11: a: s cannot be converted to m`},
		{rule + "a: {from: A, value: 1}", `3:11: a: a rule needs exactly one of`},
		{rule + "a: {from: A, range: [1]}", `3:27: range takes a list of 2`},
		{rule + "a: [{from: A, type: text}, {from: B, type: number}]", `3:35: this rule gives a number, and another for the same property a string`},
		{rule + "gsd: {value: fine}", `3:13: "fine" is not a number`},
		{rule + "datetime: A", `3:17: datetime is always the start`},
		{rule + "created: {from: A, type: text}", `3:17: created is one value of type time`},
		{"profile: pdssp\n" + rule + "processing:level: {value: raw}", `4:26: in the pdssp profile processing:level cannot be "raw"`},
	} {
		_, err := load(t, c.text)
		if _, ok := errors.AsType[diag.Finding](err); !ok || !strings.HasPrefix(err.Error(), "c.yaml:"+c.want) {
			t.Errorf("%q:\n got %v\nwant c.yaml:%s", c.text, err, c.want)
		}
	}
}

func TestAMisplacedKeyIsShownItsPlace(t *testing.T) {
	_, err := load(t, "license: MIT")
	f, _ := errors.AsType[diag.Finding](err)
	if !strings.HasPrefix(f.Hint, "license belongs under catalog or datasets; ") {
		t.Errorf("got %v, hint %q", err, f.Hint)
	}
}

func TestAliasesCannotExplode(t *testing.T) {
	text := "catalog:\n extra:\n  a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for name := 'b'; name < 'm'; name++ {
		text += "  " + string(name) + ": &" + string(name) + " [" + strings.Repeat("*"+string(name-1)+" , ", 9) + "1]\n"
	}
	if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), "expands to more than") {
		t.Errorf("got %v", err)
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const text = "catalog:\n  id: 0010\n  title: 1.10\n  description: |\n    é\n    two\n" +
		"  extra: {a: 0010, b: 1e3, c: '5', d:e: true}\n"
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune(text)) {
		wide += string([]byte{byte(unit), byte(unit >> 8)})
	}
	digest := mustLoad(t, text).Digest()
	for _, saved := range []string{text, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), wide} {
		c := mustLoad(t, saved)
		root := c.Layout().Root
		got, _ := json.Marshal([]any{root.ID, root.Title, root.Description, root.Extra})
		want := `["0010","1.10","é\ntwo",{"a":"0010","b":1000,"c":"5","d:e":true}]`
		if string(got) != want || c.Digest() != digest {
			t.Errorf("%q gives %s, digest equal: %v", saved, got, c.Digest() == digest)
		}
	}
	for _, empty := range []string{"", "# nothing\n", "---\n", "catalog:\ndatasets:\n"} {
		if c := mustLoad(t, empty); c.Digest() == digest || c.STACVersion != "1.1.0" || c.ProfileSchemas() != nil {
			t.Errorf("%q is not the default", empty)
		}
	}
}

func TestLaterEntriesWin(t *testing.T) {
	c := mustLoad(t, `
catalog: {license: MIT, title: Root, providers: [{name: H, roles: host}, {name: P, roles: processor}]}
datasets:
  - &base {match: "mro-*", title: One, keywords: [a]}
  - {<<: *base, match: ["X", "MRO-M-CTX-?-*"], title: Two, license: CC0-1.0, host: Other}`)
	for id, want := range map[string]string{
		"MRO-M-CTX-2-A/B": "Two CC0-1.0 a Made,P,Other", "MRO-M-X": "One MIT a Made,P,H", "LRO": " MIT  Made,P,H",
	} {
		d, err := c.DataSet(id)
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		for _, p := range d.Providers.Ordered([]string{"Made"}, d.Host) {
			names = append(names, p.Name)
		}
		got := strings.Join([]string{d.Title, string(d.License), strings.Join(d.Keywords, ","),
			strings.Join(names, ",")}, " ")
		if got != want {
			t.Errorf("%s: got %q, want %q", id, got, want)
		}
	}
}

func TestReady(t *testing.T) {
	const lab = "laboratory: {name: My Lab, url: 'https://a.org'}"
	for _, c := range []struct{ text, dataSet, want string }{
		{"", "A", ""},
		{"profile: stacplanet", "A", ""},
		{"profile: pdssp", "A", "catalog.license, catalog.host, catalog.laboratory"},
		{"tree: pdssp", "A", "catalog.laboratory"},
		{"profile: pdssp\ncatalog: {" + lab + ", providers: {name: H, roles: host}}", "A", "catalog.license"},
		{"profile: pdssp\ncatalog: {" + lab + ", host: H}\ndatasets: {match: A, license: MIT}", "A", ""},
		{"profile: pdssp\ncatalog: {" + lab + ", host: H}\ndatasets: {match: A, license: MIT}", "", ""},
		{"profile: pdssp\ncatalog: {" + lab + ", host: H}\ndatasets: {match: A, license: MIT}", "A B", "catalog.license"},
	} {
		var got string
		if err := mustLoad(t, c.text).Ready(strings.Fields(c.dataSet)); err != nil {
			_, got, _ = strings.Cut(err.Error(), "knows: ")
		}
		if got != c.want {
			t.Errorf("%q for %q needs %q, want %q", c.text, c.dataSet, got, c.want)
		}
	}
}

func TestExampleLayout(t *testing.T) {
	c, err := Load(testenv.Repo("testdata/pdssp.yaml"), "", "")
	if err != nil {
		t.Fatal(err)
	}
	got := c.Layout()
	want := layout.Layout{Root: got.Root, Tree: layout.PDSSP, URN: "urn:pdssp:example", Group: layout.ByID,
		DerivedFrom:      true,
		CollectionFields: []string{"mission", "platform", "instruments"}}
	if !reflect.DeepEqual(got, want) || got.Root.Version != "1.0.0" || c.Ready([]string{"ANY"}) != nil {
		t.Errorf("got %+v", got)
	}
}

func TestRootIsCitedWithoutTheScientificExtension(t *testing.T) {
	root := mustLoad(t, "catalog: {description: D., doi: 10.5555/1, citation: Us, publications: [{doi: 10.5555/2}, "+
		"{citation: A paper}]}").Layout().Root
	got := fmt.Sprint(root.Description, root.Links, root.Extra)
	if got != "D.\n\nCite as: Us\n\n"+
		"See: A paper[{cite-as https://doi.org/10.5555/1   map[]} {related https://doi.org/10.5555/2   map[]}] map[]" {
		t.Errorf("got %q", got)
	}
}

func TestLicenseByVersion(t *testing.T) {
	for license, want := range map[License]string{
		"": "proprietary other", "other": "proprietary other", "various": "various other", "MIT": "MIT MIT",
	} {
		if got := license.In("1.0.0") + " " + license.In("1.1.0"); got != want {
			t.Errorf("%q: got %q, want %q", license, got, want)
		}
	}
}

func TestProfileFile(t *testing.T) {
	c := mustLoad(t, "profile: mine.yaml", "mine.yaml",
		"name: mine\nextends: stacplanet\nvocabularies: {'ssys:targets': [Phobos]}\ndatasets: {title: T}")
	p := c.Profile
	if p.Name != "mine" || len(p.Vocabularies["ssys:targets"]) != 1 || len(p.Vocabularies["product:type"]) != 10 ||
		p.DataSets[len(p.DataSets)-1].Title != "T" || p.DataSets[0].Properties == nil || p.Declares != nil {
		t.Errorf("got %+v", p)
	}
	if _, err := load(t, "profile: p.yaml", "p.yaml", "name: p\nrequire: [a]"); err == nil ||
		!strings.HasPrefix(err.Error(), `p.yaml:2:1: unknown key "require"`) {
		t.Errorf("got %v", err)
	}
	for _, name := range append(ProfileNames(), "") {
		profile, err := LoadProfile(name)
		if err == nil {
			_, err = schemas.New(schemas.Options{Profile: profile})
		}
		if plain := name == "" || name == "stac"; err != nil || (profile == nil) != plain {
			t.Errorf("%q: %v, %v", name, profile, err)
		}
	}
}

// The vocabularies are ours to keep, and must be those of the official schema.
func TestSTACPlanetVocabularies(t *testing.T) {
	text, err := os.ReadFile(testenv.Shared(t, "official-schemas/pdssp.github.io/stacplanet/v1.0.0/schema.json"))
	type words struct{ Enum []string }
	var official struct {
		Definitions struct {
			Fields struct {
				Required   []string
				Properties map[string]struct {
					words
					Items words
				}
			}
		}
	}
	if err == nil {
		err = json.Unmarshal(text, &official)
	}
	ours, _ := readProfile(Setting{Text: "stacplanet"}, "")
	fields := official.Definitions.Fields
	if err != nil || !reflect.DeepEqual(fields.Required, ours.Required) {
		t.Fatalf("%v: required %v, want %v", err, ours.Required, fields.Required)
	}
	for name, property := range fields.Properties {
		got, want := slices.Sorted(slices.Values(ours.Vocabularies[name])),
			slices.Sorted(slices.Values(append(property.Enum, property.Items.Enum...)))
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	example, _ := os.ReadFile(testenv.Repo("testdata/pdssp.yaml"))
	for line := range strings.SplitSeq(string(example), "\n\n") {
		f.Add(line)
	}
	f.Add("datasets: [&a {properties: {a: {expr: 'A + 1', when: B}}}, {<<: *a}]")
	f.Fuzz(func(t *testing.T, text string) {
		err := strictyaml.Decode("c.yaml", []byte(text), new(File))
		if f, ok := errors.AsType[diag.Finding](err); err != nil && (!ok || f.Line < 1) {
			t.Errorf("%q gives an error with no line: %v", text, err)
		}
	})
}

func TestExamplesInTheManualLoad(t *testing.T) {
	var examples []string
	for _, page := range []string{"docs/configuration.md", "docs/publishing.md"} {
		text, err := os.ReadFile(testenv.Repo(page))
		if err != nil {
			t.Fatal(err)
		}
		examples = append(examples, strings.Split(string(text), "```yaml\n")[1:]...)
	}
	for _, example := range examples {
		if example, _, _ = strings.Cut(example, "```"); strings.HasPrefix(example, "name:") {
			mustLoad(t, "profile: p.yaml", "p.yaml", example)
		} else {
			mustLoad(t, example)
		}
	}
}
