package chart

import (
	"html/template"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/words"
)

// The tallest bar reaches from barBase to barTop, as percentages of the height.
const barTop, barBase = 14.0, 82.0

// Figure draws a bar chart, or returns nil if nothing was added. Each bar links to
// url of its period, whose last year, month or day is part of it.
func (t *Timeline) Figure(url func(from, to string) template.URL) *Figure {
	if t.bars == nil {
		return nil
	}
	shown := *t
	if t.first.Equal(t.last) { // One instant says nothing about minutes.
		shown.unit, shown.bars = dayUnit, map[int64]tally{}
		shown.take(t.bars, units[t.unit])
	}
	u := units[shown.unit]
	first, last := u.bar(t.first), u.bar(t.last)
	margin := max(0, fewestBars-(last-first)) / 2
	first, last = first-margin, last+margin
	count, tallest := last-first+1, 0
	for _, n := range shown.bars {
		tallest = max(tallest, n.all)
	}

	caption := "Start times in UTC, one bar for every " + u.name
	var c canvas
	c.open("group", "Timeline. "+caption+", from "+t.first.Format(u.layout)+" to "+t.last.Format(u.layout))
	c.printf(`<line class="guide" x2="100%%" y1="%g%%" y2="%[1]g%%"/>`, barTop)
	c.printf(`<line class="axis" x2="100%%" y1="%g%%" y2="%[1]g%%"/>`, barBase)
	c.text("start", 0, 0.09, words.GroupedCount(tallest, "product"))
	width := 100 / float64(count)
	for _, bar := range slices.Sorted(maps.Keys(shown.bars)) {
		n, left := shown.bars[bar], (float64(bar-first)+0.1)*width
		height := max(1.5, (barBase-barTop)*float64(n.all)/float64(tallest))
		c.printf(`<a href="%s"><title>%s: %s</title>`,
			template.HTMLEscapeString(string(url(u.period(bar)))), u.start(bar).Format(u.layout), n)
		c.bar("observed", left, 0.8*width, height)
		if n.standIns > 0 {
			c.bar("stand-in", left, 0.8*width, height*float64(n.standIns)/float64(n.all))
		}
		c.WriteString("</a>")
	}
	for quarter, class := range []string{"start", "middle minor", "middle", "middle minor", "end"} {
		bar := (count - 1) * int64(quarter) / 4
		x := (float64(bar) + 0.5) / float64(count)
		c.printf(`<line class="axis" x1="%s%%" x2="%[1]s%%" y1="%g%%" y2="%g%%"/>`,
			decimal(100*x, 1), barBase, barBase+4)
		c.text(class, x, 0.97, u.start(first+bar).Format(u.layout))
	}
	return &Figure{Kind: "timeline", Caption: caption, SVG: c.close()}
}

// bar takes percentages of the figure.
func (c *canvas) bar(class string, left, width, height float64) {
	c.printf(`<rect class="%s" x="%s%%" y="%s%%" width="%s%%" height="%s%%"/>`,
		class, decimal(left, 2), decimal(barBase-height, 1), decimal(width, 2), decimal(height, 1))
}

func (n tally) String() string {
	text := words.GroupedCount(n.all, "product")
	if n.standIns > 0 {
		text += ", " + words.Grouped(n.standIns) + " by a stand-in date"
	}
	return text
}
