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

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A Figure is a drawing and its caption.
type Figure struct {
	Kind    string // world, polar, zoom or timeline
	Caption string
	SVG     template.HTML

	// Window is what a map shows, in degrees, and may reach past 180°. A polar
	// view has all longitudes, and its pole at its centre.
	Window orb.Bound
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

// Latitudes says how far north and south a bounding box reaches.
func Latitudes(box []float64) string { return reach(Latitude(box[1]), " to ", Latitude(box[3])) }

// Longitudes says which meridians a bounding box covers, and which way round if that may be in doubt.
func Longitudes(box []float64) string {
	west, east := Longitude(box[0]), Longitude(box[2])
	_, _, width, _ := measure(box)
	switch {
	case width >= 360:
		return "all"
	case round(geo.Wrap(box[0])+width, 6) > 180 && west != "180°":
		return reach(west, " eastward across 180° to ", east)
	case width > 180 || (width > 0 && west == "180°"):
		return reach(west, " eastward to ", east)
	}
	return reach(west, " to ", east)
}

func reach(from, way, to string) string {
	if from == to {
		return from
	}
	return from + way + to
}

// Bounds says in one line, to a hundredth of a degree, what a bounding box covers.
func Bounds(box []float64) string {
	rounded := []float64{round(box[0], 2), round(box[1], 2), round(box[2], 2), round(box[3], 2)}
	longitudes := Longitudes(rounded)
	if longitudes == "all" {
		longitudes = "all longitudes"
	}
	return Latitudes(rounded) + ", " + longitudes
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
