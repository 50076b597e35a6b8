package raster

import (
	"encoding/binary"
	"fmt"
)

// readRecords returns the records of a VAX file. Each has its length before it in
// two bytes, and is padded to an even length. One that is cut off is left out.
func readRecords(f *file) (records [][]byte, err error) {
	if f.size > maxDecoded {
		return nil, tooLarge(f.name, 0, "bytes of variable-length records", f.size, maxDecoded)
	}
	data, err := f.read(0, f.size)
	if err != nil {
		return nil, err
	}
	const maxRecords = 1 << 18
	for len(data) >= 2 && len(records) < maxRecords {
		length := int(binary.LittleEndian.Uint16(data))
		if 2+length > len(data) {
			break
		}
		records = append(records, data[2:2+length])
		data = data[min(2+length+length%2, len(data)):]
	}
	return records, nil
}

// lineRecords returns the records of an image that has one for each line.
func (d *description) lineRecords(f *file, records [][]byte, l layout) ([][]byte, error) {
	if l.bands.count > 1 || has(d.object, "CORE_ITEMS") {
		return nil, d.fault("RECORD_TYPE", "records of variable length are read only for an IMAGE of one band")
	}
	first := max(d.pointer.Record, 1) - 1
	if first > int64(len(records))-l.lines.count {
		return nil, f.short("the image needs %d records from record %d on, and the file has only %d in all",
			l.lines.count, first+1, len(records))
	}
	return records[first : first+l.lines.count], nil
}

// openCounted opens uncompressed lines in records of variable length.
func (r *Raster) openCounted(f *file, d *description, l layout) error {
	records, err := readRecords(f)
	if err != nil {
		return err
	}
	lines, err := d.lineRecords(f, records, l)
	if err != nil {
		return err
	}
	r.useLines(f, l, newConverter(l.kind, d.object), func(line int) []byte { return lines[line] })
	return nil
}

// useLines makes the raster take the bytes of each line of its one band from a function.
func (r *Raster) useLines(f *file, l layout, c *converter, bytesOf func(line int) []byte) {
	r.Lines, r.Samples, r.Bands, r.Bits = int(l.lines.count), int(l.samples.count), 1, 8*l.kind.bytes
	r.scan = func(_, lines []int, visit Visitor) error {
		values := make([]float64, r.Samples)
		for j, line := range lines {
			data := bytesOf(line)
			if int64(len(data)) < l.start+l.lineBytes() {
				return f.damaged(fmt.Sprintf("line %d ends before its last sample", line+1))
			}
			c.convert(values, data[l.start:], l.kind.bytes)
			visit(0, j, values)
		}
		return nil
	}
}
