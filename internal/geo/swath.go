package geo

import (
	"slices"

	"github.com/paulmach/orb"
)

// Swath returns the ground swept by a line whose ends move along two paths
// with the same number of points. It may be of any length, and cross itself.
func Swath(left, right []orb.Point) (orb.Geometry, error) {
	if slices.Equal(left, right) {
		return Line(left)
	}
	if endToEnd(toVecs(left), toVecs(right)) {
		var track []orb.Point
		for i := range left {
			track = append(track, left[i], right[i])
		}
		return Line(track)
	}
	parts, err := swathParts(left, right)
	if err != nil {
		return nil, err
	}
	return Union(parts)
}

// endToEnd says whether the lines of a swath lie along its track, and so sweep no ground.
func endToEnd(left, right []vec) bool {
	for i := 1; i < len(left); i++ {
		aside := min(left[i].angle(right[i]), left[i].angle(left[i-1])) / 10
		if right[i-1].fromArc(left[i-1], right[i]) > aside || left[i].fromArc(left[i-1], right[i]) > aside {
			return false
		}
	}
	return true
}

// swathParts halves a swath until each part is a plain ring, far smaller than a hemisphere.
func swathParts(left, right []orb.Point) ([]orb.Geometry, error) {
	n := len(left)
	if n <= 2 {
		g, err := Corners([4]orb.Point{left[0], left[n-1], right[n-1], right[0]})
		return []orb.Geometry{g}, err
	}
	if movesOneWay(toVecs(left), toVecs(right)) {
		ring := slices.Concat(left, right)
		slices.Reverse(ring[n:])
		if g, err := Ring(ring); err == nil {
			return []orb.Geometry{g}, nil
		}
	}
	first, err := swathParts(left[:n/2+1], right[:n/2+1])
	if err != nil {
		return nil, err
	}
	second, err := swathParts(left[n/2:], right[n/2:])
	return append(first, second...), err
}

// movesOneWay says whether a swath is short and never turns back over itself.
func movesOneWay(left, right []vec) bool {
	const longest = 120 // degrees
	var length float64
	var least, most float64 // how far a step takes either end ahead of the line before; negative is behind
	for i := 1; i < len(left); i++ {
		length += max(left[i].angle(left[i-1]), right[i].angle(right[i-1]))
		ahead := left[i-1].normal(right[i-1])
		l, r := ahead.dot(left[i].minus(left[i-1])), ahead.dot(right[i].minus(right[i-1]))
		least, most = min(least, l, r), max(most, l, r)
	}
	return length <= longest && (least == 0 || most == 0)
}
