package index

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// maxBoxes is how many boxes of the R*Tree one footprint may have.
const maxBoxes = 4

// searchedParts returns the parts of a footprint. A point at a pole lies on
// every meridian, so it is the whole edge of the map.
func searchedParts(g orb.Geometry) []orb.Geometry {
	parts := geo.Parts(g)
	for i, part := range parts {
		if p, ok := part.(orb.Point); ok && math.Abs(p.Lat()) == 90 {
			parts[i] = orb.LineString{{-180, p.Lat()}, {180, p.Lat()}}
		}
	}
	return parts
}

// boxes bounds each part on its own, so that a footprint cut at 180 degrees
// does not span the globe. The last box holds all further parts.
func boxes(g orb.Geometry) (bounds []orb.Bound) {
	for i, part := range searchedParts(g) {
		if i < maxBoxes {
			bounds = append(bounds, part.Bound())
		} else {
			bounds[maxBoxes-1] = bounds[maxBoxes-1].Union(part.Bound())
		}
	}
	return bounds
}

// touches reports whether a footprint and a region, which may be a line or a
// point, have any point in common. Edges are straight in degrees, as in GeoJSON.
func touches(g orb.Geometry, region orb.Bound) bool {
	return slices.ContainsFunc(searchedParts(g), func(part orb.Geometry) bool {
		switch part := part.(type) {
		case orb.Point:
			return region.Contains(part)
		case orb.LineString:
			return pathTouches(part, region)
		case orb.Polygon:
			// If no edge touches the region, it is all inside or all outside.
			rings := slices.DeleteFunc(slices.Clone(part), func(ring orb.Ring) bool { return len(ring) == 0 })
			return slices.ContainsFunc(rings, func(ring orb.Ring) bool { return pathTouches(ring, region) }) ||
				planar.PolygonContains(rings, region.Min)
		}
		return false
	})
}

func pathTouches(path []orb.Point, region orb.Bound) bool {
	for i, a := range path {
		b := path[min(i+1, len(path)-1)]
		if !region.Intersects(a.Bound().Extend(b)) {
			continue
		}
		// The edge misses only if the whole region is on one side of its line.
		side := func(p orb.Point) float64 {
			return float64((b[0]-a[0])*(p[1]-a[1])) - float64((b[1]-a[1])*(p[0]-a[0]))
		}
		s1, s2, s3, s4 := side(region.Min), side(region.Max), side(region.LeftTop()), side(region.RightBottom())
		if min(s1, s2, s3, s4) <= 0 && max(s1, s2, s3, s4) >= 0 {
			return true
		}
	}
	return false
}
