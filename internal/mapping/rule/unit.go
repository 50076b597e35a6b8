package rule

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Unit is a unit of measure. "Per pixel" is ignored, so km/pixel is a length.
type Unit struct {
	name, quantity string
	factor, offset float64 // to the quantity's base unit
}

var units = func() map[string]Unit {
	all := map[string]Unit{}
	for _, u := range []Unit{
		{"ns nanosecond nsec", "time", 1e-9, 0},
		{"us µs μs microsecond microsec usec", "time", 1e-6, 0},
		{"ms millisecond millisec msec", "time", 1e-3, 0},
		{"s second sec", "time", 1, 0},
		{"min minute", "time", 60, 0},
		{"h hour hr localday/24", "time", 3600, 0},
		{"d day", "time", 86400, 0},
		{"angstrom a å", "length", 1e-10, 0},
		{"nm nanometer nanometre", "length", 1e-9, 0},
		{"um µm μm micron micrometer micrometre", "length", 1e-6, 0},
		{"mm millimeter millimetre", "length", 1e-3, 0},
		{"cm centimeter centimetre", "length", 1e-2, 0},
		{"m meter metre", "length", 1, 0},
		{"km kilometer kilometre", "length", 1e3, 0},
		{"au astronomicalunit", "length", 149597870700, 0},
		{"deg degree", "angle", 1, 0},
		{"arcmin arcminute", "angle", 1.0 / 60, 0},
		{"arcsec arcsecond", "angle", 1.0 / 3600, 0},
		{"rad radian", "angle", 180 / math.Pi, 0},
		{"mrad milliradian", "angle", 0.18 / math.Pi, 0},
		{"urad microradian", "angle", 0.00018 / math.Pi, 0},
		{"hz hertz", "frequency", 1, 0},
		{"khz kilohertz", "frequency", 1e3, 0},
		{"mhz megahertz", "frequency", 1e6, 0},
		{"ghz gigahertz", "frequency", 1e9, 0},
		{"k kelvin degk degreek degreesk", "temperature", 1, 0},
		{"degc celsius c degreec degreesc celsiusdegree degreecelsius degreescelsius", "temperature", 1, 273.15},
		{"m/s m/sec m/second meter/second meters/second", "speed", 1, 0},
		{"km/s km/sec km/second kilometer/second kilometers/second", "speed", 1e3, 0},
		{"pa pascal", "pressure", 1, 0},
		{"mbar millibar hpa", "pressure", 100, 0},
		{"bar", "pressure", 1e5, 0},
	} {
		for _, name := range strings.Fields(u.name) {
			u.name = name
			all[name] = u
		}
	}
	return all
}()

func findUnit(name string) (Unit, bool) {
	name = strings.ToLower(name)
	name = strings.ReplaceAll(strings.ReplaceAll(name, " ", ""), "_", "")
	name = strings.Replace(name, "per", "/", 1)
	for _, perPixel := range []string{"/pixel", "/pixels", "/pix", "/px"} {
		name = strings.TrimSuffix(name, perPixel)
	}
	u, ok := units[name]
	if !ok {
		u, ok = units[strings.TrimSuffix(name, "s")]
	}
	return u, ok
}

// UnmarshalText finds a unit by any of its spellings.
func (u *Unit) UnmarshalText(text []byte) error {
	found, ok := findUnit(string(text))
	if !ok {
		nearest := strictyaml.Nearest(string(text), slices.Sorted(maps.Keys(units)))
		return fmt.Errorf("unknown unit %q; the nearest is %q", text, nearest)
	}
	*u = found
	return nil
}

// convert brings a number from its stated unit, or else the assumed one, to u.
func (u *Unit) convert(number float64, stated string, assumed *Unit) (float64, error) {
	if strings.EqualFold(stated, u.name) {
		return number, nil
	}
	from := *u
	if !(pds3.Value{Raw: stated}).Null() && !strings.EqualFold(stated, "none") {
		from, _ = findUnit(stated)
		if from.quantity != u.quantity {
			return 0, fmt.Errorf("<%s> cannot be converted to %s", stated, u.name)
		}
	} else if assumed != nil {
		from = *assumed
	}
	if from.factor == u.factor && from.offset == u.offset {
		return number, nil
	}
	return tidy((number*from.factor + from.offset - u.offset) / u.factor), nil
}
