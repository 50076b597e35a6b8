package footprint

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// pointsNeeded is the number of points of each shape. A ring and a track may have more.
var pointsNeeded = map[string]int{fromRing: 3, fromCorners: 4, fromBounds: 2, fromTrack: 2, fromPoint: 1}

// shape draws what a family gives. It returns neither a geometry nor an error
// when there is nothing but fill.
func (s *search) shape(c coordinates) (orb.Geometry, error) {
	points, stated, err := c.points(s.rules.Fill)
	if points == nil {
		return nil, err
	}
	source := c.family.Source
	least := pointsNeeded[source]
	takesMore := source == fromRing || source == fromTrack
	switch {
	case stated < least || stated > least && !takesMore:
		return nil, fmt.Errorf("there are %d points, and %d are needed", stated, least)
	case len(points) < least:
		return nil, fmt.Errorf("only %d of the %d points have values", len(points), stated)
	}
	frame := s.frameOf(c)
	frame.convert(points)
	switch source {
	case fromRing:
		if box, ok := uprightBox(points); ok && box.Right()-box.Left() == 360 {
			return geo.Box(-180, box.Bottom(), 360, box.Top())
		}
		return geo.Ring(points)
	case fromCorners:
		return s.corners([4]orb.Point(points))
	case fromBounds:
		return s.bounds(c, frame, points[0], points[1])
	}
	if c.family.Orbit && len(points) == 2 {
		points = geo.GroundTrack(points[0], points[1], s.turn())
	}
	return geo.Line(points)
}

// turn returns the degrees by which the body turned during the observation, or 0
// if its times are missing, or too far apart to be those of one pass.
func (s *search) turn() float64 {
	const longestPass = 6 * time.Hour
	first, _ := s.product.Get("START_TIME")
	last, _ := s.product.Get("STOP_TIME")
	start, hasStart := first.Time()
	stop, hasStop := last.Time()
	duration := stop.Sub(start)
	if !hasStart || !hasStop || duration < 0 || duration > longestPass {
		return 0
	}
	return s.body.Rotation * duration.Hours() / 24
}

// uprightBox returns the box along parallels and meridians that the points, as
// written, outline, if they do.
func uprightBox(points []orb.Point) (orb.Bound, bool) {
	box := orb.MultiPoint(points).Bound()
	offEdge := func(p orb.Point) bool {
		return p[0] != box.Left() && p[0] != box.Right() && p[1] != box.Bottom() && p[1] != box.Top()
	}
	for _, corner := range [...]orb.Point{box.Min, box.RightBottom(), box.Max, box.LeftTop()} {
		if !slices.Contains(points, corner) {
			return box, false
		}
	}
	return box, box.Left() < box.Right() && box.Bottom() < box.Top() && !slices.ContainsFunc(points, offEdge)
}

// corners joins four corners by great circles, unless they are those of a map
// whose edges are not.
func (s *search) corners(corners [4]orb.Point) (orb.Geometry, error) {
	box, upright := uprightBox(corners[:])
	width, height := box.Right()-box.Left(), box.Top()-box.Bottom()
	// Corners that are over half a turn apart either belong to a wide map, or lie on
	// both sides of where longitudes start again. A map's first corner is on its left.
	const widestScene, tallestScene = 90, 170 // degrees
	isMap := s.grid != nil
	tooLargeForScene := 360-width >= widestScene || height > tallestScene
	wideMap := width >= 180 && corners[0].Lon() == box.Left() && (isMap || tooLargeForScene)
	switch {
	case !upright:
	case s.grid.Plane() != nil && slices.Contains(s.rules.Sources, fromGrid):
		return nil, nil // the grid knows the edges
	case width == 360, wideMap, isMap && width <= 180:
		return geo.Box(box.Left(), box.Bottom(), width, box.Top())
	case isMap && width < 360:
		return geo.Box(box.Right(), box.Bottom(), 360-width, box.Top())
	}
	return geo.Corners(corners)
}

// bounds draws the box between two points that are already converted.
func (s *search) bounds(c coordinates, f frame, first, second orb.Point) (orb.Geometry, error) {
	south, north := first.Lat(), second.Lat()
	if south > north {
		return nil, errors.New("the southern bound lies north of the northern")
	}
	from, to := first.Lon(), second.Lon()
	if c.family.Numeric && f.Longitude == west {
		from, to = to, from
	}
	descending := to < from
	width := to - from
	atPole := north == 90 || south == -90
	fullTurn := width > 360-1e-3 || width <= -360
	switch {
	case fullTurn, width == 0 && (atPole || s.grid != nil):
		return geo.Box(-180, south, 360, north)
	case descending:
		width += 360
	}
	if s.centresGoRound(width) {
		south, north = s.reachPoles(south, north)
		return geo.Box(-180, south, 360, north)
	}
	if width <= 180 || atPole || c.family.Cyclic {
		return geo.Box(from, south, width, north)
	}

	// The longer way round is right for a wide map, and wrong for a small scene
	// whose bounds are swapped or are the extremes of numbers on both sides of 0.
	const smallScene = 30 // degrees
	small := 360-width <= smallScene && north-south <= smallScene
	centre, hasCentre := s.sceneCentre()
	holdsCentre := hasCentre && math.Mod(math.Mod(centre.Lon()-from, 360)+360, 360) <= width
	mayBeSwapped := c.family.Numeric && (small || hasCentre)
	switch {
	case holdsCentre: // so the longer way is right
	case descending && f.Longitude == "" && !mayBeSwapped:
		return nil, errors.New("the longitudes look west-positive, but no direction is stated")
	case hasCentre, small && (c.family.Numeric || descending):
		s.product.Report(diag.Warnf("footprint-bounds-reversed", c.file, c.line,
			"%s span %.6g degrees of longitude as written; the other %.6g are taken", c.names(), width, 360-width).
			WithHint("if that is wrong, state the longitude direction or another source " +
				"in the footprint rules of the configuration"))
		from, width = to, 360-width
	}
	return geo.Box(from, south, width, north)
}

// centresGoRound reports whether a width in degrees is that between the centres
// of the outermost pixels of a map that goes all the way round.
func (s *search) centresGoRound(width float64) bool {
	if s.grid == nil || s.grid.Shape == nil {
		return false
	}
	pixel := 360 / float64(s.grid.Shape[1])
	return width > 180 && math.Abs(width+pixel-360) <= pixel/10
}

// reachPoles moves the latitude of a pixel's centre to the pole, if the pixel touches it.
func (s *search) reachPoles(south, north float64) (float64, float64) {
	halfPixel := 0.55 * (north - south) / max(1, float64(s.grid.Shape[0]-1))
	if south-halfPixel <= -90 {
		south = -90
	}
	if north+halfPixel >= 90 {
		north = 90
	}
	return south, north
}

func (s *search) sceneCentre() (orb.Point, bool) {
	for c := range s.stated(fromPoint) {
		if points, _, _ := c.points(s.rules.Fill); len(points) == 1 {
			s.frameOf(c).convert(points)
			return points[0], true
		}
	}
	return orb.Point{}, false
}
