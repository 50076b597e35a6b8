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
// isGuess says that a large box was taken to cross the map's edge, and may be meant as drawn.
func FromWKT(text string) (g orb.Geometry, isGuess bool, err error) {
	whole, err := geom.UnmarshalWKT(strings.ToUpper(sridPrefix.ReplaceAllString(text, "")), geom.NoValidate{})
	if err != nil {
		return nil, false, fmt.Errorf("it is not well-known text: %v", err)
	}
	var parts []orb.Geometry
	for _, stated := range whole.Force2D().Dump() {
		if stated.IsEmpty() {
			continue
		}
		part, err := wkb.Unmarshal(stated.AsBinary())
		if err != nil {
			return nil, false, err
		}
		if polygon, ok := part.(orb.Polygon); ok && isWideBox(polygon[0]) {
			isGuess = isGuess || polygon[0].Orientation() != orb.CCW
		}
		part, err = onMap(part)
		if err != nil {
			return nil, false, err
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return nil, false, nil
	}
	g, err = Union(parts)
	return g, isGuess, err
}

// leastJump is the width in degrees above which an edge may go the other way, over the map's edge.
const leastJump = 270

// isWideBox reports whether a ring is an upright box with an edge that may jump, and is
// no small scene if it does. Only its winding then tells which side is meant.
func isWideBox(ring orb.Ring) bool {
	const smallScene = 30 // degrees
	box := ring.Bound()
	width, height := box.Right()-box.Left(), box.Top()-box.Bottom()
	isSmall := 360-width <= smallScene && height <= smallScene
	isOffSides := func(p orb.Point) bool { return p.Lon() != box.Left() && p.Lon() != box.Right() }
	lacks := func(corner orb.Point) bool { return !slices.Contains(ring, corner) }
	corners := []orb.Point{box.Min, box.RightBottom(), box.Max, box.LeftTop()}
	isUpright := !slices.ContainsFunc(ring, isOffSides) && !slices.ContainsFunc(corners, lacks)
	return isUpright && width > leastJump && width < 360 && !isSmall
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
	isAsDrawn := isWideBox(polygon[0]) && polygon[0].Orientation() == orb.CCW
	for i, ring := range polygon {
		if len(ring) < 3 {
			return nil, errNoArea
		}
		if isAsDrawn {
			polygon[i] = append(ring, ring[0])
			continue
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
