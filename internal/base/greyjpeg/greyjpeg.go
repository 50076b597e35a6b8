// Package greyjpeg writes grey images as baseline JPEG, faster than image/jpeg does.
//
// Encoding would otherwise take half the time of a thumbnail. The header, with its
// tables, is image/jpeg's own, and only the coding of the pixels is done here.
package greyjpeg

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"math"
	"math/bits"
	"slices"
)

// An Encoder holds the tables for one quality. It is safe for concurrent use.
type Encoder struct {
	header []byte // up to the coded pixels
	sizeAt int    // where the header has the height and the width

	// By the position in a block.
	reciprocals [64]int32 // of the quantiser and of the transform's own scale
	zigzag      [64]uint8 // when the coefficient is coded

	dc, ac [256]code
}

// A code is a symbol's bits, and how many they are.
type code struct{ bits, length uint32 }

const reciprocalBits = 16

// New returns an encoder for a quality from 1 to 90, as [jpeg.Options] has it.
func New(quality int) *Encoder {
	const frame, huffman, quantiser, scan = 0xC0, 0xC4, 0xDB, 0xDA // the markers
	var blank bytes.Buffer
	jpeg.Encode(&blank, image.NewGray(image.Rect(0, 0, 1, 1)), &jpeg.Options{Quality: quality}) // cannot fail
	e := &Encoder{zigzag: zigzag()}
	data := blank.Bytes()
	for at := 2; e.header == nil; {
		end := at + 2 + int(binary.BigEndian.Uint16(data[at+2:]))
		switch body := data[at+4 : end]; data[at+1] {
		case frame:
			e.sizeAt = at + 5
		case quantiser:
			for i, order := range e.zigzag {
				step := float64(body[1+order]) * transformScale(i/8) * transformScale(i%8)
				e.reciprocals[i] = int32(math.Round(1 << reciprocalBits / step))
			}
		case huffman:
			readCodes(&e.ac, readCodes(&e.dc, body))
		case scan:
			e.header = data[:end]
		}
		at = end
	}
	return e
}

// zigzag numbers a block along its diagonals, back and forth.
func zigzag() (order [64]uint8) {
	next := uint8(0)
	for diagonal := range 15 {
		for i := max(0, diagonal-7); i <= min(diagonal, 7); i++ {
			row := i
			if diagonal%2 == 0 {
				row = diagonal - i
			}
			order[8*row+diagonal-row] = next
			next++
		}
	}
	return order
}

// readCodes reads one Huffman table, and returns what follows it. The table says how
// many codes there are of each length, and then lists their symbols.
func readCodes(codes *[256]code, table []byte) (rest []byte) {
	counts, symbols := table[1:17], table[17:]
	next := uint32(0)
	for i, count := range counts {
		for _, symbol := range symbols[:count] {
			codes[symbol] = code{next, uint32(i + 1)}
			next++
		}
		symbols, next = symbols[count:], next<<1
	}
	return symbols
}

// Encode returns the file of an image whose sides have from 1 to 65,535 pixels.
func (e *Encoder) Encode(m *image.Gray) []byte {
	width, height := m.Rect.Dx(), m.Rect.Dy()
	w := writer{data: slices.Grow(slices.Clone(e.header), width*height/4)}
	binary.BigEndian.PutUint32(w.data[e.sizeAt:], uint32(height<<16|width))
	var b block
	var lastDC int32
	for top := 0; top < height; top += 8 {
		for left := 0; left < width; left += 8 {
			b.transform(m, left, top)
			lastDC = e.writeBlock(&w, &b, lastDC)
		}
	}
	return append(w.finish(), 0xFF, 0xD9)
}

// writeBlock quantises and codes a block, and returns its first coefficient.
func (e *Encoder) writeBlock(w *writer, b *block, lastDC int32) int32 {
	const endOfBlock, sixteenZeros = 0x00, 0xF0
	var ordered [64]int32
	var nonZero uint64
	for i := range b {
		v, order := (b[i]*e.reciprocals[i]+1<<(reciprocalBits-1))>>reciprocalBits, e.zigzag[i]%64
		ordered[order] = v
		nonZero |= uint64(uint32(v|-v)>>31) << order
	}
	w.writeValue(&e.dc, 0, ordered[0]-lastDC)
	last := 0
	for nonZero &^= 1; nonZero != 0; nonZero &= nonZero - 1 {
		at := bits.TrailingZeros64(nonZero)
		zeros := at - last - 1
		for ; zeros >= 16; zeros -= 16 {
			w.write(e.ac[sixteenZeros])
		}
		w.writeValue(&e.ac, zeros, ordered[at%64])
		last = at
	}
	if last < 63 {
		w.write(e.ac[endOfBlock])
	}
	return ordered[0]
}

// A writer packs bits, the high ones first.
type writer struct {
	data    []byte
	pending uint64
	held    uint32 // how many of the low bits of pending wait
}

// writeValue codes a run of zeros with the length of the value after it, and adds the value's bits.
func (w *writer) writeValue(codes *[256]code, zeros int, v int32) {
	sign := v >> 31
	length := uint32(bits.Len32(uint32(v ^ sign - sign)))
	c := codes[uint8(zeros<<4)|uint8(length)]
	w.write(code{c.bits<<(length%32) | uint32(v+sign)&(1<<(length%32)-1), c.length + length})
}

func (w *writer) write(c code) {
	w.pending = w.pending<<(c.length%64) | uint64(c.bits)
	w.held += c.length
	if w.held >= 32 {
		w.flush()
	}
}

// flush writes the whole bytes, with a zero after any that would pass for a marker.
func (w *writer) flush() {
	data, held := w.data, w.held
	for ; held >= 8; held -= 8 {
		b := byte(w.pending >> ((held - 8) % 64))
		data = append(data, b)
		if b == 0xFF {
			data = append(data, 0)
		}
	}
	w.data, w.held = data, held
}

// finish fills the last byte with ones.
func (w *writer) finish() []byte {
	w.write(code{0x7F, 7})
	w.flush()
	return w.data
}
