package mapgrid

import (
	"fmt"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// knowledge is mappings/grids.yaml.
type knowledge struct {
	Default     Rules `yaml:"default"`
	Conventions []struct {
		Name         string   `yaml:"name"`
		DataSets     []string `yaml:"data_sets"`
		Keyword      string   `yaml:"keyword"`
		NeverGuessed bool     `yaml:"never_guessed"`
		Grid         Rules    `yaml:"grid"`
	} `yaml:"conventions"`
}

var builtin = strictyaml.Builtin[knowledge]("grids.yaml")

// conventions returns the complete rules that are expected of a label, the
// likeliest first, and the other known ones. What the user has set holds in all.
func conventions(label *pds3.Label, dataSet string, user Rules) (expected, others []Rules) {
	k := builtin()
	var hinted []Rules
	for _, c := range k.Conventions {
		rules := user.Over(c.Grid.Over(k.Default))
		switch {
		case glob.MatchAny(c.DataSets, dataSet):
			expected = append(expected, rules)
		case c.Keyword != "" && has(&label.Object, c.Keyword):
			hinted = append(hinted, rules)
		case !c.NeverGuessed:
			others = append(others, rules)
		}
	}
	if expected == nil {
		expected = []Rules{user.Over(k.Default)}
	}
	if user.setsOffsets() {
		others = nil
	}
	return append(expected, hinted...), others
}

func (r Rules) setsOffsets() bool {
	r.Longitude, r.Latitude = "", ""
	return r != Rules{}
}

// settings spells how complete rules count offsets, as footprint.grid takes it.
func (r Rules) settings() string {
	return fmt.Sprintf("{sample_sign: %d, line_sign: %d, sample_shift: %g, line_shift: %g, from: %s}",
		r.SampleSign, r.LineSign, *r.SampleShift, *r.LineShift, r.From)
}

// name says in words how complete rules count offsets.
func (r Rules) name() string {
	k := builtin()
	for _, c := range k.Conventions {
		if c.Grid.Over(k.Default).settings() == r.settings() {
			return c.Name
		}
	}
	return "offsets count as the configuration says"
}

// Convention says how the offsets behind the transform were counted.
func (g *Grid) Convention() string { return g.rules.name() + " " + g.rules.settings() }
