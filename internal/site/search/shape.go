package search

import (
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

// A Box is in tenths of a degree. East is above 1800 if it lies across 180 degrees.
type Box struct{ West, South, East, North int16 }

func (b Box) union(other Box) Box {
	return Box{min(b.West, other.West), min(b.South, other.South), max(b.East, other.East), max(b.North, other.North)}
}

// boxAround rounds outward, with room for the error of the multiplication.
func boxAround(bound orb.Bound) Box {
	tenths := func(rounded float64) int16 { return int16(max(-10_000, min(rounded, 10_000))) }
	down := func(angle float64) int16 { return tenths(math.Floor(float64(angle*10) - 1e-6)) }
	up := func(angle float64) int16 { return tenths(math.Ceil(float64(angle*10) + 1e-6)) }
	return Box{down(bound.Left()), down(bound.Bottom()), up(bound.Right()), up(bound.Top())}
}

// outline returns a footprint as the scripts read it: a list of parts. A part
// is its dimension and then its paths, each of which is a flat list of
// longitudes and latitudes. A ring does not repeat its first point.
func outline(parts []orb.Geometry) string {
	text := []byte{'['}
	for i, part := range parts {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(text, '[', byte('0'+part.Dimensions()))
		for _, path := range pathsOf(part) {
			text = appendPath(append(text, ','), path)
		}
		text = append(text, ']')
	}
	return string(append(text, ']'))
}

// partBounds returns the west, south, east and north of each part, in one flat list.
func partBounds(parts []orb.Geometry) string {
	var corners []orb.Point
	for _, part := range parts {
		bound := boundOf(part)
		corners = append(corners, bound.Min, bound.Max)
	}
	return string(appendPath(nil, corners))
}

// boundOf takes a point at a pole to lie on every meridian.
func boundOf(part orb.Geometry) orb.Bound {
	bound := part.Bound()
	if point, ok := part.(orb.Point); ok && math.Abs(point.Lat()) == 90 {
		bound.Min[0], bound.Max[0] = -180, 180
	}
	return bound
}

func pathsOf(part orb.Geometry) (paths [][]orb.Point) {
	switch part := part.(type) {
	case orb.Point:
		return [][]orb.Point{{part}}
	case orb.LineString:
		return [][]orb.Point{part}
	case orb.Polygon:
		for _, ring := range part {
			if len(ring) > 1 && ring[0] == ring[len(ring)-1] {
				ring = ring[:len(ring)-1]
			}
			if len(ring) > 0 {
				paths = append(paths, ring)
			}
		}
	}
	return paths
}

func appendPath(text []byte, path []orb.Point) []byte {
	text = append(text, '[')
	for i, point := range path {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendFloat(text, point.Lon(), 'f', -1, 64)
		text = append(text, ',')
		text = strconv.AppendFloat(text, point.Lat(), 'f', -1, 64)
	}
	return append(text, ']')
}

// narrowestBox also tries the western parts a turn further east, so that a
// footprint which was cut at 180 degrees does not span the globe.
func narrowestBox(parts []orb.Geometry) Box {
	var plain, turned Box
	for i, part := range parts {
		bound := boundOf(part)
		box := boxAround(bound)
		moved := box
		if bound.Center().Lon() < 0 {
			moved.West, moved.East = box.West+3600, box.East+3600
		}
		if i == 0 {
			plain, turned = box, moved
		}
		plain, turned = plain.union(box), turned.union(moved)
	}
	if turned.East-turned.West < plain.East-plain.West {
		return turned
	}
	return plain
}
