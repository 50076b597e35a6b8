package export

import (
	"errors"
	"slices"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

var errChanged = errors.New("the file changed during the export")

// levels place a value in Parquet's nested encoding.
type levels struct {
	repetition int // the depth of the list that the value continues
	definition int // how many of the fields above it are present
	lists      int // how many lists it is in
}

// A shredder cuts a document into the values of its leaf columns. Doing so by
// hand keeps zero, false and "" apart from null, which parquet-go does not.
type shredder struct {
	row   parquet.Row
	bytes int
	err   error
}

func (r *shredder) members(s *shape, object map[string]any, at levels) {
	for _, name := range s.names {
		r.optional(s.members[name], object[name], at)
	}
}

func (r *shredder) optional(s *shape, value any, at levels) {
	if value == nil {
		r.nulls(s, at)
		return
	}
	at.definition++
	switch s.kind {
	case record:
		r.members(s, expect[map[string]any](r, value), at)
	case list:
		r.list(s, value, at)
	default:
		r.row = append(r.row, r.leaf(s.kind, value).Level(at.repetition, at.definition, s.column))
	}
}

func (r *shredder) list(s *shape, value any, at levels) {
	values := jsonval.AsList(value)
	if len(values) == 0 {
		r.nulls(s, at)
		return
	}
	start := len(r.row)
	at.definition++
	at.lists++
	for _, v := range values {
		r.optional(s.element, v, at)
		at.repetition = at.lists
	}
	slices.SortStableFunc(r.row[start:], func(a, b parquet.Value) int { return a.Column() - b.Column() })
}

func (r *shredder) nulls(s *shape, at levels) {
	for i := range s.leaves {
		r.row = append(r.row, parquet.NullValue().Level(at.repetition, at.definition, s.column+i))
	}
}

func (r *shredder) leaf(k kind, value any) parquet.Value {
	var data []byte
	switch k {
	case boolean:
		return parquet.BooleanValue(expect[bool](r, value))
	case integer:
		return parquet.Int64Value(int64(expect[float64](r, value)))
	case double:
		return parquet.DoubleValue(expect[float64](r, value))
	case timestamp:
		t, err := time.Parse(time.RFC3339Nano, expect[string](r, value))
		r.err = errors.Join(r.err, err)
		return parquet.Int64Value(t.UnixMicro())
	case binary:
		data = expect[[]byte](r, value)
	case mixed:
		line, err := jsonval.Line(value)
		data, r.err = []byte(line), errors.Join(r.err, err)
	default:
		data = []byte(expect[string](r, value))
	}
	r.bytes += len(data)
	return parquet.ByteArrayValue(data)
}

// expect fails only on a value that the first pass did not see.
func expect[T any](r *shredder, value any) T {
	typed, ok := value.(T)
	if !ok {
		r.err = errChanged
	}
	return typed
}
