package mapgrid

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/geo"
)

const degree = math.Pi / 180

// methods holds the spellings of MAP_PROJECTION_TYPE, as letters alone.
var methods = map[string]geo.Method{
	"EQUIRECTANGULAR": geo.Equirectangular, "EQUIRECTANGULARCYLINDRICAL": geo.Equirectangular,
	"EQUIDISTANT": geo.Equirectangular, "EQUIDISTANTCYLINDRICAL": geo.Equirectangular,
	"CYLINDRICALEQUIDISTANT": geo.Equirectangular, "SIMPLECYLINDRICAL": geo.Equirectangular,
	"PLATECARREE": geo.Equirectangular, "SINUSOIDAL": geo.Sinusoidal, "SINUSOIDALEQUALAREA": geo.Sinusoidal,
	"MOLLWEIDE": geo.Mollweide, "OBLIQUECYLINDRICAL": geo.ObliqueCylindrical,
	"ORTHOGRAPHIC": geo.Orthographic, "POLARORTHOGRAPHIC": geo.Orthographic, "OBLIQUEORTHOGRAPHIC": geo.Orthographic,
	"STEREOGRAPHIC": geo.Stereographic, "OBLIQUESTEREOGRAPHIC": geo.Stereographic,
	"POLARSTEREOGRAPHIC": geo.PolarStereographic,
	"MERCATOR":           geo.Mercator, "TRANSVERSEMERCATOR": geo.TransverseMercator,
	"LAMBERTCONFORMAL": geo.LambertConformal, "LAMBERTCONFORMALCONIC": geo.LambertConformal,
	"LAMBERTAZIMUTHAL": geo.LambertAzimuthal, "LAMBERTAZIMUTHALEQUALAREA": geo.LambertAzimuthal,
}

// method returns the label's projection, or 0, and the pole that its name gives, or 0.
func (m *mapLabel) method() (method geo.Method, pole float64) {
	name := strings.TrimSuffix(m.word("MAP_PROJECTION_TYPE"), "PROJECTION")
	if rest, ok := strings.CutPrefix(name, "NORTH"); ok {
		return methods[rest], 90
	}
	if rest, ok := strings.CutPrefix(name, "SOUTH"); ok {
		return methods[rest], -90
	}
	return methods[name], 0
}

// parameters returns the projection as the label states it, without a datum.
func (m *mapLabel) parameters() (geo.Parameters, error) {
	method, pole := m.method()
	p := geo.Parameters{Method: method}
	var hasLon, hasLat bool
	if method == geo.ObliqueCylindrical {
		var hasRotation bool
		p.Lon, hasLon = m.longitude("OBLIQUE_PROJ_POLE_LONGITUDE")
		p.Lat, hasLat = m.angle("OBLIQUE_PROJ_POLE_LATITUDE")
		p.PoleRotation, hasRotation = m.angle("OBLIQUE_PROJ_POLE_ROTATION")
		if !hasLon || !hasLat || !hasRotation {
			return p, errors.New("OBLIQUE_PROJ_POLE_LATITUDE, _LONGITUDE or _ROTATION is missing")
		}
		return p, nil
	}
	p.Lon, hasLon = m.longitude("CENTER_LONGITUDE")
	if !hasLon {
		return p, errors.New("CENTER_LONGITUDE is missing")
	}
	centre, hasLat := m.angle("CENTER_LATITUDE")
	centre, hasLat = m.gridLatitude(cmp.Or(centre, pole)), hasLat || pole != 0
	first, hasFirst := m.angle("FIRST_STANDARD_PARALLEL")
	second, hasSecond := m.angle("SECOND_STANDARD_PARALLEL")
	first, second = m.gridLatitude(first), m.gridLatitude(second)

	if method == geo.Stereographic && math.Abs(centre) == 90 {
		p.Method = geo.PolarStereographic
	}
	switch p.Method {
	case geo.Sinusoidal, geo.Mollweide:
	case geo.Equirectangular:
		p.Parallel = centre
	case geo.Mercator:
		p.Parallel = cmp.Or(first, centre)
	case geo.LambertConformal:
		p.Lat, p.Parallel, p.Parallel2 = centre, centre, centre
		if hasFirst {
			p.Parallel, p.Parallel2 = first, first
		}
		if hasFirst && hasSecond {
			p.Parallel2 = second
		}
	case geo.PolarStereographic:
		p.Lat, p.Parallel = math.Copysign(90, centre), centre
	default:
		p.Lat = centre
		if !hasLat && method != geo.TransverseMercator {
			return p, errors.New("CENTER_LATITUDE is missing")
		}
	}
	return p, nil
}

// projections returns what producers mean by the label's parameters, the
// usual meaning first. The others are taken only if the stated extents prove them.
func (m *mapLabel) projections() ([]*geo.Projection, error) {
	stated, err := m.parameters()
	if err != nil {
		return nil, err
	}
	if m.equatorial == 0 {
		return nil, errors.New("A_AXIS_RADIUS is missing, and the size of the target is unknown")
	}
	on := func(p geo.Parameters, equatorial, polar float64) geo.Parameters {
		p.Datum = m.datum(equatorial, polar)
		return p
	}
	a, c := m.equatorial, m.polar
	sphere, ellipsoid := on(stated, a, a), on(stated, a, c)
	meanings := []geo.Parameters{sphere}
	switch {
	case stated.Method == geo.Equirectangular && containsAny(m.word("MAP_PROJECTION_TYPE"), "SIMPLE", "PLATE"):
		plain := sphere
		plain.Parallel = 0
		shifted := plain
		shifted.Lat = stated.Parallel
		meanings = []geo.Parameters{plain, shifted, sphere}
	case stated.Method == geo.Equirectangular && a != c:
		sin, cos := math.Sincos(stated.Parallel * degree)
		local := tidy(a * c / math.Hypot(c*cos, a*sin))
		meanings = []geo.Parameters{on(stated, local, local), sphere}
	case stated.Method.Ellipsoidal() && m.graphicGrid:
		meanings = []geo.Parameters{ellipsoid, sphere}
	case stated.Method == geo.PolarStereographic:
		meanings = []geo.Parameters{on(stated, c, c), sphere, ellipsoid}
	case stated.Method.Ellipsoidal():
		// ISIS projects the ellipsoid whichever latitudes it prints.
		for _, lat := range []*float64{&ellipsoid.Lat, &ellipsoid.Parallel, &ellipsoid.Parallel2} {
			*lat = m.convert(*lat, false, true)
		}
		meanings = append(meanings, ellipsoid)
	}
	var projections []*geo.Projection
	for i, meaning := range meanings {
		p, err := geo.NewProjection(meaning)
		switch {
		case err != nil && i == 0:
			return nil, err
		case err == nil && (i == 0 || meaning != meanings[0]):
			projections = append(projections, p)
		}
	}
	return projections, nil
}

// datum names a figure. It is the body's own only if it is the same in every way.
func (m *mapLabel) datum(equatorial, polar float64) geo.Datum {
	name := cmp.Or(m.body.Name, "Unknown body")
	if equatorial != polar {
		return geo.Datum{Name: name + " - Ellipsoid of the label", Equatorial: equatorial, Polar: polar}
	}
	if !m.graphicGrid && math.Abs(equatorial-m.body.Radius) < 0.001 {
		return m.body.Datum()
	}
	datum := geo.Sphere(name+" - Sphere of the label", equatorial)
	datum.Ographic = m.graphicGrid
	return datum
}

// graphic reports whether a projection works in planetographic latitudes.
func graphic(p *geo.Projection) bool { return p.Datum.Ographic || p.Datum.Polar != p.Datum.Equatorial }

func (m *mapLabel) gridLatitude(stated float64) float64 {
	return m.convert(stated, m.graphicKeywords, m.graphicGrid)
}

// convert takes a latitude from planetographic to planetocentric, or back.
func (m *mapLabel) convert(lat float64, fromGraphic, toGraphic bool) float64 {
	if fromGraphic == toGraphic || math.Abs(lat) >= 90 {
		return lat
	}
	if toGraphic {
		return geo.Planetocentric(lat, m.polar, m.equatorial)
	}
	return geo.Planetocentric(lat, m.equatorial, m.polar)
}

// tidy drops the noise that arithmetic leaves in a decimal number, and the sign of zero.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return x + 0
}
