package pds3

import (
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// skipHeader reports whether a line before the first row is no row itself.
func (t *Table) skipHeader(row Row) bool {
	isRule := t.headers > 0 && strings.Trim(row.text, "-=, \t") == ""
	if !isRule && !t.layout.namesColumns(row.text) {
		if !t.isHeading(row) {
			return false
		}
		t.warn(diag.Warnf("table-header", t.File, row.Line, "%q is taken for a heading, not a row",
			excerpt(toUTF8(row.text))).WithHint("make the label's pointer skip it"))
	}
	t.headers++
	if t.headers == 1 {
		t.header = row.text
	}
	return true
}

// isHeading recognises a header in words of its own: it has no digit, and
// words where every number and time belongs.
func (t *Table) isHeading(row Row) bool {
	const most = 8
	if t.headers >= most || strings.ContainsAny(row.text, "0123456789./") {
		return false
	}
	var how fit
	row.cells, how, _ = t.layout.cut(row.text)
	if how == fitsNothing {
		return false
	}
	measures := 0
	for i := range t.Columns {
		if t.Columns[i].measure {
			measures++
			if row.Cell(i).Null() {
				return false
			}
		}
	}
	return measures > 0
}

// namesColumns reports whether a row is a header: most of its words are the
// names of columns, perhaps cut to the column's width.
func (l *layout) namesColumns(text string) bool {
	return l.hasColumnWords(text) || l.hasColumnNames(text)
}

// hasColumnNames knows a header by its whole names, which may carry a unit or an item's number.
func (l *layout) hasColumnNames(text string) bool {
	exact := 0
	for _, isExact := range l.matchHeader(text).exact {
		if isExact {
			exact++
		}
	}
	return exact*4 >= len(l.fields)*3
}

func (l *layout) hasColumnWords(text string) bool {
	isBreak := func(r rune) bool { return r < 0x80 && (isSeparator(byte(r)) || r == '_' || r == '#') }
	known := map[string]bool{}
	for _, c := range l.columns {
		for word := range strings.FieldsFuncSeq(c.Name, isBreak) {
			for n := min(3, len(word)); n <= len(word); n++ {
				known[word[:n]] = true
			}
		}
	}
	words, hits := 0, 0
	for word := range strings.FieldsFuncSeq(strings.ToUpper(text), isBreak) {
		words++
		if known[word] {
			hits++
		} else if len(word) > 2 && isDigit(word[0]) || strings.Contains(word, ".") {
			return false // a number, a date or a file
		}
	}
	return hits*4 >= words*3 && hits*2 >= len(l.columns)
}
