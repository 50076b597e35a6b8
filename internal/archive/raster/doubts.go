package raster

import (
	"math"
	"math/bits"
	"slices"
)

// weighDoubts settles two things that labels often get wrong, by a look at a few lines.
func (c *converter) weighDoubts(r *Raster, hasHeader bool) error {
	switch {
	case c.kind.form == signed && c.kind.bytes == 1:
		return c.weighSign(r, hasHeader)
	case bits.Len64(c.mask) < 8*c.kind.bytes:
		return c.weighMask(r)
	}
	return nil
}

// weighSign reads as unsigned the bytes that are only called signed. They are behind a
// VICAR or FITS header, and wherever the scene passes smoothly from 127 to 128.
func (c *converter) weighSign(r *Raster, hasHeader bool) error {
	stated := c.constants(append([]string{"MINIMUM", "VALID_MINIMUM"}, missingKeywords...)...)
	if slices.ContainsFunc(stated, func(v float64) bool { return v < 0 }) && !hasHeader {
		return nil
	}
	asLabelled := *c
	c.kind.form = unsigned
	c.readConstants()
	if hasHeader {
		return nil
	}
	// Neighbours on either side of 128 lie closer together in one reading than in the other.
	const near = 16
	crossings, asUnsigned, asSigned := 0, 0, 0
	err := r.neighbours(func(a, b float64) {
		if (a < 128) == (b < 128) {
			return
		}
		crossings++
		if step := math.Abs(a - b); step <= near {
			asUnsigned++
		} else if step >= 256-near {
			asSigned++
		}
	})
	if crossings > 0 && asUnsigned <= 2*asSigned {
		*c = asLabelled
	}
	return err
}

// weighMask drops a bit mask that is left over from the raw product. Such a mask wraps
// values round, and so makes the scene rougher.
func (c *converter) weighMask(r *Raster) error {
	var masked, unmasked float64
	if err := r.neighbours(func(a, b float64) { masked += (a - b) * (a - b) }); err != nil {
		return err
	}
	asLabelled := *c
	c.mask = c.kind.ones()
	c.readConstants()
	err := r.neighbours(func(a, b float64) { unmasked += (a - b) * (a - b) })
	if unmasked >= 0.7*masked {
		*c = asLabelled
	}
	return err
}

// neighbours visits the valid pairs along a few lines, and from each of those lines to the next.
func (r *Raster) neighbours(visit func(a, b float64)) error {
	pair := func(a, b float64) {
		if !math.IsNaN(a-b) && !math.IsInf(a-b, 0) {
			visit(a, b)
		}
	}
	above := math.NaN()
	return r.Scan([]int{0}, Spread(r.Lines, 8), func(_, _ int, values []float64) {
		for i := 1; i < len(values); i++ {
			pair(values[i-1], values[i])
		}
		pair(above, values[len(values)/2])
		above = values[len(values)/2]
	})
}

// Spread returns at most n numbers that lie evenly from 0 to below total.
func Spread(total, n int) []int {
	numbers := make([]int, min(n, total))
	for i := range numbers {
		numbers[i] = int(int64(2*i+1) * int64(total) / int64(2*len(numbers)))
	}
	return numbers
}
