package raster

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"sync"
)

const (
	// maxGap is how many unwanted bytes are worth reading to save a request.
	maxGap = 8 << 10
	// windowBytes is the most that one read takes, unless a line is longer.
	windowBytes = 256 << 10
)

// openPlain opens samples that are stored as they are.
func (r *Raster) openPlain(f *file, d *description, head []byte) error {
	l, err := d.layout()
	if err != nil {
		return err
	}
	if l.lineBytes() > maxLineBytes {
		return tooLarge(d.label.File, d.object.Line, "bytes in a line", l.lineBytes(), maxLineBytes)
	}
	isZipped := bytes.HasPrefix(head, []byte("\x1f\x8b\x08")) || bytes.HasPrefix(head, []byte("PK\x03\x04"))
	if isZipped && d.pointer.Offset+l.end() != f.size {
		return d.unknownEncoding("ZIP")
	}
	if d.hasCountedRecords() && (d.pointer.Record > 1 || l.end() != f.size) {
		return r.openCounted(f, d, l)
	}
	h, err := readHeader(f, head)
	if err != nil {
		return err
	}
	offset, err := d.offset(f, h, l.end())
	if err != nil {
		return err
	}
	l = d.fitted(l, h, f.size, offset)
	l.start += offset
	if l.end() > f.size {
		return f.short("the image ends at byte %d and the file has only %d", l.end(), f.size)
	}
	labelled := l.kind
	if h.isFITS {
		l.kind = l.kind.inFITS()
	}
	c := newConverter(l.kind, d.object)
	if labelled.form != l.kind.form {
		c.zero = h.zero
		c.readConstants()
	}
	r.useLayout(f, l, c)
	return c.weighDoubts(r, h.length > 0)
}

// fitted corrects a layout by what its label leaves out, where the sizes show it.
func (d *description) fitted(l layout, h header, size, offset int64) layout {
	record := countOf(Keyword(d.scope, "RECORD_BYTES"))
	if has(d.object, "CORE_ITEMS") {
		// Some cubes leave out the corners of their suffix planes.
		bare, _ := d.qubeLayout(false)
		isWhole := countOf(Keyword(d.scope, "FILE_RECORDS"))*record == size
		if isWhole && offset+l.paddedLength() > size && offset+bare.paddedLength() <= size {
			return bare
		}
		return l
	}
	isBandAfterBand := l.bands.step == l.lines.count*l.lines.step
	switch lines := l.lines.count * l.bands.count; {
	case !isBandAfterBand:
		return l
	case h.prefix > 0 && h.prefix <= maxSamples && l.lines.step == l.lineBytes():
		l.start, l.lines.step = h.prefix, l.lines.step+h.prefix // Only VICAR's header tells of the prefix.
	case l.lines.step < record && record <= maxSamples && size-offset == lines*record:
		l.lines.step = record // Each line is padded to fill its record.
	}
	l.bands.step = l.lines.count * l.lines.step
	return l
}

func (d *description) hasCountedRecords() bool {
	return strings.HasPrefix(Symbol(d.scope, "RECORD_TYPE"), "VARIABLE") && d.pointer.Offset == 0
}

// offset returns where an object of some length starts.
func (d *description) offset(f *file, h header, length int64) (int64, error) {
	p := d.pointer
	switch {
	case p.Offset == 0 && p.Record > 1:
		return 0, d.fault("RECORD_TYPE", "^%s counts records whose length is not fixed", p.Name)
	case p.Offset == 0 && f.name == d.label.File:
		return 0, d.fault("^"+p.Name, "^%s leads to the label itself", p.Name)
	case p.Offset == 0:
		return h.length, nil
	case p.Offset > f.size && p.Record-1+length == f.size:
		return p.Record - 1, nil // The pointer lacks its <BYTES>.
	}
	return min(p.Offset, 1<<60), nil
}

// A span is one line of one band in a file.
type span struct {
	offset     int64
	band, line int
}

// windows are reused, since each of a million small images would need one.
var windows = sync.Pool{New: func() any { return new([]byte) }}

// useLayout makes the raster read its lines from a file, those that lie close together at once.
func (r *Raster) useLayout(f *file, l layout, c *converter) {
	r.Lines, r.Samples, r.Bands, r.Bits = int(l.lines.count), int(l.samples.count), int(l.bands.count), 8*l.kind.bytes
	length := l.lineBytes()
	r.scan = func(bands, lines []int, visit Visitor) error {
		window := windows.Get().(*[]byte)
		defer windows.Put(window)
		values := make([]float64, r.Samples)
		for spans := l.spans(bands, lines); len(spans) > 0; {
			start, n := spans[0].offset, 1
			for n < len(spans) && spans[n].offset-spans[n-1].offset <= length+maxGap &&
				spans[n].offset-start <= windowBytes {
				n++
			}
			size := int(spans[n-1].offset + length - start)
			*window = slices.Grow((*window)[:0], size)[:size]
			if err := f.fill(*window, start); err != nil {
				return err
			}
			for _, s := range spans[:n] {
				c.convert(values, (*window)[s.offset-start:], int(l.samples.step))
				visit(s.band, s.line, values)
			}
			spans = spans[n:]
		}
		return nil
	}
}

// spans returns some lines of some bands in the order of the file.
func (l layout) spans(bands, lines []int) []span {
	spans := make([]span, 0, len(bands)*len(lines))
	for i, band := range bands {
		for j, line := range lines {
			spans = append(spans, span{l.start + int64(band)*l.bands.step + int64(line)*l.lines.step, i, j})
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.offset, b.offset) })
	return spans
}
