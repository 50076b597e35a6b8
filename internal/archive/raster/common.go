package raster

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/draw"
	_ "image/gif" // Each of these registers its format with package image.
	_ "image/jpeg"
	_ "image/png"
	"slices"

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"
	"golang.org/x/sync/semaphore"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
)

// decoding bounds the pixels of all the files that are held whole at one time.
var decoding = semaphore.NewWeighted(maxDecoded)

// isCommonFormat believes the shorter signatures only of a file with an image's name,
// since raw pixels may start with any bytes.
func isCommonFormat(name string, head []byte) bool {
	signatures := []string{"\x89PNG", "GIF87a", "GIF89a", "\xff\xd8\xff\xe0\x00\x10JFIF"}
	if mediatype.IsImage(name) {
		signatures = append(signatures, "\xff\xd8", "II*\x00", "MM\x00*", "II+\x00", "MM\x00+", "BM", "RIFF")
	}
	return slices.ContainsFunc(signatures, func(s string) bool { return bytes.HasPrefix(head, []byte(s)) })
}

// openCommonFormat decodes a whole file, once its header has shown a bearable size.
func (r *Raster) openCommonFormat(f *file) error {
	if f.size > 4*maxDecoded {
		return tooLarge(f.name, 0, "bytes", f.size, 4*maxDecoded)
	}
	data, err := f.read(0, f.size)
	if err != nil {
		return err
	}
	config, _, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return undecodable(f.name, err)
	}
	pixels := int64(config.Width) * int64(config.Height)
	if pixels > maxDecoded || pixels < 0 {
		return tooLarge(f.name, 0, "pixels", pixels, maxDecoded)
	}
	if longer := int64(max(config.Width, config.Height)); longer > maxSamples {
		return tooLarge(f.name, 0, "pixels a side", longer, maxSamples)
	}
	if err := decoding.Acquire(f.ctx, pixels); err != nil {
		return err
	}
	r.close = func() {
		decoding.Release(pixels)
		f.close()
	}
	decoded, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return undecodable(f.name, err)
	}
	if decoded.Bounds().Empty() {
		return f.damaged("it has no pixels")
	}
	r.useImage(decoded)
	return nil
}

func undecodable(name string, err error) error {
	return diag.Warnf("picture-damaged", name, 0, "no picture is made of it, since the file cannot be decoded: %v",
		err).
		WithHint("fetch the file again, or deliver a PNG or JPEG")
}

// useImage makes the raster read a decoded image. What is transparent turns white,
// as on a page.
func (r *Raster) useImage(decoded image.Image) {
	bounds := decoded.Bounds()
	r.Lines, r.Samples, r.Bands, r.Bits, r.Rendered = bounds.Dy(), bounds.Dx(), 3, 8, true
	if deep, ok := decoded.(*image.Gray16); ok {
		pixels := &file{ctx: context.Background(), from: bytes.NewReader(deep.Pix)}
		l := layout{kind: kind{form: unsigned, bytes: 2}, bands: axis{count: 1}}
		l.samples, l.lines = axis{int64(r.Samples), 2}, axis{int64(r.Lines), int64(deep.Stride)}
		r.useLayout(pixels, l, newConverter(l.kind, r.Object()))
		r.Rendered = false
		return
	}
	if decoded.ColorModel() == color.GrayModel {
		r.Bands = 1
	}
	r.scan = func(bands, lines []int, visit Visitor) error {
		row := image.NewRGBA(image.Rect(0, 0, r.Samples, 1))
		values := make([]float64, r.Samples)
		for j, line := range lines {
			draw.Draw(row, row.Rect, decoded, bounds.Min.Add(image.Pt(0, line)), draw.Src)
			for i, band := range bands {
				for x := range values {
					values[x] = byteValues[row.Pix[4*x+band]+(255-row.Pix[4*x+3])]
				}
				visit(i, j, values)
			}
		}
		return nil
	}
}
