package filter

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// HasFootprint holds for the products that have a footprint.
type HasFootprint struct{}

func (HasFootprint) Bind(t Table) Test {
	return func(row int) bool { return len(t.Boxes(row)) > 0 }
}

// Regions holds when a product's footprint touches one of the boxes, which
// lie between -180 and 180 degrees.
type Regions struct{ Boxes []orb.Bound }

// Box returns the boxes of a region, cut at 180 degrees. Its longitudes ascend
// by one turn at most, from a start between -360 and 360.
func Box(longitudes, latitudes Range) (boxes []orb.Bound) {
	box := func(west, east float64) orb.Bound {
		return orb.Bound{Min: orb.Point{west, latitudes.Low}, Max: orb.Point{east, latitudes.High}}
	}
	if latitudes.Low == 90 || latitudes.High == -90 { // A pole has every longitude.
		return []orb.Bound{box(-180, 180)}
	}
	for _, turn := range []float64{360, 0, -360, -720} {
		west, east := max(shift(longitudes.Low, turn), -180), min(shift(longitudes.High, turn), 180)
		if west <= east {
			boxes = append(boxes, box(west, east))
		}
	}
	return boxes
}

// shift adds whole turns, so that 350.1 becomes exactly -9.9.
func shift(longitude, turn float64) float64 { return math.Round((longitude+turn)*1e11) / 1e11 }

// Bind takes a footprint with a box inside a region as it is, and reads only
// those with a box across a region's edge.
func (r *Regions) Bind(t Table) Test {
	return func(row int) bool {
		doubtful := false
		for _, box := range t.Boxes(row) {
			for _, region := range r.Boxes {
				if !region.Intersects(box) {
					continue
				}
				if region.Contains(box.Min) && region.Contains(box.Max) {
					return true
				}
				doubtful = true
			}
		}
		return doubtful && r.touch(t.Footprint(row))
	}
}

func (r *Regions) touch(footprint orb.Geometry) bool {
	return slices.ContainsFunc(r.Boxes, func(region orb.Bound) bool { return touches(footprint, region) })
}

// maxBoxes is how many boxes one footprint may have.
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

// Boxes bounds each part on its own, so that a footprint cut at 180 degrees
// does not span the globe. The last box holds all further parts.
func Boxes(g orb.Geometry) (bounds []orb.Bound) {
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
			return PathTouches(part, region)
		case orb.Polygon:
			// If no edge touches the region, it is all inside or all outside.
			rings := slices.DeleteFunc(slices.Clone(part), func(ring orb.Ring) bool { return len(ring) == 0 })
			return slices.ContainsFunc(rings, func(ring orb.Ring) bool { return PathTouches(ring, region) }) ||
				planar.PolygonContains(rings, region.Min)
		}
		return false
	})
}

// PathTouches reports whether a line through some points meets a region.
func PathTouches(path []orb.Point, region orb.Bound) bool {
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
