package greyjpeg

import (
	"image"
	"math"
)

// A block holds the cosine transform of 8 by 8 pixels, row by row.
type block [64]int32

// transformScale is how much too large [cosines] leaves a frequency.
func transformScale(frequency int) float64 {
	if frequency == 0 {
		return 2 * math.Sqrt2
	}
	return 4 * math.Cos(float64(frequency)*math.Pi/16)
}

// transform takes the block at a corner. Past the image's edge, the last pixels are repeated.
func (b *block) transform(m *image.Gray, left, top int) {
	width, height := m.Rect.Dx(), m.Rect.Dy()
	for y := range 8 {
		row := m.Pix[min(top+y, height-1)*m.Stride:][left:width]
		if len(row) < 8 {
			var padded [8]uint8
			for x := range padded {
				padded[x] = row[min(x, len(row)-1)]
			}
			row = padded[:]
		}
		p, r := (*[8]uint8)(row), (*[8]int32)(b[8*y:])
		r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7] = cosines(
			int32(p[0]), int32(p[1]), int32(p[2]), int32(p[3]), int32(p[4]), int32(p[5]), int32(p[6]), int32(p[7]))
	}
	for x := range 8 {
		b[x], b[x+8], b[x+16], b[x+24], b[x+32], b[x+40], b[x+48], b[x+56] = cosines(
			b[x], b[x+8], b[x+16], b[x+24], b[x+32], b[x+40], b[x+48], b[x+56])
	}
	b[0] -= 64 * 128 // JPEG counts levels from middle grey.
}

// cosines is the transform of Arai, Agui and Nakajima, which needs five multiplications
// because it leaves the scaling of each frequency to the quantiser.
func cosines(p0, p1, p2, p3, p4, p5, p6, p7 int32) (f0, f1, f2, f3, f4, f5, f6, f7 int32) {
	// In 4096ths: cos(π/4), cos(3π/8), and cos(π/8) less and plus that.
	const c4, c6, c2Less, c2Plus = 2896, 1567, 2217, 5352
	times := func(v, factor int32) int32 { return (v*factor + 2048) >> 12 }

	s0, s1, s2, s3 := p0+p7, p1+p6, p2+p5, p3+p4
	even := times(s1-s2+s0-s3, c4)
	f0, f4 = s0+s3+s1+s2, s0+s3-s1-s2
	f2, f6 = s0-s3+even, s0-s3-even

	d0, d1, d2, d3 := p0-p7, p1-p6, p2-p5, p3-p4
	shared := times(d3+d2-d1-d0, c6)
	inner, middle, outer := times(d3+d2, c2Less)+shared, times(d2+d1, c4), times(d1+d0, c2Plus)+shared
	f1, f7 = d0+middle+outer, d0+middle-outer
	f5, f3 = d0-middle+inner, d0-middle-inner
	return f0, f1, f2, f3, f4, f5, f6, f7
}
