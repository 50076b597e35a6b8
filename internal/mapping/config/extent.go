package config

import (
	"errors"
	"fmt"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
)

// An Extent is what a collection's extent holds at the least.
type Extent struct {
	// Where the data set lies.
	Spatial Spatial `yaml:"spatial"`
	// When it was observed.
	Temporal Temporal `yaml:"temporal"`
}

// Spatial is the part of an extent that says where.
type Spatial struct {
	// West, south, east and north in degrees, or a list of such boxes with the overall one first.
	BBox []any `yaml:"bbox" shorthand:"true" required:"true"`
}

// Temporal is the part of an extent that says when.
type Temporal struct {
	// A start and an end, with null for an open one, or a list of such intervals with the overall one first.
	Interval []any `yaml:"interval" shorthand:"true" required:"true"`
}

// listOfLists takes one list of numbers or times for a list of one.
func listOfLists(list []any) []any {
	if len(list) > 0 && jsonval.List(list[0]) != nil {
		return list
	}
	return []any{list}
}

// Validate refuses what is no box, and makes a list of a lone one.
func (s *Spatial) Validate() error {
	s.BBox = listOfLists(s.BBox)
	if len(s.BBox) == 2 {
		return errors.New("STAC takes one box, or an overall box and at least two within it")
	}
	for _, value := range s.BBox {
		box, ok := jsonval.BBox(value)
		switch {
		case !ok || len(jsonval.List(value)) != 4:
			return fmt.Errorf("%v is not a box of four numbers: west, south, east and north", value)
		case min(box.West, box.East) < -180 || max(box.West, box.East) > 180:
			return fmt.Errorf("the longitudes of %v are not from -180 to 180; across 180, west exceeds east", box)
		case box.South < -90 || box.North > 90 || box.South > box.North:
			return fmt.Errorf("the latitudes of %v are not from -90 to 90, with the southern first", box)
		}
	}
	return nil
}

// Validate refuses what is no interval, makes a list of a lone one, and spells the times as STAC does.
func (t *Temporal) Validate() error {
	t.Interval = listOfLists(t.Interval)
	for _, value := range t.Interval {
		ends := jsonval.List(value)
		if len(ends) != 2 {
			return fmt.Errorf("%v is not a start and an end", value)
		}
		for i, end := range ends {
			if end == nil {
				continue
			}
			stated := rule.ValueOf(end)
			instant, ok := stated.Time()
			if !ok {
				return fmt.Errorf("%q is not a time, such as 2004-01-14 or 2004-01-14T09:30:00Z, nor null", stated.Raw)
			}
			if i == 1 {
				instant = rule.LastMoment(instant, stated)
			}
			ends[i] = instant.Format(time.RFC3339Nano)
		}
		if span := jsonval.Interval(ends); span.HasStart && span.HasEnd && span.End.Before(span.Start) {
			return fmt.Errorf("the interval %v starts after it ends", span)
		}
	}
	return nil
}

// Document returns the extent as JSON values, with the keys bbox and interval where they are stated.
func (e *Extent) Document() map[string]any {
	doc := map[string]any{}
	if e.Spatial.BBox != nil {
		doc["bbox"] = e.Spatial.BBox
	}
	if e.Temporal.Interval != nil {
		doc["interval"] = e.Temporal.Interval
	}
	return doc
}
