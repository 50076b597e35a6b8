package geo

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"
)

var sridPrefix = regexp.MustCompile(`(?i)^\s*SRID=\d+\s*;`)

// FromWKT reads well-known text in degrees of longitude and latitude. Its edges are
// straight on the map, as in a GIS. An empty shape gives neither a geometry nor an error.
func FromWKT(text string) (orb.Geometry, error) {
	whole, err := geom.UnmarshalWKT(strings.ToUpper(sridPrefix.ReplaceAllString(text, "")), geom.NoValidate{})
	if err != nil {
		return nil, fmt.Errorf("it is not well-known text: %v", err)
	}
	var parts []orb.Geometry
	for _, stated := range whole.Force2D().Dump() {
		if stated.IsEmpty() {
			continue
		}
		part, err := wkb.Unmarshal(stated.AsBinary())
		if err != nil {
			return nil, err
		}
		part, err = onMap(part)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return nil, nil
	}
	return Union(parts)
}

// onMap makes a point, a line or a polygon valid, with longitudes from -180 to 180.
func onMap(part orb.Geometry) (orb.Geometry, error) {
	bound := part.Bound()
	if polygon, ok := part.(orb.Polygon); ok {
		bound = orb.MultiPoint(slices.Concat(polygon...)).Bound()
	}
	if !(bound.Left() >= -360 && bound.Right() <= 720 && bound.Bottom() >= -90 && bound.Top() <= 90) {
		return nil, errors.New("its coordinates are not degrees of longitude and then of latitude")
	}
	switch part := part.(type) {
	case orb.Polygon:
		return polygonOnMap(part)
	case orb.LineString:
		var pieces []orb.Geometry
		for _, piece := range FoldLine(withoutJumps(part, part[0].Lon())) {
			pieces = append(pieces, piece)
		}
		if pieces != nil {
			return Union(pieces)
		}
	}
	return Line([]orb.Point{bound.Min})
}

func polygonOnMap(polygon orb.Polygon) (orb.Geometry, error) {
	for i, ring := range polygon {
		if len(ring) < 3 {
			return nil, errNoArea
		}
		path := withoutJumps(orb.LineString(append(ring, ring[0])), polygon[0][0].Lon())
		if math.Abs(path[0].Lon()-path[len(path)-1].Lon()) > 180 { // It goes round a pole.
			if len(polygon) > 1 {
				return nil, errors.New("a ring goes round a pole, and the polygon has a hole")
			}
			return Ring(ring)
		}
		polygon[i] = orb.Ring(path)
	}
	area, err := Untangle(orb.MultiPolygon{polygon})
	if err != nil {
		return nil, err
	}
	area, err = FoldArea(area)
	if err != nil {
		return nil, err
	}
	var o overlay
	return o.finish(fromPolygons(project.MultiPolygon(area, toGrid)))
}

// withoutJumps adds turns to a path that leaves the map on one side and comes back on
// the other, so that it runs on from near a longitude. An edge of a whole turn stays.
func withoutJumps(path orb.LineString, near float64) orb.LineString {
	const leastJump = 270 // degrees; a shorter edge is that of a wide shape
	joined := path.Clone()
	turns, previous := 0.0, near
	for i, p := range path {
		if step := p.Lon() - previous; math.Abs(step) > leastJump && math.Abs(step) != 360 {
			turns -= 360 * math.Round(step/360)
		}
		joined[i][0], previous = p.Lon()+turns, p.Lon()
	}
	return joined
}
