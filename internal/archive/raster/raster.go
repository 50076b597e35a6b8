// Package raster reads the pixels of IMAGE and QUBE objects, and of files in
// common image formats.
//
// Opening a raster checks its layout against its file, and reads next to nothing.
// [Raster.Scan] then reads the lines that are asked for. Every error but those of
// a context wraps a [diag.Finding].
package raster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// The limits lie well above the largest archived maps and cubes.
const (
	maxLines     = 1 << 24
	maxSamples   = 1 << 20
	maxBands     = 1 << 16
	maxLineBytes = 32 << 20 // of one line as it is stored
	maxDecoded   = 1 << 26  // the pixels, or bytes, of a file that must be decoded whole
)

// ErrNone says that a label describes no image, or that its file is absent.
var ErrNone = errors.New("there is no image")

// Files are the files of a volume.
type Files struct {
	FS     fs.FS
	Labels *pds3.Loader
	Dir    string // the folder of FS on this machine, or "" if it is kept elsewhere
}

// A Raster is an open image or cube.
type Raster struct {
	Lines, Samples, Bands int
	Bits                  int // of one stored sample
	File                  string

	// Scope is the image's object and then those around it, out to the label. It
	// is empty for a file that was opened without a label.
	Scope []*pds3.Object

	// Rendered says that the values are levels of brightness from 0 to 255, ready
	// to be shown, and that reading a line costs next to nothing.
	Rendered bool

	scan  func(bands, lines []int, visit Visitor) error
	close func()
}

// A Visitor is given the stored values of one line, to change but not to keep. It is
// told their place by indexes into the bands and the lines that were asked for.
// A missing value is NaN, and one that is too high to be measured is +Inf.
type Visitor func(band, line int, values []float64)

// Scan reads some lines of some bands, which count from 0, in the order in which
// the file holds them.
func (r *Raster) Scan(bands, lines []int, visit Visitor) error { return r.scan(bands, lines, visit) }

// Close frees the raster's file and memory.
func (r *Raster) Close() { r.close() }

// Object returns the image's object, or nil.
func (r *Raster) Object() *pds3.Object {
	if len(r.Scope) == 0 {
		return nil
	}
	return r.Scope[0]
}

// Open opens the main image of a label. JPEG 2000 may be opened at a reduced
// resolution that has at least side pixels on its longer side; 0 asks for all.
func Open(ctx context.Context, files Files, label *pds3.Label, side int) (*Raster, error) {
	d, ok := mainImage(label)
	if !ok {
		return nil, ErrNone
	}
	name, err := d.locate(files.Labels)
	if err != nil {
		return nil, err
	}
	return open(ctx, files, name, d, side)
}

// OpenFile opens a PNG, JPEG, GIF, WebP, BMP, TIFF or JPEG 2000 file.
func OpenFile(ctx context.Context, files Files, name string, side int) (*Raster, error) {
	return open(ctx, files, name, nil, side)
}

func open(ctx context.Context, files Files, name string, d *description, side int) (*Raster, error) {
	f, err := openFile(ctx, files.FS, name)
	if err != nil {
		return nil, err
	}
	r := &Raster{File: name, close: f.close}
	if d != nil {
		r.Scope = d.scope
	}
	if err := r.prepare(f, files.Dir, d, side); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// prepare chooses a decoder. A file's own signature counts for more than its label,
// which may describe the image as it would be once it is decompressed.
func (r *Raster) prepare(f *file, dir string, d *description, side int) error {
	var head []byte
	if d == nil || f.name != d.label.File {
		var err error
		head, err = f.read(0, min(f.size, headBytes))
		if err != nil {
			return err
		}
	}
	// A label may point past the header of a TIFF or BMP, straight at its pixels.
	atStart := d == nil || d.pointer.Offset == 0
	switch {
	case isJPEG2000(head):
		return r.openJPEG2000(f, dir, side)
	case atStart && isCommonFormat(f.name, head):
		return r.openCommonFormat(f)
	case d == nil:
		return f.damaged("it does not start as an image of a known format does")
	}
	switch encoding := d.encoding(); encoding {
	case "":
		return r.openPlain(f, d, head)
	case "HUFFMAN_FIRST_DIFFERENCE":
		return r.openHuffman(f, d)
	case "JP2", "JPEG2000", "JPEG_2000":
		return f.damaged("it does not start as JPEG 2000 does")
	default:
		return d.unknownEncoding(encoding)
	}
}

// A file is read by ranges.
type file struct {
	ctx  context.Context
	from io.ReaderAt
	name string
	size int64

	close func()
}

func openFile(ctx context.Context, fsys fs.FS, name string) (*file, error) {
	opened, err := storage.OpenRanged(fsys, name)
	if err != nil {
		return nil, unreadable(name, err)
	}
	info, err := opened.Stat()
	if err != nil {
		opened.Close()
		return nil, unreadable(name, err)
	}
	return &file{ctx: ctx, from: opened, name: name, size: info.Size(), close: func() { opened.Close() }}, nil
}

func (f *file) read(offset, length int64) ([]byte, error) {
	data := make([]byte, length)
	return data, f.fill(data, offset)
}

// fill reads a range that is known to lie inside the file.
func (f *file) fill(data []byte, offset int64) error {
	if err := f.ctx.Err(); err != nil || len(data) == 0 {
		return err
	}
	if n, err := f.from.ReadAt(data, offset); n < len(data) {
		return unreadable(f.name, err)
	}
	return nil
}

// Unreadable is the code of a failure to read, which says nothing about the file.
const Unreadable = "picture-unreadable"

func unreadable(name string, err error) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	return diag.Errorf("picture-unreadable", name, 0, "the file cannot be read for a picture: %v", storage.Cause(err)).
		WithHint("run again once the file can be read")
}

func (f *file) damaged(why string) error {
	return diag.Warnf("picture-damaged", f.name, 0, "no picture is made of it, since %s", why).
		WithHint("fetch the file again")
}

func (f *file) short(format string, args ...any) error {
	return diag.Warnf("picture-file-short", f.name, 0, "no picture is made of it, since %s", fmt.Sprintf(format,
		args...)).
		WithHint("fetch the file again")
}

func tooLarge(name string, line int, what string, stated, limit int64) error {
	return diag.Warnf("picture-too-large", name, line, "no picture is made of it, since %d %s pass the limit of %d",
		stated, what, limit)
}
