package pds3

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// A Table streams the rows of an ASCII table or spreadsheet. Only [Table.RowAt]
// is safe for concurrent use.
type Table struct {
	File    string // where the rows are
	Columns []Column
	Object  *Object // its definition in the label

	label    string // the label's file
	layout   *layout
	source   *source
	framing  framing
	reader   *bufio.Reader
	offset   int64  // of the next record
	line     int    // of the next record
	followed bool   // another object follows in the file, so ROWS says where the table ends
	rows     int    // read so far, bad ones too
	declared int    // ROWS, or -1
	headers  int    // the lines of the header that were skipped
	header   string // the first of them, which tables joined end to end repeat
	done     bool
	findings []diag.Finding
	slips    [fitsNothing]slip
}

// A slip counts the rows that were read in one doubtful way, and says where the first is.
type slip struct{ rows, line, field int }

// Next returns the next row, and [io.EOF] after the last. Blank lines and a
// header are no rows. Any other error wraps a [diag.Finding]. After one about a
// single row, Next goes on with the following row; after one about the file it
// returns io.EOF.
func (t *Table) Next() (Row, error) {
	for !t.done && (!t.followed || t.rows != t.declared) {
		row := Row{Line: t.line, Offset: t.offset, layout: t.layout}
		record, err := t.framing.read(t.reader)
		if err == io.EOF {
			break
		}
		if err != nil {
			t.done = true
			return Row{}, t.readError(err, row.Line)
		}
		t.offset += int64(len(record))
		t.line++
		row.text = t.framing.text(record)
		if t.isBlankLine(row.text) || row.text == t.header || t.rows == 0 && t.skipHeader(row) {
			continue
		}
		t.rows++
		whole := t.framing.isWhole(record)
		how, field, err := t.cut(&row, whole)
		if err != nil {
			return Row{}, err
		}
		if !whole && len(row.text) < t.layout.extent && !strings.HasSuffix(row.text, `"`) {
			t.warn(diag.Warnf("table-last-row", t.File, row.Line,
				"the last row is short and has no line end, so its last cell may be cut off").
				WithHint("check that the table is complete"))
		}
		if s := &t.slips[how]; how != fitsPositions {
			s.rows++
			if s.rows == 1 {
				s.line, s.field = row.Line, field
			}
		}
		return row, nil
	}
	if !t.done {
		t.done = true
		t.checkRowCount()
	}
	return Row{}, io.EOF
}

// isBlankLine includes the bare commas that a spreadsheet saves for one.
func (t *Table) isBlankLine(text string) bool {
	isShort := len(text) <= len(t.layout.fields) && len(text) < t.layout.extent
	return trimBlanks(text) == "" || isShort && strings.Trim(text, ",;") == ""
}

func withoutLineEnd(record string) string {
	return strings.TrimRight(record, "\r\n\x00\x1a")
}

// cut finds the cells of a row. A row is not whole when the file ends before its line does.
func (t *Table) cut(row *Row, whole bool) (how fit, field int, err error) {
	row.cells, how, field = t.layout.cut(row.text)
	if !whole && (how == fitsNothing || t.isCutOff(*row, how)) {
		return how, field, diag.Errorf("table-row-truncated", t.File, row.Line,
			"the file ends inside this row, after %d bytes", len(row.text)).WithHint("fetch the file again")
	}
	if how == fitsNothing {
		return how, field, diag.Errorf("table-bad-row", t.File, row.Line,
			"the row fits neither the label's positions, at column %s, nor its count of %d values: %q",
			t.columnOf(field), len(t.layout.fields), excerpt(toUTF8(row.text))).
			WithHint("compare the row with the columns in " + t.label)
	}
	return how, field, nil
}

// isCutOff reports whether a last row with no line end lacks part of its last
// cell. Unquoted text may just be unpadded.
func (t *Table) isCutOff(row Row, how fit) bool {
	inQuotes := strings.Count(row.text, `"`)%2 == 1
	if inQuotes && !strings.HasSuffix(trimRight(row.text), `"`) && len(row.text) <= t.layout.extent {
		return true
	}
	last := len(t.layout.fields) - 1
	if how != fitsPositions || len(row.text) >= t.layout.extent {
		return false
	}
	if row.field(last) == "" {
		return !strings.HasSuffix(row.text, `"`) || inQuotes
	}
	return !strings.HasSuffix(row.text, `"`) && t.Columns[t.layout.fields[last].column].measure
}

func (t *Table) warn(f diag.Finding) { t.findings = append(t.findings, f) }

func (t *Table) columnOf(field int) string { return t.Columns[t.layout.fields[field].column].Name }

func (t *Table) readError(err error, line int) error {
	if errors.Is(err, errRowTooLong) {
		return rowTooLong(t.File, line)
	}
	return unreadable(t.File, err)
}

func rowTooLong(file string, line int) error {
	return diag.Errorf("table-row-too-long", file, line,
		"a row passes the limit of 1 MiB, so the table is read no further")
}

func (t *Table) checkRowCount() {
	if t.declared >= 0 && t.declared != t.rows && t.declared != t.rows+t.headers {
		stated, _ := t.Object.Get("ROWS")
		t.warn(diag.Warnf("table-row-count", t.label, stated.Line, "ROWS is %d, but %s has %d",
			t.declared, t.File, t.rows).WithHint("check that the table is complete"))
	}
}

// RowAt reads again the row that had the given Offset and Line. It does not
// disturb [Table.Next], and works until the table is closed.
func (t *Table) RowAt(offset int64, line int) (Row, error) {
	size := min(max(t.layout.rowBytes, t.layout.extent)+64, 64<<10)
	record, err := t.framing.read(bufio.NewReaderSize(t.source.from(offset), size))
	if err != nil {
		return Row{}, t.readError(err, line)
	}
	row := Row{Line: line, Offset: offset, layout: t.layout, text: t.framing.text(record)}
	if _, _, err := t.cut(&row, t.framing.isWhole(record)); err != nil {
		return Row{}, err
	}
	return row, nil
}

// Findings returns the warnings so far, which are complete once [Table.Next]
// has returned [io.EOF]. One warning stands for all rows with the same slip.
func (t *Table) Findings() []diag.Finding {
	findings := slices.Clone(t.findings)
	hint := "correct START_BYTE and BYTES in " + t.label
	if s := t.slips[fitsDelimiters]; s.rows > 0 && !t.layout.reordered {
		findings = append(findings, diag.Warnf("table-positions", t.File, s.line,
			"the label's positions do not fit, first at column %s; %d of %d rows were read by their delimiters",
			t.columnOf(s.field), s.rows, t.rows).WithHint(hint))
	}
	if s := t.slips[fitsMostly]; s.rows > 0 {
		findings = append(findings, diag.Warnf("table-column-misfit", t.File, s.line,
			"the position of column %s cuts through a value, so its cell may be wrong; %d of %d rows have such a cell",
			t.columnOf(s.field), s.rows, t.rows).WithHint(hint))
	}
	return findings
}

// Close closes the table's file.
func (t *Table) Close() error { return t.source.Close() }
