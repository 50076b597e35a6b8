// Package ledger defines the compact record that is kept of every product, so
// that a catalogue can be planned and updated without holding or parsing its items.
package ledger

import (
	"errors"
	"hash/crc32"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
)

// A Record is what planning needs to know of one version of one product.
// Changing its fields changes the state's format.
type Record struct {
	Collection string
	Name       string // the id that the item asks for

	// Where it came from.
	Stamp    string // of the delivery that brought it; "" if unknown
	Volume   string // the name of the volume delivered
	VolumeID string // the volume that holds it, which differs in a cumulative index
	Path     string
	FromRow  bool // there was no label

	// Which product and version it is.
	DataSet, ProductID         string
	Version, Release, Revision string
	Created, Updated           time.Time

	// What it adds to its collection.
	Start, End time.Time
	StandIn    bool // those are not the times of the observation
	BBox       []float64
	Terms      []Term
	Measures   []Measure
	Sources    []string // SOURCE_PRODUCT_ID
	Copies     []Copy
	Facts      int64 // how many properties and assets it has

	Place Place
}

// A Term is one value of the property that Key indexes in [TermKeys].
type Term struct {
	Key   int64
	Value string
}

// A Measure is the value of the property that Key indexes in [MeasureKeys].
type Measure struct {
	Key   int64
	Value float64
}

// The properties that a collection sums up as lists and as ranges.
//
// Their order is part of the state's format, because a stored record names a
// property by its index here. Never reorder, insert or remove a key without
// raising that format.
var (
	TermKeys = []string{
		field.Targets, field.TargetClass, field.Mission, field.Platform, field.Instruments,
		field.ProcessingLevel, field.ProductKind, field.ProjCode, field.FilterName,
	}
	MeasureKeys = []string{
		field.GSD, field.OrbitNumber, field.MapScale, field.SolarLongitude,
		field.IncidenceAngle, field.EmissionAngle, field.PhaseAngle,
	}
)

// A Copy is a browse image that the catalogue holds itself.
type Copy struct {
	From string // on this machine; "" if unknown
	To   string // in the catalogue
	Size int64
}

// A Place is how an item stands in the catalogue. It is zero for one that is
// not published.
type Place struct {
	ID      string
	Created time.Time
	Links   int64 // a digest of its links within the catalogue
	Sum     int64 // the [Sum] of its file; 0 if unknown

	IsEarlier bool // it is the deprecated item of a superseded version
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Sum returns the size and the checksum of a file's text in one number.
func Sum(text []byte) int64 { return int64(len(text))<<32 | int64(crc32.Checksum(text, castagnoli)) }

// Published reports whether the record's item is in the catalogue.
func (r *Record) Published() bool { return r.Place.ID != "" }

// Current reports whether the record's item is in the catalogue as its product's latest version.
func (r *Record) Current() bool { return r.Published() && !r.Place.IsEarlier }

// An Origin tells one version of one product from all others, whatever id and
// collection a configuration gives it.
type Origin struct{ Volume, Path, DataSet, ProductID, Version, Release, Revision string }

// Origin returns the record's origin.
func (r *Record) Origin() Origin {
	return Origin{r.Volume, r.Path, r.DataSet, r.ProductID, r.Version, r.Release, r.Revision}
}

// A Ref says where a record is kept. Only the store that gave it out reads it.
type Ref struct {
	Offset                   int64
	RecordLength, TextLength uint32
}

// format2 opens a record. One of format 1 opens with a length, which is never odd as a varint.
const format2 = 3

// earlierMark closes the record of an earlier version's item. All others are as they always were.
const earlierMark = 1

func (r *Record) carry(c *codec.Codec) {
	isFormat1 := !c.Mark(format2)
	c.Texts(&r.Collection, &r.Name, &r.Stamp, &r.Volume, &r.VolumeID, &r.Path,
		&r.DataSet, &r.ProductID, &r.Version, &r.Release, &r.Revision, &r.Place.ID)
	for _, instant := range [...]*time.Time{&r.Created, &r.Updated, &r.Start, &r.End, &r.Place.Created} {
		c.Time(instant)
	}
	c.Bool(&r.FromRow)
	c.Int64(&r.Place.Links)
	c.Int64(&r.Place.Sum)
	codec.Each(c, &r.BBox, c.Float)
	codec.Each(c, &r.Sources, c.Text)
	codec.Each(c, &r.Terms, func(t *Term) { c.Int64(&t.Key); c.Text(&t.Value) })
	codec.Each(c, &r.Measures, func(m *Measure) { c.Int64(&m.Key); c.Float(&m.Value) })
	codec.Each(c, &r.Copies, func(f *Copy) { c.Texts(&f.From, &f.To); c.Int64(&f.Size) })
	if isFormat1 {
		r.Place.Sum = 0 // It held the size alone.
		return
	}
	c.Bool(&r.StandIn)
	c.Int64(&r.Facts)
	c.Flag(earlierMark, &r.Place.IsEarlier)
}

// Append appends the encoded record to data.
func (r *Record) Append(data []byte) []byte { return codec.Append(data, r.carry) }

// ErrDamaged is returned for bytes that are not what was written.
var ErrDamaged = errors.New("a record is damaged")

// Decode undoes [Record.Append].
func Decode(data []byte) (*Record, error) {
	r := new(Record)
	if !codec.Decode(data, r.carry) {
		return nil, ErrDamaged
	}
	return r, nil
}
