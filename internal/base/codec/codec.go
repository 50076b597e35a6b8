// Package codec packs values into bytes and unpacks them. A type lists its fields
// once, in a method that takes a [Codec], and that list serves both directions.
package codec

import (
	"encoding/binary"
	"math"
	"time"
)

// A Codec appends values to its data or, when reading, takes them from it.
type Codec struct {
	reading, damaged bool
	data             []byte
	shared           string // all of data, so that texts need no allocation each
}

// Append appends to data what carry gives its codec.
func Append(data []byte, carry func(*Codec)) []byte {
	c := Codec{data: data}
	carry(&c)
	return c.data
}

// Decode undoes [Append], and reports whether data held just what carry asked for.
func Decode(data []byte, carry func(*Codec)) bool {
	c := Codec{reading: true, data: data, shared: string(data)}
	carry(&c)
	return !c.damaged && len(c.data) == 0
}

// Mark carries one byte, and reports whether it is there.
func (c *Codec) Mark(mark byte) bool {
	if !c.reading {
		c.data = append(c.data, mark)
		return true
	}
	if len(c.data) == 0 || c.data[0] != mark {
		return false
	}
	c.data = c.data[1:]
	return true
}

// Flag carries a truth value as a mark, and false as nothing. It suits the end of a value.
func (c *Codec) Flag(mark byte, isSet *bool) {
	if c.reading || *isSet {
		*isSet = c.Mark(mark)
	}
}

// Int64 carries a number, in fewer bytes the nearer it is to 0.
func (c *Codec) Int64(n *int64) {
	if !c.reading {
		c.data = binary.AppendVarint(c.data, *n)
		return
	}
	value, size := binary.Varint(c.data)
	if size <= 0 {
		c.damaged = true
		return
	}
	*n, c.data = value, c.data[size:]
}

// Number carries a whole number of any type.
func Number[N ~int | ~uint8 | ~uint32 | ~uint64](c *Codec, n *N) {
	wide := int64(*n)
	c.Int64(&wide)
	if c.reading {
		*n = N(wide)
	}
}

// count carries a length, which cannot exceed what is left to read.
func (c *Codec) count(length int) int {
	Number(c, &length)
	if c.reading && (length < 0 || length > len(c.data)) {
		c.damaged = true
		return 0
	}
	return length
}

// Text carries any bytes as a string.
func (c *Codec) Text(s *string) {
	n := c.count(len(*s))
	if !c.reading {
		c.data = append(c.data, *s...)
		return
	}
	start := len(c.shared) - len(c.data)
	*s, c.data = c.shared[start:start+n], c.data[n:]
}

// Texts carries several texts in turn.
func (c *Codec) Texts(texts ...*string) {
	for _, text := range texts {
		c.Text(text)
	}
}

// Bytes carries bytes. Those that it reads are part of the data.
func (c *Codec) Bytes(b *[]byte) {
	n := c.count(len(*b))
	if !c.reading {
		c.data = append(c.data, *b...)
		return
	}
	*b, c.data = c.data[:n:n], c.data[n:]
}

// Bool carries a truth value.
func (c *Codec) Bool(b *bool) {
	var n int64
	if *b {
		n = 1
	}
	c.Int64(&n)
	if c.reading {
		*b = n == 1
	}
}

// Float carries a number, bit for bit.
func (c *Codec) Float(f *float64) {
	bits := math.Float64bits(*f)
	Number(c, &bits)
	if c.reading {
		*f = math.Float64frombits(bits)
	}
}

// Time carries an instant, which is read in UTC.
func (c *Codec) Time(t *time.Time) {
	seconds, nanos := t.Unix(), int64(t.Nanosecond())
	c.Int64(&seconds)
	c.Int64(&nanos)
	if c.reading {
		*t = time.Unix(seconds, nanos).UTC()
	}
}

// Each carries a list. An empty one is read as nil.
func Each[L ~[]T, T any](c *Codec, list *L, member func(*T)) {
	n := c.count(len(*list))
	if c.reading && n > 0 {
		*list = make(L, n)
	}
	for i := range *list {
		member(&(*list)[i])
	}
}
