// Package recipe records what each result of reading a volume was made from, so that
// the next reading can take over the results whose ingredients are the same.
//
// Two rules keep a result from going stale. A file is only ever looked up by its name,
// in one folder or another, so a result depends on all the files of each name that it
// asked for, present or not: see [Index]. Every other lookup, such as that of an index
// row, is made again, and a [Digest] of the answer is compared.
package recipe

import (
	"github.com/cespare/xxhash/v2"

	"github.com/pds3stac/pds3stac/pds3"
)

// A Digest stands for the values that it has been given, in their order. It is the
// same in every run.
type Digest uint64

// Add adds another digest.
func (d *Digest) Add(other Digest) {
	x := (*d ^ other) + 0x9e3779b97f4a7c15 // This is a step of SplitMix64.
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	*d = x ^ x>>31
}

// Number adds a number.
func (d *Digest) Number(n int64) { d.Add(Digest(n)) }

// Texts adds texts.
func (d *Digest) Texts(texts ...string) {
	for _, text := range texts {
		d.Add(Digest(xxhash.Sum64String(text)))
	}
}

// Bytes adds bytes.
func (d *Digest) Bytes(b []byte) { d.Add(Digest(xxhash.Sum64(b))) }

// Flags adds up to 63 truth values.
func (d *Digest) Flags(flags ...bool) {
	bits := Digest(1)
	for _, flag := range flags {
		bits <<= 1
		if flag {
			bits |= 1
		}
	}
	d.Add(bits)
}

// Value adds a value of a label or a table, without its line.
func (d *Digest) Value(v pds3.Value) {
	d.Texts(v.Raw, v.Unit)
	d.Flags(v.Quoted, v.Null(), v.Items == nil)
	for _, member := range v.Items {
		d.Value(member)
	}
	d.Number(int64(len(v.Items)))
}

// Object adds an object, which may be nil, with all that it holds and on which lines.
// It passes over the statements for whose keywords omit is true.
func (d *Digest) Object(o *pds3.Object, omit func(keyword string) bool) {
	if o == nil {
		d.Number(-1)
		return
	}
	d.Texts(o.Name)
	d.Flags(o.Group)
	for _, s := range o.Statements {
		if !omit(s.Key) {
			d.Texts(s.Key)
			d.Value(s.Value)
			d.Number(int64(s.Value.Line))
		}
	}
	for _, child := range o.Objects {
		d.Object(child, omit)
	}
	d.Number(int64(len(o.Objects)))
}

// OfRelease reports whether a keyword of a catalog file, or of the label of an index,
// is one that each release of a volume brings up to date. Few items depend on those.
func OfRelease(keyword string) bool {
	switch keyword {
	case "PUBLICATION_DATE", "DATA_SET_RELEASE_DATE", "PRODUCT_CREATION_TIME", "LABEL_REVISION_NOTE",
		"RELEASE_ID", "REVISION_ID", "VOLUME_VERSION_ID", "PRODUCT_VERSION_ID",
		"START_TIME", "STOP_TIME", "SPACECRAFT_CLOCK_START_COUNT", "SPACECRAFT_CLOCK_STOP_COUNT",
		"ROWS", "FILE_RECORDS", "MD5_CHECKSUM":
		return true
	}
	return false
}
