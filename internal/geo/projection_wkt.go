package geo

import (
	"math"
	"strconv"
	"strings"
)

// iauProjections are the projected systems that IAU 2015 has for the sphere
// of every body, by what each adds to the sphere's code.
var iauProjections = map[Parameters]int{
	{Method: Equirectangular}:                                        10,
	{Method: Equirectangular, Lon: 180}:                              15,
	{Method: Sinusoidal}:                                             20,
	{Method: Sinusoidal, Lon: 180}:                                   25,
	{Method: PolarStereographic, Lat: 90, Parallel: 90}:              30,
	{Method: PolarStereographic, Lat: -90, Parallel: -90}:            35,
	{Method: Mollweide}:                                              40,
	{Method: Mollweide, Lon: 180}:                                    45,
	{Method: TransverseMercator}:                                     60,
	{Method: Orthographic}:                                           65,
	{Method: Orthographic, Lon: 180}:                                 70,
	{Method: LambertConformal, Lat: 40, Parallel: 20, Parallel2: 60}: 75,
	{Method: LambertAzimuthal, Lat: 40}:                              80,
	{Method: Mercator}:                                               90,
}

// CRS returns the WKT2 of p, and its IAU 2015 code if the datum and every
// parameter are those of one. Parameters that the method ignores must be zero.
func (p *Projection) CRS() (wkt2, code string) {
	plain := p.Parameters
	plain.Datum, plain.Lon = Datum{}, math.Abs(math.Remainder(p.Lon, 360))
	suffix, listed := iauProjections[plain]
	if !listed || p.Datum.IAU == 0 {
		return p.wkt2(0), ""
	}
	plain.Datum = p.Datum
	return plain.wkt2(p.Datum.IAU + suffix), IAUCode(p.Datum.IAU + suffix)
}

func (p Parameters) wkt2(code int) string {
	name, method, parameters := p.conversion(code != 0)
	return "PROJCRS[" + wktText(p.Datum.systemName()+" / "+name) +
		",BASEGEOGCRS[" + p.Datum.wktFrame() + "," + wktDegree + wktIAU(p.Datum.IAU) + "]" +
		",CONVERSION[" + wktText(name) + "," + method + "," + strings.Join(parameters, ",") + "]" +
		",CS[Cartesian,2]," + p.wktAxes() + "," + wktMetre + wktIAU(code) + "]"
}

// conversion spells the method and its parameters as the EPSG registry does,
// or as PROJ does for the methods that the registry lacks.
func (p Parameters) conversion(inIAU bool) (name, method string, parameters []string) {
	var (
		lat      = wktAngle("Latitude of natural origin", p.Lat, 8801)
		lon      = wktAngle("Longitude of natural origin", p.Lon, 8802)
		parallel = wktAngle("Latitude of 1st standard parallel", p.Parallel, 8823)
		scale    = `PARAMETER["Scale factor at natural origin",1,SCALEUNIT["unity",1]` + wktEPSG(8805) + "]"
		east     = wktLength("False easting", 0, 8806)
		north    = wktLength("False northing", 0, 8807)
	)
	use := func(method string, epsg int, parameters ...string) (string, string, []string) {
		name, _, _ := strings.Cut(method, " (")
		return name, "METHOD[" + wktText(method) + wktEPSG(epsg) + "]", parameters
	}
	switch p.Method {
	case Equirectangular:
		north = wktLength("False northing", -p.Lat*radiansPerDegree*p.Datum.Equatorial, 8807)
		_, method, parameters = use("Equidistant Cylindrical", 1028, parallel, lon, east, north)
		return "Equirectangular", method, parameters
	case Sinusoidal:
		return use("Sinusoidal", 0, lon, east, north)
	case Mollweide:
		return use("Mollweide", 0, lon, east, north)
	case ObliqueCylindrical:
		_, method, parameters = use("PROJ ob_tran o_proj=eqc", 0,
			wktAngle("o_lon_p", -p.PoleRotation, 0), wktAngle("o_lat_p", 180-p.Lat, 0), wktAngle("lon_0", p.Lon, 0))
		return "Oblique Cylindrical", method, parameters
	case Orthographic:
		return use("Orthographic", 9840, lat, lon, east, north)
	case Stereographic:
		return use("Stereographic", 0, lat, lon, scale, east, north)
	case PolarStereographic:
		if math.Abs(p.Parallel) == 90 {
			return use("Polar Stereographic (variant A)", 9810,
				wktAngle("Latitude of natural origin", p.Parallel, 8801), lon, scale, east, north)
		}
		return use("Polar Stereographic (variant B)", 9829,
			wktAngle("Latitude of standard parallel", p.Parallel, 8832),
			wktAngle("Longitude of origin", p.Lon, 8833), east, north)
	case LambertAzimuthal:
		return use("Lambert Azimuthal Equal Area", 9820, lat, lon, east, north)
	case Mercator:
		if inIAU {
			return use("Mercator (Spherical)", 1026, lat, lon, east, north)
		}
		return use("Mercator (variant B)", 9805, parallel, lon, east, north)
	case TransverseMercator:
		return use("Transverse Mercator", 9807, lat, lon, scale, east, north)
	default: // LambertConformal, as NewProjection admits no other
		return use("Lambert Conic Conformal (2SP)", 9802,
			wktAngle("Latitude of false origin", p.Lat, 8821), wktAngle("Longitude of false origin", p.Lon, 8822),
			parallel, wktAngle("Latitude of 2nd standard parallel", p.Parallel2, 8824),
			wktLength("Easting at false origin", 0, 8826), wktLength("Northing at false origin", 0, 8827))
	}
}

// wktAxes gives polar axes as meridians, since at a pole there is no east.
func (p Parameters) wktAxes() string {
	if p.Method != PolarStereographic {
		return `AXIS["(E)",east],AXIS["(N)",north]`
	}
	away, up := "south", 180.0
	if p.Lat < 0 {
		away, up = "north", 0
	}
	axis := func(name string, meridian float64) string {
		lon := wktNumber(math.Remainder(p.Lon+meridian, 360))
		return `AXIS["` + name + `",` + away + ",MERIDIAN[" + lon + "," + wktDegree + "]]"
	}
	return axis("easting (X)", 90) + "," + axis("northing (Y)", up)
}

func wktAngle(name string, degrees float64, epsg int) string {
	return `PARAMETER["` + name + `",` + wktNumber(degrees) + "," + wktDegree + wktEPSG(epsg) + "]"
}

func wktLength(name string, metres float64, epsg int) string {
	return `PARAMETER["` + name + `",` + wktNumber(metres) + "," + wktMetre + wktEPSG(epsg) + "]"
}

func wktEPSG(number int) string {
	if number == 0 {
		return ""
	}
	return `,ID["EPSG",` + strconv.Itoa(number) + "]"
}
