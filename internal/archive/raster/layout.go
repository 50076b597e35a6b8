package raster

import (
	"cmp"
	"slices"
	"strings"
)

// An axis is how many samples lie in one direction, and how many bytes apart.
type axis struct{ count, step int64 }

// A layout says where each sample of an uncompressed image lies in its file.
type layout struct {
	start                 int64 // of the first sample
	samples, lines, bands axis
	kind                  kind
}

// lineBytes is the distance from the start of a line's first sample to the end of its last.
func (l layout) lineBytes() int64 { return (l.samples.count-1)*l.samples.step + int64(l.kind.bytes) }

// end is the offset just past the last sample.
func (l layout) end() int64 {
	return l.start + (l.bands.count-1)*l.bands.step + (l.lines.count-1)*l.lines.step + l.lineBytes()
}

// paddedLength counts the suffixes that follow the last sample too.
func (l layout) paddedLength() int64 {
	return max(l.samples.count*l.samples.step, l.lines.count*l.lines.step, l.bands.count*l.bands.step)
}

// layout returns the layout of the object, as if it stood at the start of its file.
func (d *description) layout() (layout, error) {
	if has(d.object, "CORE_ITEMS") {
		return d.qubeLayout(true)
	}
	return d.imageLayout()
}

// checkSize keeps the counts so small that no offset can overflow.
func (d *description) checkSize(keyword string, l layout) error {
	for _, a := range []struct {
		what         string
		count, limit int64
	}{
		{"lines", l.lines.count, maxLines},
		{"samples", l.samples.count, maxSamples},
		{"bands", l.bands.count, maxBands},
	} {
		if a.count < 1 {
			return d.fault(keyword, "the number of %s is not a count above 0", a.what)
		}
		if a.count > a.limit {
			return tooLarge(d.label.File, d.lineOf(keyword), a.what, a.count, a.limit)
		}
	}
	const maxAll = 1 << 44
	if all := l.lines.count * l.samples.count * l.bands.count; all > maxAll {
		return tooLarge(d.label.File, d.lineOf(keyword), "samples in all", all, maxAll)
	}
	return nil
}

func (d *description) imageLayout() (l layout, err error) {
	o := d.object
	l.lines.count, l.samples.count = count(o, "LINES"), count(o, "LINE_SAMPLES")
	l.bands.count = cmp.Or(count(o, "BANDS"), 1)
	if err := d.checkSize("LINES", l); err != nil {
		return l, err
	}
	prefix, suffix := count(o, "LINE_PREFIX_BYTES"), count(o, "LINE_SUFFIX_BYTES")
	if min(prefix, suffix) < 0 || max(prefix, suffix) > maxSamples {
		return l, d.fault("LINE_PREFIX_BYTES", "the prefix or the suffix of a line has no likely length")
	}
	margins := prefix + suffix
	record := countOf(Keyword(d.scope, "RECORD_BYTES"))

	bits := count(o, "SAMPLE_BITS")
	if 8 < bits && bits < 16 && record == margins+2*l.samples.count {
		bits = 16 // The label counts only the bits that are used.
	}
	if bits%8 != 0 {
		return l, d.fault("SAMPLE_BITS", "samples of %d bits do not fill whole bytes", bits)
	}
	l.kind, err = d.kindOf("SAMPLE_TYPE", bits/8)
	if err != nil {
		return l, err
	}

	size := int64(l.kind.bytes)
	row := l.samples.count * size
	l.start, l.samples.step = prefix, size
	switch order := Symbol(d.scope, "BAND_STORAGE_TYPE"); {
	case order == "" || order == "BAND_SEQUENTIAL" || l.bands.count == 1:
		l.lines.step = margins + row
		l.bands.step = l.lines.count * l.lines.step
	case order == "LINE_INTERLEAVED" && record == margins+row:
		// Each band of a line is a record, with a prefix and a suffix of its own.
		l.bands.step, l.lines.step = record, l.bands.count*record
	case order == "LINE_INTERLEAVED":
		l.bands.step, l.lines.step = row, margins+l.bands.count*row
	case order == "SAMPLE_INTERLEAVED" || order == "PIXEL_INTERLEAVED":
		l.bands.step, l.samples.step, l.lines.step = size, l.bands.count*size, margins+l.bands.count*row
	default:
		return l, d.fault("BAND_STORAGE_TYPE", "the order of bands %s is unknown", order)
	}
	return l, nil
}

// qubeLayout reads a cube, whose first axis varies fastest. Suffix items follow the
// core along each axis. The standard also fills the corners where two suffixes meet.
func (d *description) qubeLayout(corners bool) (l layout, err error) {
	core, suffix := counts(d.object, "CORE_ITEMS"), counts(d.object, "SUFFIX_ITEMS")
	names := strings.FieldsFunc(Symbol(d.scope[:1], "AXIS_NAME"), func(r rune) bool { return r < 'A' || r > 'Z' })
	if len(core) == 2 && len(names) == 2 {
		core, names = append(core, 1), append(names, "BAND")
	}
	if len(core) != 3 || !slices.Equal(slices.Sorted(slices.Values(names)), []string{"BAND", "LINE", "SAMPLE"}) {
		return l, d.fault("AXIS_NAME", "the axes of the cube are not SAMPLE, LINE and BAND in some order")
	}
	axes := map[string]*axis{"SAMPLE": &l.samples, "LINE": &l.lines, "BAND": &l.bands}
	for i, name := range names {
		axes[name].count = core[i]
	}
	if err := d.checkSize("CORE_ITEMS", l); err != nil {
		return l, err
	}
	l.kind, err = d.kindOf("CORE_ITEM_TYPE", count(d.object, "CORE_ITEM_BYTES"))
	if err != nil {
		return l, err
	}

	suffix = append(suffix, 0, 0)[:2] // The suffix of the last axis lies past the whole core.
	stated := counts(d.object, names[0]+"_SUFFIX_ITEM_BYTES")
	stated = append(stated, counts(d.object, names[1]+"_SUFFIX_ITEM_BYTES")...)
	suffixBytes := cmp.Or(count(d.object, "SUFFIX_BYTES"), cmp.Or(stated...), 4)
	if slices.Min(suffix) < 0 || slices.Max(suffix) > 1<<10 || suffixBytes < 0 || suffixBytes > 8 {
		return l, d.fault("SUFFIX_ITEMS", "the suffix planes have no likely size")
	}
	row := core[0]*int64(l.kind.bytes) + suffix[0]*suffixBytes
	suffixRow := core[0] * suffixBytes
	if corners {
		suffixRow += suffix[0] * suffixBytes
	}
	axes[names[0]].step = int64(l.kind.bytes)
	axes[names[1]].step = row
	axes[names[2]].step = core[1]*row + suffix[1]*suffixRow
	return l, nil
}
