package spatial

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

var relations = []struct {
	name    string
	onBody  func(Relation) bool
	onPlane func(a, b geom.Geometry) (bool, error)
}{
	{"disjoint", Relation.Disjoint, geom.Disjoint}, {"equals", Relation.Equals, geom.Equals},
	{"touches", Relation.Touches, geom.Touches}, {"within", Relation.Within, geom.Within},
	{"contains", Relation.Contains, geom.Contains}, {"overlaps", Relation.Overlaps, geom.Overlaps},
	{"crosses", Relation.Crosses, geom.Crosses},
}

func (r Relation) String() string {
	var names []string
	for _, each := range relations {
		if each.onBody(r) {
			names = append(names, each.name)
		}
	}
	return strings.Join(names, " ")
}

// checkRelation also holds the shortcut by boxes to the answer.
func checkRelation(t *testing.T, a, b orb.Geometry, want string) {
	t.Helper()
	got, err := Relate(New(a), New(b))
	if err != nil || got.String() != want {
		t.Errorf("%s to %s: got %q, %v, want %q", wkt.MarshalString(a), wkt.MarshalString(b), got, err, want)
	}
	quick, known := map[Location]Relation{Exterior: Outside, Interior: Inside}[New(b).Locate(filter.Boxes(a))]
	if known && quick.String() != want {
		t.Errorf("the boxes of %s to %s: got %q, want %q", wkt.MarshalString(a), wkt.MarshalString(b), quick, want)
	}
}

func TestAPoleLiesOnEveryMeridian(t *testing.T) {
	const (
		northCap = "POLYGON((-180 80,180 80,180 90,-180 90,-180 80))"
		wedge    = "POLYGON((0 80,10 80,10 90,0 90,0 80))"
		overPole = "MULTILINESTRING((0 85,0 90),(180 90,180 85))"
	)
	for _, c := range [][3]string{
		{"POINT(10 90)", "POINT(-70 90)", "equals within contains"},
		{"POINT(10 90)", "POINT(10 -90)", "disjoint"},
		{"POINT(10 -90)", "LINESTRING(50 -90,60 -90)", "equals within contains"},
		{"POINT(10 90)", northCap, "within"},
		{"POINT(180 85)", northCap, "within"},
		{"POINT(100 90)", wedge, "touches"},
		{"MULTIPOINT((100 90),(5 85))", wedge, "within"},
		{"MULTIPOINT((100 90),(5 5))", northCap, "crosses"},
		{"POLYGON((100 80,110 80,110 90,100 90,100 80))", wedge, "disjoint"},
		{wedge, northCap, "within"},
		{"LINESTRING(100 70,100 90)", wedge, "disjoint"},
		{"POINT(50 90)", "LINESTRING(0 85,0 90)", "touches"},
		{"POINT(50 90)", overPole, "within"},
		{"MULTILINESTRING((0 85,0 90),(-180 90,-180 85))", overPole, "equals within contains"},
		{"POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))", northCap, "contains"},
	} {
		a, errA := wkt.Unmarshal(c[0])
		b, errB := wkt.Unmarshal(c[1])
		if errA != nil || errB != nil {
			t.Fatal(errA, errB)
		}
		checkRelation(t, a, b, c[2])
	}
}

// randomShape keeps to a coarse grid round longitude 0, with edges that meet that meridian on the grid.
func randomShape(r *rand.Rand) orb.Geometry {
	x, y, size := float64(r.IntN(4)*10-20), float64(r.IntN(3)*10), float64(r.IntN(3)*10+10)
	square := func(inset float64) orb.Ring {
		return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + size, y + size}}.Pad(-inset).ToRing()
	}
	shapes := []orb.Geometry{
		orb.Point{x, y}, orb.MultiPoint{{x, y}, {x + size, y}},
		orb.LineString{{x, y}, {x + size, y}}, orb.LineString{{x, y}, {x, y + size}},
		orb.LineString{{x, y + size}, {x + size, y}},
		orb.Polygon{square(0)}, orb.Polygon{square(2)}, orb.Polygon{square(0), square(size / 4)},
		orb.Polygon{{{x, y}, {x + size, y}, {x, y + size}, {x, y}}},
	}
	return shapes[r.IntN(len(shapes))]
}

// turned returns a shape after half a turn of the body, cut at 180 degrees. What
// lies on that meridian goes to either side of the map.
func turned(t *testing.T, r *rand.Rand, g geom.Geometry) (whole orb.Collection) {
	for _, side := range r.Perm(2) {
		east := float64(side*360 - 180)
		half, _ := onPlane(orb.Bound{Min: orb.Point{min(0, -east), -90}, Max: orb.Point{max(0, -east), 90}}.ToPolygon())
		piece, err := geom.Intersection(g, half)
		if err != nil {
			t.Fatal(err)
		}
		moved, _ := wkb.Unmarshal(movedEast(piece, east).AsBinary())
		for _, part := range geo.Parts(moved) {
			isTwin := len(whole) > 0 && g.Envelope().Width() == 0
			if !piece.IsEmpty() && part.Dimensions() == g.Dimension() && !isTwin {
				whole = append(whole, part)
			}
		}
	}
	return whole
}

// TestTurningTheBodyChangesNoRelation takes what is expected from the plane, far from the map's borders.
func TestTurningTheBodyChangesNoRelation(t *testing.T) {
	r := rand.New(rand.NewPCG(19, 180))
	for range 600 {
		a, b := randomShape(r), randomShape(r)
		flatA, _ := onPlane(a)
		flatB, _ := onPlane(b)
		var want []string
		for _, each := range relations {
			holds, err := each.onPlane(flatA, flatB)
			if err != nil {
				t.Fatal(err)
			}
			if holds {
				want = append(want, each.name)
			}
		}
		checkRelation(t, a, b, strings.Join(want, " "))
		checkRelation(t, turned(t, r, flatA), turned(t, r, flatB), strings.Join(want, " "))
	}
}
