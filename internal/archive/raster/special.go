package raster

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/pds3"
)

// The keywords that name special values. A cube puts CORE_ before them.
var (
	missingKeywords = []string{
		"MISSING", "MISSING_CONSTANT", "NULL", "NULL_CONSTANT", "INVALID", "INVALID_CONSTANT", "INVALID_VALUE",
		"UNKNOWN_CONSTANT", "NOT_APPLICABLE_CONSTANT", "DUMMY", "OUT_OF_IMAGE_BOUNDS_VALUE",
		"LOW_REPR_SATURATION", "LOW_INSTR_SATURATION",
	}
	saturatedKeywords = []string{"HIGH_REPR_SATURATION", "HIGH_INSTR_SATURATION"}
)

// hugeReal is above any measurement, and below the standard's 1E32 and the special
// values of ISIS, which labels often round or leave out.
const hugeReal = 9e31

// realFills are used for gaps in images of reals whose labels do not say so.
var realFills = []float64{65535, -32768, -9999}

// A converter turns stored samples into values.
type converter struct {
	kind               kind
	object             *pds3.Object
	mask               uint64
	missing, saturated []float64
	least, most        float64 // the valid range
	zero               float64 // what FITS has taken off samples that the label knows as unsigned

	// No value from low to high needs a closer look.
	low, high float64
}

func newConverter(k kind, object *pds3.Object) *converter {
	c := &converter{kind: k, object: object, mask: bitMask(k, object)}
	c.readConstants()
	return c
}

// bitMask returns the bits of a sample that count.
func bitMask(k kind, object *pds3.Object) uint64 {
	stated, _ := object.Get("SAMPLE_BIT_MASK")
	mask, isPattern := basedInteger(stated)
	if text := stated.Text(); !isPattern {
		base := 10
		if len(text) >= 8 && strings.Trim(text, "01") == "" {
			base = 2 // The label forgot the radix.
		}
		mask, _ = strconv.ParseUint(text, base, 64)
	}
	if mask&k.ones() == 0 || !k.isInteger() {
		return k.ones()
	}
	return mask & k.ones()
}

// basedInteger reads a pattern of bits such as 16#FF7FFFFB#.
func basedInteger(v pds3.Value) (uint64, bool) {
	radix, digits, _ := strings.Cut(strings.TrimSuffix(v.Text(), "#"), "#")
	base, _ := strconv.Atoi(radix)
	pattern, err := strconv.ParseUint(digits, max(base, 1), 64)
	return pattern, err == nil
}

// constants returns the numbers that keywords give, as samples would hold them.
func (c *converter) constants(keywords ...string) (numbers []float64) {
	for _, keyword := range keywords {
		stated, ok := c.object.Get(keyword)
		if !ok {
			stated, _ = c.object.Get("CORE_" + keyword)
		}
		for _, v := range stated.List() {
			// Value.Float would refuse the very stand-ins that are wanted here.
			number, err := strconv.ParseFloat(strings.Replace(v.Text(), "D", "E", 1), 64)
			pattern, isPattern := basedInteger(v)
			switch {
			case isPattern && pattern <= c.kind.ones():
				number = c.kind.value(pattern)
			case err != nil:
				continue
			case !c.kind.isInteger() && c.kind.bytes == 4:
				number = float64(float32(number))
			case number >= 0:
				number -= c.zero
			}
			if !math.IsNaN(number) {
				numbers = append(numbers, number)
			}
		}
	}
	return numbers
}

func (c *converter) readConstants() {
	c.missing, c.saturated = c.constants(missingKeywords...), c.constants(saturatedKeywords...)
	for i, stated := range c.missing {
		c.missing[i] = c.kind.wrapped(stated)
	}
	if !c.kind.isInteger() {
		c.missing = append(c.missing, realFills...)
	} else if c.kind.form == signed && c.kind.bytes > 1 {
		c.missing = append(c.missing, c.kind.value(c.kind.ones()/2+1)) // The lowest number stands for N/A.
	}
	c.least = slices.Max(append(c.constants("VALID_MINIMUM"), -hugeReal))
	c.most = slices.Min(append(c.constants("VALID_MAXIMUM"), hugeReal))
	if c.least >= c.most {
		c.least, c.most = -hugeReal, hugeReal
	}

	c.low, c.high = c.least, c.most
	for _, special := range slices.Concat(c.missing, c.saturated) {
		if special <= 0 {
			c.low = max(c.low, math.Nextafter(special+c.slack(special), 1))
		} else {
			c.high = min(c.high, math.Nextafter(special-c.slack(special), 0))
		}
	}
	if c.mask != c.kind.ones() {
		untouched := uint64(1)<<bits.TrailingZeros64(^c.mask) - 1
		c.low, c.high = max(c.low, 0), min(c.high, float64(untouched))
	}
}

// slack is how far a sample may lie from a constant. Labels round large reals, often to six digits.
func (c *converter) slack(constant float64) float64 {
	const large, sixthDigit = 1e5, 5e-6
	if size := math.Abs(constant); !c.kind.isInteger() && size >= large && size < hugeReal {
		return size * sixthDigit
	}
	return 0
}

func (c *converter) isAmong(constants []float64, v float64) bool {
	for _, constant := range constants {
		if v == constant || math.Abs(v-constant) <= c.slack(constant) {
			return true
		}
	}
	return false
}

// convert fills values with the samples that lie step bytes apart in data.
func (c *converter) convert(values []float64, data []byte, step int) {
	c.kind.decode(values, data, step)
	low, high := c.low, c.high
	if c.kind.form == unsigned && low <= 0 && high >= float64(c.kind.ones()) {
		return
	}
	for i, v := range values {
		if v < low || v > high {
			values[i] = c.examine(v, data[i*step:])
		}
	}
}

// examine returns what a value that may be special stands for.
func (c *converter) examine(v float64, stored []byte) float64 {
	switch {
	case c.isAmong(c.missing, v):
		return math.NaN()
	case c.isAmong(c.saturated, v):
		return math.Inf(1)
	}
	if c.mask != c.kind.ones() {
		v = c.kind.value(c.kind.pattern(stored) & c.mask)
	}
	if v < c.least || v > c.most || slices.Contains(c.missing, v) {
		return math.NaN()
	}
	return v
}
