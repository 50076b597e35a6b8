package query

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
)

// A Range includes both its ends. An open end is infinite. Times are Unix
// milliseconds.
type Range struct{ Low, High float64 }

// Contains reports whether x lies in the range.
func (r Range) Contains(x float64) bool { return r.Low <= x && x <= r.High }

func rangeList(values []string, parse func(string) (Range, error)) ([]Range, error) {
	members, err := Members(values...)
	if err != nil {
		return nil, err
	}
	ranges := make([]Range, len(members))
	for i, member := range members {
		if ranges[i], err = parse(member); err != nil {
			return nil, err
		}
	}
	return ranges, nil
}

// ends reads "x", "x/y", "x/" or "/y", with a reader for each end.
func ends(text string, low, high func(string) (float64, error)) (Range, error) {
	from, to, isRange := strings.Cut(text, "/")
	if !isRange {
		to = from
	}
	from, to = strings.TrimSpace(from), strings.TrimSpace(to)
	if from == "" && to == "" {
		return Range{}, errors.New("a range needs at least one end")
	}
	r := Range{math.Inf(-1), math.Inf(1)}
	var err error
	if from != "" {
		r.Low, err = low(from)
	}
	if to != "" && err == nil {
		r.High, err = high(to)
	}
	return r, err
}

func ordered(text string, low, high func(string) (float64, error)) (Range, error) {
	r, err := ends(text, low, high)
	if err == nil && r.Low > r.High {
		err = fmt.Errorf("the range %q ends before it starts", text)
	}
	return r, err
}

// finite reads a decimal number.
func finite(text string) (float64, bool) {
	if text == "" || strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

func within(low, high float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		x, ok := finite(text)
		if !ok {
			return 0, fmt.Errorf("%q is not a number", text)
		}
		if x < low || x > high {
			return 0, fmt.Errorf("%s is not between %g and %g", text, low, high)
		}
		return x, nil
	}
}

func numberRange(text string) (Range, error) {
	number := within(math.Inf(-1), math.Inf(1))
	return ordered(text, number, number)
}

// timeLayouts pair each spelling of a time with the period that it names.
// Reading seconds also reads their fraction.
var timeLayouts = []struct {
	layout              string
	years, months, days int
	length              time.Duration
}{
	{layout: "2006-01-02T15:04:05Z07:00", length: time.Second},
	{layout: "2006-01-02T15:04:05", length: time.Second},
	{layout: "2006-01-02T15:04Z07:00", length: time.Minute},
	{layout: "2006-01-02T15:04", length: time.Minute},
	{layout: "2006-01-02T15", length: time.Hour},
	{layout: "2006-01-02", days: 1},
	{layout: "2006-002T15:04:05", length: time.Second},
	{layout: "2006-002T15:04", length: time.Minute},
	{layout: "2006-002T15", length: time.Hour},
	{layout: "2006-002", days: 1},
	{layout: "2006-01", months: 1},
	{layout: "2006", years: 1},
}

// period returns the time that text names and the start of the next such
// year, month, day, hour, minute, second or millisecond.
func period(text string) (start, next time.Time, ok bool) {
	if len(text) < 4 || text[0] < '0' || text[0] > '9' {
		return start, next, false
	}
	text = strings.ToUpper(text)
	if !strings.Contains(text, "T") {
		text = strings.Replace(text, " ", "T", 1)
	}
	text = strings.Replace(text, " ", "+", 1)                    // the sign of an offset that was not URL-encoded
	if day, rest, leap := strings.Cut(text, "T23:59:60"); leap { // items hold a leap second as 59.999
		text = day + "T23:59:59.999" + strings.TrimLeft(rest, ".0123456789")
	}
	for _, l := range timeLayouts {
		spelling := text
		if !strings.Contains(l.layout, "Z") {
			spelling = strings.TrimSuffix(text, "Z")
		}
		if start, err := time.Parse(l.layout, spelling); err == nil {
			if strings.Contains(text, ".") {
				l.length = time.Millisecond
			}
			return start, start.AddDate(l.years, l.months, l.days).Add(l.length), true
		}
	}
	return start, next, false
}

// timeRange reads times. A time alone stands for the whole period that it
// names, and so does the end of a range unless it is given to the second.
func timeRange(text string) (Range, error) {
	end := func(last bool) func(string) (float64, error) {
		return func(part string) (float64, error) {
			start, next, ok := period(part)
			if !ok {
				return 0, fmt.Errorf("%q is not a time of the form YYYY-MM-DDThh:mm:ss[.fff]", part)
			}
			if last && (part == text || next.Sub(start) > time.Second) {
				return float64(next.UnixMilli() - 1), nil
			}
			return float64(start.UnixMilli()), nil
		}
	}
	return ordered(text, end(false), end(true))
}

func latitudeRange(text string) (Range, error) {
	r, err := ordered(text, within(-90, 90), within(-90, 90))
	return Range{max(r.Low, -90), min(r.High, 90)}, err
}

// longitudeRange returns an arc that runs east from Low, which is -180 to
// 360, to High, which is at most a turn further.
func longitudeRange(text string) (Range, error) {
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
	return Range{r.Low, min(r.High, r.Low+360)}, err
}

// maxRegions bounds the pairs of a longitude range and a latitude range.
const maxRegions = 64

// regions returns the boxes that the two parameters describe, cut at 180 degrees.
func regions(longitudes, latitudes []string) ([]orb.Bound, error) {
	if longitudes == nil && latitudes == nil {
		return nil, nil
	}
	arcs, bands := []Range{{-180, 180}}, []Range{{-90, 90}}
	var err error
	if longitudes != nil {
		if arcs, err = rangeList(longitudes, longitudeRange); err != nil {
			return nil, fmt.Errorf("%s: %w", Longitude, err)
		}
	}
	if latitudes != nil {
		if bands, err = rangeList(latitudes, latitudeRange); err != nil {
			return nil, fmt.Errorf("%s: %w", Latitude, err)
		}
	}
	if n := len(arcs) * len(bands); n > maxRegions {
		return nil, fmt.Errorf("%s and %s describe %d regions; the most is %d", Longitude, Latitude, n, maxRegions)
	}
	var boxes []orb.Bound
	for _, band := range bands {
		if band.Low == 90 || band.High == -90 { // a pole has every longitude
			boxes = append(boxes, orb.Bound{Min: orb.Point{-180, band.Low}, Max: orb.Point{180, band.High}})
			continue
		}
		for _, arc := range arcs {
			for _, turn := range []float64{360, 0, -360, -720} {
				if west, east := max(shift(arc.Low, turn), -180), min(shift(arc.High, turn), 180); west <= east {
					boxes = append(boxes, orb.Bound{Min: orb.Point{west, band.Low}, Max: orb.Point{east, band.High}})
				}
			}
		}
	}
	return boxes, nil
}

// shift adds whole turns, so that 350.1 becomes exactly -9.9.
func shift(longitude, turn float64) float64 { return math.Round((longitude+turn)*1e11) / 1e11 }
