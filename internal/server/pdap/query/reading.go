package query

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// say adds a phrase to the request's account of how it was read.
func (r *Request) say(format string, args ...any) {
	r.Reading = append(r.Reading, fmt.Sprintf(format, args...))
}

func spellNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func spellTime(milliseconds float64) string {
	return time.UnixMilli(int64(milliseconds)).UTC().Format("2006-01-02 15:04:05.999")
}

func spellRange(r filter.Range, spell func(float64) string) string {
	switch {
	case r.Low == r.High:
		return "at exactly " + spell(r.Low)
	case math.IsInf(r.Low, 0):
		return "up to " + spell(r.High)
	case math.IsInf(r.High, 0):
		return "at or past " + spell(r.Low)
	}
	return "between " + spell(r.Low) + " and " + spell(r.High)
}

// spellArc tells a range of longitudes, with its width, which shows one that was given the wrong way round.
func spellArc(r filter.Range) string {
	if r.Low == r.High {
		return fmt.Sprintf("at exactly %s°", spellNumber(r.Low))
	}
	east := r.High
	if east > 360 {
		east -= 360
	}
	spell := func(x float64) string { return spellNumber(math.Round(x*1e9) / 1e9) } // hides the error of adding a turn
	return fmt.Sprintf("from %s° eastward to %s° (%s° wide)", spell(r.Low), spell(east), spell(r.High-r.Low))
}

// spellAny joins alternatives.
func spellAny[T any](list []T, spell func(T) string) string {
	phrases := make([]string, len(list))
	for i, member := range list {
		phrases[i] = spell(member)
	}
	return strings.Join(phrases, " or ")
}
