package mapgrid

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/pds3"
)

// How far apart MAP_SCALE and MAP_RESOLUTION may be, as a ratio.
const (
	roundedScale = 1.01 // one is the other, rounded
	otherRadius  = 1.5  // they assume different radii
)

// Read returns the map that a label describes, or nil if it describes no map
// of a body. The rules are laid over those built in for the data set.
func Read(label *pds3.Label, dataSet string, body bodies.Body, rules Rules, report diag.Reporter) *Grid {
	if body.NoSurface {
		return nil
	}
	object := find(&label.Object, isBodyMap)
	if object == nil {
		return nil
	}
	expected, others := conventions(label, dataSet, rules)
	m := newMapLabel(label, object, body, expected[0])
	unplaced := Grid{label: m, Scale: cmp.Or(m.scales(m.equatorial))}
	unplaced.Image, unplaced.Shape = image(label, object)

	if !m.checkRadii(report) {
		return &unplaced
	}
	kind := m.value("MAP_PROJECTION_TYPE")
	if method, _ := m.method(); method == 0 {
		report(diag.Warnf("map-projection-unknown", m.file, kind.Line,
			"MAP_PROJECTION_TYPE %q is not supported, so the map gets no CRS or transform", kind.Text()).
			WithHint("the footprint comes from the label's other coordinates, such as its stated bounds"))
		return &unplaced
	}
	projections, err := m.projections()
	if err == nil {
		unplaced.project(projections[0])
		if unplaced.Shape == nil {
			return &unplaced // a table of map cells, say
		}
		err = m.checkPlaceable(unplaced.Scale)
	}
	if err != nil {
		report(diag.Warnf("map-incomplete", m.file, kind.Line, "the map gets no transform: %v", err).
			WithHint("correct the projection's keywords in the label"))
		return &unplaced
	}
	placed := m.place(unplaced, m.readings(projections, expected), m.readings(projections, others), report)
	return cmp.Or(placed, &unplaced)
}

func (g *Grid) project(p *geo.Projection) {
	if g.projection != p {
		g.projection, g.Scale = p, cmp.Or(g.label.scales(p.Datum.Equatorial))
		g.WKT2, g.Code = p.CRS()
	}
}

// offsets are in pixels. The obsolete X axis is the one along which lines are counted.
func (m *mapLabel) offsets() (sample, line float64, ok bool) {
	sample, hasSample := m.number("SAMPLE_PROJECTION_OFFSET", "Y_AXIS_PROJECTION_OFFSET")
	line, hasLine := m.number("LINE_PROJECTION_OFFSET", "X_AXIS_PROJECTION_OFFSET")
	return sample, line, hasSample && hasLine && max(math.Abs(sample), math.Abs(line)) < 1e15
}

func (m *mapLabel) checkPlaceable(scale float64) error {
	if scale == 0 {
		return errors.New("neither MAP_SCALE nor MAP_RESOLUTION is a pixel size in a known unit")
	}
	if _, _, ok := m.offsets(); !ok {
		return errors.New("LINE_PROJECTION_OFFSET or SAMPLE_PROJECTION_OFFSET is missing")
	}
	if rotation, _ := m.angle("MAP_PROJECTION_ROTATION"); math.Abs(rotation) > 360 {
		return errors.New("MAP_PROJECTION_ROTATION is more than a full turn")
	}
	return nil
}

// A reading is one way to understand a label.
type reading struct {
	projection *geo.Projection
	rules      Rules
	scale      float64
}

func (r reading) of(g Grid) *Grid {
	sample, line, _ := g.label.offsets()
	rotation, _ := g.label.angle("MAP_PROJECTION_ROTATION")
	if r.rules.From == fromMiddle {
		sample, line = sample+float64(g.Shape[1])/2, line+float64(g.Shape[0])/2
	}
	left := float64(r.rules.SampleSign) * (sample + *r.rules.SampleShift)
	top := float64(r.rules.LineSign) * (line + *r.rules.LineShift)
	g.project(r.projection)
	g.Transform, g.rules = transform(left, top, r.scale, rotation), r.rules
	return &g
}

func ratio(a, b float64) float64 { return max(a/b, b/a) }

// readings lists the ways to understand the label, the usual one first.
func (m *mapLabel) readings(projections []*geo.Projection, conventions []Rules) (readings []reading) {
	for _, rules := range conventions {
		for _, p := range projections {
			stated, implied := m.scales(p.Datum.Equatorial)
			readings = append(readings, reading{p, rules, cmp.Or(stated, implied)})
			if stated > 0 && implied > 0 && ratio(stated, implied) > 1+1e-9 {
				readings = append(readings, reading{p, rules, implied})
			}
		}
	}
	return readings
}

// place returns the grid that best fits the stated extents. If none does, it
// reports that and returns nil. One of the guesses is taken only if it fits
// exactly, and none of the expected readings does.
func (m *mapLabel) place(unplaced Grid, readings, guesses []reading, report diag.Reporter) *Grid {
	extents := m.extents()
	chosen, best := readings[0], fit{agrees: extents == nil}
	for i := 0; extents != nil && i < len(readings); i++ {
		if f := extents.fitOf(readings[i].of(unplaced)); f.beats(best) {
			chosen, best = readings[i], f
		}
	}
	guessed := false
	for i := 0; extents != nil && !best.exact && i < len(guesses); i++ {
		if f := extents.fitOf(guesses[i].of(unplaced)); f.exact {
			chosen, best, guessed = guesses[i], f, true
		}
	}
	offset := m.value("LINE_PROJECTION_OFFSET", "X_AXIS_PROJECTION_OFFSET")
	stated, implied := m.scales(chosen.projection.Datum.Equatorial)
	stated = cmp.Or(stated, implied)
	if !best.agrees || ratio(stated, chosen.scale) > otherRadius {
		report(diag.Warnf("map-contradiction", m.file, offset.Line,
			"the offsets and scale put the map outside the extents that the label states, "+
				"so its transform is withheld%s", whereabouts(readings[0].of(unplaced))).
			WithHint(m.remedy(unplaced, readings[0], extents, best.agrees)))
		return nil
	}
	g := chosen.of(unplaced)
	if guessed {
		report(diag.Warnf("map-convention", m.file, offset.Line,
			"the map fits its stated extents exactly only if %s, so it is read that way", chosen.rules.name()).
			WithHint("to confirm it, set the data set's footprint.grid in the configuration to " +
				chosen.rules.settings()))
	}
	if ratio(stated, chosen.scale) > roundedScale {
		g.Scale = chosen.scale
		report(diag.Warnf("map-scale-mismatch", m.file, m.value("MAP_SCALE").Line,
			"MAP_SCALE gives pixels of %.6g m and MAP_RESOLUTION of %.6g m; "+
				"the transform uses the second, which fits the stated extents",
			stated, implied).WithHint("check MAP_SCALE and the radii in the label"))
	}
	return g
}

func whereabouts(g *Grid) string {
	centre, ok := g.Inverse(g.middle())
	if !ok {
		return " (its centre would lie off the body)"
	}
	return fmt.Sprintf(" (its centre would lie at latitude %.4f, east longitude %.4f)", centre[1], centre[0])
}

// remedy names the change that would resolve a contradiction. Making it
// unasked would be a guess.
func (m *mapLabel) remedy(unplaced Grid, usual reading, extents *extents, resolutionFits bool) string {
	if resolutionFits {
		return "MAP_RESOLUTION fits the extents and MAP_SCALE does not: check its value and unit"
	}
	for _, flip := range [][2]int{{-1, 1}, {1, -1}, {-1, -1}} {
		r := usual
		r.rules.SampleSign *= flip[0]
		r.rules.LineSign *= flip[1]
		if extents.fitOf(r.of(unplaced)).agrees {
			return fmt.Sprintf("the grid would fit with sample_sign: %d and line_sign: %d "+
				"under the data set's footprint.grid in the configuration", r.rules.SampleSign, r.rules.LineSign)
		}
	}
	return "check the offsets, MAP_SCALE and POSITIVE_LONGITUDE_DIRECTION; " +
		"footprint.grid in the configuration sets a data set's convention"
}
