package footprint

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/mapping/mapgrid"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// The sources of a footprint, as Rules and Result name them.
const (
	fromWKT           = "wkt"
	fromRing          = "ring"
	fromGeometryIndex = "geometry_index"
	fromCorners       = "corners"
	fromGrid          = "grid"
	fromBounds        = "bounds"
	fromTrack         = "track"
	fromPoint         = "point"
)

const (
	east           = "east"
	west           = "west"
	planetocentric = "planetocentric"
	planetographic = "planetographic"
)

// Rules say where to look for a footprint and how to read it. A field that is unset is inherited.
type Rules struct {
	// Sources are tried in order, and one that is left out is not used.
	Sources []string `yaml:"sources"`
	// Keywords are further families of keywords, tried before the inherited ones.
	Keywords []Family `yaml:"keywords"`
	// Convention holds for both labels and indexes.
	Convention `yaml:",inline"`
	// Label is the convention of labels alone.
	Label Convention `yaml:"label"`
	// Index is the convention of index tables alone.
	Index Convention `yaml:"index"`
	// Overrule makes these conventions hold even where the file states another.
	Overrule bool `yaml:"overrule"`
	// Fill lists further numbers that stand for no coordinate.
	Fill []float64 `yaml:"fill"`
	// Grid says how to read a map's pixel grid.
	Grid mapgrid.Rules `yaml:"grid"`
}

// A Convention says how to read coordinates where the file does not.
type Convention struct {
	// Longitude is the direction in which longitudes grow: east or west.
	Longitude string `yaml:"longitude"`
	// Latitude is planetocentric or planetographic.
	Latitude string `yaml:"latitude"`
}

// A Family is a set of keywords, or columns, that together give a shape.
type Family struct {
	// Source is the shape they give: ring, corners, bounds, track or point.
	Source string `yaml:"source"`
	// Latitude names the keywords of the latitudes, in order. A keyword may hold a sequence.
	Latitude []string `yaml:"latitude"`
	// Longitude names the keywords of the longitudes. For bounds, the western comes first.
	Longitude []string `yaml:"longitude"`
	// Numeric says that the longitudes of bounds are a minimum and a maximum, not west and east.
	Numeric bool `yaml:"numeric"`
	// Cyclic says that a minimum above the maximum is a range through 0, and never a slip.
	Cyclic bool `yaml:"cyclic"`
	// Unless names a keyword beside which these mean something else.
	Unless string `yaml:"unless"`
	// Beside names a keyword without which these mean something else.
	Beside string `yaml:"beside"`
	// Orbit says that a track's two points lie under a spacecraft at START_TIME and STOP_TIME.
	Orbit bool `yaml:"orbit"`
}

// Over returns r with what it leaves unset taken from base.
func (r Rules) Over(base Rules) Rules {
	if r.Sources == nil {
		r.Sources = base.Sources
	}
	r.Keywords = slices.Concat(r.Keywords, base.Keywords)
	r.Fill = slices.Concat(r.Fill, base.Fill)
	r.Label = r.Label.over(r.Convention).over(base.Label).over(base.Convention)
	r.Index = r.Index.over(r.Convention).over(base.Index).over(base.Convention)
	r.Convention = Convention{}
	r.Overrule = r.Overrule || base.Overrule
	r.Grid = r.Grid.Over(base.Grid)
	return r
}

func (c Convention) over(base Convention) Convention {
	return Convention{cmp.Or(c.Longitude, base.Longitude), cmp.Or(c.Latitude, base.Latitude)}
}

// Validate says what is wrong with rules that a user wrote. The reader of YAML
// has by then validated each part that has a key of its own.
func (r Rules) Validate() error {
	all := []string{fromWKT, fromRing, fromGeometryIndex, fromCorners, fromGrid, fromBounds, fromTrack, fromPoint}
	for _, source := range r.Sources {
		if err := oneOf("source", source, all...); err != nil {
			return err
		}
	}
	return r.Convention.Validate()
}

// Validate says what is wrong with a convention that a user wrote.
func (c Convention) Validate() error {
	return cmp.Or(
		oneOf("longitude", cmp.Or(c.Longitude, east), east, west),
		oneOf("latitude", cmp.Or(c.Latitude, planetocentric), planetocentric, planetographic))
}

// Validate says what is wrong with a family that a user wrote.
func (f Family) Validate() error {
	if err := oneOf("source", f.Source, fromRing, fromCorners, fromBounds, fromTrack, fromPoint); err != nil {
		return err
	}
	if len(f.Latitude) == 0 || len(f.Latitude) != len(f.Longitude) {
		return fmt.Errorf("a family needs as many longitude as latitude keywords, and at least one; this has %d and %d",
			len(f.Longitude), len(f.Latitude))
	}
	return nil
}

func oneOf(what, value string, allowed ...string) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%s %q is not one of %s", what, value, strings.Join(allowed, ", "))
}

type knowledge struct {
	Defaults   Rules               `yaml:"defaults"`
	Points     map[string][]Family `yaml:"points"`
	WKTColumns []string            `yaml:"wkt_columns"`
	DataSets   []struct {
		Match []string `yaml:"match"`
		Rules Rules    `yaml:"rules"`
	} `yaml:"data_sets"`
}

var builtIn = strictyaml.Builtin[knowledge]("footprints.yaml")

// Complete returns r with what it leaves unset taken from the built-in rules of a data set.
func (r Rules) Complete(dataSet string) Rules {
	rules := builtIn().Defaults
	for _, entry := range builtIn().DataSets {
		if glob.MatchAny(entry.Match, dataSet) {
			rules = entry.Rules.Over(rules)
		}
	}
	rules = r.Over(rules)
	for i, family := range rules.Keywords {
		rules.Keywords[i] = family.inUpperCase()
	}
	return rules
}

// inUpperCase spells the keywords as labels and tables hold them.
func (f Family) inUpperCase() Family {
	upper := func(keywords []string) (all []string) {
		for _, keyword := range keywords {
			all = append(all, strings.ToUpper(keyword))
		}
		return all
	}
	f.Latitude, f.Longitude, f.Unless = upper(f.Latitude), upper(f.Longitude), strings.ToUpper(f.Unless)
	f.Beside = strings.ToUpper(f.Beside)
	return f
}
