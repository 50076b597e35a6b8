package rule

import (
	"regexp"
	"time"

	"github.com/pds3stac/pds3stac/pds3"
)

// dateAlone matches a time that is cut before the hour. Its groups are the month
// or the day of the year, and the day of the month.
var dateAlone = regexp.MustCompile(`^\d{4}(?:[-/](\w{1,3}?)(?:[-/](\d\d?))?)?[Tt]?[Zz]?$`)

// LastMoment takes a stop time that is only a day, a month or a year to the end of it.
func LastMoment(stop time.Time, stated pds3.Value) time.Time {
	text := stated.List()[0].Text()
	if len(text) > len("2001-JAN-01TZ") {
		return stop
	}
	match := dateAlone.FindStringSubmatch(text)
	switch {
	case match == nil:
		return stop
	case match[1] == "":
		stop = stop.AddDate(1, 0, 0)
	case match[2] != "", len(match[1]) == 3 && match[1][0] <= '9':
		stop = stop.AddDate(0, 0, 1)
	default:
		stop = stop.AddDate(0, 1, 0)
	}
	return stop.Add(-time.Millisecond)
}
