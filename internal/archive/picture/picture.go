// Package picture makes small pictures of products: of images and cubes, of browse
// images that are too large or that browsers cannot show, and of tables.
//
// The same files give the same bytes. Every error but [ErrNone] and those of a
// context wraps a [diag.Finding].
package picture

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/jpeg"
	"image/png"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/internal/base/greyjpeg"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/pds3"
)

const (
	// side is the longer side of a picture, in pixels. It divides the sizes of most cameras.
	side = 512
	// smallSide is the size below which an image is enlarged, so that its pixels can be seen.
	smallSide = 128

	jpegQuality = 80
)

// ErrNone says that there is nothing to make a picture of, which is no fault.
var ErrNone = raster.ErrNone

// A Picture is a JPEG or PNG file.
type Picture struct {
	Data      []byte
	MediaType string
	Title     string // says what is shown, and how
	IsPlot    bool
}

// OfLabel makes a picture of a label's main image or, if it has none, of its table.
func OfLabel(ctx context.Context, files raster.Files, label *pds3.Label) (*Picture, error) {
	r, err := raster.Open(ctx, files, label, side)
	if errors.Is(err, ErrNone) && !raster.Describes(label) {
		return ofTable(ctx, files.Labels, label)
	}
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return ofRaster(r)
}

// OfFile makes a picture of a file in a common image format.
func OfFile(ctx context.Context, files raster.Files, name string) (*Picture, error) {
	r, err := raster.OpenFile(ctx, files, name, side)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return ofRaster(r)
}

func ofRaster(r *raster.Raster) (*Picture, error) {
	bands, title, err := chooseBands(r)
	if err != nil {
		return nil, err
	}
	planes, err := reduce(r, bands)
	if err != nil {
		return nil, err
	}
	defer release(planes)
	levels, ok := stretch{low: 0, high: 255}, true
	if !r.Rendered {
		levels, ok = stretchOf(planes, isInverted(r))
	}
	if !ok {
		return nil, diag.Warnf("picture-blank", r.File, 0,
			"no picture is made of it, since each value that was read is missing or special")
	}
	shown, way := newCanvas(planes, levels), directionsOf(r)
	if isTerrain(r) {
		shade(shown, planes[0], levels, way)
		title = "Shaded relief"
	}
	shown = shown.turned(way)
	if longer := max(shown.width, shown.height); longer < smallSide {
		return encodePNG(shown.enlarged(2*smallSide/longer).image(), title)
	}
	return encodeJPEG(shown.image(), title)
}

var greyEncoder = sync.OnceValue(func() *greyjpeg.Encoder { return greyjpeg.New(jpegQuality) })

func encodeJPEG(shown image.Image, title string) (*Picture, error) {
	if grey, ok := shown.(*image.Gray); ok {
		return &Picture{Data: greyEncoder().Encode(grey), MediaType: mediatype.JPEG, Title: title}, nil
	}
	var data bytes.Buffer
	err := jpeg.Encode(&data, shown, &jpeg.Options{Quality: jpegQuality})
	return &Picture{Data: data.Bytes(), MediaType: mediatype.JPEG, Title: title}, err
}

func encodePNG(shown image.Image, title string) (*Picture, error) {
	var data bytes.Buffer
	encoder := png.Encoder{BufferPool: &compressors}
	err := encoder.Encode(&data, shown)
	return &Picture{Data: data.Bytes(), MediaType: mediatype.PNG, Title: title}, err
}

// compressors are reused, since each takes a megabyte to set up.
var compressors compressorPool

type compressorPool struct{ pool sync.Pool }

func (p *compressorPool) Put(b *png.EncoderBuffer) { p.pool.Put(b) }

func (p *compressorPool) Get() *png.EncoderBuffer {
	b, _ := p.pool.Get().(*png.EncoderBuffer)
	return b
}
