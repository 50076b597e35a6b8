package testsearch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/peterstace/simplefeatures/geom"
)

// A Search asks for the products that meet all of its members that are set.
type Search struct {
	Collection, Target         string
	Mission, Instrument, Level string
	Word                       string    // a part of the id
	From, To                   time.Time // a period that the observation overlaps, with both its ends
	Box                        *Box      // a region that the footprint touches
	Resolution, Incidence      *Range
}

// A Box is a region, which may be a line or a point. Its longitudes are -180 to
// 180, and West is greater than East if it lies across 180 degrees.
type Box struct{ West, South, East, North float64 }

// A Range includes both its ends.
type Range struct{ Low, High float64 }

// RandomSearch returns a search with a few members. Its times are midnights.
func RandomSearch(r *rand.Rand) (s Search) {
	sometimes := func(choices ...string) string {
		if r.IntN(6) > 0 {
			return ""
		}
		return Pick(r, choices...)
	}
	s.Collection, s.Target = sometimes(collections...), sometimes(targets...)
	s.Mission, s.Instrument, s.Level = sometimes(missions...), sometimes(instruments...), sometimes(levels...)
	s.Word = sometimes("P00", "P01", fmt.Sprintf("P%04d", r.IntN(200)))
	from := epoch.AddDate(0, 0, r.IntN(60))
	if r.IntN(3) == 0 {
		s.From = from
	}
	if r.IntN(3) == 0 {
		s.To = from.AddDate(0, 0, r.IntN(30))
	}
	if r.IntN(2) == 0 {
		s.Box = RandomBox(r)
	}
	s.Resolution, s.Incidence = randomRange(r, 2.5), randomRange(r, 5)
	return s
}

// RandomBox returns a region on the grid of the footprints. One in five is a point.
func RandomBox(r *rand.Rand) *Box {
	west, south := float64(r.IntN(72)*5-180), float64(r.IntN(37)*5-90)
	if r.IntN(5) == 0 {
		return &Box{west, south, west, south}
	}
	east := math.Mod(west+float64(r.IntN(30)*5)+180, 360) - 180
	return &Box{west, south, east, min(90, south+float64(r.IntN(16)*5))}
}

func randomRange(r *rand.Rand, step float64) *Range {
	if r.IntN(6) > 0 {
		return nil
	}
	low := float64(r.IntN(15)) * step
	return &Range{low, low + float64(r.IntN(12))*step}
}

// Scan returns the ids of the samples that a search finds, in their order.
func Scan(samples []Sample, search Search) (ids []string) {
	for _, s := range samples {
		if search.Finds(s) {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

// Finds reports whether a sample meets the search.
func (q Search) Finds(s Sample) bool {
	is := func(wanted string, words ...string) bool { return wanted == "" || slices.Contains(words, wanted) }
	return is(q.Collection, s.Collection) && is(q.Target, s.Targets...) && is(q.Mission, s.Mission) &&
		is(q.Instrument, s.Instrument) && is(q.Level, s.Level) && strings.Contains(s.ID, q.Word) &&
		(q.From.IsZero() || !s.Stop.Before(q.From)) && (q.To.IsZero() || !s.Start.After(q.To)) &&
		q.Resolution.holds(s.Resolution) && q.Incidence.holds(s.Incidence) && (q.Box == nil || q.Box.Touches(s))
}

func (r *Range) holds(measure float64) bool {
	return r == nil || measure != 0 && r.Low <= measure && measure <= r.High
}

// Touches reports whether a sample's footprint has a point in the box. 180 and
// -180 degrees are one meridian, and a point at a pole lies on every meridian.
func (b Box) Touches(s Sample) bool {
	bottom, top, hasShape := s.shape.Envelope().MinMaxXYs()
	if !hasShape {
		return false
	}
	sharesPole := bottom.Y == -90 && b.South == -90 || top.Y == 90 && b.North == 90
	eitherIsPoint := s.shape.Dimension() == 0 || b.South == b.North
	if sharesPole && eitherIsPoint {
		return true
	}
	if b.East < b.West {
		b.East += 360
	}
	return slices.ContainsFunc([]float64{-360, 0, 360}, func(turn float64) bool {
		region := geom.NewEnvelope(geom.XY{X: b.West + turn, Y: b.South}, geom.XY{X: b.East + turn, Y: b.North})
		return geom.Intersects(region.AsGeometry(), s.shape)
	})
}
