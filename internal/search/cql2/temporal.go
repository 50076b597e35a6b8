package cql2

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A moment is a timestamp or a date, in Unix microseconds. An open end is infinite.
type moment struct {
	microseconds float64
	isDate       bool
}

const microsecondsADay = 24 * 60 * 60 * 1e6

// compare goes by the day in UTC if either is a date.
func (a moment) compare(b moment) int {
	if a.isDate || b.isDate {
		return cmp.Compare(a.day(), b.day())
	}
	return cmp.Compare(a.microseconds, b.microseconds)
}

func (m moment) day() float64 { return math.Floor(m.microseconds / microsecondsADay) }

func (i Instant) value() filter.Value {
	layout := time.RFC3339Nano
	if i.IsDate {
		layout = time.DateOnly
	}
	return filter.Value{Kind: filter.Time, Number: float64(i.Time.UnixMicro()), Text: i.Time.Format(layout)}
}

// momentOf also reads text that is a date.
func momentOf(v *filter.Value) (m moment, ok bool) {
	isDate := len(v.Text) == len(time.DateOnly) && v.Text[4] == '-'
	if v.Kind == filter.Time || !isDate {
		return moment{v.Number, isDate}, v.Kind == filter.Time
	}
	day, err := time.Parse(time.DateOnly, v.Text)
	return moment{float64(day.UnixMicro()), true}, err == nil
}

// needTime lets text stand for a time, but no literal that spells none.
func needTime(op string, t term) error {
	if !t.isConstant || t.types != textType {
		return need(op, timeType|textType, t)
	}
	if _, ok := momentOf(t.value()); !ok {
		return fmt.Errorf("%s is not a time; write TIMESTAMP('2006-03-24T04:48:39Z') or DATE('2006-03-24')", t.name)
	}
	return nil
}

// An ordering compares the start (s) and the end (e) of one period with those of another.
type ordering struct{ ss, se, es, ee int }

// temporalRelations are Allen's. An instant is a period that ends as it starts.
var temporalRelations = map[string]func(ordering) bool{
	"t_after":        func(o ordering) bool { return o.se > 0 },
	"t_before":       func(o ordering) bool { return o.es < 0 },
	"t_disjoint":     func(o ordering) bool { return o.se > 0 || o.es < 0 },
	"t_intersects":   func(o ordering) bool { return o.se <= 0 && o.es >= 0 },
	"t_equals":       func(o ordering) bool { return o.ss == 0 && o.ee == 0 },
	"t_contains":     func(o ordering) bool { return o.ss < 0 && o.ee > 0 },
	"t_during":       func(o ordering) bool { return o.ss > 0 && o.ee < 0 },
	"t_finishedby":   func(o ordering) bool { return o.ss < 0 && o.ee == 0 },
	"t_finishes":     func(o ordering) bool { return o.ss > 0 && o.ee == 0 },
	"t_meets":        func(o ordering) bool { return o.es == 0 },
	"t_metby":        func(o ordering) bool { return o.se == 0 },
	"t_overlaps":     func(o ordering) bool { return o.ss < 0 && o.es > 0 && o.ee < 0 },
	"t_overlappedby": func(o ordering) bool { return o.ss > 0 && o.se < 0 && o.ee > 0 },
	"t_startedby":    func(o ordering) bool { return o.ss == 0 && o.ee > 0 },
	"t_starts":       func(o ordering) bool { return o.ss == 0 && o.ee < 0 },
}

func (c *compiler) temporalRelation(call Call) (term, error) {
	var ends []term
	for _, arg := range call.Args {
		period, err := c.period(call.Op, arg)
		if err != nil {
			return term{}, err
		}
		ends = append(ends, period[:]...)
	}
	holds := temporalRelations[call.Op]
	return term{types: boolType, bind: func(table filter.Table) evaluator {
		evaluators := bindEach(ends, table)
		return func(row int) *filter.Value {
			var m [4]moment
			for i, end := range evaluators {
				var ok bool
				m[i], ok = momentOf(end(row))
				if !ok {
					return unknown.value()
				}
			}
			o := ordering{m[0].compare(m[2]), m[0].compare(m[3]), m[1].compare(m[2]), m[1].compare(m[3])}
			return truthFor(holds(o)).value()
		}
	}}, nil
}

// period returns the start and the end of an interval or an instant.
func (c *compiler) period(op string, e Expr) (ends [2]term, err error) {
	interval, isInterval := e.(Interval)
	if !isInterval {
		ends[0], err = c.periodEnd(op, e, 0)
		return [2]term{ends[0], ends[0]}, err
	}
	ends[0], err = c.periodEnd(op, interval.Start, math.Inf(-1))
	if err == nil {
		ends[1], err = c.periodEnd(op, interval.End, math.Inf(1))
	}
	if err != nil || ends[0].varies() || ends[1].varies() {
		return ends, err
	}
	start, end := ends[0].value(), ends[1].value()
	if order, _ := compare(start, end); order > 0 {
		return ends, fmt.Errorf("the interval starts at %s, after its end at %s", start.Text, end.Text)
	}
	return ends, nil
}

func (c *compiler) periodEnd(op string, e Expr, ifOpen float64) (term, error) {
	if e == nil {
		return constant("..", timeType, filter.Value{Kind: filter.Time, Number: ifOpen}), nil
	}
	end, err := c.term(e)
	if err != nil {
		return end, err
	}
	return end, needTime(op, end)
}
