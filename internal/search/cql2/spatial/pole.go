package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// locatePole tells where a pole lies in a shape. It is inside an area that holds
// the map's whole edge, and inside a line unless an odd number of ends lie there.
func locatePole(parts []orb.Geometry, latitude float64) location {
	var edges [][2]float64 // of areas, along the pole, from west to east
	var inArea, inOther bool
	ends := 0
	for _, part := range parts {
		if bound := part.Bound(); bound.Top() != latitude && bound.Bottom() != latitude {
			continue
		}
		switch part := part.(type) {
		case orb.Polygon:
			inArea = true
			edges = append(edges, edgesAlong(part[0], latitude)...)
		case orb.LineString:
			inOther = true
			if (part[0].Lat() == latitude) != (part[len(part)-1].Lat() == latitude) {
				ends++
			}
		default:
			inOther = true
		}
	}
	switch {
	case inArea && goAllRound(edges), !inArea && inOther && ends%2 == 0:
		return interior
	case inArea || inOther:
		return boundary
	}
	return exterior
}

func edgesAlong(ring orb.Ring, latitude float64) (edges [][2]float64) {
	for i := 1; i < len(ring); i++ {
		a, b := ring[i-1], ring[i]
		if a.Lat() == latitude && b.Lat() == latitude {
			edges = append(edges, [2]float64{min(a.Lon(), b.Lon()), max(a.Lon(), b.Lon())})
		}
	}
	return edges
}

func goAllRound(edges [][2]float64) bool {
	slices.SortFunc(edges, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	reached := -180.0
	for _, edge := range edges {
		if edge[0] <= reached {
			reached = max(reached, edge[1])
		}
	}
	return reached >= 180
}

// offPoles returns what is left of a part without its points in a pole, and its
// stretches of line along one, which have no length on the body.
func offPoles(part orb.Geometry) (rest []orb.Geometry) {
	switch part := part.(type) {
	case orb.Point:
		if math.Abs(part.Lat()) == 90 {
			return nil
		}
	case orb.LineString:
		start := 0
		for i := 1; i <= len(part); i++ {
			if i < len(part) && (math.Abs(part[i].Lat()) != 90 || part[i].Lat() != part[i-1].Lat()) {
				continue
			}
			if i-start > 1 {
				rest = append(rest, part[start:i])
			}
			start = i
		}
		return rest
	}
	return []orb.Geometry{part}
}
