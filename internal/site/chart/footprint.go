package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A Footprint is a product's place, ready to be drawn. It is plain data, so it can be stored.
type Footprint struct {
	Title, Page string
	Hash        uint64
	Parts       []Part
	Box         []float64
	Points      int
	Cells       []uint16 // of a density map
	IsWide      bool     // it covers most of the map, and would tint it
}

// A Part is a point, a line, or the rings of a polygon.
type Part struct {
	Paths  []orb.LineString
	IsArea bool
}

// NewFootprint takes an RFC 7946 geometry, and returns nil if it is empty or
// off the body. The hash of the product decides whether a sample includes it.
func NewFootprint(g orb.Geometry, title, page string, hash uint64) *Footprint {
	f := &Footprint{Title: title, Page: page, Hash: hash, Parts: split(g)}
	for _, part := range f.Parts {
		for _, path := range part.Paths {
			if slices.ContainsFunc(path, func(p orb.Point) bool { return !world.window.Contains(p) }) {
				return nil
			}
			f.Points += len(path)
		}
	}
	if f.Points == 0 {
		return nil
	}
	f.Box, f.Cells = geo.BBox(g), cellsOf(f.Parts)
	f.IsWide = len(f.Cells) > rows*columns*3/5
	return f
}

func split(g orb.Geometry) (parts []Part) {
	for _, each := range geo.Parts(g) {
		switch each := each.(type) {
		case orb.Point:
			parts = append(parts, Part{Paths: []orb.LineString{{each}}})
		case orb.LineString:
			parts = append(parts, Part{Paths: []orb.LineString{each}})
		case orb.Polygon:
			area := Part{IsArea: true}
			for _, ring := range each {
				area.Paths = append(area.Paths, orb.LineString(ring))
			}
			parts = append(parts, area)
		}
	}
	return parts
}

// Figures show the footprint close up, where that helps, and on the whole body.
func (f *Footprint) Figures() (figures []Figure) {
	views := []view{world}
	if near, ok := closeUp(f.Box); ok {
		views = []view{near, world}
	}
	for _, v := range views {
		draw := func(c *canvas) { f.draw(c, v, true) }
		figures = append(figures, v.figure("img", "Map of the footprint", draw))
	}
	return figures
}

// smallest is the size in a drawing under which a shape becomes a dot.
const smallest = 5

// draw adds what the view shows of the footprint. The fill and the outline
// are separate, so that no outline runs where the shape was only cut.
func (f *Footprint) draw(c *canvas, v view, isFilled bool) {
	fill, line, dots := pen{view: v}, pen{view: v}, pen{view: v}
	for _, part := range f.Parts {
		for _, turn := range []float64{-360, 0, 360} {
			if turn != 0 && v.kind != "zoom" {
				continue
			}
			paths := part.within(v.window, turn)
			if len(paths) == 0 {
				continue
			}
			if drawn := v.extent(paths); max(drawn.Max[0]-drawn.Min[0], drawn.Max[1]-drawn.Min[1]) < smallest {
				dots.dot(drawn.Center())
				continue
			}
			for _, path := range paths {
				if part.IsArea && isFilled {
					fill.trace(path, false)
				}
				line.trace(path, part.IsArea && v.kind != world.kind)
			}
		}
	}
	if slices.Equal(fill.d, line.d) {
		c.path("area edge", fill.d)
	} else {
		c.path("area", fill.d)
		c.path("edge", line.d)
	}
	c.path("dot", dots.d)
}

// within returns the part's paths, moved east by turn and cut to a window.
func (p Part) within(window orb.Bound, turn float64) (paths []orb.LineString) {
	for _, path := range p.Paths {
		moved := path.Clone()
		for i := range moved {
			moved[i][0] += turn
		}
		switch {
		case len(moved) == 0 || !window.Intersects(moved.Bound()):
		case len(moved) == 1:
			paths = append(paths, moved)
		case p.IsArea:
			// A ring that only touches the window is cut down to a line.
			ring := clip.Ring(window, orb.Ring(moved))
			if b := ring.Bound(); len(ring) > 0 && b.Max[1] > window.Min[1] && b.Min[1] < window.Max[1] {
				paths = append(paths, orb.LineString(ring))
			}
		default:
			paths = append(paths, clip.LineString(window, moved)...)
		}
	}
	return paths
}

// extent returns the bounds of paths in the drawing.
func (v view) extent(paths []orb.LineString) orb.Bound {
	bound := v.project(paths[0][0]).Bound()
	for _, path := range paths {
		for i := 1; i < len(path); i++ {
			v.along(path[i-1], path[i], func(at orb.Point) { bound = bound.Extend(at) })
		}
	}
	return bound
}

// along visits the drawing's points from just after a to b. An edge is
// straight in longitude and latitude, so it curves round a pole.
func (v view) along(a, b orb.Point, visit func(orb.Point)) {
	steps := 1.0
	if v.pole != 0 {
		steps = max(1, math.Ceil(math.Abs(b[0]-a[0])/4))
	}
	for i := 1.0; i <= steps; i++ {
		visit(v.project(between(a, b, i/steps)))
	}
}

func between(a, b orb.Point, share float64) orb.Point {
	return orb.Point{a[0] + (b[0]-a[0])*share, a[1] + (b[1]-a[1])*share}
}

// isCut reports whether an edge lies along 180°, a pole or the window's border.
func (v view) isCut(a, b orb.Point) bool {
	w := v.window
	alongSide := a[0] == b[0] && (math.Abs(a[0]) == 180 || a[0] == w.Min[0] || a[0] == w.Max[0])
	alongTopOrBottom := a[1] == b[1] && (a[1] == w.Min[1] || a[1] == w.Max[1])
	return alongSide || alongTopOrBottom
}

// A pen writes the data of an SVG path.
type pen struct {
	view view
	d    []byte
	at   orb.Point
}

func (p *pen) step(command byte, to orb.Point) {
	p.d = strconv.AppendFloat(append(p.d, command), round(to[0], 1), 'f', -1, 64)
	p.d = strconv.AppendFloat(append(p.d, ' '), round(to[1], 1), 'f', -1, 64)
	p.at = to
}

func (p *pen) dot(at orb.Point) {
	if len(p.d) == 0 || apart(p.at, at) {
		p.step('M', at)
		p.d = append(p.d, "h0"...)
	}
}

// apart reports whether two points of a drawing can be told apart.
func apart(a, b orb.Point) bool { return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1]) >= 1 }

func (p *pen) trace(path orb.LineString, skipCuts bool) {
	down := false
	for i := 1; i < len(path); i++ {
		if skipCuts && p.view.isCut(path[i-1], path[i]) {
			down = false
			continue
		}
		if !down {
			p.step('M', p.view.project(path[i-1]))
			down = true
		}
		p.view.along(path[i-1], path[i], func(at orb.Point) {
			if apart(p.at, at) {
				p.step('L', at)
			}
		})
	}
}
