package index

import (
	"cmp"
	"io"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A table is a segment at its place in an index, as a [filter.Table]. It keeps
// its first error, so each search works on a copy.
type table struct {
	*segment
	body    io.ReaderAt
	dataSet *DataSet
	first   int // the number of the product in row 0
	err     error
}

func (t *table) Column(property string) *filter.Column      { return t.read(t.Columns[property]) }
func (t *table) LooseColumn(property string) *filter.Column { return t.read(t.Loose[property]) }
func (t *table) Words(topic filter.Topic) *filter.Column    { return t.read(t.Topics[topic]) }

func (t *table) read(p part) *filter.Column {
	column, err := t.column(p, t.body)
	t.err = cmp.Or(t.err, err)
	return column
}

func (t *table) Period(row int) (start, stop time.Time) { return t.rows[row].Start, t.rows[row].Stop }
func (t *table) Boxes(row int) []orb.Bound              { return t.rows[row].Boxes }

func (t *table) Range(row int, quantity filter.Quantity) (filter.Range, bool) {
	r := &t.rows[row]
	switch {
	case quantity == filter.Start:
		return instant(r.Start)
	case quantity == filter.Stop:
		return instant(r.Stop)
	case quantity == filter.Wavelength && r.Wavelength != nil:
		return *r.Wavelength, true
	case quantity == filter.Altitude && r.Altitude != nil:
		return *r.Altitude, true
	}
	return filter.Range{}, false
}

func instant(t time.Time) (r filter.Range, known bool) {
	milliseconds := float64(t.UnixMilli())
	return filter.Range{Low: milliseconds, High: milliseconds}, !t.IsZero()
}

func (t *table) Footprint(row int) (footprint orb.Geometry) {
	shape := t.rows[row].Shape
	if shape.Size == 0 {
		return nil
	}
	data, err := shape.read(t.body)
	if err == nil {
		footprint, err = wkb.Unmarshal(data)
		err = damaged(err)
	}
	t.err = cmp.Or(t.err, err)
	return footprint
}
