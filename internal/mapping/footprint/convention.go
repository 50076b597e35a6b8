package footprint

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/mapping/mapgrid"
	"github.com/pds3stac/pds3stac/pds3"
)

// A frame converts coordinates as written to east longitude and planetocentric latitude.
type frame struct {
	Convention
	equatorial, polar float64
}

func (f frame) convert(points []orb.Point) {
	for i := range points {
		p := &points[i]
		if f.Longitude == west {
			p[0] = -p[0]
		}
		if f.Latitude == planetographic {
			p[1] = geo.Planetocentric(p[1], f.equatorial, f.polar)
		}
	}
}

func (s *search) frameOf(c coordinates) frame {
	if c.table != nil {
		table := s.finder.conventionsOf(c.table)
		return s.tableFrame(table.of(c.family).over(statedIn(c.in)), table)
	}
	label := s.product.Label
	projection := projectionOf(label)
	var stated Convention
	for _, r := range slices.Compact([]record{c.in, &label.Object, projection}) {
		stated = stated.over(statedIn(r))
	}
	f := frame{s.rules.settle(stated, s.rules.Label), s.body.Equatorial, s.body.Polar}
	if s.grid != nil {
		f.Convention = Convention{s.rules.Grid.Longitude, s.rules.Grid.Latitude}.over(f.Convention)
	}
	// Latitudes refer to the ellipsoid that the label was made with. On a map
	// that names no system, the data dictionary makes them planetographic.
	a, b := number(projection, "A_AXIS_RADIUS"), number(projection, "B_AXIS_RADIUS")
	polar := number(projection, "C_AXIS_RADIUS")
	if polar > a/10 && polar <= a {
		f.equatorial, f.polar = a, polar
		ofMap := s.grid != nil && c.in == record(projection)
		if ofMap && (b == a || b == 0) && text(projection, "COORDINATE_SYSTEM_NAME") == "" {
			f.Latitude = cmp.Or(f.Latitude, planetographic)
		}
	}
	return f
}

// gridRules hands on to the map the conventions that its own object does not
// settle: those stated at the top of the label, and those that are assumed.
func (r *Rules) gridRules(label *pds3.Label) mapgrid.Rules {
	grid, projection := r.Grid, projectionOf(label)
	if r.Label == (Convention{}) && projection == &label.Object {
		return grid // as for most labels, which have no map
	}
	own := statedIn(projection)
	settled := r.settle(own.over(statedIn(&label.Object)), r.Label)
	if settled.Longitude != own.Longitude {
		grid.Longitude = cmp.Or(grid.Longitude, settled.Longitude)
	}
	if settled.Latitude != own.Latitude {
		grid.Latitude = cmp.Or(grid.Latitude, settled.Latitude)
	}
	return grid
}

func (s *search) tableFrame(stated Convention, table *tableConventions) frame {
	convention := s.rules.settle(stated.over(table.stated), s.rules.Index).over(table.usual)
	return frame{convention, s.body.Equatorial, s.body.Polar}
}

func (r *Rules) settle(stated, assumed Convention) Convention {
	if r.Overrule {
		return assumed.over(stated)
	}
	return stated.over(assumed)
}

// projectionOf returns the object that describes a label's map, else its top level.
func projectionOf(label *pds3.Label) *pds3.Object {
	return cmp.Or(label.Child("IMAGE_MAP_PROJECTION"), label.Child("IMAGE_MAP_PROJECTION_CATALOG"), &label.Object)
}

// statedIn reads the keywords that name a convention.
func statedIn(r record) (c Convention) {
	switch direction := text(r, "POSITIVE_LONGITUDE_DIRECTION"); {
	case strings.Contains(direction, west):
		c.Longitude = west
	case strings.Contains(direction, east):
		c.Longitude = east
	}
	systems := text(r, "KEYWORD_LATITUDE_TYPE") + " " + text(r, "COORDINATE_SYSTEM_NAME") + " " +
		text(r, "PROJECTION_LATITUDE_TYPE")
	if strings.TrimSpace(systems) != "" {
		c.Latitude = firstNamed(systems, latitudePhrases)
	}
	return c
}

// firstNamed returns the meaning whose phrases occur first in lower-case prose.
func firstNamed(prose string, phrasesByMeaning map[string][]string) (named string) {
	first := len(prose)
	for meaning, phrases := range phrasesByMeaning {
		for _, phrase := range phrases {
			if at := strings.Index(prose, phrase); at >= 0 && at < first {
				first, named = at, meaning
			}
		}
	}
	return named
}

var latitudePhrases = map[string][]string{
	planetocentric: {"planetocentric", "areocentric", "selenocentric", "geocentric", "jovicentric"},
	planetographic: {"planetographic", "areographic", "planetodetic", "areodetic", "geodetic", "jovigraphic"},
}

var directionPhrases = map[string][]string{east: phrasesFor(east), west: phrasesFor(west)}

// directionUnits are for a unit, such as °W, where the bare word or its letter is enough.
var directionUnits = map[string][]string{east: {" east", " e ", " dege "}, west: {" west", " w ", " degw "}}

// phrasesFor lists the ways of saying that longitude grows in a direction. The
// bare word will not do: "the west edge" and "westernmost" name a side.
func phrasesFor(direction string) []string {
	const phrases = " # longitude| # positive | positive #| positive to the #| positive toward the #" +
		"| positive towards the #| degrees # | deg # | #ward| increase to the #| increases to the #" +
		"| increasing to the #| toward the #| towards the #| increasing # | increases # | increase # " +
		"| measured # | longitude # "
	return strings.Split(strings.ReplaceAll(phrases, "#", direction), "|")
}

// words returns prose in lower case, with one space before and after each word.
func words(prose string) string {
	isBreak := func(r rune) bool { return r < 'a' || r > 'z' }
	return " " + strings.Join(strings.FieldsFunc(strings.ToLower(prose), isBreak), " ") + " "
}

// tableConventions is what an index's label says of its coordinates.
type tableConventions struct {
	columns map[string]Convention // from each column's name and description
	stated  Convention            // for the whole table
	usual   Convention            // the direction on which the columns that name one agree
}

func (f *Finder) conventionsOf(table *side.Table) *tableConventions {
	t, ok := f.tables.Load(table)
	if !ok {
		t, _ = f.tables.LoadOrStore(table, readConventions(table))
	}
	return t.(*tableConventions)
}

func readConventions(table *side.Table) *tableConventions {
	t := &tableConventions{columns: map[string]Convention{}, stated: statedIn(table.Object)}
	if table.Label != nil {
		t.stated = t.stated.over(statedIn(&table.Label.Object))
	}
	directions := map[string]bool{}
	for _, column := range table.Columns {
		name := strings.ToUpper(column.Name)
		prose := words(column.Description + " " + column.Unit)
		c := Convention{
			Longitude: cmp.Or(firstNamed(prose, directionPhrases), firstNamed(words(column.Unit), directionUnits)),
			Latitude:  firstNamed(words(name)+prose, latitudePhrases),
		}
		t.columns[name] = c
		if c.Longitude != "" && strings.Contains(name, "LONGITUDE") && name != "SOLAR_LONGITUDE" { // that is a season
			directions[c.Longitude], t.usual.Longitude = true, c.Longitude
		}
	}
	if len(directions) > 1 {
		t.usual.Longitude = ""
	}
	return t
}

// of returns what the descriptions of a family's columns say.
func (t *tableConventions) of(family *Family) (c Convention) {
	directionsDiffer := false
	for i := range family.Latitude {
		c.Latitude = cmp.Or(c.Latitude, t.columns[family.Latitude[i]].Latitude)
		direction := t.columns[family.Longitude[i]].Longitude
		c.Longitude = cmp.Or(c.Longitude, direction)
		directionsDiffer = directionsDiffer || direction != "" && direction != c.Longitude
	}
	if directionsDiffer { // "west longitude" and "east longitude" then name the sides of a box
		c.Longitude = ""
	}
	return c
}
