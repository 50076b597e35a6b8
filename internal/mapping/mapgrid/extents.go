package mapgrid

import (
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A label's extents may bound pixel centres, pixel edges, or only the data inside
// a margin. So they can expose a wrong sign or unit, but an error of a pixel only
// where another reading meets them exactly.
const (
	exactPixels = 0.05
	slackPixels = 2
	slackShare  = 0.02 // of the map's size
	maxPadding  = 1.5  // size of a grid over that of the extents inside it
	maxRounding = 0.05 // degrees
)

// extents are the bounds that a label states, east-positive.
type extents struct {
	south, north float64
	arcs         []arc // the ways to read the longitudes
	rounding     float64
}

type arc struct{ west, width float64 }

// extents returns nil if the label states no latitudes.
func (m *mapLabel) extents() *extents {
	south, hasSouth := m.angle("MINIMUM_LATITUDE")
	north, hasNorth := m.angle("MAXIMUM_LATITUDE")
	if !hasSouth || !hasNorth || max(math.Abs(south), math.Abs(north)) > 91 || south == 0 && north == 0 {
		return nil
	}
	e := &extents{south: max(-90, min(south, north)), north: min(90, max(south, north))}
	left, right := "WESTERNMOST_LONGITUDE", "EASTERNMOST_LONGITUDE"
	if !has(m.Object, left) {
		left, right = "MINIMUM_LONGITUDE", "MAXIMUM_LONGITUDE"
		if m.east < 0 {
			left, right = right, left
		}
	}
	decimals := 0
	for _, keyword := range []string{"MINIMUM_LATITUDE", "MAXIMUM_LATITUDE", left, right} {
		_, fraction, _ := strings.Cut(m.value(keyword).Raw, ".")
		decimals = max(decimals, len(fraction))
	}
	e.rounding = min(maxRounding, math.Pow10(-decimals))

	west, hasWest := m.angle(left)
	east, hasEast := m.angle(right)
	west, east = m.east*west, m.east*east
	width := east - west
	switch {
	case !hasWest || !hasEast || max(math.Abs(west), math.Abs(east)) > 720:
		e.arcs = []arc{{0, 360}}
	case width == 0 || math.Abs(width) >= 360:
		e.arcs = []arc{{min(west, east), 360}}
	case width < 0:
		e.arcs = []arc{{west, width + 360}}
		if width >= -180 { // the two are swapped, as in old labels
			e.arcs = append(e.arcs, arc{east, -width})
		}
	default:
		e.arcs = []arc{{west, width}}
		if width > 180 { // the least and greatest of longitudes that cross 0
			e.arcs = append(e.arcs, arc{east, 360 - width})
		}
	}
	return e
}

// placings returns where the arcs may lie on a map with this central meridian.
func (e *extents) placings(centre float64) (arcs []arc) {
	for _, a := range e.arcs {
		arcs = append(arcs, a)
		if a.width > 359 {
			arcs = append(arcs, arc{centre - 180, 360})
		}
		for turn := -1080.0; turn <= 1080; turn += 360 {
			// A sliver of overlap would let a global map with the wrong sign pass.
			overlap := min(a.west+turn+a.width, centre+180) - max(a.west+turn, centre-180)
			if turn != 0 && overlap > a.width/4 {
				arcs = append(arcs, arc{a.west + turn, a.width})
			}
		}
	}
	return arcs
}

// A fit says how a grid lies against the stated extents.
type fit struct {
	agrees bool
	exact  bool    // the extents are the grid's edges, or the centres of its outermost pixels
	gap    float64 // pixels between the edges of the two, with a limit on each edge's part
}

// beats asks for a clear gain, so that the usual reading of a label stays
// where the extents cannot tell.
func (f fit) beats(other fit) bool {
	if f.exact != other.exact {
		return f.exact
	}
	return f.agrees && (!other.agrees || f.gap < other.gap/2-slackPixels)
}

// fitOf compares g with the stated extents, in g's pixels.
func (e *extents) fitOf(g *Grid) (best fit) {
	lines, samples := float64(g.Shape[0]), float64(g.Shape[1])
	pixel := math.Hypot(g.Transform[0], g.Transform[1])
	perDegree := degree * g.projection.Datum.Equatorial / pixel
	rounding := e.rounding * perDegree
	// A band round a pole is a ring on a polar map, and the box round a ring holds its hole too.
	if centre, ok := g.Inverse(g.middle()); ok {
		lat := g.label.convert(centre[1], false, g.label.graphicKeywords)
		if max(e.south-lat, lat-e.north)*perDegree > math.Hypot(lines, samples)+slackPixels+rounding {
			return fit{}
		}
	}
	for _, a := range e.placings(g.projection.Lon) {
		stated := e.inPixels(g, a)
		inside, round, gap := true, true, 0.0
		for axis, size := range []float64{samples, lines} {
			span := stated.Max[axis] - stated.Min[axis]
			slack := slackPixels + slackShare*min(span, max(lines, samples))
			// How far the grid sticks out at either end.
			before, after := stated.Min[axis], size-stated.Max[axis]
			inside = inside && max(before, after) <= slack+min(rounding, span/2)
			round = round && min(before, after) >= -slack && size <= span*maxPadding
			gap += min(math.Abs(before), slack) + min(math.Abs(after), slack)
		}
		if (inside || round) && (!best.agrees || gap < best.gap) {
			best.agrees, best.gap = true, gap
		}
		best.exact = best.exact || isInset(stated, samples, lines, 0) || isInset(stated, samples, lines, 0.5)
	}
	return best
}

// isInset reports whether a box lies so many pixels inside all four edges of a grid.
func isInset(box orb.Bound, samples, lines, pixels float64) bool {
	for _, margin := range [...]float64{box.Min[0], box.Min[1], samples - box.Max[0], lines - box.Max[1]} {
		if math.Abs(margin-pixels) > exactPixels {
			return false
		}
	}
	return true
}

// inPixels returns the samples and lines that the extents cover.
func (e *extents) inPixels(g *Grid, a arc) orb.Bound {
	const steps = 16
	p, m := g.projection, g.label
	south, north := m.convert(e.south, m.graphicKeywords, graphic(p)), m.convert(e.north, m.graphicKeywords, graphic(p))
	middle := g.middle()
	bound := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	for i := range steps + 1 {
		for j := range steps + 1 {
			at := p.Forward(orb.Point{a.west + a.width*float64(i)/steps, south + (north-south)*float64(j)/steps})
			if p.Method == geo.ObliqueCylindrical { // a swath may run over the seam
				at[0] = middle[0] + math.Remainder(at[0]-middle[0], 2*math.Pi*p.Datum.Equatorial)
			}
			at = g.toPixel(at)
			if !math.IsNaN(at[0] + at[1]) {
				bound = bound.Extend(at)
			}
		}
	}
	return bound
}
