package side

import (
	"encoding/csv"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// A sheet reads a CSV file, as spreadsheets save one.
type sheet struct {
	table *Table
	text  *io.SectionReader // in UTF-8, from the line after the header
	header
	byName map[string]int

	reader     *csv.Reader
	linesAbove int
	done       bool
	commas     markEvidence
	points     markEvidence
}

// OpenCSV reads a file with a header row. name is what findings call it. An error
// wraps a [diag.Finding].
func OpenCSV(name string, file io.Reader) (*Table, error) {
	text, err := asUTF8(name, file)
	if err != nil {
		return nil, err
	}
	h, err := findHeader(name, text)
	if err != nil {
		return nil, err
	}
	t := &Table{File: name, Columns: h.columns, Object: &pds3.Object{}}
	s := &sheet{table: t, header: h, linesAbove: h.lastLine, byName: map[string]int{}}
	s.text = io.NewSectionReader(text, h.end, text.Size()-h.end)
	s.reader = s.readerAt(0)
	for i, column := range slices.Backward(h.columns) {
		s.byName[column.Name] = i
	}
	if namedAsSummary(name) {
		t.subject = subjectOf(name, t.Columns)
	}
	t.summary, t.rows = t.subject != subject{}, s
	return t, nil
}

func (s *sheet) readerAt(offset int64) *csv.Reader {
	return newReader(io.NewSectionReader(s.text, offset, s.text.Size()-offset), s.delimiter)
}

func newReader(text io.Reader, delimiter rune) *csv.Reader {
	r := csv.NewReader(text)
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	return r
}

func (s *sheet) next() (Row, error) {
	for !s.done {
		offset := s.reader.InputOffset()
		record, err := s.reader.Read()
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return Row{}, diag.Errorf("table-bad-row", s.table.File, s.linesAbove+fault.StartLine,
				"the row cannot be read: %v", fault.Err).
				WithHint("put a cell that holds a quote in quotes, and double those inside it")
		}
		if err != nil {
			s.done = true
			return Row{}, err
		}
		line, _ := s.reader.FieldPos(0)
		line += s.linesAbove
		switch {
		case !slices.ContainsFunc(record, isFilled):
			continue
		case slices.ContainsFunc(record[min(len(record), len(s.columns)):], isFilled):
			return Row{}, diag.Errorf("table-bad-row", s.table.File, line,
				"the row has %d cells, and the header only %d", len(record), len(s.columns)).
				WithHint("put a cell that holds a " + string(s.delimiter) + " in quotes")
		}
		s.noteNumbers(record, line)
		return s.row(record, offset, line), nil
	}
	return Row{}, io.EOF
}

func isFilled(cell string) bool { return strings.TrimSpace(cell) != "" }

func (s *sheet) at(offset int64, line int) (Row, error) {
	record, err := s.readerAt(offset).Read()
	return s.row(record, offset, line), err
}

func (s *sheet) row(record []string, offset int64, line int) Row {
	return Row{cells: sheetRow{s, record, line}, Table: s.table, Line: line, offset: offset}
}

func (s *sheet) Close() error { return nil }

type sheetRow struct {
	sheet  *sheet
	record []string
	line   int
}

func (r sheetRow) Get(column string) (pds3.Value, bool) {
	i, ok := r.sheet.byName[column]
	if !ok {
		return pds3.Value{}, false
	}
	return r.Cell(i), true
}

func (r sheetRow) Cell(i int) pds3.Value {
	column := &r.sheet.columns[i]
	value := pds3.Value{Unit: column.Unit, Line: r.line}
	if i < len(r.record) {
		value.Raw = strings.TrimSpace(r.record[i])
	}
	if !isKey(column.Name) {
		value.Raw = r.sheet.plainNumber(value.Raw)
	}
	return value
}

func (r sheetRow) Path() string {
	folder, file := Text(r, folderHeaders...), Text(r, fileHeaders...)
	folder, file = strings.ReplaceAll(folder, `\`, "/"), strings.ReplaceAll(file, `\`, "/")
	switch {
	case file == "" && path.Ext(folder) == "":
		return ""
	case file == "", filename.EndsIn(folder, file): // PATH may name the file too.
		file = folder
	case filename.Dir(file) == "":
		file = path.Join(folder, file)
	}
	return strings.TrimPrefix(path.Clean("/"+file), "/")
}
