package sample

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"

	"golang.org/x/image/draw"
)

// A view gives the ground at a point of a picture, whose edges are at 0 and 1.
type view func(x, y float64) vector

// A spot is the ground under one pixel.
type spot struct {
	ground        vector
	height, light float64
}

// render lights a view from the upper left, and colours it.
func render(v view, width, height int, paint func(spot) color.RGBA) *image.RGBA {
	const tile = 16
	ground := func(x, y int) vector {
		return v((float64(x)+0.5)/float64(width), (float64(y)+0.5)/float64(height))
	}
	middle := v(0.5, 0.5)
	inView := near(craters(), middle, 1.2*middle.distance(v(0, 0)))
	pixel := middle.distance(v(0.5, 0.5+1/float64(height)))

	stride := width + 1
	spots := make([]spot, stride*(height+1))
	for top := 0; top <= height; top += tile {
		for left := 0; left <= width; left += tile {
			inTile := near(inView, ground(left+tile/2, top+tile/2), tile*pixel)
			for y := top; y < min(top+tile, height+1); y++ {
				for x := left; x < min(left+tile, width+1); x++ {
					p := ground(x, y)
					spots[y*stride+x] = spot{ground: p, height: elevation(p, inTile)}
				}
			}
		}
	}

	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	exaggeration := 3.2 / (pixel * radius)
	for y := range height {
		for x := range width {
			s := spots[y*stride+x]
			dx := (spots[y*stride+x+1].height - s.height) * exaggeration
			dy := (spots[(y+1)*stride+x].height - s.height) * exaggeration
			s.light = 0.22 + 1.45*max(0.72*dx+0.45*dy+0.53, 0)/math.Sqrt(1+dx*dx+dy*dy)
			picture.SetRGBA(x, y, paint(s))
		}
	}
	return picture
}

// natural paints dust, dark sand and polar frost.
func natural(s spot) color.RGBA {
	brightness := 0.62 + 1.1*fractal(s.ground, 16, 4) + 0.06*s.height
	dust := blend(brightness, vector{88, 70, 64}, vector{164, 108, 72}, vector{208, 152, 104})
	frost := smooth((s.ground[2]-0.9962)/0.0016 + 2.6*fractal(s.ground, 30, 4) + 0.3*s.height)
	return lit(blend(frost, dust, vector{196, 192, 192}), s.light)
}

var heightColours = []vector{
	{52, 62, 150}, {50, 142, 190}, {92, 182, 132}, {222, 210, 104}, {212, 122, 70}, {236, 222, 212},
}

// relief paints heights from -4 to 3 km, from blue to white.
func relief(s spot) color.RGBA {
	return lit(blend((s.height+4)/7, heightColours...), 0.25+0.72*s.light)
}

// heights paints the same range as grey levels, without light.
func heights(s spot) color.RGBA { return lit(vector{255, 255, 255}, (s.height+4)/7) }

func blend(t float64, colours ...vector) vector {
	t = min(max(t, 0), 0.9999) * float64(len(colours)-1)
	from := colours[int(t)]
	return from.plus(colours[int(t)+1].plus(from, -1), t-math.Floor(t))
}

func lit(colour vector, light float64) color.RGBA {
	level := func(i int) uint8 { return uint8(min(max(colour[i]*light, 0), 255)) }
	return color.RGBA{level(0), level(1), level(2), 255}
}

// samples reduces a picture to the bytes of a PDS image.
func samples(picture image.Image, width, height int) []byte {
	grey := image.NewGray(image.Rect(0, 0, width, height))
	draw.CatmullRom.Scale(grey, grey.Rect, picture, picture.Bounds(), draw.Src, nil)
	return grey.Pix
}

// contoured turns grey heights into bands of colour.
func contoured(picture *image.RGBA) image.Image {
	const bands = 16
	banded := image.NewPaletted(picture.Rect, nil)
	for i := range bands {
		banded.Palette = append(banded.Palette, lit(blend(float64(i)/(bands-1), heightColours...), 1))
	}
	for i := range banded.Pix {
		banded.Pix[i] = picture.Pix[4*i] / (256 / bands)
	}
	return banded
}

// encode writes a paletted picture as PNG and any other as JPEG.
func encode(picture image.Image) (data []byte, format, extension string) {
	var b bytes.Buffer // cannot fail, and the pictures are of a size that both formats take
	if _, ok := picture.(*image.Paletted); ok {
		(&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&b, picture)
		return b.Bytes(), "PNG", ".PNG"
	}
	jpeg.Encode(&b, picture, &jpeg.Options{Quality: 54})
	return b.Bytes(), "JPEG", ".JPG"
}
