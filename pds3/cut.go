package pds3

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// This file cuts a row into cells. It looks at the label and that one row only,
// so an odd row cannot change how another is read.

// A fit says how a row was cut.
type fit int

const (
	fitsPositions  fit = iota
	fitsDelimiters     // the label's positions are wrong for this row
	fitsMostly         // by positions, though one column's looks wrong
	fitsNothing
)

// cut returns the cells of a row, and the first field whose position is wrong.
// The cells are nil when they lie just where the label says.
func (l *layout) cut(text string) (cells []span, how fit, misfit int) {
	if !l.positioned {
		cells = l.split(text, len(l.fields))
		if cells == nil {
			return nil, fitsNothing, 0
		}
		return cells, fitsPositions, 0
	}
	if l.disjoint && isDelimitedAt(text, l.fields) {
		return nil, fitsPositions, 0
	}
	fields := l.fields
	cells, misfits := l.slice(text, fields)
	if wide := byCharacters(text, fields); wide != nil {
		// Some writers pad to a count of characters, not of bytes.
		wideCells, wideMisfits := l.slice(text, wide)
		if len(wideMisfits) < len(misfits) || len(wideMisfits) == 0 && len(text) > l.extent+1 {
			fields, cells, misfits = wide, wideCells, wideMisfits
		}
	}
	// With blanks between its columns, a row's commas are text.
	if len(misfits) == 0 && !hasSeparator(text, cells) {
		return cells, fitsPositions, 0
	}
	if split := l.split(text, len(l.fields)); split != nil {
		for i := range split {
			if split[i].of(text) != cells[i].of(text) {
				return split, fitsDelimiters, i
			}
		}
		return split, fitsPositions, 0
	}
	switch {
	case len(misfits) == 0:
		return cells, fitsPositions, 0
	case len(misfits) == 1 && len(fields) > 2 && misfits[0] < len(fields)-1 && l.isFullLength(text):
		return cells, fitsMostly, misfits[0]
	}
	return nil, fitsNothing, misfits[0]
}

func (s span) of(text string) string { return text[s.start:s.end] }

func (s span) within(text string) span { return span{min(s.start, len(text)), min(s.end, len(text))} }

func (s span) trimmed(text string) span {
	for s.start < s.end && isBlank(text[s.start]) {
		s.start++
	}
	for s.start < s.end && isBlank(text[s.end-1]) {
		s.end--
	}
	return s
}

func isDelimiter(c byte) bool { return c == ',' || c == '\t' || c == ';' || c == '|' }
func isSeparator(c byte) bool { return isBlank(c) || c == '"' || c == '\'' || isDelimiter(c) }

// unquoted drops a field's padding, and its quotes where the label counts them in.
func unquoted(text string, s span) span {
	s = s.within(text)
	opened, closed := s.start > 0 && text[s.start-1] == '"', s.end < len(text) && text[s.end] == '"'
	s = s.trimmed(text)
	if !opened && s.start < s.end && text[s.start] == '"' {
		s.start++
	}
	if !closed && s.start < s.end && text[s.end-1] == '"' {
		s.end--
	}
	return s.trimmed(text)
}

// isDelimitedAt is the quick test that nearly every row passes: between one
// field and the next lies a delimiter, and outside the fields lies no data.
func isDelimitedAt(text string, fields []field) bool {
	last := fields[len(fields)-1]
	if last.start > len(text) {
		return false
	}
	at := 0
	for i, f := range fields {
		delimited := i == 0
		for ; at < f.start; at++ {
			if c := text[at]; isDelimiter(c) {
				delimited = true
			} else if c != '"' && c != ' ' {
				return false
			}
		}
		if !delimited {
			return false
		}
		at = f.end
	}
	tail := text[min(at, len(text)):]
	return strings.Trim(tail, "\", \t") == "" && !strings.Contains(last.within(text).of(text), `",`)
}

// byCharacters returns the fields with positions counted in characters, or nil
// where that makes no difference.
func byCharacters(text string, fields []field) []field {
	if utf8.RuneCountInString(text) == len(text) {
		return nil
	}
	var offsets []int
	for offset := range text {
		offsets = append(offsets, offset)
	}
	toBytes := func(i int) int {
		if i < len(offsets) {
			return offsets[i]
		}
		return len(text) + i - len(offsets)
	}
	wide := slices.Clone(fields)
	for i, f := range wide {
		wide[i].span = span{toBytes(f.start), toBytes(f.end)}
	}
	return wide
}

// slice cuts a row by positions, and lists the fields that plainly do not fit.
func (l *layout) slice(text string, fields []field) (cells []span, misfits []int) {
	cells = make([]span, len(fields))
	splitsWord := func(at int) bool {
		return at > 0 && at < len(text) && !isSeparator(text[at-1]) && !isSeparator(text[at])
	}
	last := len(fields) - 1
	for i, f := range fields {
		isMeasure := l.columns[f.column].measure
		cutLeft := splitsWord(f.start) && (i == 0 || !joined(text, fields[i-1], f))
		cutRight := splitsWord(f.end) && (i == last || !joined(text, f, fields[i+1]))
		isCut := (cutLeft || cutRight) && (l.disjoint || !l.isInsideAnother(i))
		if isCut && isMeasure {
			f.span, isCut = wholeNumber(text, fields, i)
		}
		cells[i] = unquoted(text, withoutDelimiters(text, f.span))
		cell := cells[i].of(text)
		// An editor may strip the blanks that were an empty last cell.
		absent := f.start >= len(text) && (i < last || i < 2 || strings.ContainsAny(text, `,"`))
		holdsTwo := strings.Contains(cell, ",") &&
			(isMeasure || strings.Contains(cell, `",`) || strings.Contains(cell, `,"`))
		if absent || isCut || holdsTwo {
			misfits = append(misfits, i)
		}
	}
	if len(trimRight(text)) > max(l.rowBytes, fields[last].end, l.extent)+l.extent/2 {
		misfits = append(misfits, last) // two rows may have run together
	}
	return cells, misfits
}

// joined reports whether two fields touch, overlap, or are parts of one date or
// time, so that no separator belongs between them.
func joined(text string, left, right field) bool {
	if right.start != left.end+1 || left.end >= len(text) {
		return right.start <= left.end
	}
	return strings.IndexByte(":./T-", text[left.end]) >= 0 && isDigit(text[left.end-1])
}

// wholeNumber widens a field to a number that has outgrown it, if that reaches
// into no neighbour.
func wholeNumber(text string, fields []field, i int) (s span, stillCut bool) {
	s = fields[i].within(text).trimmed(text)
	for s.start > 0 && !isSeparator(text[s.start-1]) {
		s.start--
	}
	for s.end < len(text) && !isSeparator(text[s.end]) {
		s.end++
	}
	_, isNumber := parseFloat(s.of(text))
	if !isNumber || i > 0 && s.start < fields[i-1].end || i+1 < len(fields) && s.end > fields[i+1].start {
		return fields[i].span, true
	}
	return s, false
}

// isInsideAnother reports whether a field is part of one near it, as a year
// may be of a date.
func (l *layout) isInsideAnother(i int) bool {
	const near = 16
	for j := max(i-near, 0); j < min(i+near, len(l.fields)); j++ {
		if j != i && l.fields[j].start <= l.fields[i].start && l.fields[i].end <= l.fields[j].end {
			return true
		}
	}
	return false
}

// withoutDelimiters drops a comma that the label counts into a field.
func withoutDelimiters(text string, s span) span {
	s = s.within(text)
	inQuotes := s.start > 0 && text[s.start-1] == '"' && s.end < len(text) && text[s.end] == '"'
	if t := s.trimmed(text); !inQuotes && t.start < t.end {
		if text[t.start] == ',' {
			s.start = t.start + 1
		}
		if t.end > s.start && text[t.end-1] == ',' {
			s.end = t.end - 1
		}
	}
	return s
}

// hasSeparator reports whether a quote or a delimiter stands outside the cells.
func hasSeparator(text string, cells []span) bool {
	at := 0
	for _, cell := range cells {
		if at < cell.start && strings.ContainsAny(text[at:cell.start], "\",\t;|") {
			return true
		}
		at = max(at, cell.end)
	}
	return false
}

// isFullLength allows for a line end of either size, counted or not.
func (l *layout) isFullLength(text string) bool {
	return len(text) >= max(l.extent, l.rowBytes-len("\r\n")) && len(text) <= max(l.rowBytes, l.extent+len(`"`))
}
