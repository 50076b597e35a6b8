package stacapi

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/cql2"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A period includes both its ends. An open end is nil.
type period struct{ start, end *time.Time }

func (q *request) readPeriod(text string) (err error) {
	// A blank was the plus sign of an offset, which a URL turns into one.
	first, second, isInterval := strings.Cut(strings.ReplaceAll(text, " ", "+"), "/")
	if !isInterval {
		second = first
	}
	if !isInterval && len(text) == len(time.DateOnly) { // STAC has no lone date, so ask what is meant.
		return fmt.Errorf("%q is not a time such as 2006-03-24T04:48:39Z; a whole day is 2006-03-24/2006-03-24", text)
	}
	var p period
	p.start, err = readEnd(first, 0)
	if err == nil {
		p.end, err = readEnd(second, 24*time.Hour-time.Nanosecond)
	}
	switch {
	case err != nil:
		return err
	case p.start == nil && p.end == nil:
		return errors.New("only one end may be open")
	case p.start != nil && p.end != nil && p.start.After(*p.end):
		return fmt.Errorf("the start, %s, is after the end, %s", first, second)
	}
	q.period = &p
	return nil
}

// readEnd takes a date for the given time of that day in UTC. GDAL writes a T after a date.
func readEnd(text string, timeOfDay time.Duration) (*time.Time, error) {
	if text == "" || text == ".." {
		return nil, nil
	}
	if day, err := time.Parse(time.DateOnly, strings.TrimSuffix(text, "T")); err == nil {
		return new(day.Add(timeOfDay)), nil
	}
	instant, err := cql2.ParseTimestamp(text)
	return &instant.Time, err
}

// overlaps takes a zero time for an open end.
func (p *period) overlaps(start, stop time.Time) bool {
	endsBefore := p.end != nil && !start.IsZero() && p.end.Before(start)
	startsAfter := p.start != nil && !stop.IsZero() && p.start.After(stop)
	return !endsBefore && !startsAfter
}

// Bind makes a period the condition that an observation overlaps it.
func (p *period) Bind(t filter.Table) filter.Test {
	return func(row int) bool {
		start, stop := t.Period(row)
		return !start.IsZero() && p.overlaps(start, stop)
	}
}
