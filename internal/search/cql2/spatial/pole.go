package spatial

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
)

// locatePole tells where a pole lies in a shape. It is inside an area that holds
// the map's whole edge, and inside a line unless an odd number of ends lie there.
func locatePole(parts []orb.Geometry, latitude float64) Location {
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
		return Interior
	case inArea || inOther:
		return Boundary
	}
	return Exterior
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

// poleOf returns the number of the pole that a part is nothing but, or -1.
func poleOf(part orb.Geometry) int {
	bound := part.Bound()
	return slices.IndexFunc(poleLatitudes[:], func(latitude float64) bool {
		return bound.Bottom() == latitude && bound.Top() == latitude
	})
}

// shareAPole reports whether one shape has a part that is nothing but a pole,
// and that pole lies at least so far inside both.
func shareAPole(a, b *Shape, depth Location) bool {
	for i := range poleLatitudes {
		if (a.hasPole[i] || b.hasPole[i]) && min(a.poles[i], b.poles[i]) >= depth {
			return true
		}
	}
	return false
}
