package raster

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/pds3stac/pds3stac/pds3"
)

// Voyager's and Viking's images have a record for each line. Its first byte is the
// first sample. The rest are Huffman codes, high bit first, of what each further
// byte is less than the one before. The code is not stored: it is built again from
// ENCODING_HISTOGRAM, the counts of the differences from -255 to 255.
const differences = 511

// lookupBits is how many bits are decoded in one step.
const lookupBits = 10

// A huffmanCode is a tree. Its leaves are numbered as the histogram is, and its
// forks from there on.
type huffmanCode struct {
	forks  [][2]uint16 // where the bits 0 and 1 lead
	lookup [1 << lookupBits]struct{ node, bits uint16 }
}

func (r *Raster) openHuffman(f *file, d *description) error {
	l, err := d.layout()
	if err != nil {
		return err
	}
	pointers := d.label.Pointers()
	at := slices.IndexFunc(pointers, func(p pds3.Pointer) bool { return p.Name == "ENCODING_HISTOGRAM" })
	if at < 0 || l.kind.bytes != 1 || !d.hasCountedRecords() {
		return d.fault("ENCODING_TYPE", "Huffman codes need samples of 8 bits, records of variable length "+
			"and ^ENCODING_HISTOGRAM")
	}
	records, err := readRecords(f)
	if err != nil {
		return err
	}
	lines, err := d.lineRecords(f, records, l)
	if err != nil {
		return err
	}
	var histogram []byte
	for i := max(pointers[at].Record, 1) - 1; i < int64(len(records)) && len(histogram) < 4*differences; i++ {
		histogram = append(histogram, records[i]...)
	}
	code := newHuffmanCode(histogram)
	if code == nil {
		return f.damaged("its ENCODING_HISTOGRAM is empty or incomplete")
	}
	l.kind.form = unsigned
	buffer := make([]byte, l.start+l.lineBytes())
	r.useLines(f, l, newConverter(l.kind, d.object), func(line int) []byte { return code.decode(buffer, lines[line]) })
	return nil
}

// newHuffmanCode must break ties as the encoder did. Equal counts keep the order of
// the histogram, a new fork goes before its equals, and the rarer branch is bit 0.
func newHuffmanCode(histogram []byte) *huffmanCode {
	type weighted struct {
		node  uint16
		count uint64
	}
	byCount := func(a, b weighted) int { return cmp.Compare(a.count, b.count) }
	if len(histogram) < 4*differences {
		return nil
	}
	var queue []weighted
	for i := range uint16(differences) {
		if count := binary.LittleEndian.Uint32(histogram[4*i:]); count > 0 {
			queue = append(queue, weighted{i, uint64(count)})
		}
	}
	if len(queue) == 0 {
		return nil
	}
	slices.SortStableFunc(queue, byCount)
	code := &huffmanCode{}
	for len(queue) > 1 {
		fork := weighted{uint16(differences + len(code.forks)), queue[0].count + queue[1].count}
		code.forks = append(code.forks, [2]uint16{queue[0].node, queue[1].node})
		at, _ := slices.BinarySearchFunc(queue[2:], fork, byCount)
		queue = slices.Insert(queue[2:], at, fork)
	}
	for start := range code.lookup {
		entry := &code.lookup[start]
		for entry.node = queue[0].node; entry.node >= differences && entry.bits < lookupBits; entry.bits++ {
			entry.node = code.forks[entry.node-differences][start>>(lookupBits-1-entry.bits)&1]
		}
	}
	return code
}

// decode returns the part of line that a record fills.
func (c *huffmanCode) decode(line, record []byte) []byte {
	if len(record) == 0 {
		return nil
	}
	line[0], record = record[0], record[1:]
	// The next bits wait at the top of pending. A code is at most 57 bits long, since the counts have 32.
	var pending uint64
	var held int
	for i := 1; i < len(line); i++ {
		for ; held <= 56 && len(record) > 0; held += 8 {
			pending |= uint64(record[0]) << (56 - held)
			record = record[1:]
		}
		entry := c.lookup[pending>>(64-lookupBits)]
		pending <<= entry.bits
		held -= int(entry.bits)
		node := entry.node
		for ; node >= differences; held-- {
			node = c.forks[node-differences][pending>>63]
			pending <<= 1
		}
		if held < 0 {
			return line[:i]
		}
		line[i] = line[i-1] - byte(node-255)
	}
	return line
}
