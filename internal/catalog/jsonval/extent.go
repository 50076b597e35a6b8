package jsonval

import (
	"fmt"
	"math"
	"time"
)

// A Box is a bounding box without heights. West > East across the antimeridian.
type Box struct{ West, South, East, North float64 }

// BBox returns value if it is an array of 4 or 6 numbers.
func BBox(value any) (Box, bool) {
	list := List(value)
	if len(list) != 4 && len(list) != 6 {
		return Box{}, false
	}
	var n [6]float64
	for i, member := range list {
		number, ok := member.(float64)
		if !ok {
			return Box{}, false
		}
		n[i] = number
	}
	far := len(list) / 2
	return Box{n[0], n[1], n[far], n[far+1]}, true
}

func (b Box) String() string {
	return fmt.Sprintf("[%v, %v, %v, %v]", b.West, b.South, b.East, b.North)
}

// Contains says whether inner lies in b, give or take a rounding error.
func (b Box) Contains(inner Box) bool {
	const slack = 1e-5
	if inner.South < b.South-slack || inner.North > b.North+slack {
		return false
	}
	offset := math.Mod(inner.West-b.West+slack+720, 360)
	return b.width() >= 360 || offset+inner.width() <= b.width()+2*slack
}

func (b Box) width() float64 {
	if b.West > b.East {
		return b.East - b.West + 360
	}
	return b.East - b.West
}

// A Span is an interval of time whose ends may be open.
type Span struct {
	Start, End       time.Time
	HasStart, HasEnd bool
}

// Interval returns value if it is an array of two times, of which any that
// cannot be read is open.
func Interval(value any) (s Span) {
	if ends := List(value); len(ends) == 2 {
		s.Start, s.HasStart = Time(ends[0])
		s.End, s.HasEnd = Time(ends[1])
	}
	return s
}

// Contains says whether the known ends of inner lie in s.
func (s Span) Contains(inner Span) bool {
	startFits := !inner.HasStart || s.Holds(inner.Start)
	endFits := !inner.HasEnd || s.Holds(inner.End)
	return startFits && endFits
}

// Union returns the shortest span that holds both s and other.
func (s Span) Union(other Span) Span {
	s.HasStart, s.HasEnd = s.HasStart && other.HasStart, s.HasEnd && other.HasEnd
	if other.Start.Before(s.Start) {
		s.Start = other.Start
	}
	if other.End.After(s.End) {
		s.End = other.End
	}
	return s
}

// Holds says whether an instant lies in s.
func (s Span) Holds(t time.Time) bool {
	tooEarly := s.HasStart && t.Before(s.Start)
	tooLate := s.HasEnd && t.After(s.End)
	return !tooEarly && !tooLate
}

func (s Span) String() string {
	end := func(t time.Time, known bool) string {
		if !known {
			return ".."
		}
		return t.UTC().Format(time.RFC3339Nano)
	}
	return end(s.Start, s.HasStart) + "/" + end(s.End, s.HasEnd)
}
