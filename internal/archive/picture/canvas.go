package picture

import (
	"image"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
)

// A canvas holds the levels of a picture: one byte a pixel for grey, and four for colour.
type canvas struct {
	width, height, depth int
	levels               []uint8
}

func newCanvas(planes []plane, s stretch) canvas {
	c := canvas{width: planes[0].width, height: planes[0].height, depth: 1}
	if len(planes) > 1 {
		c.depth = 4
	}
	c.levels = make([]uint8, c.width*c.height*c.depth)
	for i, p := range planes {
		s.apply(c.levels[i:], c.depth, p.values)
	}
	for alpha := 3; c.depth == 4 && alpha < len(c.levels); alpha += 4 {
		c.levels[alpha] = 255
	}
	return c
}

func (c canvas) image() image.Image {
	bounds := image.Rect(0, 0, c.width, c.height)
	if c.depth == 1 {
		return &image.Gray{Pix: c.levels, Stride: c.width, Rect: bounds}
	}
	return &image.RGBA{Pix: c.levels, Stride: 4 * c.width, Rect: bounds}
}

// directions say which way, on the screen, the next sample and the next line lie.
type directions struct{ sample, line image.Point }

var (
	compass = map[string]image.Point{"RIGHT": {1, 0}, "LEFT": {-1, 0}, "DOWN": {0, 1}, "UP": {0, -1}}
	upright = directions{sample: compass["RIGHT"], line: compass["DOWN"]}
)

// directionsOf ignores a label whose lines and samples would run along one axis.
func directionsOf(r *raster.Raster) directions {
	d := upright
	if way, ok := compass[raster.Symbol(r.Scope, "SAMPLE_DISPLAY_DIRECTION")]; ok {
		d.sample = way
	}
	if way, ok := compass[raster.Symbol(r.Scope, "LINE_DISPLAY_DIRECTION")]; ok {
		d.line = way
	}
	if (d.sample.X == 0) == (d.line.X == 0) {
		return upright
	}
	return d
}

// turned returns the canvas as it is meant to be seen.
func (c canvas) turned(d directions) canvas {
	if d == upright {
		return c
	}
	last := d.sample.Mul(c.width - 1).Add(d.line.Mul(c.height - 1))
	first := image.Pt(max(-last.X, 0), max(-last.Y, 0))
	out := canvas{max(last.X, -last.X) + 1, max(last.Y, -last.Y) + 1, c.depth, make([]uint8, len(c.levels))}
	offset := func(p image.Point) int { return (p.Y*out.width + p.X) * c.depth }
	step := offset(d.sample)
	for y := range c.height {
		row := c.levels[y*c.width*c.depth:][:c.width*c.depth]
		for channel := range c.depth {
			to := offset(first.Add(d.line.Mul(y))) + channel
			for from := channel; from < len(row); from += c.depth {
				out.levels[to] = row[from]
				to += step
			}
		}
	}
	return out
}

// enlarged makes a square of each pixel.
func (c canvas) enlarged(factor int) canvas {
	out := canvas{c.width * factor, c.height * factor, c.depth, make([]uint8, 0, len(c.levels)*factor*factor)}
	for y := range c.height {
		start := len(out.levels)
		for x := range c.width {
			pixel := c.levels[(y*c.width+x)*c.depth:][:c.depth]
			for range factor {
				out.levels = append(out.levels, pixel...)
			}
		}
		row := out.levels[start:]
		for range factor - 1 {
			out.levels = append(out.levels, row...)
		}
	}
	return out
}
