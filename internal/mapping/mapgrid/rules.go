package mapgrid

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// Rules say what the labels of a data set leave out or get wrong about their maps.
type Rules struct {
	// SampleSign is -1 or 1: the left edge is at x = sample_sign * (SAMPLE_PROJECTION_OFFSET + sample_shift) pixels.
	SampleSign int `yaml:"sample_sign"`
	// LineSign is 1 or -1: the top edge is at y = line_sign * (LINE_PROJECTION_OFFSET + line_shift) pixels.
	LineSign int `yaml:"line_sign"`
	// SampleShift is added to the sample offset, in pixels.
	SampleShift *float64 `yaml:"sample_shift"`
	// LineShift is added to the line offset, in pixels.
	LineShift *float64 `yaml:"line_shift"`
	// Longitude is east or west, and overrules the map's POSITIVE_LONGITUDE_DIRECTION.
	Longitude string `yaml:"longitude"`
	// Latitude is planetocentric or planetographic, and overrules the map's own keywords.
	Latitude string `yaml:"latitude"`
}

// Over returns r with its unset fields taken from base.
func (r Rules) Over(base Rules) Rules {
	return Rules{
		SampleSign:  cmp.Or(r.SampleSign, base.SampleSign),
		LineSign:    cmp.Or(r.LineSign, base.LineSign),
		SampleShift: cmp.Or(r.SampleShift, base.SampleShift),
		LineShift:   cmp.Or(r.LineShift, base.LineShift),
		Longitude:   cmp.Or(r.Longitude, base.Longitude),
		Latitude:    cmp.Or(r.Latitude, base.Latitude),
	}
}

// Validate says what is wrong with rules that a user wrote.
func (r Rules) Validate() error {
	for _, sign := range []int{r.SampleSign, r.LineSign} {
		if sign < -1 || sign > 1 {
			return fmt.Errorf("a sign is 1 or -1, not %d", sign)
		}
	}
	if !slices.Contains([]string{"", "east", "west"}, r.Longitude) {
		return fmt.Errorf("longitude is east or west, not %q", r.Longitude)
	}
	if !slices.Contains([]string{"", "planetocentric", "planetographic"}, r.Latitude) {
		return fmt.Errorf("latitude is planetocentric or planetographic, not %q", r.Latitude)
	}
	return nil
}

// knowledge is mappings/grids.yaml.
type knowledge struct {
	Default     Rules `yaml:"default"`
	Conventions []struct {
		DataSets []string `yaml:"data_sets"`
		Keyword  string   `yaml:"keyword"`
		Grid     Rules    `yaml:"grid"`
	} `yaml:"conventions"`
}

var builtin = strictyaml.Builtin[knowledge]("grids.yaml")

// conventions returns the complete rules that may hold for a label, the likeliest first.
func conventions(label *pds3.Label, dataSet string, user Rules) []Rules {
	k := builtin()
	var named, guessed []Rules
	for _, c := range k.Conventions {
		rules := user.Over(c.Grid.Over(k.Default))
		if glob.MatchAny(c.DataSets, dataSet) {
			named = append(named, rules)
		} else if c.Keyword != "" && has(&label.Object, c.Keyword) {
			guessed = append(guessed, rules)
		}
	}
	if named == nil {
		named = []Rules{user.Over(k.Default)}
	}
	return append(named, guessed...)
}
