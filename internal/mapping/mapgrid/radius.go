package mapgrid

import "github.com/pds3stac/pds3stac/diag"

// How far a label's radius may lie outside the body's polar and equatorial ones, as a ratio.
const (
	roundBody      = 200e3 // metres; a smaller body may be of any shape
	roundSlack     = 1.25
	irregularSlack = 3
)

// suits reports whether the body could have a radius. Any suits a body of unknown size.
func (m *mapLabel) suits(radius float64) bool {
	slack := roundSlack
	if m.body.Radius < roundBody {
		slack = irregularSlack
	}
	return m.body.Radius == 0 || radius >= m.body.Polar/slack && radius <= m.body.Equatorial*slack
}

// statedRadius returns metres, or 0.
func (m *mapLabel) statedRadius(keyword string) float64 {
	return metres(m.value(keyword), m.body.Radius)
}

// unitSlip returns the factor that mends a radius whose metres are called
// kilometres, or the reverse. It is 1 for any other radius.
func (m *mapLabel) unitSlip(keyword string) float64 {
	stated := m.statedRadius(keyword)
	for _, factor := range [...]float64{1, 1e-3, 1e3} {
		if m.suits(stated * factor) {
			return factor
		}
	}
	return 1
}

// radius returns metres, or 0.
func (m *mapLabel) radius(keyword string) float64 {
	return tidy(m.statedRadius(keyword) * m.unitSlip(keyword))
}

// checkRadii warns of a radius that is far from the body's. It reports false if
// no slip of the unit explains that, since the map may then be of another body.
func (m *mapLabel) checkRadii(report diag.Reporter) bool {
	var slipped string
	warn := func(keyword, outcome string) {
		report(diag.Warnf("map-radius", m.file, m.value(keyword).Line,
			"%s is %.7g km and the radius of %s %.7g km, so %s",
			keyword, m.statedRadius(keyword)/1000, m.body.Name, m.body.Radius/1000, outcome).
			WithHint("correct the radius, its unit or TARGET_NAME; bodies in the configuration sets a body's size"))
	}
	for _, keyword := range [...]string{"A_AXIS_RADIUS", "C_AXIS_RADIUS"} {
		radius := m.radius(keyword)
		if radius > 0 && !m.suits(radius) {
			warn(keyword, "the map gets no CRS or transform")
			return false
		}
		if slipped == "" && m.unitSlip(keyword) != 1 {
			slipped = keyword
		}
	}
	if slipped != "" {
		warn(slipped, "the unit is taken to be wrong by a factor of 1000")
	}
	return true
}
