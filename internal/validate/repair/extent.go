package repair

import (
	"math"
	"reflect"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// reach is where and when the items of a collection are, with those of the collections in it.
type reach struct {
	space       geo.Extent
	first, last moment
	exceedsBox  bool // one of its own items lies outside its first box
}

// A moment is a time, and how the catalogue wrote it. The zero value is an open end.
type moment struct {
	time.Time
	text any
}

func momentOf(value any) moment {
	if t, ok := jsonval.Time(value); ok {
		return moment{t, value}
	}
	return moment{}
}

func (r *reach) add(item map[string]any) {
	if box, ok := jsonval.BBox(item["bbox"]); ok && isSound(box) {
		r.space.Add(sides(box))
	}
	for _, name := range []string{field.StartDatetime, field.Datetime, field.EndDatetime} {
		r.include(momentOf(jsonval.Object(item["properties"])[name]))
	}
}

// hold notes whether one of a collection's own items lies outside its first box.
func (m *mending) hold(item map[string]any) {
	stated, _ := jsonval.BBox(jsonval.At(m.body, "/extent/spatial/bbox/0"))
	if box, ok := jsonval.BBox(item["bbox"]); ok && isSound(box) && !stated.Contains(box) {
		m.items.exceedsBox = true
	}
}

func (r *reach) include(t moment) {
	if t.text != nil && (r.first.text == nil || t.Before(r.first.Time)) {
		r.first = t
	}
	if t.text != nil && (r.last.text == nil || t.After(r.last.Time)) {
		r.last = t
	}
}

func sides(b jsonval.Box) []float64 { return []float64{b.West, b.South, b.East, b.North} }

func isSound(b jsonval.Box) bool {
	return max(math.Abs(b.West), math.Abs(b.East)) <= 180 && -90 <= b.South && b.South <= b.North && b.North <= 90
}

// onMap brings the longitudes of a box between -180 and 180. ok is false if it has another fault.
func onMap(value any) (b jsonval.Box, ok bool) {
	b, ok = jsonval.BBox(value)
	switch {
	case !ok || max(math.Abs(b.West), math.Abs(b.East)) > farthest:
		return b, false
	case b.East-b.West >= 360:
		b.West, b.East = -180, 180
	case !isSound(b):
		b.West = geo.TurnBack(b.West, 360*math.Floor((b.West+180)/360))
		b.East = geo.TurnBack(b.East, 360*math.Ceil((b.East-180)/360))
	}
	return b, isSound(b)
}

// boxValue writes a box with the heights of an older one, if that has any.
func boxValue(box []float64, old any) any {
	if was := jsonval.List(old); len(was) == 6 {
		return []any{box[0], box[1], was[2], box[2], box[3], was[5]}
	}
	return []any{box[0], box[1], box[2], box[3]}
}

// extent makes a collection's extent hold its items. It narrows nothing but a placeholder.
func (m *mending) extent() {
	const boxesAt, intervalsAt = "/extent/spatial/bbox", "/extent/temporal/interval"
	if m.body["extent"] == nil && m.items.space.BBox() != nil && m.items.first.text != nil {
		m.body["extent"] = map[string]any{
			"spatial":  map[string]any{"bbox": m.boxes(nil)},
			"temporal": map[string]any{"interval": []any{[]any{m.items.first.text, m.items.last.text}}},
		}
		m.note("extent", "/extent", "added the extent of the items")
		return
	}
	for _, part := range []struct {
		pointer string
		mend    func([]any) []any
	}{{boxesAt, m.boxes}, {intervalsAt, m.intervals}} {
		was := jsonval.List(jsonval.At(m.body, part.pointer))
		if len(was) == 0 {
			continue
		}
		now := clone(was)
		if jsonval.List(was[0]) == nil { // one box or interval, without the list round it
			now = []any{now}
		}
		now = part.mend(now)
		if !reflect.DeepEqual(was, now) {
			m.replace("extent", part.pointer, now)
		}
	}
}

// boxes returns a collection's boxes, the first of which holds the others and the items.
func (m *mending) boxes(stated []any) []any {
	all := m.items.space
	var first jsonval.Box
	holdsAll := len(stated) > 0
	for i, value := range stated {
		box, ok := onMap(value)
		if !ok && (i > 0 || all.BBox() == nil) {
			return stated
		}
		was, _ := jsonval.BBox(value)
		if i == 0 {
			first, holdsAll = box, ok && box == was
		}
		if ok {
			all.Add(sides(box))
			stated[i] = boxValue(sides(box), value)
			holdsAll = holdsAll && first.Contains(box)
		}
	}
	if holdsAll && !m.items.exceedsBox {
		return stated
	}
	if stated == nil {
		stated = []any{nil}
	}
	box := all.BBox()
	west, south, east, north := box[0], box[1], box[2], box[3]
	if west > east { // Databases and browsers misread a first box that crosses 180 degrees, so its halves follow it.
		box = []float64{-180, south, 180, north}
		if len(stated) == 1 {
			stated = append(stated, boxValue([]float64{west, south, 180, north}, stated[0]),
				boxValue([]float64{-180, south, east, north}, stated[0]))
		}
	}
	stated[0] = boxValue(box, stated[0])
	return stated
}

// intervals returns a collection's intervals, the first of which holds the others and the items.
func (m *mending) intervals(stated []any) []any {
	all := reach{first: m.items.first, last: m.items.last}
	for _, value := range stated[1:] {
		for _, end := range jsonval.List(value) {
			all.include(momentOf(end))
		}
	}
	ends := jsonval.List(stated[0])
	if len(ends) != 2 {
		return stated
	}
	start, end := momentOf(ends[0]), momentOf(ends[1])
	if start.text != nil && end.text != nil && start.After(end.Time) {
		return stated
	}
	// The limits of a 64-bit timestamp stand for no time at all.
	if start.text != nil && (start.Year() == 1677 || all.first.text != nil && all.first.Before(start.Time)) {
		ends[0] = all.first.text
	}
	if end.text != nil && (end.Year() == 2262 || all.last.text != nil && all.last.After(end.Time)) {
		ends[1] = all.last.text
	}
	return stated
}
