package geo

import (
	"math"

	"github.com/paulmach/orb"
)

// GroundTrack returns points under a spacecraft that goes from above start to
// above stop at an even pace, while the body turns east by so many degrees. The
// orbit is a great circle among the stars, and not on the ground.
func GroundTrack(start, stop orb.Point, turn float64) []orb.Point {
	from, to := toVec(start), toVec(orb.Point{stop.Lon() + turn, stop.Lat()})
	arc, axis := from.angle(to), from.normal(to)
	if turn == 0 || axis.length() < 1e-9 {
		return []orb.Point{start, stop}
	}
	ahead := axis.normalised().cross(from)
	steps := int(math.Ceil(max(arc, math.Abs(turn)) / 2))
	points := []orb.Point{start}
	for i := 1; i < steps; i++ {
		share := float64(i) / float64(steps)
		sin, cos := math.Sincos(share * arc / radian)
		p := vec{from.x*cos + ahead.x*sin, from.y*cos + ahead.y*sin, from.z*cos + ahead.z*sin}.point()
		points = append(points, orb.Point{Wrap(p.Lon() - share*turn), p.Lat()})
	}
	return append(points, stop)
}
