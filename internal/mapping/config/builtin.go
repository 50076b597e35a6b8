package config

import (
	_ "embed" // for Schema

	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// Kinds tell what a product is. See mappings/kinds.yaml.
type Kinds struct {
	Objects          []string                  `yaml:"objects"`
	SideObjects      []string                  `yaml:"side_objects"`
	MetadataPointers []string                  `yaml:"metadata_pointers"`
	MetadataFiles    []string                  `yaml:"metadata_files"`
	ProductTypes     strictyaml.Map[[]string]  `yaml:"product_types"`
	PropertyTypes    strictyaml.Map[rule.Type] `yaml:"property_types"`
	MediaTypes       map[string][]string       `yaml:"media_types"` // for package mediatype
}

var (
	builtinProperties = strictyaml.Builtin[File]("properties.yaml")
	builtinMissions   = strictyaml.Builtin[File]("missions.yaml")

	// BuiltinKinds returns the built-in kinds.
	BuiltinKinds = strictyaml.Builtin[Kinds]("kinds.yaml")
)

// typeOf returns, for a property whose type an extension fixes, a rule that
// gives no value but lends that type to the rules laid over it.
func typeOf(property string) rule.Rules {
	if fixed, ok := BuiltinKinds().PropertyTypes.Match(property); ok {
		return rule.Rules{{Type: fixed}}
	}
	return nil
}

// Schema is the JSON Schema of a [File], for editors.
//
//go:embed config.schema.json
var Schema []byte
