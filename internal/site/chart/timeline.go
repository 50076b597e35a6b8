package chart

import "time"

const (
	mostBars   = 200
	fewestBars = 15
)

// A unit is the width of a bar: so many seconds, or so many months. Each is a
// whole number of the one before, so that bars can be joined.
type unit struct {
	name, layout    string
	seconds, months int64
}

var units = []unit{
	{"minute", "2006-01-02 15:04", 60, 0},
	{"10 minutes", "2006-01-02 15:04", 600, 0},
	{"hour", "2006-01-02 15:04", 3600, 0},
	{"6 hours", "2006-01-02 15:04", 6 * 3600, 0},
	{"day", time.DateOnly, 24 * 3600, 0},
	{"month", "2006-01", 0, 1},
	{"quarter", "2006-01", 0, 3},
	{"year", "2006", 0, 12},
	{"decade", "2006", 0, 120},
	{"century", "2006", 0, 1200},
}

const dayUnit = 4

// bar numbers the bar that holds t.
func (u unit) bar(t time.Time) int64 {
	if u.months > 0 {
		return (int64(t.Year())*12 + int64(t.Month()) - 1) / u.months
	}
	return t.Truncate(time.Duration(u.seconds)*time.Second).Unix() / u.seconds
}

func (u unit) start(bar int64) time.Time {
	if u.months > 0 {
		return time.Date(0, time.Month(bar*u.months+1), 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Unix(bar*u.seconds, 0).UTC()
}

// period returns the first and the last year, month, day or instant of a bar.
func (u unit) period(bar int64) (from, to string) {
	layout := u.layout
	if u.months == 0 && u.seconds < units[dayUnit].seconds {
		layout = "2006-01-02T15:04:05.999Z"
	}
	return u.start(bar).Format(layout), u.start(bar + 1).Add(-time.Millisecond).Format(layout)
}

// A Timeline counts products by time, in the finest unit that fits.
type Timeline struct {
	first, last time.Time
	unit        int
	bars        map[int64]tally
}

// A tally counts the products of a bar, and those of them that have a stand-in date.
type tally struct{ all, standIns int }

// Add counts a product by the time of its observation.
func (t *Timeline) Add(at time.Time) { t.add(at, tally{all: 1}) }

// AddStandIn counts a product by a date that is not that of its observation.
func (t *Timeline) AddStandIn(at time.Time) { t.add(at, tally{all: 1, standIns: 1}) }

func (t *Timeline) add(at time.Time, n tally) {
	at = at.UTC()
	t.cover(at, at)
	t.raise(at, n)
}

func (t *Timeline) raise(at time.Time, by tally) {
	bar := units[t.unit].bar(at)
	t.bars[bar] = tally{t.bars[bar].all + by.all, t.bars[bar].standIns + by.standIns}
}

// Merge adds all that other holds.
func (t *Timeline) Merge(other *Timeline) {
	if other.bars != nil {
		t.cover(other.first, other.last)
		t.take(other.bars, units[other.unit])
	}
}

// Range returns the earliest and the latest time added.
func (t *Timeline) Range() (first, last time.Time, ok bool) { return t.first, t.last, t.bars != nil }

// cover widens the timeline, and its bars if there would be too many.
func (t *Timeline) cover(first, last time.Time) {
	if t.bars == nil {
		t.first, t.last, t.bars = first, last, map[int64]tally{}
	}
	if first.Before(t.first) {
		t.first = first
	}
	if last.After(t.last) {
		t.last = last
	}
	for t.unit < len(units)-1 && units[t.unit].bar(t.last)-units[t.unit].bar(t.first) >= mostBars {
		finer := t.bars
		t.unit, t.bars = t.unit+1, map[int64]tally{}
		t.take(finer, units[t.unit-1])
	}
}

func (t *Timeline) take(bars map[int64]tally, finer unit) {
	for bar, n := range bars {
		t.raise(finer.start(bar), n)
	}
}
