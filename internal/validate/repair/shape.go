package repair

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A shape is a GeoJSON geometry whose positions keep their heights. Each
// part is a list of paths: the rings of a polygon, one line or one point.
type shape struct {
	parts      [][]trace
	dimension  int
	isMultiple bool
}

type (
	trace    []position
	position []float64
)

var dimensions = []string{"Point", "LineString", "Polygon"}

// readShape fails on anything but a simple geometry of numbers, none of whose parts is empty.
func readShape(geometry map[string]any) (s *shape, ok bool) {
	single, isMultiple := strings.CutPrefix(jsonval.Text(geometry["type"]), "Multi")
	s = &shape{dimension: slices.Index(dimensions, single), isMultiple: isMultiple}
	ok = s.dimension >= 0
	members := func(isList bool, value any) []any {
		if !isList {
			return []any{value}
		}
		ok = ok && len(jsonval.List(value)) > 0
		return jsonval.List(value)
	}
	for _, part := range members(isMultiple, geometry["coordinates"]) {
		var paths []trace
		for _, path := range members(s.dimension == 2, part) {
			var t trace
			for _, value := range members(s.dimension > 0, path) {
				var p position
				for _, member := range members(true, value) {
					number, isNumber := member.(float64)
					p, ok = append(p, number), ok && isNumber
				}
				t, ok = append(t, p), ok && len(p) >= 2
			}
			paths = append(paths, t)
		}
		s.parts = append(s.parts, paths)
	}
	return s, ok
}

// writeTo replaces the type and the coordinates of a geometry, and leaves its other members.
func (s *shape) writeTo(geometry map[string]any) {
	gather := func(isList bool, values []any) any {
		if isList {
			return values
		}
		return values[0]
	}
	isMultiple := s.isMultiple || len(s.parts) > 1
	geometry["coordinates"] = gather(isMultiple, mapped(s.parts, func(part []trace) any {
		return gather(s.dimension == 2, mapped(part, func(t trace) any {
			return gather(s.dimension > 0, mapped(t, func(p position) any {
				return mapped(p, func(number float64) any { return number })
			}))
		}))
	}))
	geometry["type"] = dimensions[s.dimension]
	if isMultiple {
		geometry["type"] = "Multi" + dimensions[s.dimension]
	}
}

func mapped[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, member := range list {
		converted[i] = convert(member)
	}
	return converted
}

func (s *shape) paths() []trace { return slices.Concat(s.parts...) }

func (s *shape) anyPosition(test func(position) bool) bool {
	return slices.ContainsFunc(s.paths(), func(t trace) bool { return slices.ContainsFunc(t, test) })
}

func (p position) point() orb.Point { return orb.Point{p[0], p[1]} }

func (t trace) line() orb.LineString { return mapped(t, position.point) }

func (t trace) ring() orb.Ring { return orb.Ring(t.line()) }

func traceOf[Points ~[]orb.Point](points Points) trace {
	return mapped(points, func(p orb.Point) position { return position{p[0], p[1]} })
}

func (s *shape) area() orb.MultiPolygon {
	return mapped(s.parts, func(part []trace) orb.Polygon { return mapped(part, trace.ring) })
}

func (s *shape) setArea(area orb.MultiPolygon) {
	s.parts = mapped(area, func(polygon orb.Polygon) []trace { return mapped(polygon, traceOf[orb.Ring]) })
}
