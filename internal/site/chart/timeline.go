package chart

import (
	"maps"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/words"
)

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

// A Timeline counts products by time, in the finest unit that fits.
type Timeline struct {
	first, last time.Time
	unit        int
	bars        map[int64]int
}

// Add counts a product.
func (t *Timeline) Add(at time.Time) {
	at = at.UTC()
	t.cover(at, at)
	t.bars[units[t.unit].bar(at)]++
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
		t.first, t.last, t.bars = first, last, map[int64]int{}
	}
	if first.Before(t.first) {
		t.first = first
	}
	if last.After(t.last) {
		t.last = last
	}
	for t.unit < len(units)-1 && units[t.unit].bar(t.last)-units[t.unit].bar(t.first) >= mostBars {
		finer := t.bars
		t.unit, t.bars = t.unit+1, map[int64]int{}
		t.take(finer, units[t.unit-1])
	}
}

func (t *Timeline) take(bars map[int64]int, finer unit) {
	for bar, n := range bars {
		t.bars[units[t.unit].bar(finer.start(bar))] += n
	}
}

// Figure draws a bar chart, or returns nil if nothing was added.
func (t *Timeline) Figure() *Figure {
	if t.bars == nil {
		return nil
	}
	shown := *t
	if t.first.Equal(t.last) { // one instant says nothing about minutes
		shown.unit, shown.bars = dayUnit, map[int64]int{}
		shown.take(t.bars, units[t.unit])
	}
	u := units[shown.unit]
	first, last := u.bar(t.first), u.bar(t.last)
	margin := max(0, fewestBars-(last-first)) / 2
	first, last = first-margin, last+margin
	count, tallest := last-first+1, slices.Max(slices.Collect(maps.Values(shown.bars)))

	const top, base = 14.0, 82.0 // percentages of the height
	caption := "Start times in UTC, one bar for every " + u.name
	var c canvas
	c.open("img", "Timeline. "+caption+", from "+t.first.Format(u.layout)+" to "+t.last.Format(u.layout))
	c.printf(`<line class="guide" x2="100%%" y1="%g%%" y2="%[1]g%%"/>`, top)
	c.printf(`<line class="axis" x2="100%%" y1="%g%%" y2="%[1]g%%"/>`, base)
	c.text("start", 0, 0.09, words.GroupedCount(tallest, "product"))
	width := 100 / float64(count)
	for _, bar := range slices.Sorted(maps.Keys(shown.bars)) {
		n := shown.bars[bar]
		height := max(1.5, (base-top)*float64(n)/float64(tallest))
		c.printf(`<rect x="%s%%" y="%s%%" width="%s%%" height="%s%%"><title>%s: %s</title></rect>`,
			decimal((float64(bar-first)+0.1)*width, 2), decimal(base-height, 1), decimal(0.8*width, 2),
			decimal(height, 1), u.start(bar).Format(u.layout), words.GroupedCount(n, "product"))
	}
	for quarter, class := range []string{"start", "middle minor", "middle", "middle minor", "end"} {
		bar := (count - 1) * int64(quarter) / 4
		x := (float64(bar) + 0.5) / float64(count)
		c.printf(`<line class="axis" x1="%s%%" x2="%[1]s%%" y1="%g%%" y2="%g%%"/>`, decimal(100*x, 1), base, base+4)
		c.text(class, x, 0.97, u.start(first+bar).Format(u.layout))
	}
	return &Figure{"timeline", caption, c.close()}
}
