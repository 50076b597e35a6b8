package spatial

import (
	"strings"

	"github.com/peterstace/simplefeatures/geom"
)

// A Relation holds as much of the DE-9IM matrix of two shapes as the named relations need.
type Relation struct {
	meet       bool
	shared     int     // the dimension of what their interiors share, or -1
	covered    [2]bool // whether each lies wholly in the other
	dimensions [2]int
}

// The relations that need no comparison, in which no dimension matters.
var (
	Same    = Relation{meet: true, covered: [2]bool{true, true}}
	Outside = Relation{shared: -1}
	Inside  = Relation{meet: true, covered: [2]bool{true, false}} // in the interior of an area
)

// Reversed returns the relation of the second shape to the first.
func (r Relation) Reversed() Relation {
	r.covered = [2]bool{r.covered[1], r.covered[0]}
	r.dimensions = [2]int{r.dimensions[1], r.dimensions[0]}
	return r
}

// The relations of OGC's Simple Features, of the first shape to the second.

func (r Relation) Intersects() bool { return r.meet }
func (r Relation) Disjoint() bool   { return !r.meet }
func (r Relation) Equals() bool     { return r.covered[0] && r.covered[1] }
func (r Relation) Touches() bool    { return r.meet && r.shared < 0 }
func (r Relation) Within() bool     { return r.covered[0] && r.shared >= 0 }
func (r Relation) Contains() bool   { return r.covered[1] && r.shared >= 0 }

func (r Relation) Overlaps() bool {
	return r.shared == r.dimensions[0] && r.shared == r.dimensions[1] && !r.covered[0] && !r.covered[1]
}

func (r Relation) Crosses() bool {
	switch {
	case r.dimensions[0] < r.dimensions[1]:
		return r.shared >= 0 && !r.covered[0]
	case r.dimensions[0] > r.dimensions[1]:
		return r.shared >= 0 && !r.covered[1]
	}
	return r.dimensions[0] == 1 && r.shared == 0
}

// Meet is a quicker [Relate], whose result is good only for Intersects and Disjoint.
func Meet(a, b *Shape) (r Relation, err error) {
	r = Relation{meet: shareAPole(a, b, Boundary), shared: -1}
	// The parts are taken one by one, since uniting them costs more.
	err = guarded(func() error {
		other, err := b.flat()
		if err != nil {
			return err
		}
		for _, part := range a.parts {
			flat, err := onPlane(part)
			if err != nil {
				return err
			}
			r.meet = r.meet || geom.Intersects(flat, other)
			if !r.meet && a.reaches180() && b.reaches180() {
				r.meet = geom.Intersects(movedEast(flat, 360), other) || geom.Intersects(movedEast(flat, -360), other)
			}
		}
		return nil
	})
	return r, err
}

// Relate tells how one shape lies to another. It fails only for one that is not valid.
func Relate(a, b *Shape) (Relation, error) {
	r, err := Meet(a, b)
	if err != nil || !r.meet {
		return r, err
	}
	r.dimensions = [2]int{a.dimension, b.dimension}
	err = guarded(func() error { return r.fill(a, b) })
	if shareAPole(a, b, Interior) {
		r.shared = max(r.shared, 0)
	}
	for i := range poleLatitudes {
		if a.poles[i] != Exterior && b.poles[i] == Exterior {
			r.covered[0] = false
		}
		if b.poles[i] != Exterior && a.poles[i] == Exterior {
			r.covered[1] = false
		}
	}
	return r, err
}

// fill compares the shapes apart from the poles. If both reach 180 degrees, each
// is held against the other unrolled, on which that meridian is like any other.
func (r *Relation) fill(a, b *Shape) error {
	questions := [3][2]func() (geom.Geometry, error){
		{a.unrolled, b.unrolled}, {a.flat, b.unrolled}, {a.unrolled, b.flat},
	}
	var answers [3]string
	var err error
	if a.reaches180() && b.reaches180() {
		for i := 0; i < len(questions) && err == nil; i++ {
			answers[i], err = matrix(questions[i][0], questions[i][1])
		}
	} else {
		answers[0], err = matrix(a.flat, b.flat)
		answers[1], answers[2] = answers[0], answers[0]
	}
	if err != nil {
		return err
	}
	// The rows and the columns of a matrix are the interior, the boundary and the exterior.
	r.shared = strings.IndexByte("012", answers[0][0])
	r.covered[0] = answers[1][2] == 'F' && answers[1][5] == 'F'
	r.covered[1] = answers[2][6] == 'F' && answers[2][7] == 'F'
	return nil
}

func matrix(first, second func() (geom.Geometry, error)) (string, error) {
	a, err := first()
	if err != nil {
		return "", err
	}
	b, err := second()
	if err != nil {
		return "", err
	}
	return geom.Relate(a, b)
}
