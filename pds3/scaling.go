package pds3

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// A scaling turns a column's stored numbers into true ones: OFFSET + SCALING_FACTOR x stored.
// It works in decimal, so that 3 x 0.1 is 0.3.
type scaling struct {
	factors, offsets []*big.Rat // one for all items, or one for each
	scaledNulls      []float64  // declared constants that the column could not store
	unreadable       string     // the keyword that is no number, if there is one
}

// newScaling returns nil for a column whose numbers are true as they are stored.
func newScaling(c *Column) *scaling {
	if strings.HasSuffix(c.DataType, "TIME") || strings.HasSuffix(c.DataType, "DATE") {
		return nil
	}
	s := &scaling{}
	s.factors = s.terms(c, 1, "SCALING_FACTOR")
	s.offsets = s.terms(c, 0, "OFFSET", "SCALING_OFFSET")
	if s.unreadable == "" && s.factors == nil && s.offsets == nil {
		return nil
	}
	if strings.HasSuffix(c.DataType, "INTEGER") {
		s.scaledNulls = slices.DeleteFunc(slices.Clone(c.nullReals), func(f float64) bool { return f == math.Trunc(f) })
	}
	return s
}

// terms reads the first of some keywords. It returns nil if they would change nothing.
// Labels write a factor of 0 where they mean none.
func (s *scaling) terms(c *Column, neutral float64, keys ...string) []*big.Rat {
	for _, key := range keys {
		value, _ := c.Object.Get(key)
		if value.Null() {
			continue
		}
		var terms []*big.Rat
		changes := false
		members := value.List()
		for _, member := range members {
			term, ok := Scalar(member.Text()).Float()
			if !ok && !member.Null() || len(members) != 1 && len(members) != c.Items {
				s.unreadable = key
				return nil
			}
			if term == 0 {
				term = neutral
			}
			changes = changes || term != neutral
			terms = append(terms, decimal(term))
		}
		if changes {
			return terms
		}
	}
	return nil
}

// decimal returns the shortest decimal number that reads as f, which is finite.
func decimal(f float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'g', -1, 64))
	return exact
}

// apply scales one item of a cell. Nulls and text stay as they are.
func (s *scaling) apply(v Value, item int) Value {
	stored, ok := v.Float()
	if !ok {
		return v
	}
	if s.unreadable != "" {
		v.missing = true
		return v
	}
	exact := decimal(stored)
	if s.factors != nil {
		exact.Mul(exact, s.factors[item%len(s.factors)])
	}
	if s.offsets != nil {
		exact.Add(exact, s.offsets[item%len(s.offsets)])
	}
	scaled, _ := exact.Float64()
	format := byte('f')
	if size := math.Abs(scaled); size != 0 && size < 1e-6 || size >= 1e21 {
		format = 'E'
	}
	v.Raw, v.scaled = strconv.FormatFloat(scaled, format, -1, 64), true
	v.missing = slices.Contains(s.scaledNulls, scaled)
	return v
}
