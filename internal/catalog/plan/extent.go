package plan

import (
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// boxes returns the boxes of a collection: first one that holds its items and
// all the stated boxes, then its parts. None crosses 180 degrees. STAC allows
// that, but pgstac stores the opposite arc and STAC Browser draws nothing.
func (t *Tally) boxes(stated []any) [][]float64 {
	extent := t.extent
	var parts [][]float64
	for i, value := range stated {
		b, _ := jsonval.BBox(value)
		box := []float64{b.West, b.South, b.East, b.North}
		extent.Add(box)
		if i > 0 {
			parts = append(parts, halves(box)...)
		}
	}
	overall := extent.BBox()
	if overall == nil {
		return [][]float64{{-180, -90, 180, 90}}
	}
	if overall[0] > overall[2] {
		if parts == nil {
			parts = halves(overall)
		}
		overall = []float64{-180, overall[1], 180, overall[3]}
	}
	return append([][]float64{overall}, parts...)
}

// halves cuts a box at 180 degrees, if it crosses there.
func halves(box []float64) [][]float64 {
	west, south, east, north := box[0], box[1], box[2], box[3]
	if west <= east {
		return [][]float64{box}
	}
	return [][]float64{{west, south, 180, north}, {-180, south, east, north}}
}

// intervals returns the intervals of a collection: first one that holds its
// items and all the stated intervals, then the stated ones after the first.
func (t *Tally) intervals(stated []any) [][2]string {
	overall := jsonval.Span{Start: t.start, End: t.end, HasStart: true, HasEnd: true}
	intervals := make([][2]string, 1)
	for i, value := range stated {
		span := jsonval.Interval(value)
		overall = overall.Union(span)
		if i > 0 {
			intervals = append(intervals, endsOf(span))
		}
	}
	intervals[0] = endsOf(overall)
	return intervals
}

// endsOf leaves an open end empty.
func endsOf(span jsonval.Span) (ends [2]string) {
	if span.HasStart {
		ends[0] = span.Start.Format(time.RFC3339Nano)
	}
	if span.HasEnd {
		ends[1] = span.End.Format(time.RFC3339Nano)
	}
	return ends
}
