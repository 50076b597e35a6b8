package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"
)

// Parts returns the points, lines and polygons of a geometry that are not empty.
func Parts(g orb.Geometry) []orb.Geometry {
	switch g := g.(type) {
	case nil:
		return nil
	case orb.MultiPoint:
		return partsOf(g)
	case orb.MultiLineString:
		return partsOf(g)
	case orb.MultiPolygon:
		return partsOf(g)
	case orb.Collection:
		return partsOf(g)
	}
	if g.Bound().IsEmpty() {
		return nil
	}
	return []orb.Geometry{g}
}

func partsOf[G orb.Geometry](members []G) (parts []orb.Geometry) {
	for _, member := range members {
		parts = append(parts, Parts(member)...)
	}
	return parts
}

// Rejoin undoes the cut at 180 degrees, for the formats that cannot express it.
// The parts that begin before the longitude west move a full turn east, so that
// their longitudes go on past 180. Lines that then meet become one, and so do
// areas, by way of unite: [Union] or [UnroundedUnion].
func Rejoin(parts []orb.Geometry, west float64, unite func([]orb.Geometry) (orb.Geometry, error)) []orb.Geometry {
	// The work is done on a map that is turned to begin just before west.
	turn := math.Floor(west) + 180
	pieces := make([]orb.Geometry, len(parts))
	onlyAreas := true
	for i, part := range parts {
		east := -turn
		if part.Bound().Left() < west {
			east += 360
		}
		pieces[i] = movedEast(orb.Clone(part), east)
		onlyAreas = onlyAreas && part.Dimensions() == 2
	}
	if !onlyAreas {
		pieces = joinLines(pieces)
	} else if joined, err := unite(pieces); err == nil { // areas that cannot be joined stay apart
		pieces = Parts(joined)
	}
	return Parts(movedEast(orb.Collection(pieces), turn))
}

// UnroundedUnion joins areas. Unlike [Union], it neither rounds their points nor
// drops those that lie on a straight edge.
func UnroundedUnion(areas []orb.Geometry) (orb.Geometry, error) {
	g, err := geom.UnmarshalWKB(wkb.MustMarshal(orb.Collection(areas)))
	if err == nil {
		g, err = geom.UnaryUnion(g)
	}
	if err != nil {
		return nil, err
	}
	return wkb.Unmarshal(g.ForceCCW().AsBinary())
}

// movedEast moves a geometry, in place.
func movedEast(g orb.Geometry, degrees float64) orb.Geometry {
	return project.Geometry(g, func(p orb.Point) orb.Point { return orb.Point{p.Lon() + degrees, p.Lat()} })
}

// joinLines makes one line of those that each start where the one before ends.
func joinLines(parts []orb.Geometry) []orb.Geometry {
	joined := []orb.Geometry{parts[0]}
	for _, part := range parts[1:] {
		before, followsLine := joined[len(joined)-1].(orb.LineString)
		line, isLine := part.(orb.LineString)
		if followsLine && isLine && line[0] == before[len(before)-1] {
			joined[len(joined)-1] = slices.Concat(before, line[1:])
		} else {
			joined = append(joined, part)
		}
	}
	return joined
}
