package mapgrid

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/pds3"
)

// A mapLabel is the part of a label that describes a map.
type mapLabel struct {
	*pds3.Object // holds MAP_PROJECTION_TYPE
	file         string
	body         bodies.Body

	equatorial, polar float64 // metres
	east              float64 // 1, or -1 where longitudes grow westward
	// Whether the grid's latitudes, and those that keywords state, are planetographic.
	graphicGrid, graphicKeywords bool
}

// find returns the first object that passes a test, parents before children.
func find(o *pds3.Object, test func(*pds3.Object) bool) *pds3.Object {
	if test(o) {
		return o
	}
	for _, child := range o.Objects {
		if found := find(child, test); found != nil {
			return found
		}
	}
	return nil
}

func has(o *pds3.Object, keyword string) bool {
	v, _ := o.Get(keyword)
	return !v.Null()
}

// letters makes spellings comparable: upper case, and nothing but letters.
func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, text)
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// isBodyMap tells a map of a body from a view round a lander or a catalog's
// description of a projection, which use the same keyword.
func isBodyMap(o *pds3.Object) bool {
	m := mapLabel{Object: o}
	if !strings.HasPrefix(o.Name, "IMAGE_MAP_PROJECTION") && !has(o, "A_AXIS_RADIUS") && !has(o, "CENTER_LONGITUDE") {
		return false
	}
	kind, frame := m.word("MAP_PROJECTION_TYPE"), m.word("REFERENCE_COORD_SYSTEM_NAME", "COORDINATE_SYSTEM_NAME")
	return kind != "" && kind != "NONE" && o.Name != "SURFACE_PROJECTION_PARMS" &&
		!containsAny(frame, "SITE", "ROVER", "LANDER", "LOCALLEVEL", "PAYLOAD")
}

func newMapLabel(label *pds3.Label, o *pds3.Object, body bodies.Body, rules Rules) *mapLabel {
	m := &mapLabel{Object: o, file: label.File, body: body, east: 1}
	if strings.HasPrefix(cmp.Or(letters(rules.Longitude), m.word("POSITIVE_LONGITUDE_DIRECTION")), "W") {
		m.east = -1
	}
	m.equatorial, m.polar = body.Equatorial, body.Polar
	if a := m.radius("A_AXIS_RADIUS"); a > 0 {
		m.equatorial, m.polar = a, min(a, cmp.Or(m.radius("C_AXIS_RADIUS"), a))
	}
	// The dictionary's default is planetographic, which means nothing on a body with three axes.
	b := m.radius("B_AXIS_RADIUS")
	byDefault := b == 0 || b == m.equatorial
	graphic := func(keywords ...string) bool {
		stated := cmp.Or(letters(rules.Latitude), m.word(keywords...))
		return m.polar < m.equatorial && (containsAny(stated, "GRAPHIC", "DETIC") || stated == "" && byDefault)
	}
	m.graphicGrid = graphic("PROJECTION_LATITUDE_TYPE", "COORDINATE_SYSTEM_NAME", "KEYWORD_LATITUDE_TYPE")
	m.graphicKeywords = graphic("KEYWORD_LATITUDE_TYPE", "COORDINATE_SYSTEM_NAME", "PROJECTION_LATITUDE_TYPE")
	return m
}

// value returns the first of the keywords that is stated and not null.
func (m *mapLabel) value(keywords ...string) pds3.Value {
	for _, keyword := range keywords {
		if v, ok := m.Get(keyword); ok && !v.Null() {
			if len(v.Items) == 1 {
				return v.List()[0]
			}
			return v
		}
	}
	return pds3.Value{}
}

func (m *mapLabel) word(keywords ...string) string { return letters(m.value(keywords...).Raw) }

func (m *mapLabel) number(keywords ...string) (float64, bool) { return m.value(keywords...).Float() }

// angle returns degrees.
func (m *mapLabel) angle(keyword string) (float64, bool) {
	v := m.value(keyword)
	x, ok := v.Float()
	if strings.HasPrefix(letters(v.Unit), "RAD") {
		x /= degree
	}
	return x, ok
}

// longitude returns an east-positive longitude.
func (m *mapLabel) longitude(keyword string) (float64, bool) {
	lon, ok := m.angle(keyword)
	if m.east < 0 && math.Abs(lon) <= 720 {
		lon = tidy(math.Remainder(-lon, 360))
	}
	return lon, ok
}

// scales returns the pixel size in metres that MAP_SCALE states, and the one
// that MAP_RESOLUTION implies on a sphere. Either is 0 when unknown.
func (m *mapLabel) scales(radius float64) (stated, implied float64) {
	v := m.value("MAP_RESOLUTION")
	if resolution, _ := v.Float(); resolution > 0 {
		switch unit := letters(v.Unit); {
		case strings.HasPrefix(unit, "DEG"):
			implied = radius * degree * resolution
		case unit == "" || strings.Contains(unit, "DEG") || unit == "PPD":
			implied = radius * degree / resolution
		default: // some give a pixel size under this name
			implied = metres(v, 0)
		}
	}
	implied = plausible(implied)
	stated = metres(m.value("MAP_SCALE"), implied)
	// A label with the wrong unit on its radii may have it on its scale too.
	if slip := m.unitSlip("A_AXIS_RADIUS"); slip != 1 && implied > 0 && ratio(stated*slip, implied) < otherRadius {
		stated = tidy(stated * slip)
	}
	return stated, implied
}

var metresPerUnit = map[string]float64{
	"KM": 1000, "KILOMETER": 1000, "KILOMETRE": 1000, "M": 1, "METER": 1, "METRE": 1, "CM": 0.01, "MM": 0.001,
}

// metres reads a length, or a length per pixel; 0 stands for none. A number
// without a unit is in kilometres, unless it is near the expected metres.
func metres(v pds3.Value, expected float64) float64 {
	x, _ := v.Float()
	unit, _, _ := strings.Cut(letters(v.Unit), "P") // PIX, PX, PER PIXEL
	factor := metresPerUnit[strings.TrimSuffix(unit, "S")]
	if v.Unit == "" {
		factor = 1000
		if x > expected/2 && x < expected*2 {
			factor = 1
		}
	}
	return plausible(x * factor)
}

// plausible returns 0 for a length that no body or pixel has.
func plausible(length float64) float64 {
	if length < 1e-6 || length > 1e12 {
		return 0
	}
	return tidy(length)
}

// image finds the raster that a projection describes, and its lines and samples.
func image(label *pds3.Label, projection *pds3.Object) (*pds3.Object, []int) {
	isRaster := func(o *pds3.Object) bool {
		return o != &label.Object && ShapeOf(o) != nil && !containsAny(o.Name, "BROWSE", "THUMBNAIL")
	}
	isImage := func(o *pds3.Object) bool { return o.Name == "IMAGE" && isRaster(o) }
	parent := find(&label.Object, func(o *pds3.Object) bool { return slices.Contains(o.Objects, projection) })
	for _, scope := range []*pds3.Object{cmp.Or(parent, projection), &label.Object} {
		if o := cmp.Or(find(scope, isImage), find(scope, isRaster)); o != nil {
			return o, ShapeOf(o)
		}
	}
	return nil, nil
}

// ShapeOf returns the lines and samples of an image or a cube, or nil.
func ShapeOf(o *pds3.Object) []int {
	lines, _ := o.Get("LINES")
	samples, _ := o.Get("LINE_SAMPLES")
	if core, ok := o.Get("CORE_ITEMS"); ok {
		names, _ := o.Get("AXIS_NAME")
		axes := names.List()
		for i, size := range core.List() {
			switch {
			case i >= len(axes):
			case letters(axes[i].Raw) == "LINE":
				lines = size
			case letters(axes[i].Raw) == "SAMPLE":
				samples = size
			}
		}
	}
	height, _ := lines.Int()
	width, _ := samples.Int()
	if min(height, width) < 1 || max(height, width) > math.MaxInt32 {
		return nil
	}
	return []int{int(height), int(width)}
}
