package footprint

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/pds3"
)

// A record is an object of a label or a row of a table.
type record interface {
	Get(keyword string) (pds3.Value, bool)
}

// coordinates are the keywords of a family as they stand in one record. They
// are never gathered from several, whose conventions may differ.
type coordinates struct {
	family *Family
	in     record
	table  *side.Table // nil in a label
	file   string
	line   int
}

func (f *Family) keywords() []string { return slices.Concat(f.Latitude, f.Longitude) }

func (c coordinates) names() string {
	if len(c.family.Latitude) == 1 {
		return c.family.Latitude[0] + " and " + c.family.Longitude[0]
	}
	return c.family.Latitude[0] + " to " + c.family.Longitude[len(c.family.Longitude)-1]
}

// stated yields each family of a source whose keywords are all there: first in the label, then in each row.
func (s *search) stated(source string) iter.Seq[coordinates] {
	return func(yield func(coordinates) bool) {
		p := s.product
		for i := range s.rules.Keywords {
			if family := &s.rules.Keywords[i]; family.Source == source && p.Label != nil {
				in, line := family.find(&p.Label.Object)
				if in != nil && !yield(coordinates{family, in, nil, p.Label.File, line}) {
					return
				}
			}
		}
		for _, row := range s.rows {
			for i := range s.rules.Keywords {
				family := &s.rules.Keywords[i]
				isStated := family.Source == source && family.standsInRow(row)
				if isStated && !yield(coordinates{family, row, row.Table, row.Table.File, row.Line}) {
					return
				}
			}
		}
	}
}

func (f Family) standsInRow(row *side.Row) bool {
	if row.Table.Label == nil { // In a provider's own file, plain coordinates are the product's.
		f.Beside = ""
	}
	_, ok := f.standsIn(row)
	return ok
}

// standsIn reports whether a record has all the keywords, and the line of the first latitude.
func (f *Family) standsIn(r record) (line int, ok bool) {
	for _, keywords := range [...][]string{f.Longitude, f.Latitude} {
		for _, keyword := range slices.Backward(keywords) {
			v, ok := r.Get(keyword)
			if !ok {
				return 0, false
			}
			line = v.Line
		}
	}
	if f.Beside != "" && text(r, f.Beside) == "" {
		return 0, false
	}
	return line, f.Unless == "" || text(r, f.Unless) == ""
}

// find returns the first object, o or one below it, in which the family stands.
func (f *Family) find(o *pds3.Object) (*pds3.Object, int) {
	if o.Name == "COLUMN" || f.Unless != "" && strings.Contains(o.Name, "MAP_PROJECTION") {
		return nil, 0
	}
	if line, ok := f.standsIn(o); ok && !inLocalFrame(o) {
		return o, line
	}
	for _, child := range o.Objects {
		if in, line := f.find(child); in != nil {
			return in, line
		}
	}
	return nil, 0
}

// inLocalFrame says whether an object's angles are seen from a lander or a rover.
func inLocalFrame(o *pds3.Object) bool {
	frames := text(o, "REFERENCE_COORD_SYSTEM_NAME") + " " + text(o, "COORDINATE_SYSTEM_NAME")
	return glob.MatchAny([]string{"*site*", "*rover*", "*lander*", "*local*"}, frames)
}

// text returns a keyword's value in lower case, or "".
func text(r record, keyword string) string {
	v, _ := r.Get(keyword)
	if v.Null() {
		return ""
	}
	return strings.ToLower(v.Text())
}

// number returns a keyword's value, or 0.
func number(r record, keyword string) float64 {
	v, _ := r.Get(keyword)
	x, _ := v.Float()
	return x
}

// points returns the coordinates as written, without those that are fill, and
// the number there were in all. Nothing but zeros is fill too.
func (c coordinates) points(fill []float64) (points []orb.Point, stated int, err error) {
	lats, latErr := c.angles(c.family.Latitude, fill)
	lons, lonErr := c.angles(c.family.Longitude, fill)
	if err := cmp.Or(latErr, lonErr); err != nil {
		return nil, 0, err
	}
	isSet := func(x float64) bool { return x != 0 && !math.IsNaN(x) }
	if !slices.ContainsFunc(lats, isSet) && !slices.ContainsFunc(lons, isSet) {
		return nil, 0, nil
	}
	if len(lats) != len(lons) {
		return nil, 0, fmt.Errorf("there are %d latitudes and %d longitudes", len(lats), len(lons))
	}
	lacksSides := c.family.Source == fromBounds && len(lons) == 2 && math.IsNaN(lons[0]) && math.IsNaN(lons[1])
	if lacksSides && (lats[0] == -90 || lats[1] == 90) {
		lons[0], lons[1] = 0, 360 // a polar cap has no sides to state
	}
	points = make([]orb.Point, 0, len(lats))
	for i, lat := range lats {
		p := orb.Point{lons[i], lat}
		if math.IsNaN(p.Lon()) || math.IsNaN(p.Lat()) {
			continue
		}
		p, err = onSphere(p)
		if err != nil {
			return nil, 0, err
		}
		points = append(points, p)
	}
	if len(points) == 0 {
		return nil, 0, errors.New("every point lacks its latitude or its longitude")
	}
	return points, len(lats), nil
}

// onSphere refuses what is neither a place nor a known fill value.
func onSphere(p orb.Point) (orb.Point, error) {
	const rounding = 0.01 // by which a computed latitude may pass a pole
	switch {
	case math.Abs(p.Lat()) > 90+rounding:
		return p, fmt.Errorf("latitude %v is beyond a pole", p.Lat())
	case p.Lon() < -360 || p.Lon() > 720:
		return p, fmt.Errorf("longitude %v is not between -360 and 720", p.Lon())
	}
	return orb.Point{p.Lon(), max(-90, min(90, p.Lat()))}, nil
}

// angles returns the keywords' values in degrees, with NaN for fill.
func (c coordinates) angles(keywords []string, fill []float64) ([]float64, error) {
	angles := make([]float64, 0, len(keywords))
	for _, keyword := range keywords {
		v, _ := c.in.Get(keyword)
		values := []pds3.Value{v}
		if v.Items != nil { // List would allocate for each lone value
			values = v.List()
		}
		for _, v := range values {
			x, ok := degrees(v, fill)
			if !ok {
				return nil, fmt.Errorf("%s has %q, which is not a number", keyword, v.Text())
			}
			angles = append(angles, x)
		}
	}
	return angles, nil
}

// southUnits are those of a latitude that grows southward. A CSV file's °S is degS.
var southUnits = []string{"S", "degS", "deg S", "south", "deg south", "degrees south"}

// degrees returns an angle, or NaN for fill. It reports false for other text.
func degrees(v pds3.Value, fill []float64) (float64, bool) {
	const leastFill = 999 // archives use 999.9, -999.999, 9999 and more, often undeclared
	x, ok := v.Float()
	if !ok {
		return math.NaN(), v.Null()
	}
	if math.Abs(x) >= leastFill || slices.Contains(fill, x) {
		return math.NaN(), true
	}
	if len(v.Unit) >= 3 && strings.EqualFold(v.Unit[:3], "rad") {
		x *= 180 / math.Pi
	}
	if slices.Contains(southUnits, v.Unit) {
		x = -x
	}
	return x, true
}
