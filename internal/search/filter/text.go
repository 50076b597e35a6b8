package filter

import (
	"strconv"
	"strings"
	"time"
)

// Number reads text that is a finite decimal number.
func Number(text string) (float64, bool) {
	if text == "" || strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// timeLayouts pair each spelling of a time with the period that it names.
// Reading seconds also reads their fraction.
var timeLayouts = []struct {
	layout              string
	years, months, days int
	length              time.Duration
}{
	{layout: "2006-01-02T15:04:05Z07:00", length: time.Second},
	{layout: "2006-01-02T15:04:05", length: time.Second},
	{layout: "2006-01-02T15:04Z07:00", length: time.Minute},
	{layout: "2006-01-02T15:04", length: time.Minute},
	{layout: "2006-01-02T15", length: time.Hour},
	{layout: "2006-01-02", days: 1},
	{layout: "2006-002T15:04:05", length: time.Second},
	{layout: "2006-002T15:04", length: time.Minute},
	{layout: "2006-002T15", length: time.Hour},
	{layout: "2006-002", days: 1},
	{layout: "2006-01", months: 1},
	{layout: "2006", years: 1},
}

// Period returns the time that text names and the start of the next such
// year, month, day, hour, minute, second or millisecond.
func Period(text string) (start, next time.Time, ok bool) {
	if len(text) < 4 || text[0] < '0' || text[0] > '9' {
		return start, next, false
	}
	text = strings.ToUpper(text)
	if !strings.Contains(text, "T") {
		text = strings.Replace(text, " ", "T", 1)
	}
	// A blank that is left was the plus sign of an offset, which a URL turns into one.
	text = strings.Replace(text, " ", "+", 1)
	// Items hold a leap second as 59.999.
	if day, rest, leap := strings.Cut(text, "T23:59:60"); leap {
		text = day + "T23:59:59.999" + strings.TrimLeft(rest, ".0123456789")
	}
	for _, l := range timeLayouts {
		spelling := text
		if !strings.Contains(l.layout, "Z") {
			spelling = strings.TrimSuffix(text, "Z")
		}
		if start, err := time.Parse(l.layout, spelling); err == nil {
			if strings.Contains(text, ".") {
				l.length = time.Millisecond
			}
			return start, start.AddDate(l.years, l.months, l.days).Add(l.length), true
		}
	}
	return start, next, false
}
