package geo

import (
	"encoding/json"
	"strconv"
	"strings"
)

const (
	wktDegree = `ANGLEUNIT["degree",0.0174532925199433]`
	wktMetre  = `LENGTHUNIT["metre",1]`
	meridian0 = "Reference Meridian"
)

// A Datum is the figure that east-positive coordinates refer to. Latitudes
// are planetocentric on a sphere and planetographic on an ellipsoid.
type Datum struct {
	Name              string  // PROJ tells datums apart by name
	Equatorial, Polar float64 // metres
	IAU               int     // code of the geographic system in IAU 2015, or 0
	Ographic          bool    // a sphere is given the planetographic latitudes of a flattened body
}

// Sphere returns a spherical datum without a code.
func Sphere(name string, radius float64) Datum {
	return Datum{Name: name, Equatorial: radius, Polar: radius}
}

// IAUCode spells a number of IAU 2015 as PROJ takes it; 0 gives "".
func IAUCode(number int) string {
	if number == 0 {
		return ""
	}
	return "IAU_2015:" + strconv.Itoa(number)
}

// WKT2 returns the geographic system of d, less what WKT2 lets one leave out.
func (d Datum) WKT2() string {
	return "GEOGCRS[" + d.wktFrame() + `,CS[ellipsoidal,2],AXIS["latitude",north],AXIS["longitude",east],` +
		wktDegree + wktIAU(d.IAU) + "]"
}

// PROJJSON returns the same system as [Datum.WKT2].
func (d Datum) PROJJSON() json.RawMessage {
	type object = map[string]any
	axis := func(name, abbreviation, direction string) object {
		return object{"name": name, "abbreviation": abbreviation, "direction": direction, "unit": "degree"}
	}
	crs := object{
		"$schema": "https://proj.org/schemas/v0.7/projjson.schema.json",
		"type":    "GeographicCRS",
		"name":    d.systemName(),
		"datum": object{
			"type":           "GeodeticReferenceFrame",
			"name":           d.Name,
			"ellipsoid":      object{"name": d.Name, "semi_major_axis": d.Equatorial, "semi_minor_axis": d.Polar},
			"prime_meridian": object{"name": meridian0, "longitude": 0},
		},
		"coordinate_system": object{
			"subtype": "ellipsoidal",
			"axis":    []object{axis("Geodetic latitude", "Lat", "north"), axis("Geodetic longitude", "Lon", "east")},
		},
	}
	if d.IAU != 0 {
		crs["id"] = object{"authority": "IAU", "code": d.IAU, "version": 2015}
	}
	text, _ := json.Marshal(crs) // nil only for radii that are not finite
	return text
}

func (d Datum) spherical() bool { return d.Equatorial == d.Polar }

func (d Datum) systemName() string {
	if d.spherical() && !d.Ographic {
		return d.Name + " / Ocentric"
	}
	return d.Name + " / Ographic"
}

// wktFrame is what a geographic system and the base of a projected one share.
func (d Datum) wktFrame() string {
	inverseFlattening := 0.0
	if !d.spherical() {
		inverseFlattening = d.Equatorial / (d.Equatorial - d.Polar)
	}
	name := wktText(d.Name)
	return wktText(d.systemName()) + ",DATUM[" + name + ",ELLIPSOID[" + name + "," + wktNumber(d.Equatorial) + "," +
		wktNumber(inverseFlattening) + `]],PRIMEM["` + meridian0 + `",0]`
}

func wktIAU(number int) string {
	if number == 0 {
		return ""
	}
	return `,ID["IAU",` + strconv.Itoa(number) + ",2015]"
}

func wktText(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func wktNumber(x float64) string {
	if x == 0 {
		return "0" // never -0
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
