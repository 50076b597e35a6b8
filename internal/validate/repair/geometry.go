package repair

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// farthest is the largest longitude that is taken for one.
const farthest = 720

// Why a geometry is left as it is.
var (
	errOffGlobe = errors.New("its latitudes pass 90 degrees or its longitudes 720, so they may be swapped or projected")
	errWhichWay = errors.New("an edge may go either way round the globe, and the bbox does not say which")
	errRound    = errors.New("its ring goes round a pole, and may mean a line, a cap or the rest of the globe")
	errTooShort = errors.New("a ring or a line has too few points")
)

// geometry mends an item's shape, wholly or not at all, and then its box.
func (m *mending) geometry() {
	geometry := jsonval.Object(m.body["geometry"])
	isSuspect := m.had("geometry-", "") || m.had("bbox-", "") || m.had("schema", "/geometry") ||
		m.had("schema", "/bbox") || m.body["bbox"] == nil
	if m.Noun != "item" || !isSuspect {
		return
	}
	s, ok := readShape(geometry)
	if !ok {
		return
	}
	before := m.changes
	if err := m.reshape(s); err != nil {
		m.changes, m.reason = before, err.Error()
		return
	}
	if len(m.changes) > len(before) {
		s.writeTo(geometry)
	}
	isOnlyWound := len(m.changes) == len(before)+1 && m.changes[len(before)].Kind == "winding"
	if !isOnlyWound || m.had("", "/bbox") || m.body["bbox"] == nil {
		m.box(s)
	}
}

func (m *mending) reshape(s *shape) error {
	if s.anyPosition(func(p position) bool { return math.Abs(p[1]) > 90 || math.Abs(p[0]) > farthest }) {
		return errOffGlobe
	}
	note := func(kind, message string) { m.note(kind, "/geometry", "%s", message) }
	if s.closeRings() {
		note("ring", "closed a ring")
	}
	if slices.ContainsFunc(s.paths(), func(t trace) bool { return len(t) < 1<<s.dimension }) {
		return errTooShort
	}
	isUnwrapped, err := s.unwrap(m.body["bbox"])
	if err != nil {
		return err
	}
	if s.turnOntoMap() && !isUnwrapped {
		note("longitude", "brought longitudes between -180 and 180")
	}
	drawn := s.paths() // Cutting works on the map, and forgets heights.
	isUntangled, err := s.untangle()
	if err != nil {
		return err
	}
	if isUntangled {
		note("validity", "parted rings where they touched or crossed, without a material change of area")
	}
	isCut, err := s.cut()
	if err != nil {
		return err
	}
	if isCut || isUntangled {
		s.takeHeights(drawn)
	}
	if isCut {
		note("antimeridian", "cut the shape at 180 degrees")
	} else if isUnwrapped {
		note("longitude", "brought longitudes between -180 and 180")
	}
	if s.wind() {
		note("winding", "made outer rings counter-clockwise, and holes clockwise")
	}
	return nil
}

func (s *shape) closeRings() (isChanged bool) {
	for _, part := range s.parts {
		for i, ring := range part {
			if first := ring[0]; s.dimension == 2 && !slices.Equal(first[:2], ring[len(ring)-1][:2]) {
				part[i], isChanged = append(ring, slices.Clone(first)), true
			}
		}
	}
	return isChanged
}

func (s *shape) wind() (isChanged bool) {
	for _, part := range s.parts {
		for i, ring := range part {
			if s.dimension == 2 && (ring.ring().Orientation() == orb.CW) == (i == 0) {
				slices.Reverse(ring)
				isChanged = true
			}
		}
	}
	return isChanged
}

// turnOntoMap moves each part by whole turns, so that it begins between -180 and 180.
func (s *shape) turnOntoMap() (isChanged bool) {
	for _, part := range s.parts {
		east, fits := geo.Turns(part[0].line().Bound())
		if east == 0 || !fits {
			continue
		}
		for _, p := range slices.Concat(part...) {
			p[0] = geo.TurnBack(p[0], east)
		}
		isChanged = true
	}
	return isChanged
}

func (s *shape) untangle() (isChanged bool, err error) {
	if s.dimension < 2 {
		return false, nil
	}
	area := s.area()
	valid, err := geo.Untangle(area)
	switch {
	case errors.Is(err, geo.ErrAreaChanges):
		return false, errors.New("its rings cross so far that a valid shape would differ by more than 1% in area")
	case err != nil:
		return false, fmt.Errorf("no valid shape was found: %w", err)
	case valid.Equal(area):
		return false, nil
	}
	s.setArea(valid)
	return true, nil
}

func (s *shape) cut() (isChanged bool, err error) {
	switch {
	case !s.anyPosition(func(p position) bool { return math.Abs(p[0]) > 180 }):
		return false, nil
	case s.dimension == 2:
		area, err := geo.FoldArea(s.area())
		s.setArea(area)
		return true, err
	}
	lines := s.paths()
	s.parts = nil
	for _, line := range lines {
		for _, piece := range geo.FoldLine(line.line()) {
			s.parts = append(s.parts, []trace{traceOf(piece)})
		}
	}
	if s.parts == nil {
		return false, errTooShort
	}
	return true, nil
}

// box gives an item the bbox of its sound shape, unless it has that already.
func (m *mending) box(s *shape) {
	right := geo.BBox(orb.MultiLineString(mapped(s.paths(), trace.line)))
	if m.body["bbox"] == nil {
		m.body["bbox"] = boxValue(right, nil)
		m.note("bbox", "/bbox", "added %s", show(m.body["bbox"]))
		return
	}
	for _, f := range m.Validator.Check(m.Name, m.body) {
		if isUnder(f.Pointer, "/bbox") && f.Code != "profile" {
			if value := boxValue(right, m.body["bbox"]); show(value) != show(m.body["bbox"]) {
				m.replace("bbox", "/bbox", value)
			}
			return
		}
	}
}
