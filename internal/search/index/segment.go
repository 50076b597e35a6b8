package index

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A segment indexes one run of a collection's items. It never changes, so a new
// index takes over those of the last whose items are as they were. Its exported
// fields are stored in the index's contents, and the rest is read from its body.
type segment struct {
	Names, Stamp string // those of its run
	Size         int64  // of its body
	Checksum     uint32 // of its body
	Count        int    // of its products

	Rows           part
	Columns, Loose map[string]part
	Topics         map[filter.Topic]part

	Summary Description
	Remote  string
	Kinds   map[string]filter.Kinds
	Skipped []diag.Finding // one for each item that was left out

	rows    []row
	columns sync.Map // those that searches have used: a *filter.Column for a part
}

// A row is what is held in memory of each product.
type row struct {
	Start, Stop          time.Time
	Wavelength, Altitude *filter.Range
	Boxes                []orb.Bound
	Record, Shape        part // a Product as JSON, and its footprint as WKB
}

// A part is a stretch of a segment's body.
type part struct {
	Offset         int64
	Size, Checksum uint32
}

// ErrDamaged marks an error that a new index would cure.
var ErrDamaged = errors.New("the search index is damaged")

func damaged(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrDamaged, err)
}

var errChecksum = errors.New("a checksum does not match")

func (p part) read(body io.ReaderAt) ([]byte, error) {
	data := make([]byte, p.Size)
	_, err := body.ReadAt(data, p.Offset)
	if err == nil && crc32.ChecksumIEEE(data) != p.Checksum {
		err = errChecksum
	}
	return data, damaged(err)
}

func decodePart[T any](p part, body io.ReaderAt) (value T, err error) {
	data, err := p.read(body)
	if err == nil {
		err = damaged(gob.NewDecoder(bytes.NewReader(data)).Decode(&value))
	}
	return value, err
}

var emptyColumn filter.Column

// column reads a column when it is first asked for. The zero part is the empty column.
func (s *segment) column(p part, body io.ReaderAt) (*filter.Column, error) {
	if p.Size == 0 {
		return &emptyColumn, nil
	}
	if known, ok := s.columns.Load(p); ok {
		return known.(*filter.Column), nil
	}
	column, err := decodePart[*filter.Column](p, body)
	if err != nil {
		return &emptyColumn, err
	}
	s.columns.Store(p, column)
	return column, nil
}
