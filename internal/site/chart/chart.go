// Package chart draws footprint maps and timelines as inline SVG. What it
// keeps and what it draws stay bounded, however many products are added.
// Colours come from the page's style sheet.
package chart

import (
	"fmt"
	"html/template"
	"math"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A Figure is a drawing and its caption.
type Figure struct {
	Kind    string // world, polar, zoom or timeline
	Caption string
	SVG     template.HTML
}

// A canvas collects SVG. Text is placed by percentages in an element with no
// viewBox, so that it keeps its size on a small screen.
type canvas struct{ strings.Builder }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) open(role, description string) {
	c.printf(`<svg role="%s" aria-label="%s">`, role, template.HTMLEscapeString(description))
}

// text writes at x and y, which are fractions of the figure.
func (c *canvas) text(class string, x, y float64, text string) {
	c.printf(`<text class="%s" x="%s%%" y="%s%%">%s</text>`,
		class, decimal(100*x, 1), decimal(100*y, 1), template.HTMLEscapeString(text))
}

func (c *canvas) path(class string, d []byte) {
	if len(d) > 0 {
		c.printf(`<path class="%s" d="%s"/>`, class, d)
	}
}

func (c *canvas) close() template.HTML { return template.HTML(c.String() + "</svg>") }

func round(v float64, places int) float64 {
	scale := math.Pow10(places)
	return math.Round(v*scale)/scale + 0 // adding zero drops the sign of -0
}

func decimal(v float64, places int) string { return strconv.FormatFloat(round(v, places), 'f', -1, 64) }

// Latitude writes -12.5 as "12.5°S".
func Latitude(lat float64) string { return angle(lat, "N", "S") }

// Longitude writes 190 as "170°W".
func Longitude(lon float64) string { return angle(geo.Wrap(lon), "E", "W") }

func angle(v float64, positive, negative string) string {
	v = round(v, 6)
	switch {
	case v == 0 || math.Abs(v) == 180:
		positive = ""
	case v < 0:
		positive = negative
	}
	return decimal(math.Abs(v), 6) + "°" + positive
}

// Centre says in a few characters where a bounding box lies.
func Centre(box []float64) string {
	lon, lat, width, height := measure(box)
	switch {
	case width >= 360 && height >= 180:
		return "Global"
	case width >= 360 && box[3] >= 90 && box[1] > 0:
		return "North pole"
	case width >= 360 && box[1] <= -90 && box[3] < 0:
		return "South pole"
	case width >= 360:
		return Latitude(round(box[1], 1)) + " to " + Latitude(round(box[3], 1))
	}
	return Latitude(round(lat, 1)) + " " + Longitude(round(lon, 1))
}

// measure returns the centre and the size of a box that may cross 180°.
func measure(box []float64) (lon, lat, width, height float64) {
	width = box[2] - box[0]
	if width < 0 {
		width += 360
	}
	return box[0] + width/2, (box[1] + box[3]) / 2, width, box[3] - box[1]
}

// roundStep returns the smallest step of at least this many degrees that
// suits a graticule.
func roundStep(least float64) float64 {
	if least > 10 {
		return 15 * math.Ceil(least/15)
	}
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}
