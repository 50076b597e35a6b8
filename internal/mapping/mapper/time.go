package mapper

import (
	"cmp"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/rule"
)

// findTime dates the item, or reports that nothing can.
func (r *reading) findTime() bool {
	from, to := r.applyNamed(field.StartDatetime), r.applyNamed(field.EndDatetime)
	start, hasStart := r.properties[field.StartDatetime].(time.Time)
	end, hasEnd := r.properties[field.EndDatetime].(time.Time)
	stop := end
	if hasEnd && to.Keyword != "" {
		stated, _ := r.Find(to.In, to.Keyword)
		end = rule.LastMoment(end, stated)
	}
	var source string
	switch {
	case !hasStart && hasEnd:
		source, start = "stop_time", stop
		r.origins.copy(field.StartDatetime, field.EndDatetime)
		r.reportFallback("its stop time")
		hasEnd = false
	case !hasStart:
		source, start, end = r.fallbackTime()
		if source == "" {
			r.Report(diag.Errorf("time-missing", r.product.Path, r.startLine(),
				"the product has no start time, and nothing else dates it").
				WithHint("give --default START_TIME=YYYY-MM-DD"))
			return false
		}
		hasEnd = end.After(start)
	case from.In == rule.Default:
		source = "default"
	case from.In == rule.Row && r.product.Label != nil:
		source = "index"
	}
	if hasEnd && end.Before(start) {
		hasEnd = false
		r.Report(diag.Warnf("time-reversed", cmp.Or(to.File, r.product.Path), to.Line,
			"the stop time %s is before the start %s, and is left out",
			end.Format(time.RFC3339Nano), start.Format(time.RFC3339Nano)).WithHint("correct the times in the archive"))
	}
	r.properties["datetime"] = start
	if source != "" {
		r.properties[field.TimeSource] = source
	}
	if hasEnd {
		r.properties[field.StartDatetime], r.properties[field.EndDatetime] = start, end
	} else {
		delete(r.properties, field.StartDatetime)
		delete(r.properties, field.EndDatetime)
	}
	return true
}

func (r *reading) applyNamed(name string) rule.Origin { return r.apply(r.set.positions[name]) }

// receivedTime is when the product's first bits reached the Earth.
func (r *reading) receivedTime() (time.Time, rule.Origin) {
	keywords := [...]string{"EARTH_RECEIVED_START_TIME", "EARTH_RECEIVED_TIME", "EARTH_RECEIVED_STOP_TIME"}
	for _, keyword := range keywords {
		for _, in := range [...]rule.Scope{rule.Label, rule.Row, rule.Default} {
			stated, origin := r.Find(in, keyword)
			if t, ok := stated.List()[0].Time(); ok && t.Year() > 1 && t.Year() < 9999 {
				return t, origin
			}
		}
	}
	return time.Time{}, rule.Origin{}
}

// fallbackTime dates a product that has neither a start nor a stop. It returns
// no source when there is no date at all.
func (r *reading) fallbackTime() (source string, start, end time.Time) {
	var what string
	first, origin := r.Find(rule.DataSet, "START_TIME")
	if t, from := r.receivedTime(); !t.IsZero() {
		source, what, start = "earth_received_time", "the time at which it reached the Earth", t
		r.origins.fromRule(field.StartDatetime, from)
	} else if t, ok := first.Time(); ok {
		source, what, start = "data_set", "the data set's time range", t
		r.origins.fromRule(field.StartDatetime, origin)
		last, origin := r.Find(rule.DataSet, "STOP_TIME")
		if stop, ok := last.Time(); ok && stop.Year() < 9999 {
			end = rule.LastMoment(stop, last)
		}
		r.origins.fromRule(field.EndDatetime, origin)
	} else if t, ok := r.findCreation(); ok {
		source, what, start = "creation_time", "its creation time", t
		if r.properties[field.CreatedSource] != nil {
			source, what = "release_date", "its release date"
		}
		r.origins.copy(field.StartDatetime, "created")
	} else {
		return "", start, end
	}
	r.reportFallback(what)
	return source, start, end
}

func (r *reading) reportFallback(what string) {
	r.Report(diag.Warnf("time-fallback", r.product.Path, r.startLine(),
		"the product has no start time, so it is dated by %s", what).
		WithHint("give --default START_TIME=YYYY-MM-DD, or a rule for start_datetime, if a better date is known"))
}

// findCreation works out created, and names what stands in for a creation time.
func (r *reading) findCreation() (time.Time, bool) {
	origin := r.applyNamed("created")
	switch {
	case origin.Keyword == "datetime":
		r.properties[field.CreatedSource] = "observation_time"
		r.Report(diag.Warnf("created-fallback", r.product.Path, 0,
			"the product has no creation time or release date, so created and updated are its datetime").
			WithHint("give --default PRODUCT_CREATION_TIME=YYYY-MM-DD, if a better date is known"))
	case strings.HasSuffix(origin.Keyword, "RELEASE_DATE"), origin.Keyword == "PUBLICATION_DATE":
		r.properties[field.CreatedSource] = "release_date"
	}
	created, ok := r.properties["created"].(time.Time)
	return created, ok
}

// startLine is where the label gives START_TIME no usable value, or 0.
func (r *reading) startLine() int {
	if r.product.Label == nil {
		return 0
	}
	value, _ := r.product.Label.Get("START_TIME")
	return value.Line
}
