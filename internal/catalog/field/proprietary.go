package field

import (
	"time"

	"github.com/pds3stac/pds3stac/stac"
)

// Never stands for the end of a proprietary period whose date cannot be read.
var Never = time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC)

// OpensAt returns the end of an item's proprietary period, and whether it has one.
// A date that is not RFC 3339 keeps the product closed until the end of the year 9999.
func OpensAt(properties stac.Fields) (opens time.Time, isProprietary bool) {
	if _, isProprietary = properties[ProprietaryUntil]; !isProprietary {
		return time.Time{}, false
	}
	opens, err := time.Parse(time.RFC3339Nano, properties.String(ProprietaryUntil))
	if err != nil || opens.After(Never) {
		return Never, true
	}
	return opens.UTC(), true
}

// IsClosed reports whether an item's proprietary period has yet to end at a time.
func IsClosed(properties stac.Fields, at time.Time) bool {
	opens, isProprietary := OpensAt(properties)
	return isProprietary && at.Before(opens)
}

// Later returns the later of two ends.
func Later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// Until words the end of a proprietary period.
func Until(opens time.Time) string {
	opens = opens.UTC()
	switch {
	case !opens.Before(Never):
		return "until further notice"
	case opens.Equal(opens.Truncate(24 * time.Hour)):
		return "until " + opens.Format(time.DateOnly)
	}
	return "until " + opens.Format(time.DateTime) + " UTC"
}
