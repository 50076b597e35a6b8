package config

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/charset"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/mappings"
	"github.com/pds3stac/pds3stac/schemas"
)

// A Profile is what a data centre asks of a catalogue beyond STAC itself.
type Profile struct {
	// The version of this file's format.
	Version int `yaml:"version" enum:"1"`
	// The name that messages use.
	Name string `yaml:"name" required:"true"`
	// A built-in profile to start from.
	Extends Setting `yaml:"extends"`
	// The versions of STAC that it allows, the default first.
	STACVersions []string `yaml:"stac_versions" enum:"1.0.0|1.1.0"`
	// URLs of schemas that items and collections declare. They are not inherited,
	// since a changed profile may no longer meet them.
	Declares []URL `yaml:"declares"`
	// The default shape of the catalogue.
	Tree Tree `yaml:"tree"`
	// Keys that the provider must configure.
	Asks []string `yaml:"asks" enum:"license|host|laboratory|providers|contacts|doi"`
	// Properties that every item must have.
	Required []string `yaml:"required"`
	// The only values that these properties may have.
	Vocabularies map[string][]string `yaml:"vocabularies"`
	// Values of processing:level at which items carry their own credits.
	CompositeLevels []string `yaml:"composite_levels"`
	// A sentence that every collection's acknowledgment holds.
	Acknowledgment string `yaml:"acknowledgment"`
	// Item properties that a collection repeats at its top level.
	CollectionFields []string `yaml:"collection_fields"`
	// Item properties that a collection repeats in a properties object.
	CollectionProperties []string `yaml:"collection_properties"`
	// Refuses the projection extension in an item that has no CRS, so such an item's assets get no null proj: fields.
	ProjectionNeedsCRS bool `yaml:"projection_needs_crs"`
	// Settings in the form of a configuration's, which the user's are laid over.
	DataSets []*DataSet `yaml:"datasets"`
	// Checks on providers that a JSON Schema cannot make.
	Rules []string `yaml:"rules" enum:"one-host-last|providers-in-order"`
	// JSON Schemas of draft 7 that documents must also pass.
	Schemas ProfileSchemas `yaml:"schemas"`

	text []byte
}

// ProfileSchemas are a profile's JSON Schemas, written in place.
type ProfileSchemas struct {
	// For items.
	Item any `yaml:"item"`
	// For collections.
	Collection any `yaml:"collection"`
	// For catalogues.
	Catalog any `yaml:"catalog"`
}

// LoadProfile returns the schemas of a built-in profile or of a profile file,
// and nil when it asks for nothing beyond STAC.
func LoadProfile(nameOrFile string) (*schemas.Profile, error) {
	p, err := readProfile(Setting{Text: nameOrFile}, "")
	if err != nil {
		return nil, err
	}
	return p.schemas(), nil
}

// ProfileNames lists the built-in profiles.
func ProfileNames() []string {
	files, _ := fs.Glob(mappings.FS, "profiles/*.yaml")
	for i, file := range files {
		files[i] = strings.TrimSuffix(strings.TrimPrefix(file, "profiles/"), ".yaml")
	}
	slices.Sort(files)
	return files
}

// readProfile reads a built-in profile, or else the file whose path from folder is the name.
func readProfile(name Setting, folder string) (*Profile, error) {
	name.Text = cmp.Or(name.Text, "stac")
	if slices.Contains(ProfileNames(), name.Text) {
		return builtinProfile(name)
	}
	file := filepath.FromSlash(name.Text)
	if !filepath.IsAbs(file) {
		file = filepath.Join(folder, file)
	}
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
		return nil, unknownProfile(name)
	}
	text, err := readFile(file)
	if err != nil {
		return nil, err
	}
	p := &Profile{}
	if err := strictyaml.Decode(file, text, p); err != nil {
		return nil, err
	}
	if p.Name == "" {
		return nil, strictyaml.Place{File: file, Line: 1, Column: 1}.Errorf(`a profile needs the key "name"`)
	}
	if p.Extends.Text != "" {
		own := p.DataSets
		p, err = builtinProfile(p.Extends)
		if err != nil {
			return nil, err
		}
		layers := append(p.DataSets, own...)
		p.Declares = nil
		err = strictyaml.Decode(file, text, p)
		p.DataSets = layers
	}
	p.text = append(p.text, charset.Text(text)...)
	return p, err
}

func builtinProfile(name Setting) (*Profile, error) {
	file := "profiles/" + name.Text + ".yaml"
	text, err := fs.ReadFile(mappings.FS, file)
	if err != nil {
		return nil, unknownProfile(name)
	}
	p := &Profile{text: text}
	return p, strictyaml.Decode("mappings/"+file, text, p)
}

func unknownProfile(name Setting) error {
	return name.Place.Mark(diag.Errorf("profile-unknown", "", 0, "profile %q is neither built in nor a file; %s",
		name.Text, strictyaml.Suggest(name.Text, ProfileNames())))
}

type object = map[string]any

// schemas joins the profile's own schemas with what its other keys demand, so
// that convert and validate hold documents to the same terms.
func (p *Profile) schemas() *schemas.Profile {
	common, values := object{}, object{}
	if len(p.STACVersions) == 1 {
		common["stac_version"] = object{"const": p.STACVersions[0]}
	}
	for name, words := range p.Vocabularies {
		word := object{"enum": words}
		// A summary is a list even where the property is not.
		values[name] = object{"if": object{"type": "array"}, "then": object{"items": word}, "else": word}
	}
	if len(common)+len(values)+len(p.Required)+len(p.Rules) == 0 && p.Schemas == (ProfileSchemas{}) {
		return nil
	}
	join := func(own any, members object) []byte {
		addKeys(&members, common)
		schema := object{"$schema": "http://json-schema.org/draft-07/schema#", "properties": members}
		if own != nil {
			schema["allOf"] = []any{own}
		}
		text, _ := json.Marshal(schema) // it holds only what YAML gave
		return text
	}
	inItem := object{"required": append([]string{}, p.Required...), "properties": values}
	inCollection := object{"properties": values}
	return &schemas.Profile{
		Name:       p.Name,
		Rules:      p.Rules,
		Item:       join(p.Schemas.Item, object{"properties": inItem}),
		Collection: join(p.Schemas.Collection, object{"properties": inCollection, "summaries": inCollection}),
		Catalog:    join(p.Schemas.Catalog, object{}),
	}
}
