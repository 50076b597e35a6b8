package picture

import (
	"image"
	"image/color"
	"math"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"
)

const (
	plotWidth, plotHeight     = 512, 384
	letterWidth, letterHeight = 8, 16

	gridInk, frameInk, fullInk = 28, 150, 255
	lineRadius, dotRadius      = 1.4, 2.5
)

// A sheet holds how much ink lies on each pixel of a plot.
type sheet struct{ *image.Alpha }

// inks go from white paper to dark blue.
var inks = func() (palette color.Palette) {
	for i := range 16 {
		palette = append(palette, color.RGBA{uint8(255 - 16*i), uint8(255 - 14*i), uint8(255 - 10*i), 255})
	}
	return palette
}()

// plot draws a line through points, of which at least one has a y.
func plot(points []point, x, y quantity) image.Image {
	low, high := point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		if !math.IsNaN(p.y) {
			low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
		}
	}
	across, up := newScale(low.x, high.x, x.isTime, 6), newScale(low.y, high.y, false, 8)
	widest := 0
	for _, t := range up.ticks {
		widest = max(widest, len(t.text))
	}
	frame := image.Rect((widest+2)*letterWidth, 2*letterHeight, plotWidth-2*letterWidth, plotHeight-3*letterHeight)
	place := func(p point) point {
		return point{
			float64(frame.Min.X) + across.share(p.x)*float64(frame.Dx()),
			float64(frame.Max.Y) - up.share(p.y)*float64(frame.Dy()),
		}
	}

	s := sheet{image.NewAlpha(image.Rect(0, 0, plotWidth, plotHeight))}
	for _, t := range across.ticks {
		at := int(math.Round(place(point{x: t.at}).x))
		s.fill(image.Rect(at, frame.Min.Y, at+1, frame.Max.Y+4), gridInk)
		s.write(t.text, at, frame.Max.Y+letterHeight+2, 0.5)
	}
	for _, t := range up.ticks {
		at := int(math.Round(place(point{y: t.at}).y))
		s.fill(image.Rect(frame.Min.X-4, at, frame.Max.X, at+1), gridInk)
		s.write(t.text, frame.Min.X-letterWidth, at+letterHeight/4, 1)
	}
	s.fill(image.Rect(frame.Min.X, frame.Min.Y, frame.Min.X+1, frame.Max.Y), frameInk)
	s.fill(image.Rect(frame.Min.X, frame.Max.Y, frame.Max.X, frame.Max.Y+1), frameInk)
	s.write(caption(y, up), letterWidth, letterHeight+4, 0)
	s.write(caption(x, across), (frame.Min.X+frame.Max.X)/2, plotHeight-letterHeight/2, 0.5)

	for i, p := range points {
		switch {
		case math.IsNaN(p.y):
		case i > 0 && !math.IsNaN(points[i-1].y):
			s.stroke(place(points[i-1]), place(p), lineRadius)
		case i+1 == len(points) || math.IsNaN(points[i+1].y):
			s.stroke(place(p), place(p), dotRadius)
		}
	}
	for i, ink := range s.Pix {
		s.Pix[i] = uint8((int(ink)*(len(inks)-1) + 127) / 255)
	}
	return &image.Paletted{Pix: s.Pix, Stride: s.Stride, Rect: s.Rect, Palette: inks}
}

// caption shortens a long name, and keeps its unit.
func caption(q quantity, s scale) string {
	const room = plotWidth/letterWidth - 2
	name := []rune(q.name)
	rest := strings.TrimRight(strings.TrimPrefix(q.caption(), q.name)+" "+s.note, " ")
	if keep := max(room-len(rest), 16); len(name) > keep {
		name = append(name[:keep-3], '.', '.', '.')
	}
	return string(name) + rest
}

func (s sheet) put(x, y int, ink uint8) {
	if image.Pt(x, y).In(s.Rect) {
		at := s.PixOffset(x, y)
		s.Pix[at] = max(s.Pix[at], ink)
	}
}

func (s sheet) fill(r image.Rectangle, ink uint8) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			s.put(x, y, ink)
		}
	}
}

// write puts a share of a text to the left of x, and keeps it on the sheet.
func (s sheet) write(text string, x, baseline int, share float64) {
	d := font.Drawer{Dst: s.Alpha, Src: image.Opaque, Face: inconsolata.Regular8x16}
	width := d.MeasureString(text).Ceil()
	d.Dot = fixed.P(max(0, min(x-int(share*float64(width)), plotWidth-width)), baseline)
	d.DrawString(text)
}

// stroke draws a line with soft edges by moving a round pen along it.
func (s sheet) stroke(from, to point, radius float64) {
	steps := math.Ceil(1.5*max(math.Abs(to.x-from.x), math.Abs(to.y-from.y))) + 1
	for step := 0.0; step <= steps; step++ {
		pen := point{from.x + (to.x-from.x)*step/steps, from.y + (to.y-from.y)*step/steps}
		for y := math.Ceil(pen.y - radius); y < pen.y+radius; y++ {
			for x := math.Ceil(pen.x - radius); x < pen.x+radius; x++ {
				distance := math.Sqrt((x-pen.x)*(x-pen.x) + (y-pen.y)*(y-pen.y))
				s.put(int(x), int(y), uint8(fullInk*max(0, min(1, radius-distance))))
			}
		}
	}
}
