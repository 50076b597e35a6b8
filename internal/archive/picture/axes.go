package picture

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/pds3"
)

// What the words in a column's name say about it.
var (
	spectralWords = []string{
		"WAVELENGTH", "WAVELENGTHS", "WAVENUMBER", "LAMBDA", "FREQUENCY", "ENERGY", "MASS", "CHANNEL",
	}
	timeWords = []string{
		"TIME", "UTC", "SCET", "ET", "EPHEMERIS", "EPOCH", "DATE", "JD", "MJD", "JULIAN", "SCLK", "SCLOCK", "CLOCK",
	}
	profileWords = []string{"ALTITUDE", "PRESSURE", "DEPTH", "RADIUS", "DISTANCE", "STEP", "SAMPLE"}
	// bookkeepingWords mark the columns that are no measurement of their own.
	bookkeepingWords = []string{
		"ERROR", "ERR", "UNCERTAINTY", "SIGMA", "DEVIATION", "STDDEV", "FLAG", "QUALITY", "STATUS", "MODE", "ID",
		"INDEX", "NUMBER", "RECORD", "FRAME", "CYCLE", "SEQUENCE", "YEAR", "MONTH", "DAY", "DOY", "HOUR", "MINUTE",
		"SECOND", "SECONDS", "MILLISECOND", "WAVELENGTH", "WAVENUMBER", "SPARE", "HOUSEKEEPING",
	}
)

// leastPoints is the fewest that make a line worth showing.
const leastPoints = 3

// A quantity is what one axis of a plot shows.
type quantity struct {
	name, unit string
	isTime     bool                   // its values are seconds since 1970
	read       func(pds3.Row) float64 // NaN for none
}

func (q quantity) caption() string {
	if q.unit == "" || strings.EqualFold(q.unit, q.name) {
		return q.name
	}
	return q.name + " (" + q.unit + ")"
}

// chooseAxes reports false for a table that is a list of things, and no series.
func chooseAxes(table *pds3.Table, label *pds3.Label, head []pds3.Row) (x, y quantity, ok bool) {
	if len(head) < leastPoints {
		return x, y, false
	}
	scope := []*pds3.Object{table.Object, &label.Object}
	column := abscissa(table, head, raster.Symbol(scope, "SAMPLING_PARAMETER_NAME"))
	x, ok = sampled(scope, head[0])
	switch {
	case column >= 0:
		x = quantityOf(table, column, head)
	case !ok:
		return x, y, false
	}

	y, ok = ordinate(table, head, column)
	return x, y, ok
}

// ordinate returns the first measurement after the column of the axis. One that varies
// goes before a flat one, and of those a real or a number with a unit before a bare count.
func ordinate(table *pds3.Table, head []pds3.Row, axis int) (best quantity, ok bool) {
	const flat, bareCount, countWithUnit, realNumber = 1, 2, 3, 4
	bestRank := 0
	for n := 0; n < len(table.Columns) && bestRank < realNumber; n++ {
		i := (axis + 1 + n) % len(table.Columns)
		c := table.Columns[i]
		if i == axis || c.Items > 1 || hasWord(c.Name, bookkeepingWords) || hasWord(c.Name, timeWords) {
			continue
		}
		q := quantityOf(table, i, head)
		rises, falls, points := trend(q, head)
		rank := bareCount
		switch {
		case points < leastPoints || q.isTime:
			continue
		case rises+falls == 0:
			rank = flat
		case !strings.Contains(c.DataType, "INTEGER"):
			rank = realNumber
		case q.unit != "":
			rank = countWithUnit
		}
		if rank > bestRank {
			best, bestRank = q, rank
		}
	}
	return best, bestRank > 0
}

// abscissa returns the column along which the rows are ordered, or -1.
func abscissa(table *pds3.Table, head []pds3.Row, parameter string) int {
	best, bestRank := -1, 0
	for i, c := range table.Columns {
		rank, q := 0, quantityOf(table, i, head)
		switch {
		case c.Items > 1:
		case parameter != "" && slices.Equal(wordsOf(c.Name), wordsOf(parameter)):
			rank = 5
		case hasWord(c.Name, spectralWords) && i == 0:
			rank = 4
		case q.isTime || hasWord(c.Name, timeWords):
			rank = 3
		case hasWord(c.Name, spectralWords):
			rank = 2
		case hasWord(c.Name, profileWords) && i == 0:
			rank = 1
		}
		if rank <= bestRank {
			continue
		}
		// Real series step back now and then, at the joins of a spectrum or the resets of a clock.
		rises, falls, points := trend(q, head)
		if points >= max(leastPoints, len(head)/2) && max(rises, falls) > max(1, 20*min(rises, falls)) {
			best, bestRank = i, rank
		}
	}
	return best
}

// sampled returns the axis of a SERIES or SPECTRUM whose rows lie at even intervals.
func sampled(scope []*pds3.Object, first pds3.Row) (quantity, bool) {
	interval := raster.Keyword(scope, "SAMPLING_PARAMETER_INTERVAL")
	step, ok := interval.Float()
	start, _ := raster.Keyword(scope, "MINIMUM_SAMPLING_PARAMETER").Float()
	q := quantity{
		name: raster.Symbol(scope, "SAMPLING_PARAMETER_NAME"),
		unit: cmp.Or(raster.Keyword(scope, "SAMPLING_PARAMETER_UNIT").Text(), interval.Unit),
		read: func(row pds3.Row) float64 { return plottable(start + step*float64(row.Line-first.Line)) },
	}
	return q, ok && step != 0 && q.name != ""
}

func quantityOf(table *pds3.Table, column int, head []pds3.Row) quantity {
	c := table.Columns[column]
	q := quantity{name: c.Name, unit: c.Unit}
	if slices.Contains([]string{"NONE", "DIMENSIONLESS", "UNITLESS"}, strings.ToUpper(q.unit)) {
		q.unit = ""
	}
	if i := slices.IndexFunc(head, func(row pds3.Row) bool { return !row.Cell(column).Null() }); i >= 0 {
		_, isNumber := head[i].Cell(column).Float()
		_, isTime := head[i].Cell(column).Time()
		q.isTime = isTime && !isNumber
	}
	if q.isTime {
		q.unit = "UTC"
	}
	q.read = func(row pds3.Row) float64 {
		if q.isTime {
			if t, ok := row.Cell(column).Time(); ok {
				return float64(t.Unix()) + float64(t.Nanosecond())/1e9
			}
		} else if number, ok := row.Cell(column).Float(); ok && !isFiller(number) {
			return plottable(number)
		}
		return math.NaN()
	}
	return q
}

// isFiller knows the numbers such as -9.999 and -9999 with which tables fill their
// gaps, often without saying so.
func isFiller(number float64) bool {
	if number > -9 {
		return false
	}
	digits, _, _ := strings.Cut(strconv.FormatFloat(number, 'e', -1, 64), "e")
	return strings.Trim(digits, "-.9") == "" && strings.Count(digits, "9") >= 3
}

// plottable leaves out the numbers whose differences could overflow.
func plottable(number float64) float64 {
	if math.Abs(number) > 1e100 {
		return math.NaN()
	}
	return number
}

// trend counts how often a quantity rises and falls from one value to the next.
func trend(q quantity, rows []pds3.Row) (rises, falls, points int) {
	last := math.NaN()
	for _, row := range rows {
		v := q.read(row)
		switch {
		case math.IsNaN(v):
			continue
		case v > last:
			rises++
		case v < last:
			falls++
		}
		last = v
		points++
	}
	return rises, falls, points
}
