package side

import (
	"regexp"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// The ways in which spreadsheets write numbers.
var (
	withDecimalComma = regexp.MustCompile(`^[-+]?(\d*|\d{1,3}([. \x{a0}\x{202f}]\d{3})+),\d+([eE][-+]?\d+)?$`)
	groupedByCommas  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedByPoints  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	withDecimalPoint = regexp.MustCompile(`^[-+]?\d*\.\d+([eE][-+]?\d+)?$`)
	groupedBySpaces  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([\x{a0}\x{202f}]\d{3})+(\.\d+)?$`)

	fromDecimalComma = strings.NewReplacer(",", ".", ".", "", " ", "", "\u00a0", "", "\u202f", "")
	ungrouped        = strings.NewReplacer(",", "", "\u00a0", "", "\u202f", "")
)

// markEvidence is what the numbers of a file show of the meaning of a comma, or of a point.
type markEvidence struct {
	decimal  bool   // as in 12,5
	grouping bool   // as in 1,234.5
	doubtful string // the first that may be either, such as 1,234
	line     int    // of doubtful
}

func (e *markEvidence) note(cell string, line int, asDecimal, asGrouping *regexp.Regexp) {
	mayBeDecimal, mayGroup := asDecimal.MatchString(cell), asGrouping.MatchString(cell)
	e.decimal = e.decimal || mayBeDecimal && !mayGroup
	e.grouping = e.grouping || mayGroup && !mayBeDecimal
	if mayBeDecimal && mayGroup && e.doubtful == "" {
		e.doubtful, e.line = cell, line
	}
}

// noteNumbers learns from a row how the file writes its numbers.
func (s *sheet) noteNumbers(record []string, line int) {
	for _, cell := range record {
		cell = withHyphen(strings.TrimSpace(cell))
		if strings.Contains(cell, ",") {
			s.commas.note(cell, line, withDecimalComma, groupedByCommas)
		}
		if strings.Contains(cell, ".") {
			s.points.note(cell, line, withDecimalPoint, groupedByPoints)
		}
	}
}

// commasAreDecimal reports whether 1,234 is a little more than one. A file with
// semicolons comes from where that is so, unless it has decimal points.
func (s *sheet) commasAreDecimal() bool {
	return s.commas.decimal || s.delimiter == ';' && !s.commas.grouping && !s.points.decimal
}

// pointsGroup reports whether 1.234 is more than a thousand.
func (s *sheet) pointsGroup() bool {
	return s.commas.decimal && s.points.grouping && !s.points.decimal
}

func (s *sheet) findings() (doubts []diag.Finding) {
	const hint = "save the numbers with a decimal point, and without a separator of thousands"
	if s.commas.doubtful != "" && !s.commasAreDecimal() && !s.commas.grouping {
		doubts = append(doubts, diag.Warnf("csv-number-ambiguous", s.table.File, s.commas.line,
			"the comma in %s may mark decimals or thousands, so such cells are kept as text", s.commas.doubtful).
			WithHint(hint))
	}
	hasDecimalCommas := s.commas.decimal || s.commas.doubtful != "" && s.commasAreDecimal()
	if s.points.doubtful != "" && hasDecimalCommas && !s.pointsGroup() {
		doubts = append(doubts, diag.Warnf("csv-number-ambiguous", s.table.File, s.points.line,
			"beside decimal commas, the point in %s may mark thousands; it is read as decimal", s.points.doubtful).
			WithHint(hint))
	}
	return doubts
}

// withHyphen replaces a typographer's minus sign at the start of a cell.
func withHyphen(cell string) string {
	if digits, ok := strings.CutPrefix(cell, "\u2212"); ok {
		return "-" + digits
	}
	return cell
}

// plainNumber writes a number as a label would. It leaves any other cell as it is.
func (s *sheet) plainNumber(cell string) string {
	cell = withHyphen(cell)
	switch {
	case s.pointsGroup() && groupedByPoints.MatchString(cell):
		return fromDecimalComma.Replace(cell)
	case !strings.ContainsAny(cell, ",\u00a0\u202f"):
		return cell
	case s.commasAreDecimal() && withDecimalComma.MatchString(cell):
		return fromDecimalComma.Replace(cell)
	case s.commas.grouping && groupedByCommas.MatchString(cell), groupedBySpaces.MatchString(cell):
		return ungrouped.Replace(cell)
	}
	return cell
}
