package query

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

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

// timeRange reads times as Unix milliseconds. A time alone stands for the whole
// period that it names, and so does the end of a range unless it is given to the second.
func timeRange(text string) (filter.Range, error) {
	end := func(last bool) func(string) (float64, error) {
		return func(part string) (float64, error) {
			start, next, ok := filter.Period(part)
			if !ok {
				return 0, fmt.Errorf("%q is not a time of the form YYYY-MM-DDThh:mm:ss[.fff]", part)
			}
			wholePeriod := part == text || next.Sub(start) > time.Second
			if last && wholePeriod {
				return float64(next.UnixMilli() - 1), nil
			}
			return float64(start.UnixMilli()), nil
		}
	}
	return ordered(text, end(false), end(true))
}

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

// regions returns the boxes that the two parameters describe, cut at 180 degrees.
func regions(longitudes, latitudes []string) ([]orb.Bound, error) {
	arcs := []filter.Range{{Low: -180, High: 180}}
	bands := []filter.Range{{Low: -90, High: 90}}
	var err error
	if longitudes != nil {
		arcs, err = rangeList(longitudes, longitudeRange)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", Longitude, err)
		}
	}
	if latitudes != nil {
		bands, err = rangeList(latitudes, latitudeRange)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", Latitude, err)
		}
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
