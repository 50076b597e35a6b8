package side

import (
	"regexp"
	"strings"
)

// The ways in which spreadsheets write numbers.
var (
	withDecimalComma = regexp.MustCompile(`^[-+]?(\d*|\d{1,3}([. \x{a0}\x{202f}]\d{3})+),\d+([eE][-+]?\d+)?$`)
	groupedByCommas  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedBySpaces  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([\x{a0}\x{202f}]\d{3})+(\.\d+)?$`)

	fromDecimalComma = strings.NewReplacer(",", ".", ".", "", " ", "", "\u00a0", "", "\u202f", "")
	ungrouped        = strings.NewReplacer(",", "", "\u00a0", "", "\u202f", "")
)

// commaEvidence is what the numbers of a file show of the meaning of their commas.
type commaEvidence struct {
	decimal  bool   // as in 12,5
	grouping bool   // as in 1,234.5
	doubtful string // the first that may be either, such as 1,234
	line     int    // of doubtful
}

func (e *commaEvidence) note(record []string, line int) {
	for _, cell := range record {
		if !strings.Contains(cell, ",") {
			continue
		}
		cell = withHyphen(strings.TrimSpace(cell))
		mayBeDecimal, mayGroup := withDecimalComma.MatchString(cell), groupedByCommas.MatchString(cell)
		e.decimal = e.decimal || mayBeDecimal && !mayGroup
		e.grouping = e.grouping || mayGroup && !mayBeDecimal
		if mayBeDecimal && mayGroup && e.doubtful == "" {
			e.doubtful, e.line = cell, line
		}
	}
}

// withHyphen replaces a typographer's minus sign at the start of a cell.
func withHyphen(cell string) string {
	if digits, ok := strings.CutPrefix(cell, "\u2212"); ok {
		return "-" + digits
	}
	return cell
}

// plainNumber writes a number as a label would. It leaves any other cell as it is.
func plainNumber(cell string, commasAreDecimal, commasGroup bool) string {
	cell = withHyphen(cell)
	switch {
	case !strings.ContainsAny(cell, ",\u00a0\u202f"):
		return cell
	case commasAreDecimal && withDecimalComma.MatchString(cell):
		return fromDecimalComma.Replace(cell)
	case commasGroup && groupedByCommas.MatchString(cell), groupedBySpaces.MatchString(cell):
		return ungrouped.Replace(cell)
	}
	return cell
}
