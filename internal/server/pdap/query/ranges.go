package query

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

func rangeList(values []string, parse func(string) (filter.Range, error)) ([]filter.Range, error) {
	members, err := Members(values...)
	if err != nil {
		return nil, err
	}
	ranges := make([]filter.Range, len(members))
	for i, member := range members {
		ranges[i], err = parse(member)
		if err != nil {
			return nil, err
		}
	}
	return ranges, nil
}

// ends reads "x", "x/y", "x/" or "/y", with a reader for each end.
func ends(text string, low, high func(string) (float64, error)) (filter.Range, error) {
	from, to, isRange := strings.Cut(text, "/")
	if !isRange {
		to = from
	}
	from, to = strings.TrimSpace(from), strings.TrimSpace(to)
	if from == "" && to == "" {
		return filter.Range{}, errors.New("a range needs at least one end")
	}
	r := filter.Range{Low: math.Inf(-1), High: math.Inf(1)}
	var err error
	if from != "" {
		r.Low, err = low(from)
	}
	if to != "" && err == nil {
		r.High, err = high(to)
	}
	return r, err
}

func ordered(text string, low, high func(string) (float64, error)) (filter.Range, error) {
	r, err := ends(text, low, high)
	if err == nil && r.Low > r.High {
		err = fmt.Errorf("the range %q ends before it starts", text)
	}
	return r, err
}

func within(low, high float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		x, ok := filter.Number(text)
		if !ok {
			return 0, fmt.Errorf("%q is not a number", text)
		}
		if x < low || x > high {
			return 0, fmt.Errorf("%s is not between %g and %g", text, low, high)
		}
		return x, nil
	}
}

func numberRange(text string) (filter.Range, error) {
	number := within(math.Inf(-1), math.Inf(1))
	return ordered(text, number, number)
}

func atLeast(x float64) filter.Range { return filter.Range{Low: x, High: math.Inf(1)} }
func atMost(x float64) filter.Range  { return filter.Range{Low: math.Inf(-1), High: x} }

func latitudeRange(text string) (filter.Range, error) {
	r, err := ordered(text, within(-90, 90), within(-90, 90))
	return filter.Range{Low: max(r.Low, -90), High: min(r.High, 90)}, err
}

// longitudeRange returns an arc that runs east from Low, which is -180 to
// 360, to High, which is at most a turn further.
func longitudeRange(text string) (filter.Range, error) {
	r, err := ends(text, within(-180, 360), within(-180, 360))
	// An open end is the end of the scale that the other end is written in.
	switch {
	case math.IsInf(r.Low, 0) && r.High > 0:
		r.Low = 0
	case math.IsInf(r.Low, 0):
		r.Low = -180
	case math.IsInf(r.High, 0) && r.Low >= 0:
		r.High = 360
	case math.IsInf(r.High, 0):
		r.High = 180
	}
	for err == nil && r.High < r.Low {
		r.High += 360
	}
	return filter.Range{Low: r.Low, High: min(r.High, r.Low+360)}, err
}

// maxRegions bounds the pairs of a longitude range and a latitude range.
const maxRegions = 64

func readLatitudes(r *Request, values []string) (err error) {
	r.bands, err = rangeList(values, latitudeRange)
	degrees := func(x float64) string { return spellNumber(x) + "°" }
	r.say("footprint touches latitudes %s",
		spellAny(r.bands, func(band filter.Range) string { return spellRange(band, degrees) }))
	return err
}

func readLongitudes(r *Request, values []string) (err error) {
	r.arcs, err = rangeList(values, longitudeRange)
	r.say("footprint touches longitudes %s", spellAny(r.arcs, spellArc))
	return err
}

// regions returns the boxes that ranges of longitude and latitude describe, cut at 180 degrees.
func regions(arcs, bands []filter.Range) ([]orb.Bound, error) {
	if arcs == nil {
		arcs = []filter.Range{{Low: -180, High: 180}}
	}
	if bands == nil {
		bands = []filter.Range{{Low: -90, High: 90}}
	}
	if n := len(arcs) * len(bands); n > maxRegions {
		return nil, fmt.Errorf("%s and %s describe %d regions; the most is %d", Longitude, Latitude, n, maxRegions)
	}
	var boxes []orb.Bound
	for _, band := range bands {
		for _, arc := range arcs {
			boxes = append(boxes, filter.Box(arc, band)...)
		}
	}
	return boxes, nil
}
