package query

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A period is what a time stands for: a year, a month, a day or less.
type period struct{ start, next time.Time }

// isCutShort reports whether the time was not given to the second.
func (p period) isCutShort() bool { return p.next.Sub(p.start) > time.Second }

// unpadded matches a date with the year first, whose month and day may have one digit.
var unpadded = regexp.MustCompile(`^(\d{4})-(\d\d?)(?:-(\d\d?)([Tt Zz].*)?)?$`)

// readPeriod reads a time. The year must come first, since 07/01/2021 is
// January in one country and July in another.
func readPeriod(text string) (period, error) {
	spelling := strings.TrimSpace(text)
	if parts := unpadded.FindStringSubmatch(spelling); parts != nil {
		spelling = fmt.Sprintf("%s-%02s", parts[1], parts[2])
		if parts[3] != "" {
			spelling += fmt.Sprintf("-%02s%s", parts[3], parts[4])
		}
	}
	start, next, ok := filter.Period(spelling)
	if !ok {
		return period{}, fmt.Errorf("%q is not a time of the form YYYY-MM-DDThh:mm:ss[.fff]", text)
	}
	return period{start, next}, nil
}

// timeRange reads times as Unix milliseconds. A time alone stands for the whole
// period that it names, and so does the end of a range unless it is given to the second.
func timeRange(text string) (filter.Range, error) {
	end := func(last bool) func(string) (float64, error) {
		return func(part string) (float64, error) {
			p, err := readPeriod(part)
			if last && (part == text || p.isCutShort()) {
				return float64(p.next.UnixMilli() - 1), err
			}
			return float64(p.start.UnixMilli()), err
		}
	}
	return ordered(text, end(false), end(true))
}

// readPeriodEnd checks one end of the period that observations must overlap.
func readPeriodEnd(_ *Request, values []string) error {
	if len(values) > 1 {
		return errRepeated
	}
	_, err := readPeriod(values[0])
	return err
}

// addPeriod asks for the observations that overlap a period. Either end may be empty.
func (r *Request) addPeriod(from, to string) error {
	span, err := timeRange(from + "/" + to)
	if err != nil {
		return fmt.Errorf("the period ends at %s, before it starts at %s", to, from)
	}
	var overlap filter.And
	if from != "" {
		overlap = append(overlap, &filter.Ranges{Quantity: filter.Stop, List: []filter.Range{atLeast(span.Low)}})
	}
	if to != "" {
		overlap = append(overlap, &filter.Ranges{Quantity: filter.Start, List: []filter.Range{atMost(span.High)}})
	}
	if r.Class == DataSet {
		// Ranges at the top would test a data set's own extent, and not its products.
		overlap = filter.And{filter.Or{overlap}}
	}
	r.Filter = append(r.Filter, overlap...)
	r.say("observed at some time %s UTC", spellRange(span, spellTime))
	return nil
}
