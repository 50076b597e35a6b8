package raster

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// A kind is how one sample is stored.
type kind struct {
	form     form
	bytes    int
	lowFirst bool // the least significant byte comes first
}

type form uint8

const (
	unsigned form = iota
	signed
	ieee
	vax  // F and D, which have 8 bits of exponent
	vaxG // which has 11
)

// kindOf reads the standard's names of types, such as MSB_INTEGER and PC_REAL.
func (d *description) kindOf(keyword string, bytes int64) (kind, error) {
	name := Symbol(d.scope[:1], keyword)
	machine, rest, _ := strings.Cut(name, "_")
	k := kind{bytes: int(bytes), lowFirst: slices.Contains([]string{"LSB", "PC", "VAX", "VAXG"}, machine)}
	if !k.lowFirst && !slices.Contains([]string{"MSB", "SUN", "MAC", "IEEE"}, machine) {
		rest = name
	}
	if machine == "IBM" && strings.HasSuffix(name, "INTEGER") { // Its reals are not IEEE's.
		rest = strings.TrimPrefix(name, "IBM_")
	}
	isReal := rest == "REAL" || rest == "FLOAT" || rest == "DOUBLE"
	switch {
	case rest == "UNSIGNED_INTEGER" || name == "" && bytes == 1:
		k.form = unsigned
	case rest == "INTEGER" || rest == "SIGNED_INTEGER":
		k.form = signed
	case isReal && machine == "VAX":
		k.form = vax
	case isReal && machine == "VAXG":
		k.form = vaxG
	case isReal:
		k.form = ieee
	default:
		return k, d.fault(keyword, "%s %q is no type of number that can be read", keyword, name)
	}
	if bytes < 1 || bytes > 8 || isReal && bytes != 4 && bytes != 8 || k.form == vaxG && bytes != 8 {
		return k, d.fault(keyword, "there is no %s of %d bytes", name, bytes)
	}
	return k, nil
}

// inFITS corrects a label by what FITS allows: the high byte comes first, and only
// bytes are unsigned. Wider unsigned numbers are stored less an offset.
func (k kind) inFITS() kind {
	if k.form == unsigned && k.bytes > 1 {
		k.form = signed
	}
	k.lowFirst = false
	return k
}

func (k kind) isInteger() bool { return k.form == unsigned || k.form == signed }

// ones has each of a sample's bits set.
func (k kind) ones() uint64 { return math.MaxUint64 >> (64 - 8*k.bytes) }

// wrapped returns the value of the bits that a constant of the other signedness would have, such
// as 65535 for -1. Bytes are left alone, since a scene uses all their values.
func (k kind) wrapped(constant float64) float64 {
	all := math.Ldexp(1, 8*k.bytes)
	switch {
	case k.bytes == 1:
	case k.form == unsigned && -all/2 <= constant && constant < 0:
		return constant + all
	case k.form == signed && all/2 <= constant && constant < all:
		return constant - all
	}
	return constant
}

// pattern returns the bits of the sample at the start of data.
func (k kind) pattern(data []byte) (pattern uint64) {
	for i := range k.bytes {
		if k.lowFirst {
			i = k.bytes - 1 - i
		}
		pattern = pattern<<8 | uint64(data[i])
	}
	return pattern
}

// value returns the number that a pattern of bits stands for.
func (k kind) value(pattern uint64) float64 {
	switch unused := 64 - 8*k.bytes; {
	case k.form == unsigned:
		return float64(pattern)
	case k.form == signed:
		return float64(int64(pattern<<unused) >> unused)
	case k.form == ieee && k.bytes == 4:
		return float64(math.Float32frombits(uint32(pattern)))
	case k.form == ieee:
		return math.Float64frombits(pattern)
	case k.form == vaxG:
		return vaxReal(pattern, 11)
	}
	return vaxReal(pattern, 8)
}

// vaxReal reads a VAX real, whose 16-bit words go from the most significant to the
// least. Its fraction has a hidden bit worth one half.
func vaxReal(pattern uint64, exponentBits int) float64 {
	word := func(i int) uint64 { return pattern >> (16 * i) & 0xFFFF }
	bits := word(0)<<48 | word(1)<<32 | word(2)<<16 | word(3)
	isNegative := bits>>63 == 1
	exponent := int(bits << 1 >> (64 - exponentBits))
	switch {
	case exponent == 0 && isNegative:
		return math.NaN() // a reserved operand
	case exponent == 0:
		return 0
	}
	fraction := float64(bits<<exponentBits | 1<<63)
	value := math.Ldexp(fraction, exponent-1<<(exponentBits-1)-64)
	if isNegative {
		return -value
	}
	return value
}

// decode fills values with the samples that lie step bytes apart in data. The
// common kinds have loops of their own, for speed.
func (k kind) decode(values []float64, data []byte, step int) {
	big, little := binary.BigEndian, binary.LittleEndian
	if k.form == unsigned && step == 1 {
		for i, b := range data[:len(values)] {
			values[i] = byteValues[b]
		}
		return
	}
	switch k {
	case kind{unsigned, 1, false}, kind{unsigned, 1, true}:
		for i := range values {
			values[i] = byteValues[data[i*step]]
		}
	case kind{unsigned, 2, false}:
		for i := range values {
			values[i] = float64(big.Uint16(data[i*step : i*step+2]))
		}
	case kind{unsigned, 2, true}:
		for i := range values {
			values[i] = float64(little.Uint16(data[i*step : i*step+2]))
		}
	case kind{signed, 2, false}:
		for i := range values {
			values[i] = float64(int16(big.Uint16(data[i*step : i*step+2])))
		}
	case kind{signed, 2, true}:
		for i := range values {
			values[i] = float64(int16(little.Uint16(data[i*step : i*step+2])))
		}
	case kind{ieee, 4, false}:
		for i := range values {
			values[i] = float64(math.Float32frombits(big.Uint32(data[i*step : i*step+4])))
		}
	case kind{ieee, 4, true}:
		for i := range values {
			values[i] = float64(math.Float32frombits(little.Uint32(data[i*step : i*step+4])))
		}
	default:
		for i := range values {
			values[i] = k.value(k.pattern(data[i*step:]))
		}
	}
}

// byteValues are quicker to look up than to convert.
var byteValues = func() (values [256]float64) {
	for i := range values {
		values[i] = float64(i)
	}
	return values
}()
