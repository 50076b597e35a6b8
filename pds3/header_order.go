package pds3

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// This file holds a table's header against the order of the label's columns.
// The header was written with the rows, so it is the one to believe.

// followHeader looks for a header at the table's start, and in the lines that the pointer passes over.
func (t *Table) followHeader() error {
	lines, err := t.linesNearStart()
	if err != nil {
		return unreadable(t.File, err)
	}
	for _, row := range lines {
		if !t.layout.namesColumns(row.text) && !t.isHeading(row) {
			continue
		}
		m := t.layout.matchHeader(row.text)
		if m.matched == 0 {
			continue
		}
		place := m.firstMoved()
		if place < 0 {
			return nil
		}
		stated, found := t.columnOf(place), t.columnOf(m.fields[place])
		outcome := "its other names are unknown, so the label is followed"
		if m.complete() {
			outcome = "the header is followed"
			t.layout.reorder(m.fields)
		}
		t.warn(diag.Warnf("table-header-order", t.File, row.Line, "the header has %s where the label has %s; %s",
			found, stated, outcome).WithHint("put the columns of " + t.label + " in the table's order"))
		return nil
	}
	return nil
}

// linesNearStart returns the first lines of the table, and then those before it from the nearest back.
func (t *Table) linesNearStart() ([]Row, error) {
	const most = 4 // a header may have a title, units and a rule
	if t.framing.counted {
		row, _ := t.RowAt(t.offset, t.line)
		return []Row{{Line: t.line, layout: t.layout, text: row.text}}, nil
	}
	lead := int(min(t.offset, tableBuffer))
	if t.framing.size > 0 {
		lead -= lead % t.framing.size
	}
	window := make([]byte, lead+tableBuffer)
	n, err := io.ReadFull(t.source.from(t.offset-int64(lead)), window)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, err
	}
	before, head := string(window[:min(lead, n)]), string(window[min(lead, n):n])
	var rows []Row
	add := func(line int, record string) {
		rows = append(rows, Row{Line: line, layout: t.layout, text: withoutLineEnd(record)})
	}
	for i, record := range t.framing.divide(head, most) {
		add(t.line+i, record)
		if text := rows[i].text; !t.isBlankLine(text) && !t.isHeading(rows[i]) {
			break
		}
	}
	passed := t.framing.divide(before, lead)
	for back := 1; back <= min(most, len(passed)); back++ {
		add(max(t.line-back, 1), passed[len(passed)-back])
	}
	return rows, nil
}

// A headerMatch says which field of the label each cell of a header names.
type headerMatch struct {
	fields  []int  // for each cell; -1 where it names none
	cells   []int  // for each field, the cell that names it, or -1
	exact   []bool // the cell has the column's name in full
	matched int
}

func (m *headerMatch) pair(cell, field int, exact bool) {
	m.fields[cell], m.cells[field], m.exact[cell] = field, cell, exact
	m.matched++
}

func (m *headerMatch) firstMoved() int {
	for cell, field := range m.fields {
		if field >= 0 && field != cell {
			return cell
		}
	}
	return -1
}

// complete gives a field to each cell that names none, and reports whether that
// leaves no doubt. Such a cell keeps its place, or is the only one left.
func (m *headerMatch) complete() bool {
	for cell, field := range m.fields {
		if field < 0 && m.cells[cell] < 0 {
			m.pair(cell, cell, false)
		}
	}
	last := slices.Index(m.fields, -1)
	if m.matched == len(m.fields)-1 && m.exact[m.cells[last]] {
		m.pair(last, slices.Index(m.cells, -1), false)
	}
	return m.matched == len(m.fields)
}

// matchHeader pairs the cells of a header with fields: by full name, and then by a shortened one.
func (l *layout) matchHeader(text string) *headerMatch {
	names := l.headerNames(text)
	none := slices.Repeat([]int{-1}, len(names))
	m := &headerMatch{fields: none, cells: slices.Clone(none), exact: make([]bool, len(names))}
	if names == nil {
		return m
	}
	columnNames := make([][]string, len(l.columns))
	for i, c := range l.columns {
		columnNames[i] = nameWords(c.Name)
	}
	free := map[string][]int{} // the fields of each name that no cell has taken
	for i, f := range l.fields {
		name := strings.Join(columnNames[f.column], "")
		free[name] = append(free[name], i)
	}
	for cell, words := range names {
		name := strings.Join(words, "")
		if stem := strings.TrimRight(name, "0123456789"); len(free[name]) == 0 && len(free[stem]) > 0 {
			if l.columns[l.fields[free[stem][0]].column].Items > 1 {
				name = stem // the items of a column are numbered
			}
		}
		if fields := free[name]; len(fields) > 0 {
			m.pair(cell, fields[0], true)
			free[name] = fields[1:]
		}
	}
	fits := func(cell, field int) bool {
		return m.fields[cell] < 0 && m.cells[field] < 0 && shortens(names[cell], columnNames[l.fields[field].column])
	}
	for cell := range names {
		if fits(cell, cell) {
			m.pair(cell, cell, false)
		}
	}
	const mostCompared = 1000 // each cell is held against each field
	if len(names) > mostCompared {
		return m
	}
	for cell := range names {
		var fitting []int
		for field := range l.fields {
			if fits(cell, field) {
				fitting = append(fitting, field)
			}
		}
		if len(fitting) == 1 {
			m.pair(cell, fitting[0], false)
		}
	}
	return m
}

// headerNames returns the words of a header's name for each field, or nil if it has another number of names.
func (l *layout) headerNames(text string) (names [][]string) {
	text = strings.Replace(strings.TrimPrefix(text, byteOrderMark), "#", " ", 1)
	cells := l.split(text, len(l.fields))
	oneForAllItems := cells == nil && len(l.columns) < len(l.fields)
	if oneForAllItems {
		cells = l.split(text, len(l.columns))
	}
	if cells == nil && l.positioned {
		cells, _ = l.slice(text, l.fields)
		oneForAllItems = false
	}
	for _, cell := range cells {
		words := nameWords(cell.of(text))
		items := 1
		if column, ok := l.byName[strings.Join(words, "_")]; ok && oneForAllItems {
			items = l.columns[column].Items
		}
		if len(names)+items > len(l.fields) {
			return nil
		}
		names = append(names, slices.Repeat([][]string{words}, items)...)
	}
	if len(names) != len(l.fields) {
		return nil
	}
	return names
}

var unitInName = regexp.MustCompile(`[(\[<][^0-9][^)\]>]*[)\]>]\s*$`)

// nameWords returns the words of a column's name in upper case, without a unit in brackets.
func nameWords(name string) []string {
	name = unitInName.ReplaceAllString(strings.ToUpper(name), "")
	return strings.FieldsFunc(name, func(r rune) bool { return r < 0x80 && !isLetter(byte(r)) && !isDigit(byte(r)) })
}

// shortens reports whether a name is cut from a full one, or is the starts of some of its words.
func shortens(short, full []string) bool {
	joined := strings.Join(short, "")
	if len(joined) < len("LAT") {
		return false
	}
	for _, word := range full {
		if len(short) > 0 && strings.HasPrefix(word, short[0]) {
			short = short[1:]
		}
	}
	return len(short) == 0 || strings.HasPrefix(strings.Join(full, ""), joined)
}

// reorder gives each place in a row to the column of another field.
func (l *layout) reorder(fields []int) {
	stated := slices.Clone(l.fields)
	for place, field := range fields {
		l.fields[place].column = stated[field].column
	}
	l.reordered = true
	l.linkFields()
}
