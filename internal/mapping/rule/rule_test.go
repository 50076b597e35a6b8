package rule

import "testing"

// The rules themselves are tested on labels, in package mapper.

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		number   float64
		from, to string
		want     float64
	}{
		{0.121, "KM/PIXEL", "m", 121},
		{7, "METERS/PIXEL", "m", 7},
		{7, "m/pix", "km", 0.007},
		{334.75, "MICROSECONDS", "s", 0.00033475},
		{17.5, "MSEC", "s", 0.0175},
		{40.5, "MS", "s", 0.0405},
		{2, "SECONDS", "ms", 2000},
		{6500, "ANGSTROMS", "um", 0.65},
		{1, "AU", "km", 149597870.7},
		{1, "ASTRONOMICAL_UNIT", "km", 149597870.7},
		{2, "KILOMETERS PER PIXEL", "m", 2000},
		{2, "meters_per_second", "km/second", 0.002},
		{20, "CELSIUS DEGREE", "K", 293.15},
		{3600, "arcsec", "DEGREES", 1},
		{0, "degC", "K", 273.15},
		{5, "N/A", "m", 5},
	} {
		var to Unit
		if err := to.UnmarshalText([]byte(c.to)); err != nil {
			t.Fatal(err)
		}
		if got, err := to.convert(c.number, c.from, nil); got != c.want || err != nil {
			t.Errorf("%v <%s> is %v %s (%v), want %v", c.number, c.from, got, c.to, err, c.want)
		}
	}
}
