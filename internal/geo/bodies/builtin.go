package bodies

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/pds3stac/pds3stac/mappings"
)

// knowledge is mappings/bodies.yaml, whose comments describe each part.
type knowledge struct {
	IAU         string             `yaml:"iau_2015"`
	Others      string             `yaml:"others"`
	Rotation    map[string]float64 `yaml:"rotation"`
	Decorations []decoration       `yaml:"decorations"`
	Kinds       []kindRule         `yaml:"kinds"`

	bodies []Body
}

type decoration struct {
	Pattern pattern  `yaml:"pattern"`
	Classes []string `yaml:"classes"`
}

// A kind is what can be told of a target that is not in the table.
type kind struct {
	class     string
	noSurface bool
	ring      bool
}

type kindRule struct {
	Class     string   `yaml:"class"`
	NoSurface bool     `yaml:"no_surface"`
	Ring      bool     `yaml:"ring"`
	Types     []string `yaml:"types"`
	Certain   pattern  `yaml:"certain"`
	Likely    pattern  `yaml:"likely"`
}

// A pattern matches a whole key, and is compiled only if a run needs it.
type pattern struct{ compiled func() *regexp.Regexp }

func (p *pattern) UnmarshalText(text []byte) error {
	source := "^(?:" + strings.ReplaceAll(string(text), "| ", "|") + ")$" // YAML folds lines with a space
	p.compiled = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) })
	return nil
}

func (p pattern) find(key string) []string {
	if p.compiled == nil {
		return nil
	}
	return p.compiled().FindStringSubmatch(key)
}

var builtin = sync.OnceValue(func() *knowledge {
	k, err := load()
	if err != nil {
		panic("mappings/bodies.yaml: " + err.Error()) // embedded, so every test would show it
	}
	return k
})

func load() (*knowledge, error) {
	text, err := mappings.FS.ReadFile("bodies.yaml")
	if err != nil {
		return nil, err
	}
	k := new(knowledge)
	if err := yaml.UnmarshalWithOptions(text, k, yaml.Strict()); err != nil {
		return nil, err
	}
	for row := range strings.Lines(k.IAU + k.Others) {
		body, err := parseRow(row)
		if err != nil {
			return nil, fmt.Errorf("%q: %w", row, err)
		}
		body.Rotation = k.Rotation[body.Name]
		k.bodies = append(k.bodies, body)
	}
	return k, nil
}

// parseRow reads a row of either table: four cells, or seven for IAU 2015.
func parseRow(row string) (body Body, err error) {
	cells := strings.Split(row, "|")
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	number := func(cell string) float64 {
		x, bad := strconv.ParseFloat(cmp.Or(cell, "0"), 64)
		err = cmp.Or(err, bad)
		return x
	}
	if len(cells) != 4 && len(cells) != 7 {
		return body, fmt.Errorf("%d cells", len(cells))
	}
	body = Body{Name: cells[0], Class: cells[1], Number: int(number(cells[2])), NoSurface: cells[1] == "star"}
	if aliases := cells[len(cells)-1]; aliases != "" {
		body.Aliases = strings.Split(aliases, ", ")
	}
	if len(cells) == 7 {
		body.NAIF, body.Radius, body.Polar = int(number(cells[3])), number(cells[4]), number(cells[5])
		_, afterDesignation, _ := strings.Cut(body.Name, "/")
		body.iauName = cmp.Or(afterDesignation, body.Name)
	}
	return body, cmp.Or(err, body.Validate())
}

func (k *knowledge) kindWhere(holds func(kindRule) bool) kind {
	if i := slices.IndexFunc(k.Kinds, holds); i >= 0 {
		return kind{k.Kinds[i].Class, k.Kinds[i].NoSurface, k.Kinds[i].Ring}
	}
	return kind{}
}
