// Package footprint finds where a product lies on its target. It tries the
// sources of a footprint in order, and reads each by the conventions of the
// label or table that it stands in. Package geo draws the shapes.
package footprint

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/mapping/mapgrid"
)

// A Result is a product's footprint. Without one, only Grid may be set.
type Result struct {
	Geometry orb.Geometry
	BBox     []float64
	Source   string        // as in Rules.Sources
	Keywords []string      // those it was made from
	Grid     *mapgrid.Grid // of a map, whichever source was used

	search *search
}

// Point returns the east longitude, from 0 to 360, and the planetocentric latitude
// of the scene's CENTER, or of one of the points in mappings/footprints.yaml.
func (r Result) Point(name string) (orb.Point, bool) {
	if r.search == nil {
		return orb.Point{}, false
	}
	s := *r.search
	if families, ok := builtIn().Points[name]; ok {
		s.rules.Keywords = families
	} else if !slices.Contains(s.rules.Sources, fromPoint) {
		return orb.Point{}, false
	}
	p, ok := s.sceneCentre()
	round := func(x float64) float64 { return math.Round(x*1e6)/1e6 + 0 }
	return orb.Point{round(math.Mod(p.Lon()+720, 360)), round(p.Lat())}, ok
}

// A Finder finds the footprints of one volume. It is safe for concurrent use.
type Finder struct {
	swaths geometryIndex
	tables sync.Map // *side.Table to its *tableConventions
}

// New reads the volume's geometry indexes, if it has any. A fault in them is a
// finding; the only error is that of the context.
func New(ctx context.Context, v *volume.Volume, report diag.Reporter) (*Finder, error) {
	f := new(Finder)
	return f, f.swaths.load(ctx, v, report)
}

// Find returns the footprint of p from the first source that gives a valid
// one. It warns, through p, of each source that is there and does not. The rules
// come from [Rules.Complete].
func (f *Finder) Find(p *volume.Product, dataSet string, body bodies.Body, rules Rules) Result {
	if body.NoSurface {
		return Result{}
	}
	s := &search{finder: f, product: p, body: body, rules: rules}
	for row := range p.Rows() {
		s.rows = append(s.rows, &row)
	}
	if p.Label != nil {
		s.grid = mapgrid.Read(p.Label, dataSet, body, s.rules.gridRules(p.Label), p.Report)
	}
	for _, source := range s.rules.Sources {
		if g, keywords := s.try(source); g != nil {
			return Result{Geometry: g, BBox: geo.BBox(g), Source: source, Keywords: keywords, Grid: s.grid, search: s}
		}
	}
	return Result{Grid: s.grid, search: s}
}

// A search is the work on one product.
type search struct {
	finder  *Finder
	product *volume.Product
	rows    []*side.Row // of product
	body    bodies.Body
	rules   Rules
	grid    *mapgrid.Grid
}

func (s *search) try(source string) (orb.Geometry, []string) {
	switch source {
	case fromGeometryIndex:
		return s.fromGeometryIndex()
	case fromGrid:
		return s.fromGrid()
	case fromWKT:
		return s.fromWKT()
	}
	for c := range s.stated(source) {
		g, err := s.shape(c)
		if err != nil {
			s.unusable(c.file, c.line, c.names(), err)
		} else if g != nil {
			return g, c.family.keywords()
		}
	}
	return nil, nil
}

func (s *search) unusable(file string, line int, what string, err error) {
	s.product.Report(diag.Warnf("footprint-unusable", file, line, "no footprint from %s: %v", what, err).
		WithHint("the next source is tried; " +
			"the footprint rules of the configuration choose sources, conventions and fill values"))
}

func (s *search) fromGrid() (orb.Geometry, []string) {
	plane := s.grid.Plane()
	if plane == nil {
		return nil, nil
	}
	// Producers disagree by half a pixel on where a grid starts.
	slack := 0.0
	if s.body.Radius > 0 {
		slack = 0.6 * s.grid.Scale / s.body.Radius * 180 / math.Pi
	}
	g, err := geo.Outline(plane, s.grid.Inverse, slack)
	if err != nil {
		s.unusable(s.product.Label.File, projectionOf(s.product.Label).Line, "the map's grid", err)
		return nil, nil
	}
	return g, []string{"MAP_PROJECTION_TYPE"}
}

// fromWKT reads a cell in well-known text. Most columns of such names may also hold other things.
func (s *search) fromWKT() (orb.Geometry, []string) {
	for _, row := range s.rows {
		for _, column := range builtIn().WKTColumns {
			cell, _ := row.Get(column)
			mayBeOther := !strings.Contains(column, "WKT") && !strings.Contains(cell.Raw, "(")
			if cell.Null() || mayBeOther {
				continue
			}
			g, isGuess, err := geo.FromWKT(cell.Raw)
			if isGuess {
				s.product.Report(diag.Warnf("footprint-bounds-reversed", row.Table.File, row.Line,
					"%s is a clockwise box over 270 degrees wide; it is taken to cross the map's edge", column).
					WithHint("if the wide box is meant, write its corners counter-clockwise"))
			}
			if err != nil {
				s.unusable(row.Table.File, row.Line, column, err)
			} else if g != nil {
				return g, []string{column}
			}
		}
	}
	return nil, nil
}
