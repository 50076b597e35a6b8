// Package spatial tells how two shapes on a body lie to each other. Edges are
// straight in degrees, as in GeoJSON, but 180 and -180 degrees are one meridian,
// and a part that is nothing but a pole lies on every meridian. Lines and areas
// that only reach a pole, at different longitudes, do not meet.
package spatial

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A Shape is a geometry made ready for comparing. It is safe for concurrent use.
type Shape struct {
	parts     []orb.Geometry // without those that are nothing but a pole
	bounds    []orb.Bound    // of each part
	bound     orb.Bound      // of them all
	dimension int
	poles     [2]Location // in the order of poleLatitudes
	hasPole   [2]bool     // as a part of its own

	// flat is the parts on the plane. Unrolled adds a copy on each side, joined to it.
	flat, unrolled func() (geom.Geometry, error)
}

var poleLatitudes = [2]float64{-90, 90}

// A Location is where something lies in a shape.
type Location int

// The locations, from the outside in.
const (
	Exterior Location = iota
	Boundary
	Interior
)

// New takes a geometry on trust.
func New(g orb.Geometry) *Shape {
	s := &Shape{}
	whole := geo.Parts(g)
	for i, latitude := range poleLatitudes {
		s.poles[i] = locatePole(whole, latitude)
	}
	for _, part := range whole {
		if pole := poleOf(part); pole >= 0 {
			s.hasPole[pole] = true
		} else {
			s.parts, s.bounds = append(s.parts, part), append(s.bounds, part.Bound())
		}
	}
	s.bound = orb.Collection(s.parts).Bound()
	s.dimension = max(orb.Collection(s.parts).Dimensions(), 0)
	s.flat = sync.OnceValues(func() (geom.Geometry, error) { return united(s.parts) })
	s.unrolled = sync.OnceValues(s.unroll)
	return s
}

// Checked refuses a geometry that leaves the map or is not valid.
func Checked(g orb.Geometry) (*Shape, error) {
	var all []orb.Ring
	for _, part := range geo.Parts(g) {
		all = append(all, paths(part)...)
	}
	if err := onMap(slices.Concat(all...)...); err != nil {
		return nil, err
	}
	if isTangled(all) {
		return nil, fmt.Errorf("the geometry's edges cross each other more than the limit of %d times", maxCrossings)
	}
	s := New(g)
	err := guarded(func() error {
		plain, err := onPlane(g)
		if err == nil {
			err = plain.Validate()
		}
		if err == nil {
			_, err = s.flat()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("the geometry is not valid: %w", err)
	}
	return s, nil
}

// Box returns the shape of a box, which may be as thin as a line or a point. It
// crosses 180 degrees if west is greater than east.
func Box(west, south, east, north float64) (*Shape, error) {
	if err := onMap(orb.Point{west, south}, orb.Point{east, north}); err != nil {
		return nil, err
	}
	if south > north {
		return nil, fmt.Errorf("the box's south, %v, is above its north, %v", south, north)
	}
	piece := func(west, east float64) orb.Geometry {
		bound := orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
		switch {
		case bound.Min == bound.Max:
			return bound.Min
		case west == east || south == north:
			return orb.LineString{bound.Min, bound.Max}
		}
		return bound.ToPolygon()
	}
	switch {
	case west <= east:
		return New(piece(west, east)), nil
	case west == 180:
		return New(piece(-180, east)), nil
	case east == -180:
		return New(piece(west, 180)), nil
	}
	return New(orb.Collection{piece(west, 180), piece(-180, east)}), nil
}

func onMap(points ...orb.Point) error {
	for _, p := range points {
		if !(math.Abs(p.Lon()) <= 180) {
			return fmt.Errorf("the longitude %v is not between -180 and 180; take 360 from one above 180", p.Lon())
		}
		if !(math.Abs(p.Lat()) <= 90) {
			return fmt.Errorf("the latitude %v is not between -90 and 90; the longitude comes first", p.Lat())
		}
	}
	return nil
}

// paths returns the point, the line or the rings of a part.
func paths(part orb.Geometry) []orb.Ring {
	switch part := part.(type) {
	case orb.Point:
		return []orb.Ring{{part}}
	case orb.LineString:
		return []orb.Ring{orb.Ring(part)}
	case orb.Polygon:
		return part
	}
	return nil
}

func (s *Shape) reaches180() bool {
	return len(s.parts) > 0 && (s.bound.Left() <= -180 || s.bound.Right() >= 180)
}

func (s *Shape) unroll() (geom.Geometry, error) {
	flat, err := s.flat()
	if err != nil {
		return flat, err
	}
	copies := []geom.Geometry{movedEast(flat, -360), flat, movedEast(flat, 360)}
	return geom.UnionMany(copies)
}

func movedEast(g geom.Geometry, degrees float64) geom.Geometry {
	return g.TransformXY(func(p geom.XY) geom.XY { return geom.XY{X: p.X + degrees, Y: p.Y} })
}

// united makes one geometry of parts, which may overlap.
func united(parts []orb.Geometry) (geom.Geometry, error) {
	switch len(parts) {
	case 0:
		return geom.Geometry{}, nil
	case 1:
		return onPlane(parts[0])
	}
	g, err := onPlane(orb.Collection(parts))
	if err != nil {
		return g, err
	}
	return geom.UnaryUnion(g)
}

func onPlane(g orb.Geometry) (geom.Geometry, error) {
	return geom.UnmarshalWKB(wkb.MustMarshal(g), geom.NoValidate{})
}

// guarded turns a panic into an error, since simplefeatures panics on some degenerate inputs.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return work()
}
