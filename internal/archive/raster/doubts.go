package raster

import (
	"math"
	"math/bits"
	"slices"
)

// weighDoubts settles two things that labels often get wrong. A wrong reading wraps
// values round, so the right one is that in which neighbours differ less.
//
// Bytes that are called signed are nearly always unsigned, and always so behind a
// VICAR or FITS header. A bit mask may be left over from the raw product.
func (c *converter) weighDoubts(r *Raster, hasHeader bool) error {
	other := *c
	switch {
	case c.kind.form == signed && c.kind.bytes == 1:
		isNegative := func(v float64) bool { return v < 0 }
		stated := c.constants(append([]string{"MINIMUM", "VALID_MINIMUM"}, missingKeywords...)...)
		if slices.ContainsFunc(stated, isNegative) && !hasHeader {
			return nil
		}
		c.kind.form = unsigned
		c.readConstants()
		if hasHeader {
			return nil
		}
	case bits.Len64(c.mask) < 8*c.kind.bytes:
		other.mask = c.kind.ones()
		other.readConstants()
	default:
		return nil
	}

	usual := *c
	roughness, err := r.roughness()
	if err != nil {
		return err
	}
	*c = other
	otherRoughness, err := r.roughness()
	if otherRoughness >= 0.7*roughness {
		*c = usual
	}
	return err
}

// roughness sums the squared differences between neighbours on a few lines.
func (r *Raster) roughness() (sum float64, err error) {
	err = r.Scan([]int{0}, Spread(r.Lines, 8), func(_, _ int, values []float64) {
		for i := 1; i < len(values); i++ {
			if step := values[i] - values[i-1]; !math.IsNaN(step) && !math.IsInf(step, 0) {
				sum += step * step
			}
		}
	})
	return sum, err
}

// Spread returns at most n numbers that lie evenly from 0 to below total.
func Spread(total, n int) []int {
	numbers := make([]int, min(n, total))
	for i := range numbers {
		numbers[i] = int(int64(2*i+1) * int64(total) / int64(2*len(numbers)))
	}
	return numbers
}
