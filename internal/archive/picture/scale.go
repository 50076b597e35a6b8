package picture

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// A scale is the range of an axis, and its ticks.
type scale struct {
	low, high float64
	ticks     []tick
	note      string // what the ticks leave out: the day, or a large number to add
}

type tick struct {
	at   float64
	text string
}

// share returns where a value lies, from 0 to 1.
func (s scale) share(v float64) float64 { return (v - s.low) / (s.high - s.low) }

// newScale spans some values with at most about that many ticks.
func newScale(low, high float64, isTime bool, ticks int) scale {
	margin := (high - low) / 30
	if margin < 1e-13*max(math.Abs(low), 1e-100) {
		margin = max(math.Abs(low)/10, 1e-100)
		if low == 0 || isTime {
			margin = 1
		}
	}
	s := scale{low: low - margin, high: high + margin}
	least := (s.high - s.low) / float64(ticks)
	if isTime {
		s.addTimeTicks(least, low)
	} else {
		s.addNumberTicks(roundStep(least))
	}
	return s
}

// roundStep returns the first of 1, 2 and 5 times a power of ten that is not below least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

func (s *scale) addTicks(step float64, text func(float64) string) {
	first := math.Ceil(s.low / step)
	for i := 0.0; i < 20 && (first+i)*step <= s.high; i++ {
		s.ticks = append(s.ticks, tick{(first + i) * step, text((first + i) * step)})
	}
}

func (s *scale) addNumberTicks(step float64) {
	base := 0.0
	if max(s.high, -s.low) > 1e5*step { // The ticks would differ only in their last digits.
		base = math.Floor(s.low/step/10) * step * 10
		s.note = "from " + strconv.FormatFloat(base, 'g', 14, 64)
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	s.addTicks(step, func(v float64) string {
		v = math.Round((v-base)/step) * step
		switch {
		case v == 0:
			return "0"
		case decimals > 5 || step >= 1e6:
			return strconv.FormatFloat(v, 'g', 6, 64)
		}
		return strconv.FormatFloat(v, 'f', decimals, 64)
	})
}

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

var timeSteps = []float64{
	1, 2, 5, 10, 15, 30, minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute,
	hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day,
}

func (s *scale) addTimeTicks(least, start float64) {
	format := func(seconds float64, layout string) string {
		return time.UnixMilli(int64(math.Round(seconds * 1000))).UTC().Format(layout)
	}
	step := timeSteps[max(0, slices.IndexFunc(timeSteps, func(step float64) bool { return step >= least }))]
	layout := "15:04"
	s.note = "from " + format(start, time.DateOnly)
	switch {
	case least > 6*hour:
		step, layout, s.note = day*roundStep(max(1, 1.5*least/day)), time.DateOnly, ""
	case least < 0.5:
		step, layout = roundStep(max(1.5*least, 0.001)), "15:04:05.000"
	case step < minute:
		layout = time.TimeOnly
	}
	s.addTicks(step, func(seconds float64) string { return format(seconds, layout) })
}
