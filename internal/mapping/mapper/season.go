package mapper

import (
	"math"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
	"github.com/pds3stac/pds3stac/pds3"
)

const marsNAIF = 499

// marsSeason returns the MARS_YEAR or the SOLAR_LONGITUDE at the start of an
// observation of Mars. One that lasts too long for a single value has none.
func (r *reading) marsSeason(keyword string) pds3.Value {
	const longestSeason = 2 // degrees
	start, ok := r.properties[field.Datetime].(time.Time)
	if !ok || r.body.NAIF != marsNAIF || field.HasStandInTime(r.properties) {
		return pds3.Value{}
	}
	first := marsLongitude(start)
	last := first
	if end, ok := r.properties[field.EndDatetime].(time.Time); ok {
		last = marsLongitude(end)
	}
	years := math.Floor(first / 360)
	isBrief := last-first <= longestSeason
	switch {
	case keyword == "MARS_YEAR" && (isBrief || math.Floor(last/360) == years):
		return rule.ValueOf(years + 1)
	case keyword == "SOLAR_LONGITUDE" && isBrief:
		return rule.ValueOf(rounded(first-360*years, 2))
	}
	return pds3.Value{}
}

// marsLongitude returns the degrees of solar longitude since the northern spring
// equinox of 11 April 1955, which opened Mars year 1. The series is that of Allison
// and McEwen (2000), without the other planets' pull, which is under 0.03 degrees.
func marsLongitude(t time.Time) float64 {
	const j2000 = 946727935.816 // 2000-01-01T12:00 in terrestrial time, in Unix seconds
	days := (float64(t.Unix()) - j2000) / 86400
	anomaly := (19.3871 + 0.52402073*days) * math.Pi / 180
	meanSun := 270.3871 + 0.524038496*days + 23*360 // J2000 fell in year 24
	return meanSun + (10.691+3e-7*days)*math.Sin(anomaly) + 0.623*math.Sin(2*anomaly) +
		0.050*math.Sin(3*anomaly) + 0.005*math.Sin(4*anomaly)
}

// findSeason marks a solar longitude that the archive does not state.
func (r *reading) findSeason() {
	if origin := r.applyNamed(field.SolarLongitude); origin.In == rule.Derived {
		r.properties[field.SolarLongitudeSource] = "computed"
		r.origins.copy(field.SolarLongitudeSource, field.SolarLongitude)
	}
}
