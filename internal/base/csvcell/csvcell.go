// Package csvcell keeps the text in a CSV file from running in a spreadsheet.
package csvcell

import (
	"regexp"
	"strings"
)

var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// IsNumber reports whether text is a decimal number and nothing more.
func IsNumber(text string) bool { return decimal.MatchString(text) }

// Inert puts an apostrophe before text that a spreadsheet would run as a formula.
func Inert(cell string) string {
	start := strings.TrimSpace(cell)
	if start == "" || strings.IndexByte("=+-@", start[0]) < 0 || IsNumber(cell) {
		return cell
	}
	return "'" + cell
}
