package config

import (
	_ "embed" // for Schema
	"io/fs"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/mappings"
)

// Kinds tell what a product is. See mappings/kinds.yaml.
type Kinds struct {
	Objects       []string                  `yaml:"objects"`
	SideObjects   []string                  `yaml:"side_objects"`
	ProductTypes  strictyaml.Map[[]string]  `yaml:"product_types"`
	PropertyTypes strictyaml.Map[rule.Type] `yaml:"property_types"`
	MediaTypes    map[string][]string       `yaml:"media_types"` // for package mediatype
}

// embedded reads a built-in file on first need. The tests read them all, so a
// fault here is a bug.
func embedded[T any](name string) func() *T {
	return sync.OnceValue(func() *T {
		value := new(T)
		text, err := fs.ReadFile(mappings.FS, name)
		if err == nil {
			err = strictyaml.Decode("mappings/"+name, text, value)
		}
		if err != nil {
			panic(err)
		}
		return value
	})
}

var (
	builtinProperties = embedded[File]("properties.yaml")
	builtinMissions   = embedded[File]("missions.yaml")

	// BuiltinKinds returns the built-in kinds.
	BuiltinKinds = embedded[Kinds]("kinds.yaml")
)

// typeOf returns, for a property whose type an extension fixes, a rule that
// gives no value but lends that type to the rules laid over it.
func typeOf(property string) rule.Rules {
	for _, known := range BuiltinKinds().PropertyTypes {
		if glob.Match(known.Key, property) {
			return rule.Rules{{Type: known.Value}}
		}
	}
	return nil
}

// Schema is the JSON Schema of a [File], for editors.
//
//go:embed config.schema.json
var Schema []byte
