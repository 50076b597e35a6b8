package schemas

import (
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

func (c *check) extent() {
	const boxesAt, intervalsAt = "/extent/spatial/bbox", "/extent/temporal/interval"
	boxes := jsonval.List(jsonval.At(c.doc, boxesAt))
	for i, value := range boxes {
		pointer := boxesAt + jsonval.Pointer(i)
		overall, hasOverall := jsonval.BBox(boxes[0])
		box, isSound := c.box(value, pointer)
		if isSound && hasOverall && !overall.Contains(box) {
			c.add(pointer, diag.Errorf("extent-overall", "", 0, "the box %v is not within the first, %v", box, overall))
		}
	}

	intervals := jsonval.List(jsonval.At(c.doc, intervalsAt))
	for i, value := range intervals {
		pointer := intervalsAt + jsonval.Pointer(i)
		span := jsonval.Interval(value)
		switch {
		case span.HasStart && span.HasEnd && span.Start.After(span.End):
			c.add(pointer, diag.Errorf("time-order", "", 0, "the interval %v starts after it ends", span))
		case !jsonval.Interval(intervals[0]).Contains(span):
			c.add(pointer, diag.Errorf("extent-overall", "", 0, "the interval %v is not within the first", span))
		case span.HasStart && span.Start.Year() == 1677, span.HasEnd && span.End.Year() == 2262:
			c.add(pointer, diag.Warnf("extent-placeholder", "", 0,
				"the interval %v reaches the limit of a 64-bit timestamp", span).
				WithHint("give the real time, or null for an open end"))
		}
	}
}
