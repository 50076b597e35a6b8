package schemas

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// How far, in degrees, a bbox may be from its geometry's.
const (
	bboxExact   = 1e-5
	bboxRounded = 0.01
)

const coordinatesAt = "/geometry/coordinates"

// A shape is a GeoJSON geometry as parts, each a list of paths: the rings of a
// polygon, one line or one point.
type shape struct {
	parts     [][][]orb.Point
	dimension int
	multiple  bool
}

func (s shape) pointer(part, path int) string {
	pointer := coordinatesAt
	if s.multiple {
		pointer += jsonval.Pointer(part)
	}
	if s.dimension == 2 {
		pointer += jsonval.Pointer(path)
	}
	return pointer
}

// fewestPositions gives the least that a point, a line and a ring can have.
var fewestPositions = [...]int{1, 2, 4}

// readShape fails on what the schemas refuse.
func readShape(geometry map[string]any) (s shape, ok bool) {
	single, multiple := strings.CutPrefix(jsonval.Text(geometry["type"]), "Multi")
	s = shape{dimension: slices.Index([]string{"Point", "LineString", "Polygon"}, single), multiple: multiple}
	if _, isList := geometry["coordinates"].([]any); !isList || s.dimension < 0 {
		return s, false
	}
	listIf := func(isList bool, value any) []any {
		if isList {
			return jsonval.List(value)
		}
		return []any{value}
	}
	for _, part := range listIf(s.multiple, geometry["coordinates"]) {
		var paths [][]orb.Point
		for _, path := range listIf(s.dimension == 2, part) {
			positions := listIf(s.dimension > 0, path)
			if len(positions) < fewestPositions[s.dimension] {
				return s, false
			}
			points := make([]orb.Point, len(positions))
			for i, position := range positions {
				if !isPosition(position) {
					return s, false
				}
				points[i] = orb.Point{position.([]any)[0].(float64), position.([]any)[1].(float64)}
			}
			paths = append(paths, points)
		}
		s.parts = append(s.parts, paths)
	}
	return s, true
}

func (c *check) footprint() {
	box, hasBox := c.box(c.doc["bbox"], "/bbox")
	s, ok := readShape(jsonval.Object(c.doc["geometry"]))
	if !ok {
		return
	}
	if c.inRange(s) && c.valid(s) && s.dimension == 2 {
		c.winding(s)
	}
	actual, ok := s.bounds(box)
	if !ok {
		c.add(coordinatesAt, diag.Errorf("geometry-invalid", "", 0,
			"the geometry has no positions").WithHint("make it null, and leave bbox out"))
	}
	if !ok || !hasBox {
		return
	}
	gap := max(math.Abs(box.West-actual.West), math.Abs(box.South-actual.South),
		math.Abs(box.East-actual.East), math.Abs(box.North-actual.North))
	if gap > bboxRounded {
		c.add("/bbox", diag.Errorf("bbox-mismatch", "", 0, "bbox is %v, but the geometry's is %v", box, actual))
	} else if gap > bboxExact {
		c.add("/bbox", diag.Warnf("bbox-rounded", "", 0, "bbox is %v, a little off the geometry's %v", box, actual))
	}
	if gap <= bboxRounded {
		c.belt(box, s)
	}
}

// belt reports a box that goes the long way round to hold parts on both sides of the antimeridian.
func (c *check) belt(box jsonval.Box, s shape) {
	const mostExcess = 90 // degrees of longitude
	if box.East-box.West <= 180 {
		return
	}
	var paths orb.MultiLineString
	for _, path := range slices.Concat(s.parts...) {
		paths = append(paths, path)
	}
	least := geo.BBox(paths)
	west, east := least[0], least[2]
	if west > east && box.East-box.West > east+360-west+mostExcess {
		smallest := jsonval.Box{West: west, South: least[1], East: east, North: least[3]}
		c.add("/bbox", diag.Warnf("bbox-belt", "", 0,
			"bbox %v goes round the globe, but the box of this shape is %v", box, smallest).
			WithHint("across the antimeridian, west is greater than east"))
	}
}

// box reads a bounding box, and reports one that no geometry could have.
func (c *check) box(value any, pointer string) (b jsonval.Box, isSound bool) {
	b, ok := jsonval.BBox(value)
	var problem string
	switch list := jsonval.List(value); {
	case !ok:
		return b, false
	case !onGlobe(orb.Point{b.West, b.South}) || !onGlobe(orb.Point{b.East, b.North}):
		problem = "is outside longitudes -180 to 180 or latitudes -90 to 90"
	case b.South > b.North:
		problem = "has its south above its north"
	case len(list) == 6 && list[2].(float64) > list[5].(float64):
		problem = "has its lowest height above its highest"
	default:
		return b, true
	}
	c.add(pointer, diag.Errorf("bbox-invalid", "", 0, "the box %v %s", b, problem))
	return b, false
}

func onGlobe(p orb.Point) bool { return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }

// inRange reports the first stray position. It returns false if any is so far
// out that the shape's form is not worth checking.
func (c *check) inRange(s shape) bool {
	reported := false
	for i, part := range s.parts {
		for j, path := range part {
			for k, p := range path {
				if !onGlobe(p) && !reported {
					pointer := s.pointer(i, j)
					if s.dimension > 0 {
						pointer += jsonval.Pointer(k)
					}
					c.add(pointer, diag.Errorf("geometry-range", "", 0,
						"position [%v, %v] is outside longitudes -180 to 180 or latitudes -90 to 90", p[0], p[1]).
						WithHint("subtract 360 from longitudes past 180, and cut the shape at the antimeridian"))
					reported = true
				}
				if max(math.Abs(p[0]), math.Abs(p[1])) > 720 {
					return false
				}
			}
		}
	}
	return true
}

// valid applies the rules of OGC Simple Features.
func (c *check) valid(s shape) bool {
	isOneRing := s.dimension == 2 && len(s.parts) == 1 && len(s.parts[0]) == 1
	if s.dimension == 0 || (isOneRing && isConvexQuad(s.parts[0][0])) {
		return true
	}
	var polygons []geom.Polygon
	for i, part := range s.parts {
		var rings []geom.LineString
		for j, path := range part {
			flat := make([]float64, 0, 2*len(path))
			for _, p := range path {
				flat = append(flat, p[0], p[1])
			}
			line := geom.NewLineString(geom.NewSequence(flat, geom.DimXY))
			if line.Validate() != nil {
				c.add(s.pointer(i, j), diag.Errorf("geometry-invalid", "", 0,
					"all the positions of the line are one point"))
				return false
			}
			if s.dimension == 2 && !line.IsClosed() {
				c.add(s.pointer(i, j), diag.Errorf("geometry-invalid", "", 0, "the ring does not end where it starts"))
				return false
			}
			rings = append(rings, line)
		}
		polygons = append(polygons, geom.NewPolygon(rings))
	}
	if s.dimension == 1 {
		return true
	}
	err := geom.NewMultiPolygon(polygons).Validate()
	if err != nil {
		cause := err.Error()
		cause = cause[strings.LastIndexByte(cause, ':')+1:] // without the steps that led to it
		c.add(coordinatesAt, diag.Errorf("geometry-invalid", "", 0,
			"rings cross or touch themselves or each other: %s", strings.TrimSpace(cause)))
	}
	return err == nil
}

// isConvexQuad spares the commonest footprint the general test: four corners
// that all turn the same way cannot cross.
func isConvexQuad(ring []orb.Point) bool {
	if len(ring) != 5 || ring[0] != ring[4] {
		return false
	}
	const margin = 1e-11 // above the rounding error of a turn
	left, right := true, true
	for i := range 4 {
		a, b, c := ring[i], ring[i+1], ring[(i+2)%4]
		turn := (b[0]-a[0])*(c[1]-b[1]) - (b[1]-a[1])*(c[0]-b[0])
		left, right = left && turn > margin, right && turn < -margin
	}
	return left || right
}

func (c *check) winding(s shape) {
	for i, part := range s.parts {
		for j, ring := range part {
			if turn := orb.Ring(ring).Orientation(); j == 0 && turn == orb.CW {
				c.add(s.pointer(i, j), diag.Errorf("geometry-winding", "", 0,
					"the outer ring is clockwise; RFC 7946 wants it counter-clockwise"))
			} else if j > 0 && turn == orb.CCW {
				c.add(s.pointer(i, j), diag.Errorf("geometry-winding", "", 0,
					"the hole is counter-clockwise; RFC 7946 wants it clockwise"))
			}
		}
	}
}

// bounds returns the shape's box. It crosses the antimeridian if the stated box
// does, unless a part of the shape spans the middle of what that box leaves out.
func (s shape) bounds(stated jsonval.Box) (jsonval.Box, bool) {
	plain := jsonval.Box{West: math.Inf(1), South: math.Inf(1), East: math.Inf(-1), North: math.Inf(-1)}
	west, east := 180.0, -180.0
	across, gap := stated.West > stated.East, (stated.West+stated.East)/2
	for _, part := range s.parts {
		for _, path := range part {
			b := orb.MultiPoint(path).Bound()
			plain.West, plain.South = min(plain.West, b.Min[0]), min(plain.South, b.Min[1])
			plain.East, plain.North = max(plain.East, b.Max[0]), max(plain.North, b.Max[1])
			switch {
			case b.Min[0] > gap:
				west = min(west, b.Min[0])
			case b.Max[0] < gap:
				east = max(east, b.Max[0])
			default:
				across = false
			}
		}
	}
	if across {
		plain.West, plain.East = west, east
	}
	return plain, plain.South <= plain.North
}
